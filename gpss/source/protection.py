"""The files that a model may not write unless the user allows it: models, hidden files, programs.

Names are compared as the laxest system compares them, so that a model is treated alike on all.
"""

from __future__ import annotations

import os
import re
import stat
import unicodedata
from collections.abc import Iterable
from pathlib import Path

from gpss.source.decoding import Kind, NotTextError, decode

# A model with another ending is known by its text, since a model's output may have that ending too.
_MODEL_ENDINGS = (".gps", ".gpss")
# Files that a system, a shell, Python or an editor runs or loads, often without being asked.
_PROGRAM_ENDINGS = (
    *(".py", ".pyw", ".pyc", ".pyd", ".pyz", ".pth", ".ipynb", ".pickle", ".pkl", ".tables"),
    *(".sh", ".bash", ".zsh", ".csh", ".fish", ".so", ".desktop", ".service"),
    *(".command", ".dylib", ".plist", ".scpt", ".applescript", ".terminal"),
    *(".exe", ".com", ".dll", ".bat", ".cmd", ".ps1", ".psm1", ".vbs", ".vbe", ".wsf", ".wsh"),
    *(".hta", ".jse", ".scr", ".pif", ".lnk", ".url", ".scf", ".msi", ".reg", ".cpl"),
    *(".js", ".mjs", ".cjs", ".jar", ".pl", ".rb", ".php", ".lua"),
)
_PROGRAM_NAMES = frozenset(
    {"makefile", "gnumakefile", "pyproject.toml", "setup.cfg", "tox.ini", "pytest.ini"}
    | {"pyvenv.cfg", "package.json", "desktop.ini", "autorun.inf"}
)
_PROGRAM_STARTS = (b"#!", b"\x7fELF", b"MZ\x90", b"\xcf\xfa\xed\xfe")
# On a memory stick, and on a Windows disk seen from Linux, every file has the executable bit.
_DATA_ENDINGS = (".txt", ".csv", ".tsv", ".dat", ".out", ".log", ".lis", ".atf")
_GENERATE = re.compile(r"^[ \t]*(\w+[ \t]+){0,2}GENERATE[ \t]+[\w(&,.]", re.I | re.M)
_TERMINATE = re.compile(r"^[ \t]*(\w+[ \t]+){0,2}TERMINATE\b", re.I | re.M)
_BYTES_LOOKED_AT = 200_000


def why_protected(path: Path, root: Path, model_files: Iterable[Path]) -> str | None:
    """Why the file is protected, or None. The root and the folders above it are not judged."""
    steps = [step for step in (path, *path.parents) if root in step.parents]
    name = _plain(path.name)
    try:
        if any(_is_hidden(step) for step in steps):
            return "it is hidden, or in a hidden folder"
        if name.endswith(_PROGRAM_ENDINGS) or name in _PROGRAM_NAMES:
            return "a file with such a name can be run as a program"
        if any(_holds_programs(folder) for folder in steps[1:]):
            return "it is in a folder of programs"
        if not path.exists():
            return None
        with path.open("rb") as file:
            start = file.read(_BYTES_LOOKED_AT)
        is_own = any(own.exists() and path.samefile(own) for own in model_files)
        if is_own or name.endswith(_MODEL_ENDINGS) or _is_model(start):
            return "it is a model, or a part of one"
        is_marked = path.stat().st_mode & stat.S_IXUSR and not name.endswith(_DATA_ENDINGS)
        return "it is a program" if is_marked or start.startswith(_PROGRAM_STARTS) else None
    except OSError:
        return "what it holds cannot be checked"


def _plain(name: str) -> str:
    """The name without what some system ignores in it.

    Windows ignores letter case, final dots and blanks, and `:stream`. macOS ignores letter case,
    and on older disks invisible characters.
    """
    visible = "".join(letter for letter in name if unicodedata.category(letter) != "Cf")
    return visible.casefold().partition(":")[0].rstrip(". ")


def _is_hidden(path: Path) -> bool:
    """Whether the name begins with a dot, or Windows or macOS marks the file as hidden."""
    if _plain(path.name).startswith("."):
        return True
    if not path.exists():
        return False
    status = path.stat()
    on_windows = getattr(status, "st_file_attributes", 0) & stat.FILE_ATTRIBUTE_HIDDEN
    return bool(on_windows or getattr(status, "st_flags", 0) & stat.UF_HIDDEN)


def _holds_programs(folder: Path) -> bool:
    """Whether this is a Python environment or a macOS application."""
    return _plain(folder.name).endswith(".app") or os.path.exists(folder / "pyvenv.cfg")


def _is_model(data: bytes) -> bool:
    """Whether the bytes look like a model, which people often save as `.txt`."""
    try:
        decoded = decode(data)
    except NotTextError:
        return False
    if decoded.kind is not Kind.TEXT:
        return decoded.kind is Kind.SAVED_MODEL
    return bool(_GENERATE.search(decoded.text) and _TERMINATE.search(decoded.text))
