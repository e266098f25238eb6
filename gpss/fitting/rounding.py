"""The step to which observed times were rounded, which a test of fit must allow for."""

from __future__ import annotations

import numpy as np

from gpss.fitting.parameters import Array

_MOST_DECIMALS = 9
_FEWEST_VALUES = 5  # fewer would lie on some coarse grid by chance
_COARSER = 5  # a converted step must be so many times that of the last decimal


def rounding_step(times: Array) -> float:
    """The largest step of which every time is a multiple, or 0."""
    values = np.unique(times)
    decimal = _decimal_step(values)
    return _converted_step(values, decimal) or decimal


def _decimal_step(values: Array) -> float:
    """The greatest common divisor of values that have few decimals, or 0."""
    for decimals in range(_MOST_DECIMALS + 1):
        scaled = values * 10.0**decimals
        if decimals and scaled[-1] > 1e12:
            break
        if np.allclose(scaled, scaled.round(), rtol=1e-14, atol=0.0):
            return int(np.gcd.reduce(scaled.round().astype(np.int64))) / 10.0**decimals
    return 0.0


def _converted_step(values: Array, decimal: float) -> float:
    """The step of times that were rounded in another unit and then converted, or 0.

    Whole minutes written as hours have four decimals, say, but a step of 1/60.
    """
    slack = max(decimal, 1e-12 * values[-1])
    gaps = np.diff(values)
    if len(values) < _FEWEST_VALUES or gaps.min() < _COARSER * slack:
        return 0.0
    step = float(gaps[gaps < 1.5 * gaps.min()].mean())
    # Each multiple sharpens the step enough to count the next, larger one.
    for value in values[values > step / 2].tolist():
        multiple = round(value / step)
        if multiple == 0:
            return 0.0
        step = value / multiple
    on_grid = np.abs(values - (values / step).round() * step) <= slack
    return step if on_grid.all() else 0.0
