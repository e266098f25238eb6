"""RSM_FitSurfaceToData, which GPSS World's generated optimising experiments call.

This is our reading: the arguments and the codes are those that such experiments use, and the
method is the textbook's response surface method. No real output was there to compare with.
"""

from __future__ import annotations

from itertools import combinations_with_replacement
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import stats

from gpss.engine.core.cells import UNSPECIFIED, Matrix, as_number
from gpss.engine.core.faults import Fault

Floats = NDArray[np.float64]
# The codes that the procedure gives.
TOO_FEW_RUNS, LACK_OF_FIT, DIRECTION_FOUND, OPTIMUM_PREDICTED, OPTIMUM_CONTAINED = range(5)
_LEVEL = 0.05  # of significance
_ROUNDING = 1e-9  # a smaller share of the largest yield is taken for 0
_MOST_FACTORS = 10
_MOST_RUNS = 100_000


class Study(NamedTuple):
    """The routine's matrices, in the order of its arguments. It writes the last four."""

    runs: Matrix
    yields: Matrix
    centre: Matrix
    half_range: Matrix
    best_yields: Matrix
    """The best yield that has been observed, and the one that is predicted."""
    best_point: Matrix
    movement: Matrix
    optimum: Matrix


@np.errstate(over="raise", invalid="raise")
def fit_surface(study: Study, goal: float) -> tuple[int, str]:
    """The code, and what to tell the user. The goal is 1 for a maximum and -1 for a minimum."""
    _check(study, goal)
    centre, half_range = _numbers(study.centre.cells), _numbers(study.half_range.cells)
    if (half_range <= 0.0).any():
        raise Fault(
            f"each half range in {study.half_range.describe()} must be positive", code="bad-design"
        )
    count = len(centre)
    made = [row for row, cell in enumerate(study.yields.cells) if cell is not UNSPECIFIED]
    if not made:
        return TOO_FEW_RUNS, "Response surface: there are no runs to fit."
    points = np.array([_numbers(study.runs.cells[row * count : (row + 1) * count]) for row in made])
    # With the sign turned, every search is for a maximum.
    heights = goal * _numbers([study.yields.cells[row] for row in made])
    record = study.best_yields.cells[0]
    if record is UNSPECIFIED or heights.max() > goal * as_number(record):
        _store(study.best_yields, [goal * heights.max()])
        _store(study.best_point, points[heights.argmax()])

    # A quadratic is fitted if the runs determine one, and otherwise a plane.
    coded = (points - centre) / half_range
    pairs = list(combinations_with_replacement(range(count), 2))
    plane = np.column_stack([np.ones(len(made)), coded])
    curved = np.column_stack([plane, *(coded[:, i] * coded[:, j] for i, j in pairs)])
    design = next((each for each in (curved, plane) if _is_determined(each)), None)
    if design is None:
        return TOO_FEW_RUNS, "Response surface: the runs do not determine a plane."
    fit = np.linalg.lstsq(design, heights, rcond=None)[0]
    noise = _ROUNDING * float(np.abs(heights).max())
    title = f"Response surface of order {2 if design is curved else 1}, from {len(made)} runs:"
    if _lacks_fit(coded, heights, design @ fit, len(fit), noise):
        return LACK_OF_FIT, f"{title} it does not fit."

    slope, curvature = fit[1 : count + 1], np.zeros((count, count))
    for (i, j), coefficient in zip(pairs, fit[count + 1 :], strict=False):
        curvature[i, j] += coefficient
        curvature[j, i] += coefficient
    if np.linalg.eigvalsh(curvature).max() < -noise:  # it curves down in every direction
        peak = np.linalg.solve(curvature, -slope)
        predicted = goal * float(fit[0] + slope @ peak / 2.0)
        _store(study.optimum, centre + peak * half_range)
        _store(study.best_yields, [as_number(study.best_yields.cells[0]), predicted])
        _store(study.movement, peak / max(1.0, np.abs(peak).max()) * half_range)
        is_inside = np.abs(peak).max() <= 1.0 + _ROUNDING
        text = f"{title} an optimum of {predicted:z.3f} is predicted at {_listed(study.optimum)}."
        return OPTIMUM_CONTAINED if is_inside else OPTIMUM_PREDICTED, text
    if np.abs(slope).max() <= noise:
        return LACK_OF_FIT, f"{title} it has no optimum and no slope."
    _store(study.movement, slope / np.abs(slope).max() * half_range)
    return DIRECTION_FOUND, f"{title} it improves along {_listed(study.movement)}."


def _check(study: Study, goal: float) -> None:
    """Raise Fault unless the goal is valid and the sizes of the matrices agree."""
    if goal not in (1.0, -1.0):
        raise Fault(
            "the type of optimum must be 1 for a maximum, or -1 for a minimum", code="bad-design"
        )
    factors, runs = len(study.centre.cells), len(study.yields.cells)
    if factors > _MOST_FACTORS or runs > _MOST_RUNS:
        raise Fault(
            f"a surface takes at most {_MOST_FACTORS} factors and {_MOST_RUNS:,} runs",
            code="bad-design",
        )
    for matrix, rows, columns in (
        (study.runs, runs, factors),
        (study.yields, runs, 1),
        (study.centre, factors, 1),
        (study.half_range, factors, 1),
        (study.best_yields, 2, 1),
        (study.best_point, factors, 1),
        (study.movement, factors, 1),
        (study.optimum, factors, 1),
    ):
        if matrix.shape[0] != rows or len(matrix.cells) != rows * columns:
            raise Fault(
                f"{matrix.describe()} must be {rows} by {columns}",
                f"the yields and the centre give {runs} run(s) of {factors} factor(s)",
                code="bad-design",
            )


def _is_determined(design: Floats) -> bool:
    """Whether the runs are enough to fix every coefficient."""
    return bool(np.linalg.matrix_rank(design) == design.shape[1])


def _lacks_fit(coded: Floats, heights: Floats, fitted: Floats, terms: int, noise: float) -> bool:
    """The F test against the scatter among repeated runs. With none repeated, any fit passes."""
    _, groups, sizes = np.unique(coded, axis=0, return_inverse=True, return_counts=True)
    means = (np.bincount(groups.ravel(), heights) / sizes)[groups.ravel()]
    misfit_degrees, error_degrees = len(sizes) - terms, len(heights) - len(sizes)
    if not misfit_degrees or not error_degrees or np.abs(means - fitted).max() <= noise:
        return False
    misfit = ((means - fitted) ** 2).sum() / misfit_degrees
    error = ((heights - means) ** 2).sum() / error_degrees
    return bool(misfit > error * stats.f.isf(_LEVEL, misfit_degrees, error_degrees))


def _numbers(cells: list[object]) -> Floats:
    return np.array([as_number(cell) for cell in cells])


def _store(matrix: Matrix, values: Floats | list[float]) -> None:
    """Write the values into the first elements of a matrix."""
    for offset, value in enumerate(values):
        matrix.write(offset, float(value))
    matrix.announce()


def _listed(matrix: Matrix) -> str:
    return f"({', '.join(f'{as_number(cell):z.3f}' for cell in matrix.cells)})"
