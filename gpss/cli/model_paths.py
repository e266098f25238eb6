"""Finding the models among the files and folders that the user names."""

from __future__ import annotations

import glob
import os
import re
from collections.abc import Iterator, Sequence
from itertools import chain
from pathlib import Path

from gpss.source import AccessError, Diagnostic, GpssError, Kind, Limits, read_text
from gpss.source.files import MODEL_ENDINGS

_SOURCE_OF_TRANSACTIONS = re.compile(
    r"^[ \t]*(?:\d+[ \t]+)?(?:\w+[ \t]+)?GENERATE[ \t]+[^\s;]", re.IGNORECASE | re.MULTILINE
)
_LINE_OF_A_REPORT = re.compile(r"START TIME\s+END TIME|RELATIVE CLOCK\W+\d", re.IGNORECASE)


def models_among(paths: Sequence[Path]) -> list[Path]:
    """Each file that is named, and the models in and below each folder, in order and once."""
    models: list[Path] = []
    for match in chain.from_iterable(map(_matches, paths)):
        models += _models_in(match) if os.path.isdir(match) else [match]
    if not models:
        message = f"there are no models in `{'`, `'.join(map(str, paths))}`"
        advice = "a model's name ends in .gps, .gpss or .txt; name any other file itself"
        raise GpssError(Diagnostic(message, help=advice, code="no-models"))
    return list(dict.fromkeys(models))


def _matches(path: Path) -> list[Path]:
    """What a pattern such as `*.gps` stands for. Windows' shells leave that to the program."""
    if os.path.lexists(path) or not {"*", "?"} & set(str(path)):
        return [path]
    return [Path(match) for match in sorted(glob.glob(str(path)))] or [path]


def _models_in(folder: Path) -> Iterator[Path]:
    """The models in and below the folder.

    Hidden files and folders are passed over, and links to folders are not followed.
    """

    def refuse(error: OSError) -> None:
        raise AccessError(f"cannot read the folder `{error.filename}`: {error.strerror}")

    for parent, folders, names in os.walk(folder, onerror=refuse):
        folders[:] = sorted((name for name in folders if not _is_hidden(name)), key=_in_order)
        for name in sorted(names, key=_in_order):
            if not _is_hidden(name) and _is_model(Path(parent, name)):
                yield Path(parent, name)


def _is_hidden(name: str) -> bool:
    return name.startswith(".") or name == "__MACOSX"


def _in_order(name: str) -> list[tuple[int, str]]:
    """A key that puts lab2 before lab10, whatever the case of their letters."""
    parts = re.findall(r"(\d{0,9})(\D*)", name.casefold())
    return [(int(digits or -1), letters) for digits, letters in parts]


def _is_model(path: Path) -> bool:
    """Whether a file that is found in a folder is to be taken for a model.

    A .txt file may also be data, a report or notes, so it counts only if it has a GENERATE block
    and is no report.
    """
    suffix = path.suffix.lower()
    if suffix not in (*MODEL_ENDINGS, ".txt") or not path.is_file():
        return False
    if suffix != ".txt":
        return True
    try:
        decoded = read_text(path, Limits().file_size)
    except AccessError:
        return False
    if decoded.kind is Kind.REPORT or _LINE_OF_A_REPORT.search(decoded.text):
        return False
    return bool(_SOURCE_OF_TRANSACTIONS.search(decoded.text))
