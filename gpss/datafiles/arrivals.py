"""A file of recorded arrivals, read for a GENERATE: the time of each row, and its attributes."""

from __future__ import annotations

import re
from collections.abc import Callable, Collection, Sequence
from typing import NamedTuple, TypeAlias

from gpss.datafiles.choosing import Candidates, holds_moments
from gpss.datafiles.columns import Form, Table
from gpss.datafiles.entries import (
    Entry,
    day_number_warnings,
    durations_of,
    entries_of,
    heading_warnings,
    missing_warnings,
    moments_of,
    numbers_of,
)
from gpss.datafiles.moments import DAY, STAMP_DECIMALS, UNITS, is_duration
from gpss.datafiles.numerals import fault
from gpss.datafiles.reading import Reading
from gpss.datafiles.timelines import seconds_between, timeline
from gpss.source import Diagnostic, GpssError, warning

Key: TypeAlias = str | int
"""A parameter's name or, for a column that has no heading, its number counted from 1."""

_COLUMN_AND_UNIT = re.compile(rf"(?:(.*?)\s+)?in\s+({'|'.join(UNITS)})", re.IGNORECASE)
_ARRIVAL_HEADING = re.compile(r"arriv.*|time|t|at|when|came|прибыт.*|время", re.IGNORECASE)
_FIRST_DATE = 100_000 * DAY  # no moment with a date is earlier, and none without one is later
_ADVICE = {
    "data-decimal-mark": "write the numbers with a decimal point, and no marks between thousands",
    "data-date-order": "write the dates as 2024-03-04",
    "data-clock-form": "write it as h:mm:ss, or add (m:ss) or (h:mm) to the column's heading",
    "data-which-sheet": "keep the arrivals in a workbook of their own, or save the sheet as CSV",
}


class Arrivals(NamedTuple):
    """The rows of a file, in the order of their times."""

    times: list[float]
    """On the model's clock."""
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
    """The diagnostic with advice that a model can follow, in place of an option of `gpss fit`."""
    return diagnostic._replace(help=_ADVICE.get(diagnostic.code, diagnostic.help))


def parameter_name(heading: str) -> str:
    """The name that a model has for a column: `Service time (min)` is `SERVICE_TIME`."""
    return "_".join(re.findall(r"\w+", re.split(r"[(\[,]", heading)[0])).upper()


class _Arrival(NamedTuple):
    """A time on the model's clock, and the cell that it comes from."""

    time: float
    entry: Entry


