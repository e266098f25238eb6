"""A queue, which holds nobody and only gathers statistics of waiting."""

from __future__ import annotations

from typing import TYPE_CHECKING, final

from mypy_extensions import i64

from gpss.engine.core.entity import MEAN_WAIT, ZEROS, Occupied, ratio
from gpss.engine.core.faults import Fault, shown
from gpss.engine.core.sketch import Sketch
from gpss.engine.core.table import Table
from gpss.engine.core.transaction import Transaction

if TYPE_CHECKING:
    from gpss.engine.core.machine import Machine


@final
class Queue(Occupied):
    """A queue. Each transaction remembers when it joined, so that DEPART can time its stay."""

    def __init__(self, machine: Machine, number: int) -> None:
        super().__init__(machine, "queue", number)
        self.zeros = 0.0  # the entries that took no time
        self.tables: list[Table] = []  # its QTABLEs
        self.sketch: Sketch | None = Sketch() if machine.hooks.keeps_sketches else None

    def join(self, x: Transaction, units: float) -> None:
        if units < 0.0 or x.queue is not None:
            self._join_another(x, units)
        self.fill(x, units)
        x.queue = self
        x.queued_at = self.machine.clock

    def _join_another(self, x: Transaction, units: float) -> None:
        """Check the units, and put aside the time at which it joined the queue that it is in."""
        if units < 0.0:
            raise Fault(f"{shown(units)} units cannot join {self.describe()}", code="bad-count")
        other = x.queue
        if other is not None and other is not self:
            if x.other_queues is None:
                x.other_queues = {}
            x.other_queues[other] = x.queued_at

    def depart(self, x: Transaction, units: float, weight: float) -> None:
        """Take units out. The stay counts `weight` times in the queue's tables."""
        if not 0.0 <= units <= self.content:
            raise self._too_few(units)
        self.drain(x, units)
        if x.queue is self:
            x.queue = None
            stay = self.machine.clock - x.queued_at
        elif x.other_queues is not None and self in x.other_queues:
            stay = self.machine.clock - x.other_queues.pop(self)
        else:
            return  # it never joined, so it has no stay
        if stay == 0.0:
            self.zeros += units
        if self.sketch is not None or len(self.tables):
            self._record(stay, weight)

    def _record(self, stay: float, weight: float) -> None:
        """Enter a stay in the queue's sketch and its tables."""
        if self.sketch is not None:
            self.sketch.add(stay, 1.0)
        for table in self.tables:
            table.record(stay, weight)

    def _too_few(self, units: float) -> Fault:
        return Fault(
            f"DEPART takes {shown(units)} from {self.describe()}, "
            f"which holds {shown(self.content)}",
            "each DEPART needs a QUEUE of the same name before it",
            code="queue-not-joined",
        )

    def attribute(self, code: i64) -> float:
        if code == ZEROS:
            return self.zeros
        if code == MEAN_WAIT:
            return ratio(self.area(), self.entries - self.zeros)
        return super().attribute(code)

    def reset(self) -> None:
        super().reset()
        self.zeros = 0.0
        if self.sketch is not None:
            self.sketch.reset()
