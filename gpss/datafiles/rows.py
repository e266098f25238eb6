"""A data file cut into rows and cells, by whichever separator it uses."""

from __future__ import annotations

import csv
import re
from collections.abc import Iterator
from typing import NamedTuple

from gpss.datafiles.moments import duration_in, stamp_in
from gpss.datafiles.numerals import Mark, fault, is_number, plain
from gpss.source import Source, Span

BLANKS = " "
ONE_COLUMN = ""

_SAMPLED_LINES = 500
_DECLARATION = re.compile(r'"?sep=(.)"?', re.IGNORECASE)
_COMMENT = re.compile(r"\s*(?:#(?:\s|$)|```)")
_QUOTED = re.compile(r'"[^"]*"')
_DIGIT = re.compile(r"\d")
_ROW_NUMBER = re.compile(r"(\d{1,15})(?:[.,]0*)?")
_NAME_AND_UNIT = re.compile(
    r"[^,]+, (?:m?s|sec(?:onds)?|min(?:utes)?|h|hours|days|м?с|сек|мин|ч|час)\.?", re.IGNORECASE
)
_PADDED_FRACTION = re.compile(r",0\d")


class Row(NamedTuple):
    """One row of a table, and the line of its file on which it starts."""

    source: Source
    line: int
    cells: list[str]
    """Up to the last that is not empty."""

    def cell(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""

    def span(self, column: int | None = None) -> Span:
        """That of a cell if it can be found as written, or else of the whole line."""
        text = self.source.lines[self.line - 1]
        start = end = -1
        for cell in [] if column is None or not self.cell(column) else self.cells[: column + 1]:
            start = text.find(cell, max(end, 0))
            end = start + len(cell)
            if start < 0:
                break
        return Span(self.source, self.line, *((start, end) if start >= 0 else (0, len(text))))


def split_rows(source: Source, mark: Mark | None) -> tuple[list[Row], str]:
    """The rows that are not empty, and their separator."""
    lines = ["" if _COMMENT.match(line) else line for line in source.lines]
    declared = _DECLARATION.fullmatch(lines[0].strip(" "))
    if declared and declared[1] in "\t;|, ":
        lines[0], separator = "", declared[1]
    else:
        separator = _separator(source, lines, mark)
    rows = []
    for number, record in _records(source, lines, separator):
        if cells := trimmed(_with_halves_of_day(record) if separator == BLANKS else record):
            rows.append(Row(source, number, cells))
    return rows, separator


def trimmed(record: list[str]) -> list[str]:
    """The cells in their plain form, up to the last that is not empty."""
    cells = [plain(cell) for cell in record]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def _with_halves_of_day(words: list[str]) -> list[str]:
    """Where blanks part the cells, `PM` still belongs to the time before it."""
    cells: list[str] = []
    for word in words:
        if cells and ":" in cells[-1] and word.lower().replace(".", "") in ("am", "pm"):
            cells[-1] += f" {word}"
        else:
            cells.append(word)
    return cells


def _records(source: Source, lines: list[str], separator: str) -> Iterator[tuple[int, list[str]]]:
    """The cells of each row, with its line. A quoted cell may go on over several lines."""
    if separator == ONE_COLUMN:
        yield from enumerate(([line.strip().strip('"')] for line in lines), 1)
        return
    if separator == BLANKS:
        lines = [line.replace("\t", " ").strip() for line in lines]
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
    done = 0
    try:
        for record in reader:
            if reader.line_num > done + 1:
                # The lenient reader lets a stray quote swallow the rows below it.
                joined = lines[done : reader.line_num]
                list(csv.reader(joined, delimiter=separator, skipinitialspace=True, strict=True))
            yield done + 1, record
            done = reader.line_num
    except csv.Error as error:
        raise fault(
            "a quotation mark on this line is never closed, or a cell is far too long",
            Row(source, done + 1, []).span(),
            code="data-ragged-row",
        ) from error


def _separator(source: Source, lines: list[str], mark: Mark | None) -> str:
    """What parts the cells: the one of the usual characters that leaves the most numbers."""
    # Titles are at the top, so the last lines show the table best.
    numbered = [number for number, line in enumerate(lines) if _DIGIT.search(line)]
    sample = [_QUOTED.sub("0", lines[number]) for number in numbered[-_SAMPLED_LINES:]]

    def mostly(count: int) -> bool:
        return count > 0 and 2 * count >= len(sample)

    def numbers(separator: str) -> int:
        return sum(is_number(plain(cell)) for line in sample for cell in line.split(separator))

    if mostly(sum(map(_is_one_time, sample))):
        return ONE_COLUMN
    usual = [each for each in "\t;|," if mostly(sum(each in line for line in sample))]
    best = max(usual, key=numbers, default=ONE_COLUMN)
    if best not in (",", ONE_COLUMN):
        return best
    spaced = [words for line in sample if len(words := re.findall(r"[^ \t]+", line)) > 1]
    if best == ONE_COLUMN:
        # A number and a word, as in `5 min`, is one cell.
        apart = sum(not is_number(words[0]) or any(map(is_number, words[1:])) for words in spaced)
        return BLANKS if mostly(apart) else ONE_COLUMN
    if mostly(sum(all(is_number(word) and word[-1] != "," for word in words) for words in spaced)):
        return BLANKS
    whole = [text for line in sample if is_number(text := plain(line)) and text[-1] != ","]
    if mostly(len(whole)) and _commas_are_in_numbers(source, lines, whole, mark):
        return ONE_COLUMN
    return ","


def _is_one_time(line: str) -> bool:
    """Whether the line is one time that has blanks or commas in it, as in `March 4, 2024 8:01`."""
    text = plain(line)
    return not re.search(r"[\t;|]|,\S", text) and bool(stamp_in(text) or duration_in(text))


def _commas_are_in_numbers(
    source: Source, lines: list[str], numbers: list[str], mark: Mark | None
) -> bool:
    """Whether lines such as `12,5` hold one number or two."""
    unlike_pairs = any(text.count(",") != 1 or _PADDED_FRACTION.search(text) for text in numbers)
    if mark:
        return mark == "comma" or (unlike_pairs and any("." in text for text in numbers))
    first = next((i for i, line in enumerate(lines) if is_number(plain(line))), 0)
    above = [_QUOTED.sub("name", line).strip() for line in lines[:first] if line.strip()]
    if above and ("," not in above[-1] or _NAME_AND_UNIT.fullmatch(above[-1])):
        return True
    # A blank after the comma, which the rows lack, suggests that the heading is one name.
    two_names = bool(above) and ", " not in above[-1]
    if two_names != unlike_pairs:
        return unlike_pairs
    if not two_names and counts_rows([text.partition(",")[0] for text in numbers]):
        return False
    doubtful = next((i for i in range(first, len(lines)) if "," in lines[i]), None)
    if doubtful is None:
        return True
    raise fault(
        f"`{lines[doubtful].strip()}` may be one number or two",
        Row(source, doubtful + 1, []).span(),
        "give `--decimal comma` if the comma is a decimal mark, "
        "or `--decimal point` if it parts two columns",
        code="data-decimal-mark",
    )


def counts_rows(texts: list[str]) -> bool:
    """Whether these are row numbers, each one more than the last."""
    first = _ROW_NUMBER.fullmatch(texts[0]) if len(texts) >= 3 else None
    return first is not None and all(
        (match := _ROW_NUMBER.fullmatch(text)) and int(match[1]) == number
        for number, text in enumerate(texts, int(first[1]))
    )
