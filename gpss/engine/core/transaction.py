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
    from gpss.engine.core.tree import Seat

SLOTS: Final = 6
ABSENT: Final = math.nan


@final
class Layout:
    """How many parameters of each type a transaction of GPSS/H has."""

    def __init__(self, counts: list[int], usual: int) -> None:
        self.counts: Final = counts
        self.usual: i64 = usual  # the type of a parameter named without one


@final
class Transaction:
    """One customer, job or message. The objects are used again, and number 0 marks an idle one.

    `block` is the block that it is in, and `next` the one that it will try to enter.
    """

    # Uncompiled, a dictionary of so many fields would treble its size.
    __slots__ = (
        "after", "before", "block", "boxed", "bucket", "chain", "child", "delayed", "due", "family",
        "groups", "interruptions", "is_landmark", "last_facility", "layout", "mark", "next",
        "number", "offer", "other_queues", "owned", "p0", "p1", "p2", "p3", "p4", "p5", "priority",
        "queue", "queued_at", "rank", "remaining", "scheduled", "seat", "slot", "suspended",
        "ticket", "traced", "unborn", "watched", "woken_from", "woken_ticket",
    )  # fmt: skip

    def __init__(self, nowhere: Block) -> None:
        # The fields lie in memory in this order, and those that every move touches come first.
        self.due = 0.0
        self.ticket: i64 = 0  # decides between equal times, and between equal ranks
        self.bucket: list[Transaction] | None = None  # holds it while its event is far off
        self.slot: i64 = 0  # its index in that bucket
        self.child: Transaction | None = None
        self.before: Transaction | None = None
        self.after: Transaction | None = None
        self.priority = 0.0
        self.block = nowhere
        self.next = nowhere
        self.interruptions: i64 = 0  # the facilities from which it is preempted
        self.offer: Resource | None = None  # the facility or storage that woke it, in a scan
        self.mark = 0.0
        self.scheduled = False  # it is on the future events chain
        self.is_landmark = False
        self.unborn = False  # it has yet to enter its GENERATE
        self.delayed = False  # the delay indicator, which TRANSFER SIM reads
        self.traced = False
        self.suspended = False  # it rests until its preemptions end

        self.number: i64 = 0
        self.family: i64 = 0  # its assembly set
        self.owned: i64 = 0  # how many facilities it owns
        self.last_facility: i64 = 0  # the index of the one that it captured last
        self.chain: Chain | None = None
        self.rank = 0.0  # a chain is ordered by rank, which is usually minus the priority
        self.seat: Seat | None = None  # its place in the tree of a long line
        self.remaining = 0.0  # the time left of its ADVANCE, while it is suspended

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
        # Those that it was on. Reports count it there for as long as it keeps this ticket.
        self.woken_from: list[Entity] | None = None
        self.woken_ticket: i64 = 0

    def unboxed(self, slot: i64) -> float:
        """The number in a slot: NaN if the parameter has none, does not exist or is no number."""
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
        """The value of a parameter, or None if it does not exist."""
        number = self.unboxed(key.slot)
        if number == number:
            return number
        return None if self.boxed is None else self.boxed.get(key)

    def set_number(self, key: ParameterKey, number: float) -> None:
        """Give a parameter a number."""
        if key.slot < SLOTS:
            self._set_unboxed(key.slot, number)
        else:
            self.set_boxed(key, number)

    def set_boxed(self, key: ParameterKey, value: object) -> None:
        """Give a parameter a value that cannot be kept in a slot."""
        self._set_unboxed(key.slot, ABSENT)
        if self.boxed is None:
            self.boxed = {}
        self.boxed[key] = value

    def copy_parameters(self, other: Transaction) -> None:
        """Take the same parameters as another has."""
        self.p0, self.p1, self.p2 = other.p0, other.p1, other.p2
        self.p3, self.p4, self.p5 = other.p3, other.p4, other.p5
        self.boxed = None if other.boxed is None else other.boxed.copy()

    def forget(self) -> None:
        """Drop the parameters and the times of joining queues, before the object is used again."""
        self.p0 = self.p1 = self.p2 = self.p3 = self.p4 = self.p5 = ABSENT
        if self.boxed is not None or self.queue is not None or self.other_queues is not None:
            self.boxed = self.queue = self.other_queues = None

    @property
    def parameters(self) -> dict[Entity, object]:
        """A copy of all its parameters."""
        keys = [*self.block.machine.population.slotted, *(self.boxed or ())]
        return {key: self.parameter(key) for key in keys if self.parameter(key) is not None}


def precedes(first: Transaction, second: Transaction) -> bool:
    """Whether the first belongs ahead of the second on a chain."""
    return first.rank < second.rank or (first.rank == second.rank and first.ticket < second.ticket)
