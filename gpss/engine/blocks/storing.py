"""Blocks that store values and gather statistics."""

from __future__ import annotations

from collections.abc import Callable
from typing import Final, cast, final

from mypy_extensions import i64

from gpss.engine.blocks.flow import send
from gpss.engine.core.block import Block
from gpss.engine.core.cells import Cell
from gpss.engine.core.faults import Fault, whole
from gpss.engine.core.machine import Machine
from gpss.engine.core.queue import Queue
from gpss.engine.core.table import Table
from gpss.engine.core.transaction import Transaction
from gpss.engine.expressions.operators import relates
from gpss.engine.expressions.places import Place
from gpss.engine.expressions.references import Destination, Reference
from gpss.engine.expressions.value import Cursor, Value


def units_of(amount: Value | None, x: Transaction) -> float:
    """The whole number that an operand gives, or 1 if it is left out."""
    return 1.0 if amount is None else float(whole(amount.number(x)))


@final
class Action(Block):
    """A block that calls a function, for those that are seldom used and are not compiled."""

    def __init__(self, machine: Machine, act: Callable[[Transaction], object]) -> None:
        super().__init__(machine)
        self.act: Final = act

    def execute(self, x: Transaction) -> bool:
        self.act(x)
        return x is self.machine.active


@final
class Store(Block):
    """ASSIGN, SAVEVALUE and their like. `sign` is 1 to add, -1 to subtract and 0 to replace."""

    def __init__(self, machine: Machine, target: Place, source: Value, sign: float) -> None:
        super().__init__(machine)
        self.target: Final = target
        self.source: Final = source
        self.sign = sign

    def execute(self, x: Transaction) -> bool:
        if self.sign != 0.0:
            self.target.add(x, self.sign * self.source.number(x))
        elif self.source.textual:
            self.target.put(x, self.source.value(x))
        else:
            self.target.set(x, self.source.number(x))
        return True


@final
class Evaluate(Block):
    """PLUS, which evaluates an expression for its effects and may keep the result."""

    def __init__(self, machine: Machine, source: Value, result: Place | None) -> None:
        super().__init__(machine)
        self.source: Final = source
        self.result: Final = result

    def execute(self, x: Transaction) -> bool:
        value = self.source.value(x)
        if self.result is not None:
            self.result.put(x, value)
        return True


@final
class Mark(Block):
    """Sets the mark time to the clock."""

    def execute(self, x: Transaction) -> bool:
        x.mark = self.machine.clock
        return True


@final
class Logic(Block):
    """Sets, resets or inverts a switch. It restarts a scan even if the switch stays as it is."""

    def __init__(self, machine: Machine, switch: Reference, operator: str) -> None:
        super().__init__(machine)
        self.switch: Final = switch
        self.when_reset = 0.0 if operator == "R" else 1.0
        self.when_set = 1.0 if operator == "S" else 0.0

    def execute(self, x: Transaction) -> bool:
        switch = cast(Cell, self.switch.get(x))
        state = self.when_reset if switch.content == 0.0 else self.when_set
        self.machine.changed = True
        if state != switch.content:
            switch.set(state)
        return True


class Counting(Block):
    """A block whose operands are an entity and an amount."""

    def __init__(self, machine: Machine, which: Reference, amount: Value | None) -> None:
        super().__init__(machine)
        self.which: Final = which
        self.amount: Final = amount


@final
class JoinQueue(Counting):
    """QUEUE, which begins a stay that a queue measures."""

    def execute(self, x: Transaction) -> bool:
        cast(Queue, self.which.get(x)).join(x, units_of(self.amount, x))
        return True


@final
class Depart(Counting):
    """Ends a stay in a queue. With `weighs`, a QTABLE counts it once for each unit."""

    def __init__(
        self, machine: Machine, which: Reference, amount: Value | None, weighs: bool
    ) -> None:
        super().__init__(machine, which, amount)
        self.weighs = weighs

    def execute(self, x: Transaction) -> bool:
        queue, units = cast(Queue, self.which.get(x)), units_of(self.amount, x)
        queue.depart(x, units, units if self.weighs else 1.0)
        return True


@final
class Tabulate(Counting):
    """Adds an observation to a table."""

    def execute(self, x: Transaction) -> bool:
        cast(Table, self.which.get(x)).tabulate(x, units_of(self.amount, x))
        return True


@final
class SnaRange:
    """A class of SNA, read for each entity of a range in turn."""

    def __init__(self, first: Value, last: Value, cursor: Cursor, attribute: Value) -> None:
        self.first: Final = first
        self.last: Final = last
        self.cursor: Final = cursor
        self.attribute: Final = attribute

    def bounds(self, x: Transaction) -> tuple[i64, i64]:
        """The first and the last number of the range."""
        first, last = whole(self.first.number(x)), whole(self.last.number(x))
        if last < first:
            raise Fault(
                f"the range from {first} to {last} is empty",
                "give the lower number first",
                code="empty-range",
            )
        return first, last

    def read(self, machine: Machine, x: Transaction, number: i64) -> float:
        """The value of the SNA for the entity of that number."""
        machine.step()
        self.cursor.amount = float(number)
        return self.attribute.number(x)


@final
class Search(Block):
    """COUNT, and SELECT with a condition."""

    def __init__(
        self,
        machine: Machine,
        result: Place,
        snas: SnaRange,
        relation: int,
        reference: Value,
        counts: bool,
        otherwise: Destination | None,
        exit_keeps_result: bool,
    ) -> None:
        super().__init__(machine)
        self.exit_keeps_result = exit_keeps_result
        self.result: Final = result
        self.snas: Final = snas
        self.relation: i64 = relation
        self.reference: Final = reference
        self.counts = counts
        self.otherwise: Final = otherwise

    def execute(self, x: Transaction) -> bool:
        number, last = self.snas.bounds(x)
        reference = self.reference.number(x)
        count = 0.0
        while number <= last:
            if relates(self.relation, self.snas.read(self.machine, x, number), reference):
                if not self.counts:
                    self.result.set(x, float(number))
                    return True
                count += 1.0
            number += 1
        if self.otherwise is None or not self.exit_keeps_result:
            self.result.set(x, count)
        return send(x, self.otherwise)


@final
class SearchExtreme(Block):
    """COUNT or SELECT with MAX, for which `sign` is 1, or with MIN, for which it is -1."""

    def __init__(
        self, machine: Machine, result: Place, snas: SnaRange, sign: float, counts: bool
    ) -> None:
        super().__init__(machine)
        self.result: Final = result
        self.snas: Final = snas
        self.sign = sign
        self.counts = counts

    def execute(self, x: Transaction) -> bool:
        number, last = self.snas.bounds(x)
        best, highest = number, self.sign * self.snas.read(self.machine, x, number)
        ties = 1.0
        while number < last:
            number += 1
            score = self.sign * self.snas.read(self.machine, x, number)
            if score > highest:
                best, highest, ties = number, score, 1.0
            elif score == highest:
                ties += 1.0
        self.result.set(x, ties if self.counts else float(best))
        return True
