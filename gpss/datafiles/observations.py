"""The observed times in a data file, with a warning for everything that is left out."""

from __future__ import annotations

import re
from collections import Counter
from typing import NamedTuple

from gpss.datafiles.columns import MISSING, WITH_UNIT, Table, folded
from gpss.datafiles.numerals import Cell, Mark, fault, parse, proven_mark, value_of
from gpss.datafiles.rows import BLANKS, Row, split_rows
from gpss.source import Diagnostic, Source, warning

_SUMMARY = re.compile(
    r"((grand )?totals?|sum|mean|average|avg|median|min(imum)?|max(imum)?|count|st\.? ?dev|sd"
    r"|summe|gesamt|mittelwert|итого|всего|сумма|среднее)[.:]?",
    re.IGNORECASE,
)
_LIKE_A_SLIP = re.compile(r"^\W*\d|\d[.,]\d")
_MOST_SUMMARIES = 10


class Observations(NamedTuple):
    values: list[float]
    origin: str
    """Which column they are from, if there is a choice or it has a name."""
    warnings: list[Diagnostic]


class _Entry(NamedTuple):
    text: str
    row: Row
    column: int


def observations_in(source: Source, column: str | None, mark: Mark | None) -> Observations:
    table = Table(*split_rows(source, mark))
    if not table.body:
        raise fault(f"`{source.name}` holds no column of numbers")
    warnings: list[Diagnostic] = []
    rows = _without_summaries(table.body, warnings)
    if (column == "all" and not table.named(column)) or (column is None and len(rows) == 1):
        origin = ""
        entries = [
            _Entry(text, row, index) for row in rows for index, text in enumerate(row.cells) if text
        ]
    else:
        index = table.choose(column)
        _check_widths(table, rows)
        warnings += _doubtful_heading(table, index, column)
        origin = table.description(index)
        entries = [_Entry(row.cell(index), row, index) for row in rows]
    entries = _without_unit(_without_missing(entries, warnings))
    mark = mark or _decimal_mark(entries, table)
    return Observations([_time(entry, mark) for entry in entries], origin, warnings)


def _without_summaries(rows: list[Row], warnings: list[Diagnostic]) -> list[Row]:
    """A label that recurs is a category, such as `average` beside `easy` and `hard`."""
    if not any(map(_SUMMARY.fullmatch, rows[-1].cells)):
        return rows
    seen = Counter(cell for row in rows for cell in row.cells)
    end = len(rows)
    while end > max(1, len(rows) - _MOST_SUMMARIES) and any(
        seen[cell] == 1 and _SUMMARY.fullmatch(cell) for cell in rows[end - 1].cells
    ):
        end -= 1
    warnings += [warning("this row is left out as a summary", row.span()) for row in rows[end:]]
    return rows[:end]


def _check_widths(table: Table, rows: list[Row]) -> None:
    """A separator too many, or too few among blanks, moves a row's cells to other columns."""
    if table.separator not in (",", BLANKS):
        return
    widest = max([table.width, *(len(row.cells) for row in table.headings)])
    for row in rows:
        count = len(row.cells)
        if count > widest or (table.separator == BLANKS and count < widest):
            raise fault(
                f"this row has {count} cells where the table has {widest}",
                row.span(),
                "put quotes around a cell that holds the separator, and write NA in an empty one",
            )


def _doubtful_heading(table: Table, column: int, wanted: str | None) -> list[Diagnostic]:
    """The first observation, mistyped, looks like a heading."""
    if not table.above:
        return []
    last = table.above[-1]
    text = last.cell(column)
    if wanted and folded(wanted) == folded(text):
        return []
    under_another = len(table.above) > 1 and table.above[-2].line == last.line - 1
    if _LIKE_A_SLIP.search(text) or (under_another and re.search(r"\d", text)):
        advice = "if it is an observation, write it as a plain number"
        return [warning(f"`{text}` is taken for a heading", last.span(column), advice)]
    return []


def _without_missing(entries: list[_Entry], warnings: list[Diagnostic]) -> list[_Entry]:
    missing = [entry for entry in entries if entry.text.lower() in MISSING]
    if not missing:
        return entries
    _, row, column = missing[0]
    more = f", as are {len(missing) - 1} more" if len(missing) > 1 else ""
    warnings.append(warning(f"this row has no value and is left out{more}", row.span(column)))
    return [entry for entry in entries if entry.text.lower() not in MISSING]


def _without_unit(entries: list[_Entry]) -> list[_Entry]:
    first = WITH_UNIT.fullmatch(entries[0].text) if entries else None
    if first is None:
        return entries
    bare = []
    for text, row, column in entries:
        match = WITH_UNIT.fullmatch(text)
        if match is None or match[2] != first[2]:
            raise fault(
                f"`{text}` is not written like `{first[0]}` on line {entries[0].row.line}",
                row.span(column),
                "write each time as a plain number in one unit",
            )
        bare.append(_Entry(match[1], row, column))
    return bare


def _decimal_mark(entries: list[_Entry], table: Table) -> Mark:
    if mark := proven_mark(entry.text for entry in entries):
        return mark
    doubtful = [each for each in entries if parse(each.text, "point") != parse(each.text, "comma")]
    if not doubtful:
        return "point"
    if mark := proven_mark(cell for row in table.body for cell in row.cells):
        return mark
    text, row, column = doubtful[0]
    # Points are the norm, unless semicolons or numbers such as 950 hint that they mark thousands.
    hundreds = any(len(entry.text) == 3 for entry in entries)
    if "." in text and (table.separator == "," or not (table.separator == ";" or hundreds)):
        return "point"
    raise fault(
        f"`{text}` may be {text.replace(',', '.')} or {re.sub('[.,]', '', text)}",
        row.span(column),
        "name the decimal mark: `--decimal point` or `--decimal comma`",
    )


def _time(entry: _Entry, mark: Mark) -> float:
    text, row, column = entry
    value = parse(text, mark)
    if value is None:
        value = value_of(Cell(text, row.span(column)), mark)
    if value < 0:
        advice = "correct it, or write NA if it stands for a missing value"
        raise fault(f"`{text}` is negative, which a time cannot be", row.span(column), advice)
    return value
