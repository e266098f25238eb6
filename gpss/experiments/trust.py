"""Signs that an experiment's intervals do not mean what they seem to."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence

from gpss.experiments.trials import Outcome
from gpss.results.backlog import FEWEST_LEFT, Backlog, grows, overload_warning
from gpss.source import Diagnostic, warning

__all__ = ["grows", "mean_backlogs", "overloads", "warning"]

_MUCH_UNFINISHED = 0.1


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


def overloads(backlogs: Sequence[Backlog], runs: int) -> Iterator[Diagnostic]:
    for backlog in backlogs:
        if grows(backlog, runs):
            yield overload_warning(backlog)
        elif backlog.left >= max(FEWEST_LEFT, _MUCH_UNFINISHED * backlog.entries):
            yield warning(
                f"much of the work in {backlog.place} is unfinished: {backlog.state}",
                help="their waits are cut short, so mean times are too low; lengthen the run",
            )
