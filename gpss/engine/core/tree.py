"""A long line as a balanced tree, in which the first member of some kind is found at once.

Each member has a seat with a mark, which is one bit or none, and a need, which is a number. A seat
also knows the marks and the least need of all the seats below it. So a search for a mark or for a
small enough need skips whole branches. The tree is a treap: the order from left to right is that
of the line, and a seat lies above those of less weight. Weights are scattered, which balances it.
"""

from __future__ import annotations

import math
from typing import Final, final

from mypy_extensions import i64

from gpss.engine.core.transaction import Transaction, precedes

NO_NEED: Final = math.inf  # the need of a seat that is found by its mark alone
BY_MARK_ONLY: Final = -1.0  # in a search, a limit that no need is within
_LOW_BITS: Final = 0x7FFFFFFF


@final
class Seat:
    """The place of one transaction in a tree."""

    def __init__(self, x: Transaction, mark: i64, need: float, weight: i64) -> None:
        self.x: Final = x
        self.mark = mark
        self.need = need
        self.weight = weight
        self.marks = mark
        self.least = need
        self.left: Seat | None = None
        self.right: Seat | None = None
        self.parent: Seat | None = None
        self.tree: Tree | None = None  # kept up to date only in the root

    def refresh(self) -> None:
        """Adopt the two children, and sum up their marks and needs."""
        marks, least = self.mark, self.need
        child = self.left
        if child is not None:
            child.parent = self
            marks |= child.marks
            least = child.least if child.least < least else least
        child = self.right
        if child is not None:
            child.parent = self
            marks |= child.marks
            least = child.least if child.least < least else least
        self.marks, self.least = marks, least

    def refresh_upward(self) -> Tree:
        """Refresh this seat and all above it, and give the tree that they are in."""
        seat = self
        while True:
            seat.refresh()
            parent = seat.parent
            if parent is None:
                tree = seat.tree
                assert tree is not None
                return tree
            seat = parent


class Tree:
    """A sequence of seats. Subclasses say what the marks and needs mean."""

    def __init__(self) -> None:
        self.root: Seat | None = None

    def disturb(self, seat: Seat) -> None:
        """A member has changed, so its mark or its need can no longer be trusted."""
        self.dissolve()

    def emptied(self) -> None:
        """The last member has left."""

    def dissolve(self) -> list[Transaction]:
        """Take all the members' seats away, and give the members in order."""
        members: list[Transaction] = []
        _unseat_all(self.root, members)
        self.root = None
        self.emptied()
        return members

    def add_last(self, x: Transaction, mark: i64, need: float) -> None:
        self.extend(_seat(x, mark, need))

    def add_in_order(self, x: Transaction, mark: i64, need: float) -> None:
        """Add a member by its rank and ticket, to a tree that is in that order."""
        self.set_root(_insert(self.root, _seat(x, mark, need)))

    def extend(self, branch: Seat | None) -> None:
        """Add, at the end, seats that were cut from a tree."""
        self.set_root(_join(self.root, branch))

    def set_root(self, root: Seat | None) -> None:
        self.root = root
        if root is not None:
            root.parent = None
            root.tree = self

    def first(self, marks: i64, most: float = BY_MARK_ONLY) -> Transaction | None:
        """The first member that has one of these marks, or needs no more than `most`."""
        return _first(self.root, marks, most, -math.inf, 0)

    def first_from(self, marks: i64, most: float, rank: float, ticket: i64) -> Transaction | None:
        """As `first`, but only from the place of that rank and ticket on."""
        return _first(self.root, marks, most, rank, ticket)

    def cut_before(self, x: Transaction | None) -> Seat | None:
        """Cut off and give the seats ahead of a member or, with none, all of them."""
        seat = None if x is None else x.seat
        if seat is None:
            ahead, self.root = self.root, None
            return ahead
        ahead, rest = seat.left, seat
        seat.left = None
        seat.refresh()
        parent = seat.parent
        while parent is not None:
            if parent.right is seat:
                parent.right = ahead
                ahead = parent
            else:
                parent.left = rest
                rest = parent
            seat, parent = parent, parent.parent
            seat.refresh()
        self.set_root(rest)
        return ahead


def unseat(x: Transaction) -> None:
    """Take a transaction out of its tree, if it is in one."""
    seat = x.seat
    if seat is None:
        return
    x.seat = None
    below, parent, tree = _join(seat.left, seat.right), seat.parent, seat.tree
    if parent is not None:
        if parent.left is seat:
            parent.left = below
        else:
            parent.right = below
        parent.refresh_upward()
    elif tree is not None:
        tree.set_root(below)
        if below is None:
            tree.emptied()


def disturb(x: Transaction) -> None:
    """Tell a transaction's tree, if it is in one, that the transaction has changed."""
    seat = x.seat
    if seat is not None:
        seat.refresh_upward().disturb(seat)


def _seat(x: Transaction, mark: i64, need: float) -> Seat:
    """A new seat, with a weight that is a hash of the transaction's number."""
    weight = (x.number & _LOW_BITS) * 1_540_483_477 & _LOW_BITS
    weight = (weight ^ weight >> 15) * 739_982_445 & _LOW_BITS
    seat = x.seat = Seat(x, mark, need, weight ^ weight >> 13)
    return seat


def _join(first: Seat | None, second: Seat | None) -> Seat | None:
    """One branch with the seats of the first, and then those of the second."""
    if first is None:
        return second
    if second is None:
        return first
    if first.weight > second.weight:
        first.right = _join(first.right, second)
        first.refresh()
        return first
    second.left = _join(first, second.left)
    second.refresh()
    return second


def _insert(top: Seat | None, seat: Seat) -> Seat:
    """The branch with one more seat, which rises for as long as it is the heavier."""
    if top is None:
        return seat
    if precedes(seat.x, top.x):
        child = top.left = _insert(top.left, seat)
        if child.weight > top.weight:
            top.left, child.right = child.right, top
    else:
        child = top.right = _insert(top.right, seat)
        if child.weight > top.weight:
            top.right, child.left = child.left, top
    top.refresh()
    if child.weight <= top.weight:
        return top
    child.refresh()
    return child


def _first(
    seat: Seat | None, marks: i64, most: float, rank: float, ticket: i64
) -> Transaction | None:
    """The search of `Tree.first_from`, in one branch."""
    while seat is not None and (seat.marks & marks != 0 or seat.least <= most):
        x = seat.x
        if x.rank > rank or (x.rank == rank and x.ticket >= ticket):
            found = _first(seat.left, marks, most, rank, ticket)
            if found is not None:
                return found
            if seat.mark & marks != 0 or seat.need <= most:
                return x
        seat = seat.right
    return None


def _unseat_all(seat: Seat | None, members: list[Transaction]) -> None:
    while seat is not None:
        _unseat_all(seat.left, members)
        members.append(seat.x)
        seat.x.seat = seat.parent = seat.tree = None
        seat = seat.right
