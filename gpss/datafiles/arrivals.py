"""A file of recorded arrivals, read for a GENERATE: the time of each row, and its attributes."""

from __future__ import annotations

import re
from collections.abc import Callable, Collection, Sequence
from typing import NamedTuple, TypeAlias

from gpss.datafiles import entries as cells
from gpss.datafiles.choosing import Candidates, holds_moments
from gpss.datafiles.columns import Form, Table
from gpss.datafiles.entries import Entry, entries_of
from gpss.datafiles.moments import DAY, UNITS
from gpss.datafiles.numerals import fault
from gpss.datafiles.reading import Reading
from gpss.datafiles.timelines import Event, timeline
from gpss.source import Diagnostic, GpssError, warning

Key: TypeAlias = str | int
"""A parameter's name or, for a column that has no heading, its number counted from 1."""

_COLUMN_AND_UNIT = re.compile(rf"(?:(.*?)\s+)?in\s+({'|'.join(UNITS)})", re.IGNORECASE)
_ARRIVAL_HEADING = re.compile(r"arriv.*|time|at|when|came|прибыт.*|время", re.IGNORECASE)
_FIRST_DATE = 100_000 * DAY  # earlier than any date, and later than any stopwatch
_PLAIN = (Form.NUMBER, Form.WITH_UNIT)
# The reader's own advice names options of `gpss fit`, which a model does not have.
_ADVICE = {
    "data-decimal-mark": "write the numbers with a decimal point, and no marks between thousands",
    "data-date-order": "write the dates as 2024-03-04",
    "data-clock-form": "write it as h:mm:ss, or add (m:ss) or (h:mm) to the column's heading",
    "data-which-sheet": "keep the arrivals in a workbook of their own, or save the sheet as CSV",
}


class Arrivals(NamedTuple):
    """The rows of a file, in the order of their times."""

    times: list[float]
    attributes: dict[Key, list[float | str | None]]
    """The wanted columns. None stands for an empty cell."""
    on_the_clock: set[Key]
    """Those of them that hold times on the model's clock."""
    columns: list[str]
    """The names of all the columns that have one."""
    warnings: list[Diagnostic]


def arrivals_in(read: Callable[[], Table], column: str, wanted: Collection[Key]) -> Arrivals:
    """The arrivals in the table that `read` gives.

    `column` is operand B: the column of times, `in seconds` or another unit, both, or neither.
    Only the wanted columns are read, so the others may hold anything.
    """
    try:
        arrivals = _Log(read(), column).arrivals(wanted)
    except GpssError as error:
        raise GpssError(*map(_for_a_model, error.diagnostics)) from None
    return arrivals._replace(warnings=list(map(_for_a_model, arrivals.warnings)))


def _for_a_model(diagnostic: Diagnostic) -> Diagnostic:
    return diagnostic._replace(help=_ADVICE.get(diagnostic.code, diagnostic.help))


def parameter_name(heading: str) -> str:
    """The name that a model has for a column: `Service time (min)` is `SERVICE_TIME`."""
    return "_".join(re.findall(r"\w+", re.split(r"[(\[,]", heading)[0])).upper()


