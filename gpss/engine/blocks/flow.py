"""Blocks that choose where a transaction goes, or hold it until a condition is true."""

from __future__ import annotations

from typing import Final, cast, final

from mypy_extensions import i64

from gpss.engine.core.block import Block
from gpss.engine.core.dependence import ANYTHING, NOTHING
from gpss.engine.core.faults import Fault, shown, whole
from gpss.engine.core.machine import Machine
from gpss.engine.core.transaction import Transaction
from gpss.engine.expressions.draws import DrawSite
from gpss.engine.expressions.places import Place
from gpss.engine.expressions.references import Destination
from gpss.engine.expressions.value import Value
from gpss.randomness.streams import WorldStream

_FINEST_CHANCE: Final = 0.001  # GPSS World's generator draws thousandths for a TRANSFER


def send(x: Transaction, destination: Destination | None) -> bool:
    """Send a transaction to the destination, if there is one, and say that it moves on."""
    if destination is not None:
        x.next = destination.block(x)
    return True


@final
class Goto(Block):
    """A TRANSFER that has one way to go, which may be worked out."""

    def __init__(self, machine: Machine, destination: Destination, link: Place | None) -> None:
        super().__init__(machine)
        self.destination: Final = destination
        self.link: Final = link  # where a subroutine finds its way back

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

    def dependence(self) -> i64:
        return NOTHING  # all who are given this one are in the same block


class Fork(Block):
    """A TRANSFER with two ways to go. One that is left out is the following block."""

    def __init__(
        self, machine: Machine, first: Destination | None, second: Destination | None
    ) -> None:
        super().__init__(machine)
        self.first: Final = first
        self.second: Final = second


@final
class Chance(Fork):
    """TRANSFER with a probability of going the second way, which may be in thousandths."""

    def __init__(
        self,
        machine: Machine,
        first: Destination | None,
        second: Destination | None,
        share: Value,
        site: DrawSite,
        as_in_world: bool,
    ) -> None:
        super().__init__(machine, first, second)
        self.share: Final = share
        self.is_real = False  # The linker sets this if it is no whole number, even when it is 1.
        self.as_in_world = as_in_world
        self.site: Final = site
        self.has_warned = False

    def execute(self, x: Transaction) -> bool:
        probability = self.share.number(x)
        if not _FINEST_CHANCE <= probability < 1.0:
            if probability == 0.0 and self.as_in_world:
                return send(x, self.first)
            probability = self._meaning_of(probability, x)
        return send(x, self.second if self.site.get(x).chance(probability) else self.first)

    def _meaning_of(self, share: float, x: Transaction) -> float:
        """The probability for which a value stands that is no ordinary fraction."""
        if share < 0.0:
            raise Fault(f"the probability {shown(share)} is negative", code="bad-probability")
        if share < 1.0:
            if share > 0.0 and not self.has_warned and isinstance(self.site.get(x), WorldStream):
                self._warn(
                    f"GPSS World's generator rounds the probability {shown(share)} up to 0.001",
                    "use `TEST GE (Uniform(1,0,1)),probability,LABEL`, which draws millionths",
                    code="probability-rounded",
                )
            return share
        if share == 1.0 and self.is_real:
            return 1.0
        if self.as_in_world and (self.is_real or share != float(whole(share))):
            self._warn(
                "the probability of this TRANSFER is above 1, so it always goes to C",
                "only a whole number counts in thousandths; divide it by 1000",
                code="probability-above-one",
            )
            return 1.0
        if share == 1.0:
            self._warn(
                "the probability of this TRANSFER is the whole number 1, "
                "which means one in a thousand",
                "for certainty give 1000, and write the other values in thousandths too: "
                "900 for 0.9",
                code="probability-in-thousandths",
            )
        return share / 1000.0

    def _warn(self, message: str, help: str, code: str) -> None:
        """Warn only once, since a warning costs far more than a block entry."""
        if not self.has_warned:
            self.has_warned = True
            self.machine.warn(message, help, code=code)

    def clear(self) -> None:
        super().clear()
        self.has_warned = False


@final
class Simultaneous(Fork):
    """TRANSFER SIM, which goes the second way if the delay indicator is set, and clears that."""

    def execute(self, x: Transaction) -> bool:
        delayed, x.delayed = x.delayed, False
        return send(x, self.second if delayed else self.first)


