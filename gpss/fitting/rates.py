"""The rate of arrivals in each hour of the day, and whether it varies by more than chance."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import special, stats

from gpss.datafiles.moments import DAY, HOUR, MINUTE
from gpss.datafiles.timelines import Hours, opening_hours
from gpss.fitting.parameters import Array
from gpss.source import Diagnostic, warning

_LEVEL = 0.01
_GRAIN = 5 * MINUTE  # opening and closing are rounded outwards to this
_SHORTEST_PERIOD = HOUR / 2
_FEWEST_ON_A_WORKING_DAY = 5


class Rates(NamedTuple):
    """Arrivals an hour, in the periods between the edges. Those count seconds from midnight."""

    edges: tuple[float, ...]
    per_hour: tuple[float, ...]
    p_value: float
    """How likely counts as uneven as these are if the rate is constant."""

    @property
    def vary(self) -> bool:
        return self.p_value < _LEVEL

    def warnings(self) -> list[Diagnostic]:
        """A warning that names the quietest and the busiest hour, if the rate varies."""
        if not self.vary:
            return []
        lowest, highest = (
            f"{rate:.3g} an hour from {clock_text(self.edges[self.per_hour.index(rate)])}"
            for rate in (min(self.per_hour), max(self.per_hour))
        )
        return [
            warning(
                f"the rate of arrivals varies through the day, between {lowest} and {highest}; "
                "one distribution of gaps would hide the rush, and understate the queues",
                help="use the model of arrivals by hour; `--by-hour > day.gps` saves it",
                code="fit-varying-rate",
            )
        ]


def clock_text(seconds: float) -> str:
    """The time of day as `08:30`."""
    hours, minutes = divmod(round(seconds % DAY / MINUTE), 60)
    return f"{hours:02}:{minutes:02}"


def hourly_rates(arrivals: Sequence[float]) -> Rates:
    """The rates of an average day, from local times in seconds."""
    times = np.sort(arrivals)
    first, last = _rounded_out(times[0], times[-1])
    hours = opening_hours(arrivals) or Hours(0.0, DAY)
    if last - first <= DAY:
        hours = Hours(times[0] % DAY, times[-1] - times[0])
    edges = _edges(*_rounded_out(hours.opening, hours.opening + hours.length))
    days = (times - edges[0]) // DAY
    periods = np.searchsorted(edges[1:-1], times - days * DAY, side="right")
    # Where many come each day, a day without any was a holiday, and nobody was watching.
    watched = np.unique(days)
    if len(times) < _FEWEST_ON_A_WORKING_DAY * len(watched):
        watched = np.arange(days[0], days[-1] + 1)
    # The seconds for which each period was watched, summed over the days.
    exposure = np.diff(np.clip(watched[:, None] * DAY + edges, first, last)).sum(axis=0)
    counts = np.bincount(periods, minlength=len(exposure)).astype(float)
    rates = counts / np.maximum(exposure, 1.0)
    # Arrivals that come in bunches make uneven counts even at a constant rate. The squared
    # coefficient of variation of the gaps within periods measures that. It is 1 for Poisson's.
    together = (periods[1:] == periods[:-1]) & (days[1:] == days[:-1])
    gaps = (np.diff(times) * rates[periods[1:]])[together]
    bunching = max(1.0, float(gaps.var() / gaps.mean() ** 2)) if gaps.any() else 1.0
    p_value = _p_value(counts, exposure, bunching)
    return Rates(tuple(edges.tolist()), tuple((rates * HOUR).tolist()), p_value)


def _rounded_out(start: float, end: float) -> tuple[float, float]:
    """The span widened at both ends to a multiple of five minutes. It is never empty."""
    low = math.floor(start / _GRAIN) * _GRAIN
    return low, max(math.ceil(end / _GRAIN) * _GRAIN, low + _GRAIN)


def _edges(opening: float, closing: float) -> Array:
    """The whole hours between opening and closing. A short first or last period joins the next."""
    whole = np.arange(0.0, 2 * DAY, HOUR)
    inside = (whole >= opening + _SHORTEST_PERIOD) & (whole <= closing - _SHORTEST_PERIOD)
    return np.array([opening, *whole[inside], closing], dtype=float)


def _p_value(counts: Array, exposure: Array, bunching: float) -> float:
    """The likelihood-ratio test of a constant rate, with Williams's correction for few counts."""
    counts, exposure = counts[exposure > 0], exposure[exposure > 0]
    if len(counts) < 2:
        return 1.0
    expected = counts.sum() * exposure / exposure.sum()
    statistic = 2 * special.xlogy(counts, counts / expected).sum()
    correction = 1 + (len(counts) + 1) / (6 * counts.sum())
    return float(stats.chi2.sf(statistic / correction / bunching, len(counts) - 1))
