"""Distributions fitted to observed times, ranked and tested."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from gpss.datafiles.numerals import fault
from gpss.fitting.parameters import ESTIMATORS, Array
from gpss.fitting.rounding import rounding_step
from gpss.generators.laws import PARAMETERS, Law, scipy_form
from gpss.source import Diagnostic, warning

LEVEL = 0.05
RESAMPLES = 999
MOST_TESTED = 1000
SEED = 1  # so that the same file always gets the same verdict

_FEWEST = 5
_ENOUGH = 20
_SMALLEST, _LARGEST = 1e-9, 1e15
_USUAL_DIGITS = 5


class Times:
    """Observations that can be fitted."""

    def __init__(self, values: Sequence[float], scale: float = 1.0) -> None:
        if len(values) < _FEWEST:
            raise fault(f"a fit needs {_FEWEST} observations or more, and there are {len(values)}")
        self.observed: Array = np.array([value * scale for value in values], dtype=float)
        self.ordered: Array = np.sort(self.observed)
        self.size = len(values)
        self.least, self.most = float(self.ordered[0]), float(self.ordered[-1])
        if self.most and not _SMALLEST <= self.most <= _LARGEST:
            raise fault(
                f"the largest time, {self.most:g}, is not from {_SMALLEST:g} to {_LARGEST:g}",
                advice="change the unit with `--scale`",
            )
        if self.most - self.least <= 1e-12 * self.most:
            raise fault(
                f"every observation is {self.most:.12g}, so there is nothing to fit",
                advice="use that number as the operand",
            )
        self.mean, self.deviation = float(self.ordered.mean()), float(self.ordered.std(ddof=1))
        self.rounding = rounding_step(self.ordered)
        # An unrounded time stands for a sliver, just wide enough to have a probability.
        typical = min(self.deviation, float(np.median(self.ordered[self.ordered > 0])))
        self.step = max(self.rounding, 1e-6 * typical, 1e-18 * self.most)
        # Times such as 1000.01 and 1000.02 differ only in their later digits.
        self.digits = min(15, _USUAL_DIGITS + max(0, int(math.log10(self.mean / self.deviation))))

    def warnings(self) -> list[Diagnostic]:
        found = []
        if self.size < _ENOUGH:
            found.append(warning(f"{self.size} observations are too few to tell families apart"))
        if self.rounding > self.deviation:
            message = "the times are rounded too coarsely to show the shape of their distribution"
            advice = "if they take only these values, use `--family empirical`"
            found.append(warning(message, help=advice))
        return found


class Fit(NamedTuple):
    law: Law
    aic: float
    distance: float
    p_value: float

    @property
    def is_rejected(self) -> bool:
        return self.p_value <= LEVEL


def ranked_fits(times: Times) -> list[Fit]:
    """A fit for each family that has one, the best first."""
    fits = (fit_family(times, family) for family in ESTIMATORS)
    return sorted((fit for fit in fits if fit), key=lambda fit: fit.aic)


def fit_family(
    times: Times, family: str, resamples: int = RESAMPLES, seed: int = SEED
) -> Fit | None:
    with np.errstate(all="ignore"):
        parameters = _estimates(family, times.ordered, times.step)
        fitted = scipy_form(family, *parameters)
        if not 0 < fitted.std() < math.inf:
            return None
        aic = 2 * len(parameters) - 2 * _log_likelihood(fitted, times)
        distance, p_value = _bootstrap(family, times, resamples, seed)
    # What is printed is the fit, so it is rounded here and nowhere else.
    rounded = (float(f"{value:.{times.digits}g}") for value in parameters)
    law = Law(family, dict(zip(PARAMETERS[family], rounded, strict=True)))
    return Fit(law, aic, distance, p_value)


def _estimates(family: str, ordered: Array, step: float) -> list[float]:
    return [float(column[0, 0]) for column in ESTIMATORS[family](ordered[None, :], step)]


def _log_likelihood(fitted: Any, times: Times) -> float:
    """From the mean density over each time's step, which is finite even for a time of 0."""
    values, counts = np.unique(times.ordered, return_counts=True)
    widths = np.maximum(times.step, 1e-13 * values)  # any narrower is lost in a float's last bits
    low, high = values - widths / 2, values + widths / 2
    # In the upper tail the distribution function is too near 1 to subtract.
    masses = np.where(
        values < fitted.median(),
        fitted.cdf(high) - fitted.cdf(low),
        fitted.sf(low) - fitted.sf(high),
    )
    return float(counts @ np.log(np.maximum(masses, 1e-300) / widths))


def _bootstrap(family: str, times: Times, resamples: int, seed: int) -> tuple[float, float]:
    """The Kolmogorov-Smirnov distance, and how often data from the fit lie as far from theirs.

    The usual tables suppose known parameters and no ties, so each simulated sample is rounded and
    fitted just as the observations were.
    """
    generator = np.random.default_rng(seed)
    tested = times.ordered
    if times.size > MOST_TESTED:
        tested = np.sort(generator.choice(tested, MOST_TESTED, replace=False))
    observed = float(_distances(family, tested[None, :], times.step)[0])
    if math.isnan(observed):
        return 1.0, 0.0
    fitted = scipy_form(family, *_estimates(family, tested, times.step))
    samples = np.sort(fitted.rvs(size=(resamples, len(tested)), random_state=generator))
    simulated = _distances(family, (samples / times.step).round() * times.step, times.step)
    simulated = simulated[~np.isnan(simulated)]  # samples of one repeated value have no fit
    return observed, (1 + int(np.sum(simulated >= observed - 1e-12))) / (1 + len(simulated))


def _distances(family: str, samples: Array, step: float) -> Array:
    fitted = scipy_form(family, *ESTIMATORS[family](samples, step))
    size = samples.shape[1]
    above = np.arange(1, size + 1) / size - fitted.cdf(samples + step / 2)
    below = fitted.cdf(samples - step / 2) - np.arange(size) / size
    return np.asarray(np.maximum(above, below).max(axis=1))
