"""A line of transactions, linked through the transactions themselves."""

from __future__ import annotations

from typing import TYPE_CHECKING, Final, final

from mypy_extensions import i64

from gpss.engine.core.transaction import Transaction

if TYPE_CHECKING:
    from gpss.engine.core.entity import Entity, Resource

_LANDMARK_SPACING: Final = 10


def precedes(first: Transaction, second: Transaction) -> bool:
    return first.rank < second.rank or (first.rank == second.rank and first.ticket < second.ticket)


@final
class Chain:
    def __init__(self) -> None:
        self.head: Transaction | None = None
        self.tail: Transaction | None = None
        self.size: i64 = 0
        self.keeper: Entity | None = None  # told when a member is displaced
        self.resource: Resource | None = None  # what its members wait for, if it is a line
        # Some of a long chain's members, in order, from which a search for a place can start.
        self.landmarks: list[Transaction] = []

    def insert(self, x: Transaction) -> None:
        """In order of rank and ticket."""
        before = self.tail
        if before is not None and precedes(x, before):
            before = self._place(x)
        self.link(x, before)

    def _place(self, x: Transaction) -> Transaction | None:
        """The last member that precedes it. The walk there leaves landmarks behind."""
        after = self.head
        if after is None or precedes(x, after):
            return None
        index = self._landmarks_before(x)
        before = self.landmarks[index - 1] if index else after
        steps: i64 = 0
        after = before.after
        while after is not None and precedes(after, x):
            before, after = after, after.after
            steps += 1
            if steps == _LANDMARK_SPACING:
                before.is_landmark = True
                self.landmarks.insert(index, before)
                index, steps = index + 1, 0
        return before

    def _landmarks_before(self, x: Transaction) -> i64:
        low: i64 = 0
        high: i64 = len(self.landmarks)
        while low < high:
            middle = (low + high) >> 1
            if precedes(self.landmarks[middle], x):
                low = middle + 1
            else:
                high = middle
        return low

    def drop_landmarks(self) -> None:
        """For a chain that is about to go out of order."""
        while len(self.landmarks):
            self.landmarks.pop().is_landmark = False

    def _unmark(self, x: Transaction) -> None:
        x.is_landmark = False
        self.landmarks.pop(self._landmarks_before(x))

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
        if x.is_landmark:
            self._unmark(x)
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
