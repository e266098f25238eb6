"""Confidence intervals. Student's is used unless the observations show that it would not hold."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from gpss.experiments import series
from gpss.experiments.estimators import Sample
from gpss.experiments.ratios import Floats

_FEWEST_FOR_SHAPE = 10  # observations, below which skew and correlation cannot be told
# Replications are adjusted for skew only if their mean has more skewness than this.
_TELLING_SKEW = 0.3
_WIDEST_STRETCH = 2.0  # times Student's reach, which the adjustment for skew never exceeds
_MOST_CORRELATION = 0.9  # of batches; the widening for it would be infinite at 1
# Values pile up if this share of them is at a bound of the measure, or over half at any extreme.
_SHARE_AT_A_BOUND = 0.25
_PLENTY_OF_CYCLES = 50  # with so many cycles away from a pile, the pile does no harm


class Limits(NamedTuple):
    """The ends of an interval, and the name of the method that gave them."""

    low: float
    high: float
    method: str = "student"


class Pile(NamedTuple):
    """The least or the greatest value, where many observations are exactly that."""

    value: float
    side: float
    """1 if the other observations lie above it, and -1 if below."""
    others: int
    """How many observations have another value."""


def t_quantile(tail: float, freedom: float) -> float:
    """The point of Student's distribution that is exceeded with the chance `tail`."""
    from scipy.special import stdtrit  # slow to load, and never needed by a worker

    return -float(stdtrit(freedom, tail))


def limits(sample: Sample, confidence: float) -> Limits:
    """The interval for the sample's mean, within the values that the measure can take."""
    tail = (1.0 - confidence) / 2.0
    if len(sample.values) - sample.fitted < 2:
        return Limits(math.nan, math.nan)
    if sample.no_and_yes:
        return _binomial(sample.values, *sample.no_and_yes, tail)
    error, t = standard_error(sample), t_quantile(tail, freedom(sample))
    mean = sample.mean()
    found = Limits(mean - t * error, mean + t * error)
    tolerated_skew = _TELLING_SKEW if sample.kind == "replications" else 0.0
    if pile := pile_of(sample):
        found = _beside_pile(sample, pile, found, t)
    elif abs(skew := skew_of_mean(sample)) > tolerated_skew:
        below = _skewed_quantile(t, -skew) * error
        above = _skewed_quantile(t, skew) * error
        found = Limits(mean - below, mean + above, "skewed")
    # A control may have moved the mean past a bound, and the interval must still hold the mean.
    low = max(found.low, min(mean, sample.lowest))
    high = min(found.high, max(mean, sample.highest))
    return Limits(low, high, found.method)


def standard_error(sample: Sample) -> float:
    """The standard error of the sample's mean.

    For batches it is widened for their correlation, as in Tafazzoli and Wilson's Skart.
    """
    n, widening = len(sample.values), sample.inflation
    if sample.kind == "batches" and n >= _FEWEST_FOR_SHAPE:
        unbiased = series.autocorrelation(sample.values) + 1.0 / n
        correlation = min(max(unbiased, 0.0), _MOST_CORRELATION)
        widening *= (1.0 + correlation) / (1.0 - correlation)
    return math.sqrt(sample.variance() * widening / n) if n else math.nan


def freedom(sample: Sample) -> float:
    """The degrees of freedom of the sample's variance.

    The variance of cycles may rest on a few long ones, so their degrees of freedom are lowered to
    match their kurtosis, in Satterthwaite's way.
    """
    plain = len(sample.values) - 1.0 - sample.fitted
    if sample.kind != "cycles" or plain < _FEWEST_FOR_SHAPE or series.is_constant(sample.values):
        return plain
    errors = sample.values - sample.mean()
    squares = (errors / np.abs(errors).max()) ** 2
    return min(plain, 2.0 * float(squares.sum() ** 2 / (squares**2).sum()) + 1.0)


def skew_of_mean(sample: Sample) -> float:
    """The skewness of the sample's mean, or 0 if there are too few observations to tell."""
    n = len(sample.values)
    if n < _FEWEST_FOR_SHAPE or series.is_constant(sample.values):
        return 0.0
    standard = (sample.values - sample.mean()) / math.sqrt(sample.variance())
    return float((standard**3).sum()) * n / ((n - 1) * (n - 2)) / math.sqrt(n)


