"""A line of transactions, linked through the transactions themselves."""

from __future__ import annotations

from typing import TYPE_CHECKING, Final, final

from mypy_extensions import i64

from gpss.engine.core.transaction import Transaction, precedes
from gpss.engine.core.tree import unseat

if TYPE_CHECKING:
    from gpss.engine.core.entity import Entity, Resource

_LANDMARK_SPACING: Final = 10


@final
class Chain:
    """A line whose members stand in order of rank, and equal ranks in order of ticket.

    The current events chain and the lines at facilities and storages are chains, and so are user
    chains and the transactions of one set that wait for each other.
    """

    def __init__(self, keeper: Entity | None = None, resource: Resource | None = None) -> None:
        self.head: Transaction | None = None
        self.tail: Transaction | None = None
        self.size: i64 = 0
        self.keeper: Final = keeper  # the user chain or block that holds the members
        self.resource: Final = resource  # the facility or storage for which they wait
        # Some of a long chain's members, in order, from which a search for a place can start.
        self.landmarks: Final[list[Transaction]] = []

    def insert(self, x: Transaction) -> None:
        """Add a member in the place that its rank and ticket give it."""
        last = self.tail
        if last is None:
            self.head = x
        elif precedes(x, last):
            self.link(x, self._place(x))
            return
        else:
            last.after = x
            x.before = last
        self.tail = x
        x.chain = self
        self.size += 1

    def link(self, x: Transaction, before: Transaction | None) -> None:
        """Add a member behind another or, with none, at the head."""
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
        if x.is_landmark or x.seat is not None:
            self._unmark(x)
        if self.size == 1:
            self.head = self.tail = None
        else:
            self._close_gap(x)
        x.chain = None
        self.size -= 1

    def _close_gap(self, x: Transaction) -> None:
        """Link a member's neighbours to each other."""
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

    def _place(self, x: Transaction) -> Transaction | None:
        """The last member that precedes a newcomer. The walk there leaves landmarks behind."""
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
        """How many landmarks precede the transaction's place."""
        low: i64 = 0
        high: i64 = len(self.landmarks)
        while low < high:
            middle = (low + high) >> 1
            if precedes(self.landmarks[middle], x):
                low = middle + 1
            else:
                high = middle
        return low

    def _unmark(self, x: Transaction) -> None:
        """Take a member that is leaving out of the aids to searching."""
        unseat(x)
        if x.is_landmark:
            x.is_landmark = False
            self.landmarks.pop(self._landmarks_before(x))

    def drop_landmarks(self) -> None:
        """Forget the landmarks. Call this before the members' ranks change, or go out of order."""
        while len(self.landmarks):
            self.landmarks.pop().is_landmark = False

    def members(self) -> list[Transaction]:
        members = []
        x = self.head
        while x is not None:
            members.append(x)
            x = x.after
        return members

    def drain(self) -> list[Transaction]:
        """Take all the members off, and give them in order."""
        members = self.members()
        self.drop_landmarks()
        for x in members:
            self.remove(x)
        return members
