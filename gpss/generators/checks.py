"""Tests of a sequence for its distribution and its independence, with the working kept."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import stats

from gpss.generators.laws import Law
from gpss.generators.layout import table

_MOST_ROWS = 30  # in a table of working
_USUAL_CLASSES = 10
_MOST_CELLS = 100  # to a side of the serial test's grid
_TUPLES = {2: "pairs", 3: "triples"}
_LEAST_EXPECTED = 5
_ENOUGH_FOR_NORMAL = 20
_ROUGH = "With so few numbers the p-value is only a rough guide."


class TooFewError(Exception):
    """The numbers cannot support a test. The message says what it needs."""


class Outcome(NamedTuple):
    """What one test found, with the working that a student would hand in."""

    title: str
    hypothesis: str
    working: str
    statistic: str
    critical: float
    p_value: float
    caution: str = ""


class Sample:
    """Numbers under test, at the level of significance `alpha`.

    `uniforms` has F(x) for each number x, where F is the supposed distribution function. If the
    supposition is true, those are uniform from 0 to 1.
    """

    def __init__(self, numbers: Sequence[float], law: Law, alpha: float) -> None:
        self.law, self.alpha, self.frozen = law, alpha, law.frozen()
        self.numbers = np.array(numbers, dtype=float)
        with np.errstate(all="ignore"):
            self.uniforms = np.asarray(self.frozen.cdf(self.numbers), dtype=float)
        self.size = len(numbers)

    def impossible(self) -> int:
        """How many numbers lie outside the distribution's range."""
        low, high = self.frozen.support()
        return int(np.count_nonzero((self.numbers < low) | (self.numbers > high)))

    def kolmogorov_smirnov(self) -> Outcome:
        """The largest gap between the observed and the supposed distribution function."""
        n = self.size
        ordered, cumulative = np.sort(self.numbers), np.sort(self.uniforms)
        above = np.arange(1, n + 1) / n - cumulative
        below = cumulative - np.arange(n) / n
        distance = float(max(above.max(), below.max()))
        largest = sorted({int(above.argmax()), int(below.argmax())})
        working = table(
            ("i", "x", "F(x)", "i/n", "i/n - F(x)", "F(x) - (i-1)/n"),
            (
                (i + 1, ordered[i], cumulative[i], (i + 1) / n, above[i], below[i])
                for i in (range(n) if n <= _MOST_ROWS else largest)
            ),
        )
        if n > _MOST_ROWS:
            working += f"\n(of {n} rows, those with the largest differences)"
        return Outcome(
            title="Kolmogorov-Smirnov",
            hypothesis=f"the numbers are {self.law}",
            working=working,
            statistic=f"D+ = {above.max():.4f}, D- = {below.max():.4f}, D = {distance:.4f}",
            critical=float(stats.kstwo.isf(self.alpha, n)),
            p_value=float(stats.kstwo.sf(distance, n)),
        )

    def chi_square(self, classes: int | None) -> Outcome:
        """The counts in equally likely classes."""
        classes = classes or min(_USUAL_CLASSES, self.size // _LEAST_EXPECTED)
        if classes < 2:
            raise TooFewError(f"chi-square needs {2 * _LEAST_EXPECTED} numbers, or `--classes`")
        if classes > self.size:
            raise TooFewError(f"chi-square needs as many numbers as its {classes} classes")
        observed = np.bincount(self._classes(classes), minlength=classes)
        expected = self.size / classes
        terms = (observed - expected) ** 2 / expected
        edges = self.frozen.ppf(np.arange(classes + 1) / classes)
        working = table(
            ("from", "below", "observed", "expected", "(O-E)^2/E"),
            ((edges[i], edges[i + 1], observed[i], expected, terms[i]) for i in range(classes)),
        )
        return self._even_counts("Chi-square", f"the numbers are {self.law}", working, observed)

    def runs_up_and_down(self) -> Outcome:
        """How often a rise turns into a fall, or a fall into a rise."""
        later, earlier = self.numbers[1:], self.numbers[:-1]
        rises = (later > earlier)[later != earlier]  # a tie is neither a rise nor a fall
        n = len(rises) + 1
        if n < 3:
            raise TooFewError("runs up and down need 3 numbers that differ from their neighbours")
        runs = 1 + int(np.count_nonzero(rises[1:] != rises[:-1]))
        mean, variance = (2 * n - 1) / 3, (16 * n - 29) / 90
        working = table(("n", "runs", "expected", "variance"), [(n, runs, mean, variance)])
        if n < self.size:
            working += f"\n(leaving out {self.size - n} equal to the number before)"
        z = (runs - mean) / math.sqrt(variance)
        return self._normal("Runs up and down", _signs(rises.tolist()) + working, z, n)

    def runs_above_and_below(self) -> Outcome:
        """How often the numbers cross the supposed median."""
        high = self.uniforms >= 0.5
        n, above = self.size, int(high.sum())
        median = f"{float(self.frozen.median()):g}"
        pairs = 2 * above * (n - above)
        if pairs <= n:
            raise TooFewError(f"runs above and below {median} need 3 numbers, some on each side")
        runs = 1 + int(np.count_nonzero(high[1:] != high[:-1]))
        mean, variance = pairs / n + 1, pairs * (pairs - n) / (n * n * (n - 1))
        working = table(
            ("above", "below", "runs", "expected", "variance"),
            [(above, n - above, runs, mean, variance)],
        )
        z = (runs - mean) / math.sqrt(variance)
        title = f"Runs above and below {median}"
        return self._normal(title, _signs(high.tolist()) + working, z, n)

    def autocorrelation(self, lag: int, start: int) -> Outcome:
        """The mean product of every `lag`th number, from number `start`, with the next such."""
        chosen = self.uniforms[start - 1 :: lag]
        if len(chosen) < 2:
            raise TooFewError(f"this autocorrelation needs {start + lag} numbers")
        products = chosen[:-1] * chosen[1:]
        pairs = len(products)
        estimate = float(products.mean()) - 0.25
        deviation = math.sqrt(13 * pairs - 6) / (12 * pairs)
        working = table(
            ("pairs", "mean product", "rho = mean - 0.25", "deviation"),
            [(pairs, estimate + 0.25, estimate, deviation)],
        )
        if pairs <= _MOST_ROWS:
            rows = ((start + i * lag, chosen[i], chosen[i + 1], products[i]) for i in range(pairs))
            working = table(("i", "u(i)", f"u(i+{lag})", "product"), rows) + "\n" + working
        title = f"Autocorrelation at lag {lag}, from number {start}"
        outcome = self._normal(title, working, estimate / deviation, pairs)
        # The mean product of 0.25 holds only for the supposed distribution.
        return outcome._replace(hypothesis=f"the numbers are independent and {self.law}")

    def serial(self, dimension: int, cells: int | None) -> Outcome:
        """Chi-square on pairs or triples that do not overlap, in a grid of `cells` to a side."""
        name, count = _TUPLES.get(dimension, f"{dimension}-tuples"), self.size // dimension
        most = int((count / _LEAST_EXPECTED) ** (1 / dimension) + 1e-9)
        cells = cells or min(_MOST_CELLS, most)
        if cells < 2:
            needed = dimension * _LEAST_EXPECTED * 2**dimension
            raise TooFewError(f"the serial test of {name} needs {needed} numbers, or `--cells`")
        total = cells**dimension
        if total > count:
            raise TooFewError(f"the serial test needs as many {name} as its {total} cells")
        points = self._classes(cells)[: count * dimension].reshape(count, dimension)
        # A point's classes, read as the digits of one number in base `cells`, number its cell.
        cell_numbers = points @ cells ** np.arange(dimension)[::-1]
        observed = np.bincount(cell_numbers, minlength=total)
        expected = count / total
        grid = " x ".join([str(cells)] * dimension)
        working = table(
            (name, "cells", "expected in each", "fewest", "most"),
            [(count, grid, expected, observed.min(), observed.max())],
        )
        if dimension == 2 and cells <= _USUAL_CLASSES:
            rows = ((i, *row) for i, row in enumerate(observed.reshape(cells, cells), 1))
            headings = ("first \\ second", *map(str, range(1, cells + 1)))
            working = f"{table(headings, rows)}\n{working}"
        hypothesis = f"the numbers are independent and {self.law}"
        return self._even_counts(f"Serial test of {name}", hypothesis, working, observed)

    def _classes(self, count: int) -> NDArray[np.int64]:
        """The class of each number, among so many that are equally likely."""
        # The margin keeps 0.29 * 100 from landing just below its class.
        return np.asarray(np.minimum(self.uniforms * count + 1e-10, count - 1), dtype=np.int64)

    def _even_counts(
        self, title: str, hypothesis: str, working: str, observed: NDArray[np.int64]
    ) -> Outcome:
        """The outcome of a chi-square test on the counts in classes that are equally likely."""
        expected, freedom = float(observed.mean()), len(observed) - 1
        statistic = float(((observed - expected) ** 2).sum() / expected)
        return Outcome(
            title,
            hypothesis,
            working,
            statistic=f"chi-square = {statistic:.4f}, degrees of freedom {freedom}",
            critical=float(stats.chi2.isf(self.alpha, freedom)),
            p_value=float(stats.chi2.sf(statistic, freedom)),
            caution=_ROUGH if expected < _LEAST_EXPECTED else "",
        )

    def _normal(self, title: str, working: str, z: float, size: int) -> Outcome:
        """The outcome of a two-sided test whose statistic is nearly standard normal."""
        return Outcome(
            title,
            hypothesis="the numbers are independent",
            working=working,
            statistic=f"z = {z:z.4f}",
            critical=float(stats.norm.isf(self.alpha / 2)),
            p_value=float(2 * stats.norm.sf(abs(z))),
            caution=_ROUGH if size < _ENOUGH_FOR_NORMAL else "",
        )


def _signs(flags: list[bool]) -> str:
    """A line of plus and minus signs, if it is short enough to read."""
    if len(flags) > 2 * _MOST_ROWS:
        return ""
    return "".join("+" if flag else "-" for flag in flags) + "\n"
