"""Blocks that choose where a transaction goes, or hold it until a condition is true."""

from __future__ import annotations

from typing import cast, final

from mypy_extensions import i64

from gpss.engine.core.block import Block
from gpss.engine.core.faults import Fault, shown, whole
from gpss.engine.core.machine import Machine
from gpss.engine.core.transaction import Transaction
from gpss.engine.expressions.draws import DrawSite
from gpss.engine.expressions.places import Place
from gpss.engine.expressions.references import Destination
from gpss.engine.expressions.value import Value


def send(x: Transaction, destination: Destination | None) -> bool:
    """With no destination, the transaction goes on to the following block."""
    if destination is not None:
        x.next = destination.block(x)
    return True


@final
class Goto(Block):
    def __init__(self, machine: Machine, destination: Destination, link: Place | None) -> None:
        super().__init__(machine)
        self.destination = destination
        self.link = link  # where a subroutine finds its way back

    def execute(self, x: Transaction) -> bool:
        x.next = self.destination.block(x)
        if self.link is not None:
            self.link.set(x, float(self.number))
        return True


@final
class FollowingBlock(Value):
    """The number of the block after the one that a transaction is in."""

    def number(self, x: Transaction) -> float:
        return float(x.block.following.number)


class Fork(Block):
    def __init__(
        self, machine: Machine, first: Destination | None, second: Destination | None
    ) -> None:
        super().__init__(machine)
        self.first = first
        self.second = second


@final
class Chance(Fork):
    def __init__(
        self,
        machine: Machine,
        first: Destination | None,
        second: Destination | None,
        share: Value,
        site: DrawSite,
        is_real: bool,
        as_in_world: bool,
    ) -> None:
        super().__init__(machine, first, second)
        self.share = share
        self.is_real = is_real  # it is known to be no whole number, even if its value is 1
        self.as_in_world = as_in_world
        self.site = site

    def execute(self, x: Transaction) -> bool:
        share = self.share.number(x)
        if share < 0.0:
            raise Fault(f"the probability {shown(share)} is negative")
        if share == 0.0 and self.as_in_world:
            return send(x, self.first)
        probability = share if share < 1.0 else self._probability(share)
        return send(x, self.second if self.site.get(x).chance(probability) else self.first)

    def _probability(self, share: float) -> float:
        """What a value of 1 or more stands for."""
        if self.is_real and share == 1.0:
            return 1.0
        if not self.as_in_world or (share.is_integer() and not self.is_real):
            return share / 1000.0
        self.machine.warn(
            "the probability of this TRANSFER is above 1, so it always goes to C",
            "only a whole number counts in thousandths; divide it by 1000",
            "probability-above-one",
        )
        return 1.0


@final
class Simultaneous(Fork):
    def execute(self, x: Transaction) -> bool:
        delayed, x.delayed = x.delayed, False
        return send(x, self.second if delayed else self.first)


@final
class Pick(Block):
    def __init__(
        self, machine: Machine, first: Destination, last: Destination, site: DrawSite
    ) -> None:
        super().__init__(machine)
        self.first = first
        self.last = last
        self.site = site

    def execute(self, x: Transaction) -> bool:
        low, high = self.first.block(x).number, self.last.block(x).number
        if high < low:
            low, high = high, low
        picked = low + self.site.get(x).below(high - low + 1)
        x.next = cast(Block, self.first.registry.find(picked))
        return True


class Alternatives(Block):
    """Stands for the blocks that TRANSFER BOTH or ALL tries, until one of them accepts."""

    def __init__(self, machine: Machine) -> None:
        super().__init__(machine, True)

    def opens(self, block: Block, x: Transaction) -> bool:
        self.machine.at = block.number
        return not block.guarded or block.accepts(x)


@final
class TwoDoors(Alternatives):
    def __init__(
        self, machine: Machine, first: Destination | None, second: Destination | None
    ) -> None:
        super().__init__(machine)
        self.first = first
        self.second = second

    def first_open(self, x: Transaction) -> Block | None:
        block = x.block.following if self.first is None else self.first.block(x)
        if self.opens(block, x):
            return block
        block = x.block.following if self.second is None else self.second.block(x)
        return block if self.opens(block, x) else None


