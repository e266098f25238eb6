"""A distribution as the points of a FUNCTION of a random number."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from gpss.fitting.fitted_families import Distribution
from gpss.fitting.parameters import Array
from gpss.fitting.times import Times

_MOST_POINTS = 40
_MOST_VALUES = 20  # up to so many different times are listed as they are,
_REPEATS = 3  # if each occurs so often on average
_DECIMALS = 6  # those of a random number in GPSS World and classic GPSS
_TAIL = 1e-5  # the probability beyond which an endless tail is cut off


class Function(NamedTuple):
    """The points of a FUNCTION: cumulative probabilities, and the value at each."""

    kind: str
    """`C`, which interpolates, or `D`, which gives only the listed values."""
    probabilities: Array
    values: Array

    def mean_and_deviation(self) -> tuple[float, float]:
        """The mean and the standard deviation of the values that the function gives."""
        if self.kind == "D":
            masses = np.diff(self.probabilities, prepend=0.0)
            middles, within = self.values, 0.0
        else:
            # Each straight piece is a uniform distribution, whose variance is its width^2 / 12.
            masses, widths = np.diff(self.probabilities), np.diff(self.values)
            middles, within = self.values[:-1] + widths / 2, float(masses @ widths**2) / 12
        mean = float(masses @ middles)
        return mean, math.sqrt(within + float(masses @ (middles - mean) ** 2))


def empirical_function(times: Times, are_counts: bool = False) -> Function:
    """The function that draws from the observations themselves.

    Counts, and a few values that keep recurring, are drawn as they are. Other times are joined by
    straight lines.
    """
    values, counts = np.unique(times.ordered, return_counts=True)
    if are_counts or len(values) <= min(_MOST_VALUES, times.size // _REPEATS):
        return _stepped(counts.cumsum() / times.size, values)
    # Each observation sits in the middle of its own share, which keeps the observed mean.
    positions = np.concatenate([[0.0], (np.arange(times.size) + 0.5) / times.size, [1.0]])
    quantiles = np.pad(times.ordered, 1, mode="edge")
    grid = _grid()
    if times.size <= len(grid):
        return _simplified(positions.round(_DECIMALS), quantiles)
    return _simplified(grid, np.interp(grid, positions, quantiles))


def tabulated_function(distribution: Distribution) -> Function:
    """A fitted distribution for a dialect that has none. An endless tail is cut off."""
    grid, frozen = _grid(), distribution.frozen()
    if distribution.family.is_count:
        counts = np.unique(frozen.ppf(np.clip(grid, _TAIL, 1 - _TAIL)))
        return _stepped(np.append(frozen.cdf(counts[:-1]), 1.0), counts)
    values = frozen.ppf(grid)
    cut = frozen.ppf(np.clip(grid, _TAIL / 2, 1 - _TAIL / 2))
    return _simplified(grid, np.maximum(np.where(np.isfinite(values), values, cut), 0.0))


def _stepped(probabilities: Array, values: Array) -> Function:
    """A function that gives only these values, less those too rare for a random number to hit."""
    probabilities = probabilities.round(_DECIMALS)
    kept = np.diff(probabilities, prepend=0.0) > 0
    return Function("D", probabilities[kept], values[kept])


def _grid() -> Array:
    """Probabilities from 0 to 1, closer together in the tails."""
    tail = np.geomspace(_TAIL, 0.01, 60)
    probabilities = np.concatenate([np.linspace(0.0, 1.0, 1001), tail, 1 - tail])
    return np.unique(probabilities.round(_DECIMALS))


def _simplified(probabilities: Array, values: Array) -> Function:
    """A function of few points that follows the curve closely.

    It begins as one straight line. The piece that leaves the largest area between it and the curve
    is split at its worst point, until the points are used up or only a float's noise is left.
    """
    kept = [0, len(values) - 1]
    widths = np.gradient(probabilities)
    while len(kept) < _MOST_POINTS:
        errors = np.abs(values - np.interp(probabilities, probabilities[kept], values[kept]))
        if errors.max() <= 1e-9 * (values[-1] - values[0]) + 1e-15 * values[-1]:
            break
        worst = int(np.add.reduceat(errors * widths, kept[:-1]).argmax())
        start, end = kept[worst : worst + 2]
        kept.insert(worst + 1, start + int(errors[start:end].argmax()))
    return Function("C", probabilities[kept], values[kept])
