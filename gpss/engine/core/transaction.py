"""The things that move through a model."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Final, final

from mypy_extensions import i64

if TYPE_CHECKING:
    from gpss.engine.core.block import Block
    from gpss.engine.core.chain import Chain
    from gpss.engine.core.entity import Entity, ParameterKey, Resource
    from gpss.engine.core.groups import Group
    from gpss.engine.core.queue import Queue

SLOTS: Final = 6
ABSENT: Final = math.nan


@final
class Layout:
    """How many parameters of each type a transaction of GPSS/H has."""

    def __init__(self, counts: list[int], usual: int) -> None:
        self.counts = counts
        self.usual: i64 = usual  # the type of a parameter named without one


@final
class Transaction:
    """Number 0 marks one that is not alive. The objects are used again, to spare the allocator."""

    # Uncompiled, a dictionary of so many fields would treble its size.
    __slots__ = (
        "after", "before", "block", "boxed", "bucket", "chain", "child", "delayed", "due", "family",
        "groups", "interruptions", "is_landmark", "layout", "mark", "next", "number", "offer",
        "other_queues", "owned", "p0", "p1", "p2", "p3", "p4", "p5", "priority", "queue",
        "queued_at", "rank", "remaining", "slot", "suspended", "ticket", "traced", "unborn",
        "watched", "woken_from", "woken_ticket",
    )  # fmt: skip

    def __init__(self, nowhere: Block) -> None:
        # The fields lie in memory in this order, and those that every move touches come first.
        self.due = 0.0
        self.ticket: i64 = 0
        self.bucket: list[Transaction] | None = None  # where it is among the future events
        self.slot: i64 = 0
        self.child: Transaction | None = None
        self.before: Transaction | None = None
        self.after: Transaction | None = None
        self.priority = 0.0
        self.block = nowhere
        self.next = nowhere
        self.interruptions: i64 = 0
        self.offer: Resource | None = None  # what woke it, in a scan
        self.mark = 0.0

        self.number: i64 = 0
        self.family: i64 = 0
        self.owned: i64 = 0
        self.chain: Chain | None = None  # which is ordered by rank and then by ticket
        self.rank = 0.0
        self.is_landmark = False
        self.unborn = False
        self.delayed = False
        self.traced = False
        self.suspended = False  # at rest until its preemptions end
        self.remaining = 0.0

        # Most transactions are in one queue at a time, which then needs no dictionary.
        self.queue: Queue | None = None
        self.queued_at = 0.0
        self.other_queues: dict[Queue, float] | None = None
        self.groups: list[Group] | None = None

        # The numbers in the first parameters that a model uses are kept unboxed, in these.
        self.p0 = self.p1 = self.p2 = self.p3 = self.p4 = self.p5 = ABSENT
        self.boxed: dict[ParameterKey, object] | None = None
        self.layout: Layout | None = None

        self.watched: list[Entity] | None = None  # the retry chains that it is on
        self.woken_from: list[Entity] | None = None  # those that it was on, until it moves
        self.woken_ticket: i64 = 0

    def unboxed(self, slot: i64) -> float:
        """NaN if the parameter has no slot, does not exist, or holds no number."""
        if slot < 3:
            return self.p0 if slot == 0 else self.p1 if slot == 1 else self.p2
        return self.p3 if slot == 3 else self.p4 if slot == 4 else self.p5 if slot == 5 else ABSENT

    def _set_unboxed(self, slot: i64, number: float) -> None:
        if slot == 0:
            self.p0 = number
        elif slot == 1:
            self.p1 = number
        elif slot == 2:
            self.p2 = number
        elif slot == 3:
            self.p3 = number
        elif slot == 4:
            self.p4 = number
        elif slot == 5:
            self.p5 = number

    def parameter(self, key: ParameterKey) -> object:
        """None if it does not exist."""
        number = self.unboxed(key.slot)
        if number == number:
            return number
        return None if self.boxed is None else self.boxed.get(key)

    def set_number(self, key: ParameterKey, number: float) -> None:
        if key.slot < SLOTS:
            self._set_unboxed(key.slot, number)
        else:
            self.set_boxed(key, number)

    def set_boxed(self, key: ParameterKey, value: object) -> None:
        self._set_unboxed(key.slot, ABSENT)
        if self.boxed is None:
            self.boxed = {}
        self.boxed[key] = value

    def copy_parameters(self, other: Transaction) -> None:
        self.p0, self.p1, self.p2 = other.p0, other.p1, other.p2
        self.p3, self.p4, self.p5 = other.p3, other.p4, other.p5
        self.boxed = None if other.boxed is None else other.boxed.copy()

    def drop_parameters(self) -> None:
        self.p0 = self.p1 = self.p2 = self.p3 = self.p4 = self.p5 = ABSENT
        self.boxed = None

    @property
    def parameters(self) -> dict[Entity, object]:
        """A copy of them all."""
        keys = [*self.block.machine.slotted, *(self.boxed or ())]
        return {key: self.parameter(key) for key in keys if self.parameter(key) is not None}
