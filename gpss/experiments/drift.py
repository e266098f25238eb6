"""Whether replications still remember how they started, by enough to spoil their interval.

Each run is cut into equal parts after its warm-up. Two signs are looked for: early parts that
differ from late ones, and a memory so long, beside the warm-up, that a bias must be left even if
noise hides it.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from gpss.experiments import series
from gpss.experiments.intervals import t_quantile
from gpss.experiments.outcomes import Details
from gpss.experiments.ratios import Floats, Form, Periods, consecutive, degree

PARTS = 20
"""Into how many equal parts a run of the usual length is cut."""
_FEWEST_PARTS = 8
_SHARE_OF_SHORT_RUNS = 0.1  # the shortest runs are left out, so that they do not cut all the rest
_TOLERATED_BIAS = 0.3  # of the half-width; a 95% interval then still covers 9 times in 10
_FALSE_ALARMS = 0.01  # the chance that any test of an experiment sees a drift where there is none
_MARGIN = 3.0  # a warm-up that is advised should leave so many times less than the tolerated bias
# A skewed process, such as a busy queue, takes up to so many times its memory to forget its start.
_SLOW_TAIL = 3.0
_SLIGHT_AND_STRONG_SKEW = (0.3, 1.0)
_CLEAR_CORRELATION = 2.5  # standard errors


class Drift(NamedTuple):
    """A bias from the start of the runs, which is large beside the half-width."""

    is_seen: bool
    """The early parts differ from the late ones. Otherwise the bias is inferred from the memory."""
    further_warmup: float
    """How much more to cut off, in parts."""


class Parts(NamedTuple):
    """A measure in equal parts of many runs."""

    values: Floats
    """A row for each run, and a column for each part."""
    warmup: float
    """The length of the warm-up, in parts."""
    early: float
    """The measure during the warm-up, or NaN if that is not known."""


def parts_of(form: Form, runs: Sequence[Details], interval: float) -> Parts | None:
    """The measure in each part of each run, where `interval` is the length of a part.

    It is None if the runs are too short or too few to judge, or if the measure does not vary.
    """
    counts = [len(next(iter(each.readings.values()), ())) for each in runs]
    kept = min(PARTS + 1, int(np.quantile(counts, _SHARE_OF_SHORT_RUNS))) if counts else 0
    runs = [each for each, count in zip(runs, counts, strict=True) if count >= kept]
    if kept <= _FEWEST_PARTS or len(runs) < 2:
        return None
    keys = runs[0].readings
    columns = {key: np.array([run.readings[key][:kept] for run in runs]) for key in keys}
    found = consecutive(columns).pooled(form).observations
    if found.size == 1 or not np.isfinite(found).all() or series.is_constant(found):
        return None
    warmup, early = sum(run.start for run in runs) / len(runs) / interval, math.nan
    if warmup and (power := degree(form)) is not None:
        reached = {key: np.array([run.in_warmup.get(key, 0.0) for run in runs]) for key in keys}
        nothing = {key: np.zeros(1) for key in keys}
        early = Periods(nothing, reached).pooled(form).value / warmup**power
    return Parts(found.reshape(len(runs), -1), warmup, early)


def drift_in(parts: Parts, replications: float, confidence: float, tests: int) -> Drift | None:
    """The drift of a measure, or None if the start of the runs does no harm to its interval.

    `replications` is how many the interval rests on, or more if variance has been saved. `tests` is
    how many measures are judged, in all scenarios together.
    """
    values = parts.values
    t = t_quantile((1.0 - confidence) / 2.0, replications - 1.0)
    spread = float(values.mean(axis=1).std(ddof=1))
    tolerated = _TOLERATED_BIAS * t * spread / math.sqrt(replications)
    dropped = 0
    while dropped < values.shape[1] // 2 and _drifts(values[:, dropped:], tolerated, tests):
        dropped += 1
    # The drift goes on for a while after noise has hidden it, so twice as much is cut off.
    needed = max(2.0 * dropped, _time_to_forget(parts, tolerated))
    return Drift(is_seen=dropped > 0, further_warmup=needed) if needed else None


def _drifts(parts: Floats, tolerated: float, tests: int) -> bool:
    """Whether some opening of the runs differs from the rest, by enough to bias the whole."""
    from scipy.special import ndtri

    runs, count = parts.shape
    within = parts - parts.mean(axis=1, keepdims=True)
    cuts = _stretches(count)
    critical = -float(ndtri(_FALSE_ALARMS / tests / (2 * len(cuts))))
    # A daily rhythm makes parts differ too, but the late ones as much as the early ones.
    rhythm = float(within[:, count // 2 :].mean(axis=0).var(ddof=1))
    for cut in cuts:
        # How much a stretch of this length varies by chance, wherever in the run it begins.
        windows = sum(np.roll(within, -shift, axis=1) for shift in range(cut)) / cut
        noise = np.var(windows, axis=0, ddof=1) / runs
        variance = max(float(noise.mean()), float(noise[0]), rhythm * (1.0 / cut - 1.0 / count))
        opening = abs(float(within[:, :cut].mean()))
        is_plain = opening > max(critical * math.sqrt(variance), 1e-9 * abs(float(parts.mean())))
        if is_plain and opening * cut / (count - cut) > tolerated:
            return True
    return False


def _stretches(count: int) -> list[int]:
    """The lengths, in parts, at which runs of so many parts are looked at."""
    return sorted({1, 2, count // 4, count // 2})


def _time_to_forget(parts: Parts, tolerated: float) -> float:
    """How many more parts the warm-up needs, if the start fades as fast as the memory suggests."""
    values, warmup, early = parts
    residuals = values - values.mean(axis=0)
    if np.abs(residuals).max() <= 1e-10 * np.abs(values).max() or not tolerated:
        return 0.0
    if not (memory := memory_in(residuals)):
        return 0.0
    # The start lies at least one deviation from the mean, and further if the warm-up shows that.
    distance = float(residuals.std())
    if not math.isnan(early):
        shown = abs(early - values.mean()) * warmup / memory / -math.expm1(-warmup / memory)
        distance = max(distance, float(shown))
    skew = abs(float((residuals**3).mean() / residuals.std() ** 3))
    fading = memory * float(np.interp(skew, _SLIGHT_AND_STRONG_SKEW, (1.0, _SLOW_TAIL)))
    # The bias is what is left of that distance after the warm-up, averaged over the run.
    length = values.shape[1] / memory
    bias = distance * math.exp(-warmup / fading) * -math.expm1(-length) / length
    return fading * math.log(_MARGIN * bias / tolerated) if bias > tolerated else 0.0


def memory_in(residuals: Floats) -> float:
    """The time, in parts, in which a departure from the mean fades by the factor e.

    It is the longest that the correlation of neighbouring stretches clearly shows. Long stretches
    are few, so they count only if all the shorter ones are correlated too.
    """
    runs, count = residuals.shape
    longest = 0.0
    for width in _stretches(count):
        stretches = residuals[:, : count - count % width].reshape(runs, -1, width).mean(axis=2)
        earlier, later = stretches[:, :-1].ravel(), stretches[:, 1:].ravel()
        products = earlier * later
        # Measured against its own terms, so that one burst astride two parts proves nothing.
        if products.sum() <= _CLEAR_CORRELATION * math.sqrt(float(products @ products)):
            break
        correlation = products.sum() / math.sqrt((earlier @ earlier) * (later @ later))
        # Few long stretches must outdo the many short ones by more than their own error.
        error = (1.0 - correlation**2) / math.sqrt(len(products)) if width > 1 else 0.0
        longest = max(longest, width * _memory_from(correlation - error))
    return longest


def _memory_from(correlation: float) -> float:
    """The memory, in stretches, at which the means of adjacent stretches have this correlation.

    The process is taken to forget exponentially, and the formula for that is inverted by a table.
    """
    lengths = np.geomspace(100.0, 0.01, 200)  # of a stretch, in memories
    correlations = np.expm1(-lengths) ** 2 / (2.0 * (lengths + np.expm1(-lengths)))
    return float(np.interp(correlation, correlations, 1.0 / lengths, left=0.0))
