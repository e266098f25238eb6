"""What an experiment found. The fields are the keys of its JSON."""

from __future__ import annotations

from dataclasses import dataclass, field

from gpss.source import Diagnostic


@dataclass(frozen=True, kw_only=True)
class Estimate:
    """With fewer than two observations, the deviation and the interval are NaN."""

    mean: float
    stdev: float
    """Of one observation: a replication, an antithetic pair, a batch or a cycle."""
    n: int
    low: float
    high: float
    saved: dict[str, float] = field(default_factory=dict)
    """The part of the variance that `common`, `antithetic` or `control` took away."""
    autocorrelation: float | None = None
    """Of successive batch means."""


@dataclass(frozen=True, kw_only=True)
class Scenario:
    set: dict[str, float | str]
    measures: dict[str, Estimate]
    steady: bool = True
    """False if work piles up without bound, so that there is no long-run average to estimate."""

    @property
    def title(self) -> str:
        return title_of(self.set)


@dataclass(frozen=True, kw_only=True)
class Best:
    measure: str
    goal: str
    """`lowest` or `highest`."""
    scenario: int
    """An index into the scenarios."""
    contenders: tuple[int, ...]
    """The other scenarios that cannot be told from it."""


@dataclass(frozen=True, kw_only=True)
class Curve:
    """Welch's averages: the work in the model, over time, across pilot runs."""

    times: tuple[float, ...]
    averages: tuple[float, ...]
    smoothed: tuple[float, ...]


@dataclass(frozen=True, kw_only=True)
class Failure:
    scenario: int
    replication: int
    error: Diagnostic


@dataclass(frozen=True, kw_only=True)
class Experiment:
    model: str
    method: str
    confidence: float
    seed: int
    antithetic: bool
    common: bool
    """The scenarios shared their random numbers."""
    warmup: float
    welch: tuple[Curve, ...]
    """One for each scenario, if pilot runs were made."""
    scenarios: tuple[Scenario, ...]
    differences: tuple[Scenario, ...]
    """Each later scenario minus the first."""
    best: Best | None
    warnings: tuple[Diagnostic, ...]
    failures: tuple[Failure, ...]
    interrupted: bool


def title_of(settings: dict[str, float | str]) -> str:
    return ", ".join(
        f'{name}="{value}"' if isinstance(value, str) else f"{name}={value:.12g}"
        for name, value in settings.items()
    )
