"""Blocks for assembly sets, which the code calls families."""

from __future__ import annotations

from typing import Final, final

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
    """Makes copies of a transaction. With `counts_copies`, each adds to the block's entries."""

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
        self.count: Final = count
        self.destination: Final = destination
        self.serial: Final = serial
        self.layout: Final = layout
        self.counts_copies = counts_copies

    def execute(self, x: Transaction) -> bool:
        count = whole(self.count.number(x))
        if count < 0:
            raise Fault(f"SPLIT cannot make {count} copies", code="bad-count")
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
        """A new member of the transaction's set, like it and counted in its block."""
        copy = self.machine.population.create(x.next, x.priority)
        self.machine.population.adopt(copy, x.family)
        copy.mark = x.mark
        copy.traced = x.traced
        copy.layout = x.layout if self.layout is None else self.layout
        copy.copy_parameters(x)
        copy.block = x.block
        x.block.content += 1.0
        if self.counts_copies:
            x.block.entries += 1.0
        self.machine.hooks.stay(copy, None, 1.0)
        return copy


@final
class Gathering:
    """The members of one set who wait in a block, and how many more they wait for."""

    def __init__(self, block: Block, missing: i64) -> None:
        self.line: Final = Chain(block)
        self.missing = missing


class Meeting(Block):
    """A block in which members of a set wait for each other. Its parts are the sets' numbers."""

    def __init__(self, machine: Machine) -> None:
        super().__init__(machine)
        self.gatherings: Final[dict[int, Gathering]] = {}

    def begin(self, x: Transaction, count: i64) -> bool:
        """The first of a set has come, of so many in all. True if it moves on at once."""
        if count < 1:
            message = f"the count of transactions to wait for is {count}, and not positive"
            raise Fault(message, code="bad-count")
        if count == 1:
            return self.goes_on(x)
        gathering = self.gatherings[x.family] = Gathering(self, count - 1)
        gathering.line.link(x, None)
        self.touch(x.family)
        return False

    def end(self, family: i64) -> None:
        """Forget a set's gathering, and let all who are still in it go."""
        line = self.gatherings.pop(family).line
        self.touch(family)
        self.announce()
        while line.head is not None:
            x = line.head
            line.remove(x)
            self.machine.set_free(x)

    def goes_on(self, x: Transaction) -> bool:
        """Whether one that need not wait for relatives moves on. It cannot while preempted."""
        if x.interruptions > 0:
            self.machine.set_free(x)
        return x.interruptions == 0

    def hand_members_to(self, successor: Block) -> None:
        """This block is replaced. Its members go on waiting if the new one is of the same type."""
        for family, old in list(self.gatherings.items()):
            if isinstance(successor, Meeting) and type(successor) is type(self):
                new = successor.gatherings[family] = Gathering(successor, old.missing)
                for x in old.line.drain():
                    new.line.link(x, new.line.tail)
            self.end(family)

    def holds_relative(self, x: Transaction) -> bool:
        return x.family in self.gatherings

    def withdraw(self, x: Transaction) -> None:
        gathering = self.gatherings[x.family]
        gathering.missing += 1
        if gathering.line.size == 0:
            self.end(x.family)

    def clear(self) -> None:
        super().clear()
        self.gatherings.clear()


@final
class Assemble(Meeting):
    """Holds the first member of a set, and destroys the later ones until enough have come."""

    def __init__(self, machine: Machine, count: Value) -> None:
        super().__init__(machine)
        self.count: Final = count

    def execute(self, x: Transaction) -> bool:
        family = x.family
        gathering = self.gatherings.get(family)
        if gathering is None:
            return self.begin(x, whole(self.count.number(x)))
        if x.owned > 0:
            message = f"transaction {x.number} is merged into another while it owns a facility"
            raise Fault(message, "RELEASE it before ASSEMBLE", code="destroyed-owner")
        self.machine.population.destroy(x)
        gathering.missing -= 1
        if gathering.missing == 0:
            self.end(family)
        return False


@final
class Gather(Meeting):
    """Holds members of a set until enough have come, and then lets them go in that order."""

    def __init__(self, machine: Machine, count: Value) -> None:
        super().__init__(machine)
        self.count: Final = count

    def execute(self, x: Transaction) -> bool:
        gathering = self.gatherings.get(x.family)
        if gathering is None:
            return self.begin(x, whole(self.count.number(x)))
        gathering.line.link(x, gathering.line.tail)
        gathering.missing -= 1
        if gathering.missing == 0:
            self.end(x.family)
        return False


@final
class Match(Meeting):
    """Holds a transaction until a member of its set comes to the partner block."""

    def __init__(self, machine: Machine, partner: Destination) -> None:
        super().__init__(machine)
        self.partner: Final = partner

    def execute(self, x: Transaction) -> bool:
        partner = self.partner.block(x)
        if not isinstance(partner, Match):
            message = f"block {partner.number} is not a MATCH"
            raise Fault(message, "two MATCH blocks name each other", code="wrong-block")
        theirs = partner.gatherings.get(x.family)
        waiting = None if theirs is None else theirs.line.head
        if theirs is not None and waiting is not None:
            theirs.line.remove(waiting)
            self.machine.set_free(waiting)
            partner.withdraw(waiting)
            return self.goes_on(x)
        ours = self.gatherings.get(x.family)
        if ours is None:
            return self.begin(x, 2)
        ours.line.link(x, ours.line.tail)
        return False
