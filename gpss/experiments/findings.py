"""What a method hands over, for conclusions and warnings to be drawn from."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

from gpss.experiments import intervals
from gpss.experiments.estimators import Samples
from gpss.experiments.measures import Measure
from gpss.experiments.plan import Plan
from gpss.experiments.selection import Selection

HOPELESS = 1e6
"""A precision that needs so many times the runs is out of reach."""


class Shortfall(NamedTuple):
    """An interval that is wider than the precision allows."""

    factor: float
    """How many times the simulation so far it would take."""
    measure: str
    spent: float = 0.0
    """What had been spent when the budget ran out: replications, or times the model's length."""


class Unsettled(NamedTuple):
    """A measure that is still biased by how the replications started."""

    measure: str
    is_seen: bool
    """It is seen to drift. Otherwise its memory is too long for the warm-up."""
    warmup: float | None
    """A warm-up that should be long enough, or None if the runs are too short for one."""


class LongRun(NamedTuple):
    """How far one long run can be trusted."""

    end: float
    too_short_for: Sequence[str] = ()
    """The measures whose memory is long beside the run."""
    cycles: int = 0
    has_few_cycles: bool = False
    false_cycles: str = ""
    """Why the model does not start afresh with each cycle, if it does not."""


class Findings(NamedTuple):
    """What a method has found.

    Each sequence has an item for each scenario, or is empty if the method has no such thing.
    """

    measures: Sequence[Sequence[Measure]]
    samples: Sequence[Samples]
    selection: Selection
    shortfall: Shortfall | None = None
    unsettled: Sequence[Sequence[Unsettled]] = ()
    controls: Sequence[Samples] = ()
    timelines: Sequence[Sequence[Samples]] = ()
    """The samples at each time of `--every`."""
    long_runs: Sequence[LongRun] = ()


def worst_shortfall(plan: Plan, scenarios: Sequence[Samples]) -> Shortfall | None:
    """Of the intervals that are too wide, the one that is furthest from the precision."""
    if plan.precision is None:
        return None
    found = []
    for samples in scenarios:
        for text, sample in samples.items():
            low, high, _ = intervals.limits(sample, plan.confidence)
            mean = sample.mean()
            half, allowed = max(high - mean, mean - low), plan.half_width(mean)
            # No share of 0 can be reached, and nobody asked for this measure in particular.
            is_excused = mean == 0.0 and text not in plan.named_measures
            if half > allowed and not is_excused:
                within_reach = half < allowed * math.sqrt(HOPELESS)
                found.append(Shortfall((half / allowed) ** 2 if within_reach else HOPELESS, text))
    return max(found, default=None)
