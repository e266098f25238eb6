"""Running experiments from Python."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from functools import partial
from numbers import Integral, Real
from typing import TYPE_CHECKING, Any, TypeVar, cast

from gpss.experiments import Plan, Study
from gpss.experiments.plan import range_of
from gpss.loading import FilePath, Model, as_model, one_or_many, plain_settings
from gpss.reports import experiment_exports as exports
from gpss.reports.experiment_text import experiment_report
from gpss.reports.exports import as_json
from gpss.reports.frames import data_frame
from gpss.results.estimates import Estimate, ExperimentRecord

if TYPE_CHECKING:
    from gpss.reports.charts import Chart

__all__ = ["Estimate", "Experiment", "experiment"]

Argument = TypeVar("Argument")

_FRAMES: dict[str, Callable[[ExperimentRecord], exports.Rows]] = {
    "estimates": exports.estimate_rows,
    "differences": partial(exports.estimate_rows, of_differences=True),
    "values": exports.value_rows,
    "series": exports.series_rows,
}


@dataclass(frozen=True, kw_only=True)
class Experiment(ExperimentRecord):
    """What an experiment found. It pickles, and shows as tables and charts in a notebook."""

    @property
    def report(self) -> str:
        """The text that `gpss experiment` prints."""
        return experiment_report(self)

    def frame(self, what: str = "estimates") -> Any:
        """A tidy pandas frame of the `estimates`, `differences`, `values` or `series`."""
        if what not in _FRAMES:
            raise ValueError(f"a frame is one of {', '.join(_FRAMES)}, not {what!r}")
        columns, *rows = _FRAMES[what](self)
        return data_frame(list(map(str, columns)), rows)

    def charts(self) -> list[Chart]:
        """Each measure against what is varied, and through the run. A chart can `save` itself."""
        from gpss.reports.experiment_charts import experiment_charts

        return experiment_charts(self)

    def to_json(self) -> str:
        """The text that `gpss experiment --format json` prints."""
        return as_json(exports.experiment_document(self))

    def _repr_html_(self) -> str:
        from gpss.reports.experiment_notebook import experiment_html

        return experiment_html(self)


def experiment(
    model: Model | FilePath,
    *,
    measures: Iterable[str] = (),
    n: int | None = None,
    vary: Mapping[str, Iterable[float | str]] | None = None,
    set: Mapping[str, float | str] | None = None,
    seed: int = 1,
    method: str = "replications",
    warmup: float | str = 0.0,
    confidence: float = 0.95,
    precision: float | str | None = None,
    max_n: int = 10_000,
    antithetic: bool = False,
    controls: Mapping[str, float] | None = None,
    independent: bool = False,
    minimise: str | None = None,
    maximise: str | None = None,
    subject_to: Iterable[str] = (),
    average: str | None = None,
    every: float | None = None,
    jobs: int | None = None,
    cluster: str | None = None,
    data: Mapping[str, object] | None = None,
) -> Experiment:
    """Estimate measures, with intervals. The arguments are the flags of `gpss experiment`."""
    plan = Plan(
        measures=tuple(map(str, one_or_many(measures))),
        n=_plain(n),
        vary={name: _values(name, values) for name, values in (vary or {}).items()},
        set=plain_settings(set),
        seed=_plain(seed),
        method=method.lower(),
        warmup=warmup.lower() if isinstance(warmup, str) else _plain(warmup),
        confidence=_plain(confidence),
        precision=_plain(precision),
        max_n=_plain(max_n),
        antithetic=bool(antithetic),
        controls={text: float(mean) for text, mean in (controls or {}).items()},
        independent=bool(independent),
        minimise=minimise,
        maximise=maximise,
        subject_to=tuple(one_or_many(subject_to)),
        average=average,
        every=_plain(every),
        jobs=_plain(jobs),
        cluster=cluster,
    )
    return Experiment(**vars(Study(as_model(model, data), plan).run()))


def _plain(value: Argument) -> Argument:
    """The value, with a NumPy number turned into Python's own."""
    plain: Any = value
    if isinstance(value, Real):
        plain = int(value) if isinstance(value, Integral) else float(value)
    return cast(Argument, plain)


def _values(name: str, values: Iterable[float | str]) -> list[float | str]:
    """A list of the values, which may be given as a range such as "1..8"."""
    if isinstance(values, str):
        if "," in values:  # as one string, "1,2" would be read by the model as the number 1
            raise ValueError(f"the values of {name} must be a list such as [1, 2], not {values!r}")
        return range_of(values) or [values]
    return [plain_settings({name: value})[name] for value in values]
