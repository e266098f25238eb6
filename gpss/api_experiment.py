"""Running experiments from Python."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping

from gpss.api import FilePath, Model, load, missing_start, program_of
from gpss.experiments import Plan, Study
from gpss.results.estimates import Estimate, Experiment
from gpss.source import GpssError

__all__ = ["Estimate", "Experiment", "experiment", "study_of"]


def study_of(model: Model, plan: Plan, should_stop: Callable[[], bool] = lambda: False) -> Study:
    programs = [program_of(model, {**plan.set, **settings}) for settings in plan.scenarios()]
    if notice := missing_start(programs[0], "experiment"):
        raise GpssError(notice._replace(severity="error"))
    return Study(programs, plan, should_stop)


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
    jobs: int | None = None,
    cluster: str | None = None,
) -> Experiment:
    """Estimate measures, with intervals. The arguments are the flags of `gpss experiment`."""
    plan = Plan(
        measures=[measures] if isinstance(measures, str) else list(measures),
        n=n,
        vary={name: list(values) for name, values in (vary or {}).items()},
        set=set or {},
        seed=seed,
        method=method,
        warmup=warmup,
        confidence=confidence,
        precision=precision,
        max_n=max_n,
        antithetic=antithetic,
        controls=controls or {},
        independent=independent,
        minimise=minimise,
        maximise=maximise,
        jobs=jobs,
        cluster=cluster,
    )
    return study_of(model if isinstance(model, Model) else load(model), plan).run()
