"""The future events chain: by time, and equal times in the order of scheduling.

The nearest events are in a binary heap. A large heap misses the processor's cache at every level,
so once there are many the later ones wait, unsorted, in buckets of equal spans of time.
"""

from __future__ import annotations

import math
from typing import Final, final

from mypy_extensions import i64

from gpss.engine.core.transaction import Transaction

_LARGE_HEAP: Final = 256
_BUCKET_SIZE: Final = 8
_SAMPLE_SIZE: Final = 64


def _sooner(first: Transaction, second: Transaction) -> bool:
    return first.due < second.due or (first.due == second.due and first.ticket < second.ticket)


@final
class FutureEvents:
    def __init__(self) -> None:
        self.size: i64 = 0
        self.heap: list[Transaction] = []
        self.spill_at: i64 = _LARGE_HEAP
        # Bucket i spans from start + i / density. Those before `reached` have joined the heap.
        self.bucketed = False
        self.buckets: list[list[Transaction]] = []
        self.start = 0.0
        self.density = 0.0
        self.reached: i64 = 0
        self.beyond: list[Transaction] = []

    def add(self, x: Transaction) -> None:
        self.size += 1
        if self.bucketed:
            self._file(x)
        else:
            self._push(x)
        if len(self.heap) > self.spill_at:
            self._spread(self.members())

    def first(self) -> Transaction:
        """The chain must not be empty."""
        while len(self.heap) == 0:
            self._refill()
        return self.heap[0]

    def remove(self, x: Transaction) -> None:
        bucket = x.bucket
        assert bucket is not None
        x.bucket = None
        self.size -= 1
        last = bucket.pop()
        if last is x:
            return
        if bucket is self.heap:
            self._sink(last, x.slot)
        else:
            bucket[x.slot] = last
            last.slot = x.slot

    def members(self) -> list[Transaction]:
        """In no order."""
        members = self.heap + self.beyond
        for bucket in self.buckets:
            members.extend(bucket)
        return members

    def _push(self, x: Transaction) -> None:
        heap = self.heap
        x.bucket = heap
        heap.append(x)
        self._rise(x, len(heap) - 1)

    def _rise(self, x: Transaction, slot: i64) -> None:
        heap = self.heap
        while slot > 0:
            above = (slot - 1) >> 1
            parent = heap[above]
            if not _sooner(x, parent):
                break
            heap[slot] = parent
            parent.slot = slot
            slot = above
        heap[slot] = x
        x.slot = slot

    def _sink(self, x: Transaction, slot: i64) -> None:
        """Move the hole to a leaf, and let x rise from there: it nearly always belongs low."""
        heap = self.heap
        size: i64 = len(heap)
        below = 2 * slot + 1
        while below < size:
            child = heap[below]
            if below + 1 < size:
                sibling = heap[below + 1]
                if _sooner(sibling, child):
                    child = sibling
                    below += 1
            heap[slot] = child
            child.slot = slot
            slot = below
            below = 2 * slot + 1
        self._rise(x, slot)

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
        for x in bucket:
            self._push(x)
        bucket.clear()

    def _spread(self, members: list[Transaction]) -> None:
        """Lay the buckets out afresh, over twice the span that holds most of the events."""
        count = len(members)
        self.heap, self.buckets, self.beyond, self.reached = [], [], [], 0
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
        self.spill_at = max(_LARGE_HEAP, max(2 * len(self.heap), count // 4))
