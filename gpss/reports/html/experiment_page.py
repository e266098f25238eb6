"""The page of an experiment."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

from gpss.check import Program
from gpss.language import language
from gpss.reports import experiment_text as text
from gpss.reports.html import charts
from gpss.reports.html.charts import Chart
from gpss.reports.html.findings import Finding
from gpss.reports.html.page import render
from gpss.results.estimates import Estimate, Experiment, Scenario

MOST_CHARTS = 12
MOST_SCENARIOS_DRAWN = 40
MOST_FAILURES = 20


def experiment_page(program: Program, experiment: Experiment) -> str:
    scenarios = [_as_shown(experiment, each) for each in experiment.scenarios]
    differences = [_as_shown(experiment, each) for each in experiment.differences]
    measures = list(dict.fromkeys(measure for each in scenarios for measure in each.measures))
    curves = list(zip(scenarios, experiment.welch, strict=False))[:MOST_CHARTS]
    return render(
        "experiment.html",
        program,
        experiment=experiment,
        summary=text.summary(experiment),
        level=f"{100 * experiment.confidence:g}%",
        findings=list(_findings(experiment)),
        warnings=[*program.warnings, *experiment.warnings],
        failures=experiment.failures[:MOST_FAILURES],
        scenarios=scenarios,
        differences=differences,
        intervals=list(_intervals(scenarios, measures, program.family, marks_zero=False)),
        contrasts=list(_intervals(differences, measures, program.family, marks_zero=True)),
        is_cut_short=len(measures) > MOST_CHARTS or len(scenarios) > MOST_SCENARIOS_DRAWN,
        curves=[
            Chart(each.title or "Work in the model", "", charts.warm_up(curve, experiment.warmup))
            for each, curve in curves
        ],
        figures=text.figures,
        remarks=text.remarks,
        direction=_direction,
        report=text.experiment_report(experiment),
    )


def _as_shown(experiment: Experiment, scenario: Scenario) -> Scenario:
    if not text.withholds_intervals(experiment, scenario):
        return scenario
    measures = scenario.measures.items()
    bare = {key: replace(each, low=math.nan, high=math.nan) for key, each in measures}
    return replace(scenario, measures=bare)


def _findings(experiment: Experiment) -> Iterator[Finding]:
    if experiment.interrupted:
        yield Finding("Interrupted", "Only what had finished is counted.", True)
    if count := len(experiment.failures):
        title = f"{count:,} replication{'s' * (count > 1)} failed"
        yield Finding(
            title, "Failed replications are left out, which may bias the estimates.", True
        )
    if overloaded := [each.title for each in experiment.scenarios if not each.steady]:
        title = f"Overloaded: {'; '.join(overloaded)}".removesuffix(": ")
        yield Finding(title, "The backlog grows without bound, so there is no steady state.", True)
    if sentences := text.verdict(experiment):
        yield Finding(sentences[0].removesuffix("."), " ".join(sentences[1:]))


def _intervals(
    scenarios: Sequence[Scenario], measures: Sequence[str], family: str, marks_zero: bool
) -> Iterator[Chart]:
    for measure in measures[:MOST_CHARTS]:
        estimates = [
            (each.title, each.measures[measure])
            for each in scenarios[:MOST_SCENARIOS_DRAWN]
            if measure in each.measures and math.isfinite(each.measures[measure].mean)
        ]
        if estimates:
            yield Chart(measure, _meaning(measure, family), charts.intervals(estimates, marks_zero))


def _meaning(measure: str, family: str) -> str:
    """Of a measure that is a single SNA."""
    sna = re.fullmatch(r"([A-Z]+)(\$\w+|[0-9]+|\(\w+\))", measure.upper())
    row = language(family).attributes.get(sna[1]) if sna else None
    return row.help.removeprefix("Its ").removesuffix(".").lower() if row else ""


def _direction(difference: Estimate) -> str:
    if math.isnan(difference.low):
        return ""
    return "higher" if difference.low > 0 else "lower" if difference.high < 0 else "not clear"
