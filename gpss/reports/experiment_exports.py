"""An experiment's results for other programs: the document of JSON, and tidy rows."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import fields, is_dataclass

from gpss.reports.experiment_tables import as_shown
from gpss.reports.exports import diagnostic_fields
from gpss.results.estimates import Estimate, ExperimentRecord, Failure
from gpss.source import Diagnostic

Rows = Iterator[Sequence[object]]
"""The first row has the names of the columns."""

_FIGURES = ("mean", "stdev", "n", "low", "high")


def experiment_document(experiment: ExperimentRecord) -> dict[str, object]:
    """The JSON's keys. `warnings` has only the messages, and `diagnostics` has them in full."""
    document = {each.name: _plain(getattr(experiment, each.name)) for each in fields(experiment)}
    # The command has flags such as `--jobs`, and the same results must give the same document.
    del document["command"]
    return document | {"diagnostics": list(map(diagnostic_fields, experiment.warnings))}


def _plain(value: object) -> object:
    """The value with each record in it made a dictionary, and each diagnostic a line of text."""
    if isinstance(value, Diagnostic):
        return "; ".join([value.message, *value.notes])
    if isinstance(value, Failure):
        error = value.error
        return {
            "scenario": value.scenario,
            "replication": value.replication,
            "error": _plain(error),
            "file": error.file,
            "line": error.line,
            "code": error.code,
        }
    if isinstance(value, tuple):
        return [_plain(item) for item in value]
    if isinstance(value, Mapping):
        return {key: _plain(item) for key, item in value.items()}
    if is_dataclass(value):
        return {each.name: _plain(getattr(value, each.name)) for each in fields(value)}
    return value


def _figures(estimate: Estimate) -> list[float]:
    return [getattr(estimate, name) for name in _FIGURES]


def estimate_rows(experiment: ExperimentRecord, of_differences: bool = False) -> Rows:
    """A row for each measure in each scenario, or in each difference from the first."""
    yield *experiment.scenarios[0].set, "measure", *_FIGURES
    for scenario in experiment.differences if of_differences else experiment.scenarios:
        for text, estimate in as_shown(experiment, scenario).items():
            yield *scenario.set.values(), text, *_figures(estimate)


def series_rows(experiment: ExperimentRecord) -> Rows:
    """A row for each measure at each time of `--every`."""
    yield *experiment.scenarios[0].set, "measure", *_FIGURES, "time"
    for scenario in experiment.scenarios:
        if (series := scenario.series) is None:
            continue
        for text, estimates in series.measures.items():
            for time, estimate in zip(series.times, estimates, strict=True):
                yield *scenario.set.values(), text, *_figures(estimate), time


def value_rows(experiment: ExperimentRecord) -> Rows:
    """A row for each measure in each replication, batch or cycle that has a value of it."""
    unit = {"replications": "replication", "batches": "batch", "cycles": "cycle"}
    yield *experiment.scenarios[0].set, "measure", unit[experiment.method], "value"
    for scenario in experiment.scenarios:
        for text, estimate in scenario.measures.items():
            for number, value in enumerate(estimate.values, 1):
                if value is not None:
                    yield *scenario.set.values(), text, number, value


def experiment_rows(experiment: ExperimentRecord) -> Rows:
    """The rows of the CSV. It has a last column for the time only if there is a series."""
    heading, *in_time = series_rows(experiment)
    no_time = [None] if in_time else []
    yield "kind", *(heading if in_time else heading[:-1])
    for kind, of_differences in (("scenario", False), ("difference", True)):
        _, *rows = estimate_rows(experiment, of_differences)
        yield from ((kind, *row, *no_time) for row in rows)
    yield from (("series", *row) for row in in_time)
