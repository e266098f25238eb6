"""Files of numbers that are read in order, one or several to a line."""

from __future__ import annotations

import re
from collections.abc import Iterator
from pathlib import Path

from gpss.datafiles.numerals import Cell, Mark, fault, is_number, load, plain, proven_mark, value_of
from gpss.source import Source, Span

_COMMENT_LINE = re.compile(r"\s*(?:[;*#]|```|sep=.$)")
# A semicolon may also part numbers, so it needs a blank before it and a word after it.
_TRAILING_COMMENT = re.compile(r"\s#(?![A-Z/0]+[!?]|N/A)|\s;(?=[^;]*?[^\W\d_]{2})")
_WORD = re.compile(r'[^\s;"]+')
_BETWEEN_COMMAS = re.compile(r"[^,]+")
_LETTER = re.compile(r"[^\W\d_]")
_FRACTION = re.compile(r"(?<!\w)[0Oo]?[.,]\d")
_INNER_COMMA = re.compile(r"[-+]?\d+,\d+(?:[eE][-+]?\d+)?")


def read_uniforms(path: Path, size_limit: int) -> list[float]:
    """The numbers of a file in reading order. Each must be from 0 to 1."""
    return sequence_in(load(path, size_limit), uniforms=True)


def sequence_in(source: Source, *, uniforms: bool, titled: bool = True) -> list[float]:
    """The numbers in reading order. If `titled`, lines of words above them are skipped."""
    words = list(_words(source, titled))
    mark = _decimal_mark(words, uniforms)
    numbers = []
    for cell in words if mark == "comma" else _parted_at_commas(words):
        value = value_of(cell, mark)
        if uniforms and not 0.0 <= value <= 1.0:
            raise fault(
                f"`{cell.text}` is not from 0 to 1",
                cell.span,
                "give only the uniform numbers, each as a fraction such as 0.0589",
                code="random-not-uniform",
            )
        numbers.append(value)
    if not numbers:
        raise fault(f"`{source.name}` holds no numbers", code="data-empty")
    return numbers


def _words(source: Source, titled: bool) -> Iterator[Cell]:
    """What stands between blanks and semicolons, without comments and titles."""
    in_heading = titled
    for number, line in enumerate(source.lines, 1):
        if _COMMENT_LINE.match(line):
            continue
        comment = _TRAILING_COMMENT.search(line)
        words = [
            Cell(text, Span(source, number, *word.span()))
            for word in _WORD.finditer(line, 0, comment.start() if comment else len(line))
            if (text := plain(word[0]).rstrip(","))
        ]
        if words and not (in_heading and _is_title(words)):
            in_heading = False
            yield from words


def _is_title(words: list[Cell]) -> bool:
    """Whether the line has no digits, or is mostly words and has no fraction.

    A line that may be numbers with a slip among them is no title, since it must not vanish.
    """
    parts = [part for word in words for part in word.text.split(",") if part]
    numbers = sum(map(is_number, parts))
    text = " ".join(word.text for word in words)
    if not any(character.isdigit() for character in text):
        return True
    has_words = any(_LETTER.match(part) for part in parts)
    return has_words and 2 * numbers <= len(parts) and not _FRACTION.search(text)


def _decimal_mark(words: list[Cell], uniforms: bool) -> Mark:
    """The decimal mark. With a point, commas part the numbers. A doubt is an error."""
    doubtful = [word for word in words if _INNER_COMMA.fullmatch(word.text)]
    if not doubtful:
        return "point"
    if any("." in word.text for word in words):
        raise fault(
            f"`{doubtful[0].text}` seems to have a decimal comma, but other numbers have points",
            doubtful[0].span,
            "write every number with the same decimal mark, and a blank between numbers",
            code="data-decimal-mark",
        )
    if uniforms:
        return "comma"
    if any(word.text.count(",") > 1 for word in words):
        return "point"
    # Lines such as `12,5` could each be two numbers, unless one is like `0,5` or `12,05`.
    lines = {word.span.line for word in words}
    could_be_pairs = len(doubtful) == len(words) == len(lines) and not any(
        re.match(r"0,|.*,0\d", word.text) for word in words
    )
    if could_be_pairs or proven_mark(word.text for word in doubtful) is None:
        raise fault(
            f"the comma in `{doubtful[0].text}` may or may not be a decimal mark",
            doubtful[0].span,
            "write decimals with a point, and put a blank between numbers",
            code="data-decimal-mark",
        )
    return "comma"


def _parted_at_commas(words: list[Cell]) -> Iterator[Cell]:
    """The words cut at their commas, each piece with its own place in the file."""
    for word in words:
        if "," not in word.text:
            yield word
            continue
        source, line, start, _ = word.span
        for part in _BETWEEN_COMMAS.finditer(word.text):
            yield Cell(part[0], Span(source, line, start + part.start(), start + part.end()))
