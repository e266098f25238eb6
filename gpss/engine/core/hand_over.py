"""GPSS World's way of waking: what is given up goes at once to the first in its line."""

from __future__ import annotations

from typing import Final, final

from mypy_extensions import i64

from gpss.engine.core.block import Block
from gpss.engine.core.chain import Chain
from gpss.engine.core.crowds import HandOverCrowds
from gpss.engine.core.entity import Entity
from gpss.engine.core.facility import Facility
from gpss.engine.core.faults import Fault
from gpss.engine.core.machine import Machine
from gpss.engine.core.storage import Storage
from gpss.engine.core.transaction import Transaction
from gpss.randomness.sources import TIES, RandomSource
from gpss.randomness.streams import Stream
from gpss.source.limits import Limits

_PART: Final = 2048


def _in_random_order(due: list[Transaction], stream: Stream) -> list[Transaction]:
    """Shuffle as GPSS World does, by drawing each transaction from those that are left.

    They are kept in parts, since taking one from the middle of a long list is slow.
    """
    left: i64 = len(due)
    parts = [due] if left <= _PART else [due[at : at + _PART] for at in range(0, len(due), _PART)]
    order = []
    while left > 0:
        index: i64 = stream.below(left) if left > 1 else 0
        for part in parts:
            if index < len(part):
                order.append(part.pop(index))
                break
            index -= len(part)
        left -= 1
    return order


@final
class HandOver(Machine):
    """The machine of GPSS World. Only transactions that can move are on the current events chain.

    The moving transaction keeps its turn until it comes to rest, or until one of higher priority
    is made ready.
    """

    def __init__(self, random: RandomSource, limits: Limits) -> None:
        super().__init__(random, limits)
        self.crowds: Final = HandOverCrowds(self)

    def select(self) -> Transaction | None:
        """The paused transaction, or else the first that is ready, or else the next event's."""
        if self.paused and self._keeps_turn():
            return self.active
        while True:
            x = self.current.head
            if x is None:
                x = self.next_event()
                if x is None or (self.current.size == 0 and not self.future.has_due(self.clock)):
                    return x
                self._shuffle(x)
            elif x.number != 0:
                self.current.remove(x)
                return x
            else:  # It is the stand-in of a crowd.
                x = self.crowds.call(x)
                if x is not None:
                    return x

    def _keeps_turn(self) -> bool:
        """Whether the paused transaction goes on. If not, it waits ahead of its peers."""
        self.paused = False
        x, head = self.active, self.current.head
        if head is None or head.rank >= -x.priority:
            return True
        self.tickets += 1
        x.ticket = -self.tickets
        x.rank = -x.priority
        self.current.insert(x)
        return False

    def _shuffle(self, first: Transaction) -> None:
        """Put this event and all others of its time on the current events chain, at random."""
        due = [first]
        x = self.future.take_until(self.clock)
        while x is not None:
            due.append(x)
            x = self.future.take_until(self.clock)
        if self.random.breaks_ties and len(due) > 1:
            due = _in_random_order(due, self.random.stream(1, TIES))
        for x in due:
            self.line_up(self.current, x)

    def wait_for_change(self, x: Transaction, block: Block, consulted: list[Entity]) -> None:
        if len(consulted) == 0:
            raise Fault(
                f"transaction {x.number} waits for a condition that nothing can change",
                "GPSS World tests again when an entity or the clock changes, not a parameter or "
                "a user variable, as GPSS/H (`--dialect h`) would; give the block somewhere else "
                "to go, or test a savevalue",
                code="endless-wait",
            )
        if not self.crowds.take_in(x, block, consulted):
            self.retries.join(x, consulted)

    def wake(self, x: Transaction) -> None:
        if x.number == 0:
            self.crowds.woken(x)
        else:
            self.ready(x)

    def disperse(self) -> None:
        self.crowds.disperse()

    def wait_in(self, line: Chain, x: Transaction) -> None:
        self.line_up(line, x)

    def wait_to_preempt(self, facility: Facility, x: Transaction, by_priority: bool) -> None:
        if by_priority or not facility.available:
            self.line_up(facility.delay, x)
        else:
            self.tickets += 1
            x.rank, x.ticket = 0.0, self.tickets  # first come, whatever the priority
            facility.pending.insert(x)

    def reopen_facility(self, facility: Facility) -> None:
        """Hand it to the first on the pending chain, or else the interrupt or the delay chain."""
        if facility.owner is not None:
            return
        x = facility.first_served(facility.pending) if facility.pending.size else None
        if x is None:
            if len(facility.claims) and facility.restore_claimant():
                return
            x = facility.first_served(facility.delay)
            if x is None:
                return
        facility.call_from_line(x)
        block = x.next.granted(x)
        self.enter(x, block)
        facility.capture(x, block.preempts(len(facility.claims) > 0))
        self.ready(x)

    def reopen_storage(self, storage: Storage) -> None:
        """Admit, in the order of the line, each waiter whose demand fits."""
        x = storage.candidate()
        while x is not None:
            after = x.after
            storage.delay.remove(x)
            self.enter(x, x.next.granted(x))
            storage.take(x, storage.fitting)
            self.ready(x)
            x = storage.first_fitting(after)

    def give_way(self, x: Transaction) -> None:
        self.ready(x)

    def reprioritised(self, x: Transaction) -> None:
        head = self.current.head
        if head is not None and head.rank < -x.priority:
            self.next_check = 0

    def altered(self, x: Transaction, priority_too: bool) -> None:
        """Nobody is moved or woken. A new priority counts when it next joins a chain."""
        if priority_too and x is self.active:
            self.reprioritised(x)
        if priority_too and x.watched is not None and x.seat is not None:
            self.disperse()  # the members of a crowd have one priority
        super().altered(x, priority_too)
