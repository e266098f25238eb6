"""A line of transactions, linked through the transactions themselves."""

from __future__ import annotations

from typing import TYPE_CHECKING, Final, final

from mypy_extensions import i64

from gpss.engine.core.transaction import Transaction

if TYPE_CHECKING:
    from gpss.engine.core.meter import Meter

_SHORT: Final = 12
_MOST_HINTS: Final = 512


def precedes(first: Transaction, second: Transaction) -> bool:
    return first.rank < second.rank or (first.rank == second.rank and first.ticket < second.ticket)


@final
class Chain:
    def __init__(self) -> None:
        self.head: Transaction | None = None
        self.tail: Transaction | None = None
        self.size: i64 = 0
        self.keeper: Meter | None = None  # told when a member is displaced
        # The latest arrival of each rank, from which the next finds its place in a step or two.
        self.hints: dict[float, Transaction] | None = None

    def insert(self, x: Transaction) -> None:
        """In order of rank and ticket."""
        tail = self.tail
        if tail is None or not precedes(x, tail):
            self.link(x, tail)
        else:
            self.link(x, self._place(x, tail))

    def _place(self, x: Transaction, tail: Transaction) -> Transaction | None:
        head = self.head
        assert head is not None
        if precedes(x, head):
            return None
        before: Transaction | None = tail
        if self.size > _SHORT:
            before = self._hint(x, head if x.rank - head.rank < tail.rank - x.rank else tail)
        while before is not None and precedes(x, before):
            before = before.before
        while before is not None:
            after = before.after
            if after is None or precedes(x, after):
                break
            before = after
        return before

    def _hint(self, x: Transaction, otherwise: Transaction) -> Transaction:
        hints = self.hints
        if hints is None or len(hints) > _MOST_HINTS:
            hints = self.hints = {}
        hint = hints.get(x.rank)
        hints[x.rank] = x
        return hint if hint is not None and hint.chain is self else otherwise

    def link(self, x: Transaction, before: Transaction | None) -> None:
        """After that member, or with none at the head."""
        if before is None:
            after = self.head
            self.head = x
        else:
            after = before.after
            before.after = x
        if after is None:
            self.tail = x
        else:
            after.before = x
        x.before = before
        x.after = after
        x.chain = self
        self.size += 1

    def remove(self, x: Transaction) -> None:
        before = x.before
        after = x.after
        if before is None:
            self.head = after
        else:
            before.after = after
            x.before = None
        if after is None:
            self.tail = before
        else:
            after.before = before
            x.after = None
        x.chain = None
        self.size -= 1

    def members(self) -> list[Transaction]:
        members = []
        x = self.head
        while x is not None:
            members.append(x)
            x = x.after
        return members

    def drain(self) -> list[Transaction]:
        members = self.members()
        for x in members:
            self.remove(x)
        return members
