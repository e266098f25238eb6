"""A user chain, on which LINK leaves transactions until an UNLINK takes them off."""

from __future__ import annotations

from typing import TYPE_CHECKING, Final, final

from mypy_extensions import i64

from gpss.engine.core.chain import Chain
from gpss.engine.core.entity import Occupied
from gpss.engine.core.faults import Fault
from gpss.engine.core.transaction import Transaction
from gpss.engine.core.tree import Seat, Tree

if TYPE_CHECKING:
    from gpss.engine.core.machine import Machine
    from gpss.engine.expressions.value import Value


@final
class SameValue(Tree):
    """The members of a user chain whose attribute has one value."""

    def __init__(self, index: ChainIndex, value: float) -> None:
        super().__init__()
        self.index: Final = index
        self.value = value

    def disturb(self, seat: Seat) -> None:
        self.index.dissolve()

    def emptied(self) -> None:
        del self.index.by_value[self.value]


@final
class ChainIndex:
    """The members of a long user chain by an attribute, for one epoch of the machine."""

    def __init__(self, attribute: Value, epoch: i64) -> None:
        self.attribute: Final = attribute
        self.epoch = epoch
        self.by_value: Final[dict[float, SameValue]] = {}

    def add(self, x: Transaction) -> None:
        """Add a member. The index is dissolved if its attribute is missing or is no number."""
        try:
            value = self.attribute.value(x)
        except Fault:
            value = None
        if not isinstance(value, float):
            self.dissolve()
            return
        if value not in self.by_value:
            self.by_value[value] = SameValue(self, value)
        self.by_value[value].add_in_order(x, 1, 0.0)

    def first(self, value: float) -> Transaction | None:
        """The first member whose attribute has that value."""
        members = self.by_value.get(value)
        return None if members is None else members.first(1)

    def dissolve(self) -> None:
        self.epoch = -1
        for members in list(self.by_value.values()):
            members.dissolve()


@final
class UserChain(Occupied):
    """A user chain. Ranks and tickets rise along its line, unless `is_ranked` is false."""

    def __init__(self, machine: Machine, number: int) -> None:
        self.indicator = False  # the link indicator
        self.is_ranked = True
        self.sorted_by: str | None = None  # the key whose values the members' ranks are, if any
        self.index: ChainIndex | None = None
        self.passed_over: i64 = 0  # members looked at in vain, since a short cut was last tried
        super().__init__(machine, "chain", number)
        self.line: Final = Chain(self)

    def add_by_rank(self, x: Transaction, rank: float, at_front: bool) -> None:
        """Add a member ahead of all those of its rank, or behind them."""
        self.machine.tickets += 1
        x.ticket = -self.machine.tickets if at_front else self.machine.tickets
        x.rank = rank
        self.line.insert(x)
        if self.index is not None:
            index = self.valid_index()
            if index is not None:
                index.add(x)

    def add_at_end(self, x: Transaction, at_front: bool) -> None:
        """Add a member at the front or at the back, whatever its attributes."""
        neighbour = self.line.head if at_front else self.line.tail
        self.sorted_by = None
        if neighbour is None:
            self.is_ranked = True
            self.add_by_rank(x, 0.0, at_front)
        elif self.is_ranked:
            self.add_by_rank(x, neighbour.rank, at_front)
        else:
            self.line.link(x, None if at_front else neighbour)

    def add_after(self, x: Transaction, before: Transaction | None) -> None:
        """Add a member behind another or, with none, at the front."""
        self.rank_anew(None)
        self.is_ranked = False
        self.line.link(x, before)

    def rank_anew(self, sorted_by: str | None) -> None:
        """Drop all that rests on the members' ranks, which the caller is about to change."""
        self.sorted_by, self.is_ranked = sorted_by, True
        self.line.drop_landmarks()
        if self.index is not None:
            self.index.dissolve()
            self.index = None

    def valid_index(self) -> ChainIndex | None:
        """The index, unless there is none or it is out of date."""
        index = self.index
        if index is not None and (index.epoch != self.machine.epoch or len(index.by_value) == 0):
            index.dissolve()
            self.index = None
        return self.index

    def deserves_short_cut(self) -> bool:
        """Whether searches have cost more than sorting or indexing would. Asking resets the sum."""
        machine = self.machine
        if self.line.size <= machine.long_line or not machine.is_running():
            self.passed_over = 0
        if self.passed_over <= machine.long_line * self.line.size:
            return False
        self.passed_over = 0
        return True

    def make_index(self, attribute: Value) -> None:
        """Index the members by an attribute that stays the same while they wait."""
        members = self.line.members()
        if not self.is_ranked:
            self.rank_anew(None)
            for x in members:
                self.machine.tickets += 1
                x.rank, x.ticket = 0.0, self.machine.tickets
        index = self.index = ChainIndex(attribute, self.machine.epoch)
        for x in members:
            if index.epoch == self.machine.epoch:
                index.add(x)

    def withdraw(self, x: Transaction) -> None:
        self.drain(x, 1.0)

    def member_altered(self) -> None:
        self.sorted_by = None

    def clear(self) -> None:
        self.indicator = False
        super().clear()