@final
class RowOfDoors(Alternatives):
    def __init__(
        self, machine: Machine, first: Destination, last: Destination, step: Value
    ) -> None:
        super().__init__(machine)
        self.first = first
        self.last = last
        self.step = step

    def first_open(self, x: Transaction) -> Block | None:
        number: i64 = self.first.block(x).number
        last, step = self.last.block(x).number, whole(self.step.number(x))
        if step < 1 or last < number or (last - number) % step != 0:
            raise Fault(
                f"steps of {step} do not lead from block {number} to block {last}",
                "operand D is the distance between the blocks that are tried",
            )
        while number <= last:
            block = cast(Block, self.first.registry.find(number))
            if self.opens(block, x):
                return block
            number += step
        return None


@final
class TryEach(Block):
    def __init__(self, machine: Machine, alternatives: Alternatives) -> None:
        super().__init__(machine)
        self.alternatives = alternatives

    def place(self, number: int, following: Block) -> None:
        super().place(number, following)
        self.alternatives.place(number, following)

    def execute(self, x: Transaction) -> bool:
        x.next = self.alternatives
        return True


@final
class Branch(Block):
    """TEST or GATE with somewhere else to go."""

    def __init__(self, machine: Machine, condition: Value, otherwise: Destination) -> None:
        super().__init__(machine)
        self.condition = condition
        self.otherwise = otherwise

    def execute(self, x: Transaction) -> bool:
        if not self.condition.holds(x):
            x.next = self.otherwise.block(x)
        return True


@final
class Barrier(Block):
    """TEST or GATE that refuses entry."""

    def __init__(self, machine: Machine, condition: Value) -> None:
        super().__init__(machine, True)
        self.condition = condition

    def accepts(self, x: Transaction) -> bool:
        return self.condition.holds(x)


@final
class Loop(Block):
    def __init__(self, machine: Machine, counter: Place, start: Destination | None) -> None:
        super().__init__(machine)
        self.counter = counter
        self.start = start

    def execute(self, x: Transaction) -> bool:
        left = self.counter.number(x) - 1.0
        self.counter.set(x, left)
        return send(x, self.start) if left > 0.0 else True


class Proxy(Block):
    """A block that does the work of another, which its operand names."""

    def __init__(self, machine: Machine, which: Destination, guarded: bool) -> None:
        super().__init__(machine, guarded)
        self.which = which
        self.other = machine.nowhere

    def find(self, x: Transaction) -> Block:
        other = self.other = self.which.block(x)
        if isinstance(other, Proxy):
            raise Fault("an EXECUTE cannot execute another EXECUTE")
        return other

    def demand(self, x: Transaction) -> float:
        return self.find(x).demand(x)

    def preempts(self, ousts: bool) -> bool:
        return self.other.preempts(ousts)


@final
class RefusingExecute(Proxy):
    """EXECUTE in GPSS/H, which refuses a transaction if the other block would."""

    def __init__(self, machine: Machine, which: Destination) -> None:
        super().__init__(machine, which, True)

    def approach(self, x: Transaction) -> Block | None:
        other = self.find(x)
        return None if other.guarded and other.approach(x) is None else self

    def accepts(self, x: Transaction) -> bool:
        return self.find(x).accepts(x)

    def execute(self, x: Transaction) -> bool:
        return self.other.execute(x)


@final
class Execute(Proxy):
    """EXECUTE in GPSS World. A transaction that the other block refuses waits in this one."""

    def __init__(self, machine: Machine, which: Destination) -> None:
        super().__init__(machine, which, False)
        self.retrial = Retrial(machine, which, self)
        self.is_accepted = False  # the entering transaction has waited, and may now go on

    def place(self, number: int, following: Block) -> None:
        super().place(number, following)
        self.retrial.place(number, following)

    def execute(self, x: Transaction) -> bool:
        if self.is_accepted:
            self.is_accepted = False
            return self.other.execute(x)
        other = self.find(x)
        if other.guarded:
            following, x.next = x.next, self.retrial
            if other.approach(x) is None:
                self.machine.refused(x, other)
                return False
            x.next = following
        other.count_entry()
        return other.execute(x)


@final
class Retrial(Proxy):
    """Stands for the other block to a transaction that waits in an EXECUTE."""

    def __init__(self, machine: Machine, which: Destination, owner: Execute) -> None:
        super().__init__(machine, which, True)
        self.owner = owner

    def approach(self, x: Transaction) -> Block | None:
        other = self.find(x)
        if other.guarded and other.approach(x) is None:
            return None
        self.owner.is_accepted = True
        return self._resume(other)

    def granted(self, x: Transaction) -> Block:
        return self._resume(self.find(x))

    def _resume(self, other: Block) -> Block:
        """The entry that is about to be counted belongs to the other block."""
        self.owner.other = other
        self.owner.entries -= 1.0
        other.count_entry()
        return self.owner
