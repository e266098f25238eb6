"""The work that is left in a model, from which an overload shows."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, NamedTuple

from gpss.source import Diagnostic

if TYPE_CHECKING:
    from gpss.engine import Simulation

FEWEST_LEFT = 3.0
"""A smaller backlog is never worth a warning."""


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
        code="overload",
    )


def backlog(simulation: Simulation) -> list[Backlog]:
    """Moved to `gpss.engine.inspect.workload`."""
    from gpss.engine.inspect import workload

    return workload.backlog(simulation)


def work_so_far(simulation: Simulation) -> float:
    """Moved to `gpss.engine.inspect.workload`."""
    from gpss.engine.inspect import workload

    return workload.work_so_far(simulation)
