"""From the rows that replications bring back to a sample for each measure."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import zip_longest

import numpy as np

from gpss.experiments import estimators
from gpss.experiments.estimators import Sample, Samples
from gpss.experiments.measures import Measure, within_column
from gpss.experiments.outcomes import Outcome, Row, details_of
from gpss.experiments.plan import Plan
from gpss.experiments.ratios import Floats, Periods, Total, anchor_of, leaves, share_within

_FEWEST_TO_SHOW_A_BOUND = 10


class _Columns(dict[str, Floats]):
    """The columns of some rows, made as they are asked for. What a row lacks is 0."""

    def __init__(self, rows: Sequence[Row]) -> None:
        super().__init__()
        self.rows = rows

    def __missing__(self, key: str) -> Floats:
        values = self[key] = np.array([row.get(key, 0.0) for row in self.rows], dtype=np.float64)
        return values


class Gathering:
    """Makes samples from the replications of one scenario so far, which are keyed by number."""

    def __init__(self, plan: Plan, outcomes: Mapping[int, Outcome]) -> None:
        self.plan = plan
        self.ids = np.array(sorted(outcomes), dtype=np.int64)
        ordered = [outcomes[number] for number in self.ids.tolist()]
        self.runs = [run for outcome in ordered for run in outcome.runs]
        self.final = _Columns([run.final for run in self.runs])
        self.after_reset = _Columns([run.after_reset or {} for run in self.runs])
        self.is_random = any(each.is_random for each in details_of(ordered))

    def samples(self, measures: Iterable[Measure], controls: Sequence[Measure]) -> Samples:
        """A sample of each measure, corrected by the controls."""
        samples = {measure.text: self._sample(measure) for measure in measures}
        if not controls:
            return samples
        errors = np.column_stack(
            [self.control(each).values - self.plan.controls[each.text] for each in controls]
        )
        for text, sample in samples.items():
            if text not in self.plan.controls:
                samples[text] = estimators.controlled(sample, errors[np.isin(self.ids, sample.ids)])
        return samples

    def control(self, measure: Measure) -> Sample:
        """A control's values. A run that has none gets the known mean, and so is not corrected."""
        values = _values(measure, self.final)
        return self._paired(np.nan_to_num(values, nan=self.plan.controls[measure.text]))

    def timeline(self, measures: Iterable[Measure]) -> list[Samples]:
        """The samples at each time of `--every`. A run that has ended by then is left out."""
        found: list[Samples] = []
        for measure in measures:
            columns = {key: self._over_time(key) for key in (measure.text, *measure.needs)}
            for at, values in enumerate(_values(measure, columns)):
                if at == len(found):
                    found.append({})
                found[at][measure.text] = self._described(self._paired(values), measure)
        return found

    def _over_time(self, key: str) -> Floats:
        """The readings of one key, with a row for each time and a column for each run."""
        series = []
        for run in self.runs:
            timeline = run.timeline or {}
            length = len(next(iter(timeline.values()), ()))
            series.append(timeline.get(key) or [0.0] * length)
        return np.array(list(zip_longest(*series, fillvalue=math.nan)), dtype=np.float64)

    def _paired(self, values: Floats) -> Sample:
        """A sample of replications from a value for each run, which is NaN where there is none."""
        sample = estimators.paired_up(values.reshape(-1, self.plan.runs_in_a_replication), self.ids)
        raw = np.full(int(self.ids.max(initial=0)), math.nan)
        raw[sample.ids - 1] = sample.values
        return replace(sample, raw=raw, empty=int(np.isnan(values).sum()))

    def _sample(self, measure: Measure) -> Sample:
        """The measure's value in each run or, for pooling, each run's part in the pooled value."""
        sample = self._described(self._paired(_values(measure, self.final)), measure)
        sample = replace(sample, average="runs" if measure.needs else None)
        is_pooled = measure.is_average and bool(measure.needs or self.plan.average == "pooled")
        if measure.form is None or not self.runs or not (is_pooled or measure.tells_events):
            return sample
        periods = self._periods(measure)
        if measure.tells_events and self.is_random and not measure.quantiles:
            sample = replace(sample, one_event=periods.one_event(measure.form))
            sample = _with_outcomes(sample, periods.two_outcomes(measure.form))
        if not is_pooled:
            return sample
        pooled = periods.pooled(measure.form)
        if math.isnan(pooled.value) or pooled.errors.size != len(self.runs):
            return sample
        if self.plan.average != "pooled":
            return replace(sample, average="runs", pooled=pooled.value)
        linear = self._paired(pooled.observations)
        return replace(
            sample,
            values=linear.values,
            ids=linear.ids,
            saved=linear.saved,
            average="pooled",
            pooled=pooled.value,
            empty=0,
        )

    def _periods(self, measure: Measure) -> Periods:
        """The runs as periods, each from its last reset to its end, with the measure's columns."""
        anchors, after = {}, {}
        for quantile in measure.quantiles:
            outlines = [(run.outlines or {})[quantile.column] for run in self.runs]
            anchor = anchors[quantile.column] = anchor_of(outlines, quantile.share)
            shares = [share_within(outline, anchor.value) for outline in outlines]
            after[within_column(quantile.column)] = np.array(shares)
        assert measure.form is not None
        totals = [leaf for leaf in leaves(measure.form) if isinstance(leaf, Total)]
        keys = {*measure.columns, *(key for total in totals for key in total.columns)}
        after |= {key: self.final[key] for key in keys}
        return Periods({key: self.after_reset[key] for key in after}, after, anchors)

    def _described(self, sample: Sample, measure: Measure) -> Sample:
        return described(sample, measure, self.is_random)


def described(sample: Sample, measure: Measure, is_random: bool) -> Sample:
    """The sample, with the bounds that the measure has by its nature or shows by its values."""
    seen, lowest, highest = sample.seen(), measure.lowest, measure.highest
    if len(seen) >= _FEWEST_TO_SHOW_A_BOUND and seen.min() >= 0.0:
        lowest = 0.0
    tells_events = measure.tells_events and is_random and len(seen) > 0
    # A share, as of the calls that were served, and not a count that happens to be 0 or 1.
    if tells_events and measure.is_average and seen.min() >= 0.0 and seen.max() in (1.0, 100.0):
        highest = min(highest, float(seen.max()))
    is_yes_or_no = tells_events and not measure.is_average and np.isin(seen, (0.0, 1.0)).all()
    no_and_yes = (0.0, 1.0) if is_yes_or_no else None
    return replace(sample, lowest=lowest, highest=highest, no_and_yes=no_and_yes)


def _with_outcomes(sample: Sample, no_and_yes: tuple[float, float] | None) -> Sample:
    """The sample as a yes or a no, if it has only those two values, as `100#N$LATE` may."""
    fits = no_and_yes and np.isin(sample.values, no_and_yes).all()
    return replace(sample, no_and_yes=no_and_yes) if fits else sample


def agreed(scenarios: Sequence[Samples]) -> list[Samples]:
    """The samples, with a measure taken as a yes or a no only if it is one in every scenario."""
    counts = {
        text for samples in scenarios for text, sample in samples.items() if not sample.no_and_yes
    }
    return [
        {
            text: replace(sample, no_and_yes=None) if text in counts or sample.fitted else sample
            for text, sample in samples.items()
        }
        for samples in scenarios
    ]


def _values(measure: Measure, columns: Mapping[str, Floats]) -> Floats:
    """The measure in each run, or NaN where it is a mean of nothing."""
    values = columns[measure.text]
    for key, least in measure.needs.items():
        values = np.where(columns[key] < least, math.nan, values)
    return values
