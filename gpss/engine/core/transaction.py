"""The things that move through a model."""

from __future__ import annotations

from typing import TYPE_CHECKING, final

from mypy_extensions import i64

if TYPE_CHECKING:
    from gpss.engine.core.block import Block
    from gpss.engine.core.chain import Chain
    from gpss.engine.core.groups import Group
    from gpss.engine.core.meter import Meter, Resource
    from gpss.engine.core.queue import Queue


@final
class Layout:
    """How many parameters of each type a transaction of GPSS/H has."""

    def __init__(self, counts: list[int], usual: int) -> None:
        self.counts = counts
        self.usual: i64 = usual  # the type of a parameter named without one


@final
class Transaction:
    """Number 0 marks one that is not alive. The objects are used again, to spare the allocator."""

    def __init__(self, nowhere: Block) -> None:
        self.number: i64 = 0
        self.family: i64 = 0
        self.priority = 0.0
        self.mark = 0.0
        self.block = nowhere
        self.next = nowhere
        self.parameters: dict[Meter, object] = {}
        self.layout: Layout | None = None
        self.unborn = False
        self.delayed = False
        self.traced = False

        # Its place on a chain, which is ordered by rank and then by ticket.
        self.chain: Chain | None = None
        self.before: Transaction | None = None
        self.after: Transaction | None = None
        self.rank = 0.0
        self.ticket: i64 = 0

        # Its place among the future events.
        self.due = 0.0
        self.bucket: list[Transaction] | None = None
        self.slot: i64 = 0

        self.watched: list[Meter] | None = None  # the retry chains that it is on
        self.woken_from: list[Meter] | None = None  # those that it was on, until it moves
        self.woken_ticket: i64 = 0
        self.offer: Resource | None = None  # what woke it, in a scan

        self.owned: i64 = 0
        self.interruptions: i64 = 0
        self.suspended = False  # at rest until its preemptions end
        self.remaining = 0.0

        # Most transactions are in one queue at a time, which then needs no dictionary.
        self.queue: Queue | None = None
        self.queued_at = 0.0
        self.other_queues: dict[Queue, float] | None = None
        self.groups: list[Group] | None = None
