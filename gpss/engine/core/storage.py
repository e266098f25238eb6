"""A pool of like units."""

from __future__ import annotations

from typing import TYPE_CHECKING, Final, final

from gpss.engine.core.entity import Resource
from gpss.engine.core.faults import Fault, shown
from gpss.engine.core.transaction import Transaction

if TYPE_CHECKING:
    from gpss.engine.core.machine import Machine

UNBOUNDED: Final = 2_147_483_647.0


@final
class Storage(Resource):
    def __init__(self, machine: Machine, number: int) -> None:
        super().__init__(machine, "storage", number, UNBOUNDED)
        self.least_demand = 0.0  # with fewer units free, the line need not be walked
        self.fitting = 0.0  # the demand of the one that was last found to fit

    def resize(self, capacity: float) -> None:
        if capacity < max(1.0, self.content):
            least = f"the {shown(self.content)} in use" if self.content > 0.0 else "1"
            raise Fault(f"a capacity of {shown(capacity)} for {self.describe()} is below {least}")
        if self.capacity != UNBOUNDED:
            self.past_surplus += (self.capacity - capacity) * self.period()
            self.past_down_surplus += (self.capacity - capacity) * self.down_time()
        self.capacity = capacity
        self.announce()
        self.machine.reopen_storage(self)

    def fits(self, units: float) -> bool:
        if not 0.0 <= units <= self.capacity:
            raise Fault(
                f"ENTER asks for {shown(units)} units of {self.describe()}, "
                f"whose capacity is {shown(self.capacity)}",
                "ask for no fewer than 0 and no more than the capacity",
            )
        return self.available and self.content + units <= self.capacity

    def give_back(self, x: Transaction, units: float) -> None:
        if not 0.0 <= units <= self.content:
            raise Fault(
                f"LEAVE returns {shown(units)} unit(s) of {self.describe()}, "
                f"of which {shown(self.content)} are in use",
                "each LEAVE returns what an ENTER has taken",
            )
        self.drain(x, units)
        if self.content < self.minimum:
            self.minimum = self.content
        self.machine.changed = True
        if self.delay.size:
            self.machine.reopen_storage(self)

    def expect(self, demand: float) -> None:
        """A transaction is about to wait, and will never need less than this."""
        self.least_demand = min(self.least_demand, demand) if self.delay.size else demand

    def candidate(self) -> Transaction | None:
        return self.first_fitting(self.delay.head)

    def first_fitting(self, x: Transaction | None) -> Transaction | None:
        """Of those waiting, from this one on."""
        if not self.available or self.capacity - self.content < self.least_demand:
            return None
        sees_all, least = x is self.delay.head, UNBOUNDED
        while x is not None:
            self.fitting = x.next.demand(x)
            if self.fits(self.fitting):
                return x
            least = min(least, self.fitting if x.next.has_steady_demand() else 1.0)
            x = x.after
        if sees_all:
            self.least_demand = least
        return None
