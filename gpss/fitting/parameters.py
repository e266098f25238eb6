"""Estimates of each family's parameters.

Each takes sorted samples, one to a row, so that a bootstrap refits all of its samples at once, and
the step to which they were rounded. It gives a column for each parameter, in the order of `laws`.
"""

from __future__ import annotations

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray
from scipy import special

Array = NDArray[np.float64]
Estimator = Callable[[Array, float], tuple[Array, ...]]

_NEWTON_STEPS = 50
_MODES_TRIED = 101
_MOST_QUANTILES = 10_000
_LARGEST_GAMMA_SHAPE = 1e6  # by then it is a normal distribution, and slow to evaluate


def _mean(samples: Array) -> Array:
    return np.asarray(samples.mean(axis=1, keepdims=True))


def _logarithms(samples: Array, step: float) -> Array:
    """A recorded 0 lay below half a step, where the mean logarithm is that of step / 2e."""
    return np.log(np.maximum(samples, step / (2 * np.e)))


def _exponential(samples: Array, step: float) -> tuple[Array, ...]:
    return (_mean(samples),)


def _normal(samples: Array, step: float) -> tuple[Array, ...]:
    return _mean(samples), samples.std(axis=1, ddof=1, keepdims=True)


def _lognormal(samples: Array, step: float) -> tuple[Array, ...]:
    return _normal(_logarithms(samples, step), step)


def _gamma(samples: Array, step: float) -> tuple[Array, ...]:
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


def _weibull(samples: Array, step: float) -> tuple[Array, ...]:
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
    return not np.any(np.abs(change) > 1e-7 * value)


def _uniform(samples: Array, step: float) -> tuple[Array, ...]:
    """Beyond the extremes by the room that their observations take up: one mean gap, unrounded."""
    least, most = samples[:, :1], samples[:, -1:]
    gap = (most - least) / (samples.shape[1] - 1)
    low = least + step / 2 - gap * (samples == least).sum(axis=1, keepdims=True)
    high = most - step / 2 + gap * (samples == most).sum(axis=1, keepdims=True)
    return np.maximum(low, 0.0), high


def _triangular(samples: Array, step: float) -> tuple[Array, ...]:
    """Least squares on the quantiles, then widened to take in every observation."""
    size = samples.shape[1]
    modes = np.linspace(0.0, 1.0, _MODES_TRIED)
    ranks = np.linspace(0, size - 1, min(size, _MOST_QUANTILES)).round().astype(int)
    p, quantiles = (ranks[:, None] + 0.5) / size, samples[:, ranks]
    standard = np.where(p < modes, np.sqrt(p * modes), 1 - np.sqrt((1 - p) * (1 - modes)))
    centres, spreads = standard.mean(axis=0), standard.var(axis=0)
    covariances = (quantiles - _mean(quantiles)) @ (standard - centres) / len(p)
    best = (covariances**2 / spreads).argmax(axis=1, keepdims=True)
    width = np.take_along_axis(covariances, best, axis=1) / spreads[best]
    start = _mean(quantiles) - width * centres[best]
    least, most = _uniform(samples, step)
    low, high = np.clip(start, 0.0, least), np.maximum(start + width, most)
    return low, np.clip(start + width * modes[best], low, high), high


ESTIMATORS: dict[str, Estimator] = {
    "exponential": _exponential,
    "gamma": _gamma,
    "weibull": _weibull,
    "lognormal": _lognormal,
    "normal": _normal,
    "uniform": _uniform,
    "triangular": _triangular,
}
