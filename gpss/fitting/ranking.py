"""Distributions fitted to observations, ranked and tested, and the choice of one of them."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np

from gpss.fitting.fitted_families import Distribution, Family
from gpss.fitting.parameters import Array
from gpss.fitting.times import Times

LEVEL = 0.05
RESAMPLES = 999
MOST_TESTED = 1000
SEED = 1  # so that the same file always gets the same verdict
ENOUGH_FOR_BOUNDS = 100  # fewer observations cannot show that there is a largest value
# A shift ends just below the data, which flatters its AIC. It must do better by this much.
_CASE_FOR_A_SHIFT = 4.0


class Estimate(NamedTuple):
    """A family's distribution for the observations, not yet tested. A lower AIC is better."""

    distribution: Distribution
    aic: float


class Candidate(NamedTuple):
    """A fitted family, with its Kolmogorov-Smirnov distance and the p-value of that."""

    family: str
    parameters: dict[str, float]
    aic: float
    distance: float
    p_value: float

    @property
    def is_rejected(self) -> bool:
        return self.p_value <= LEVEL

    @property
    def distribution(self) -> Distribution:
        return Distribution(self.family, self.parameters)


def estimates(times: Times, families: Iterable[Family]) -> list[Estimate]:
    """An estimate for each family that has one, the best first."""
    found = []
    for family in families:
        step = _step(family, times)
        with np.errstate(all="ignore"):
            parameters = _parameters(family, times.ordered, step)
            fitted = family.frozen(*parameters)
            if not 0 < fitted.std() < math.inf or (family.unshifted and parameters[0] <= 0):
                continue
            aic = 2 * len(parameters) - 2 * _log_likelihood(fitted, times, step)
        # What is printed is the fit, so it is rounded here and nowhere else.
        rounded = (float(f"{value:.{times.digits}g}") for value in parameters)
        named = dict(zip(family.parameters, rounded, strict=True))
        found.append(Estimate(Distribution(family.name, named), aic))
    return sorted(found, key=lambda estimate: estimate.aic)


def with_test(
    estimate: Estimate, times: Times, resamples: int = RESAMPLES, seed: int = SEED
) -> Candidate:
    """The estimate with the outcome of its test of fit."""
    distribution = estimate.distribution
    with np.errstate(all="ignore"):
        distance, p_value = _bootstrap(distribution.family, times, resamples, seed)
    return Candidate(distribution.name, distribution.parameters, estimate.aic, distance, p_value)


def ranked(times: Times, families: Iterable[Family], asked_for: str | None) -> list[Candidate]:
    """The tested fits, the best first. A shift that is no gain is left out, unless asked for."""
    found = estimates(times, families)
    aics = {each.distribution.name: each.aic for each in found}
    return [
        with_test(each, times)
        for each in found
        if each.aic < aics.get(each.distribution.family.unshifted, math.inf)
        or each.distribution.name == asked_for
    ]


def best(candidates: Sequence[Candidate], size: int) -> Candidate | None:
    """The candidate with the lowest AIC that is not rejected, or None if all are.

    A limit just beyond the data flatters a fit. So with few observations a family with a largest
    value is the last resort, and a shifted family must always win by a margin.
    """

    def doubted_aic(candidate: Candidate) -> tuple[bool, float]:
        family = candidate.distribution.family
        is_last_resort = family.is_bounded and size < ENOUGH_FOR_BOUNDS
        return is_last_resort, candidate.aic + (_CASE_FOR_A_SHIFT if family.unshifted else 0.0)

    passing = (candidate for candidate in candidates if not candidate.is_rejected)
    return min(passing, key=doubted_aic, default=None)


def _step(family: Family, times: Times) -> float:
    """The step to which the family takes the observations to be rounded."""
    return 1.0 if family.is_count else times.step


def _parameters(family: Family, ordered: Array, step: float) -> list[float]:
    """The family's estimates for one sorted sample."""
    return [float(column[0, 0]) for column in family.estimate(ordered[None, :], step)]


def _log_likelihood(fitted: Any, times: Times, step: float) -> float:
    """The log-likelihood, from the mean density over the step to which each time was rounded.

    Unlike the density itself, that is finite even for a time of 0.
    """
    values, counts = np.unique(times.ordered, return_counts=True)
    widths = np.maximum(step, 1e-13 * values)  # any narrower is lost in a float's last bits
    low, high = values - widths / 2, values + widths / 2
    # In the upper tail the distribution function is too near 1 to subtract.
    masses = np.where(
        values < fitted.median(),
        fitted.cdf(high) - fitted.cdf(low),
        fitted.sf(low) - fitted.sf(high),
    )
    return float(counts @ np.log(np.maximum(masses, 1e-300) / widths))


def _bootstrap(family: Family, times: Times, resamples: int, seed: int) -> tuple[float, float]:
    """The Kolmogorov-Smirnov distance, and how often data from the fit lie as far from theirs.

    The usual tables suppose known parameters and no ties, so each simulated sample is rounded and
    fitted just as the observations were.
    """
    step = _step(family, times)
    generator = np.random.default_rng(seed)
    sample = times.ordered
    if times.size > MOST_TESTED:
        sample = np.sort(generator.choice(sample, MOST_TESTED, replace=False))
    observed = float(_distances(family, sample[None, :], step)[0])
    if math.isnan(observed):  # the family cannot fit the part that is tested, so it is rejected
        return 1.0, 0.0
    fitted = family.frozen(*_parameters(family, sample, step))
    samples = np.sort(fitted.rvs(size=(resamples, len(sample)), random_state=generator))
    simulated = _distances(family, (samples / step).round() * step, step)
    simulated = simulated[~np.isnan(simulated)]  # samples of one repeated value have no fit
    return observed, (1 + int(np.sum(simulated >= observed - 1e-12))) / (1 + len(simulated))


def _distances(family: Family, samples: Array, step: float) -> Array:
    """The distance of each sorted sample from its own fit."""
    fitted = family.frozen(*family.estimate(samples, step))
    size = samples.shape[1]
    above = np.arange(1, size + 1) / size - fitted.cdf(samples + step / 2)
    below = fitted.cdf(samples - step / 2) - np.arange(size) / size
    return np.asarray(np.maximum(above, below).max(axis=1))
