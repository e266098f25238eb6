"""The observations in a table: a column's values, the gaps between them, or an end minus a start.

Whatever is left out gets a warning.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from gpss.datafiles.choosing import Candidates, holds_moments, sounds_like_counts, sounds_like_times
from gpss.datafiles.columns import Form, Table
from gpss.datafiles.entries import (
    Entry,
    day_number_warnings,
    durations_of,
    entries_of,
    heading_warnings,
    missing_warnings,
    numbers_of,
)
from gpss.datafiles.moments import DAY, HOUR, STAMP_DECIMALS, UNITS, unit_name
from gpss.datafiles.numerals import fault
from gpss.datafiles.reading import Reading
from gpss.datafiles.timelines import Event, opening_hours, seconds_between, timeline
from gpss.source import Diagnostic, warning

# The forms that are read as plain numbers. None is a column of words, which that will refuse.
_PLAIN = (Form.NUMBER, Form.WITH_UNIT, None)


class Observations(NamedTuple):
    """The values to be fitted, and what the table says about them."""

    values: list[float]
    entries: Sequence[Entry]
    """The cell that each value comes from."""
    origin: str
    """What they are, for the report. It follows their number, as in `40 gaps between ...`."""
    warnings: list[Diagnostic]
    step: float = 0.0
    """How finely the durations or time-stamps were recorded, in the unit of the values."""
    are_counts: bool | None = None
    """None if the table does not tell whether whole numbers are counts or times."""
    are_gaps: bool = False
    arrivals: Sequence[float] = ()
    """For gaps between times of day, those times, in seconds from the start of day 0."""
    unit_seconds: float = 0.0
    """How long one unit of the values is, if that is known."""

    def scaled(self, factor: float) -> Observations:
        """The observations in a unit that is so many times shorter."""
        if factor == 1.0:
            return self
        return self._replace(
            values=[value * factor for value in self.values],
            step=self.step * factor,
            unit_seconds=self.unit_seconds / factor,
        )

    def within(self, above: float | None, below: float | None) -> Observations:
        """Only those that are above the one limit and below the other."""
        low = -math.inf if above is None else above
        high = math.inf if below is None else below
        kept = [at for at, value in enumerate(self.values) if low < value < high]
        if len(kept) == len(self.values):
            return self
        return self._replace(
            values=[self.values[at] for at in kept],
            entries=[self.entries[at] for at in kept],
            origin=f"{self.origin} ({len(self.values) - len(kept)} more are left out)".strip(),
        )

    @property
    def unit(self) -> str:
        """The name of the values' unit, if that is known."""
        return unit_name(self.unit_seconds) if self.unit_seconds else ""


def observations_in(table: Table, reading: Reading) -> Observations:
    """What the reading asks for or, where it is silent, the only thing that can be meant."""
    if not table.body:
        raise fault(f"`{table.file_name}` holds no column of numbers", code="data-empty")
    return _Reader(table, reading).observations()


