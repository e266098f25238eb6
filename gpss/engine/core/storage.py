"""A pool of like units, and the search for a waiter whose demand fits."""

from __future__ import annotations

from typing import TYPE_CHECKING, Final, final

from mypy_extensions import i64

from gpss.engine.core.block import Block
from gpss.engine.core.dependence import is_shared, is_steady
from gpss.engine.core.entity import Resource
from gpss.engine.core.faults import Fault, shown
from gpss.engine.core.transaction import Transaction
from gpss.engine.core.tree import BY_MARK_ONLY, NO_NEED, Tree

if TYPE_CHECKING:
    from gpss.engine.core.machine import Machine

UNBOUNDED: Final = 2_147_483_647.0
_MOST_SHARED_DEMANDS: Final = 60


@final
class Demands(Tree):
    """An index of a long line at a storage, which holds for one epoch of the machine.

    A waiter whose demand cannot change has it as its need. Those at a block that asks the same of
    everybody share a mark, and one evaluation answers for them all.
    """

    def __init__(self, epoch: i64) -> None:
        super().__init__()
        self.epoch = epoch
        self.shared: Final[list[Block]] = []  # the block of each bit of the marks

    def add(self, x: Transaction) -> bool:
        """Add a waiter, or else dissolve the index, if its demand is of neither kind."""
        block = x.next
        dependence = block.demand_dependence()
        if is_steady(dependence):
            self.add_in_order(x, 0, block.demand(x))
            return True
        if block not in self.shared:
            self.shared.append(block)
        if not is_shared(dependence) or len(self.shared) > _MOST_SHARED_DEMANDS:
            self.dissolve()
            return False
        self.add_in_order(x, _bit(self.shared.index(block)), NO_NEED)
        return True

    def first_to_try(self, storage: Storage, start: Transaction) -> Transaction | None:
        """The first waiter, from that one on, whose demand fits or is a fault."""
        free = storage.capacity - storage.content
        marks: i64 = 0
        for index, block in enumerate(self.shared):
            x = self.first_from(_bit(index), BY_MARK_ONLY, start.rank, start.ticket)
            if x is not None:
                demand = block.demand(x)
                if demand <= free or demand > storage.capacity:
                    marks |= _bit(index)
        return self.first_from(marks, free, start.rank, start.ticket)


def _bit(index: i64) -> i64:
    one: i64 = 1
    return one << index


@final
class Storage(Resource):
    """A storage. Its units go to the first waiters whose demands fit, past any others."""

    def __init__(self, machine: Machine, number: int) -> None:
        self.least_demand = 0.0  # with fewer units free, the line need not be searched
        self.fitting = 0.0  # the demand of the one that was last found to fit
        self.demands: Demands | None = None
        self.passed_over: i64 = 0  # waiters who did not fit, since an index was last tried
        super().__init__(machine, "storage", number, UNBOUNDED)

    def resize(self, capacity: float) -> None:
        """Give it a new capacity, and serve any waiters for whom there is now room."""
        if capacity < max(1.0, self.content):
            least = f"the {shown(self.content)} in use" if self.content > 0.0 else "1"
            raise Fault(
                f"a capacity of {shown(capacity)} for {self.describe()} is below {least}",
                "a storage can shrink only to what is in use, so let its users leave first",
                code="bad-capacity",
            )
        if self.capacity != UNBOUNDED:
            self.past_surplus += (self.capacity - capacity) * self.period()
            self.past_down_surplus += (self.capacity - capacity) * self.down_time()
        self.capacity = capacity
        if self.demands is not None:
            self.demands.dissolve()
        self.least_demand = min(self.least_demand, 1.0)
        self.announce()
        self.machine.reopen_storage(self)

    def fits(self, units: float) -> bool:
        """Whether so many units can be had now."""
        if not 0.0 <= units <= self.capacity:
            raise self._bad_demand(units)
        return self.available and self.content + units <= self.capacity

    def _bad_demand(self, units: float) -> Fault:
        return Fault(
            f"ENTER asks for {shown(units)} units of {self.describe()}, "
            f"whose capacity is {shown(self.capacity)}",
            "ask for no fewer than 0 and no more than the capacity",
            code="bad-demand",
        )

    def give_back(self, x: Transaction, units: float) -> None:
        """Return units, as LEAVE does, and serve any waiters for whom there is now room."""
        if not 0.0 <= units <= self.content:
            raise self._not_in_use(units)
        self.free(x, units)
        if self.content < self.minimum:
            self.minimum = self.content
        if self.delay.size:
            self.machine.reopen_storage(self)

    def _not_in_use(self, units: float) -> Fault:
        return Fault(
            f"LEAVE returns {shown(units)} unit(s) of {self.describe()}, "
            f"of which {shown(self.content)} are in use",
            "each LEAVE returns what an ENTER has taken",
            code="storage-not-entered",
        )

    def add_waiter(self, x: Transaction, least: float) -> None:
        """Put a refused transaction in line. It will never need fewer units than `least`."""
        if self.delay.size == 0 or least < self.least_demand:
            self.least_demand = least
        self.machine.wait_in(self.delay, x)
        if self.demands is not None:
            index = self._index()
            if index is not None:
                index.add(x)

    def candidate(self) -> Transaction | None:
        return self.first_fitting(self.delay.head)

    def first_fitting(self, x: Transaction | None) -> Transaction | None:
        """The first waiter, from this one on, whose demand fits. `fitting` is then that demand."""
        if x is None or not self.available or self.capacity - self.content < self.least_demand:
            return None
        if self.demands is not None or self.passed_over > self.machine.long_line * self.delay.size:
            index = self._index()
            if index is not None:
                x = index.first_to_try(self, x)
        while x is not None:
            self.fitting = x.next.demand(x)
            if self.fits(self.fitting):
                return x
            if self.delay.size > self.machine.long_line:
                self.passed_over += 1
            x = x.after
        return None

    def _index(self) -> Demands | None:
        """The index of the line. One is made when searching has cost more than that would."""
        machine, index = self.machine, self.demands
        if index is not None:
            if index.root is not None and index.epoch == machine.epoch:
                return index
            index.dissolve()
            self.demands = None
        elif machine.is_running():
            self.passed_over = 0
            index = Demands(machine.epoch)
            if all(index.add(x) for x in self.delay.members()):
                self.demands = index
        return self.demands
