"""Whether replications still remember how they started, by enough to spoil their interval.

Each run is cut into equal parts after its warm-up. Two signs are looked for: early parts that
differ from late ones, and a memory so long, beside the warm-up, that a bias must be left even if
noise hides it.
"""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from gpss.experiments import series
from gpss.experiments.intervals import t_quantile
from gpss.experiments.ratios import Floats, Form, consecutive

PARTS = 20
_FEWEST_PARTS = 8
_TOLERATED_BIAS = 0.3  # of the half-width; a 95% interval then still covers 9 times in 10
_FALSE_ALARMS = 0.01
# A queue forgets its start more slowly than its correlation at short lags suggests.
_SLOW_TAIL = 1.5


class Drift(NamedTuple):
    """A bias from the start of the runs, which is large beside the half-width."""

    is_seen: bool
    """The early parts differ from the late ones. Otherwise the bias is inferred from the memory."""
    further_warmup: float
    """How much more to cut off, in parts."""


def parts_of(form: Form, readings: Sequence[Mapping[str, Sequence[float]]]) -> Floats | None:
    """The measure in each part of each run. None if the runs have too little in common."""
    counts = [len(next(iter(each.values()), ())) for each in readings]
    kept = min(PARTS + 1, int(np.quantile(counts, 0.1))) if counts else 0
    runs = [each for each, count in zip(readings, counts, strict=True) if count >= kept]
    if kept <= _FEWEST_PARTS or len(runs) < 2:
        return None
    columns = {key: np.array([run[key][:kept] for run in runs]) for key in runs[0]}
    found = consecutive(columns).pooled(form).observations
    is_usable = found.size > 1 and np.isfinite(found).all() and not series.is_constant(found)
    return found.reshape(len(runs), -1) if is_usable else None


def drift_in(
    parts: Floats, warmup: float, replications: float, confidence: float, tests: int
) -> Drift | None:
    """`warmup` is in parts. `tests` is how many measures are judged, in all scenarios together.

    `replications` is how many the interval rests on, or more if variance has been saved.
    """
    t = t_quantile((1.0 - confidence) / 2.0, replications - 1.0)
    half_width = t * float(parts.mean(axis=1).std(ddof=1)) / math.sqrt(replications)
    memory = _memory(parts)
    # How far the start lies from the mean is taken as one standard deviation of the process.
    at_most = math.sqrt(replications * memory / (2.0 * parts.shape[1])) / t
    needed = _SLOW_TAIL * memory * math.log(max(1.0, 2.0 * at_most / _TOLERATED_BIAS)) - warmup
    if cut := _drifting_parts(parts, _TOLERATED_BIAS * half_width, _FALSE_ALARMS / tests):
        return Drift(True, max(2.0 * cut, needed))
    if memory and at_most * math.exp(-warmup / (_SLOW_TAIL * memory)) > _TOLERATED_BIAS:
        return Drift(False, needed)
    return None


def _drifting_parts(parts: Floats, tolerated: float, chance: float) -> int:
    """The length of the longest opening that differs from the rest, and biases the whole; or 0."""
    from scipy.special import ndtri

    runs, count = parts.shape
    within = parts - parts.mean(axis=1, keepdims=True)
    cuts = sorted({1, 2, count // 4, count // 2}, reverse=True)
    critical = -float(ndtri(chance / (2 * len(cuts))))
    # A daily rhythm makes parts differ too, but the late ones as much as the early ones.
    rhythm = float(within[:, count // 2 :].mean(axis=0).var(ddof=1))
    for cut in cuts:
        windows = sum(np.roll(within, -shift, axis=1) for shift in range(cut)) / cut
        noise = np.var(windows, axis=0, ddof=1) / runs
        variance = max(float(noise.mean()), float(noise[0]), rhythm * (1.0 / cut - 1.0 / count))
        opening = abs(float(within[:, :cut].mean()))
        if opening > critical * math.sqrt(variance) and opening * cut / (count - cut) > tolerated:
            return cut
    return 0


def _memory(parts: Floats) -> float:
    """The time, in parts, in which a departure from the mean fades by the factor e.

    It is the longest that the correlation of neighbouring stretches shows beyond doubt.
    """
    residuals = parts - parts.mean(axis=0)
    runs, count = residuals.shape
    longest = 0.0
    for width in sorted({1, 2, count // 4, count // 2}):
        stretches = residuals[:, : count - count % width].reshape(runs, -1, width).mean(axis=2)
        earlier, later = stretches[:, :-1].ravel(), stretches[:, 1:].ravel()
        scale = math.sqrt(float(earlier @ earlier) * float(later @ later))
        if scale <= 1e-20 * float((parts**2).sum()):
            continue
        pairs = (runs - 1) * (stretches.shape[1] - 1)
        correlation = min(float(earlier @ later) / scale, 0.999)
        surely = math.tanh(math.atanh(max(correlation, 0.0)) - 2.0 / math.sqrt(pairs))
        longest = max(longest, width * _memory_from(surely))
    return longest


def _memory_from(correlation: float) -> float:
    """That of a process which forgets exponentially, from the correlation of adjacent means."""
    lengths = np.geomspace(100.0, 0.01, 200)  # of a stretch, in memories
    correlations = np.expm1(-lengths) ** 2 / (2.0 * (lengths + np.expm1(-lengths)))
    return float(np.interp(correlation, correlations, 1.0 / lengths, left=0.0))
