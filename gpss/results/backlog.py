"""The work that is left in a model, from which an overload shows."""

from __future__ import annotations

import math
from typing import NamedTuple

from gpss.engine import Simulation
from gpss.engine.blocks.timing import Generate
from gpss.engine.core.block import Block
from gpss.engine.core.entity import MEAN_CONTENT, Occupied
from gpss.results.sampling import named_entities
from gpss.source import Diagnostic

FEWEST_LEFT = 3.0
"""A smaller backlog is never worth a warning."""
_HOLDERS = ("queue", "chain", "facility", "storage")


class Backlog(NamedTuple):
    place: str
    """A queue, a user chain, or the model as a whole."""
    left: float
    growth: float
    """Since the statistics were reset, and beyond what a closed population could explain."""
    entries: float

    @property
    def state(self) -> str:
        return f"{self.left:,.0f} of {self.entries:,.0f} entries are still waiting at the end"


def backlog(simulation: Simulation) -> list[Backlog]:
    machine = simulation.machine
    sources = [
        block for block in simulation.entities.all("block", Block) if isinstance(block, Generate)
    ]
    closed = sum(source.made for source in sources if not source.is_open())
    alive = float(len(machine.everyone) - len(machine.spare))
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
    return [*backlogs, Backlog("the model", unseen, unseen, float(machine.last_number))]


def grows(backlog: Backlog, runs: int) -> bool:
    """At a load of exactly 1, a queue holds about the square root of its entries.

    A stable one holds far less, though a single run may end at a bad moment.
    """
    margin = 1.0 + 1.0 / runs
    return backlog.growth >= max(FEWEST_LEFT, margin * math.sqrt(backlog.entries))


def overload_warning(backlog: Backlog) -> Diagnostic:
    return Diagnostic(
        f"the backlog in {backlog.place} grows without bound: {backlog.state}",
        help="work arrives faster than it is served, so waits depend on the length of the run "
        "and have no long-run average; add capacity",
        severity="warning",
    )


def overload_warnings(simulation: Simulation) -> list[Diagnostic]:
    """For a single run, at its end."""
    return [overload_warning(each) for each in backlog(simulation) if grows(each, runs=1)]


def work_so_far(simulation: Simulation) -> float:
    """The time integral of all that queues, user chains, facilities and storages have held."""
    holders = (each for kind in _HOLDERS for each in simulation.entities.all(kind, Occupied))
    return sum(holder.area() for holder in holders)
