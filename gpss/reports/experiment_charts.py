"""The charts of an experiment: each measure against what is varied, over time, and the warm-up."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator, Sequence

from gpss.language import language
from gpss.reports.charts import Chart, Interval, Intervals, Layer, Line, Mark
from gpss.reports.experiment_tables import as_shown, level, measures_of
from gpss.results.estimates import Estimate, ExperimentRecord, Scenario, title_of

MOST_CHARTS = 12
MOST_INTERVALS = 40
MOST_LINES = 6
_FEWEST_ON_A_CURVE = 3
_MOST_NAMED = 3
# A mean that is this many times the next largest would flatten the rest of its chart.
_DWARFING = 30.0


def experiment_charts(experiment: ExperimentRecord) -> list[Chart]:
    """The charts of the results. One scenario with `--every` has only its charts over time."""
    over_time = series_charts(experiment)
    if over_time and len(experiment.scenarios) == 1:
        return over_time
    return [*estimate_charts(experiment), *over_time]


def estimate_charts(experiment: ExperimentRecord) -> list[Chart]:
    """A chart for each measure: a curve against the varied name, or each scenario's interval."""
    across, charts = _name_across(experiment.scenarios), []
    for text in measures_of(experiment)[:MOST_CHARTS]:
        drawn, left_out = _in_scale(experiment.scenarios, text)
        if not drawn:
            continue
        caption = f"mean and {level(experiment)} interval"
        if left_out:
            caption += f"; off the scale: {_few(left_out)}"
        limits = [each for each in experiment.constraints if each.measure == text]
        if across:
            marks = [Mark(y=each.limit, label=f"limit {each.limit:g}") for each in limits]
            layers = [*_curves(experiment, drawn, text, across), *marks]
            charts.append(Chart(text, across, _meaning(text), layers, caption))
        else:
            marks = [Mark(x=each.limit, label=f"limit {each.limit:g}") for each in limits]
            layers = [_intervals(experiment, drawn, text), *marks]
            charts.append(Chart(text, _meaning(text), "", layers, caption))
    return charts


def difference_charts(experiment: ExperimentRecord) -> list[Chart]:
    """For each measure, the interval of each later scenario minus the first."""
    charts = []
    for text in measures_of(experiment)[:MOST_CHARTS]:
        drawn, left_out = _in_scale(experiment.differences, text)
        if not drawn:
            continue
        layers: list[Layer] = [_intervals(experiment, drawn, text), Mark(x=0.0)]
        x_title = f"change from {experiment.scenarios[0].title}"
        caption = f"off the scale: {_few(left_out)}" if left_out else ""
        charts.append(Chart(text, x_title, "", layers, caption))
    return charts


def series_charts(experiment: ExperimentRecord) -> list[Chart]:
    """For each measure of `--every`, its mean through the run with a band for its interval."""
    lines: dict[str, list[Line]] = {}
    steady = [each for each in experiment.scenarios if each.steady] or experiment.scenarios
    for scenario in steady[:MOST_LINES]:
        if scenario.series is None:
            continue
        for text, estimates in scenario.series.measures.items():
            line = _line(scenario.series.times, estimates, scenario.title)
            lines.setdefault(text, []).append(line)
    caption = f"mean and {level(experiment)} interval at each time"
    if left_out := [each for each in experiment.scenarios if each not in steady[:MOST_LINES]]:
        caption += f"; not drawn: {_few(left_out)}"
    return [
        Chart(text, "time", _meaning(text), found, caption, starts_at_zero=True)
        for text, found in list(lines.items())[:MOST_CHARTS]
    ]


def warmup_charts(experiment: ExperimentRecord) -> list[Chart]:
    """For each scenario, the pilot runs' averages, with the end of the warm-up."""
    marks = [Mark(x=experiment.warmup, label="end of the warm-up")] if experiment.warmup else []
    charts = []
    for scenario, curve in zip(experiment.scenarios[:MOST_CHARTS], experiment.welch, strict=False):
        layers: list[Layer] = [
            Line(curve.times, curve.averages, is_faint=True),
            Line(curve.times, curve.smoothed),
            *marks,
        ]
        title, y_title = scenario.title or "Warm-up", curve.measure or "work in the model"
        charts.append(Chart(title, "time", y_title, layers, starts_at_zero=True))
    return charts


