"""How much work a simulation holds, from which an overload shows."""

from __future__ import annotations

from gpss.engine import Simulation
from gpss.engine.blocks.timing import Generate
from gpss.engine.core.block import Block
from gpss.engine.core.entity import MEAN_CONTENT, Occupied
from gpss.engine.inspect.statistics import named_entities
from gpss.results.backlog import Backlog

_HOLDERS = ("queue", "chain", "facility", "storage")


def backlog(simulation: Simulation) -> list[Backlog]:
    """What waits in each queue and user chain now, and what waits outside them all."""
    machine = simulation.machine
    sources = [
        block for block in simulation.entities.all("block", Block) if isinstance(block, Generate)
    ]
    closed = sum(source.made for source in sources if not source.is_open())
    alive = float(machine.population.count())
    backlogs = []
    for kind in ("queue", "chain"):
        for suffix, line in named_entities(simulation, kind):
            assert isinstance(line, Occupied)
            growth = min(
                line.content - max(line.minimum, closed),
                # A line that rises steadily ends half its rise above its mean; a plateau does not.
                2.0 * (line.content - line.attribute(MEAN_CONTENT)),
                alive,  # a queue may count units, or transactions that are long gone
            )
            backlogs.append(
                Backlog(f"{kind} {suffix.lstrip('$')}", line.content, growth, line.entries)
            )
    unseen = alive - float(machine.future.size) - closed - sum(each.left for each in backlogs)
    return [*backlogs, Backlog("the model", unseen, unseen, float(machine.population.last_number))]


def work_so_far(simulation: Simulation) -> float:
    """The time integral of all that queues, user chains, facilities and storages have held."""
    holders = (each for kind in _HOLDERS for each in simulation.entities.all(kind, Occupied))
    return sum(holder.area() for holder in holders)
