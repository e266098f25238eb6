"""The work that is left in a model, from which an overload shows."""

from __future__ import annotations

import math
from typing import NamedTuple

from gpss.source import Diagnostic, warning

FEWEST_LEFT = 3.0
"""A smaller backlog is never worth a warning."""


class Backlog(NamedTuple):
    """The work that waits in one place."""

    place: str
    """A queue, a user chain, or the model as a whole."""
    left: float
    """How many wait there now."""
    growth: float
    """The rise since the statistics were reset, beyond what a fixed population could explain.

    It is 0 if the work came in a rush, or if the place is cleared now and then.
    """
    entries: float
    is_abandoned: bool = False
    """Whether it is a queue's count, and the transactions that raised it have left the model."""

    @property
    def state(self) -> str:
        """How much is left, in words for a warning."""
        return f"{self.left:,.0f} of {self.entries:,.0f} entries are still waiting at the end"


def grows(backlog: Backlog, runs: int) -> bool:
    """Whether the backlog, which is a mean over so many runs, is more than chance would leave.

    At a load of exactly 1, a queue holds about the square root of its entries. A stable one holds
    far less, though a single run may end at a bad moment.
    """
    margin = 1.0 + 1.0 / runs
    return backlog.growth >= max(FEWEST_LEFT, margin * math.sqrt(backlog.entries))


def overload_warning(backlog: Backlog) -> Diagnostic:
    """The warning for a backlog that `grows`."""
    if backlog.is_abandoned:
        return warning(
            f"the count in {backlog.place} grows without bound: {backlog.left:,.0f} of "
            f"{backlog.entries:,.0f} entries never departed, though their transactions have gone",
            help="see that every path from the QUEUE has a DEPART; if the queue counts a stock, "
            "more is put in than is taken out",
            code="never-returned",
        )
    return warning(
        f"the backlog in {backlog.place} grows without bound: {backlog.state}",
        help="work arrives faster than it is served, so waits depend on the length of the run "
        "and have no long-run average; add capacity",
        code="overload",
    )