def _name_across(scenarios: Sequence[Scenario]) -> str:
    """The varied name to put on the horizontal axis, or nothing if curves would not suit.

    It is the one that takes the most numbers. Each combination of the others makes a curve.
    """
    counts = {
        name: len({each.set[name] for each in scenarios})
        for name in scenarios[0].set
        if not any(isinstance(each.set[name], str) for each in scenarios)
    }
    name = max(counts, key=counts.__getitem__, default="")
    if not name or counts[name] < _FEWEST_ON_A_CURVE:
        return ""
    curves = len(scenarios) / counts[name]
    return name if curves <= MOST_LINES else ""


def _in_scale(scenarios: Sequence[Scenario], text: str) -> tuple[list[Scenario], list[Scenario]]:
    """The scenarios to draw for a measure, and those that would dwarf them.

    The scale is set by the scenarios that are not overloaded, less any lone huge one.
    """
    known = [each for each in scenarios if math.isfinite(each.measures[text].mean)]
    means = sorted(each.measures[text].mean for each in known if each.steady)
    if not means:
        return known, []
    has_enough = len(means) > _FEWEST_ON_A_CURVE
    if has_enough and means[0] >= 0 and 0.0 < _DWARFING * means[-2] < means[-1]:
        means.pop()
    least, most = means[0], means[-1]
    room = max(most - least, abs(most) / 4.0)
    drawn: list[Scenario] = []
    left_out: list[Scenario] = []
    for each in known:
        if least - room <= each.measures[text].mean <= most + room:
            drawn.append(each)
        else:
            left_out.append(each)
    return drawn, left_out


def _line(x: Sequence[float], estimates: Sequence[Estimate], label: str) -> Line:
    """A line through the means, with a band for the intervals."""
    return Line(
        x,
        [each.mean for each in estimates],
        label,
        low=[each.low for each in estimates],
        high=[each.high for each in estimates],
        has_dots=len(x) <= MOST_INTERVALS,
    )


def _curves(
    experiment: ExperimentRecord, drawn: Sequence[Scenario], text: str, across: str
) -> Iterator[Layer]:
    """A line for each combination of the other names, and a mark at the best."""
    groups: dict[str, list[Scenario]] = {}
    for each in sorted(drawn, key=lambda each: each.set[across]):
        others = {name: value for name, value in each.set.items() if name != across}
        groups.setdefault(title_of(others), []).append(each)
    for label, group in groups.items():
        estimates = [as_shown(experiment, each)[text] for each in group]
        yield _line([float(each.set[across]) for each in group], estimates, label)
    if experiment.best:
        best = experiment.scenarios[experiment.best.scenario]
        yield Mark(x=float(best.set[across]), label=f"best: {best.title}")


def _intervals(experiment: ExperimentRecord, drawn: Sequence[Scenario], text: str) -> Intervals:
    """A measure's interval in each of the scenarios, with the best one named so."""
    best = experiment.scenarios[experiment.best.scenario].title if experiment.best else None
    rows = []
    for each in drawn[:MOST_INTERVALS]:
        estimate = as_shown(experiment, each)[text]
        label = f"{each.title} (best)" if each.title == best else each.title
        rows.append(Interval(label, estimate.mean, estimate.low, estimate.high))
    return Intervals(rows)


def _few(scenarios: Sequence[Scenario]) -> str:
    """The titles of the first few scenarios, and how many more there are."""
    named, rest = scenarios[:_MOST_NAMED], scenarios[_MOST_NAMED:]
    return "; ".join(each.title for each in named) + (f" and {len(rest)} more" if rest else "")


def _meaning(measure: str) -> str:
    """The title of a measure's axis: in words if it is one statistic, and else as written."""
    sna = re.fullmatch(r"([A-Z]+)(\$\w+|[0-9]+|\(\w+\))", measure.upper())
    # GPSS/H has every statistic that GPSS World has.
    row = language("h").attributes.get(sna[1]) if sna else None
    return row.statistic if row and row.statistic else measure
