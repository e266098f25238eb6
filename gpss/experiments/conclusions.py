"""From samples to estimates, differences, the best scenario and warnings."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from gpss.experiments import estimators, trust
from gpss.experiments.estimators import Sample, Samples
from gpss.experiments.plan import Plan
from gpss.experiments.trials import Outcome
from gpss.results.estimates import Best, Estimate, Scenario
from gpss.source import Diagnostic, warning

_FEWEST_CYCLES = 30
_CORRELATION_LIMIT = 2.326  # standard errors; independent batches pass it 1 time in 100
_IMPLAUSIBLE = 1e-6


class Verdicts:
    def __init__(
        self, plan: Plan, samples: Sequence[Samples], outcomes: Sequence[Sequence[Outcome]]
    ) -> None:
        self.plan = plan
        self.samples = samples
        self.outcomes = outcomes
        self.backlogs = [trust.mean_backlogs(each) for each in outcomes]
        self.scenarios = tuple(
            Scenario(
                set=settings,
                measures={text: self._estimate(sample) for text, sample in samples[index].items()},
                steady=not any(
                    trust.grows(each, len(outcomes[index])) for each in self.backlogs[index]
                ),
            )
            for index, settings in enumerate(plan.scenarios())
        )

    def _estimate(self, sample: Sample) -> Estimate:
        estimate = estimators.estimate(sample, self.plan.confidence)
        if self.plan.method != "batches" or estimate.n < 2:
            return estimate
        return replace(estimate, autocorrelation=estimators.autocorrelation(sample.values))

    def _difference(self, later: int, first: int, text: str, confidence: float) -> Estimate:
        pair = self.samples[later][text], self.samples[first][text]
        if self.plan.method == "cycles":
            return estimators.unpaired_difference(*pair, confidence)
        return estimators.difference(*pair, confidence, self.plan.shares_numbers)

    def differences(self) -> tuple[Scenario, ...]:
        return tuple(
            Scenario(
                set=later.set,
                measures={
                    text: self._difference(index, 0, text, self.plan.confidence)
                    for text in later.measures
                },
                steady=later.steady and self.scenarios[0].steady,
            )
            for index, later in enumerate(self.scenarios)
            if index
        )

    def best(self) -> Best | None:
        """Bonferroni's bound is over all pairs, since the best is chosen after looking."""
        text, sign = self.plan.goal, -1.0 if self.plan.maximise else 1.0
        means = {
            index: sign * scenario.measures[text].mean
            for index, scenario in enumerate(self.scenarios)
            if text in scenario.measures and not math.isnan(scenario.measures[text].mean)
        }
        if not text or len(means) < 2:
            return None
        best = min(means, key=means.__getitem__)
        confidence = 1.0 - (1.0 - self.plan.confidence) / math.comb(len(means), 2)
        gaps = {
            index: self._difference(index, best, text, confidence)
            for index in means
            if index != best
        }
        contenders = tuple(
            index for index, gap in gaps.items() if not (gap.low > 0.0 or gap.high < 0.0)
        )
        goal = "highest" if self.plan.maximise else "lowest"
        return Best(measure=text, goal=goal, scenario=best, contenders=contenders)

    def warnings(self) -> Iterator[Diagnostic]:
        raised = (
            each for outcomes in self.outcomes for outcome in outcomes for each in outcome.warnings
        )
        yield from reversed(
            {(each.message, each.line): each for each in reversed(list(raised))}.values()
        )
        for index, scenario in enumerate(self.scenarios):
            for found in self._doubts(index):
                yield found._replace(notes=(f"with {scenario.title}",) if scenario.set else ())
        for text in self.plan.measures:
            found_in = [scenario.measures.get(text) for scenario in self.scenarios]
            if all(each and each.mean == 0.0 == each.stdev for each in found_in):
                advice = "see that its class suits the name: QT needs a queue, and FR a facility"
                yield warning(f"`{text}` is 0 in every observation", help=advice)

    def _doubts(self, index: int) -> Iterator[Diagnostic]:
        outcomes, measures = self.outcomes[index], self.scenarios[index].measures
        yield from trust.overloads(self.backlogs[index], len(outcomes))
        if outcomes and not measures:
            advice = "say what to measure, as in `--measure AC1` or `--measure N$label`"
            yield warning("the model has no entity to report on", help=advice)
        correlated = [
            f"{text} ({each.autocorrelation:.2f})"
            for text, each in measures.items()
            if each.autocorrelation
            and (each.autocorrelation + 1 / each.n) * math.sqrt(each.n) > _CORRELATION_LIMIT
        ]
        if correlated:
            message = f"the autocorrelation of the batch means is high for {', '.join(correlated)}"
            yield warning(
                message, help="the intervals are too narrow; use fewer batches, or a longer run"
            )
        fewest = min((each.n for each in measures.values()), default=_FEWEST_CYCLES)
        if self.plan.method == "cycles" and fewest < _FEWEST_CYCLES:
            advice = (
                "a cycle starts when an arrival finds all empty; lengthen the run, or use batches"
            )
            yield warning(
                f"the run has only {fewest} complete cycles, too few to trust", help=advice
            )
        for text, mean in self.plan.controls.items() if len(outcomes) > 1 else ():
            runs = np.array([[run[text] for run in outcome.runs] for outcome in outcomes])
            seen = estimators.estimate(estimators.paired_up(runs, ()), 1.0 - _IMPLAUSIBLE)
            if not (seen.low <= mean <= seen.high or math.isclose(mean, seen.mean)):
                message = (
                    f"the control `{text}` averages {seen.mean:.6g}, which is far from {mean:g}"
                )
                yield warning(message, help="a wrong mean biases every estimate; give its true one")
