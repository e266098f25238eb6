"""The SNAs that can only be read."""

from __future__ import annotations

from typing import Final, cast, final

from mypy_extensions import i64

from gpss.engine.core.block import Block
from gpss.engine.core.dependence import OTHER_OWN, STATE
from gpss.engine.core.entity import MEAN_CONTENT
from gpss.engine.core.machine import Machine
from gpss.engine.core.transaction import Transaction
from gpss.engine.expressions.places import need_transaction
from gpss.engine.expressions.references import Reference
from gpss.engine.expressions.value import Value


@final
class Content(Value):
    """What an entity holds now. It is the commonest reading, and so has a class of its own."""

    def __init__(self, which: Reference) -> None:
        super().__init__()
        self.which: Final = which

    def number(self, x: Transaction) -> float:
        return self.which.read(x).content

    def dependence(self) -> i64:
        return STATE | self.which.dependence()


@final
class Reading(Value):
    """An attribute of an entity, by one of the codes in core/entity.py."""

    def __init__(self, machine: Machine, which: Reference, code: int) -> None:
        super().__init__()
        self.machine: Final = machine
        self.which: Final = which
        self.code: i64 = code

    def number(self, x: Transaction) -> float:
        entity = self.which.read(x)
        if self.code >= MEAN_CONTENT:
            self.machine.consult_average()
        return entity.attribute(self.code)

    def dependence(self) -> i64:
        return STATE | self.which.dependence()


@final
class Matching(Value):
    """Whether a block holds a member of the transaction's set: any, or one that waits there."""

    def __init__(self, machine: Machine, which: Reference, must_wait: bool) -> None:
        super().__init__()
        self.machine: Final = machine
        self.which: Final = which
        self.must_wait = must_wait

    def number(self, x: Transaction) -> float:
        need_transaction(x)
        block = cast(Block, self.which.get(x))
        if self.must_wait:
            block.consult_part(x.family)
            return 1.0 if block.holds_relative(x) else 0.0
        block.consult()
        for relative in self.machine.population.family_of(x):
            if relative.block is block:
                return 1.0
        return 0.0

    def dependence(self) -> i64:
        return OTHER_OWN | STATE | self.which.dependence()


@final
class Clock(Value):
    """The absolute clock or, if `is_relative`, the time since the last RESET."""

    def __init__(self, machine: Machine, is_relative: bool) -> None:
        super().__init__()
        self.machine: Final = machine
        self.is_relative = is_relative

    def number(self, x: Transaction) -> float:
        self.machine.consult_clock()
        return self.machine.clock - (self.machine.period_start if self.is_relative else 0.0)

    def dependence(self) -> i64:
        return STATE


class OwnAttribute(Value):
    """An attribute of the transaction, and of nothing else."""

    def dependence(self) -> i64:
        return OTHER_OWN


@final
class MarkTime(OwnAttribute):
    """When the transaction arrived, or last entered a MARK."""

    def number(self, x: Transaction) -> float:
        need_transaction(x)
        return x.mark


@final
class TransactionNumber(OwnAttribute):
    """The transaction's number."""

    def number(self, x: Transaction) -> float:
        need_transaction(x)
        return float(x.number)


@final
class Family(OwnAttribute):
    """The number of the transaction's assembly set."""

    def number(self, x: Transaction) -> float:
        need_transaction(x)
        return float(x.family)
