"""What an experiment is asked to do."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import chain, product
from numbers import Integral

METHODS = ("replications", "batches", "cycles")
DEFAULT_COUNT = 20
MOST_SCENARIOS = 10_000
MOST_REPLICATIONS = 10_000_000
MOST_BATCHES = 100_000


@dataclass(frozen=True, kw_only=True)
class Plan:
    """One that makes no sense raises a ValueError."""

    measures: Sequence[str] = ()
    n: int | None = None
    vary: Mapping[str, Sequence[float | str]] = field(default_factory=dict)
    set: Mapping[str, float | str] = field(default_factory=dict)
    seed: int = 1
    method: str = "replications"
    warmup: float | str = 0.0
    confidence: float = 0.95
    precision: float | str | None = None
    max_n: int = 10_000
    antithetic: bool = False
    controls: Mapping[str, float] = field(default_factory=dict)
    independent: bool = False
    minimise: str | None = None
    maximise: str | None = None
    jobs: int | None = None
    cluster: str | None = None

    def __post_init__(self) -> None:
        if fault := next(chain(self._bad_values(), self._bad_combinations()), None):
            raise ValueError(fault)
        self.half_width(1.0)

    def _bad_values(self) -> Iterator[str]:
        for name, least in (("n", 2), ("max_n", 2), ("seed", 0), ("jobs", 1)):
            value = getattr(self, name)
            if value is not None and not (isinstance(value, Integral) and int(value) >= least):
                yield f"{name} must be a whole number of at least {least}"
        if self.method not in METHODS:
            yield f"the method must be one of {', '.join(METHODS)}"
        most = MOST_BATCHES if self.method == "batches" else MOST_REPLICATIONS
        if self.count > most:
            yield f"n cannot be above {most:,}"
        if not 0.0 < self.confidence < 1.0:
            yield "the confidence must lie between 0 and 1"
        if self.warmup != "auto" and (
            isinstance(self.warmup, str) or not 0.0 <= self.warmup < math.inf
        ):
            yield "the warm-up is a time that is not negative, or auto"
        if not all(map(math.isfinite, self.controls.values())):
            yield "a control's mean must be a finite number"
        for name, values in self.vary.items():
            if not values or len({*values}) < len(values):
                yield f"{name} needs values to vary over, each given once"

    def _bad_combinations(self) -> Iterator[str]:
        has_precision = self.precision is not None
        if self.method != "replications" and (self.antithetic or self.controls or has_precision):
            yield "a precision, antithetic pairs and controls need the method of replications"
        if has_precision and self.count > self.max_n:
            yield f"n cannot be above the budget of {self.max_n:,} replications"
        if self.count < len(self.controls) + 2:
            yield "n must be at least 2 more than the number of controls"
        if self.minimise and self.maximise:
            yield "choose a measure to minimise or one to maximise, not both"
        scenarios = math.prod(map(len, self.vary.values()))
        if self.goal and scenarios < 2:
            yield "to find the best scenario, there must be several: vary something"
        if scenarios > MOST_SCENARIOS:
            yield f"the design has more than {MOST_SCENARIOS:,} scenarios"
        if self.method == "replications" and scenarios * self.count > MOST_REPLICATIONS:
            yield f"the design needs more than {MOST_REPLICATIONS:,} replications in all"
        if overlap := {*map(str.upper, self.vary)} & {*map(str.upper, self.set)}:
            yield f"{', '.join(sorted(overlap))} cannot be both set and varied"

    @property
    def count(self) -> int:
        """Of batches, or of replications before any are added for the precision."""
        if self.n is not None:
            return self.n
        return DEFAULT_COUNT if self.precision is None else min(DEFAULT_COUNT, self.max_n)

    @property
    def named_measures(self) -> list[str]:
        return list(dict.fromkeys([*self.measures, *filter(None, [self.goal])]))

    @property
    def goal(self) -> str | None:
        return self.minimise or self.maximise

    @property
    def shares_numbers(self) -> bool:
        """Cycles of two scenarios cannot be paired, so they are kept independent."""
        return not self.independent and self.method != "cycles"

    def scenarios(self) -> list[dict[str, float | str]]:
        return [
            dict(zip(self.vary, values, strict=True)) for values in product(*self.vary.values())
        ]

    def half_width(self, mean: float) -> float:
        """The widest half-interval that the precision allows about that mean."""
        if self.precision is None:
            return math.inf
        text = str(self.precision).strip()
        try:
            width = float(text.removesuffix("%"))
        except ValueError:
            width = math.nan
        if not 0.0 < width < math.inf:
            raise ValueError("the precision is a half-width: a percentage such as 5%, or an amount")
        return width * abs(mean) / 100.0 if text.endswith("%") else width
