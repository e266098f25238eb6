"""What a reader of a run should know first, in sentences."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from gpss.reports.figures import number, percent
from gpss.results import ChainRow, FacilityRow, QueueRow, Snapshot, StorageRow
from gpss.source import Diagnostic

BUSY = 0.85
"""From this utilisation on, a server's bar has the colour of an alert."""
_SLACK = 0.5  # below this utilisation, even the busiest server is no bottleneck
_AS_BUSY = 0.005  # utilisations that differ by less count as the same
_MOST_NAMED = 3
# The title of the card for each code of the diagnosis.
_TITLES = {
    "overload": "Overloaded",
    "arrivals-held-back": "Arrivals held back",
    "deadlock": "Deadlock",
    "never-returned": "Never returned",
    "stays-unavailable": "Out of service",
    "ends-early": "Ended early",
    "nobody-served": "Next to nothing happened",
    "times-nothing": "No time of service",
    "empty-table": "Empty table",
    "table-classes": "A table's classes miss its data",
    "related-streams": "Related random numbers",
}
# After these, a server's use tells of the fault, and not of its capacity.
_JAMS = ("deadlock", "never-returned", "stays-unavailable")


class Finding(NamedTuple):
    """One card at the top of a page."""

    title: str
    text: str
    is_alarming: bool = False
    notes: tuple[str, ...] = ()


def use_while_available(row: FacilityRow | StorageRow) -> float:
    """The utilisation by which a server is judged. Time that it is down is no spare capacity."""
    return row.utilisation_available if 0 < row.availability < 1 else row.utilisation


def resources(snapshot: Snapshot) -> list[FacilityRow | StorageRow]:
    """The facilities and the storages, the busiest first."""
    rows: list[FacilityRow | StorageRow] = [*snapshot.facilities, *snapshot.storages]
    return sorted(rows, key=lambda row: (-round(use_while_available(row), 3), -row.delayed))


def waiting_lines(snapshot: Snapshot) -> list[QueueRow | ChainRow]:
    """The queues and the user chains, the longest on average first."""
    rows: list[QueueRow | ChainRow] = [*snapshot.queues, *snapshot.user_chains]
    return sorted(rows, key=lambda row: -row.mean_content)


def kind_of(row: FacilityRow | StorageRow | QueueRow | ChainRow) -> str:
    kinds = {FacilityRow: "facility", StorageRow: "storage", QueueRow: "queue"}
    return kinds.get(type(row), "user chain")


def findings(snapshot: Snapshot, diagnosis: Sequence[Diagnostic] = ()) -> Iterator[Finding]:
    """The cards for a run: its diagnosis, its bottleneck and its longest line."""
    if snapshot.interrupted:
        yield Finding("Interrupted", "This is the state of an unfinished run.", is_alarming=True)
    yield from map(_card, diagnosis)
    codes = {found.code for found in diagnosis}
    if (used := resources(snapshot)) and used[0].utilisation and codes.isdisjoint(_JAMS):
        has_slack = use_while_available(used[0]) < _SLACK
        if not (has_slack and "overload" in codes):
            yield _bottleneck(used)
    if (lines := waiting_lines(snapshot)) and (line := lines[0]).mean_content:
        yield Finding(
            f"Longest line: {kind_of(line)} {line.name}",
            f"It holds {number(line.mean_content)} on average and {line.maximum:,} at most. "
            f"The mean time in it is {number(line.mean_time)}.",
        )


def _card(found: Diagnostic) -> Finding:
    """A finding of the diagnosis, in the words that the terminal and the API have for it."""
    place = f"Line {found.line}: " if found.line else ""
    notes = tuple(filter(None, (*found.notes, found.help)))
    return Finding(
        _TITLES.get(found.code, "Warning"), place + found.message, is_alarming=True, notes=notes
    )


def _bottleneck(used: Sequence[FacilityRow | StorageRow]) -> Finding:
    """The card for the busiest server, which is the first of those given."""
    first, use = used[0], use_while_available(used[0])
    time = "the time" if first.availability == 1 else "the time that it is available"
    if isinstance(first, FacilityRow) or first.capacity == 1:
        text = f"It is busy {percent(use)} of {time}."
    else:
        text = f"On average {percent(use)} of its {first.capacity:,} units are in use"
        text += "." if first.availability == 1 else " while it is available."
    if first.availability < 1:
        text += f" It is unavailable for {percent(1 - first.availability)} of the run."
    if first.delayed:
        text += (
            f" At the end, {first.delayed:,} {'waits' if first.delayed == 1 else 'wait'} for it."
        )
    if peers := [row.name for row in used[1:] if use - use_while_available(row) < _AS_BUSY]:
        more = f" and {len(peers) - _MOST_NAMED} more" if len(peers) > _MOST_NAMED else ""
        text += f" About as busy: {', '.join(peers[:_MOST_NAMED])}{more}."
    title = "Bottleneck:" if use >= _SLACK else "Capacity to spare: the busiest is"
    return Finding(f"{title} {kind_of(first)} {first.name}", text)
