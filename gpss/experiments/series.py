"""Statistics of observations that come in order, and so may depend on each other."""

from __future__ import annotations

import numpy as np

from gpss.experiments.ratios import Floats

_FEWEST_GROUPS = 20
_DEPENDENCE_CHANCE = 0.001  # that independent values fail the test at one size of group
_LEAST_DEPENDENCE = 1.3  # times the variance of independent observations


def is_constant(values: Floats) -> bool:
    """Whether the values differ by no more than rounding errors."""
    return not values.size or bool(np.ptp(values) <= 1e-10 * np.abs(values).max())


def autocorrelation(values: Floats) -> float:
    """The correlation of each value with the next, or 0 if the values are constant."""
    centred = values - values.mean()
    return 0.0 if is_constant(values) else float(centred[1:] @ centred[:-1] / (centred @ centred))


def effective_size(values: Floats) -> float:
    """How many independent observations would tell as much about the mean.

    Autocorrelations are summed in pairs while the pairs are positive, as Geyer proposed.
    """
    n = len(values)
    if is_constant(values):
        return float(n)
    spectrum = np.abs(np.fft.rfft(values - values.mean(), 2 * n)) ** 2
    covariances = np.fft.irfft(spectrum)[: n - n % 2]
    pairs = (covariances[::2] + covariances[1::2]) / covariances[0]
    positive = np.logical_and.accumulate(pairs > 0.0)
    return n / max(1.0, 2.0 * float(pairs[positive].sum()) - 1.0)


def grouped(values: Floats, groups: int) -> Floats:
    """The means of runs of neighbours, weighted so that their mean is that of all the values."""
    starts = np.linspace(0, len(values), groups, endpoint=False).astype(int)
    sums = np.add.reduceat(values - values.mean(), starts)
    return np.asarray(values.mean() + sums * groups / len(values))


def are_dependent(values: Floats) -> bool:
    """Whether neighbours are more alike than chance allows, over short stretches or long ones.

    The test is on ranks, so that a few huge values neither hide nor mimic a dependence.
    """
    from scipy.special import chdtri

    _, places, counts = np.unique(values.round(12), return_inverse=True, return_counts=True)
    ranks = (np.cumsum(counts) - counts / 2.0)[places]
    groups = len(ranks) // 4
    while groups >= _FEWEST_GROUPS and len(counts) > 1:
        # The means of groups vary about so many times as much as they would without dependence.
        ratio = grouped(ranks, groups).var(ddof=1) * len(ranks) / groups / ranks.var(ddof=1)
        if ratio > max(_LEAST_DEPENDENCE, chdtri(groups - 1, _DEPENDENCE_CHANCE) / (groups - 1)):
            return True
        groups //= 4
    return False


def mser(values: Floats) -> int:
    """How many values to drop so that the mean of the rest has the least squared error.

    Only the first half is searched, since the statistic is erratic on the last few values.
    """
    scores = [values[cut:].var() / (len(values) - cut) for cut in range(len(values) // 2 + 1)]
    # Scores that differ only by rounding errors are made equal, so that the earliest cut wins.
    noise = 1e-20 * float(values @ values)
    return int(np.argmin(np.maximum(scores, noise)))


def welch_smoothed(values: Floats, window: int) -> list[float]:
    """A centred moving average, which narrows at the ends."""
    reaches = (min(window, at, len(values) - 1 - at) for at in range(len(values)))
    return [float(values[at - reach : at + reach + 1].mean()) for at, reach in enumerate(reaches)]
