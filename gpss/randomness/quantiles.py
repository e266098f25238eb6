"""The quantiles of the distributions of counts: the least count whose probability reaches u."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Final

_LARGEST_SUMMED: Final = 1e5  # beyond this, factorials lose too many digits
_MOST_TERMS: Final = 5000.0
_NEAR_A_STEP: Final = 1e-8


def special(name: str, *arguments: float) -> float:
    """One of SciPy's special functions, by its name."""
    from scipy import special  # slow to load, and most models never need it

    return float(getattr(special, name)(*arguments))


def poisson_quantile(mean: float, u: float) -> float:
    count = -1.0
    if mean < _LARGEST_SUMMED:
        first = _first_likely(mean, mean)
        log_mass = first * math.log(mean) - mean - _log_factorial(first)
        count = _summed_count(u, first, log_mass, 0.0, mean)
    return count if count >= 0.0 else _least_count(lambda k: special("pdtr", k, mean), u)


def binomial_quantile(trials: float, p: float, u: float) -> float:
    count = -1.0
    if trials < _LARGEST_SUMMED and 0.0 < p < 1.0:
        first, odds = _first_likely(trials * p, trials * p * (1.0 - p)), p / (1.0 - p)
        log_mass = _log_ways(first, trials - first) + first * math.log(odds)
        log_mass += trials * math.log1p(-p)
        count = _summed_count(u, first, log_mass, -odds, (trials + 1.0) * odds)
    if count >= 0.0:
        return count
    return _least_count(lambda k: special("bdtr", min(k, trials), int(trials), p), u)


def negative_binomial_quantile(successes: float, p: float, u: float) -> float:
    """The count is that of the failures before so many successes."""
    count, q = -1.0, 1.0 - p
    if successes / p < _LARGEST_SUMMED and p < 1.0:
        first = _first_likely(successes * q / p, successes * q / (p * p))
        log_mass = _log_ways(first, successes - 1.0) + first * math.log(q) + successes * math.log(p)
        count = _summed_count(u, first, log_mass, q, (successes - 1.0) * q)
    if count >= 0.0:
        return count
    return _least_count(lambda k: special("betainc", successes, k + 1.0, p), u)


def _log_ways(some: float, others: float) -> float:
    """The logarithm of the number of orders of two kinds of thing."""
    return _log_factorial(some + others) - _log_factorial(some) - _log_factorial(others)


def _least_count(cumulative: Callable[[float], float], u: float) -> float:
    """Invert the distribution function of a count, by doubling and then halving."""
    low, high = -1.0, 1.0
    while cumulative(high) < u:
        low, high = high, 2.0 * high
    while high - low > max(1.0, high * 1e-15):
        middle = float(math.floor((low + high) / 2.0))
        if cumulative(middle) < u:
            low = middle
        else:
            high = middle
    return high


def _summed_count(u: float, first: float, log_mass: float, base: float, slope: float) -> float:
    """Invert the distribution of a count by adding up its probabilities, which is much quicker.

    Counts below `first` are all but impossible, and `log_mass` belongs to `first`. The probability
    of a count k is that of k - 1 times `base + slope / k`. The result is -1 if u lies so near a
    step that rounding might decide.
    """
    count, mass = first, math.exp(log_mass)
    left = u - mass
    while left > 0.0 and mass > 0.0 and count < first + _MOST_TERMS:
        count += 1.0
        mass *= base + slope / count
        left -= mass
    return count if left < -_NEAR_A_STEP and left + mass > _NEAR_A_STEP else -1.0


def _first_likely(mean: float, variance: float) -> float:
    """A count so far below the mean that all the lesser ones together hardly ever occur."""
    return max(0.0, float(math.floor(mean - 7.5 * math.sqrt(variance) - 20.0)))


def _log_factorial(count: float) -> float:
    return math.lgamma(count + 1.0)
