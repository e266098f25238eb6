"""The SNAs that can only be read."""

from __future__ import annotations

from typing import cast, final

from mypy_extensions import i64

from gpss.engine.core.block import Block
from gpss.engine.core.entity import MEAN_CONTENT
from gpss.engine.core.machine import Machine
from gpss.engine.core.transaction import Transaction
from gpss.engine.expressions.places import need_transaction
from gpss.engine.expressions.references import Reference
from gpss.engine.expressions.value import Value


@final
class Content(Value):
    def __init__(self, machine: Machine, which: Reference) -> None:
        super().__init__()
        self.machine = machine
        self.which = which

    def number(self, x: Transaction) -> float:
        meter = self.which.get(x)
        if self.machine.consulted is not None:
            self.machine.consulted.append(meter)
        return meter.content


@final
class Reading(Value):
    def __init__(self, machine: Machine, which: Reference, code: int) -> None:
        super().__init__()
        self.machine = machine
        self.which = which
        self.code: i64 = code

    def number(self, x: Transaction) -> float:
        meter = self.which.get(x)
        if self.machine.consulted is not None:
            self.machine.consulted.append(meter)
            if self.code >= MEAN_CONTENT:
                self.machine.consult_average()
        return meter.attribute(self.code)


@final
class Matching(Value):
    """Whether a block holds a member of the transaction's set: any, or one that waits there."""

    def __init__(self, machine: Machine, which: Reference, must_wait: bool) -> None:
        super().__init__()
        self.must_wait = must_wait
        self.machine = machine
        self.which = which

    def number(self, x: Transaction) -> float:
        need_transaction(x)
        block = cast(Block, self.which.get(x))
        if self.machine.consulted is not None:
            self.machine.consulted.append(block)
        if self.must_wait:
            return 1.0 if block.holds_relative(x) else 0.0
        for relative in self.machine.family_of(x):
            if relative.block is block:
                return 1.0
        return 0.0


@final
class Clock(Value):
    def __init__(self, machine: Machine, is_relative: bool) -> None:
        super().__init__()
        self.machine = machine
        self.is_relative = is_relative

    def number(self, x: Transaction) -> float:
        machine = self.machine
        if machine.consulted is not None:
            machine.consult_clock()
        return machine.clock - machine.period_start if self.is_relative else machine.clock


@final
class MarkTime(Value):
    def number(self, x: Transaction) -> float:
        need_transaction(x)
        return x.mark


@final
class TransactionNumber(Value):
    def number(self, x: Transaction) -> float:
        need_transaction(x)
        return float(x.number)


@final
class Family(Value):
    def number(self, x: Transaction) -> float:
        need_transaction(x)
        return float(x.family)
