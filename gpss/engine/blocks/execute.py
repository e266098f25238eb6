"""EXECUTE, which does the work of another block."""

from __future__ import annotations

from typing import Final, final

from gpss.engine.core.block import Block
from gpss.engine.core.faults import Fault
from gpss.engine.core.machine import Machine
from gpss.engine.core.transaction import Transaction
from gpss.engine.expressions.references import Destination


class Proxy(Block):
    """A block that does the work of another, which its operand names."""

    def __init__(self, machine: Machine, which: Destination, guarded: bool) -> None:
        super().__init__(machine, guarded)
        self.which: Final = which
        self.other = machine.nowhere

    def find(self, x: Transaction) -> Block:
        """Look the other block up for this transaction, and keep it in `other`."""
        other = self.other = self.which.block(x)
        if isinstance(other, Proxy):
            raise Fault("an EXECUTE cannot execute another EXECUTE", code="wrong-block")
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
        self.is_accepted = False  # the entering transaction has waited, and may now go on
        self.retrial: Final = Retrial(machine, which, self)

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
        self.owner: Final = owner

    def approach(self, x: Transaction) -> Block | None:
        other = self.find(x)
        if other.guarded and other.approach(x) is None:
            return None
        self.owner.is_accepted = True
        return self._resume(other)

    def granted(self, x: Transaction) -> Block:
        return self._resume(self.find(x))

    def _resume(self, other: Block) -> Block:
        """Give the EXECUTE to enter again, and count that entry for the other block instead."""
        self.owner.other = other
        self.owner.entries -= 1.0
        other.count_entry()
        return self.owner
