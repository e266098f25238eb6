"""Whether observations, in the order given, look independent."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from scipy import stats

from gpss.inputs.fitting import LEVEL, Times
from gpss.inputs.numerals import warning
from gpss.source import Diagnostic

_MOST_LAGS = 5
_OBSERVATIONS_TO_A_LAG = 10


class Dependence(NamedTuple):
    correlation: float
    """Between the ranks of neighbours."""
    p_value: float
    is_sorted: bool

    def warnings(self) -> list[Diagnostic]:
        if self.is_sorted:
            return [
                warning(
                    "the observations are in order of size, so they are not independent as given",
                    advice="if they are clock times, fit the gaps between them; "
                    "if they were sorted, the fit stands but independence is untested",
                )
            ]
        if self.p_value <= LEVEL:
            return [
                warning(
                    "the observations do not look independent, as the fit and its tests suppose",
                    advice="look for a trend, a rush hour or a queue behind them, "
                    "and fit each steady period on its own",
                )
            ]
        return []


def dependence(times: Times) -> Dependence:
    """The Ljung-Box test, on ranks so that a few long times cannot decide it."""
    n = times.size
    ranks = stats.rankdata(times.observed) - (n + 1) / 2
    lags = np.arange(1, max(1, min(_MOST_LAGS, n // _OBSERVATIONS_TO_A_LAG)) + 1)
    correlations = np.array([ranks[lag:] @ ranks[:-lag] for lag in lags]) / (ranks @ ranks)
    statistic = n * (n + 2) * np.sum(correlations**2 / (n - lags))
    changes = np.diff(times.observed)
    return Dependence(
        float(correlations[0]),
        float(stats.chi2.sf(statistic, len(lags))),
        bool(np.all(changes >= 0) or np.all(changes <= 0)),
    )
