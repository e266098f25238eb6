"""From a method's findings to the estimates of each scenario, and their differences."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from gpss.experiments import estimators, intervals, series
from gpss.experiments.estimators import Sample, Samples
from gpss.experiments.findings import Findings
from gpss.experiments.intervals import Limits
from gpss.experiments.outcomes import Details
from gpss.experiments.plan import Plan
from gpss.experiments.selection import difference_limits
from gpss.results.backlog import Backlog, grows
from gpss.results.by_name import ByName
from gpss.results.estimates import Estimate, Scenario, TimeSeries


def _with_interval(sample: Sample, plan: Plan, unit: str | None = None) -> Estimate:
    return estimate(sample, intervals.limits(sample, plan.confidence), unit)


def estimate(sample: Sample, limits: Limits, unit: str | None = None) -> Estimate:
    """The record of a sample and its interval."""
    n, pile = len(sample.values), intervals.pile_of(sample)
    is_serial = sample.kind == "batches" and n > 1
    shown = sample.raw if sample.kind == "replications" else sample.values
    is_at_bound = pile and pile.value in (0.0, sample.highest, *(sample.no_and_yes or ()))
    return Estimate(
        mean=sample.mean(),
        stdev=math.sqrt(sample.variance()),
        n=n,
        low=limits.low,
        high=limits.high,
        saved=dict(sample.saved),
        autocorrelation=series.autocorrelation(sample.values) if is_serial else None,
        values=tuple(np.where(np.isnan(shown), np.array(None), shown).tolist()),
        interval=limits.method,
        average=sample.average,
        pooled=sample.pooled,
        empty=sample.empty,
        events=pile.others if pile and is_at_bound else None,
        unit=unit,
    )


def mean_backlogs(runs: Sequence[Details]) -> list[Backlog]:
    """The backlog of each place, averaged over the runs. Where a run lacks the place it is 0."""
    places: dict[str, list[Backlog]] = {}
    for run in runs:
        for backlog in run.backlogs:
            places.setdefault(backlog.place, []).append(backlog)
    return [
        found[0]._replace(
            left=sum(each.left for each in found) / len(runs),
            growth=sum(each.growth for each in found) / len(runs),
            entries=sum(each.entries for each in found) / len(runs),
        )
        for found in places.values()
    ]


def scenarios_of(
    plan: Plan, findings: Findings, details: Sequence[Sequence[Details]]
) -> tuple[Scenario, ...]:
    """The record of each scenario. `details` has the examined runs of each."""
    found = []
    for index, settings in enumerate(plan.scenarios()):
        units = {
            each.text: "thousandths" for each in findings.measures[index] if each.in_thousandths
        }
        runs = details[index]
        found.append(
            Scenario(
                set=ByName(settings),
                measures=ByName(
                    (text, _with_interval(sample, plan, units.get(text)))
                    for text, sample in findings.samples[index].items()
                ),
                steady=not any(grows(each, len(runs)) for each in mean_backlogs(runs)),
                feasible=findings.selection.feasible(index) if plan.constraints else None,
                series=_series(plan, findings.timelines[index]) if findings.timelines else None,
            )
        )
    return tuple(found)


def _series(plan: Plan, timeline: Sequence[Samples]) -> TimeSeries:
    """The estimates at each time of `--every`, without the values of the single runs."""
    assert plan.every
    measures: dict[str, list[Estimate]] = {}
    for samples in timeline:
        for text, sample in samples.items():
            found = _with_interval(sample, plan)
            measures.setdefault(text, []).append(replace(found, values=()))
    return TimeSeries(
        times=tuple(plan.every * step for step in range(1, len(timeline) + 1)),
        measures=ByName((text, tuple(found)) for text, found in measures.items()),
    )


def differences_of(
    plan: Plan, samples: Sequence[Samples], scenarios: Sequence[Scenario]
) -> tuple[Scenario, ...]:
    """Each later scenario minus the first."""
    return tuple(
        Scenario(
            set=later.set,
            measures=ByName(
                (text, _difference(plan, sample, samples[0][text], later.measures[text].unit))
                for text, sample in ours.items()
            ),
            steady=later.steady and scenarios[0].steady,
        )
        for later, ours in zip(scenarios[1:], samples[1:], strict=True)
    )


def _difference(plan: Plan, later: Sample, first: Sample, unit: str | None) -> Estimate:
    """The estimate of one scenario's mean minus the first's. Only cycles are not paired."""
    limits = difference_limits(plan, later, first, plan.confidence)
    if plan.method != "cycles":
        found = estimate(estimators.differences(later, first, plan.shares_numbers), limits, unit)
        return replace(found, autocorrelation=None, events=None)
    # The deviation is the one that n paired differences would need to give this standard error.
    n = min(len(later.values), len(first.values))
    variance = sum(each.variance() / max(1, len(each.values)) for each in (later, first))
    mean, stdev = later.mean() - first.mean(), math.sqrt(variance * n)
    return Estimate(mean=mean, stdev=stdev, n=n, low=limits.low, high=limits.high, unit=unit)
