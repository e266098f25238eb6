"""Recorded moments put in the order of time, and the nights between a shop's days."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from gpss.datafiles.columns import Form, Table
from gpss.datafiles.entries import Entry, Moment, moments_of
from gpss.datafiles.moments import DAY, HOUR
from gpss.datafiles.numerals import fault
from gpss.datafiles.reading import Reading
from gpss.source import Diagnostic, warning

_LARGEST_SLIP = 2 * HOUR  # a time further back than this from the last is on the next day
_MOST_DISORDER = 0.2  # with more steps back than this, the rows were never in order of time
_SHORTEST_NIGHT = 4 * HOUR
_MISSED_ARRIVALS = 15  # hours in which so many would have come, and none did, are no accident
_FEWEST_A_DAY = 3  # with fewer arrivals a day, the time from one day to the next is a true gap
_SLACK = 0.001  # seconds, so that an arrival at the very opening is not put on the day before


class Event(NamedTuple):
    """A moment, and the cell that records it."""

    moment: Moment
    entry: Entry


def _are_undated(moments: Sequence[Moment]) -> bool:
    """Whether these are times on the clock of one day, with no date."""
    return all(moment.local < DAY for moment in moments)


def seconds_between(
    starts: list[Entry], ends: list[Entry], table: Table, reading: Reading
) -> list[float]:
    """The time from each start to its end, which is negative if the end comes first.

    Both columns are read together, so that day and month have the same order in both. An end on
    the clock that seems to be more than half a day too early is taken to be after midnight.
    """
    moments = moments_of(starts + ends, table, reading)
    pairs = zip(moments[: len(starts)], moments[len(starts) :], strict=True)
    lengths = [end.universal - start.universal for start, end in pairs]
    if _are_undated(moments) or table.forms.get(ends[0].column) is Form.CLOCK:
        return [length + DAY if length < -DAY / 2 else length for length in lengths]
    return lengths


def timeline(
    entries: Sequence[Entry], table: Table, reading: Reading, warnings: list[Diagnostic]
) -> list[Event]:
    """The events from first to last. Clock times without dates may run on past midnight."""
    events = list(map(Event, moments_of(entries, table, reading), entries))
    steps = [
        later.moment.universal - earlier.moment.universal for earlier, later in pairwise(events)
    ]
    if sum(step < 0 for step in steps) > 2 * sum(step > 0 for step in steps):
        events = events[::-1]  # the newest is on top
    if _are_undated([event.moment for event in events]):
        events = _with_days(events, warnings)
    return sorted(events, key=lambda event: event.moment.universal)


def _with_days(events: Sequence[Event], warnings: list[Diagnostic]) -> list[Event]:
    """The events, with a day added wherever the clock goes far back."""
    times = [event.moment.local for event in events]
    back = [at for at in range(1, len(times)) if times[at] < times[at - 1]]
    if len(back) > max(2, _MOST_DISORDER * len(times)):
        message = "these clock times are not in order, so they are sorted as those of one day"
        advice = "if they are from several days, add a column of dates"
        warnings.append(warning(message, events[back[0]].entry.span, advice, code="data-order"))
        return list(events)
    new_days = [at for at in back if times[at - 1] - times[at] > _LARGEST_SLIP]
    latest = max(times, default=0.0)
    for at in new_days:
        from_near_noon = 10 * HOUR <= times[at - 1] <= latest < 13 * HOUR
        if from_near_noon and HOUR <= times[at] < 4 * HOUR:
            raise fault(
                f"`{events[at].entry.text}` follows `{events[at - 1].entry.text}`, "
                "as on a 12-hour clock",
                events[at].entry.span,
                "add AM and PM, or write the hours from 0 to 23",
                code="data-order",
            )
    if new_days:
        message = "the clock goes back here, which is taken for the start of another day"
        if len(new_days) > 1:
            message += f", as it is in {len(new_days) - 1} more places"
        advice = "if it is not, correct the time; a column of dates settles it"
        warnings.append(warning(message, events[new_days[0]].entry.span, advice, code="data-order"))
    dated, shift, starts = [], 0, set(new_days)
    for at, ((local, universal), entry) in enumerate(events):
        if at in starts:
            shift += DAY
        dated.append(Event(Moment(local + shift, universal + shift), entry))
    return dated


class Hours(NamedTuple):
    """The part of each day in which things arrive. It may run on past midnight."""

    opening: float
    """In seconds after midnight."""
    length: float

    def day_of(self, local: float) -> int:
        """The number of the working day that a moment belongs to."""
        return int((local - self.opening + _SLACK) // DAY)


def opening_hours(times: Sequence[float]) -> Hours | None:
    """The hours of a place that closes every night, or None if the local times show no closing."""
    clock = sorted(time % DAY for time in times)
    # The night is the longest pause round the clock, when all days are laid over one another.
    pauses = pairwise([*clock, clock[0] + DAY])
    night, opening = max((later - earlier, later % DAY) for earlier, later in pauses)
    missed = len(times) * night / max(DAY - night, 1.0)
    if night < _SHORTEST_NIGHT or missed < _MISSED_ARRIVALS:
        return None
    hours = Hours(opening, DAY - night)
    days = set(map(hours.day_of, times))
    return hours if len(times) >= _FEWEST_A_DAY * len(days) else None