class _Log:
    """A table of arrivals. Its clock times count from the midnight before the first of them."""

    def __init__(self, table: Table, operand: str) -> None:
        if not table.body:
            advice = "give it a row for each arrival, with a time such as 12.5 or 09:40"
            raise fault(f"`{table.file_name}` holds no arrivals", None, advice, code="data-empty")
        table.check_widths()
        self.table = table
        name, self.named_unit = _column_and_unit(table, operand)
        self.unit = UNITS[self.named_unit or "minutes"]  # the model's, in seconds
        self.column = table.find(name) if name else self._only_column_of_times()
        self.has_moments = table.forms.get(self.column) in (Form.CLOCK, Form.DATE, Form.STAMP)
        self.warnings = table.summary_warnings() + heading_warnings(table, self.column, name)

    def _only_column_of_times(self) -> int:
        """The column of the times of arrival, where the model has not named it.

        Time-stamps rank first, then a heading such as `arrived`, and then any dates or numbers.
        """
        table, candidates = self.table, Candidates(self.table)
        if not table.headings:
            return candidates.moments[0] if candidates.moments else self._first_column()
        headed = [each for each in table.forms if _ARRIVAL_HEADING.fullmatch(table.name(each))]
        others = sorted(candidates.dates + candidates.amounts)
        possible = candidates.moments or headed or others or list(table.forms)
        possible = [each for each in possible if each in headed] or possible
        if len(possible) > 1:
            message = (
                f"it is not clear which column of `{table.file_name}` has the times of arrival"
            )
            advice = f"name it in operand B of GENERATE, in quotes: {table.listing(possible)}"
            raise fault(message, table.headings[-1].span(), advice, code="data-which-column")
        return possible[0]

    def _first_column(self) -> int:
        """The first column of figures or, if that has dates, any clock times that follow them."""
        forms = self.table.forms
        first = min(forms)
        if forms[first] is Form.DATE and forms.get(first + 1) is Form.CLOCK:
            return first + 1
        return first

    def arrivals(self, wanted: Collection[Key]) -> Arrivals:
        """The times, and the values of the wanted columns in the same order."""
        table, entries = self.table, entries_of(self.table, self.column)
        self.warnings += missing_warnings([entry for entry in entries if entry.is_missing])
        entries = [entry for entry in entries if not entry.is_missing]
        if not entries:
            raise fault(f"`{table.file_name}` holds no arrivals", code="data-empty")
        timed = self._timed_moments(entries) if self.has_moments else self._timed_amounts(entries)
        times = [each.time for each in timed]

        width = max(len(row.cells) for row in (*table.headings, *table.body))
        keys = [parameter_name(table.name(column)) or column + 1 for column in range(width)]
        attributes: dict[Key, list[float | str | None]] = {}
        on_the_clock = set()
        for column, key in enumerate(keys):
            if key not in wanted:
                continue
            if key in attributes:
                message = f"two columns of `{table.file_name}` are both parameter {key}"
                raise fault(message, advice="rename one of them", code="data-which-column")
            if column == self.column or holds_moments(table, column):
                on_the_clock.add(key)
            attributes[key] = list(times) if column == self.column else self._values(timed, column)
        names = [key for key in keys if isinstance(key, str)]
        return Arrivals(times, attributes, on_the_clock, names, self.warnings)

    def _timed_moments(self, entries: list[Entry]) -> list[_Arrival]:
        """The arrivals whose times are clock times or dates, sorted from first to last."""
        events = timeline(entries, self.table, Reading(), self.warnings)
        first = events[0].moment
        since_midnight = first.local % DAY if first.local > _FIRST_DATE else first.local
        midnight = first.universal - since_midnight
        return [
            _Arrival(self._in_unit(event.moment.universal - midnight), event.entry)
            for event in events
        ]

    def _timed_amounts(self, entries: list[Entry]) -> list[_Arrival]:
        """The arrivals whose times are numbers or durations, which must be in order."""
        times = self._amounts(entries, self.column)
        if self.named_unit and not _are_durations(entries, self.table.forms.get(self.column)):
            message = "the times of arrival are plain numbers, which are used as they stand"
            advice = f"if they are in the model's unit, leave out `in {self.named_unit}`"
            self.warnings.append(warning(message, help=advice, code="data-unit"))
        self.warnings += day_number_warnings(times, entries)
        for before, time, entry in zip([0.0, *times], times, entries, strict=False):
            if time < 0:
                message = f"`{entry.text}` is before time 0"
                raise fault(message, entry.span, "correct it", code="data-negative-time")
            if time < before:
                message = f"`{entry.text}` is earlier than the time above it"
                advice = "give the times of arrival in order, and not the gaps between them"
                raise fault(message, entry.span, advice, code="data-order")
        return list(map(_Arrival, times, entries))

    def _in_unit(self, seconds: float) -> float:
        """In the model's unit, without the noise in the last digits of a time-stamp's seconds."""
        return round(seconds, STAMP_DECIMALS) / self.unit

    def _amounts(self, entries: Sequence[Entry], column: int) -> list[float]:
        """Numbers as they stand, and durations in the model's unit."""
        if _are_durations(entries, self.table.forms.get(column)):
            seconds = durations_of(entries, self.table, None, self.warnings)
            return [each / self.unit for each in seconds]
        return numbers_of(entries, self.table, None)

    def _values(self, arrivals: list[_Arrival], column: int) -> list[float | str | None]:
        """An attribute of each arrival: a number, a duration, a time on the clock, or text."""
        rows = [arrival.entry.row for arrival in arrivals]
        entries = [Entry(row.cell(column), row, column) for row in rows]
        if column not in self.table.forms:
            self._warn_of_empty([entry for entry in entries if not entry.text])
            return [entry.text or None for entry in entries]
        self._warn_of_empty([entry for entry in entries if entry.is_missing])
        filled = [index for index, entry in enumerate(entries) if not entry.is_missing]
        present = [entries[index] for index in filled]
        if holds_moments(self.table, column):
            numbers = self._further_times([arrivals[index] for index in filled], present)
        else:
            numbers = self._amounts(present, column)
        by_index = dict(zip(filled, numbers, strict=True))
        return [by_index.get(index) for index in range(len(entries))]

    def _further_times(self, arrivals: list[_Arrival], entries: list[Entry]) -> list[float]:
        """The times on the model's clock of a second moment in each row, such as a deadline."""
        if not self.has_moments:
            moments = moments_of(entries, self.table, Reading())
            return [self._in_unit(moment.universal) for moment in moments]
        # Counted from the row's arrival, since only that knows its day if there are no dates.
        starts = [arrival.entry for arrival in arrivals]
        offsets = seconds_between(starts, entries, self.table, Reading())
        return [
            self._in_unit(arrival.time * self.unit + offset)
            for arrival, offset in zip(arrivals, offsets, strict=True)
        ]

    def _warn_of_empty(self, empty: list[Entry]) -> None:
        if not empty:
            return
        more = f", nor have {len(empty) - 1} more" if len(empty) > 1 else ""
        message = f"this arrival has no value in {self.table.description(empty[0].column)}{more}"
        advice = "fill it in; without it the parameter is not set"
        self.warnings.append(warning(message, empty[0].span, advice, code="data-left-out"))


def _column_and_unit(table: Table, operand: str) -> tuple[str, str]:
    """The two parts of an operand such as `arrived in hours`. Either may be empty."""
    match = None if table.named(operand) else _COLUMN_AND_UNIT.fullmatch(operand.strip())
    if match is None:
        return operand, ""
    return match[1] or "", match[2].lower()


def _are_durations(entries: Sequence[Entry], form: Form | None) -> bool:
    """Whether the entries say their unit of time. `5 m` alone does not, as it may be metres."""
    if form is Form.WITH_UNIT:
        texts = (entry.text for entry in entries)
        return any(is_duration(text) and not text.endswith(("m", "м")) for text in texts)
    return form in (Form.CLOCK, Form.DURATION)