class _Log:
    """A table of arrivals. Its clock times count from the midnight before the first of them."""

    def __init__(self, table: Table, column: str) -> None:
        if not table.body:
            advice = "give it a row for each arrival, with a time such as 12.5 or 09:40"
            raise fault(f"`{table.file_name}` holds no arrivals", None, advice, code="data-empty")
        table.check_widths()
        self.table = table
        self.origin = 0.0  # the moment at which the model's clock is 0
        self.warnings = table.summary_warnings()
        with_unit = None if table.named(column) else _COLUMN_AND_UNIT.fullmatch(column.strip())
        self.unit = UNITS[with_unit[2].lower() if with_unit else "minutes"]
        column = (with_unit[1] or "") if with_unit else column
        self.column = table.find(column) if column else self._only_column_of_times()
        self.warnings += cells.heading_warnings(table, self.column, column)
        if with_unit and table.forms.get(self.column) in _PLAIN:
            message = "the times of arrival are plain numbers, which are used as they stand"
            advice = f"if they are in the model's unit, leave out `in {with_unit[2]}`"
            self.warnings.append(warning(message, help=advice, code="data-unit"))

    def _only_column_of_times(self) -> int:
        """Time-stamps rank first, then a heading such as `arrived`, and then any numbers."""
        table, candidates = self.table, Candidates(self.table)
        headed = [at for at in table.forms if _ARRIVAL_HEADING.fullmatch(table.name(at))]
        possible = candidates.moments or headed or candidates.amounts or list(table.forms)
        possible = [at for at in possible if at in headed] or possible
        if len(possible) > 1 and table.headings:
            message = (
                f"it is not clear which column of `{table.file_name}` has the times of arrival"
            )
            advice = f"name it in operand B of GENERATE, in quotes: {table.listing(possible)}"
            raise fault(message, table.headings[-1].span(), advice, code="data-which-column")
        # Without headings, the times come first.
        return possible[0] if table.headings or candidates.moments else min(table.forms)

    def arrivals(self, wanted: Collection[Key]) -> Arrivals:
        """The times, and the values of the wanted columns in the same order."""
        table, entries = self.table, entries_of(self.table, self.column)
        self.warnings += cells.missing_warnings([entry for entry in entries if entry.is_missing])
        timed = self._timed([entry for entry in entries if not entry.is_missing])
        times, rows = [time for time, _ in timed], [entry.row for _, entry in timed]
        width = max(len(row.cells) for row in (*table.headings, *table.body))
        keys = [parameter_name(table.name(column)) or column + 1 for column in range(width)]
        found = Arrivals(
            times, {}, set(), [key for key in keys if isinstance(key, str)], self.warnings
        )
        for column, key in enumerate(keys):
            if key not in wanted:
                continue
            if key in found.attributes:
                message = f"two columns of `{table.file_name}` are both parameter {key}"
                raise fault(message, advice="rename one of them", code="data-which-column")
            if column == self.column or holds_moments(table, column):
                found.on_the_clock.add(key)
            cells_of_column = [Entry(row.cell(column), row, column) for row in rows]
            is_time = column == self.column
            found.attributes[key] = (
                list(times) if is_time else self._values(cells_of_column, column)
            )
        return found

    def _timed(self, entries: list[Entry]) -> list[tuple[float, Entry]]:
        """Each entry with its time on the model's clock, from first to last."""
        if not entries:
            raise fault(f"`{self.table.file_name}` holds no arrivals", code="data-empty")
        form = self.table.forms.get(self.column)
        if form in (Form.CLOCK, Form.DATE, Form.STAMP):
            moments = cells.moments(entries, self.table, Reading())
            events = timeline(list(map(Event, moments, entries)), self.warnings)
            first = events[0].moment
            is_dated = first.local > _FIRST_DATE
            self.origin = first.universal - (first.local % DAY if is_dated else first.local)
            return [(self._on_clock(event.moment.universal), event.entry) for event in events]
        times = self._amounts(entries, form)
        self.warnings += cells.day_number_warnings(times, entries)
        for before, time, entry in zip([0.0, *times], times, entries, strict=False):
            if time < 0:
                message = f"`{entry.text}` is before time 0"
                raise fault(message, entry.span, "correct it", code="data-negative-time")
            if time < before:
                message = f"`{entry.text}` is earlier than the time above it"
                advice = "give the times of arrival in order, and not the gaps between them"
                raise fault(message, entry.span, advice, code="data-order")
        return list(zip(times, entries, strict=True))

    def _on_clock(self, universal: float) -> float:
        return round(universal - self.origin, 4) / self.unit

    def _amounts(self, entries: Sequence[Entry], form: Form | None) -> list[float]:
        """Numbers as they stand, and durations in the model's unit."""
        if form in (Form.CLOCK, Form.DURATION):
            seconds = cells.durations(entries, self.table, None, self.warnings)
            return [each / self.unit for each in seconds]
        return cells.numbers(entries, self.table, None)

    def _values(self, entries: list[Entry], column: int) -> list[float | str | None]:
        """An attribute of each arrival: a number, a duration, a time on the clock, or text."""
        form = self.table.forms.get(column)
        empty = [entry for entry in entries if (entry.is_missing if form else not entry.text)]
        if empty:
            more = f", nor have {len(empty) - 1} more" if len(empty) > 1 else ""
            message = f"this arrival has no value in {self.table.description(column)}{more}"
            advice = "fill it in; without it the parameter is not set"
            self.warnings.append(warning(message, empty[0].span, advice, code="data-left-out"))
        if form is None:
            return [entry.text or None for entry in entries]
        present = [entry for entry in entries if not entry.is_missing]
        if holds_moments(self.table, column):
            moments = cells.moments(present, self.table, Reading())
            values = [self._on_clock(moment.universal) for moment in moments]
        else:
            values = self._amounts(present, form)
        found = iter(values)
        return [None if entry.is_missing else next(found) for entry in entries]
