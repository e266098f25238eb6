"""The page of an experiment."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from gpss.language import Program
from gpss.reports import experiment_charts as charts
from gpss.reports import experiment_text as text
from gpss.reports.experiment_tables import level, measures_of, tables
from gpss.reports.html.headlines import Finding
from gpss.reports.html.page import render
from gpss.results.estimates import ExperimentRecord

MOST_FAILURES = 20


def experiment_page(
    program: Program, experiment: ExperimentRecord, options: Sequence[str] = ()
) -> str:
    """The whole page. `options` are the flags that shaped the results, to be shown at the top."""
    found = tables(experiment, differences=True)
    count = len(experiment.scenarios)
    estimates = found[0] if found else None
    differences = None
    if estimates and count > 1:
        # The differences are the rows after those of the scenarios, and the page sets them apart.
        differences = estimates._replace(rows=estimates.rows[count:], best=None)
        estimates = estimates._replace(rows=estimates.rows[:count])
    is_cut_short = (
        len(measures_of(experiment)) > charts.MOST_CHARTS or count > charts.MOST_INTERVALS
    )
    return render(
        "experiment.html",
        program,
        options,
        experiment=experiment,
        summary=text.summary(experiment),
        level=level(experiment),
        findings=list(_findings(experiment)),
        warnings=[*program.warnings, *experiment.warnings],
        failures=experiment.failures[:MOST_FAILURES],
        estimates=estimates,
        differences=differences,
        over_time=found[1:],
        estimate_charts=charts.estimate_charts(experiment),
        difference_charts=charts.difference_charts(experiment),
        series_charts=charts.series_charts(experiment),
        warmup_charts=charts.warmup_charts(experiment),
        is_cut_short=is_cut_short,
        report=text.experiment_report(experiment),
    )


def _findings(experiment: ExperimentRecord) -> Iterator[Finding]:
    """The cards at the top of the page."""
    if experiment.interrupted:
        yield Finding("Interrupted", "Only what had finished is counted.", is_alarming=True)
    if count := len(experiment.failures):
        title = f"{count:,} replication{'s' if count > 1 else ''} failed"
        yield Finding(
            title,
            "Failed replications are left out, which may bias the estimates.",
            is_alarming=True,
        )
    if sentences := text.verdict(experiment):
        yield Finding(sentences[0].removesuffix("."), " ".join(sentences[1:]))
    if overloaded := [each.title for each in experiment.scenarios if not each.steady]:
        title = f"Overloaded: {text.some_of(overloaded)}".removesuffix(": ")
        yield Finding(title, f"{text.OVERLOAD.capitalize()}.", is_alarming=True)
