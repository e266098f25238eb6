"""What the scheduler needs of a block."""

from __future__ import annotations

from typing import TYPE_CHECKING, Final, final

from mypy_extensions import i64

from gpss.engine.core.dependence import ANYTHING, NOTHING
from gpss.engine.core.entity import Entity
from gpss.engine.core.faults import Fault
from gpss.engine.core.transaction import Transaction

if TYPE_CHECKING:
    from gpss.engine.core.machine import Machine


class Block(Entity):
    """A step of the model. `content` counts the transactions in it, and `entries` all that came.

    The machine calls `approach` if the block is guarded, counts the entry, and calls `execute`. So
    a block that never refuses needs only `execute`, and one that tests a condition adds `accepts`.
    """

    following: Block

    def __init__(self, machine: Machine, guarded: bool = False) -> None:
        super().__init__(machine, "block", 0)
        self.guarded: Final = guarded  # it may refuse entry

    def place(self, number: int, following: Block) -> None:
        """Give the block its place in the model."""
        self.number = number
        self.following = following

    def approach(self, x: Transaction) -> Block | None:
        """The block that the transaction enters, or none if it has been left to wait."""
        self.machine.retries.begin_test()
        entered = self.first_open(x)
        consulted = self.machine.retries.end_test()
        if entered is None:
            self.machine.wait_for_change(x, self, consulted)
        return entered

    def first_open(self, x: Transaction) -> Block | None:
        """The block that accepts the transaction: this one, or one that this stands in for."""
        return self if self.accepts(x) else None

    def accepts(self, x: Transaction) -> bool:
        """Whether the transaction may enter. `execute` may use what this has worked out."""
        return True

    def execute(self, x: Transaction) -> bool:
        """Act on a transaction that has entered, and say whether it moves on at once."""
        return True

    def dependence(self, x: Transaction) -> i64:
        """What the block's answer to this transaction depends on, as in dependence.py."""
        return ANYTHING if self.guarded else NOTHING

    def demand(self, x: Transaction) -> float:
        """The units of a storage that a transaction waiting to enter needs."""
        return 1.0

    def demand_dependence(self) -> i64:
        """What that demand depends on, as in dependence.py."""
        return ANYTHING

    def granted(self, x: Transaction) -> Block:
        """The block that a transaction enters, now that it is handed what it waited for here."""
        return self

    def preempts(self, ousts: bool) -> bool:
        """Whether a facility that is taken through this block counts as preempted."""
        return False

    def holds_relative(self, x: Transaction) -> bool:
        """Whether a member of the transaction's assembly set waits here for others."""
        return False

    def abandon(self, x: Transaction) -> None:
        """A transaction that was waiting to enter has been sent elsewhere."""

    def count_entry(self) -> None:
        """Count an entry for which an EXECUTE does this block's work."""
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
            code="past-last-block",
        )
