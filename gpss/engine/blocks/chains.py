"""Blocks for user chains."""

from __future__ import annotations

from typing import cast, final

from mypy_extensions import i64

from gpss.engine.blocks.flow import send
from gpss.engine.core.block import Block
from gpss.engine.core.faults import Fault, whole
from gpss.engine.core.machine import Machine
from gpss.engine.core.queue import UserChain
from gpss.engine.core.transaction import Transaction
from gpss.engine.expressions.operators import values_relate
from gpss.engine.expressions.references import Destination, Reference
from gpss.engine.expressions.value import Value


@final
class Order:
    """The key by which LINK finds a place, searching from the front or from the back.

    `identity` is the same for keys that are the same. It is None for a key whose value may change
    while a member waits, which must then be worked out again at each LINK.
    """

    def __init__(self, key: Value, descends: bool, identity: str | None, from_front: bool) -> None:
        self.from_front = from_front
        self.key = key
        self.sign = -1.0 if descends else 1.0
        self.identity = identity

    def rank(self, x: Transaction) -> float:
        return self.sign * self.key.number(x)

    def insert(self, chain: UserChain, x: Transaction) -> None:
        line = chain.line
        rank = self.rank(x)
        if line.head is None:
            chain.sorted_by = self.identity
        if line.head is None or (self.identity is not None and chain.sorted_by == self.identity):
            x.rank = rank
            line.insert(x)
            return
        before: Transaction | None = None
        if self.from_front:
            member: Transaction | None = line.head
            while member is not None and self.rank(member) <= rank:
                before, member = member, member.after
        else:
            before = line.tail
            while before is not None and self.rank(before) > rank:
                before = before.before
        chain.put_after(x, before)


@final
class Link(Block):
    def __init__(
        self,
        machine: Machine,
        which: Reference,
        order: Order | None,
        at_front: bool,
        bypass: Destination | None,
    ) -> None:
        super().__init__(machine)
        self.which = which
        self.order = order
        self.at_front = at_front
        self.bypass = bypass

    def execute(self, x: Transaction) -> bool:
        chain = cast(UserChain, self.which.get(x))
        was_on, chain.indicator = chain.indicator, True
        if self.bypass is not None and not was_on:
            return send(x, self.bypass)
        line = chain.line
        line.keeper = chain
        self.machine.tickets += 1
        x.ticket = self.machine.tickets
        if self.order is not None:
            self.order.insert(chain, x)
        else:
            chain.put_after(x, None if self.at_front else line.tail)
        chain.fill(x, 1.0)
        return False


@final
class Filter:
    """Which members UNLINK takes: those for whom a condition holds, or an attribute compares."""

    def __init__(self, attribute: Value, relation: int, reference: Value | None) -> None:
        self.attribute = attribute
        self.relation: i64 = relation
        self.reference = reference

    def passes(self, member: Transaction, reference: object) -> bool:
        if reference is None:
            return self.attribute.holds(member)
        return values_relate(self.relation, self.attribute.value(member), reference)


@final
class Unlink(Block):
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
        self.which = which
        self.destination = destination
        self.count = count
        self.from_back = from_back
        self.only = only
        self.otherwise = otherwise
        self.wants_all_counted = wants_all_counted

    def execute(self, x: Transaction) -> bool:
        chain = cast(UserChain, self.which.get(x))
        line, only = chain.line, self.only
        most = line.size if self.count is None else whole(self.count.number(x))
        if most < 0:
            raise Fault(f"UNLINK cannot take {most} transactions")
        member = line.tail if self.from_back else line.head
        reference: object = None
        if member is None:
            chain.indicator = False
        elif only is not None and only.reference is not None:
            reference = only.reference.value(x)
        taken: i64 = 0
        while member is not None and taken < most:
            following = member.before if self.from_back else member.after
            if only is None or only.passes(member, reference):
                member.next = self.destination.block(x)
                line.remove(member)
                chain.drain(member, 1.0)
                self.machine.changed = True
                self.machine.ready(member)
                taken += 1
            member = following
        is_short = self.wants_all_counted and self.count is not None and taken < most
        return send(x, self.otherwise) if taken == 0 or is_short else True
