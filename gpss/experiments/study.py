"""Carrying out a plan: pilot runs, then replications or one long run, for each scenario."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence

import numpy as np

from gpss.experiments import estimators
from gpss.experiments.conclusions import Samples, Verdicts
from gpss.experiments.health import warning
from gpss.experiments.plan import Plan
from gpss.experiments.ratios import MEANS, Totals
from gpss.experiments.trials import Outcome, Setup
from gpss.experiments.workers import Workers
from gpss.model import Program, formula
from gpss.results.estimates import Curve, Experiment, Failure, title_of
from gpss.source import Diagnostic, GpssError
from gpss.syntax.tree import Sna, walk

_PILOT_RUNS = 10
_FIRST_PILOT = 1 << 40  # so that the runs that choose the warm-up are not those that it is used in
_PILOT_POINTS = 200
_WELCH_WINDOW = 10
_MOST_FAILURES_IN_A_ROW = 20
_MOST_BATCHES = 100_000


class _Interrupted(Exception):
    """The user stopped a run without which there is nothing to report."""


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
        self.should_stop = should_stop
        self.workers = Workers(plan.jobs, plan.cluster, should_stop)
        self.setups = [
            Setup(program, plan.seed, 0 if plan.shares_numbers else index)
            for index, program in enumerate(programs)
        ]
        self.texts = list(dict.fromkeys([*plan.measures, *filter(None, [plan.goal])]))
        self.measures = [
            {text: formula(program, text) for text in (*self.texts, *plan.controls)}
            for program in programs
        ]
        self.outcomes: list[dict[int, Outcome]] = [{} for _ in programs]
        self.failures: list[Failure] = []
        self.warnings: list[Diagnostic] = []
        self.curves: list[Curve] = []
        self.warmup = 0.0 if isinstance(plan.warmup, str) else float(plan.warmup)
        self.stage, self.done, self.planned = "", 0, 0  # for a display of progress

    def run(self, wants_curves: bool = False) -> Experiment:
        samples: list[Samples] = [{} for _ in self.setups]
        try:
            if self.plan.warmup == "auto" or (wants_curves and self.warmup):
                self._study_warm_up()
            samples = (
                self._replications() if self.plan.method == "replications" else self._long_runs()
            )
        except _Interrupted:
            pass
        finally:
            self.workers.close()
        self._warn_of_savevalues()
        outcomes = [[each[number] for number in sorted(each)] for each in self.outcomes]
        verdicts = Verdicts(self.plan, samples, outcomes)
        return Experiment(
            model=self.setups[0].program.source.name,
            method=self.plan.method,
            confidence=self.plan.confidence,
            seed=self.plan.seed,
            antithetic=self.plan.antithetic,
            common=self.plan.shares_numbers,
            warmup=self.warmup,
            welch=tuple(self.curves),
            scenarios=verdicts.scenarios,
            differences=verdicts.differences(),
            best=verdicts.best(),
            warnings=(*self.warnings, *verdicts.warnings()),
            failures=tuple(sorted(self.failures, key=lambda row: (row.scenario, row.replication))),
            interrupted=self.should_stop(),
        )

    def warmed_setups(self) -> list[Setup]:
        """For making one replication again."""
        try:
            if self.plan.warmup == "auto":
                self._study_warm_up()
        except _Interrupted:
            raise KeyboardInterrupt from None
        finally:
            self.workers.close()
        return [setup._replace(warmup=self.warmup) for setup in self.setups]

    def _all(
        self, stage: str, setups: Sequence[Setup], numbers: Sequence[int]
    ) -> list[list[Outcome]]:
        """Runs that must all succeed."""
        units = [(scenario, number) for number in numbers for scenario in range(len(setups))]
        self.stage, self.done, self.planned = stage, 0, len(units)
        finished = {}
        for unit, outcome in self.workers.run(setups, units):
            finished[unit] = outcome
            self.done += 1
        if len(finished) < len(units):
            raise _Interrupted
        for unit in units:
            if error := finished[unit].error:
                where = f"in the {stage}, {self.titles[unit[0]]}".rstrip(", ")
                raise GpssError(error._replace(notes=(*error.notes, where)))
        return [
            [finished[scenario, number] for number in numbers] for scenario in range(len(setups))
        ]

    def _study_warm_up(self) -> None:
        count = _PILOT_RUNS if self.plan.method == "replications" else 1
        pilots = range(_FIRST_PILOT, _FIRST_PILOT + count)
        setups = [
            setup._replace(interval=self._span(runs[0].end, _PILOT_POINTS), samples_work=True)
            for setup, runs in zip(
                self.setups, self._all("pilot runs", self.setups, pilots[:1]), strict=True
            )
        ]
        for index, runs in enumerate(self._all("pilot runs", setups, pilots)):
            interval, points = setups[index].interval, min(len(run.readings) for run in runs)
            averages = np.diff([run.readings[:points] for run in runs]).mean(axis=0) / interval
            if len(averages) < 2:
                raise GpssError(
                    Diagnostic(
                        "the runs differ too much in length to find a warm-up",
                        help="give it as a time",
                    )
                )
            self.curves.append(
                Curve(
                    times=tuple(interval * (at + 0.5) for at in range(len(averages))),
                    averages=tuple(averages.tolist()),
                    smoothed=tuple(estimators.welch_smoothed(averages, _WELCH_WINDOW)),
                )
            )
            if self.plan.warmup == "auto":
                cut = estimators.mser(averages)
                self.warmup = max(self.warmup, float(f"{cut * interval:.3g}"))
                if cut >= 0.9 * (len(averages) // 2):
                    where = f" ({self.titles[index]})" if self.titles[index] else ""
                    advice = "lengthen the run; if it never settles, the model is overloaded"
                    self.warnings.append(
                        warning(
                            f"the model has not settled by half-way through the run{where}", advice
                        )
                    )

    def _span(self, length: float, parts: int) -> float:
        if length <= 0.0:
            advice = "use the method of replications, with no warm-up"
            raise GpssError(
                Diagnostic("no time passes in this run, so it cannot be cut up", help=advice)
            )
        return length / parts

    def _replications(self) -> list[Samples]:
        plan = self.plan
        setups = [
            setup._replace(
                antithetic=plan.antithetic,
                warmup=self.warmup,
                measures=measures,
                wants_main_statistics=not plan.measures,
            )
            for setup, measures in zip(self.setups, self.measures, strict=True)
        ]
        made, wanted = 0, plan.count
        while True:
            self._replicate(setups, range(made + 1, wanted + 1))
            samples = self._replication_samples()
            made, needed = wanted, self._needed(samples, wanted)
            if needed <= made or self.should_stop() or self.failures:
                return samples
            if made >= plan.max_n:
                advice = f"about {needed:,} are needed; raise the budget with `--max-n`"
                self.warnings.append(
                    warning(f"{made:,} replications do not give the precision asked for", advice)
                )
                return samples
            wanted = min(plan.max_n, 4 * made, max(needed, made + made // 10 + 1))

    def _replicate(self, setups: Sequence[Setup], numbers: range) -> None:
        units = [(scenario, number) for number in numbers for scenario in range(len(setups))]
        self.stage, self.planned = "replications", numbers[-1] * len(setups)
        self.done = self.planned - len(units)
        first = set(units[: _MOST_FAILURES_IN_A_ROW * len(setups)]) if numbers[0] == 1 else set()
        for unit, outcome in self.workers.run(setups, units):
            self.done += 1
            if outcome.error is None:
                self.outcomes[unit[0]][unit[1]] = outcome
                continue
            self.failures.append(
                Failure(scenario=unit[0], replication=unit[1], error=outcome.error)
            )
            if unit in first:
                first.remove(unit)
                if not first:
                    error = min(
                        self.failures, key=lambda row: (row.replication, row.scenario)
                    ).error
                    note = f"in replication 1, and so in each of the first {min(len(numbers), _MOST_FAILURES_IN_A_ROW)}"
                    raise GpssError(error._replace(notes=(*error.notes, note)))

    def _shown(self) -> list[str]:
        """The measures to report: those asked for, or else the main statistics of any run."""
        if self.plan.measures:
            return self.texts
        runs = (
            run for each in self.outcomes for number in sorted(each) for run in each[number].runs
        )
        found = dict.fromkeys(text for run in runs for text in run)
        return list(found | dict.fromkeys(self.texts))

    def _replication_samples(self) -> list[Samples]:
        shown, controls = self._shown(), self.plan.controls
        all_samples = []
        for outcomes in self.outcomes:
            ids = sorted(outcomes)
            samples = {}
            for text in dict.fromkeys((*shown, *controls)):
                # An entity that a run never used has statistics of 0.
                runs = [[run.get(text, 0.0) for run in outcomes[number].runs] for number in ids]
                samples[text] = estimators.paired_up(
                    np.reshape(runs, (len(ids), 1 + self.plan.antithetic)), ids
                )
            if controls:
                errors = np.column_stack(
                    [samples[text].values - mean for text, mean in controls.items()]
                )
                samples = {
                    text: sample if text in controls else estimators.controlled(sample, errors)
                    for text, sample in samples.items()
                }
            all_samples.append({text: samples[text] for text in shown})
        return all_samples

    def _needed(self, samples: Sequence[Samples], made: int) -> int:
        """The replications that would narrow every interval to the precision."""
        most = 0.0
        for sample in (
            (each for scenario in samples for each in scenario.values())
            if self.plan.precision
            else ()
        ):
            found = estimators.estimate(sample, self.plan.confidence)
            half, allowed = found.high - found.mean, self.plan.half_width(found.mean)
            if half > allowed:
                most = max(most, min(half / allowed, 1e6) ** 2 if allowed else 1e12)
        return math.ceil(made * most)

    def _long_runs(self) -> list[Samples]:
        """The run is made twice: its length and its entities are not known beforehand."""
        plan, batched = self.plan, self.plan.method == "batches"
        if batched and plan.count > _MOST_BATCHES:
            raise GpssError(
                Diagnostic(f"a run cannot be cut into more than {_MOST_BATCHES:,} batches")
            )
        if not batched and plan.n is not None:
            self.warnings.append(
                warning("n has no effect: every complete cycle of the run is used")
            )
        setups = [setup._replace(warmup=self.warmup) for setup in self.setups]
        totals = [
            Totals(setup.program, measures)
            for setup, measures in zip(setups, self.measures, strict=True)
        ]
        if batched or not plan.measures:
            firsts = [
                runs[0]
                for runs in self._all(
                    "first passes",
                    [setup._replace(wants_main_statistics=True) for setup in setups],
                    [1],
                )
            ]
        if not plan.measures:
            found = [text for first in firsts for text in first.runs[0] if text[:2] in MEANS]
            texts = list(dict.fromkeys([*found, *self.texts]))
            totals = [
                Totals(setup.program, {text: formula(setup.program, text) for text in texts})
                for setup in setups
            ]
        for index, each in enumerate(totals):
            interval = self._span(firsts[index].end - self.warmup, plan.count) if batched else 0.0
            setups[index] = setups[index]._replace(totals=each.expressions, interval=interval)
        samples = []
        for index, (outcome,) in enumerate(self._all("long runs", setups, [1])):
            self.outcomes[index][1] = outcome
            readings = np.reshape(outcome.readings, (-1, len(totals[index].expressions) or 1))
            observed = totals[index].observations(readings)
            samples.append(
                {
                    text: estimators.Sample(values, range(len(values)))
                    for text, values in observed.items()
                }
            )
        return samples

    def _warn_of_savevalues(self) -> None:
        if self.warmup and self.plan.method == "replications":
            for text, measure in self.measures[0].items():
                if any(isinstance(node, Sna) and node.name[0] == "X" for node in walk(measure)):
                    message = (
                        f"`{text}` reads a savevalue, which the end of the warm-up does not reset"
                    )
                    advice = "count with a block's entries, N$label, or use `--method batches`"
                    self.warnings.append(warning(message, advice))
