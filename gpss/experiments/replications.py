"""The method of independent replications, with as many as a precision or a decision needs."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence

from gpss.experiments import drift, programs
from gpss.experiments.dispatch import Dispatcher
from gpss.experiments.estimators import Samples, rounded
from gpss.experiments.findings import Findings, Shortfall, Unsettled, worst_shortfall
from gpss.experiments.gathering import Gathering, agreed
from gpss.experiments.measures import Measure, main_statistics_for
from gpss.experiments.outcomes import FIRST_PILOT, WORK, Setup, details_of
from gpss.experiments.plan import Plan
from gpss.experiments.ratios import Form, Total
from gpss.experiments.readers import main_statistics_in
from gpss.experiments.selection import Selection
from gpss.experiments.warmup import trends

_FASTEST_GROWTH = 4  # a variance from few runs is too rough to plan far ahead on
_LEAST_VARIANCE_KEPT = 1e-3  # if a technique saved it all, no bias would be small enough


class Replications:
    """Makes the replications of every scenario, with one given warm-up."""

    def __init__(self, plan: Plan, setups: Sequence[Setup], dispatcher: Dispatcher) -> None:
        self.plan = plan
        self.dispatcher = dispatcher
        self.setups = [
            setup._replace(antithetic=plan.antithetic, every=plan.every or 0.0) for setup in setups
        ]
        self.forms: list[dict[str, Form]] = [{} for _ in setups]
        self.made = 0
        self.gatherings = [Gathering(plan, {}) for _ in setups]
        self.main_statistics: list[Measure] = []
        self.samples: list[Samples] = []

    def run(self) -> Findings:
        """Make the first replications, then those for a precision, then those for a decision."""
        plan, program = self.plan, self.setups[0].program
        seeks_steady_state = plan.warmup or programs.warms_itself_up(program)
        if seeks_steady_state and not programs.integrates(program):
            self._watch_for_drift()
        everyone = range(len(self.setups))
        self._replicate(everyone, plan.count)
        shortfall = self._reach_precision()
        selection = Selection(plan, self.made)
        selection.look(self.samples)
        while (unsure := selection.in_doubt()) and self.dispatcher.can_go_on and self._is_random():
            self._replicate(unsure, selection.sizes[selection.looks])
            selection.look(self.samples)
        measures = [self._shown(index) for index in everyone]
        return Findings(
            measures=measures,
            samples=self.samples,
            selection=selection,
            shortfall=shortfall,
            unsettled=[list(self._unsettled(index)) for index in everyone],
            controls=[
                {each.text: gathering.control(each) for each in self._controls(index)}
                for index, gathering in enumerate(self.gatherings)
            ],
            timelines=self._timelines() if plan.every else [],
        )

    def _is_random(self) -> bool:
        """Whether another replication could differ from those that have been made."""
        has_varied = (sample.variance() > 0.0 for each in self.samples for sample in each.values())
        return any(each.is_random for each in self.gatherings) or any(has_varied)

    def _watch_for_drift(self) -> None:
        """Have the runs read in equal parts, whose length a pilot run shows."""
        plain = [setup._replace(antithetic=False, every=0.0) for setup in self.setups]
        pilots = self.dispatcher.attempt("pilot runs", plain, [FIRST_PILOT])
        for index, (pilot,) in enumerate(pilots):
            setup = self.setups[index]
            if pilot.details is None:
                continue
            forms, columns = trends(setup, pilot)
            if not forms:
                forms = {WORK: Total((WORK,))}
            self.forms[index] = forms
            self.setups[index] = setup._replace(
                watched=columns,
                watches_work=WORK in forms,
                interval=(pilot.details.end - pilot.details.start) / drift.PARTS,
            )

    def _replicate(self, scenarios: Sequence[int], count: int) -> None:
        """Bring these scenarios up to so many replications, and renew the samples."""
        self.dispatcher.replicate(self.setups, scenarios, range(self.made + 1, count + 1))
        self.made = count
        for index in scenarios:
            self.gatherings[index] = Gathering(self.plan, self.dispatcher.outcomes[index])
        rows = (run.final for each in self.gatherings for run in each.runs)
        self.main_statistics = self._main_statistics(rows)
        self.samples = agreed(
            [
                gathering.samples(self._shown(index), self._controls(index))
                for index, gathering in enumerate(self.gatherings)
            ]
        )

    def _main_statistics(self, rows: Iterator[Mapping[str, object]]) -> list[Measure]:
        """The main statistics that any run came upon, if they are wanted."""
        if not self.plan.wants_main_statistics:
            return []
        setup = self.setups[0]
        return main_statistics_for(setup.program, main_statistics_in(rows, setup.measures))

    def _named(self, scenario: int) -> list[Measure]:
        """The scenario's measures that the plan names other than as controls."""
        named = self.plan.named_measures
        return [each for each in self.setups[scenario].measures if each.text in named]

    def _shown(self, scenario: int) -> list[Measure]:
        """The measures to report. A control is among them if the main statistics are."""
        if not self.plan.wants_main_statistics:
            return self._named(scenario)
        return [*self.main_statistics, *self.setups[scenario].measures]

    def _controls(self, scenario: int) -> list[Measure]:
        return [each for each in self.setups[scenario].measures if each.text in self.plan.controls]

    def _reach_precision(self) -> Shortfall | None:
        """Add replications until every interval is narrow enough. Give what is lacking, if any."""
        while (shortfall := worst_shortfall(self.plan, self.samples)) and self.dispatcher.can_go_on:
            made = self.made
            # At least a tenth is added, so that the goal is not crept up on in many small steps.
            needed = max(math.ceil(made * shortfall.factor), made + made // 10 + 1)
            wanted = min(self.plan.max_n, _FASTEST_GROWTH * made, needed)
            if wanted <= made:
                return shortfall._replace(spent=made)
            self._replicate(range(len(self.setups)), wanted)
        return None

    def _unsettled(self, scenario: int) -> Iterator[Unsettled]:
        """The measures that the start of the runs still biases."""
        outcomes = self.dispatcher.outcomes[scenario]
        details = details_of([outcomes[number] for number in sorted(outcomes)])
        interval, tests = self.setups[scenario].interval, sum(map(len, self.forms))
        for text, form in self.forms[scenario].items():
            parts = drift.parts_of(form, details, interval)
            if parts is None:
                continue
            worth = self._worth_in_runs(scenario, text)
            if found := drift.drift_in(parts, worth, self.plan.confidence, tests):
                warmup = (parts.warmup + found.further_warmup) * interval
                fits = warmup <= min(each.end for each in details) / 2.0
                yield Unsettled(text, found.is_seen, rounded(warmup, 2) if fits else None)

    def _worth_in_runs(self, scenario: int, text: str) -> float:
        """How many plain runs would give as narrow an interval, with no variance saved."""
        runs = len(self.dispatcher.outcomes[scenario]) * self.plan.runs_in_a_replication
        sample = self.samples[scenario].get(text)
        kept = math.prod(1.0 - share for share in sample.saved.values()) if sample else 1.0
        return runs / min(1.0, max(kept, _LEAST_VARIANCE_KEPT))

    def _timelines(self) -> list[list[Samples]]:
        """For each scenario, the samples at each time of `--every`."""
        timelines = (run.timeline or {} for each in self.gatherings for run in each.runs)
        main = self._main_statistics(timelines)
        return [
            gathering.timeline(
                each for each in (*main, *self._named(index)) if not each.is_constant
            )
            for index, gathering in enumerate(self.gatherings)
        ]
