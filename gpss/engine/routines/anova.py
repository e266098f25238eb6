"""The analysis of variance of a matrix of results, by least squares."""

from __future__ import annotations

import math
from collections.abc import Iterator
from itertools import combinations
from string import ascii_uppercase
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import stats

from gpss.engine.core.cells import UNSPECIFIED, Matrix, as_number

Floats = NDArray[np.float64]
_LEVEL = 0.05  # of significance
_HIGHEST_ORDER = 3  # the most factors in one interaction
_LARGEST_DESIGN = 20_000_000  # observations times terms


class NoAnalysis(Exception):
    """The arguments, or the results in the matrix, allow no analysis at all."""

    def __init__(self, message: str, help: str = "") -> None:
        super().__init__(message)
        self.message = message
        self.help = help


class Analysis(NamedTuple):
    """What ANOVA found. With no degrees of freedom for the error, the standard error is 0."""

    standard_error: float
    error_freedom: int
    residuals: list[float]
    text: str


class _Term(NamedTuple):
    """A factor or an interaction, with what it explains beyond the terms before it."""

    name: str
    squares: float
    degrees: int


@np.errstate(over="raise", invalid="raise")
def anova(matrix: Matrix, replicate_dimension: int, interaction_limit: int) -> Analysis:
    """Analyse the results in a matrix, of which those that are UNSPECIFIED are missing.

    Each dimension but that of the replicates is a factor.
    """
    if not 0 <= replicate_dimension <= len(matrix.shape) or interaction_limit < 1:
        advice = "the replicates are in a dimension of the matrix, or 0; the limit is 1, 2 or 3"
        raise NoAnalysis("ANOVA cannot use these arguments", advice)
    present = [at for at, cell in enumerate(matrix.cells) if cell is not UNSPECIFIED]
    observed = np.array([as_number(matrix.cells[at]) for at in present])
    if len(observed) < 2:
        advice = "UNSPECIFIED elements count as missing"
        raise NoAnalysis("ANOVA needs at least two results", advice)
    places = np.unravel_index(present, matrix.shape)
    factors = {
        ascii_uppercase[axis]: levels
        for axis, levels in enumerate(places)
        if axis + 1 != replicate_dimension and len(set(levels)) > 1
    }
    terms, residuals = _fit(factors, observed, min(interaction_limit, _HIGHEST_ORDER))
    freedom = len(observed) - 1 - sum(term.degrees for term in terms)
    total = float(((observed - observed.mean()) ** 2).sum())
    error = _Term("Error", max(0.0, total - sum(term.squares for term in terms)), freedom)
    deviation = math.sqrt(error.squares / freedom) if freedom else 0.0
    margin = float(stats.t.isf(_LEVEL / 2, freedom)) * deviation if freedom else None
    lines = [
        *_sources(terms, error),
        f"{'Total':<10}{total:16.3f}{len(observed) - 1:16d}",
        "",
        *_treatments(factors, observed, margin),
    ]
    return Analysis(deviation, freedom, residuals.tolist(), "\n".join(lines))


def _fit(
    factors: dict[str, NDArray[np.intp]], observed: Floats, limit: int
) -> tuple[list[_Term], Floats]:
    """Fit one term after another. The result is the terms, and the residuals that they leave."""
    terms = []
    design = np.ones((len(observed), 1))
    residuals, rank = observed - observed.mean(), 1
    for order in range(1, limit + 1):
        for names in combinations(factors, order):
            # Each combination of these factors' levels gets a number, and a column of the design.
            levels = [factors[name] for name in names]
            cells = np.ravel_multi_index(levels, [each.max() + 1 for each in levels])
            distinct = np.unique(cells)
            if len(observed) * (design.shape[1] + len(distinct)) > _LARGEST_DESIGN:
                raise NoAnalysis("this matrix has too many levels for ANOVA")
            design = np.hstack([design, cells[:, None] == distinct])
            fit, _, new_rank, _ = np.linalg.lstsq(design, observed, rcond=None)
            left = observed - design @ fit
            if new_rank > rank:
                explained = float((residuals**2).sum() - (left**2).sum())
                terms.append(_Term("".join(names), max(0.0, explained), int(new_rank) - rank))
            residuals, rank = left, int(new_rank)
    return terms, residuals


def _sources(terms: list[_Term], error: _Term) -> Iterator[str]:
    """The table of the sources of variance. F is left out if there is no error to judge by."""
    heading = ("Sum of Squares", "Degrees", "Mean Square", "F", "Critical F")
    yield "ANOVA"
    yield f"{'Source':<10}" + "".join(f"{word:>16}" for word in heading)
    for term in [*terms, error]:
        line = f"{term.name:<10}{term.squares:16.3f}{term.degrees:16d}"
        if term.degrees:
            line += f"{term.squares / term.degrees:16.3f}"
        if error.degrees and term is not error:
            variance = error.squares / error.degrees
            ratio = term.squares / term.degrees / variance if variance else math.inf
            line += f"{ratio:16.3f}{stats.f.isf(_LEVEL, term.degrees, error.degrees):16.2f}"
        yield line


def _treatments(
    factors: dict[str, NDArray[np.intp]], observed: Floats, margin: float | None
) -> Iterator[str]:
    """A row for each combination of levels. The margin is the half-width for a single result."""
    words = "".join(f"{word:>14}" for word in ("Count", "Mean", "Minimum", "Maximum"))
    yield f"{'Level ' + ' '.join(factors):<16}{words}   95% interval"
    groups: dict[tuple[int, ...], list[float]] = {}
    for at, value in enumerate(observed):
        groups.setdefault(tuple(levels[at] + 1 for levels in factors.values()), []).append(value)
    for levels, values in sorted(groups.items()):
        mean, interval = sum(values) / len(values), "-"
        if margin is not None:
            half = margin / math.sqrt(len(values))
            interval = f"({mean - half:.3f}, {mean + half:.3f})"
        figures = f"{len(values):14d}{mean:14.3f}{min(values):14.3f}{max(values):14.3f}"
        yield f"      {' '.join(map(str, levels)):<10}{figures}   {interval}"
