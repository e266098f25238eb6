"""GPSS World's way of waking: what is given up goes at once to the first in its line."""

from __future__ import annotations

from typing import Final, final

from mypy_extensions import i64

from gpss.engine.core.chain import Chain
from gpss.engine.core.entity import Entity
from gpss.engine.core.facility import Facility
from gpss.engine.core.faults import Fault
from gpss.engine.core.machine import Machine
from gpss.engine.core.storage import Storage
from gpss.engine.core.transaction import Transaction
from gpss.randomness.streams import Stream

_PART: Final = 2048
_TIES: Final = (0, 0)  # the place that draws for simultaneous events


def _in_random_order(due: list[Transaction], stream: Stream) -> list[Transaction]:
    """Each is drawn from those left. They are kept in parts, as taking from a long list is slow."""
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
    def select(self) -> Transaction | None:
        current = self.current
        head = current.head
        if self.paused:
            self.paused = False
            x = self.active
            if head is None or head.rank >= -x.priority:
                return x
            self.tickets += 1
            x.ticket = -self.tickets  # ahead of its peers
            x.rank = -x.priority
            current.insert(x)
        if head is None:
            head = self.next_event()
            following = self.future.root
            if head is None or (
                current.head is None
                and (
                    self.future.size == 0 or (following is not None and following.due > self.clock)
                )
            ):
                return head
            head = self._shuffle([head])
        current.remove(head)
        return head

    def _shuffle(self, due: list[Transaction]) -> Transaction:
        """Simultaneous events join the current events chain in a random order."""
        x = self.future.take_until(self.clock)
        while x is not None:
            due.append(x)
            x = self.future.take_until(self.clock)
        if self.random.breaks_ties and len(due) > 1:
            due = _in_random_order(due, self.random.stream(1, _TIES))
        for x in due:
            self.ready(x)
        head = self.current.head
        assert head is not None
        return head

    def ready(self, x: Transaction) -> None:
        self.line_up(self.current, x)
        if x.priority > self.active.priority:
            self.next_check = 0

    def wake(self, x: Transaction) -> None:
        self.ready(x)

    def wait_in(self, line: Chain, x: Transaction) -> None:
        self.line_up(line, x)

    def wait_for_change(self, x: Transaction, consulted: list[Entity] | None) -> None:
        if not consulted:
            raise Fault(
                f"transaction {x.number} waits for a condition that nothing can change",
                "GPSS World tests again when an entity or the clock changes, not a parameter or "
                "a user variable, as GPSS/H (`--dialect h`) would; give the block somewhere else "
                "to go, or test a savevalue",
            )
        super().wait_for_change(x, consulted)

    def wait_to_preempt(self, facility: Facility, x: Transaction, by_priority: bool) -> None:
        if by_priority or not facility.available:
            self.line_up(facility.delay, x)
        else:
            self.tickets += 1
            x.rank, x.ticket = 0.0, self.tickets  # first come, whatever the priority
            facility.pending.insert(x)

    def reopen_facility(self, facility: Facility) -> None:
        if facility.owner is not None:
            return
        line = facility.pending
        x = facility.first_served(line) if line.size else None
        if x is None:
            if len(facility.claims) and facility.restore_claimant():
                return
            line = facility.delay
            x = facility.first_served(line)
        if x is not None:
            line.remove(x)
            block = x.next.granted(x)
            self.enter(x, block)
            facility.capture(x, block.preempts(len(facility.claims) > 0))
            self.ready(x)

    def reopen_storage(self, storage: Storage) -> None:
        x = storage.candidate()
        while x is not None:
            after = x.after
            storage.delay.remove(x)
            self.enter(x, x.next.granted(x))
            storage.fill(x, storage.fitting)
            self.ready(x)
            x = storage.first_fitting(after)

    def give_way(self, x: Transaction) -> None:
        self.ready(x)

    def reprioritised(self, x: Transaction) -> None:
        head = self.current.head
        if head is not None and head.rank < -x.priority:
            self.next_check = 0
