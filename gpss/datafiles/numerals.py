"""Numbers as people write them, and what all readers of data share: loading, and errors."""

from __future__ import annotations

import math
import re
import unicodedata
from collections.abc import Iterable
from pathlib import Path
from typing import Literal, NamedTuple

from gpss.source import AccessError, Diagnostic, GpssError, NotTextError, Source, Span, read_text

Mark = Literal["point", "comma"]

_LONGEST_NUMBER = 100
_MINUS_SIGNS = str.maketrans("\u2212\u2013", "--")


def _pattern(decimal: str, thousands: str) -> re.Pattern[str]:
    """A number whose thousands may be set apart by that mark, a blank or an apostrophe."""
    whole = rf"(?:[1-9]\d{{0,2}}(?:[{thousands} '’]\d{{3}})+|\d+)"
    return re.compile(rf"[-+]?(?:{whole}(?:[{decimal}]\d*)?|[{decimal}]\d+)(?:[eE][-+]?\d+)?")


_PATTERNS = {"point": _pattern(".", ","), "comma": _pattern(",", ".")}
_TO_PYTHON = {"point": str.maketrans("", "", ", '’"), "comma": str.maketrans(",", ".", ". '’")}


class Cell(NamedTuple):
    """A piece of a file: its text as `plain` gives it, and its place."""

    text: str
    span: Span


def load(path: Path, size_limit: int, encoding: str | None = None) -> Source:
    """The text of a data file."""
    try:
        return Source(str(path), read_text(path, size_limit, encoding=encoding).text)
    except AccessError as error:
        not_text = isinstance(error.__cause__, NotTextError)
        advice = "save the numbers as CSV or plain text" if not_text else error.help
        raise fault(error.message, advice=advice, code=error.code) from error


def fault(message: str, span: Span | None = None, advice: str = "", *, code: str) -> GpssError:
    """An error in the user's data, to be raised."""
    return GpssError(Diagnostic(message, span, advice, code=code))


def plain(text: str) -> str:
    """The text, stripped, with ASCII for full-width digits, no-break spaces and minus signs."""
    if not text.isascii():
        # NFKC alone would turn 10² into 102.
        text = "".join(
            each if unicodedata.category(each) == "No" else unicodedata.normalize("NFKC", each)
            for each in unicodedata.normalize("NFC", text)
        ).translate(_MINUS_SIGNS)
    return text.strip()


def parse(text: str, mark: Mark) -> float | None:
    """The number that the text is with this decimal mark, if it is one."""
    if len(text) > _LONGEST_NUMBER or not _PATTERNS[mark].fullmatch(text):
        return None
    value = float(text.translate(_TO_PYTHON[mark]))
    return value if math.isfinite(value) else None


def is_number(text: str) -> bool:
    """Whether the text is a number with either decimal mark."""
    return parse(text, "point") is not None or parse(text, "comma") is not None


def proven_mark(texts: Iterable[str]) -> Mark | None:
    """The decimal mark of the first number that can be read in one way only."""
    for text in texts:
        with_point, with_comma = parse(text, "point"), parse(text, "comma")
        if (with_point is None) != (with_comma is None):
            return "comma" if with_point is None else "point"
    return None


def value_of(cell: Cell, mark: Mark) -> float:
    """The number in the cell. Anything else is an error that points at it."""
    value = parse(cell.text, mark)
    if value is not None:
        return value
    if is_number(cell.text):
        raise fault(
            f"`{cell.text}` is not a number where the decimal mark is a {mark}",
            cell.span,
            "write every number with the same decimal mark",
            code="data-decimal-mark",
        )
    advice = "correct it, or begin the line with `# ` to leave it out"
    if re.search(r"\d:\d\d", cell.text):
        advice = "write every time in the same way: all as numbers, or all as h:mm:ss"
    raise fault(f"`{cell.text}` is not a number", cell.span, advice, code="data-unreadable-cell")
