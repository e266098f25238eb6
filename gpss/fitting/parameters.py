"""Estimates of each family's parameters.

Each takes sorted samples, one to a row, so that a bootstrap refits all of its samples at once, and
the step to which they were rounded. It gives a column for each parameter, in the order that
`fitted_families` names them. A sample that a family cannot fit gets NaN.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import special, stats

Array = NDArray[np.float64]
Estimator = Callable[[Array, float], tuple[Array, ...]]

_NEWTON_STEPS = 50
_MODES_TRIED = 101
_MOST_QUANTILES = 10_000
_LARGEST_GAMMA_SHAPE = 1e6  # by then it is a normal distribution, and slow to evaluate
_SHAPES_TRIED = 120


def _mean(samples: Array) -> Array:
    """The mean of each sample, as a column."""
    return np.asarray(samples.mean(axis=1, keepdims=True))


def _logarithms(samples: Array, step: float) -> Array:
    """The logarithms of the times, with a finite one for a time of 0.

    A recorded 0 lay below half a step, where the mean logarithm is that of step / 2e.
    """
    return np.log(np.maximum(samples, step / (2 * np.e)))


def exponential(samples: Array, step: float) -> tuple[Array, ...]:
    return (_mean(samples),)


def normal(samples: Array, step: float) -> tuple[Array, ...]:
    return _mean(samples), samples.std(axis=1, ddof=1, keepdims=True)


def lognormal(samples: Array, step: float) -> tuple[Array, ...]:
    return normal(_logarithms(samples, step), step)


def gamma(samples: Array, step: float) -> tuple[Array, ...]:
    """Maximum likelihood: ln(shape) - digamma(shape) = ln(mean) - mean of the logarithms."""
    logarithms = _logarithms(samples, step)
    gap = np.log(_mean(np.exp(logarithms))) - _mean(logarithms)
    gap[gap < 0.5 / _LARGEST_GAMMA_SHAPE] = np.nan
    shape = 0.5 / gap  # below the root, from where Newton's method rises to it
    for _ in range(_NEWTON_STEPS):
        slope = 1 / shape - special.polygamma(1, shape)
        change = (np.log(shape) - special.digamma(shape) - gap) / slope
        shape = shape - change
        if _settled(change, shape):
            break
    return shape, _mean(samples) / shape


def weibull(samples: Array, step: float) -> tuple[Array, ...]:
    """Maximum likelihood, on times divided by the largest so that no power overflows."""
    logarithms = _logarithms(samples, step)
    largest = logarithms[:, -1:]
    logarithms = logarithms - largest
    centre = _mean(logarithms)
    shape = np.pi / np.sqrt(6) / logarithms.std(axis=1, keepdims=True)
    for _ in range(_NEWTON_STEPS):
        weights = np.exp(shape * logarithms)
        total = _mean(weights)
        first = _mean(weights * logarithms) / total
        second = _mean(weights * logarithms**2) / total
        change = (first - centre - 1 / shape) / (second - first**2 + 1 / shape**2)
        shape = np.maximum(shape - change, shape / 2)
        if _settled(change, shape):
            break
    return shape, np.exp(largest) * _mean(np.exp(shape * logarithms)) ** (1 / shape)


def _settled(change: Array, value: Array) -> bool:
    """Whether Newton's method has converged for every sample that has a fit."""
    return not np.any(np.abs(change) > 1e-7 * value)


def uniform(samples: Array, step: float) -> tuple[Array, ...]:
    """The limits lie beyond the extremes, by one mean gap for each observation at that extreme.

    The gaps are counted from the inner edge of the step to which the extreme was rounded.
    """
    least, most = samples[:, :1], samples[:, -1:]
    gap = (most - least) / (samples.shape[1] - 1)
    low = least + step / 2 - gap * (samples == least).sum(axis=1, keepdims=True)
    high = most - step / 2 + gap * (samples == most).sum(axis=1, keepdims=True)
    return np.maximum(low, 0.0), high


def triangular(samples: Array, step: float) -> tuple[Array, ...]:
    """Least squares on the quantiles, then widened to take in every observation."""
    size = samples.shape[1]
    modes = np.linspace(0.0, 1.0, _MODES_TRIED)
    ranks = np.linspace(0, size - 1, min(size, _MOST_QUANTILES)).round().astype(int)
    p, quantiles = (ranks[:, None] + 0.5) / size, samples[:, ranks]
    # The quantiles of a triangle from 0 to 1, with a column for each mode that is tried.
    standard = np.where(p < modes, np.sqrt(p * modes), 1 - np.sqrt((1 - p) * (1 - modes)))
    centres, spreads = standard.mean(axis=0), standard.var(axis=0)
    covariances = (quantiles - _mean(quantiles)) @ (standard - centres) / len(p)
    best = (covariances**2 / spreads).argmax(axis=1, keepdims=True)
    width = np.take_along_axis(covariances, best, axis=1) / spreads[best]
    start = _mean(quantiles) - width * centres[best]
    least, most = uniform(samples, step)
    low, high = np.clip(start, 0.0, least), np.maximum(start + width, most)
    return low, np.clip(start + width * modes[best], low, high), high


