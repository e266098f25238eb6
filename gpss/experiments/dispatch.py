"""Handing runs to the workers, and keeping account of what has come back."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from gpss.experiments.trials import Outcome, Setup
from gpss.experiments.workers import Unit, Workers
from gpss.results.estimates import Failure
from gpss.source import Diagnostic, GpssError

_MOST_FAILURES_IN_A_ROW = 20


class Interrupted(Exception):
    """The user stopped a run without which there is nothing to report."""


class Dispatcher:
    def __init__(self, titles: Sequence[str], workers: Workers) -> None:
        self.titles = titles
        self.workers = workers
        self.outcomes: list[dict[int, Outcome]] = [{} for _ in titles]
        self.failures: list[Failure] = []
        self.warnings: list[Diagnostic] = []
        self.stage, self.done, self.planned = "", 0, 0  # for a display of progress

    def require(
        self, stage: str, setups: Sequence[Setup], numbers: Sequence[int]
    ) -> list[list[Outcome]]:
        """Make runs that must all succeed, and give back those of each scenario."""
        finished = dict(self._run(stage, setups, numbers, earlier=0))
        if len(finished) < self.planned:
            raise Interrupted
        for (scenario, _), outcome in sorted(finished.items()):
            if outcome.error:
                raise _noted(outcome.error, f"in the {stage}", self.titles[scenario])
        return [
            [finished[scenario, number] for number in numbers] for scenario in range(len(setups))
        ]

    def replicate(self, setups: Sequence[Setup], numbers: range) -> None:
        """Make replications, of which some may fail. If the first all do, the model is at fault."""
        opening = min(len(numbers), _MOST_FAILURES_IN_A_ROW) if numbers[0] == 1 else 0
        failed_at_first = 0
        runs = self._run("replications", setups, numbers, earlier=numbers[0] - 1)
        for (scenario, number), outcome in runs:
            if outcome.error is None:
                self.outcomes[scenario][number] = outcome
                continue
            self.failures.append(
                Failure(scenario=scenario, replication=number, error=outcome.error)
            )
            failed_at_first += number <= opening
            if opening and failed_at_first == opening * len(setups):
                note = f"in replication 1; each of the first {opening} failed"
                raise _noted(self.failures_in_order()[0].error, note, self.titles[0])

    def outcomes_in_order(self) -> list[list[Outcome]]:
        return [[each[number] for number in sorted(each)] for each in self.outcomes]

    def failures_in_order(self) -> tuple[Failure, ...]:
        return tuple(sorted(self.failures, key=lambda row: (row.scenario, row.replication)))

    def _run(
        self, stage: str, setups: Sequence[Setup], numbers: Sequence[int], earlier: int
    ) -> Iterator[tuple[Unit, Outcome]]:
        # Scenarios take turns, so that an interrupted experiment still has pairs to compare.
        units = [(scenario, number) for number in numbers for scenario in range(len(setups))]
        self.stage, self.done = stage, earlier * len(setups)
        self.planned = self.done + len(units)
        for finished in self.workers.run(setups, units):
            self.done += 1
            yield finished


def _noted(error: Diagnostic, note: str, title: str) -> GpssError:
    notes = (*error.notes, note, *([f"with {title}"] if title else []))
    return GpssError(error._replace(notes=notes))
