"""An experiment's results as text, and as the rows and the document of CSV and JSON."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import asdict, fields, is_dataclass

from gpss.reports.style import Style
from gpss.results.estimates import Estimate, Experiment, Failure, Scenario
from gpss.source import Diagnostic, printable

_SAVERS = {"common": "common numbers", "antithetic": "antithetic pairs", "control": "controls"}
_UNITS = {
    "replications": "independent replications",
    "batches": "batch means",
    "cycles": "regenerative cycles",
}


def summary(experiment: Experiment) -> str:
    """How the experiment was made, in a line."""
    facts = ["antithetic pairs" if experiment.antithetic else _UNITS[experiment.method]]
    if experiment.warmup or experiment.welch:
        facts.append(f"a warm-up of {experiment.warmup:.12g}")
    if experiment.differences:
        facts.append("common random numbers" if experiment.common else "independent scenarios")
    return ", ".join([*facts, f"seed {experiment.seed}"]).capitalize() + "."


def verdict(experiment: Experiment) -> list[str]:
    """Which scenario is best, in sentences."""
    best = experiment.best
    if best is None:
        return []
    titles = [scenario.title for scenario in experiment.scenarios]
    level = f"{100 * experiment.confidence:g}% confidence for all comparisons together"
    first = f"Best ({best.goal} {best.measure}): {titles[best.scenario]}."
    if not best.contenders:
        return [first, f"It is better than every other scenario, at {level}."]
    others = "; ".join(titles[index] for index in best.contenders)
    return [first, f"These cannot be told from it, at {level}: {others}."]


def figures(estimate: Estimate) -> tuple[str, str, str, str]:
    """The mean, the deviation and the interval's ends, to the digits that the interval supports."""
    scale = estimate.high - estimate.mean
    scale = scale if scale > 1e-9 * abs(estimate.mean) else abs(estimate.mean)
    decimals = max(3, min(12, 1 - math.floor(math.log10(scale)))) if 0.0 < scale < math.inf else 3
    values = (estimate.mean, estimate.stdev, estimate.low, estimate.high)
    mean, stdev, low, high = (
        "-" if math.isnan(value) else f"{value:z.{decimals}f}" for value in values
    )
    return mean, stdev, low, high


def remarks(estimate: Estimate) -> str:
    said = [
        f"{_SAVERS[method]} {_change(share)} of the variance"
        for method, share in estimate.saved.items()
    ]
    if estimate.autocorrelation is not None:
        said.append(f"autocorrelation {estimate.autocorrelation:z.2f}")
    return "; ".join(said)


def _change(saved: float) -> str:
    # Between 99% and 100% lies any gain from a hundredfold up.
    decimals = 1 if 0.99 < saved < 1.0 else 0
    return f"{'saved' if saved >= 0 else 'added'} {abs(saved):.{decimals}%}"


def withholds_intervals(experiment: Experiment, scenario: Scenario) -> bool:
    """An interval for a long-run average that does not exist would only mislead."""
    seeks_steady_state = (
        experiment.method != "replications" or experiment.warmup or experiment.welch
    )
    return bool(seeks_steady_state) and not scenario.steady


def experiment_report(experiment: Experiment, style: Style | None = None) -> str:
    style = style or Style()
    head = [
        style.heading(printable(f"gpss Experiment Report - {experiment.model}")),
        summary(experiment),
    ]
    if experiment.interrupted:
        head.append(style.alert("INTERRUPTED: only what had finished is counted."))
    if experiment.failures:
        head.append(
            style.alert(f"{len(experiment.failures)} replication(s) FAILED and are left out.")
        )
    first = experiment.scenarios[0].title
    parts = [
        head,
        *(_table(experiment, each, each.title, style) for each in experiment.scenarios),
        *(
            _table(experiment, each, f"{each.title} minus {first}", style)
            for each in experiment.differences
        ),
        list(map(printable, verdict(experiment))),
    ]
    return "\n\n".join("\n".join(part) for part in parts if part) + "\n"


def _table(experiment: Experiment, scenario: Scenario, title: str, style: Style) -> list[str]:
    level = f"{100 * experiment.confidence:g}%"
    rows = [("MEASURE", "MEAN", "STD.DEV.", "N", f"{level} LOW", f"{level} HIGH", "")]
    for text, estimate in scenario.measures.items():
        mean, stdev, low, high = figures(estimate)
        if withholds_intervals(experiment, scenario):
            low = high = "-"
        rows.append((printable(text), mean, stdev, str(estimate.n), low, high, remarks(estimate)))
    widths = [max(len(row[column]) for row in rows) for column in range(6)]
    lines = [
        "   ".join(
            [row[0].ljust(widths[0]), *map(str.rjust, row[1:6], widths[1:]), row[6]]
        ).rstrip()
        for row in rows
    ]
    above = [style.name(printable(title))] if title else []
    if not scenario.steady:
        above.append(
            style.alert("OVERLOADED: the backlog grows without bound, so there is no steady state.")
        )
    return [*above, style.heading(lines[0]), *lines[1:]] if scenario.measures else []


def experiment_document(experiment: Experiment) -> dict[str, object]:
    return {field.name: _plain(getattr(experiment, field.name)) for field in fields(experiment)}


def _plain(value: object) -> object:
    if isinstance(value, Diagnostic):
        return "; ".join([value.message, *value.notes])
    if isinstance(value, Failure):
        error = value.error
        place = {"file": error.file, "line": error.line}
        return {
            "scenario": value.scenario,
            "replication": value.replication,
            "error": _plain(error),
            **place,
        }
    if isinstance(value, tuple):
        return [_plain(item) for item in value]
    return asdict(value) if is_dataclass(value) and not isinstance(value, type) else value


def experiment_rows(experiment: Experiment) -> Iterator[Sequence[object]]:
    yield "kind", *experiment.scenarios[0].set, "measure", "mean", "stdev", "n", "low", "high"
    for kind, scenarios in (
        ("scenario", experiment.scenarios),
        ("difference", experiment.differences),
    ):
        for scenario in scenarios:
            withheld = withholds_intervals(experiment, scenario)
            for text, each in scenario.measures.items():
                ends = (None, None) if withheld else (each.low, each.high)
                yield kind, *scenario.set.values(), text, each.mean, each.stdev, each.n, *ends
