"""How much work a simulation holds, from which an overload shows."""

from __future__ import annotations

import math

from gpss.engine import Simulation
from gpss.engine.blocks.timing import Generate
from gpss.engine.core.block import Block
from gpss.engine.core.entity import MEAN_CONTENT, Occupied
from gpss.engine.core.machine import Machine
from gpss.engine.core.queue import Queue
from gpss.engine.inspect.statistics import named_entities
from gpss.results.backlog import FEWEST_LEFT, Backlog

_HOLDERS = ("queue", "chain", "facility", "storage")
# An overloaded line ends with at least the first share of its greatest length, and reached that
# length after at least the second share of the time for which it has not been empty.
_NEAR_PEAK = 0.6
_LATE = 0.6
# In the second half of a run, it stays above this share of its final length, and gains as much.
_FLOOR = 0.15


def backlog(simulation: Simulation) -> list[Backlog]:
    """What waits in each queue and user chain now, and what waits outside them all."""
    return [found for _, found in backlogs_by_line(simulation)]


def backlogs_by_line(simulation: Simulation) -> list[tuple[Occupied | None, Backlog]]:
    """Each backlog with its queue or user chain. The last, with none, is that of the model."""
    machine = simulation.machine
    sources = [
        block for block in simulation.entities.all("block", Block) if isinstance(block, Generate)
    ]
    # Those who are made all at once are a fixed population, whose waiting is no sign of overload.
    closed = sum(source.made for source in sources if not source.is_open())
    found: list[tuple[Occupied | None, Backlog]] = []
    for kind in ("queue", "chain"):
        for suffix, line in named_entities(simulation, kind):
            assert isinstance(line, Occupied)
            found.append((line, _in_line(line, f"{kind} {suffix.lstrip('$')}", closed)))
    waiting = float(machine.population.count() - machine.future.size)
    unseen = waiting - closed - sum(each.left for _, each in found if not each.is_abandoned)
    growth = unseen if unseen >= FEWEST_LEFT and _model_has_filled(machine, waiting) else 0.0
    whole = Backlog("the model", unseen, growth, entries=float(machine.population.last_number))
    return [*found, (None, whole)]


def _in_line(line: Occupied, place: str, closed: float) -> Backlog:
    """The backlog of one line. `closed` is the model's fixed population, which may all be in it."""
    if not _line_has_filled(line):
        return Backlog(place, line.content, 0.0, line.entries)
    growth = min(
        line.content - max(line.minimum, closed),
        # A line that rises steadily ends half its rise above its mean; a plateau does not.
        2.0 * (line.content - line.attribute(MEAN_CONTENT)),
    )
    is_abandoned = isinstance(line, Queue) and _is_abandoned(line)
    if is_abandoned and line.entries == line.content:
        growth = 0.0  # nothing ever departs, so the queue is only a counter
    return Backlog(place, line.content, growth, line.entries, is_abandoned)


def _line_has_filled(line: Occupied) -> bool:
    """Whether a line has grown for most of the run, unlike one that had a rush or is cleared."""
    clock = line.machine.clock
    began = max(line.held_since, line.period_start)
    return (
        line.content >= _NEAR_PEAK * line.maximum > 0.0
        and clock - began >= line.period() / 2
        and line.peak_at - began >= _LATE * (clock - began) > 0.0
    )


def _model_has_filled(machine: Machine, waiting: float) -> bool:
    """Whether the number of all who wait has grown for most of the run, by the census of it."""
    census, middle = machine.population.census, machine.clock / 2
    earlier = [count for time, count in census if time <= middle]
    later = [(time, count) for time, count in census if time > middle]
    if not earlier or not later:
        return False
    counts = [earlier[-1], *(count for _, count in later)]
    peak = max(*earlier, *counts)
    # It has come within a tenth of its peak in the last quarter of the run.
    is_still_rising = any(time >= 1.5 * middle and count >= 0.9 * peak for time, count in later)
    return (
        is_still_rising
        and waiting >= _NEAR_PEAK * peak
        and min(counts) >= _FLOOR * waiting
        and waiting - counts[0] >= _FLOOR * waiting
    )


def _is_abandoned(queue: Queue) -> bool:
    """Whether next to none of the transactions that a queue counts are still in the model."""
    population = queue.machine.population
    if population.count() >= queue.content:
        return False
    members = sum(x.queue is queue or queue in (x.other_queues or ()) for x in population.alive())
    return members <= math.sqrt(queue.content) / 2


def work_so_far(simulation: Simulation) -> float:
    """The time integral of all that queues, user chains, facilities and storages have held."""
    holders = (each for kind in _HOLDERS for each in simulation.entities.all(kind, Occupied))
    return sum(holder.area() for holder in holders)
