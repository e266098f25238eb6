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
    ) -> None:
        super().__init__(machine, first, second)
        self.share = share
        self.site = site

    def execute(self, x: Transaction) -> bool:
        share = self.share.number(x)
        if share < 0.0:
            raise Fault(f"the probability {shown(share)} is negative")
        probability = share if share < 1.0 else share / 1000.0
        return send(x, self.second if self.site.get(x).chance(probability) else self.first)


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
            raise Fault(f"block {high} comes before block {low}", "give the earlier block first")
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
    def __init__(self, machine: Machine, counter: Place, start: Destination) -> None:
        super().__init__(machine)
        self.counter = counter
        self.start = start

    def execute(self, x: Transaction) -> bool:
        left = self.counter.number(x) - 1.0
        self.counter.set(x, left)
        if left > 0.0:
            x.next = self.start.block(x)
        return True


@final
class Execute(Block):
    def __init__(self, machine: Machine, which: Destination) -> None:
        super().__init__(machine, True)
        self.which = which
        self.other = machine.nowhere

    def _find(self, x: Transaction) -> Block:
        other = self.other = self.which.block(x)
        if isinstance(other, Execute):
            raise Fault("an EXECUTE cannot execute another EXECUTE")
        return other

    def approach(self, x: Transaction) -> Block | None:
        other = self._find(x)
        return None if other.guarded and other.approach(x) is None else self

    def accepts(self, x: Transaction) -> bool:
        return self._find(x).accepts(x)

    def execute(self, x: Transaction) -> bool:
        return self.other.execute(x)

    def demand(self, x: Transaction) -> float:
        return self._find(x).demand(x)

    def preempts(self) -> bool:
        return self.other.preempts()