def shifted_exponential(samples: Array, step: float) -> tuple[Array, ...]:
    """The shift is as far below the least time as explains how many times were rounded to it.

    The times beyond that step are exponential with the same mean, whatever the shift is.
    """
    least, size = samples[:, :1], samples.shape[1]
    ties = (samples == least).sum(axis=1, keepdims=True)
    beyond = (_mean(samples) - least) * size / (size - ties) - step / 2  # the mean of the tail
    shift = np.maximum(least + step / 2 + beyond * np.log1p(-ties / size), 0.0)
    return shift, _mean(samples) - shift


def shifted_gamma(samples: Array, step: float) -> tuple[Array, ...]:
    shift = _shift(samples, step, stats.gamma(np.geomspace(0.3, 100, _SHAPES_TRIED)))
    return shift, *gamma(samples - shift, step)


def shifted_weibull(samples: Array, step: float) -> tuple[Array, ...]:
    shift = _shift(samples, step, stats.weibull_min(np.geomspace(0.4, 10, _SHAPES_TRIED)))
    return shift, *weibull(samples - shift, step)


def shifted_lognormal(samples: Array, step: float) -> tuple[Array, ...]:
    """The shift is found as in `_shift`, but from the median and the 90% point.

    The tail may be too heavy for a mean and a deviation to be trusted.
    """
    p = 1 / (samples.shape[1] + 1)
    shapes = stats.lognorm(np.geomspace(3, 0.05, _SHAPES_TRIED))
    first, middle, upper = shapes.ppf(p), shapes.ppf(0.5), shapes.ppf(0.9)
    least = _unrounded_least(samples, step)
    median, top = np.quantile(samples, (0.5, 0.9), axis=1, keepdims=True)
    reach = (median - least) / (top - least)
    below = np.interp(reach, (middle - first) / (upper - first), first / (upper - first))
    shift = np.maximum(least - below * (top - least), 0.0)
    return shift, *lognormal(samples - shift, step)


def _shift(samples: Array, step: float, shapes: Any) -> Array:
    """The shift by the modified moments of Cohen and Whitten. `shapes` are those to be tried.

    It takes the shape for which the least of n times is expected as many deviations below the mean
    as the least observation is. Maximum likelihood has no answer for shapes below 1.
    """
    first = shapes.ppf(1 / (samples.shape[1] + 1))
    least, deviation = _unrounded_least(samples, step), samples.std(axis=1, ddof=1, keepdims=True)
    reach = (_mean(samples) - least) / deviation
    below = np.interp(reach, (shapes.mean() - first) / shapes.std(), first / shapes.std())
    return np.asarray(np.maximum(least - below * deviation, 0.0))


def _unrounded_least(samples: Array, step: float) -> Array:
    """Where the least time is likely to have been. Those rounded to one value share its step."""
    least = samples[:, :1]
    ties = (samples == least).sum(axis=1, keepdims=True)
    return np.asarray(least - step / 2 + step / (ties + 1))


def poisson(samples: Array, step: float) -> tuple[Array, ...]:
    return (_mean(samples),)


def geometric(samples: Array, step: float) -> tuple[Array, ...]:
    return (1 / (1 + _mean(samples)),)


def negative_binomial(samples: Array, step: float) -> tuple[Array, ...]:
    """By the mean and the variance, with a whole number of successes, as GPSS needs."""
    mean, variance = _mean(samples), samples.var(axis=1, ddof=1, keepdims=True)
    successes = np.where(
        variance > mean, np.maximum((mean**2 / (variance - mean)).round(), 1), np.nan
    )
    return successes, successes / (successes + mean)


def binomial(samples: Array, step: float) -> tuple[Array, ...]:
    """By the mean and the variance, with no fewer trials than the largest count."""
    mean, variance = _mean(samples), samples.var(axis=1, ddof=1, keepdims=True)
    trials = np.maximum((mean**2 / (mean - variance)).round(), samples[:, -1:])
    trials = np.where(variance < mean, trials, np.nan)
    return trials, mean / trials


def discrete_uniform(samples: Array, step: float) -> tuple[Array, ...]:
    return samples[:, :1], samples[:, -1:]


def from_least(estimate: Estimator) -> Estimator:
    """The estimator for counts that start at the least observed, as the size of a party does."""

    def shifted(samples: Array, step: float) -> tuple[Array, ...]:
        least = samples[:, :1]
        return least, *estimate(samples - least, step)

    return shifted
