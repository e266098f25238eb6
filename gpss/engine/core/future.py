"""The future events chain: by time, and equal times in the order of scheduling.

It takes one of three forms, by its length. A few events are a sorted list. More are a heap. A
large heap misses the processor's cache at every level, so once there are many, the later ones wait
unsorted in buckets of equal spans of time, and join the heap one bucket at a time.
"""

from __future__ import annotations

import math
from typing import Final, final

from mypy_extensions import i64

from gpss.engine.core.heap import detach, meld, nodes, sorted_heap, take_children
from gpss.engine.core.transaction import Transaction

_LONGEST_LIST: Final = 24
_SMALLEST_HEAP: Final = 8
_LARGE_HEAP: Final = 256
_BUCKET_SIZE: Final = 12
_LARGEST_SORTED: Final = 64  # Sorting a bucket takes time in the square of its size.
_SAMPLE_SIZE: Final = 64


@final
class FutureEvents:
    """The transactions that wait for a time. `root` is the first of the list or of the heap."""

    def __init__(self) -> None:
        self.size: i64 = 0
        self.root: Transaction | None = None
        self.is_list = True  # the events are linked through `child`, in order
        self.heap_size: i64 = 0
        self.spill_at: i64 = _LARGE_HEAP
        # Bucket i spans from start + i / density. Those before `reached` have joined the heap.
        self.bucketed = False
        self.buckets: list[list[Transaction]] = []
        self.start = 0.0
        self.density = 0.0
        self.reached: i64 = 0
        self.beyond: list[Transaction] = []  # the bucket of all that is later
        self.warmth = 0.0  # a sum that nobody reads: see `_refill`

    def add(self, x: Transaction) -> None:
        """Add a transaction whose ticket is the latest."""
        self.size += 1
        x.scheduled = True
        if not self.is_list or self.size > _LONGEST_LIST:
            self._add_to_many(x)
            return
        before = self.root
        if before is None or x.due < before.due:
            x.child = before
            self.root = x
            return
        after = before.child
        while after is not None:
            if x.due < after.due:
                x.child = after
                break
            before = after
            after = before.child
        before.child = x

    def first(self) -> Transaction:
        """The earliest event. The chain must not be empty."""
        root = self.root
        while root is None:
            self._refill()
            root = self.root
        return root

    def has_due(self, time: float) -> bool:
        """Whether there is an event at or before that time."""
        if self.root is not None:
            return self.root.due <= time
        return self.size > 0 and self.first().due <= time

    def take_until(self, time: float) -> Transaction | None:
        """Take the first event off the chain, if there is one by that time."""
        return self.take() if self.has_due(time) else None

    def take(self) -> Transaction:
        """Take the first event off the chain, once `has_due` has found one."""
        x = self.root
        assert x is not None
        x.scheduled = False
        self.size -= 1
        if self.is_list:
            self.root = x.child
            x.child = None
        else:
            self.root = take_children(x)
            self.heap_size -= 1
            if self.size < _SMALLEST_HEAP:
                self._make_list()
        return x

    def remove(self, x: Transaction) -> None:
        """Take any event off the chain."""
        bucket, root = x.bucket, self.root
        x.scheduled = False
        self.size -= 1
        if self.is_list:
            self._unlink(x)
        elif bucket is not None:
            x.bucket = None
            last = bucket.pop()
            if last is not x:
                bucket[x.slot] = last
                last.slot = x.slot
        else:
            self.heap_size -= 1
            rest = take_children(x)
            if root is x or root is None:
                self.root = rest
            else:
                detach(x)
                self.root = root if rest is None else meld(root, rest)

    def members(self) -> list[Transaction]:
        """All the events, in no order."""
        members = nodes(self.root) + self.beyond
        for bucket in self.buckets:
            members.extend(bucket)
        return members

    def clear(self) -> None:
        """Forget all the events."""
        self.size, self.root = 0, None
        if not self.is_list:
            self._empty()
            self.is_list = True

    def _unlink(self, x: Transaction) -> None:
        """Take an event out of the list."""
        before = self.root
        if before is x:
            self.root = x.child
        while before is not None and before is not x:
            if before.child is x:
                before.child = x.child
                break
            before = before.child
        x.child = None

    def _make_list(self) -> None:
        """Turn the few events that are left into a list."""
        members = sorted(self._empty(), key=lambda x: (x.due, x.ticket))
        self.is_list = True
        for x in reversed(members):
            x.child = self.root
            self.root = x

    def _empty(self) -> list[Transaction]:
        """Take all the events out of the list, the heap and the buckets, and give them."""
        members = self.members()
        for x in members:
            x.child = x.before = x.after = x.bucket = None
        self.root, self.heap_size, self.spill_at = None, 0, _LARGE_HEAP
        self.buckets, self.beyond, self.reached = [], [], 0
        self.bucketed = self.is_list = False
        return members

    def _add_to_many(self, x: Transaction) -> None:
        """Add an event to the heap or a bucket, which are made now if the list is full."""
        if self.is_list:
            self._spread()
        if self.bucketed:
            self._file(x)
        else:
            self._push(x)
        if self.heap_size > self.spill_at:
            self._spread()

    def _push(self, x: Transaction) -> None:
        """Add an event to the heap."""
        root = self.root
        self.root = x if root is None else meld(root, x)
        self.heap_size += 1

    def _file(self, x: Transaction) -> None:
        """Put an event in its bucket, or in the heap if that bucket has joined it."""
        position = (x.due - self.start) * self.density
        if position < float(self.reached):
            self._push(x)
            return
        bucket = self.buckets[int(position)] if position < float(len(self.buckets)) else self.beyond
        x.bucket = bucket
        x.slot = len(bucket)
        bucket.append(x)

    def _refill(self) -> None:
        """Move the next bucket into the heap, which is empty."""
        if self.reached == len(self.buckets):
            self._spread()
            return
        bucket = self.buckets[self.reached]
        self.reached += 1
        # Reading them all first, with no branch between, lets their cache misses overlap.
        warmth = 0.0
        for x in bucket:
            warmth += x.due + x.priority + x.mark
        self.warmth = warmth
        for x in bucket:
            x.bucket = None
        if len(bucket) <= _LARGEST_SORTED:
            self.root, self.heap_size = sorted_heap(bucket), len(bucket)
        else:
            for x in bucket:
                self._push(x)
        bucket.clear()

    def _spread(self) -> None:
        """Lay the buckets out afresh, over twice the span that holds most of the events."""
        members = self._empty()
        count = len(members)
        if count >= _LARGE_HEAP:
            sample = sorted([x.due for x in members[:: count // _SAMPLE_SIZE]])
            self.start = sample[0]
            span = 2.0 * (sample[len(sample) * 3 // 4] - self.start)
            self.bucketed = 1e-100 < span < math.inf
            if self.bucketed:
                self.buckets = [[] for _ in range(count // _BUCKET_SIZE)]
                self.density = float(len(self.buckets)) / span
        for x in members:
            if self.bucketed:
                self._file(x)
            else:
                self._push(x)
        # Spreading costs as much as the events are many, so it must not be tried again soon.
        self.spill_at = max(_LARGE_HEAP, max(2 * self.heap_size, count // 4))
