"""Carrying out a plan: the warm-up, then the runs of its method, then the conclusions."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import closing, suppress

from gpss.check import Program, formula
from gpss.experiments.conclusions import Verdicts
from gpss.experiments.dispatch import Dispatcher, Interrupted
from gpss.experiments.estimators import Samples
from gpss.experiments.long_runs import long_runs
from gpss.experiments.plan import Plan
from gpss.experiments.replications import replications
from gpss.experiments.trials import Setup
from gpss.experiments.warmup import chosen_warmup, welch_curves
from gpss.experiments.workers import Workers
from gpss.results.estimates import Curve, Experiment, title_of


class Study:
    def __init__(
        self,
        programs: Sequence[Program],
        plan: Plan,
        should_stop: Callable[[], bool] = lambda: False,
    ) -> None:
        """There is a program for each of the plan's scenarios."""
        self.plan = plan
        self.titles = [title_of(settings) for settings in plan.scenarios()]
        self.workers = Workers(plan.jobs, plan.cluster, should_stop)
        self.dispatcher = Dispatcher(self.titles, self.workers)
        self.setups = [
            Setup(program, int(plan.seed), 0 if plan.shares_numbers else index)
            for index, program in enumerate(programs)
        ]
        self.measures = [
            {text: formula(program, text) for text in (*plan.named_measures, *plan.controls)}
            for program in programs
        ]
        self.curves: list[Curve] = []
        self.warmup = 0.0 if isinstance(plan.warmup, str) else float(plan.warmup)

    def run(self, wants_curves: bool = False) -> Experiment:
        plan, dispatcher = self.plan, self.dispatcher
        method = replications if plan.method == "replications" else long_runs
        samples: list[Samples] = [{} for _ in self.setups]
        with closing(self.workers), suppress(Interrupted):
            samples = method(plan, self._warmed(wants_curves), dispatcher)
        verdicts = Verdicts(plan, samples, dispatcher.outcomes_in_order())
        return Experiment(
            model=self.setups[0].program.source.name,
            method=plan.method,
            confidence=plan.confidence,
            seed=plan.seed,
            antithetic=plan.antithetic,
            common=plan.shares_numbers,
            warmup=self.warmup,
            welch=tuple(self.curves),
            scenarios=verdicts.scenarios,
            differences=verdicts.differences(),
            best=verdicts.best(),
            warnings=(*dispatcher.warnings, *verdicts.warnings()),
            failures=dispatcher.failures_in_order(),
            interrupted=self.workers.should_stop(),
        )

    def warmed_setups(self) -> list[Setup]:
        """For making one replication again."""
        with closing(self.workers):
            return self._warmed(wants_curves=False)

    def _warmed(self, wants_curves: bool) -> list[Setup]:
        if self.plan.warmup == "auto" or (wants_curves and self.warmup):
            self.curves = welch_curves(self.plan, self.setups, self.dispatcher)
        if self.plan.warmup == "auto":
            self.warmup = chosen_warmup(self.curves, self.dispatcher)
        return [
            setup._replace(warmup=self.warmup, measures=measures)
            for setup, measures in zip(self.setups, self.measures, strict=True)
        ]
