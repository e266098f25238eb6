"""An experiment's results as tables of text, which the terminal, pages and notebooks lay out."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from gpss.results.estimates import FEW_EVENTS, Estimate, ExperimentRecord, Scenario, setting_text

_SAVERS = {"common": "common numbers", "antithetic": "antithetic pairs", "control": "controls"}
_AVERAGES = {"runs": "mean of the runs", "pooled": "pooled totals"}
_MOST_DECIMALS = 12


class Table(NamedTuple):
    """A table of text. Each row has a cell for each heading, and then a remark."""

    title: str
    headings: Sequence[str]
    rows: Sequence[Sequence[str]]
    keys: int = 1
    """How many columns say which row it is. The rest are pairs of a mean and its interval."""
    notes: Sequence[str] = ()
    best: int | None = None
    """The index of the row to make stand out."""


def level(experiment: ExperimentRecord) -> str:
    """The level of confidence, such as `95%`."""
    return f"{100 * experiment.confidence:g}%"


def _withholds_intervals(experiment: ExperimentRecord, scenario: Scenario) -> bool:
    """Whether the scenario's intervals are for long-run averages that do not exist."""
    seeks_steady_state = (
        experiment.method != "replications" or experiment.warmup or experiment.welch
    )
    return bool(seeks_steady_state) and not scenario.steady


def as_shown(experiment: ExperimentRecord, scenario: Scenario) -> dict[str, Estimate]:
    """The scenario's estimates, with NaN for the limits that are withheld."""
    if not _withholds_intervals(experiment, scenario):
        return scenario.measures
    measures = scenario.measures.items()
    return {text: replace(each, low=math.nan, high=math.nan) for text, each in measures}


def measures_of(experiment: ExperimentRecord) -> list[str]:
    """The measures worth a column or a chart: all but those that only repeat a varied value."""
    return [
        text
        for text in experiment.scenarios[0].measures
        if not all(each.set.get(text) == each.measures[text].mean for each in experiment.scenarios)
    ]


def tables(experiment: ExperimentRecord, differences: bool = False) -> list[Table]:
    """The estimates, and then those of `--every`.

    A sweep has a row for each scenario. It has one for each difference from the first too, if
    `differences` is set or there is only one.
    """
    if not experiment.scenarios[0].measures:
        return []
    is_sweep = len(experiment.scenarios) > 1
    main = _sweep(experiment, differences) if is_sweep else _single(experiment)
    return [main, *_through_the_run(experiment)]


def _decimals(estimates: Sequence[Estimate], fewest: int) -> int:
    """How many decimals a column needs for two digits of its narrower intervals and small means."""
    means = [abs(each.mean) for each in estimates if 0.0 < abs(each.mean) < math.inf]
    largest = max(means, default=0.0)
    half_widths = [(each.high - each.low) / 2.0 for each in estimates]
    half_widths = [each for each in half_widths if each > 1e-9 * largest]  # not rounding errors
    if not half_widths:
        are_whole = all(mean.is_integer() for mean in means)
        return fewest if are_whole else max(3, _decimals_for_two_digits(largest))
    # One very narrow interval may add only one decimal to the widest's, and a tiny mean three.
    widest = max(half_widths)
    narrow = max(min(half_widths), widest / 10.0)
    finest = max(min([narrow, *means]), widest / 1000.0)
    return max(fewest, _decimals_for_two_digits(finest))


def _decimals_for_two_digits(value: float) -> int:
    return min(_MOST_DECIMALS, 1 - math.floor(math.log10(value)))


def _figure(value: float, decimals: int) -> str:
    return "-" if math.isnan(value) else f"{value:z.{decimals}f}"


def _mean_and_interval(estimate: Estimate, decimals: int) -> tuple[str, str]:
    low, high = _figure(estimate.low, decimals), _figure(estimate.high, decimals)
    interval = "-" if math.isnan(estimate.low) else f"[{low}, {high}]"
    return _figure(estimate.mean, decimals), interval


def _single(experiment: ExperimentRecord) -> Table:
    """The table of a lone scenario, with a row for each measure."""
    scenario, rows = experiment.scenarios[0], []
    for text, each in as_shown(experiment, scenario).items():
        decimals = _decimals([scenario.measures[text]], 3)
        mean, stdev, low, high = (
            _figure(value, decimals) for value in (each.mean, each.stdev, each.low, each.high)
        )
        remarks = [*_meanings(each), *_remarks(each)]
        rows.append((text, mean, stdev, str(each.n), low, high, "; ".join(remarks)))
    confidence = level(experiment)
    headings = ("MEASURE", "MEAN", "STD.DEV.", "N", f"{confidence} LOW", f"{confidence} HIGH")
    return Table(scenario.title, headings, rows, keys=len(headings))


