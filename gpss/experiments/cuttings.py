"""One long run, cut into batches or into cycles, and whether it is long enough for that."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from gpss.experiments import series
from gpss.experiments.estimators import Sample, Samples, numbered
from gpss.experiments.findings import LongRun
from gpss.experiments.gathering import described
from gpss.experiments.measures import Measure
from gpss.experiments.outcomes import CLOCK, UNDER_WAY, Details
from gpss.experiments.ratios import Anchor, Columns, Periods, Setting, consecutive, leaves

_FEWEST_INDEPENDENT = 60.0  # observations that a run must be worth
_FEWEST_CYCLES = 30  # a run must also be so many times as long as its longest cycle
_GROUPS_OF_CYCLES = 20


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
    # A constant has a single value, and adding the zeros repeats it for each period.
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


class Batches:
    """A run in equal batches. `lacking` is how many times longer it must be to be trusted."""

    def __init__(
        self, run: Details, measures: Sequence[Measure], anchors: Mapping[str, Anchor], step: int
    ) -> None:
        """The run was read `step` times in each batch, so that its memory can be judged."""
        fine: Columns = {key: np.asarray(values) for key, values in run.readings.items()}
        coarse = {key: values[::step] for key, values in fine.items()}
        # A measure that is a plain number has no readings, and needs but two batches.
        count = max((len(values) - 1 for values in coarse.values()), default=2)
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
        too_short_for = [text for text, factor in lacking.items() if factor > 1.0]
        self.verdict = LongRun(run.end, too_short_for)


class Cycles:
    """A run in cycles. `lacking` is how many times longer it must be to be trusted."""

    def __init__(
        self, run: Details, measures: Sequence[Measure], anchors: Mapping[str, Anchor]
    ) -> None:
        readings: Columns = {key: np.asarray(values) for key, values in run.readings.items()}
        # A cycle truly begins only when no other transaction is anywhere in the model. If that is
        # too rare, every arrival that finds the queues and the servers empty has to do.
        is_empty = readings[UNDER_WAY] <= 0.0
        why_false = ""
        if is_empty.all() or is_empty.sum() > _FEWEST_CYCLES:
            readings = {key: values[is_empty] for key, values in readings.items()}
        elif len(is_empty) > _FEWEST_CYCLES:
            why_false = "other transactions are under way when they begin"
        lengths = np.diff(readings[CLOCK])
        cycles, count = consecutive(readings, anchors), len(lengths)
        self.samples: Samples = {
            each.text: _sample(each, cycles, count, "cycles", run.is_random) for each in measures
        }
        tested = (each.values for each in self.samples.values() if len(each.values))
        if not why_false and run.is_random and any(map(series.are_dependent, tested)):
            why_false = "each is like the ones before it"
        longest = float(lengths.max() / lengths.sum()) if lengths.sum() > 0.0 else 1.0
        self.lacking = _FEWEST_CYCLES * longest
        self.verdict = LongRun(
            run.end, cycles=count, has_few_cycles=self.lacking > 1.0, false_cycles=why_false
        )
        if why_false:
            self._group()

    def _group(self) -> None:
        """Fall back on batches of cycles, which allow for what is carried from one to the next."""
        for text, sample in self.samples.items():
            if len(sample.values):
                groups = numbered(series.grouped(sample.values, _GROUPS_OF_CYCLES), "batches")
                self.samples[text] = replace(
                    sample, values=groups.values, ids=groups.ids, raw=groups.raw, kind="batches"
                )
