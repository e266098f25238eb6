"""Reading and writing files, and keeping a model inside its own folder."""

from __future__ import annotations

import os
from collections.abc import Iterable
from pathlib import Path, PureWindowsPath

from gpss.source.decoding import Decoded, Kind, NotTextError, decode
from gpss.source.diagnostics import Diagnostic, GpssError
from gpss.source.positions import Source


class AccessError(Exception):
    """A file that may not or cannot be used."""

    def __init__(self, message: str, help: str = "") -> None:
        super().__init__(message)
        self.message = message
        self.help = help


def shipped(name: str) -> Path:
    """A data folder, which is inside an installed package and beside a checked-out one."""
    package = Path(__file__).parent.parent
    return package / name if (package / name).is_dir() else package.parent / name


def read_text(path: Path, size_limit: int, name: str = "") -> Decoded:
    name = name or str(path)
    try:
        with path.open("rb") as file:
            data = b""
            while len(data) <= size_limit and (more := file.read(1 << 22)):
                data += more
    except (OSError, ValueError) as error:
        raise AccessError(f"cannot read `{name}`: {_cause(error)}") from error
    if len(data) > size_limit:
        raise AccessError(
            f"`{name}` is larger than the limit of {size_limit:,} bytes",
            "raise the limit with `--max-file-size`",
        )
    try:
        return decode(data)
    except NotTextError as error:
        raise AccessError(
            f"`{name}` is {error}, not text",
            "give a plain text file, or a model saved by GPSS World (.gps)",
        ) from error


def read_source(path: Path, size_limit: int) -> Source:
    try:
        decoded = read_text(path, size_limit)
    except AccessError as error:
        raise GpssError(Diagnostic(error.message, help=error.help)) from error
    if decoded.kind is Kind.REPORT:
        advice = f"give the model that it came from; `gpss text {path}` prints the report"
        raise GpssError(Diagnostic(f"`{path}` is a simulation report, not a model", help=advice))
    return Source(str(path), decoded.text, saved_by_world=decoded.kind is Kind.SAVED_MODEL)


def write_atomically(path: Path, data: bytes) -> None:
    """Replace the file whole or not at all."""
    path = Path(os.path.realpath(path))
    draft = path.with_name(f".gpss-{os.urandom(8).hex()}.tmp")
    try:
        if path.exists() and not (path.is_file() and os.access(path, os.W_OK)):
            raise AccessError(f"cannot write `{path.name}`: it is read-only, or not a file")
        try:
            with draft.open("xb") as file:
                file.write(data)
            if path.exists():
                draft.chmod(path.stat().st_mode)
            draft.replace(path)
        except BaseException:
            draft.unlink(missing_ok=True)
            raise
    except OSError as error:
        raise AccessError(f"cannot write `{path.name}`: {_cause(error)}") from error


def _cause(error: Exception) -> str:
    return (getattr(error, "strerror", None) or str(error)).lower()


class Folder:
    """The files that a model may reach: its own folder and below, and those the user allows."""

    def __init__(self, home: Path, allowed: Iterable[Path] = ()) -> None:
        self.home = Path(os.path.realpath(home))
        self.roots = [self.home, *(Path(os.path.realpath(path)) for path in allowed)]

    def locate(self, name: str, beside: Path | None = None) -> Path:
        """The file that a model means by a name, which may have been written on Windows."""
        if "\x00" in name or not name.strip():
            raise AccessError(f"`{name}` is not a file name")
        written = Path(name.strip().replace("\\", "/"))
        foreign_drive = bool(PureWindowsPath(name).drive) and not written.is_absolute()
        path = beside or self.home
        try:
            for part in written.parts:
                path = _entry(path, part)
            path = Path(os.path.realpath(path))
            if foreign_drive or not any(path.is_relative_to(root) for root in self.roots):
                raise AccessError(
                    f"`{name}` is outside the model's folder",
                    "keep the file beside the model and use its bare name, "
                    "or allow its folder with `--allow FOLDER`",
                )
            # Reading a pipe or a device could wait for ever.
            if path.exists() and not path.is_file():
                raise AccessError(f"`{name}` is not an ordinary file")
        except OSError as error:
            raise AccessError(f"cannot use `{name}`: {_cause(error)}") from error
        return path


def _entry(folder: Path, name: str) -> Path:
    """The folder's entry with that name, or failing that with that name in another case."""
    exact = folder / name
    if os.path.lexists(exact) or not folder.is_dir():
        return exact
    alike = sorted(entry for entry in os.listdir(folder) if entry.casefold() == name.casefold())
    return folder / alike[0] if alike else exact
