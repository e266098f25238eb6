"""Reading a file as text, and writing one safely."""

from __future__ import annotations

import io
import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path
from typing import Any, BinaryIO

from gpss.source.decoding import Decoded, Kind, NotTextError, decode
from gpss.source.diagnostics import Diagnostic, GpssError, warning
from gpss.source.positions import Source, Span

MODEL_ENDINGS = (".gps", ".gpss", ".gpsh", ".gph")
"""The endings by which the models in a folder are found."""

# To ask for all that the limit allows would set that much memory aside.
_BYTES_AT_A_TIME = 1 << 22


class AccessError(Exception):
    """A file that may not or cannot be used."""

    def __init__(self, message: str, help: str = "", code: str = "unusable-file") -> None:
        super().__init__(message)
        self.message = message
        self.help = help
        self.code = code

    def __reduce__(self) -> tuple[type[AccessError], tuple[str, str, str]]:
        return type(self), (self.message, self.help, self.code)

    def diagnostic(self, span: Span | None = None) -> Diagnostic:
        """The error as it is shown. The span is where a model names the file."""
        return Diagnostic(self.message, span, self.help, code=self.code)


def shipped(name: str) -> Path:
    """A data folder, which is inside an installed package and beside a checked-out one."""
    package = Path(__file__).parent.parent
    return package / name if (package / name).is_dir() else package.parent / name


def read_text(path: Path, size_limit: int, name: str = "", encoding: str | None = None) -> Decoded:
    """The text of a file of at most `size_limit` bytes. Messages call the file by `name`."""
    name = name or str(path)
    try:
        with path.open("rb") as file:
            data = b""
            while len(data) <= size_limit and (more := file.read(_BYTES_AT_A_TIME)):
                data += more
    except (OSError, ValueError) as error:
        raise AccessError(f"cannot read `{name}`: {cause_of_failure(error)}") from error
    if len(data) > size_limit:
        raise AccessError(
            f"`{name}` is larger than the limit of {size_limit:,} bytes",
            "raise the limit with `--max-file-size`",
            code="file-too-large",
        )
    try:
        return decode(data, encoding)
    except NotTextError as error:
        raise AccessError(
            f"`{name}` is {error}, not text",
            "give a plain text file, or a model saved by GPSS World (.gps)",
            code="not-text",
        ) from error


def encoding_warnings(path: Path, decoded: Decoded) -> list[Diagnostic]:
    """A warning if the file's code page is only a guess, and otherwise none."""
    if not decoded.is_guess:
        return []
    message = f"`{path}` does not say what its encoding is, and {decoded.encoding} is a guess"
    advice = "if its letters look wrong, name the encoding, as in `--encoding cp1250`"
    return [warning(message, help=advice, code="guessed-encoding")]


def read_source(path: Path, size_limit: int, encoding: str | None = None) -> Source:
    """The text of a model. Any other kind of file is a GpssError."""
    try:
        decoded = read_text(path, size_limit, encoding=encoding)
    except AccessError as error:
        raise GpssError(error.diagnostic()) from error
    if decoded.kind is Kind.REPORT:
        message = f"`{path}` is a simulation report, not a model"
        advice = f"give the model that it came from; `gpss text {path}` prints the report"
        raise GpssError(Diagnostic(message, help=advice, code="report-as-model"))
    return Source(str(path), decoded.text, saved_by_world=decoded.kind is Kind.SAVED_MODEL)


def write_atomically(path: Path, data: bytes, new_mode: int = 0o666) -> None:
    """Replace the file whole or not at all. `new_mode` is the permissions of a new file."""
    with replacing(path, new_mode) as file:
        file.write(data)


@contextmanager
def replacing(path: Path, new_mode: int = 0o666) -> Iterator[BinaryIO]:
    """A draft to write, which replaces the file if the block ends well, and is removed if not.

    A failure to write it is an AccessError. The block's own exceptions pass unchanged.
    """
    path = Path(os.path.realpath(path))
    draft = path.with_name(f".gpss-{os.urandom(8).hex()}.tmp")
    with _writing(path):
        if path.exists() and not (path.is_file() and os.access(path, os.W_OK)):
            raise AccessError(f"cannot write `{path.name}`: it is read-only, or not a file")
        file = io.BufferedWriter(_Draft(draft, path, new_mode))
    try:
        yield file
        with _writing(path):
            file.close()
            if path.exists():
                draft.chmod(path.stat().st_mode)
            draft.replace(path)
    except BaseException:
        with suppress(OSError, AccessError):
            file.close()
        draft.unlink(missing_ok=True)
        raise


class _Draft(io.FileIO):
    """A new file, whose failures name the file that it is to replace."""

    def __init__(self, draft: Path, destination: Path, mode: int) -> None:
        super().__init__(draft, "xb", opener=partial(os.open, mode=mode))
        self.destination = destination

    def write(self, data: Any) -> int:
        with _writing(self.destination):
            return super().write(data)


@contextmanager
def _writing(path: Path) -> Iterator[None]:
    """Turn the system's errors into an AccessError about writing the file."""
    try:
        yield
    except OSError as error:
        # Windows does not let a file be replaced while Excel has it open.
        may_be_open = isinstance(error, PermissionError) and os.name == "nt"
        advice = "if another program has the file open, close it there" if may_be_open else ""
        message = f"cannot write `{path.name}`: {cause_of_failure(error)}"
        raise AccessError(message, advice) from error


def cause_of_failure(error: Exception) -> str:
    """The system's words for why a file could not be used."""
    return (getattr(error, "strerror", None) or str(error)).lower()
