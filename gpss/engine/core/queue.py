"""Statistics of waiting: queues, and the user chains that hold transactions."""

from __future__ import annotations

from typing import TYPE_CHECKING, final

from mypy_extensions import i64

from gpss.engine.core.chain import Chain
from gpss.engine.core.entity import MEAN_WAIT, ZEROS, Occupied, ratio
from gpss.engine.core.faults import Fault, shown
from gpss.engine.core.sketch import Sketch
from gpss.engine.core.table import Table
from gpss.engine.core.transaction import Transaction

if TYPE_CHECKING:
    from gpss.engine.core.machine import Machine


@final
class Queue(Occupied):
    def __init__(self, machine: Machine, number: int) -> None:
        super().__init__(machine, "queue", number)
        self.zeros = 0.0
        self.tables: list[Table] = []
        self.sketch: Sketch | None = Sketch() if machine.keeps_sketches else None

    def join(self, x: Transaction, units: float) -> None:
        if units < 0.0:
            raise Fault(f"{shown(units)} units cannot join {self.describe()}")
        self.fill(x, units)
        other = x.queue
        if other is not None and other is not self:
            if x.other_queues is None:
                x.other_queues = {}
            x.other_queues[other] = x.queued_at
        x.queue = self
        x.queued_at = self.machine.clock

    def depart(self, x: Transaction, units: float, weight: float) -> None:
        if not 0.0 <= units <= self.content:
            raise Fault(
                f"DEPART takes {shown(units)} from {self.describe()}, "
                f"which holds {shown(self.content)}",
                "each DEPART needs a QUEUE of the same name before it",
            )
        self.drain(x, units)
        if x.queue is self:
            x.queue = None
            joined = x.queued_at
        elif x.other_queues is not None and self in x.other_queues:
            joined = x.other_queues.pop(self)
        else:
            return
        stay = self.machine.clock - joined
        if stay == 0.0:
            self.zeros += units
        if self.sketch is not None:
            self.sketch.add(stay, 1.0)
        for table in self.tables:
            table.record(stay, weight)

    def attribute(self, code: i64) -> float:
        if code == ZEROS:
            return self.zeros
        if code == MEAN_WAIT:
            return ratio(self.area(), self.entries - self.zeros)
        return super().attribute(code)

    def reset(self) -> None:
        super().reset()
        if self.sketch is not None:
            self.sketch.reset()
        self.zeros = 0.0


@final
class UserChain(Occupied):
    def __init__(self, machine: Machine, number: int) -> None:
        super().__init__(machine, "chain", number)
        self.line = Chain()
        self.indicator = False
        self.sorted_by: str | None = None  # the key that the members' ranks hold, if any

    def put_after(self, x: Transaction, before: Transaction | None) -> None:
        """Add a member at a given place, whatever the ranks."""
        self.sorted_by = None
        self.line.drop_landmarks()
        self.line.link(x, before)

    def withdraw(self, x: Transaction) -> None:
        self.drain(x, 1.0)

    def clear(self) -> None:
        self.indicator = False
        super().clear()


def forget_order(x: Transaction) -> None:
    """Its attributes have changed, so a user chain that holds it may no longer be in order."""
    line = x.chain
    if line is not None and isinstance(line.keeper, UserChain):
        line.keeper.sorted_by = None
