"""What a reader of a run should know first, in sentences."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from gpss.reports.figures import number, percent
from gpss.results import ChainRow, FacilityRow, QueueRow, Snapshot, StorageRow
from gpss.results.backlog import Backlog

BUSY = 0.85
_SLACK = 0.5
_AS_BUSY = 0.005
_MOST_NAMED = 3


class Finding(NamedTuple):
    title: str
    text: str
    is_alarming: bool = False


def resources(snapshot: Snapshot) -> list[FacilityRow | StorageRow]:
    """The busiest first."""
    rows: list[FacilityRow | StorageRow] = [*snapshot.facilities, *snapshot.storages]
    return sorted(rows, key=lambda row: (-round(row.utilisation, 3), -row.delayed))


def waiting_lines(snapshot: Snapshot) -> list[QueueRow | ChainRow]:
    """The longest first."""
    rows: list[QueueRow | ChainRow] = [*snapshot.queues, *snapshot.user_chains]
    return sorted(rows, key=lambda row: -row.mean_content)


def kind_of(row: FacilityRow | StorageRow | QueueRow | ChainRow) -> str:
    kinds = {FacilityRow: "facility", StorageRow: "storage", QueueRow: "queue"}
    return kinds.get(type(row), "user chain")


def findings(snapshot: Snapshot, overloads: Sequence[Backlog]) -> Iterator[Finding]:
    if snapshot.interrupted:
        yield Finding("Interrupted", "This is the state of an unfinished run.", True)
    if overloads:
        yield _overload(snapshot, overloads)
    if (used := resources(snapshot)) and used[0].utilisation:
        yield _bottleneck(used)
    if (lines := waiting_lines(snapshot)) and (line := lines[0]).mean_content:
        yield Finding(
            f"Longest line: {kind_of(line)} {line.name}",
            f"It holds {number(line.mean_content)} on average and {line.maximum:,} at most. "
            f"The mean time in it is {number(line.mean_time)}.",
        )


def _overload(snapshot: Snapshot, overloads: Sequence[Backlog]) -> Finding:
    worst = sorted(overloads, key=lambda each: -each.left)
    places = [f"{each.left:,.0f} in {each.place}" for each in worst[:_MOST_NAMED]]
    if len(worst) > _MOST_NAMED:
        places.append(f"more in {len(worst) - _MOST_NAMED} other places")
    fullest = max(snapshot.blocks, key=lambda row: row.current * (row.verb != "ADVANCE"))
    return Finding(
        "Overloaded: work arrives faster than it is served",
        f"Still waiting at the end: {', '.join(places)}. The fullest block is {fullest.number}, "
        f"{fullest.verb} on line {fullest.line}. If this goes on, a longer run gives longer waits.",
        True,
    )


def _bottleneck(used: Sequence[FacilityRow | StorageRow]) -> Finding:
    first = used[0]
    if isinstance(first, FacilityRow) or first.capacity == 1:
        text = f"It is busy {percent(first.utilisation)} of the time."
    else:
        text = (
            f"On average {percent(first.utilisation)} of its {first.capacity:,} units are in use."
        )
    if first.delayed:
        text += (
            f" At the end, {first.delayed:,} {'waits' if first.delayed == 1 else 'wait'} for it."
        )
    if peers := [row.name for row in used[1:] if first.utilisation - row.utilisation < _AS_BUSY]:
        more = f" and {len(peers) - _MOST_NAMED} more" * (len(peers) > _MOST_NAMED)
        text += f" About as busy: {', '.join(peers[:_MOST_NAMED])}{more}."
    title = "Bottleneck:" if first.utilisation >= _SLACK else "Capacity to spare: the busiest is"
    return Finding(f"{title} {kind_of(first)} {first.name}", text)
