"""The methods that cut one long run into batches or into regenerative cycles."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from gpss.experiments import series
from gpss.experiments.dispatch import Dispatcher, Interrupted
from gpss.experiments.estimators import Sample, Samples, numbered
from gpss.experiments.findings import Findings, LongRun, Shortfall, worst_shortfall
from gpss.experiments.gathering import described
from gpss.experiments.measures import MEANS, Measure, measure_of, reading_within
from gpss.experiments.outcomes import CLOCK, UNDER_WAY, Details, Outcome, Setup, length_of
from gpss.experiments.plan import Plan
from gpss.experiments.ratios import (
    Anchor,
    Columns,
    Periods,
    Setting,
    anchor_of,
    consecutive,
    leaves,
)
from gpss.experiments.readers import main_statistics_in
from gpss.experiments.selection import Selection
from gpss.language import Expr
from gpss.results.backlog import grows

_FEWEST_PARTS = 320  # from which the memory of a run is judged
_FEWEST_INDEPENDENT = 60.0  # observations that a run must be worth
_FEWEST_CYCLES = 30  # and no cycle may take up more than one such part of the run
_GROUPS_OF_CYCLES = 20
_MARGIN = 3.0  # a run that stops as soon as it passes these tests must pass them by so much
_SLOWEST_GROWTH, _FASTEST_GROWTH = 1.5, 8.0
_OVERLOADS_IN_A_ROW = 3


class LongRuns:
    """One run for each scenario, which is made again, and longer, until the precision is met."""

    def __init__(self, plan: Plan, setups: Sequence[Setup], dispatcher: Dispatcher) -> None:
        self.plan = plan
        self.setups = setups
        self.dispatcher = dispatcher
        self.measures = [list(setup.measures) for setup in setups]
        # A power of two, so that the ends of the batches fall exactly on those of their parts.
        self.parts_in_a_batch = 1 << max(0, math.ceil(math.log2(_FEWEST_PARTS / plan.count)))
        self.firsts: list[Outcome] = []

    def run(self) -> Findings:
        plan = self.plan
        if plan.method == "batches" or plan.wants_main_statistics or plan.precision is not None:
            self._make_first_passes()
        findings, growth = self._make_runs(1.0)
        if plan.precision is None:
            return findings
        # The first length that passes is often a lucky one, whose interval is too narrow. So the
        # answer comes from a later run that passes too.
        stretch, has_passed, overloads = 1.0, False, 0
        while growth > 1.0 or not has_passed:
            has_passed = has_passed or growth <= 1.0
            overloads = overloads + 1 if self._is_overloaded() else 0
            if overloads >= _OVERLOADS_IN_A_ROW:
                break
            if stretch >= plan.max_n:
                shortfall = findings.shortfall and findings.shortfall._replace(spent=stretch)
                return findings._replace(shortfall=shortfall)
            stretch = min(plan.max_n, stretch * min(max(growth, _SLOWEST_GROWTH), _FASTEST_GROWTH))
            try:
                findings, growth = self._make_runs(stretch)
            except Interrupted:
                break  # the last run that was finished stands
        return findings._replace(shortfall=None)

    def _make_first_passes(self) -> None:
        """Learn how long the model runs by itself, and which entities it has."""
        wanted = self.plan.wants_main_statistics
        scouts = [
            setup._replace(measures=(), wants_main_statistics=wanted) for setup in self.setups
        ]
        self.firsts = [first for (first,) in self.dispatcher.require("first passes", scouts, [1])]
        texts = main_statistics_in([each.runs[0].final for each in self.firsts], self.measures[0])
        for setup, measures in zip(self.setups, self.measures, strict=True):
            measures[:0] = [measure_of(setup.program, text) for text in texts if text[:2] in MEANS]

    def _is_overloaded(self) -> bool:
        found = (outcomes[1].details for outcomes in self.dispatcher.outcomes)
        return any(grows(each, 1) for details in found if details for each in details.backlogs)

    def _make_runs(self, stretch: float) -> tuple[Findings, float]:
        """Of so many times the model's own length. Also give by how much they must grow."""
        setups = [self._stretched(index, stretch) for index in range(len(self.setups))]
        anchors = self._anchors(setups)
        watching = list(map(self._watching, setups, self.measures, anchors))
        samples, runs, growth = [], [], 1.0
        for index, (outcome,) in enumerate(self.dispatcher.require("long runs", watching, [1])):
            assert outcome.details
            self.dispatcher.outcomes[index][1] = outcome
            cut = _Batches if self.plan.method == "batches" else _Cycles
            run = cut(outcome.details, self.measures[index], anchors[index], self.parts_in_a_batch)
            samples.append(run.samples)
            runs.append(run.verdict)
            growth = max(growth, _MARGIN * run.lacking)
        shortfall: Shortfall | None = worst_shortfall(self.plan, samples)
        selection = Selection(self.plan, 1)
        selection.look(samples)
        findings = Findings(self.measures, samples, selection, shortfall, long_runs=runs)
        return findings, max(growth, 1.2 * shortfall.factor if shortfall else 1.0)

    def _stretched(self, scenario: int, stretch: float) -> Setup:
        setup = self.setups[scenario]._replace(measures=(), wants_main_statistics=False)
        if self.plan.method == "cycles" and stretch == 1.0:
            return setup
        first = self.firsts[scenario]
        assert first.details
        length = stretch * length_of(first)
        until = first.details.start + length if stretch > 1.0 else 0.0
        if self.plan.method == "cycles":
            return setup._replace(until=until)
        return setup._replace(
            until=until, interval=length / self.plan.count / self.parts_in_a_batch
        )

    def _anchors(self, setups: Sequence[Setup]) -> list[dict[str, Anchor]]:
        """The estimate of each percentile, which takes a pass of its own."""
        if not any(measure.quantiles for measure in self.measures[0]):
            return [{} for _ in setups]
        reading = [
            setup._replace(interval=0.0, measures=[each for each in measures if each.quantiles])
            for setup, measures in zip(setups, self.measures, strict=True)
        ]
        anchors = []
        passes = self.dispatcher.require("first passes", reading, [1])
        for setup, (outcome,) in zip(reading, passes, strict=True):
            final, _, outlines, _ = outcome.runs[0]
            assert outlines
            anchors.append(
                {
                    each.column: anchor_of([outlines[each.column]], each.share)._replace(
                        value=final[each.exact]
                    )
                    for measure in setup.measures
                    for each in measure.quantiles
                }
            )
        return anchors

    def _watching(
        self, setup: Setup, measures: Sequence[Measure], anchors: Mapping[str, Anchor]
    ) -> Setup:
        columns: dict[str, Expr] = {}
        for measure in measures:
            columns |= measure.totals
            for quantile in measure.quantiles:
                columns |= reading_within(measure, quantile, anchors[quantile.column].value)
        return setup._replace(watched=columns, watches_cycles=self.plan.method == "cycles")


