"""Observations that do not belong with the rest: outliers, and zeros that stand for no time."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from scipy import stats

from gpss.fitting.fitted_families import FAMILIES
from gpss.fitting.parameters import Array
from gpss.fitting.ranking import estimates
from gpss.fitting.times import Times
from gpss.generators.layout import figure
from gpss.source import Diagnostic, Span, warning

_FEWEST_OTHERS = 8
_LARGEST_SHARE = 0.1  # more than this are a second kind of observation, and no strays
_LEAST_LEAP = 1.5  # the factor by which an outlier must stand off from the rest
_PLAUSIBLE = 6.0  # how far a family's AIC may lie above the best
_NEAR = 2.5  # values that are fewer steps of rounding apart may be so by rounding alone
# Strays are reported if their chance is below these.
_UNLIKELY_ZEROS = 0.002
_UNLIKELY_OUTLIER = 0.0005
# The families by which low and high values are judged. One with a fitted limit on that side is
# left out, as it would call every value beyond the others impossible.
_LOW_JUDGES = ("exponential", "gamma", "weibull", "lognormal", "normal")
_HIGH_JUDGES = (*_LOW_JUDGES, "shifted-exponential", "shifted-lognormal")


def stray_warnings(
    times: Times, place: Callable[[int], Span], are_counts: bool, are_gaps: bool
) -> list[Diagnostic]:
    """A warning for each kind of stray. `place` gives the cell of an observation by its index."""
    positive = times.ordered[times.ordered > 0]
    found = []
    if high := _outliers(positive, times, are_high=True):
        found.append(_outlier_warning(times, high, place))
        positive = positive[: -len(high)]
    if not are_counts:
        if low := _outliers(positive, times, are_high=False):
            found.append(_outlier_warning(times, low, place))
        if _has_stray_zeros(times, positive):
            found.append(_zero_warning(times, place, are_gaps))
    return found


def _plausible(values: Array, times: Times, judges: Sequence[str] = _LOW_JUDGES) -> list[Any]:
    """The distributions that suit the values nearly as well as the best does."""
    if len(values) < _FEWEST_OTHERS or values[-1] <= max(values[0] * (1 + 1e-9), 1e-9):
        return []
    fits = estimates(Times(values.tolist(), times.rounding), map(FAMILIES.__getitem__, judges))
    return [fit.distribution.frozen() for fit in fits if fit.aic <= fits[0].aic + _PLAUSIBLE]


def _outliers(positive: Array, times: Times, are_high: bool) -> list[float]:
    """The values beyond the widest leap near one end, if no fit to the rest could give them."""
    if len(positive) <= _FEWEST_OTHERS:
        return []
    inward = positive[::-1] if are_high else positive
    leaps = np.abs(np.diff(np.log(inward[: 2 + int(_LARGEST_SHARE * len(inward))])))
    count = int(leaps.argmax()) + 1
    nearest, rest = inward[count - 1], np.sort(inward[count:])
    if leaps.max() < np.log(_LEAST_LEAP) or abs(nearest - inward[count]) < _NEAR * times.rounding:
        return []
    # A fit to few values is itself uncertain, so its tails are widened as Student's are.
    freedom = len(rest) - 2
    chances = [
        stats.t.sf(stats.norm.isf(fit.sf(nearest) if are_high else fit.cdf(nearest)), freedom)
        for fit in _plausible(rest, times, _HIGH_JUDGES if are_high else _LOW_JUDGES)
    ]
    is_stray = bool(chances) and max(chances) * times.size < _UNLIKELY_OUTLIER
    return inward[:count].tolist() if is_stray else []


def _has_stray_zeros(times: Times, positive: Array) -> bool:
    """Whether there are more zeros than the rounding of short times explains."""
    zeros = int(np.sum(times.ordered == 0))
    if not zeros or not len(positive):
        return False
    if positive[0] < _NEAR * times.step:
        # The times reach down to 0, so zeros are expected, but not far more than of one step.
        of_one_step = int(np.sum(positive < 1.5 * times.step))
        return zeros > 5 + 4 * of_one_step
    chances = [max(fit.cdf(times.step / 2) - fit.cdf(0), 0) for fit in _plausible(positive, times)]
    return bool(chances) and stats.binom.sf(zeros - 1, times.size, max(chances)) < _UNLIKELY_ZEROS


def _outlier_warning(
    times: Times, strays: Sequence[float], place: Callable[[int], Span]
) -> Diagnostic:
    """The warning points at the first outlier. `strays` runs from the farthest to the nearest."""
    is_stray = np.isin(times.observed, strays)
    rest = times.observed[~is_stray]
    farthest, nearest = figure(strays[0]), figure(strays[-1])
    if len(strays) == 1:
        subject = f"{farthest} is an outlier"
    elif nearest == farthest:
        subject = f"there are {len(strays)} outliers, all {nearest}"
    else:
        subject = f"there are {len(strays)} outliers, from {nearest} to {farthest}"
    # The limit is moved towards the rest, so that it leaves the nearest out even when rounded.
    if strays[0] > rest.max():
        edge = f"at most {figure(rest.max())}"
        option = f"--below {figure(0.9 * strays[-1], 2)}"
    else:
        edge = f"at least {figure(rest[rest > 0].min())}"
        option = f"--above {figure(1.1 * strays[-1], 2)}"
    return warning(
        f"{subject}: the rest are {edge}, and their mean is {figure(rest.mean(), 4)}, "
        f"not {figure(times.mean, 4)}",
        place(int(is_stray.argmax())),
        f"correct a slip, or leave it out with `{option}`; "
        "if such values do occur, give them a branch of their own in the model",
        code="fit-outlier",
    )


def _zero_warning(times: Times, place: Callable[[int], Span], are_gaps: bool) -> Diagnostic:
    """The warning points at the first zero, and says how real ones can be modelled."""
    are_zero = times.observed == 0
    count, share = int(are_zero.sum()), figure(float(are_zero.mean()), 2)
    cause = f"if they are real, let `TRANSFER {share}` send that share past the ADVANCE"
    if are_gaps:
        cause = "they mean that several arrive at once, which a SPLIT can model"
    subject = "1 observation is" if count == 1 else f"{count} observations are"
    return warning(
        f"{subject} zero, which the other times do not explain; zeros spoil the fit of a family",
        place(int(are_zero.argmax())),
        f"fit the rest with `--above 0`; {cause}",
        code="fit-zeros",
    )
