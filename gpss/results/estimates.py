"""What an experiment found. The fields are the keys of its JSON."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, field

from gpss.source import Diagnostic

FEW_EVENTS = 10
"""An estimate that rests on fewer observations with an event in them is only a rough guide."""


@dataclass(frozen=True, kw_only=True)
class Estimate:
    """A mean with its interval. With fewer than two observations, all but the mean are NaN."""

    mean: float
    stdev: float
    """The deviation of one observation: a replication, an antithetic pair, a batch or a cycle."""
    n: int
    low: float
    high: float
    saved: dict[str, float] = field(default_factory=dict)
    """The part of the variance that `common`, `antithetic` or `control` took away."""
    autocorrelation: float | None = None
    """The correlation of successive batch means."""
    values: tuple[float | None, ...] = field(default=(), repr=False)
    """The value of each replication, batch or cycle. It is None where a run failed or had none."""
    interval: str = "student"
    """How it was made: `student`, `skewed`, `binomial` or `gamma`."""
    average: str | None = None
    """For a ratio or a mean per entry, whether `mean` is that of the `runs` or is `pooled`."""
    pooled: float | None = None
    """The ratio of the totals of all replications."""
    empty: int = 0
    """How many runs were left out because they had no entries."""
    events: int | None = None
    """If the measure is often 0, or at its upper bound, in how many observations it is not."""
    unit: str | None = None
    """This is `thousandths` for a utilisation."""


@dataclass(frozen=True, kw_only=True)
class TimeSeries:
    """The estimates at each multiple of `--every`, from the replications that lasted so long."""

    times: tuple[float, ...]
    measures: dict[str, tuple[Estimate, ...]]


@dataclass(frozen=True, kw_only=True)
class Scenario:
    """One combination of the varied values, and the estimate of each measure in it."""

    set: dict[str, float | str]
    measures: dict[str, Estimate]
    steady: bool = True
    """False if work piles up without bound, so that there is no long-run average to estimate."""
    feasible: bool | None = None
    """Whether it meets the constraints. None if that is in doubt, or there are none."""
    series: TimeSeries | None = None

    @property
    def title(self) -> str:
        return title_of(self.set)


@dataclass(frozen=True, kw_only=True)
class Constraint:
    """A limit on the mean of a measure."""

    measure: str
    relation: str
    """`<`, `<=`, `>` or `>=`."""
    limit: float

    def allows(self, value: float) -> bool:
        """Whether a value meets the limit. One that differs from it only by rounding equals it."""
        if math.isclose(value, self.limit, rel_tol=1e-12):
            return self.relation.endswith("=")
        return value < self.limit if self.relation.startswith("<") else value > self.limit

    def __str__(self) -> str:
        return f"{self.measure}{self.relation}{self.limit:.12g}"


@dataclass(frozen=True, kw_only=True)
class Best:
    """The scenario with the best mean, among those that are known to meet the constraints."""

    measure: str
    goal: str
    """`lowest` or `highest`."""
    scenario: int
    """An index into the scenarios."""
    contenders: tuple[int, ...]
    """The other scenarios that cannot be told from it, or may meet the constraints and beat it."""


@dataclass(frozen=True, kw_only=True)
class Curve:
    """Welch's averages: whatever took longest to settle, over time, across pilot runs."""

    times: tuple[float, ...]
    averages: tuple[float, ...]
    smoothed: tuple[float, ...]
    measure: str | None = None
    """What was averaged. None stands for the work in the model."""


@dataclass(frozen=True, kw_only=True)
class Failure:
    """A replication that ended in an error, and is left out of the estimates."""

    scenario: int
    replication: int
    error: Diagnostic


@dataclass(frozen=True, kw_only=True)
class ExperimentRecord:
    """How an experiment was made, and what it found."""

    model: str
    method: str
    confidence: float
    seed: int
    antithetic: bool
    common: bool
    """Whether the scenarios shared their random numbers."""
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
    constraints: tuple[Constraint, ...] = ()
    length: float | None = None
    """For batches and cycles, the time at which the longest run ended."""
    command: str = field(default="", compare=False)
    """A command line that does the same."""


def title_of(settings: Mapping[str, float | str]) -> str:
    """A scenario's settings, as in `Pumps=3, Gap=2.5`."""
    return ", ".join(f"{name}={setting_text(value)}" for name, value in settings.items())


def setting_text(value: float | str) -> str:
    """A setting's value as a model would write it, with a string in quotes."""
    return f'"{value}"' if isinstance(value, str) else f"{value:.12g}"
