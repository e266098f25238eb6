"""Whether observations, in the order given, look independent."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from scipy import stats

from gpss.fitting.parameters import Array
from gpss.fitting.ranking import LEVEL, RESAMPLES, SEED
from gpss.fitting.times import Times
from gpss.source import Diagnostic, warning

_MOST_LAGS = 5
_OBSERVATIONS_TO_A_LAG = 10
_MOST_SHUFFLED = 1000  # up to so many observations, the p-value comes from shuffling them


class Dependence(NamedTuple):
    """How far each observation depends on those just before it."""

    correlation: float
    """Between the ranks of neighbours."""
    p_value: float
    is_sorted: bool

    def warnings(self) -> list[Diagnostic]:
        """A warning if the observations are sorted, or otherwise fail the test."""
        if self.is_sorted:
            return [
                warning(
                    "the observations are in order of size, so they are not independent as given",
                    help="if they are clock times, fit the gaps between them with `--gaps`; "
                    "if they were sorted, the fit stands but independence is untested",
                    code="fit-not-independent",
                )
            ]
        if self.p_value <= LEVEL:
            return [
                warning(
                    "the observations do not look independent, as the fit and its tests suppose",
                    help="look for a trend, a rush hour or a queue behind them, "
                    "and fit each steady period on its own",
                    code="fit-not-independent",
                )
            ]
        return []


def dependence(times: Times) -> Dependence:
    """The Ljung-Box test, on ranks so that a few long times cannot decide it."""
    n = times.size
    ranks = stats.rankdata(times.observed) - (n + 1) / 2
    lags = max(1, min(_MOST_LAGS, n // _OBSERVATIONS_TO_A_LAG))
    statistic = float(_ljung_box(ranks, lags))
    if n > _MOST_SHUFFLED:
        p_value = float(stats.chi2.sf(statistic, lags))
    else:
        # The chi-square limit would reject short series too often.
        orders = np.random.default_rng(SEED).permuted(np.tile(ranks, (RESAMPLES, 1)), axis=1)
        as_large = int(np.sum(_ljung_box(orders, lags) >= statistic - 1e-9))
        p_value = (1 + as_large) / (1 + RESAMPLES)
    changes = np.diff(times.observed)
    is_sorted = bool(np.all(changes >= 0) or np.all(changes <= 0))
    return Dependence(float(_correlation(ranks, 1)), p_value, is_sorted)


def _ljung_box(ranks: Array, lags: int) -> Array:
    """The test's statistic, for one series of centred ranks or for each row of many."""
    n = ranks.shape[-1]
    terms = [_correlation(ranks, lag) ** 2 / (n - lag) for lag in range(1, lags + 1)]
    return np.asarray(n * (n + 2.0) * np.sum(terms, axis=0))


def _correlation(ranks: Array, lag: int) -> Array:
    """The correlation of centred ranks with those `lag` places before them."""
    products = ranks[..., lag:] * ranks[..., :-lag]
    return np.asarray(products.sum(axis=-1) / (ranks**2).sum(axis=-1))
