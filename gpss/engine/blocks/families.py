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
from gpss.engine.values.places import Place
from gpss.engine.values.references import Destination
from gpss.engine.values.value import Value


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
        copy.family = x.family
        copy.mark = x.mark
        copy.traced = x.traced
        copy.layout = x.layout if self.layout is None else self.layout
        copy.copy_parameters(x)
        copy.block = x.block
        x.block.content += 1.0
        if self.counts_copies:
            x.block.entries += 1.0
        return copy


@final
class Party:
    """The members of one set who wait in a block, and how many more they wait for."""

    def __init__(self, missing: i64) -> None:
        self.members: list[Transaction] = []
        self.missing = missing


class Meeting(Block):
    def __init__(self, machine: Machine) -> None:
        super().__init__(machine)
        self.line = Chain()
        self.parties: dict[int, Party] = {}

    def party_of(self, x: Transaction, count: Value) -> Party:
        party = self.parties.get(x.family)
        if party is None:
            wanted = whole(count.number(x))
            if wanted < 1:
                raise Fault(f"the count of transactions to wait for is {wanted}, and not positive")
            party = self.parties[x.family] = Party(wanted)
        party.missing -= 1
        return party

    def hold(self, x: Transaction, party: Party) -> None:
        party.members.append(x)
        self.line.keeper = self
        self.line.link(x, self.line.tail)

    def let_go(self, x: Transaction) -> None:
        self.line.remove(x)
        self.machine.set_free(x)

    def holds_relative(self, x: Transaction) -> bool:
        return x.family in self.parties

    def withdraw(self, x: Transaction) -> None:
        party = self.parties[x.family]
        party.members.remove(x)
        party.missing += 1
        if not party.members:
            del self.parties[x.family]

    def clear(self) -> None:
        super().clear()
        self.parties = {}


@final
class Assemble(Meeting):
    def __init__(self, machine: Machine, count: Value) -> None:
        super().__init__(machine)
        self.count = count

    def execute(self, x: Transaction) -> bool:
        party = self.party_of(x, self.count)
        if party.missing == 0:
            del self.parties[x.family]
        if len(party.members) == 0:
            if party.missing > 0:
                self.hold(x, party)
            return party.missing == 0
        if x.owned > 0:
            message = f"transaction {x.number} is merged into another while it owns a facility"
            raise Fault(message, "RELEASE it before ASSEMBLE")
        self.machine.destroy(x)
        if party.missing == 0:
            self.let_go(party.members[0])
        return False


@final
class Gather(Meeting):
    def __init__(self, machine: Machine, count: Value) -> None:
        super().__init__(machine)
        self.count = count

    def execute(self, x: Transaction) -> bool:
        party = self.party_of(x, self.count)
        self.hold(x, party)
        if party.missing == 0:
            del self.parties[x.family]
            for member in party.members:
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
        party = partner.parties.get(x.family)
        if party is None:
            self.hold(x, self.parties.setdefault(x.family, Party(0)))
            return False
        waiting = party.members[0]
        partner.withdraw(waiting)
        partner.let_go(waiting)
        if x.interruptions > 0:
            self.machine.set_free(x)
        return x.interruptions == 0