def _skewed_quantile(t: float, skew: float) -> float:
    """How many standard errors the interval reaches towards a tail with that skew.

    This is Willink's adjustment. It never narrows Student's interval. It widens it by a bounded
    factor only, since it is erratic on a few extreme values.
    """
    if skew < 1e-9:
        return t
    beta = skew / 6.0
    reach = (1.0 - math.cbrt(1.0 - 6.0 * beta * (t + beta))) / (2.0 * beta)
    return min(max(t, reach), _WIDEST_STRETCH * t)


def _binomial(values: Floats, no: float, yes: float, tail: float) -> Limits:
    """Clopper and Pearson's exact interval for a proportion."""
    from scipy.special import betaincinv

    n, ones = len(values), round(float((values - no).sum()) / (yes - no))
    low = float(betaincinv(ones, n - ones + 1, tail)) if ones else 0.0
    high = float(betaincinv(ones + 1, n - ones, 1.0 - tail)) if ones < n else 1.0
    low, high = sorted(no + (yes - no) * share for share in (low, high))
    return Limits(low, high, "binomial")


def pile_of(sample: Sample) -> Pile | None:
    """Where the observations pile up, as they do at 0 when the measure counts rare events."""
    seen = sample.seen()
    if sample.fitted or len(seen) < 2:
        return None
    least, greatest = float(seen.min()), float(seen.max())
    if least == greatest:
        # Equal values are a pile only if the event that they count could have come, and did not.
        counts_from_bound = sample.one_event > 0.0 and least in (0.0, sample.highest)
        if not (sample.no_and_yes or counts_from_bound):
            return None
        return Pile(least, side=1.0 if least == 0.0 else -1.0, others=0)
    for value, side in ((least, 1.0), (greatest, -1.0)):
        others = int((seen != value).sum())
        piled = len(seen) - others
        if value in (sample.lowest, sample.highest):
            is_pile = piled > 1 and piled >= _SHARE_AT_A_BOUND * len(seen)
        else:
            is_pile = piled > others and len(seen) >= _FEWEST_FOR_SHAPE
        if is_pile and (sample.kind != "cycles" or others < _PLENTY_OF_CYCLES):
            return Pile(value, side, others)
    return None


def _beside_pile(sample: Sample, pile: Pile, student: Limits, t: float) -> Limits:
    """Fay and Feuer's gamma interval for the mean distance from the pile.

    The far limit allows for one more departure, as large as the largest that was seen.
    """
    from scipy.special import gammaincinv, ndtr

    # The tail is the normal one beyond Student's t, which allows for the variance being estimated.
    n, tail = len(sample.values), float(ndtr(-t))
    distance = max(0.0, pile.side * (sample.mean() - pile.value))
    largest = float((pile.side * (sample.values - pile.value)).max())
    extra = max(largest, sample.one_event if not pile.others else 0.0) / n
    variance = standard_error(sample) ** 2

    def quantile(mean: float, spread: float, chance: float) -> float:
        """A quantile of the gamma distribution that has this mean, and the variance `spread`."""
        if not (mean > 0.0 and spread > 0.0):
            return mean
        return float(gammaincinv(mean**2 / spread, chance)) * spread / mean

    near = pile.value + pile.side * quantile(distance, variance, tail)
    upper = quantile(distance + extra, variance + extra**2, 1.0 - max(tail, 1e-12))
    low, high = sorted((near, pile.value + pile.side * upper))
    if pile.others and pile.value not in (sample.lowest, sample.highest):
        # The pile is not at a bound, so the true mean may also lie on its other side.
        low, high = min(low, student.low), max(high, student.high)
    return Limits(low, high, "gamma")


def unpaired_limits(later: Sample, first: Sample, confidence: float) -> Limits:
    """Welch's interval for the difference of two independent samples."""
    if min(len(later.values), len(first.values)) < 2:
        return Limits(math.nan, math.nan)
    parts = [(standard_error(each) ** 2, freedom(each)) for each in (later, first)]
    variance = sum(part for part, _ in parts)
    spread = sum(part**2 / degrees for part, degrees in parts)
    degrees = variance**2 / spread if spread else 1.0
    half = t_quantile((1.0 - confidence) / 2.0, degrees) * math.sqrt(variance)
    mean = later.mean() - first.mean()
    return Limits(mean - half, mean + half)
