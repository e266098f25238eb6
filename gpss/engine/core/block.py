"""What the scheduler needs of a block."""

from __future__ import annotations

from typing import TYPE_CHECKING, final

from gpss.engine.core.entity import Entity
from gpss.engine.core.faults import Fault
from gpss.engine.core.transaction import Transaction

if TYPE_CHECKING:
    from gpss.engine.core.machine import Machine


class Block(Entity):
    following: Block

    def __init__(self, machine: Machine, guarded: bool = False) -> None:
        super().__init__(machine, "block", 0)
        self.guarded = guarded  # it may refuse entry

    def place(self, number: int, following: Block) -> None:
        self.number = number
        self.following = following

    def approach(self, x: Transaction) -> Block | None:
        """The block that the transaction enters, or none if it has been left to wait."""
        machine = self.machine
        machine.consulted = []
        entered = self.first_open(x)
        consulted, machine.consulted = machine.consulted, None
        if entered is None:
            machine.wait_for_change(x, consulted)
        return entered

    def first_open(self, x: Transaction) -> Block | None:
        """Of the blocks that this one stands for, which is usually only itself."""
        return self if self.accepts(x) else None

    def accepts(self, x: Transaction) -> bool:
        """Asked just before `execute`, which may use what this has worked out."""
        return True

    def execute(self, x: Transaction) -> bool:
        """Act on a transaction that has entered, and say whether it moves on at once."""
        return True

    def demand(self, x: Transaction) -> float:
        """The units of a storage that a transaction waiting to enter needs."""
        return 1.0

    def has_steady_demand(self) -> bool:
        """Whether that stays the same while the transaction waits."""
        return False

    def granted(self, x: Transaction) -> Block:
        """The block that a transaction enters, now that it has what it waited for here."""
        return self

    def preempts(self, ousts: bool) -> bool:
        return False

    def holds_relative(self, x: Transaction) -> bool:
        return False

    def abandon(self, x: Transaction) -> None:
        """A transaction that was waiting to enter has been sent elsewhere."""

    def count_entry(self) -> None:
        """An EXECUTE does this block's work."""
        self.entries += 1.0
        self.announce()

    def watch(self, x: Transaction) -> None:
        self.machine.watching = True
        super().watch(x)

    def reset(self) -> None:
        self.entries = self.content


@final
class End(Block):
    """What follows the last block."""

    def accepts(self, x: Transaction) -> bool:
        self.machine.at = x.block.number
        raise Fault(
            "the transaction runs past the last block",
            "end its path with TERMINATE, or send it elsewhere with TRANSFER",
        )
