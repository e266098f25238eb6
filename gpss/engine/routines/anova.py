"""The analysis of variance of a matrix of results, by least squares."""

from __future__ import annotations

import math
from collections.abc import Iterator
from functools import reduce
from itertools import combinations
from string import ascii_uppercase

import numpy as np
from numpy.typing import NDArray
from scipy import stats

from gpss.engine.core.cells import UNSPECIFIED, Matrix, as_number
from gpss.engine.core.faults import Fault

Floats = NDArray[np.float64]
_LEVEL = 0.05
_LARGEST_DESIGN = 20_000_000  # observations times terms


@np.errstate(over="raise", invalid="raise")
def anova(matrix: Matrix, replicate_dimension: int, interaction_limit: int) -> tuple[float, str]:
    """The standard error, and the tables."""
    if not 0 <= replicate_dimension <= len(matrix.shape) or not 1 <= interaction_limit <= 3:
        advice = "the replicates are in a dimension of the matrix, or 0; the limit is 1, 2 or 3"
        raise Fault("ANOVA cannot use these arguments", advice)
    present = [at for at, cell in enumerate(matrix.cells) if cell is not UNSPECIFIED]
    observed = np.array([as_number(matrix.cells[at]) for at in present])
    if len(observed) < 2:
        raise Fault("ANOVA needs at least two results", "UNSPECIFIED elements count as missing")
    places = np.unravel_index(present, matrix.shape)
    factors = {
        ascii_uppercase[axis]: levels
        for axis, levels in enumerate(places)
        if axis + 1 != replicate_dimension and len(set(levels)) > 1
    }
    terms = list(_terms(factors, observed, interaction_limit))
    total = float(((observed - observed.mean()) ** 2).sum())
    error = max(0.0, total - sum(squares for _, squares, _ in terms))
    freedom = len(observed) - 1 - sum(degrees for _, _, degrees in terms)
    if freedom < 1:
        advice = "add replicates, or lower the limit on interactions"
        raise Fault("ANOVA has no degrees of freedom left for the error", advice)
    variance = error / freedom
    heading = ("Source", "Sum of Squares", "Degrees", "Mean Square", "F", "Critical F")
    lines = ["ANOVA", f"{heading[0]:<10}" + "".join(f"{word:>16}" for word in heading[1:])]
    for name, squares, degrees in terms:
        ratio = squares / degrees / variance if variance else math.inf
        critical = stats.f.isf(_LEVEL, degrees, freedom)
        test = f"{squares / degrees:16.3f}{ratio:16.3f}{critical:16.2f}"
        lines.append(f"{name:<10}{squares:16.3f}{degrees:16d}{test}")
    lines.append(f"{'Error':<10}{error:16.3f}{freedom:16d}{variance:16.3f}")
    lines += [f"{'Total':<10}{total:16.3f}{len(observed) - 1:16d}", ""]
    margin = float(stats.t.isf(_LEVEL / 2, freedom)) * math.sqrt(variance)
    return math.sqrt(variance), "\n".join([*lines, *_treatments(factors, observed, margin)])


def _terms(
    factors: dict[str, NDArray[np.intp]], observed: Floats, limit: int
) -> Iterator[tuple[str, float, int]]:
    """Each factor and interaction, with what it explains beyond those before it."""
    design = np.ones((len(observed), 1))
    residual, rank = float(((observed - observed.mean()) ** 2).sum()), 1
    for order in range(1, limit + 1):
        for names in combinations(factors, order):
            cells = reduce(lambda a, b: a * (b.max() + 1) + b, (factors[name] for name in names))
            distinct = np.unique(cells)
            if len(observed) * (design.shape[1] + len(distinct)) > _LARGEST_DESIGN:
                raise Fault("this matrix has too many levels for ANOVA")
            design = np.hstack([design, cells[:, None] == distinct])
            fit, _, new_rank, _ = np.linalg.lstsq(design, observed, rcond=None)
            left = float(((observed - design @ fit) ** 2).sum())
            if new_rank > rank:
                yield "".join(names), max(0.0, residual - left), int(new_rank) - rank
            residual, rank = left, int(new_rank)


def _treatments(
    factors: dict[str, NDArray[np.intp]], observed: Floats, margin: float
) -> Iterator[str]:
    words = "".join(f"{word:>14}" for word in ("Count", "Mean", "Minimum", "Maximum"))
    yield f"{'Level ' + ' '.join(factors):<16}{words}   95% interval"
    groups: dict[tuple[int, ...], list[float]] = {}
    for at, value in enumerate(observed):
        groups.setdefault(tuple(levels[at] + 1 for levels in factors.values()), []).append(value)
    for levels, values in sorted(groups.items()):
        mean, half = sum(values) / len(values), margin / math.sqrt(len(values))
        figures = f"{len(values):14d}{mean:14.3f}{min(values):14.3f}{max(values):14.3f}"
        interval = f"({mean - half:.3f}, {mean + half:.3f})"
        yield f"      {' '.join(map(str, levels)):<10}{figures}   {interval}"
