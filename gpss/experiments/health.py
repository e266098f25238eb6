"""Signs that an experiment's intervals do not mean what they seem to."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence

from gpss.experiments.trials import Outcome
from gpss.results.backlog import Backlog
from gpss.source import Diagnostic

_FEWEST_LEFT = 3.0
_MUCH_UNFINISHED = 0.1


def warning(message: str, help: str = "") -> Diagnostic:
    return Diagnostic(message, None, help, (), "warning")


def mean_backlogs(outcomes: Sequence[Outcome]) -> list[Backlog]:
    sums: defaultdict[str, list[float]] = defaultdict(lambda: [0.0, 0.0, 0.0])
    for outcome in outcomes:
        for place, *figures in outcome.backlogs:
            sums[place] = [
                total + figure for total, figure in zip(sums[place], figures, strict=True)
            ]
    return [
        Backlog(place, *(total / len(outcomes) for total in totals))
        for place, totals in sums.items()
    ]


def grows(backlog: Backlog, runs: int) -> bool:
    """At a load of exactly 1, a queue holds about the square root of its entries.

    A stable one holds far less, though a single run may end at a bad moment.
    """
    margin = 1.0 + 1.0 / runs
    return backlog.growth >= max(_FEWEST_LEFT, margin * math.sqrt(backlog.entries))


def overloads(backlogs: Sequence[Backlog], runs: int) -> Iterator[Diagnostic]:
    for backlog in backlogs:
        state = (
            f"{backlog.left:,.1f} of {backlog.entries:,.1f} entries are still waiting at the end"
        )
        if grows(backlog, runs):
            yield warning(
                f"the backlog in {backlog.place} grows without bound: {state}",
                "work arrives faster than it is served, so waits depend on the length of the run "
                "and have no long-run average; add capacity",
            )
        elif backlog.left >= max(_FEWEST_LEFT, _MUCH_UNFINISHED * backlog.entries):
            yield warning(
                f"much of the work in {backlog.place} is unfinished: {state}",
                "their waits are cut short, so mean times are too low; lengthen the run",
            )
