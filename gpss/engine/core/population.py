"""Making, finding and destroying the transactions of one simulation."""

from __future__ import annotations

from typing import TYPE_CHECKING, Final, final

from mypy_extensions import i64

from gpss.engine.core.block import Block
from gpss.engine.core.entity import ParameterKey
from gpss.engine.core.faults import Fault
from gpss.engine.core.transaction import Transaction

if TYPE_CHECKING:
    from gpss.engine.core.facility import Facility
    from gpss.engine.core.machine import Machine

_NEVER: Final = 1 << 61


@final
class Population:
    """All the transactions. The object of one that is destroyed serves for a later one."""

    def __init__(self, machine: Machine) -> None:
        self.machine: Final = machine
        self.last_number: i64 = 0
        self.everyone: list[Transaction] = []  # alive or spare
        self.spare: Transaction | None = None  # the top of a stack that is linked through `after`
        self.spares: i64 = 0
        self.slotted: Final[list[ParameterKey]] = []  # the parameters that are kept unboxed
        # The clock and the number of transactions that are held up, noted at ever rarer arrivals.
        self.census: list[tuple[float, int]] = []
        self.next_census: i64 = 0
        # The two indexes are kept only from the moment when one of them is asked for.
        self.is_indexed = False
        self.by_number: Final[dict[int, Transaction]] = {}
        self.families: Final[dict[int, dict[Transaction, None]]] = {}

    def create(self, heading_for: Block, priority: float) -> Transaction:
        """A new transaction in an assembly set of its own. It is in no block and on no chain."""
        x = self.spare
        if x is None:
            x = self._allocate()
        else:
            self.spare = x.after
            self.spares -= 1
            x.after = None
        self.last_number += 1
        x.number = x.family = self.last_number
        x.priority = priority
        x.mark = self.machine.clock
        x.block = self.machine.nowhere
        x.next = heading_for
        x.delayed = x.traced = False
        if self.is_indexed:
            self._index(x)
        if self.last_number >= self.next_census:
            self._take_census()
        return x

    def skip_census(self) -> None:
        """Take no census until the next CLEAR or restart. It costs a tenth of a very short run."""
        self.next_census = _NEVER

    def _take_census(self) -> None:
        """Note how many transactions are held up now, for the diagnosis of an overload."""
        self.next_census = self.last_number + 1 + self.last_number // 32
        self.census.append((self.machine.clock, self.count() - self.machine.future.size))

    def _allocate(self) -> Transaction:
        """A new object for a transaction, within the limit on their number."""
        most = self.machine.supervisor.most_transactions
        if len(self.everyone) >= most:
            raise Fault(
                f"more than {most:,} transactions are alive",
                "they are made faster than they leave; `--max-transactions` raises the limit",
                code="limit-reached",
            )
        x = Transaction(self.machine.nowhere)
        self.everyone.append(x)
        return x

    def destroy(self, x: Transaction) -> None:
        """Take a transaction that is on no chain out of the model."""
        x.block.content -= 1.0
        if self.machine.watching:
            x.block.announce()
        if self.machine.hooks.on_stay is not None and not x.unborn:
            self.machine.hooks.stay(x, None, -1.0)
        if x.interruptions > 0 or x.owned > 0 or x.groups is not None or self.is_indexed:
            self._dissociate(x)
        x.forget()
        x.number = 0
        x.after = self.spare
        self.spare = x
        self.spares += 1

    def cancel(self, x: Transaction) -> None:
        """Destroy a transaction that has yet to arrive."""
        if x.scheduled:
            self.machine.future.remove(x)
        elif x.chain is not None:
            x.chain.remove(x)
        self.destroy(x)
        x.unborn = False

    def _dissociate(self, x: Transaction) -> None:
        """Take it out of groups and indexes, and end its dealings with facilities."""
        for group in x.groups or []:
            group.discard(x)
        if self.is_indexed:
            del self.by_number[x.number]
            self._leave_family(x)
        for facility in self.facilities_of(x):
            facility.lose(x)

    def facilities_of(self, x: Transaction) -> list[Facility]:
        """Those that a transaction owns or is preempted from, starting with its latest."""
        facilities, found = self.machine.facilities, []
        at, left = x.last_facility, x.owned + x.interruptions
        while left > 0:
            facility = facilities[at]  # a negative index goes round to the end
            if facility.owner is x or facility.claim_of(x) is not None:
                found.append(facility)
                left -= 1
            at -= 1
        return found

    def alive(self) -> list[Transaction]:
        """Every transaction that exists, in no order."""
        return [x for x in self.everyone if x.number]

    def count(self) -> int:
        """How many transactions exist, with those whose arrival is scheduled."""
        return len(self.everyone) - self.spares

    def numbered(self, number: int) -> Transaction | None:
        """The transaction with that number, if it exists."""
        self._begin_indexes()
        return self.by_number.get(number)

    def family_of(self, x: Transaction) -> dict[Transaction, None]:
        """The members of a transaction's assembly set, itself among them."""
        self._begin_indexes()
        return self.families[x.family]

    def adopt(self, x: Transaction, family: i64) -> None:
        """Move a transaction to another assembly set."""
        if self.is_indexed:
            self._leave_family(x)
        x.family = family
        if self.is_indexed:
            self._index(x)

    def _begin_indexes(self) -> None:
        if not self.is_indexed:
            self.is_indexed = True
            for x in self.alive():
                self._index(x)

    def _index(self, x: Transaction) -> None:
        self.by_number[x.number] = x
        self.families.setdefault(x.family, {})[x] = None

    def _leave_family(self, x: Transaction) -> None:
        members = self.families[x.family]
        del members[x]
        if len(members) == 0:
            del self.families[x.family]

    def clear(self) -> None:
        """Drop every transaction. Their links are cut, so that they are freed at once."""
        for x in self.everyone:
            if x.chain is not None:
                x.chain.drain()
            self.machine.retries.leave(x)
        for x in self.everyone:
            x.bucket = x.child = x.before = x.after = None
        self.everyone, self.spare, self.spares, self.last_number = [], None, 0, 0
        self.census, self.next_census = [], 0
        if self.is_indexed:
            self.is_indexed = False
            self.by_number.clear()
            self.families.clear()