class _Reader:
    """Takes the observations from one table, and gathers the warnings."""

    def __init__(self, table: Table, reading: Reading) -> None:
        self.table, self.reading = table, reading
        self.warnings = table.summary_warnings()

    def observations(self) -> Observations:
        """Find the cells that are meant, and read them as gaps, as end minus start, or as given."""
        table, reading = self.table, self.reading
        if reading.start is not None and reading.end is not None:
            return self._ends_minus_starts(table.find(reading.start), table.find(reading.end))
        is_all = reading.column == "all" and not table.named("all")
        is_one_row = reading.column is None and len(table.body) == 1
        if is_all or is_one_row:
            every = [
                Entry(text, row, at) for row in table.body for at, text in enumerate(row.cells)
            ]
            entries = self._present([entry for entry in every if entry.text])
            column, where = next(iter(table.forms)), ""
        else:
            column = self._column()
            table.check_widths()
            self.warnings += heading_warnings(table, column, reading.column)
            entries, where = self._present(entries_of(table, column)), table.description(column)
        origin = f"in {where}" if where else ""
        if self._wants_gaps(column):
            return self._gaps(entries, column, f"gaps between the times {origin}".strip())
        return self._lengths(entries, column, origin)

    def _column(self) -> int:
        """The column that the user names, or else the only one that can be meant."""
        if self.reading.column is not None:
            return self.table.find(self.reading.column)
        candidates = Candidates(self.table)
        return candidates.for_gaps() if self.reading.gaps else candidates.for_a_fit(self.warnings)

    def _present(self, entries: list[Entry]) -> list[Entry]:
        """The entries that have a value. The others get a warning."""
        self.warnings += missing_warnings([entry for entry in entries if entry.is_missing])
        return [entry for entry in entries if not entry.is_missing]

    def _wants_gaps(self, column: int) -> bool:
        """Whether to fit gaps: as the user says, or else if the column has times of events."""
        if self.reading.gaps is not None:
            return self.reading.gaps
        if not holds_moments(self.table, column):
            return False
        if self.table.forms[column] is Form.CLOCK:
            message = "these look like times of day, so the gaps between them are fitted"
            advice = "give `--gaps` to confirm, or `--no-gaps` if they are durations"
            self.warnings.append(warning(message, help=advice, code="data-clock-form"))
        return True

    def _lengths(self, entries: list[Entry], column: int, origin: str) -> Observations:
        """The values as they stand."""
        form, heading = self.table.forms.get(column), self.table.name(column)
        if form not in _PLAIN or (form is Form.WITH_UNIT and self.reading.unit):
            seconds = durations_of(entries, self.table, self.reading.clock, self.warnings)
            return self._in_unit(seconds, entries, origin)
        values = self._numbers(entries)
        for value, entry in zip(values, entries, strict=True):
            if value < 0:
                message = f"`{entry.text}` is negative, which a time cannot be"
                advice = "correct it, or write NA if it stands for a missing value"
                raise fault(message, entry.span, advice, code="data-negative-time")
        are_counts = None
        if sounds_like_counts(heading):
            are_counts = True
        elif form is Form.WITH_UNIT or sounds_like_times(heading):
            are_counts = False
        return Observations(values, entries, origin, self.warnings, are_counts=are_counts)

    def _numbers(self, entries: Sequence[Entry]) -> list[float]:
        """The plain numbers of the entries. Asking for them in another unit is an error."""
        values = numbers_of(entries, self.table, self.reading.decimal)
        if self.reading.unit:
            message = "these are plain numbers, whose unit is not known, so it cannot be changed"
            advice = "multiply them with `--scale`, in place of `--unit`"
            raise fault(message, advice=advice, code="data-unit")
        return values

    def _gaps(self, entries: list[Entry], column: int, origin: str) -> Observations:
        """The time from each arrival to the next."""
        form = self.table.forms.get(column)
        if form in _PLAIN:
            return self._gaps_between_numbers(entries, origin)
        events = timeline(entries, self.table, self.reading, self.warnings)
        is_time_of_day = form is not Form.DATE and self.reading.clock != "m:ss"
        arrivals = [event.moment.local for event in events] if is_time_of_day else []
        pairs = self._within_days(list(pairwise(events)), arrivals)
        seconds = [later.moment.universal - earlier.moment.universal for earlier, later in pairs]
        found = self._in_unit(seconds, [later.entry for _, later in pairs], origin)
        return found._replace(are_gaps=True, arrivals=arrivals)

    def _within_days(
        self, pairs: list[tuple[Event, Event]], arrivals: list[float]
    ) -> list[tuple[Event, Event]]:
        """The pairs of neighbours, but for those that have a night of closing between them."""
        hours = opening_hours(arrivals) if arrivals else None
        if hours is None:
            return pairs
        kept = [
            (earlier, later)
            for earlier, later in pairs
            if hours.day_of(earlier.moment.local) == hours.day_of(later.moment.local)
        ]
        if nights := len(pairs) - len(kept):
            message = (
                f"nothing ever arrives in {(DAY - hours.length) / HOUR:.0f} hours of the "
                f"day, so the gaps from closing to opening are left out ({nights} in all)"
            )
            self.warnings.append(Diagnostic(message, severity="note", code="data-left-out"))
        return kept

    def _gaps_between_numbers(self, entries: list[Entry], origin: str) -> Observations:
        """The gaps between times that are plain numbers, in whatever unit they have."""
        times = self._numbers(entries)
        self.warnings += day_number_warnings(times, entries)
        if times not in (sorted(times), sorted(times, reverse=True)):
            at = next(at for at in range(1, len(times)) if times[at] < times[at - 1])
            message = "these times are not in order, so they are sorted"
            advice = "if they are durations, and not times of arrival, leave out `--gaps`"
            self.warnings.append(warning(message, entries[at].span, advice, code="data-order"))
        order = sorted(range(len(times)), key=times.__getitem__)
        gaps = [_difference(times[later], times[earlier]) for earlier, later in pairwise(order)]
        later_entries = [entries[at] for at in order[1:]]
        return Observations(
            gaps, later_entries, origin, self.warnings, are_counts=False, are_gaps=True
        )

    def _ends_minus_starts(self, start: int, end: int) -> Observations:
        """The time from one column to another, in each row that has both."""
        table = self.table
        table.check_widths()
        self.warnings += heading_warnings(table, end, self.reading.end)
        starts, ends, missing = [], [], []
        for pair in zip(entries_of(table, start), entries_of(table, end), strict=True):
            if lacking := [entry for entry in pair if entry.is_missing]:
                missing.append(lacking[0])
            else:
                starts.append(pair[0])
                ends.append(pair[1])
        self.warnings += missing_warnings(missing)
        origin = f"times from {table.description(start)} to {table.description(end)}"
        if table.forms.get(start) in _PLAIN:
            times = self._numbers(starts + ends)
            self.warnings += day_number_warnings(times, starts)
            start_times, end_times = times[: len(starts)], times[len(starts) :]
            lengths = list(map(_difference, end_times, start_times))
            _check_ends(lengths, starts, ends)
            return Observations(lengths, ends, origin, self.warnings, are_counts=False)
        lengths = seconds_between(starts, ends, table, self.reading)
        _check_ends(lengths, starts, ends)
        return self._in_unit(lengths, ends, origin)

    def _in_unit(self, seconds: list[float], entries: list[Entry], origin: str) -> Observations:
        """Lengths of time in the unit asked for, or else in minutes, or days if all are dates."""
        forms = {self.table.forms.get(entry.column) for entry in entries}
        unit = self.reading.unit or ("days" if forms == {Form.DATE} else "minutes")
        # Whole ticks have a greatest common divisor, which is the step of the recording.
        ticks_per_second = 10**STAMP_DECIMALS
        ticks = [round(each * ticks_per_second) for each in seconds]
        ticks_per_unit = ticks_per_second * UNITS[unit]
        return Observations(
            [each / ticks_per_unit for each in ticks],
            entries,
            origin,
            self.warnings,
            step=math.gcd(*ticks) / ticks_per_unit,
            are_counts=False,
            unit_seconds=UNITS[unit],
        )


def _difference(later: float, earlier: float) -> float:
    """The difference to 14 digits of the larger, without the noise that subtraction leaves."""
    largest = max(abs(later), abs(earlier), 1e-300)
    return round(later - earlier, 14 - math.ceil(math.log10(largest)))


def _check_ends(lengths: list[float], starts: list[Entry], ends: list[Entry]) -> None:
    """Refuse an end that is before its start."""
    for length, start, end in zip(lengths, starts, ends, strict=True):
        if length < 0:
            message = f"the end, `{end.text}`, is before the start, `{start.text}`"
            advice = "correct it, or write NA for an end that is not known"
            if all(each <= 0 for each in lengths):
                advice = "exchange `--start` and `--end`"
            raise fault(message, end.span, advice, code="data-negative-time")
