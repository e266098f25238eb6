"""The work that is left in a model, from which an overload shows."""

from __future__ import annotations

from typing import NamedTuple

from gpss.engine import Simulation
from gpss.engine.blocks.timing import Generate
from gpss.engine.core.block import Block
from gpss.engine.core.meter import Occupied
from gpss.results.sampling import named_entities

_HOLDERS = ("queue", "chain", "facility", "storage")


class Backlog(NamedTuple):
    place: str
    """A queue, a user chain, or the model as a whole."""
    left: float
    growth: float
    """Since the statistics were reset, and beyond what a closed population could explain."""
    entries: float


def backlog(simulation: Simulation) -> list[Backlog]:
    machine = simulation.machine
    sources = [
        block for block in simulation.entities.all("block", Block) if isinstance(block, Generate)
    ]
    closed = sum(source.made for source in sources if not source.is_open())
    backlogs = []
    for kind in ("queue", "chain"):
        for suffix, line in named_entities(simulation, kind):
            assert isinstance(line, Occupied)
            growth = line.content - max(line.minimum, closed)
            backlogs.append(
                Backlog(f"{kind} {suffix.lstrip('$')}", line.content, growth, line.entries)
            )
    waiting = float(len(machine.everyone) - len(machine.spare) - machine.future.size)
    unseen = waiting - closed - sum(each.left for each in backlogs)
    return [*backlogs, Backlog("the model", unseen, unseen, float(machine.last_number))]


def work_so_far(simulation: Simulation) -> float:
    """The time integral of all that queues, user chains, facilities and storages have held."""
    holders = (each for kind in _HOLDERS for each in simulation.entities.all(kind, Occupied))
    return sum(holder.area() for holder in holders)
