"""The observations to be fitted, with their summary and the step to which they were rounded."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from gpss.datafiles.numerals import fault
from gpss.fitting.parameters import Array
from gpss.fitting.rounding import rounding_step
from gpss.source import Diagnostic, warning

_FEWEST = 5
_ENOUGH = 20
_SMALLEST, _LARGEST = 1e-9, 1e15
_USUAL_DIGITS = 5


class Times:
    """Observations that can be fitted, as `observed` and also `ordered` by size.

    `rounding` is the step to which they were rounded, or 0. Unless it is given, it is found from
    the values. `step` is the same but never 0. `digits` is how many significant digits the
    parameters of a fit need.
    """

    def __init__(self, values: Sequence[float], rounding: float = 0.0) -> None:
        if len(values) < _FEWEST:
            message = f"a fit needs {_FEWEST} observations or more, and there are {len(values)}"
            raise fault(message, code="fit-too-few")
        self.observed: Array = np.array(values, dtype=float)
        self.ordered: Array = np.sort(self.observed)
        self.size = len(values)
        self.least, self.most = float(self.ordered[0]), float(self.ordered[-1])
        if self.most and not _SMALLEST <= self.most <= _LARGEST:
            raise fault(
                f"the largest time, {self.most:g}, is not from {_SMALLEST:g} to {_LARGEST:g}",
                advice="change the unit with `--scale`",
                code="fit-impossible",
            )
        if self.most - self.least <= 1e-12 * self.most:
            raise fault(
                f"every observation is {self.most:.12g}, so there is nothing to fit",
                advice="use that number as the operand",
                code="fit-impossible",
            )
        self.mean, self.deviation = float(self.ordered.mean()), float(self.ordered.std(ddof=1))
        self.rounding = rounding or rounding_step(self.ordered)
        # An unrounded time stands for a sliver, just wide enough to have a probability.
        typical = min(self.deviation, float(np.median(self.ordered[self.ordered > 0])))
        self.step = max(self.rounding, 1e-6 * typical, 1e-18 * self.most)
        # Times such as 1000.01 and 1000.02 differ only in their later digits.
        self.digits = min(15, _USUAL_DIGITS + max(0, int(math.log10(self.mean / self.deviation))))

    @property
    def are_whole(self) -> bool:
        return bool(np.all(self.ordered % 1 == 0))

    def warnings(self, are_counts: bool) -> list[Diagnostic]:
        """What keeps these observations from showing their family."""
        found = []
        if self.size < _ENOUGH:
            message = f"{self.size} observations are too few to tell families apart"
            found.append(warning(message, code="fit-too-few"))
        if self.rounding > self.deviation and not are_counts:
            message = "the times are rounded too coarsely to show the shape of their distribution"
            advice = "if they take only these values, use `--family empirical`"
            found.append(warning(message, help=advice, code="fit-coarse"))
        return found