@final
class Pick(Block):
    """TRANSFER PICK, which goes to any block of a range with equal chances."""

    def __init__(
        self, machine: Machine, first: Destination, last: Destination, site: DrawSite
    ) -> None:
        super().__init__(machine)
        self.first: Final = first
        self.last: Final = last
        self.site: Final = site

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

    def candidates(self, x: Transaction) -> list[Block]:
        """The blocks that are tried, if they are the same for every transaction. Else none."""
        raise NotImplementedError

    def dependence(self, x: Transaction) -> i64:
        blocks = self.candidates(x) if x.block.number == self.number else []
        dependence: i64 = NOTHING
        for block in blocks:
            dependence |= block.dependence(x)
        return dependence if len(blocks) else ANYTHING

    def opens(self, block: Block, x: Transaction) -> bool:
        """Whether one of the blocks accepts the transaction."""
        self.machine.at = block.number
        return not block.guarded or block.accepts(x)


@final
class BothBlocks(Alternatives):
    """The two blocks of TRANSFER BOTH."""

    def __init__(
        self, machine: Machine, first: Destination | None, second: Destination | None
    ) -> None:
        super().__init__(machine)
        self.first: Final = first
        self.second: Final = second

    def first_open(self, x: Transaction) -> Block | None:
        block = x.block.following if self.first is None else self.first.block(x)
        if self.opens(block, x):
            return block
        block = x.block.following if self.second is None else self.second.block(x)
        return block if self.opens(block, x) else None

    def candidates(self, x: Transaction) -> list[Block]:
        blocks = []
        for destination in (self.first, self.second):
            if destination is not None and destination.dependence() != NOTHING:
                return []
            blocks.append(self.following if destination is None else destination.block(x))
        return blocks


@final
class AllBlocks(Alternatives):
    """The blocks of TRANSFER ALL: every so many, from the first to the last."""

    def __init__(
        self, machine: Machine, first: Destination, last: Destination, step: Value
    ) -> None:
        super().__init__(machine)
        self.first: Final = first
        self.last: Final = last
        self.step: Final = step

    def first_open(self, x: Transaction) -> Block | None:
        number: i64 = self.first.block(x).number
        last, step = self.last.block(x).number, whole(self.step.number(x))
        if step < 1 or last < number or (last - number) % step != 0:
            raise Fault(
                f"steps of {step} do not lead from block {number} to block {last}",
                "operand D is the distance between the blocks that are tried",
                code="wrong-block",
            )
        while number <= last:
            block = cast(Block, self.first.registry.find(number))
            if self.opens(block, x):
                return block
            number += step
        return None

    def candidates(self, x: Transaction) -> list[Block]:
        if self.first.dependence() | self.last.dependence() | self.step.dependence() != NOTHING:
            return []
        first, last = self.first.block(x).number, self.last.block(x).number
        numbers = range(first, last + 1, whole(self.step.number(x)))
        return [cast(Block, self.first.registry.find(number)) for number in numbers]


@final
class TryEach(Block):
    """TRANSFER BOTH or ALL. The transaction waits in it until one of the alternatives accepts."""

    def __init__(self, machine: Machine, alternatives: Alternatives) -> None:
        super().__init__(machine)
        self.alternatives: Final = alternatives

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
        self.condition: Final = condition
        self.otherwise: Final = otherwise

    def execute(self, x: Transaction) -> bool:
        if not self.condition.holds(x):
            x.next = self.otherwise.block(x)
        return True


@final
class Barrier(Block):
    """TEST or GATE that refuses entry."""

    def __init__(self, machine: Machine, condition: Value) -> None:
        super().__init__(machine, True)
        self.condition: Final = condition
        self.known: i64 = ANYTHING  # what the condition was found to depend on, and in which epoch
        self.known_in: i64 = -1

    def accepts(self, x: Transaction) -> bool:
        return self.condition.holds(x)

    def dependence(self, x: Transaction) -> i64:
        if self.known_in != self.machine.epoch:
            self.known, self.known_in = self.condition.dependence(), self.machine.epoch
        return self.known


@final
class Loop(Block):
    """Counts a parameter down, and goes back to the start of the loop while it is above 0."""

    def __init__(self, machine: Machine, counter: Place, start: Destination | None) -> None:
        super().__init__(machine)
        self.counter: Final = counter
        self.start: Final = start

    def execute(self, x: Transaction) -> bool:
        left = self.counter.number(x) - 1.0
        self.counter.set(x, left)
        return send(x, self.start) if left > 0.0 else True
