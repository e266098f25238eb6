"""A pairing heap of transactions, by time and then by ticket, linked through the transactions.

`child` is the first of a node's children and `after` its next sibling; `before` is the sibling
before it or, for a first child, its parent.
"""

from __future__ import annotations

from gpss.engine.core.transaction import Transaction


def _is_sooner(x: Transaction, other: Transaction) -> bool:
    return x.due < other.due or (x.due == other.due and x.ticket < other.ticket)


def sorted_heap(members: list[Transaction]) -> Transaction | None:
    """A heap of a few events in which each has one child, so that taking them needs no melding."""
    root: Transaction | None = None
    for x in reversed(members):  # Equal times are then mostly placed at once, at the head.
        if root is None or _is_sooner(x, root):
            x.child, root = root, x
            continue
        parent, child = root, root.child
        while child is not None and _is_sooner(child, x):
            parent = child
            child = parent.child
        x.child = child
        parent.child = x
    node = root
    while node is not None:
        child = node.child
        if child is not None:
            child.before = node
        node = child
    return root


def meld(first: Transaction, second: Transaction) -> Transaction:
    """The root of two heaps made one. Its own `before` and `after` are left as they were."""
    if _is_sooner(second, first):
        first, second = second, first
    sibling = second.after = first.child
    if sibling is not None:
        sibling.before = second
    second.before = first
    first.child = second
    return first


def take_children(x: Transaction) -> Transaction | None:
    """The heap that is left without its root."""
    root = x.child
    if root is not None:
        x.child = None
        if root.after is not None:
            root = _combine(root)
        root.before = None
    return root


def _combine(first: Transaction) -> Transaction:
    """Meld siblings in pairs from the left, and then the pairs from the right."""
    pairs: Transaction | None = None
    node: Transaction | None = first
    while node is not None:
        rest = partner = node.after
        if partner is not None:
            rest = partner.after
            node = meld(node, partner)
        node.after = pairs
        pairs, node = node, rest
    assert pairs is not None
    root, node = pairs, pairs.after
    while node is not None:
        rest = node.after
        root, node = meld(root, node), rest
    root.after = None
    return root


def detach(x: Transaction) -> None:
    """Cut a node that is not the root, with all below it, from its heap."""
    before, after = x.before, x.after
    assert before is not None
    if before.child is x:
        before.child = after
    else:
        before.after = after
    if after is not None:
        after.before = before
    x.before = x.after = None


def nodes(root: Transaction | None) -> list[Transaction]:
    """All the nodes of a heap, in no order."""
    found = [] if root is None else [root]
    for x in found:  # which grows as it is read
        child = x.child
        while child is not None:
            found.append(child)
            child = child.after
    return found
