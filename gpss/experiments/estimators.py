"""Intervals from observations."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from gpss.results.estimates import Estimate

Floats = NDArray[np.float64]


class Sample(NamedTuple):
    """Observations whose mean is the estimate."""

    values: Floats
    ids: Sequence[int]
    """The replication or batch of each, by which two samples are paired."""
    fitted: int = 0
    """The degrees of freedom that control variates have used."""
    inflation: float = 1.0
    """What not knowing their coefficients adds to the variance of the mean."""
    saved: dict[str, float] = {}  # noqa: RUF012

    def variance(self) -> float:
        freedom = len(self.values) - 1 - self.fitted
        if freedom < 1:
            return math.nan
        shifted = self.values - self.values[0]  # so that equal values give exactly 0
        return float(((shifted - shifted.mean()) ** 2).sum()) / freedom

    def mean(self) -> float:
        if not len(self.values):
            return math.nan
        return float(self.values[0] + (self.values - self.values[0]).mean())


Samples = dict[str, Sample]
"""A scenario's observations, by measure."""


def t_quantile(tail: float, freedom: float) -> float:
    from scipy.special import stdtrit  # slow to load, and never needed by a worker

    return -float(stdtrit(freedom, tail))


def _interval(
    mean: float, variance: float, n: int, half: float, saved: dict[str, float]
) -> Estimate:
    stdev = math.sqrt(variance)
    return Estimate(mean=mean, stdev=stdev, n=n, low=mean - half, high=mean + half, saved=saved)


def estimate(sample: Sample, confidence: float) -> Estimate:
    n, variance = len(sample.values), sample.variance()
    quantile = t_quantile((1.0 - confidence) / 2.0, n - 1 - sample.fitted)
    half = quantile * math.sqrt(variance * sample.inflation / max(n, 1))
    return _interval(sample.mean(), variance, n, half, dict(sample.saved))


def _saving(method: str, variance: float, otherwise: float) -> dict[str, float]:
    return {method: 1.0 - variance / otherwise} if otherwise > 0.0 else {}


def paired_up(runs: Floats, ids: Sequence[int]) -> Sample:
    """From a row for each replication, which holds one run or an antithetic pair."""
    sample = Sample(runs.mean(axis=1), ids)
    if runs.shape[1] == 1 or len(runs) < 2:
        return sample
    independent = sum(Sample(column, ids).variance() for column in runs.T) / 4.0
    return sample._replace(saved=_saving("antithetic", sample.variance(), independent))


def controlled(sample: Sample, errors: Floats) -> Sample:
    """Corrected by regression on how far each control is from its known mean."""
    n = len(sample.values)
    if n < errors.shape[1] + 2:
        return sample
    drift = errors.mean(axis=0)
    centred = errors - drift
    # What is only rounding error must not be fitted as if it were variation.
    centred[:, centred.std(axis=0) <= 1e-12 * np.abs(errors).max(axis=0)] = 0.0
    inverse = np.linalg.pinv(centred)
    corrected = sample._replace(
        values=sample.values - errors @ (inverse @ (sample.values - sample.mean())),
        fitted=int(np.linalg.matrix_rank(centred)),
        inflation=1.0 + n * float(((drift @ inverse) ** 2).sum()),
    )
    saved = _saving("control", corrected.variance() * corrected.inflation, sample.variance())
    return corrected._replace(saved=sample.saved | saved)


def difference(later: Sample, first: Sample, confidence: float, common: bool) -> Estimate:
    """Paired by replication or batch."""
    _, in_later, in_first = np.intersect1d(later.ids, first.ids, return_indices=True)
    later = later._replace(values=later.values[in_later])
    first = first._replace(values=first.values[in_first])
    fitted, inflation = max(later.fitted, first.fitted), max(later.inflation, first.inflation)
    sample = Sample(later.values - first.values, (), fitted, inflation)
    saved = _saving("common", sample.variance(), later.variance() + first.variance())
    return estimate(sample._replace(saved=saved if common else {}), confidence)


def unpaired_difference(later: Sample, first: Sample, confidence: float) -> Estimate:
    """Welch's interval."""
    sizes = len(later.values), len(first.values)
    mean, n = later.mean() - first.mean(), min(sizes)
    if n < 2:
        return _interval(mean, math.nan, n, math.nan, {})
    parts = later.variance() / sizes[0], first.variance() / sizes[1]
    spread = sum(part**2 / (size - 1) for part, size in zip(parts, sizes, strict=True))
    freedom = sum(parts) ** 2 / spread if spread else n - 1
    half = t_quantile((1.0 - confidence) / 2.0, freedom) * math.sqrt(sum(parts))
    return _interval(mean, sum(parts) * n, n, half, {})


def autocorrelation(values: Floats) -> float:
    """At lag 1."""
    centred = values - values.mean()
    total = float(centred @ centred)
    is_constant = total <= 1e-20 * float(values @ values)
    return 0.0 if is_constant else float(centred[1:] @ centred[:-1]) / total


def mser(values: Floats) -> int:
    """How many values to drop so that the mean of the rest has the least squared error.

    Only the first half is searched, since the statistic is erratic on the last few values.
    """
    scores = [values[cut:].var() / (len(values) - cut) for cut in range(len(values) // 2 + 1)]
    noise = 1e-20 * float(values @ values)
    return int(np.argmin(np.maximum(scores, noise)))


def welch_smoothed(values: Floats, window: int) -> list[float]:
    """A centred moving average, which narrows at the ends."""
    reaches = (min(window, at, len(values) - 1 - at) for at in range(len(values)))
    return [float(values[at - reach : at + reach + 1].mean()) for at, reach in enumerate(reaches)]
