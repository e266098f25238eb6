"""What an experiment is asked to do."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import product

METHODS = ("replications", "batches", "cycles")
DEFAULT_COUNT = 20
MOST_SCENARIOS = 10_000
MOST_OBSERVATIONS = 10_000_000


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
        extras = self.antithetic or self.controls or self.precision is not None
        is_time = not isinstance(self.warmup, str) and 0.0 <= self.warmup < math.inf
        overlap = {*map(str.upper, self.vary)} & {*map(str.upper, self.set)}
        scenarios = math.prod(map(len, self.vary.values()))
        faults = {
            f"the method must be one of {', '.join(METHODS)}": self.method not in METHODS,
            "an interval needs an n of at least 2": self.count < 2,
            f"n cannot be above {MOST_OBSERVATIONS:,}": self.count > MOST_OBSERVATIONS,
            "the confidence must lie between 0 and 1": not 0.0 < self.confidence < 1.0,
            "the warm-up is a time that is not negative, or auto": not is_time
            and self.warmup != "auto",
            "the seed cannot be negative": self.seed < 0,
            "there must be at least 1 job": self.jobs is not None and self.jobs < 1,
            "a precision, antithetic pairs and controls need the method of replications": (
                self.method != "replications" and extras
            ),
            "n must be at least 2 more than the number of controls": self.count
            < len(self.controls) + 2,
            "a control's mean must be a finite number": not all(
                map(math.isfinite, self.controls.values())
            ),
            "choose a measure to minimise or one to maximise, not both": self.minimise
            and self.maximise,
            "to find the best scenario, there must be several: vary something": self.goal
            and scenarios < 2,
            "each name that is varied needs a value": scenarios == 0,
            f"the design has more than {MOST_SCENARIOS:,} scenarios": scenarios > MOST_SCENARIOS,
            f"{', '.join(sorted(overlap))} cannot be both set and varied": overlap,
        }
        for message, applies in faults.items():
            if applies:
                raise ValueError(message)
        self.half_width(1.0)

    @property
    def count(self) -> int:
        return DEFAULT_COUNT if self.n is None else self.n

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
