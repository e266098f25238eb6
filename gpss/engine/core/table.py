"""A frequency table."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Final, final

from mypy_extensions import i64

from gpss.engine.core.entity import DEVIATION, MEAN, Entity, ratio
from gpss.engine.core.faults import Fault
from gpss.engine.core.sketch import Sketch
from gpss.engine.core.transaction import Transaction

if TYPE_CHECKING:
    from gpss.engine.core.machine import Machine
    from gpss.engine.expressions.value import Value

PLAIN: Final = 0
DIFFERENCE: Final = 1
RATE: Final = 2
# A value on a limit, as 0.8 is with classes of 0.2, must not slip over it by a rounding error.
_MARGIN: Final = 1e-9


@final
class Moments:
    """The sums that give a mean and a standard deviation.

    Those for the deviation are taken about the first value, which keeps a small spread exact beside
    a large mean. The mean is a plain total over a count, as in GPSS World.
    """

    def __init__(self) -> None:
        self.count = 0.0
        self.total = 0.0
        self.origin = 0.0
        self.sum = 0.0
        self.squares = 0.0

    def add(self, value: float, weight: float) -> None:
        if self.count == 0.0:
            self.origin = value
        offset = value - self.origin
        self.count += weight
        self.total += weight * value
        self.sum += weight * offset
        self.squares += weight * offset * offset

    def mean(self) -> float:
        return ratio(self.total, self.count)

    def deviation(self) -> float:
        """The standard deviation of a sample, whose divisor is one less than the count."""
        spread = self.squares - self.sum * ratio(self.sum, self.count)
        return math.sqrt(spread / (self.count - 1.0)) if self.count > 1.0 and spread > 0.0 else 0.0


@final
class Table(Entity):
    """Counts observations in classes. The first and the last class are open at their outer ends.

    In the mode DIFFERENCE it observes the change of its argument since the last time, and in the
    mode RATE how many entries each interval of time had.
    """

    def __init__(self, machine: Machine, number: int) -> None:
        super().__init__(machine, "table", number)
        self.argument: Value | None = None  # a QTABLE has none
        self.mode: i64 = PLAIN
        self.first_limit = 0.0
        self.width = 1.0
        self.frequencies: list[int] = []
        self.moments = Moments()
        self.unweighted: Moments | None = None
        self.overflow_sum = 0.0
        self.sketch: Sketch | None = Sketch() if machine.hooks.keeps_sketches else None
        # For the modes: the last value or the count so far, and when the count is next due.
        self.carried = 0.0
        self.has_carried = False
        self.interval = 0.0
        self.interval_end = 0.0

    def tabulate(self, x: Transaction, weight: float) -> None:
        """Make the observation of a TABULATE block."""
        argument = self.argument
        if argument is None:
            raise Fault(
                f"{self.describe()} is a QTABLE, which DEPART fills",
                "take out the TABULATE",
                code="tabulated-qtable",
            )
        if weight < 0.0:
            raise Fault("the weight of an observation cannot be negative", code="bad-count")
        if self.mode == PLAIN:
            self.record(argument.number(x), weight)
        elif self.mode == DIFFERENCE:
            value = argument.number(x)
            if self.has_carried:
                self.record(value - self.carried, weight)
            self.carried, self.has_carried = value, True
        else:
            self.catch_up()
            self.carried += weight

    def catch_up(self) -> None:
        """Record the count of each interval that has ended."""
        if self.mode == RATE and self.machine.clock >= self.interval_end:
            ended = (
                float(math.floor((self.machine.clock - self.interval_end) / self.interval)) + 1.0
            )
            self.interval_end += ended * self.interval
            self.record(self.carried, 1.0)
            self.record(0.0, ended - 1.0)
            self.carried = 0.0

    def record(self, value: float, weight: float) -> None:
        """Count a value as so many observations."""
        self.entries += weight
        self.moments.add(value, weight)
        if self.sketch is not None:
            self.sketch.add(value, weight)
        if self.unweighted is not None:
            self.unweighted.add(value, 1.0)
        position = (value - self.first_limit) / self.width - _MARGIN
        index: i64 = len(self.frequencies) - 1
        if position > float(index - 1):
            self.overflow_sum += value * weight
        else:
            index = 0 if position <= 0.0 else int(position) + 1
        self.frequencies[index] += int(weight)
        self.announce()

    def attribute(self, code: i64) -> float:
        if self.mode == RATE:
            self.machine.consult_average()
            self.catch_up()
        if code == MEAN:
            return self.moments.mean()
        return self.moments.deviation() if code == DEVIATION else self.entries

    def reset(self) -> None:
        self.catch_up()
        self.entries = self.overflow_sum = 0.0
        self.moments = Moments()
        if self.unweighted is not None:
            self.unweighted = Moments()
        self.frequencies = [0] * len(self.frequencies)
        if self.sketch is not None:
            self.sketch.reset()
        self.announce()

    def clear(self) -> None:
        self.carried, self.has_carried, self.interval_end = 0.0, False, self.interval
        self.reset()
