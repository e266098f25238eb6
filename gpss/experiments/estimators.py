"""Samples of observations, and what is done to them before an interval is made."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import NDArray

from gpss.experiments.ratios import Floats


@dataclass(frozen=True)
class Sample:
    """Observations of one measure in one scenario. Their mean is the estimate."""

    values: Floats
    ids: NDArray[np.int64]
    """The replication or batch of each, by which two samples are paired."""
    raw: Floats = field(default_factory=lambda: np.empty(0))
    """The measure itself in replication or batch 1, 2 and so on, or NaN where it has no value."""
    kind: str = "replications"
    """`replications`; `batches`, which may be correlated; or `cycles`, which are very unequal."""
    fitted: int = 0
    """The degrees of freedom that control variates have used."""
    inflation: float = 1.0
    """The factor by which estimating the controls' coefficients raises the mean's variance."""
    saved: Mapping[str, float] = field(default_factory=dict)
    """The share of the variance that `common`, `antithetic` or `control` took away."""
    lowest: float = -math.inf
    """With `highest`, the bounds of the values that the measure can take."""
    highest: float = math.inf
    one_event: float = 0.0
    """What one more event would add to an observation, or 0 if the measure counts none."""
    no_and_yes: tuple[float, float] | None = None
    """The two values of a measure that only says whether something happened."""
    average: str | None = None
    """`runs` or `pooled`, for a ratio or a mean per entry."""
    pooled: float | None = None
    """The ratio of the totals of all runs, for a measure that is such a ratio."""
    empty: int = 0
    """How many runs gave no value."""

    def variance(self) -> float:
        return variance(self.values, self.fitted)

    def mean(self) -> float:
        """The mean, which is taken about the first value so that equal values give just that."""
        if not len(self.values):
            return math.nan
        return float(self.values[0] + (self.values - self.values[0]).mean())

    def seen(self) -> Floats:
        """The raw values, without the NaN of the runs that gave none."""
        return self.raw[~np.isnan(self.raw)]


Samples = dict[str, Sample]
"""A scenario's observations, by measure."""


def numbered(values: Floats, kind: str = "replications") -> Sample:
    """A sample of observations that follow each other with no gap."""
    return Sample(values, np.arange(1, len(values) + 1), values, kind)


def variance(values: Floats, fitted: int = 0) -> float:
    """The unbiased variance, after `fitted` degrees of freedom have been used; NaN if too few."""
    freedom = len(values) - 1 - fitted
    if freedom < 1:
        return math.nan
    shifted = values - values[0]  # so that equal values give exactly 0
    return float(((shifted - shifted.mean()) ** 2).sum()) / freedom


def rounded(value: float, digits: int) -> float:
    """The value to so many significant digits, as suits a figure that a user may type."""
    return float(f"{value:.{digits}g}")


def saving(method: str, achieved: float, otherwise: float) -> dict[str, float]:
    """The share of the variance that a method took away, as an entry for `Sample.saved`."""
    return {method: 1.0 - achieved / otherwise} if otherwise > 0.0 else {}


def paired_up(runs: Floats, ids: NDArray[np.int64]) -> Sample:
    """A sample with the mean of each replication's runs, leaving out those that are NaN.

    `runs` has a row for each replication, which holds one run or an antithetic pair.
    """
    present = (~np.isnan(runs)).sum(axis=1)
    kept = present > 0
    sample = Sample(np.nansum(runs, axis=1)[kept] / present[kept], ids[kept])
    whole = runs[present == 2]
    if len(whole) < 2:
        return sample
    # This is the variance that the mean of a pair would have if its runs were independent.
    independent = sum(map(variance, whole.T)) / 4.0
    return replace(sample, saved=saving("antithetic", variance(whole.mean(axis=1)), independent))


def controlled(sample: Sample, errors: Floats) -> Sample:
    """The sample, corrected by regression on how far each control is from its known mean.

    `errors` has those distances, with a row for each observation and a column for each control.
    """
    n = len(sample.values)
    if n < errors.shape[1] + 2:
        return sample
    mean_errors = errors.mean(axis=0)
    centred = errors - mean_errors
    # What is only rounding error must not be fitted as if it were variation.
    centred[:, centred.std(axis=0) <= 1e-12 * np.abs(errors).max(axis=0)] = 0.0
    inverse = np.linalg.pinv(centred)
    coefficients = inverse @ (sample.values - sample.mean())
    corrected = replace(
        sample,
        values=sample.values - errors @ coefficients,
        fitted=int(np.linalg.matrix_rank(centred)),
        inflation=1.0 + n * float(((mean_errors @ inverse) ** 2).sum()),
    )
    saved = saving("control", corrected.variance() * corrected.inflation, sample.variance())
    return replace(corrected, saved={**sample.saved, **saved})


def differences(later: Sample, first: Sample, common: bool) -> Sample:
    """One sample minus another, paired by replication or batch.

    With `common`, it also tells how much variance their common random numbers have saved.
    """
    ids, in_later, in_first = np.intersect1d(
        later.ids, first.ids, assume_unique=True, return_indices=True
    )
    ours, theirs = later.values[in_later], first.values[in_first]
    fitted, shared = max(later.fitted, first.fitted), min(len(later.raw), len(first.raw))
    apart = variance(ours, later.fitted) + variance(theirs, first.fitted)
    return Sample(
        ours - theirs,
        ids,
        raw=later.raw[:shared] - first.raw[:shared],
        kind=later.kind,
        fitted=fitted,
        inflation=max(later.inflation, first.inflation),
        saved=saving("common", variance(ours - theirs, fitted), apart) if common else {},
    )
