"""The future events chain: by time, and equal times in the order of scheduling.

The nearest events are in a heap. A large heap misses the processor's cache at every level, so once
there are many the later ones wait, unsorted, in buckets of equal spans of time.
"""

from __future__ import annotations

import math
from typing import Final, final

from mypy_extensions import i64

from gpss.engine.core.heap import detach, meld, nodes, take_children
from gpss.engine.core.transaction import Transaction

_LARGE_HEAP: Final = 256
_BUCKET_SIZE: Final = 12
_SAMPLE_SIZE: Final = 64


@final
class FutureEvents:
    def __init__(self) -> None:
        self.size: i64 = 0
        self.root: Transaction | None = None
        self.heap_size: i64 = 0
        self.spill_at: i64 = _LARGE_HEAP
        self.in_heap: list[Transaction] = []  # the `bucket` of those in the heap; it stays empty
        # Bucket i spans from start + i / density. Those before `reached` have joined the heap.
        self.bucketed = False
        self.buckets: list[list[Transaction]] = []
        self.start = 0.0
        self.density = 0.0
        self.reached: i64 = 0
        self.beyond: list[Transaction] = []
        self.warmth = 0.0

    def add(self, x: Transaction) -> None:
        self.size += 1
        if self.bucketed:
            self._file(x)
        else:
            self._push(x)
        if self.heap_size > self.spill_at:
            self._spread(self.members())

    def first(self) -> Transaction:
        """The chain must not be empty."""
        root = self.root
        while root is None:
            self._refill()
            root = self.root
        return root

    def take_until(self, time: float) -> Transaction | None:
        """Take the first event off the chain, if there is one by that time."""
        x = self.root
        if x is None:
            if self.size == 0:
                return None
            x = self.first()
        if x.due > time:
            return None
        self.root = take_children(x)
        self.size -= 1
        self.heap_size -= 1
        x.bucket = None
        return x

    def remove(self, x: Transaction) -> None:
        bucket, root = x.bucket, self.root
        assert bucket is not None
        x.bucket = None
        self.size -= 1
        if bucket is not self.in_heap:
            last = bucket.pop()
            if last is not x:
                bucket[x.slot] = last
                last.slot = x.slot
            return
        self.heap_size -= 1
        rest = take_children(x)
        if root is x or root is None:
            self.root = rest
        else:
            detach(x)
            self.root = root if rest is None else meld(root, rest)

    def members(self) -> list[Transaction]:
        """In no order."""
        members = nodes(self.root) + self.beyond
        for bucket in self.buckets:
            members.extend(bucket)
        return members

    def _push(self, x: Transaction) -> None:
        root = self.root
        self.root = x if root is None else meld(root, x)
        self.heap_size += 1
        x.bucket = self.in_heap

    def _file(self, x: Transaction) -> None:
        position = (x.due - self.start) * self.density
        if position < float(self.reached):
            self._push(x)
            return
        bucket = self.buckets[int(position)] if position < float(len(self.buckets)) else self.beyond
        x.bucket = bucket
        x.slot = len(bucket)
        bucket.append(x)

    def _refill(self) -> None:
        if self.reached == len(self.buckets):
            self._spread(self.beyond)
            return
        bucket = self.buckets[self.reached]
        self.reached += 1
        # Reading them all first, with no branch between, lets their cache misses overlap.
        warmth = 0.0
        for x in bucket:
            warmth += x.due + x.priority + x.mark
        self.warmth = warmth
        for x in bucket:
            self._push(x)
        bucket.clear()

    def _spread(self, members: list[Transaction]) -> None:
        """Lay the buckets out afresh, over twice the span that holds most of the events."""
        count = len(members)
        for x in nodes(self.root):
            x.child = x.before = x.after = None
        self.root, self.heap_size = None, 0
        self.buckets, self.beyond, self.reached = [], [], 0
        self.bucketed = False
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
