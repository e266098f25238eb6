"""Blocks for user chains."""

from __future__ import annotations

from typing import Final, cast, final

from mypy_extensions import i64

from gpss.engine.blocks.flow import send
from gpss.engine.core.block import Block
from gpss.engine.core.dependence import is_steady
from gpss.engine.core.faults import Fault, whole
from gpss.engine.core.machine import Machine
from gpss.engine.core.transaction import Transaction
from gpss.engine.core.user_chain import ChainIndex, UserChain
from gpss.engine.expressions.operators import RELATIONS, values_relate
from gpss.engine.expressions.references import Destination, Reference
from gpss.engine.expressions.value import Value

_EQUAL: Final = RELATIONS["E"]


@final
class Order:
    """The key by which LINK finds a place, searching from the front or from the back.

    The search works the key out anew for each member. That is spared while the chain is known to be
    sorted by a key that cannot change. `identity` names such a key, if the text shows it to be one.
    """

    def __init__(self, key: Value, descends: bool, identity: str | None, from_front: bool) -> None:
        self.key: Final = key
        self.sign = -1.0 if descends else 1.0
        self.from_front = from_front
        self.is_named = identity is not None
        self.identity = identity
        self.epoch: i64 = -1  # that in which an unnamed key was found to be steady

    def rank(self, x: Transaction) -> float:
        """The key of a transaction, signed so that the least comes first."""
        return self.sign * self.key.number(x)

    def insert(self, chain: UserChain, x: Transaction) -> None:
        """Put a newcomer in its place on the chain."""
        rank = self.rank(x)
        if not self.is_named and self.epoch != chain.machine.epoch:
            self.identity = None
        if chain.line.size == 0:
            chain.rank_anew(self.identity)
        is_sorted = self.identity is not None and chain.sorted_by == self.identity
        if is_sorted or (chain.deserves_short_cut() and self._rank_members(chain)):
            chain.add_by_rank(x, rank, False)
        else:
            chain.add_after(x, self._search(chain, rank))

    def _search(self, chain: UserChain, rank: float) -> Transaction | None:
        """The member behind which a newcomer of that rank belongs."""
        before = None if self.from_front else chain.line.tail
        if self.from_front:
            member = chain.line.head
            while member is not None and self.rank(member) <= rank:
                before, member = member, member.after
                chain.passed_over += 1
        else:
            while before is not None and self.rank(before) > rank:
                before = before.before
                chain.passed_over += 1
        return before

    def _rank_members(self, chain: UserChain) -> bool:
        """If the key is steady and the members happen to be in its order, rank them by it."""
        machine, members = chain.machine, chain.line.members()
        if not is_steady(self.key.dependence()):
            return False
        try:
            ranks = [self.rank(x) for x in members]
        except Fault:  # which counts only if a search reaches that member
            return False
        if ranks != sorted(ranks):
            return False
        if not self.is_named:
            self.identity, self.epoch = f"{id(self)} {machine.epoch}", machine.epoch
        chain.rank_anew(self.identity)
        for at, x in enumerate(members):
            machine.tickets += 1
            x.rank, x.ticket = ranks[at], machine.tickets
        return True


@final
class Link(Block):
    """Puts a transaction on a user chain: by an order or, with none, at one end."""

    def __init__(
        self,
        machine: Machine,
        which: Reference,
        order: Order | None,
        at_front: bool,
        bypass: Destination | None,
    ) -> None:
        super().__init__(machine)
        self.which: Final = which
        self.order: Final = order
        self.at_front = at_front
        self.bypass: Final = bypass  # where to go instead while the link indicator is off

    def execute(self, x: Transaction) -> bool:
        chain = cast(UserChain, self.which.get(x))
        was_on, chain.indicator = chain.indicator, True
        if self.bypass is not None and not was_on:
            return send(x, self.bypass)
        if self.order is not None:
            self.order.insert(chain, x)
        else:
            chain.add_at_end(x, self.at_front)
        chain.fill(x, 1.0)
        return False


@final
class Filter:
    """Which members UNLINK takes: those for whom a condition holds, or an attribute compares."""

    def __init__(self, attribute: Value, relation: int, reference: Value | None) -> None:
        self.attribute: Final = attribute
        self.relation: i64 = relation
        self.reference: Final = reference

    def first_from(
        self, chain: UserChain, member: Transaction | None, reference: object
    ) -> Transaction | None:
        """The first member that passes, from this one on. None of those before it does."""
        if self.relation == _EQUAL and isinstance(reference, float):
            index = self._index(chain)
            if index is not None:
                return index.first(reference)
        while member is not None and not self._passes(member, reference):
            member = member.after
            chain.passed_over += 1
        return member

    def _passes(self, member: Transaction, reference: object) -> bool:
        if reference is None:
            return self.attribute.holds(member)
        return values_relate(self.relation, self.attribute.value(member), reference)

    def _index(self, chain: UserChain) -> ChainIndex | None:
        """The chain's index by this attribute, which is made when the chain deserves one."""
        index = chain.valid_index()
        if index is None and chain.deserves_short_cut() and is_steady(self.attribute.dependence()):
            chain.make_index(self.attribute)
            index = chain.valid_index()
        return index if index is not None and index.attribute is self.attribute else None


@final
class Unlink(Block):
    """Takes transactions off a user chain, and sends them to a block.

    The entering one goes to `otherwise` if it takes none or, with `wants_all_counted`, too few.
    """

    def __init__(
        self,
        machine: Machine,
        which: Reference,
        destination: Destination,
        count: Value | None,
        from_back: bool,
        only: Filter | None,
        otherwise: Destination | None,
        wants_all_counted: bool,
    ) -> None:
        super().__init__(machine)
        self.which: Final = which
        self.destination: Final = destination
        self.count: Final = count
        self.from_back = from_back
        self.only: Final = only
        self.otherwise: Final = otherwise
        self.wants_all_counted = wants_all_counted

    def execute(self, x: Transaction) -> bool:
        """Go along the chain from one end, and send on the members that pass, up to the count."""
        chain = cast(UserChain, self.which.get(x))
        most = chain.line.size if self.count is None else whole(self.count.number(x))
        if most < 0:
            raise Fault(f"UNLINK cannot take {most} transactions", code="bad-count")
        member = chain.line.tail if self.from_back else chain.line.head
        reference: object = None
        if member is None:
            chain.indicator = False
        elif self.only is not None and self.only.reference is not None:
            reference = self.only.reference.value(x)
        taken: i64 = 0
        while taken < most:
            if self.only is not None:
                member = self.only.first_from(chain, member, reference)
            if member is None:
                break
            following = member.before if self.from_back else member.after
            member.next = self.destination.block(x)
            chain.line.remove(member)
            chain.drain(member, 1.0)
            self.machine.changed = True
            self.machine.ready(member)
            taken += 1
            member = following
        is_short = self.wants_all_counted and self.count is not None and taken < most
        return send(x, self.otherwise) if taken == 0 or is_short else True
