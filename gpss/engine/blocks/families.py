"""Blocks for assembly sets."""

from __future__ import annotations

from typing import final

from mypy_extensions import i64

from gpss.engine.blocks.flow import send
from gpss.engine.core.block import Block
from gpss.engine.core.chain import Chain
from gpss.engine.core.faults import Fault, whole
from gpss.engine.core.machine import Machine
from gpss.engine.core.transaction import Layout, Transaction
from gpss.engine.expressions.places import Place
from gpss.engine.expressions.references import Destination
from gpss.engine.expressions.value import Value


@final
class Split(Block):
    def __init__(
        self,
        machine: Machine,
        count: Value,
        destination: Destination | None,
        serial: Place | None,
        layout: Layout | None,
        counts_copies: bool,
    ) -> None:
        super().__init__(machine)
        self.count = count
        self.destination = destination
        self.serial = serial
        self.layout = layout
        self.counts_copies = counts_copies

    def execute(self, x: Transaction) -> bool:
        count = whole(self.count.number(x))
        if count < 0:
            raise Fault(f"SPLIT cannot make {count} copies")
        if self.serial is not None:
            self.serial.add(x, 1.0)
        made: i64 = 0
        while made < count:
            made += 1
            copy = self._copy(x)
            if self.serial is not None:
                self.serial.add(copy, float(made))
            send(copy, self.destination)
            self.machine.ready(copy)
        return True

    def _copy(self, x: Transaction) -> Transaction:
        copy = self.machine.create(x.next, x.priority)
        self.machine.adopt(copy, x.family)
        copy.mark = x.mark
        copy.traced = x.traced
        copy.layout = x.layout if self.layout is None else self.layout
        copy.copy_parameters(x)
        copy.block = x.block
        x.block.content += 1.0
        if self.counts_copies:
            x.block.entries += 1.0
        if self.machine.on_stay is not None:
            self.machine.on_stay(copy, None, 1.0)
        return copy


@final
class Gathering:
    """The members of one set who wait in a block, and how many more they wait for."""

    def __init__(self, missing: i64) -> None:
        self.members: list[Transaction] = []
        self.missing = missing


class Meeting(Block):
    def __init__(self, machine: Machine) -> None:
        super().__init__(machine)
        self.line = Chain()
        self.gatherings: dict[int, Gathering] = {}

    def party_of(self, x: Transaction, count: Value) -> Gathering:
        gathering = self.gatherings.get(x.family)
        if gathering is None:
            wanted = whole(count.number(x))
            if wanted < 1:
                raise Fault(f"the count of transactions to wait for is {wanted}, and not positive")
            gathering = self.gatherings[x.family] = Gathering(wanted)
        gathering.missing -= 1
        return gathering

    def hold(self, x: Transaction, gathering: Gathering) -> None:
        gathering.members.append(x)
        self.line.keeper = self
        self.line.link(x, self.line.tail)

    def let_go(self, x: Transaction) -> None:
        self.line.remove(x)
        self.machine.set_free(x)
        self.announce()

    def goes_on(self, x: Transaction) -> bool:
        """Whether one that need not wait for relatives moves on. It cannot while preempted."""
        if x.interruptions > 0:
            self.machine.set_free(x)
        return x.interruptions == 0

    def hand_members_to(self, successor: Block) -> None:
        """This block is replaced. Its members go on waiting if the new one is of the same type."""
        members = self.line.drain()
        if isinstance(successor, Meeting) and type(successor) is type(self):
            successor.gatherings = self.gatherings
            successor.line.keeper = successor
            for x in members:
                successor.line.link(x, successor.line.tail)
        else:
            for x in members:
                self.machine.set_free(x)

    def holds_relative(self, x: Transaction) -> bool:
        return x.family in self.gatherings

    def withdraw(self, x: Transaction) -> None:
        gathering = self.gatherings[x.family]
        gathering.members.remove(x)
        gathering.missing += 1
        if not gathering.members:
            del self.gatherings[x.family]
        self.announce()

    def clear(self) -> None:
        super().clear()
        self.gatherings = {}


@final
class Assemble(Meeting):
    def __init__(self, machine: Machine, count: Value) -> None:
        super().__init__(machine)
        self.count = count

    def execute(self, x: Transaction) -> bool:
        gathering = self.party_of(x, self.count)
        if gathering.missing == 0:
            del self.gatherings[x.family]
        if len(gathering.members) == 0:
            if gathering.missing > 0:
                self.hold(x, gathering)
            return gathering.missing == 0 and self.goes_on(x)
        if x.owned > 0:
            message = f"transaction {x.number} is merged into another while it owns a facility"
            raise Fault(message, "RELEASE it before ASSEMBLE")
        self.machine.destroy(x)
        if gathering.missing == 0:
            self.let_go(gathering.members[0])
        return False


@final
class Gather(Meeting):
    def __init__(self, machine: Machine, count: Value) -> None:
        super().__init__(machine)
        self.count = count

    def execute(self, x: Transaction) -> bool:
        gathering = self.party_of(x, self.count)
        if gathering.missing == 0 and len(gathering.members) == 0:
            del self.gatherings[x.family]
            return self.goes_on(x)
        self.hold(x, gathering)
        if gathering.missing == 0:
            del self.gatherings[x.family]
            for member in gathering.members:
                self.let_go(member)
        return False


@final
class Match(Meeting):
    def __init__(self, machine: Machine, partner: Destination) -> None:
        super().__init__(machine)
        self.partner = partner

    def execute(self, x: Transaction) -> bool:
        partner = self.partner.block(x)
        if not isinstance(partner, Match):
            raise Fault(
                f"block {partner.number} is not a MATCH", "two MATCH blocks name each other"
            )
        gathering = partner.gatherings.get(x.family)
        if gathering is None:
            self.hold(x, self.gatherings.setdefault(x.family, Gathering(0)))
            return False
        waiting = gathering.members[0]
        partner.withdraw(waiting)
        partner.let_go(waiting)
        return self.goes_on(x)