def _sweep(experiment: ExperimentRecord, differences: bool) -> Table:
    """The table of several scenarios, with a row for each and two columns for each measure."""
    scenarios, measures = experiment.scenarios, measures_of(experiment)
    contrasts = experiment.differences if differences or len(scenarios) == 2 else ()
    decimals = {
        text: _decimals([each.measures[text] for each in (*scenarios, *contrasts)], 0)
        for text in measures
    }

    def row(scenario: Scenario, keys: Sequence[str], remarks: Sequence[str]) -> list[str]:
        shown = as_shown(experiment, scenario)
        n = max(each.n + each.empty for each in shown.values())
        cells = [
            cell for text in measures for cell in _mean_and_interval(shown[text], decimals[text])
        ]
        return [*keys, str(n), *cells, "; ".join(remarks)]

    rows = [
        row(each, list(map(setting_text, each.set.values())), list(_standing(experiment, index)))
        for index, each in enumerate(scenarios)
    ]
    for each in contrasts:
        keys = [
            setting_text(value) + (f" minus {setting_text(first)}" if value != first else "")
            for value, first in zip(each.set.values(), scenarios[0].set.values(), strict=True)
        ]
        # With several measures, it would not be clear which one a remark is about.
        remarks = _remarks(each.measures[measures[0]]) if len(measures) == 1 else []
        rows.append(row(each, keys, remarks))
    key_headings = [*scenarios[0].set, "N"]
    return Table(
        title="",
        headings=[*key_headings, *_paired_headings(experiment, measures)],
        rows=rows,
        keys=len(key_headings),
        notes=_notes(scenarios, measures),
        best=experiment.best.scenario if experiment.best else None,
    )


def _paired_headings(experiment: ExperimentRecord, measures: Sequence[str]) -> list[str]:
    return [heading for text in measures for heading in (text, f"{level(experiment)} INTERVAL")]


def _standing(experiment: ExperimentRecord, index: int) -> Iterator[str]:
    """The remarks on a whole scenario: how it ranks, and whether its figures can be trusted."""
    scenario, best = experiment.scenarios[index], experiment.best
    if best and index == best.scenario:
        yield "BEST"
    elif best and index in best.contenders:
        yield "may be best"
    if scenario.feasible is False:
        yield "fails the limit" if len(experiment.constraints) == 1 else "fails a limit"
    elif experiment.constraints and not best:
        yield "meets the limits" if scenario.feasible else "in doubt"
    if not scenario.steady:
        yield "OVERLOADED"
    if any(map(_has_few_events, scenario.measures.values())):
        yield "too few events"


def _notes(scenarios: Sequence[Scenario], measures: Sequence[str]) -> list[str]:
    """What the columns mean, with the measures that share a meaning in one line."""
    meant: dict[str, list[str]] = {}
    for text in measures:
        estimates = [each.measures[text] for each in scenarios]
        said = dict.fromkeys(meaning for each in estimates for meaning in _meanings(each))
        if any(each.empty for each in estimates):
            said["runs with no entries are left out"] = None
        for meaning in said:
            meant.setdefault(meaning, []).append(text)
    return [f"{', '.join(texts)}: {meaning}." for meaning, texts in meant.items()]


def _through_the_run(experiment: ExperimentRecord) -> Iterator[Table]:
    """One table for all scenarios, with a row for each time of each."""
    found = [
        (each, each.series) for each in experiment.scenarios if each.series and each.series.times
    ]
    if not found:
        return
    measures = list(found[0][1].measures)
    decimals = {
        text: _decimals([each for _, series in found for each in series.measures[text]], 0)
        for text in measures
    }
    rows = []
    for scenario, series in found:
        for at, time in enumerate(series.times):
            estimates = [series.measures[text][at] for text in measures]
            keys = [*map(setting_text, scenario.set.values()), f"{time:.12g}"]
            pairs = map(_mean_and_interval, estimates, decimals.values())
            n = max(each.n for each in estimates)
            rows.append([*keys, str(n), *(cell for pair in pairs for cell in pair), ""])
    keys = [*experiment.scenarios[0].set, "TIME", "N"]
    yield Table(
        "Through the run", [*keys, *_paired_headings(experiment, measures)], rows, len(keys)
    )


def _meanings(estimate: Estimate) -> Iterator[str]:
    """The unit of an estimate and the way it was averaged, where there is a choice."""
    if estimate.unit:
        yield f"in {estimate.unit}"
    if estimate.average:
        yield _AVERAGES[estimate.average]


def _has_few_events(estimate: Estimate) -> bool:
    return estimate.events is not None and estimate.events < min(FEW_EVENTS, estimate.n / 2)


def _remarks(estimate: Estimate) -> list[str]:
    """The remarks on one estimate: what weakens it, and what has made it more precise."""
    said = [f"{estimate.empty:,} with no entries left out"] if estimate.empty else []
    if _has_few_events(estimate):
        said.append("too few events")
    for method, share in estimate.saved.items():
        said.append(f"{_SAVERS[method]} {_change(share)} of the variance")
    if estimate.autocorrelation is not None:
        said.append(f"autocorrelation {estimate.autocorrelation:z.2f}")
    return said


def _change(saved: float) -> str:
    """What a method did to the variance, such as `saved 40%` or `added 5%`."""
    # A saving just short of all gets a decimal, so that 99.6% is not shown as 100%.
    decimals = 1 if 0.99 < saved < 1.0 else 0
    return f"{'saved' if saved >= 0 else 'added'} {abs(saved):.{decimals}%}"
