"""What an experiment is asked to do."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal
from functools import cached_property
from itertools import chain, product
from numbers import Integral

from gpss.results.estimates import Constraint

METHODS = ("replications", "batches", "cycles")
AVERAGES = ("runs", "pooled")
DEFAULT_COUNT = 20
MOST_SCENARIOS = 10_000
MOST_REPLICATIONS = 10_000_000
MOST_BATCHES = 100_000

_CONSTRAINT = re.compile(r"(?P<measure>.+)(?P<relation>[<>]=?)(?P<limit>[^<>=]+)")
_RANGE = re.compile(r"(?P<first>.+?)\.\.(?P<last>[^:]+)(:(?P<step>.+))?")


def constraint_of(text: str) -> Constraint:
    """Read a constraint such as `N$Lost/N$Call<=2%`, or raise a ValueError."""
    found = _CONSTRAINT.fullmatch(text.strip())
    limit = _amount(found["limit"]) if found else math.nan
    if not found or not math.isfinite(limit):
        raise ValueError(f"the constraint {text!r} is not of the form EXPR<=VALUE or EXPR>=VALUE")
    return Constraint(measure=found["measure"].strip(), relation=found["relation"], limit=limit)


def _amount(text: str) -> float:
    """A number, or a percentage as a share. It is NaN if the text is neither."""
    text = text.strip()
    try:
        return float(text.removesuffix("%")) / (100.0 if text.endswith("%") else 1.0)
    except ValueError:
        return math.nan


def range_of(text: str) -> list[float | str] | None:
    """The values of `FROM..TO` or `FROM..TO:STEP`. None if the text is not written as a range."""
    found = _RANGE.fullmatch(text.strip())
    if not found or text.strip()[0] in "\"'":
        return None
    try:
        first, last = Decimal(found["first"]), Decimal(found["last"])
        step = abs(Decimal(found["step"] or 1)).copy_sign(last - first)
        # The steps are capped first, since making an integer of a million digits takes minutes.
        count = int(min((last - first) / step, Decimal(MOST_SCENARIOS))) + 1
    except (ArithmeticError, ValueError):
        raise ValueError(f"{text!r} is not a range such as 1..8 or 0.5..2:0.25") from None
    if count > MOST_SCENARIOS:
        raise ValueError(f"the range {text} has more than {MOST_SCENARIOS:,} values")
    if count == 1 and first != last:
        raise ValueError(f"the range {text} is shorter than its step; write it as FROM..TO:STEP")
    return [float(first + at * step) for at in range(count)]


@dataclass(frozen=True, kw_only=True)
class Plan:
    """The flags of `gpss experiment`. A plan that makes no sense raises a ValueError."""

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
    subject_to: Sequence[str] = ()
    average: str | None = None
    """None is the mean of the runs, with a warning if pooling them would give another answer."""
    every: float | None = None
    jobs: int | None = None
    cluster: str | None = None

    def __post_init__(self) -> None:
        if fault := next(chain(self._bad_values(), self._bad_combinations()), None):
            raise ValueError(fault)
        self.half_width(1.0)  # which raises if the precision cannot be read

    def _bad_values(self) -> Iterator[str]:
        """A message for each field that is wrong by itself."""
        for name, least in (("n", 2), ("max_n", 2), ("seed", 0), ("jobs", 1)):
            value = getattr(self, name)
            is_left_out = value is None and name in ("n", "jobs")
            if not is_left_out and not (isinstance(value, Integral) and int(value) >= least):
                yield f"{name} must be a whole number of at least {least}"
        if self.method not in METHODS:
            yield f"the method must be one of {', '.join(METHODS)}"
        if self.average not in (None, *AVERAGES):
            yield f"the average must be one of {', '.join(AVERAGES)}"
        most = MOST_BATCHES if self.method == "batches" else MOST_REPLICATIONS
        if self.count > most:
            yield f"n cannot be above {most:,}"
        if not 0.0 < self.confidence < 1.0:
            yield "the confidence must lie between 0 and 1"
        if self.warmup != "auto" and (
            isinstance(self.warmup, str) or not 0.0 <= self.warmup < math.inf
        ):
            yield "the warm-up is a time that is not negative, or auto"
        if self.every is not None and not 0.0 < self.every < math.inf:
            yield "`every` is a time above 0"
        if not all(map(math.isfinite, self.controls.values())):
            yield "a control's mean must be a finite number"
        for name, values in self.vary.items():
            if not values or len({*values}) < len(values):
                yield f"{name} needs values to vary over, each given once"

    def _bad_combinations(self) -> Iterator[str]:
        """A message for each way in which the fields contradict each other, or ask too much."""
        has_replications = self.method == "replications"
        if not has_replications and (self.antithetic or self.controls or self.every):
            yield "antithetic pairs, controls and `every` need the method of replications"
        if not has_replications and self.average == "runs":
            yield f"the method of {self.method} makes one run, and always pools its totals"
        if has_replications and self.precision is not None and self.count > self.max_n:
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
        if has_replications and scenarios * self.count > MOST_REPLICATIONS:
            yield f"the design needs more than {MOST_REPLICATIONS:,} replications in all"
        if len({*map(str.upper, self.vary)}) < len(self.vary):
            yield "a name is varied twice, in different cases of letters"
        if overlap := {*map(str.upper, self.vary)} & {*map(str.upper, self.set)}:
            yield f"{', '.join(sorted(overlap))} cannot be both set and varied"
        _ = self.constraints  # which raises if one cannot be read

    @property
    def count(self) -> int:
        """How many batches, or replications before any are added for a precision or a decision."""
        if self.n is not None:
            return self.n
        is_sequential = self.precision is not None or self.goal or self.subject_to
        has_budget = is_sequential and self.method == "replications"
        return min(DEFAULT_COUNT, self.max_n) if has_budget else DEFAULT_COUNT

    @property
    def runs_in_a_replication(self) -> int:
        return 2 if self.antithetic else 1

    @cached_property
    def constraints(self) -> list[Constraint]:
        """The limits of `subject_to`, with each measure spelt as it is in `measures`."""
        found = map(constraint_of, self.subject_to)
        return [replace(each, measure=self._spelling(each.measure)) for each in found]

    @property
    def goal(self) -> str | None:
        """The measure to minimise or to maximise."""
        text = self.minimise or self.maximise
        return self._spelling(text) if text else None

    def _spelling(self, text: str) -> str:
        """The text, or the measure that differs from it only in the case of its letters."""
        return next((each for each in self.measures if each.upper() == text.upper()), text)

    @property
    def named_measures(self) -> list[str]:
        """The measures, the goal and whatever is constrained, each once."""
        goals = [self.goal] if self.goal else []
        constrained = [each.measure for each in self.constraints]
        return list(dict.fromkeys([*self.measures, *goals, *constrained]))

    @property
    def wants_main_statistics(self) -> bool:
        """Whether to report the main statistics of every entity.

        A measure or a constraint says what matters instead, but a goal alone does not.
        """
        return not (self.measures or self.subject_to)

    @property
    def shares_numbers(self) -> bool:
        """Whether the scenarios use common random numbers. Cycles cannot be paired, so do not."""
        return not self.independent and self.method != "cycles"

    def scenarios(self) -> list[dict[str, float | str]]:
        """The varied settings of each scenario, with the last name varying fastest."""
        return [
            dict(zip(self.vary, values, strict=True)) for values in product(*self.vary.values())
        ]

    def half_width(self, mean: float) -> float:
        """The widest half-interval that the precision allows about that mean."""
        if self.precision is None:
            return math.inf
        text = str(self.precision).strip()
        width = _amount(text)
        if not 0.0 < width < math.inf:
            raise ValueError("the precision is a half-width: a percentage such as 5%, or an amount")
        return width * abs(mean) if text.endswith("%") else width
