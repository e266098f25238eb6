"""The pictures of a fit: the histogram under the density, a Q-Q plot, and arrivals by hour."""

from __future__ import annotations

import math

import numpy as np

from gpss.datafiles.moments import HOUR
from gpss.fitting.fitted_families import Distribution
from gpss.fitting.parameters import Array
from gpss.fitting.ranking import Candidate
from gpss.fitting.rates import Rates
from gpss.fitting.times import Times
from gpss.reports.charts import Bars, Chart, Dots, Layer, Line, Mark

_MOST_CLASSES = 40
_POINTS_ON_A_CURVE = 200
_MOST_QUANTILES = 400


def histogram(times: Times, candidate: Candidate, quantity: str) -> Chart:
    """The observed frequencies, and those that the distribution gives to classes of that width."""
    distribution = candidate.distribution
    edges = _edges(times, 1.0 if distribution.family.is_count else times.rounding)
    heights = np.histogram(times.ordered, edges)[0].astype(float)
    frozen, width = distribution.frozen(), edges[1] - edges[0]
    if distribution.family.is_count:
        x, expected = edges[:-1] + width / 2, times.size * np.diff(frozen.cdf(edges))
    else:
        x = np.linspace(max(edges[0] - width / 2, 0), edges[-1], _POINTS_ON_A_CURVE)
        with np.errstate(all="ignore"):
            expected = times.size * width * frozen.pdf(x)
        expected[expected > 1.5 * heights.max()] = np.nan  # a density may rise without bound
    layers: list[Layer] = [
        Bars(edges.tolist(), heights.tolist(), "observed"),
        Line(x.tolist(), expected.tolist(), distribution.name, has_dots=len(x) <= _MOST_CLASSES),
    ]
    caption = f"{times.size:,} observations, and the fitted {distribution.name} distribution"
    if candidate.is_rejected:
        caption += ", which is rejected"
    return Chart("Histogram", quantity, "Frequency", layers, caption, starts_at_zero=True)


def _edges(times: Times, step: float) -> Array:
    """The edges of classes of a round width.

    If the times are rounded coarsely, the width is a multiple of their step. Otherwise some classes
    would hold more of the possible values than others, and the bars would be ragged.
    """
    classes = min(_MOST_CLASSES, 2 * times.size ** (1 / 3) + 2)  # Rice's rule, and two more
    rough = (times.most - times.least) / classes
    if step > rough / 10:
        width = step * max(1, round(rough / step))
        start = times.least - step / 2
    else:
        power = 10.0 ** math.floor(math.log10(rough))
        width = min((power * each for each in (1, 2, 2.5, 5, 10)), key=lambda w: abs(w - rough))
        start = math.floor(times.least / width) * width
    return start + width * np.arange(int((times.most - start) / width) + 2, dtype=float)


def quantile_plot(times: Times, distribution: Distribution, quantity: str) -> Chart:
    """Each observation against the value that the distribution has at the same rank."""
    ranks = np.unique(np.linspace(0, times.size - 1, _MOST_QUANTILES).round().astype(int))
    observed, fitted = times.ordered[ranks], distribution.frozen().ppf((ranks + 0.5) / times.size)
    ends = [float(fitted.min()), float(fitted.max())]
    return Chart(
        "Q-Q plot",
        f"Quantile of the fitted {distribution.name}",
        quantity,
        [Dots(fitted.tolist(), observed.tolist(), "observed"), Line(ends, ends, "a perfect fit")],
        "Points above the line are larger than the fit expects",
    )


def rate_chart(rates: Rates) -> Chart:
    """The rate of arrivals through the day, against its mean."""
    mean = float(np.average(rates.per_hour, weights=np.diff(rates.edges)))
    hours = [edge / HOUR for edge in rates.edges]
    verdict = "varies by more" if rates.vary else "varies by no more"
    return Chart(
        "Arrivals by hour",
        "Hour of the day",
        "Arrivals an hour",
        [Bars(hours, rates.per_hour), Mark(y=mean, label="mean")],
        f"The rate {verdict} than chance explains",
    )
