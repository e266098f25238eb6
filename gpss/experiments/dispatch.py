"""Handing runs to the workers, and keeping account of what has come back."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from gpss.experiments.outcomes import Outcome, Setup, Unit
from gpss.experiments.workers import Workers
from gpss.results.estimates import Failure
from gpss.source import Diagnostic, GpssError

_MOST_FAILURES_IN_A_ROW = 20


class Interrupted(Exception):
    """The user stopped a run without which there is nothing to report."""


class Dispatcher:
    """The runs of one experiment so far. `stage`, `done` and `planned` tell of its progress."""

    def __init__(self, titles: Sequence[str], workers: Workers) -> None:
        self.titles = titles
        self.workers = workers
        self.stage, self.done, self.planned = "", 0, 0
        self.forget()

    def forget(self) -> None:
        """Drop the replications that have been made, so as to make them again in another way."""
        self.outcomes: list[dict[int, Outcome]] = [{} for _ in self.titles]
        self.failures: list[Failure] = []

    def attempt(
        self, stage: str, setups: Sequence[Setup], numbers: Sequence[int]
    ) -> list[list[Outcome]]:
        """Make runs that are not kept as replications, and give back those of each scenario."""
        scenarios = range(len(setups))
        finished = dict(self._run(stage, setups, scenarios, numbers, earlier=0))
        if len(finished) < self.planned:
            raise Interrupted
        return [[finished[scenario, number] for number in numbers] for scenario in scenarios]

    def require(
        self, stage: str, setups: Sequence[Setup], numbers: Sequence[int]
    ) -> list[list[Outcome]]:
        """Make runs as `attempt` does, and raise the error of the first that fails."""
        found = self.attempt(stage, setups, numbers)
        for title, outcomes in zip(self.titles, found, strict=True):
            for outcome in outcomes:
                if outcome.error:
                    raise _noted(outcome.error, f"in the {stage}", title)
        return found

    def replicate(self, setups: Sequence[Setup], scenarios: Sequence[int], numbers: range) -> None:
        """Make and keep replications, of which some may fail.

        If the opening ones fail in every scenario, the model is at fault, and its error is raised.
        """
        opening = min(len(numbers), _MOST_FAILURES_IN_A_ROW) if numbers[0] == 1 else 0
        failed_at_first = 0
        earlier = sum(map(len, self.outcomes)) + len(self.failures)
        runs = self._run("replications", setups, scenarios, numbers, earlier)
        for (scenario, number), outcome in runs:
            if outcome.error is None:
                self.outcomes[scenario][number] = outcome
                continue
            self.failures.append(
                Failure(scenario=scenario, replication=number, error=outcome.error)
            )
            if number <= opening:
                failed_at_first += 1
            if opening and failed_at_first == opening * len(setups):
                note = f"in replication 1; each of the first {opening} failed"
                raise _noted(self.failures_in_order()[0].error, note, self.titles[0])

    @property
    def can_go_on(self) -> bool:
        """Whether it makes sense to add replications."""
        return not (self.failures or self.workers.is_stopped())

    def outcomes_in_order(self) -> list[list[Outcome]]:
        return [[each[number] for number in sorted(each)] for each in self.outcomes]

    def failures_in_order(self) -> tuple[Failure, ...]:
        return tuple(sorted(self.failures, key=lambda row: (row.scenario, row.replication)))

    def _run(
        self,
        stage: str,
        setups: Sequence[Setup],
        scenarios: Sequence[int],
        numbers: Sequence[int],
        earlier: int,
    ) -> Iterator[tuple[Unit, Outcome]]:
        """Give each outcome as it comes, and count it. `earlier` runs count as done already."""
        # Scenarios take turns, so that an interrupted experiment still has pairs to compare.
        units = [(scenario, number) for number in numbers for scenario in scenarios]
        self.stage, self.done, self.planned = stage, earlier, earlier + len(units)
        for finished in self.workers.run(setups, units):
            self.done += 1
            yield finished


def _noted(error: Diagnostic, note: str, title: str) -> GpssError:
    """The error of a run, with notes on which run it was and in which scenario."""
    notes = (*error.notes, note)
    if title:
        notes += (f"with {title}",)
    return GpssError(error._replace(notes=notes))