def _sample(measure: Measure, periods: Periods, count: int, kind: str, is_random: bool) -> Sample:
    """An observation of the measure in each of `count` periods, whose mean is its pooled value."""
    assert measure.form is not None
    if count < 1:
        return numbered(np.empty(0), kind)
    for leaf in leaves(measure.form):
        if isinstance(leaf, Setting):
            values = np.append(periods.after[leaf.column], periods.before[leaf.column])
            if not series.is_constant(values):
                raise measure.unsuited("it changes during the run, and is not an SNA's count")
    pooled = periods.pooled(measure.form)
    if math.isnan(pooled.value):
        return replace(numbered(np.empty(0), kind), empty=count)
    sample = numbered(pooled.observations + np.zeros(count), kind)
    # A period in which nothing happened has the value 0 exactly, whatever its length.
    raw = periods.each(measure.form) + np.zeros(count)
    counts = measure.tells_events and is_random and not measure.quantiles
    sample = replace(
        sample,
        raw=raw,
        one_event=periods.one_event(measure.form) if counts else 0.0,
        average="pooled" if measure.needs else None,
    )
    return described(sample, measure, is_random)


class _Batches:
    """A run in equal batches. `lacking` is how many times longer it must be to be trusted."""

    def __init__(
        self, run: Details, measures: Sequence[Measure], anchors: Mapping[str, Anchor], step: int
    ) -> None:
        fine: Columns = {key: np.asarray(values) for key, values in run.readings.items()}
        coarse = {key: values[::step] for key, values in fine.items()}
        count = len(next(iter(coarse.values()), [0.0, 0.0, 0.0])) - 1
        batches, parts = consecutive(coarse, anchors), consecutive(fine, anchors)
        self.samples: Samples = {
            each.text: _sample(each, batches, count, "batches", run.is_random) for each in measures
        }
        lacking = {}
        for each in measures:
            assert each.form is not None
            values = parts.pooled(each.form).observations
            if run.is_random and np.isfinite(values).all() and not series.is_constant(values):
                lacking[each.text] = _FEWEST_INDEPENDENT / series.effective_size(values)
        self.lacking = max(lacking.values(), default=0.0)
        self.verdict = LongRun(run.end, [text for text in lacking if lacking[text] > 1.0])


class _Cycles:
    """A run in cycles. `lacking` is how many times longer it must be to be trusted."""

    def __init__(
        self, run: Details, measures: Sequence[Measure], anchors: Mapping[str, Anchor], step: int
    ) -> None:
        readings: Columns = {key: np.asarray(values) for key, values in run.readings.items()}
        is_empty, false = readings[UNDER_WAY] <= 0.0, ""
        if is_empty.all() or is_empty.sum() > _FEWEST_CYCLES:
            readings = {key: values[is_empty] for key, values in readings.items()}
        elif len(is_empty) > _FEWEST_CYCLES:
            false = "other transactions are under way when they begin"
        lengths = np.diff(readings[CLOCK])
        cycles, count = consecutive(readings, anchors), len(lengths)
        self.samples: Samples = {
            each.text: _sample(each, cycles, count, "cycles", run.is_random) for each in measures
        }
        tested = (each.values for each in self.samples.values() if len(each.values))
        if not false and run.is_random and any(map(series.are_dependent, tested)):
            false = "each is like the ones before it"
        longest = float(lengths.max() / lengths.sum()) if lengths.sum() > 0.0 else 1.0
        self.lacking = _FEWEST_CYCLES * longest
        self.verdict = LongRun(run.end, (), count, self.lacking > 1.0, false)
        if false:
            self._group()

    def _group(self) -> None:
        """Fall back on batches of cycles, which allow for what is carried from one to the next."""
        for text, sample in self.samples.items():
            if len(sample.values):
                groups = numbered(series.grouped(sample.values, _GROUPS_OF_CYCLES), "batches")
                self.samples[text] = replace(
                    sample, values=groups.values, ids=groups.ids, raw=groups.raw, kind="batches"
                )
