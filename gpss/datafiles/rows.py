"""A data file cut into rows and cells, by whichever separator it uses."""

from __future__ import annotations

import csv
import re
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from gpss.datafiles.moments import is_duration, stamp_in
from gpss.datafiles.numerals import Mark, fault, is_number, plain
from gpss.source import Source, Span

# The separators that are not one character between each two cells.
BLANKS = " "
ONE_COLUMN = ""

_SAMPLED_LINES = 500
_FEWEST_ROW_NUMBERS = 3
_DECLARATION = re.compile(r'"?sep=(.)"?', re.IGNORECASE)  # a first line that Excel understands
_COMMENT = re.compile(r"\s*(?:#(?:\s|$)|```)")
_QUOTED = re.compile(r'"[^"]*"')
_DIGIT = re.compile(r"\d")
_ROW_NUMBER = re.compile(r"(\d{1,15})(?:[.,]0*)?")
_NAME_AND_UNIT = re.compile(
    r"[^,]+, (?:m?s|sec(?:onds)?|min(?:utes)?|h|hours|days|м?с|сек|мин|ч|час)\.?", re.IGNORECASE
)
_PADDED_FRACTION = re.compile(r",0\d")  # as in `12,05`; a second number would be written `5`


class Row(NamedTuple):
    """One row of a table, and the line of its file on which it starts."""

    source: Source
    line: int
    cells: list[str]
    """Up to the last that is not empty."""

    def cell(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""

    def span(self, column: int | None = None) -> Span:
        """The place of a cell if it can be found as written, or else that of the whole line."""
        text = self.source.lines[self.line - 1]
        whole_line = Span(self.source, self.line, 0, len(text))
        if column is None or not self.cell(column):
            return whole_line
        start = end = 0
        for cell in self.cells[: column + 1]:
            start = text.find(cell, end)
            if start < 0:
                return whole_line
            end = start + len(cell)
        return Span(self.source, self.line, start, end)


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
    """The cells of a line that is cut at blanks, with each AM or PM joined to its time again."""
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
        """Whether so many lines are at least half of the sample."""
        return count > 0 and 2 * count >= len(sample)

    def numbers(separator: str) -> int:
        """How many numbers the sample has if it is cut there."""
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
    # Most lines have commas, but those may be decimal marks, as in `3,5 12,0` or in `3,5` alone.
    if mostly(sum(all(map(_is_lone_number, words)) for words in spaced)):
        return BLANKS
    lone = list(filter(_is_lone_number, map(plain, sample)))
    if mostly(len(lone)) and _commas_are_in_numbers(source, lines, lone, mark):
        return ONE_COLUMN
    return ","


def _is_lone_number(text: str) -> bool:
    """Whether the text is a number, and has no comma after it as one of a list would."""
    return is_number(text) and not text.endswith(",")


def _is_one_time(line: str) -> bool:
    """Whether the line is one time that has blanks or commas in it, as in `March 4, 2024 8:01`."""
    text = plain(line)
    return not re.search(r"[\t;|]|,\S", text) and bool(stamp_in(text) or is_duration(text))


def _commas_are_in_numbers(
    source: Source, lines: list[str], numbers: list[str], mark: Mark | None
) -> bool:
    """Whether a line such as `12,5` holds one number and not two. A real doubt is an error.

    `numbers` are the lines that could be one number. The evidence is the user's `mark`, whether
    every such line could be a pair, whether the heading has two names, and whether the first of
    each pair counts the rows.
    """
    unlike_pairs = any(text.count(",") != 1 or _PADDED_FRACTION.search(text) for text in numbers)
    if mark:
        return mark == "comma" or (unlike_pairs and any("." in text for text in numbers))
    first = next((i for i, line in enumerate(lines) if is_number(plain(line))), 0)
    above = [_QUOTED.sub("name", line).strip() for line in lines[:first] if line.strip()]
    if above and ("," not in above[-1] or _NAME_AND_UNIT.fullmatch(above[-1])):
        return True
    # A blank after the comma, which the rows lack, suggests that the heading is one name.
    two_names = bool(above) and ", " not in above[-1]
    if two_names != unlike_pairs:  # the heading and the rows agree
        return unlike_pairs
    if not two_names and _are_row_numbers([text.partition(",")[0] for text in numbers]):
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


def _are_row_numbers(texts: list[str]) -> bool:
    """Whether these are row numbers, each one more than the last."""
    matches = [_ROW_NUMBER.fullmatch(text) for text in texts]
    numbers = [int(match[1]) for match in matches if match]
    if len(numbers) != len(texts) or len(numbers) < _FEWEST_ROW_NUMBERS:
        return False
    return all(later == earlier + 1 for earlier, later in pairwise(numbers))
