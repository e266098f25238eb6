"""The way of GPSS/H and classic GPSS: the current events chain is scanned, again and again.

Refused transactions keep their place on that chain, which their rank and ticket record. They wait
apart from it, though, and come back only when a scan could find them able to move: all who tested
an entity when it changes, and of those in line for a facility or a storage, one at a time.
"""

from __future__ import annotations

from typing import Final, final

from gpss.engine.core.block import Block
from gpss.engine.core.chain import Chain
from gpss.engine.core.crowds import ScanCrowds
from gpss.engine.core.entity import Entity, Resource
from gpss.engine.core.facility import Facility
from gpss.engine.core.machine import Machine
from gpss.engine.core.storage import Storage
from gpss.engine.core.transaction import Transaction
from gpss.randomness.sources import RandomSource
from gpss.source.limits import Limits


@final
class Scan(Machine):
    """The machine of GPSS/H. A transaction moves as far as it can, and then the scan goes on.

    If the move has set the status change flag, the scan starts again from the head of the chain.
    """

    def __init__(self, random: RandomSource, limits: Limits) -> None:
        self.passed: Final = Chain()  # woken, but at a place that this scan has already passed
        # The resource that woke the moving transaction. When that one stops, the resource is
        # offered to its next waiter.
        self.offered: Resource | None = None
        super().__init__(random, limits)
        self.each_pass: Final = Entity(self, "scan", 0)  # announced when the scan starts again
        self.crowds: Final = ScanCrowds(self)

    def select(self) -> Transaction | None:
        """The paused transaction, or else the next in the scan, which may start again first."""
        if self.paused:
            self.paused = False
            return self.active
        offered = self.offered
        if offered is not None:
            self.offered = None
            self._offer(offered)
        if self.changed:
            self._restart()
        elif len(self.crowds.open):
            self.crowds.call(False)
        x = self.current.head
        while x is None:
            if not self._update_clock():
                return None
            x = self.current.head
        self.current.remove(x)
        self.crowds.rank = x.rank
        self.crowds.ticket = x.ticket
        if x.offer is not None:
            self.offered = x.offer
            x.offer = None
        return x

    def _restart(self) -> None:
        """Start the scan again from the head of the chain."""
        self.changed = False
        self.each_pass.announce()
        self.crowds.passes += 1
        if self.passed.size:
            for x in self.passed.drain():
                self.current.insert(x)
        if len(self.crowds.open):
            self.crowds.call(True)

    def _update_clock(self) -> bool:
        """Bring in the events of the next time, if there are any, and start the scan again."""
        if self.future.size or (self.passed.size == 0 and len(self.crowds.open) == 0):
            x = self.next_event()
            if x is None:
                return False
            self.line_up(self.current, x)
            while self.future.has_due(self.clock):
                self.line_up(self.current, self.future.take())
        self._restart()
        return True

    def wait_for_change(self, x: Transaction, block: Block, consulted: list[Entity]) -> None:
        if len(consulted) == 0:
            consulted.append(self.each_pass)
        if not self.crowds.take_in(x, block, consulted):
            self.retries.join(x, consulted)

    def wake(self, x: Transaction) -> None:
        if x.number == 0:
            self.crowds.woken(x)
        elif self.crowds.has_passed(x):
            self.passed.insert(x)
        else:
            self.current.insert(x)

    def disperse(self) -> None:
        self.crowds.disperse()

    def wait_in(self, line: Chain, x: Transaction) -> None:
        line.insert(x)

    def wait_to_preempt(self, facility: Facility, x: Transaction, by_priority: bool) -> None:
        if facility.pending.size == 0:
            facility.only_priorities_pend = True
        facility.only_priorities_pend = facility.only_priorities_pend and by_priority
        facility.pending.insert(x)

    def reopen_facility(self, facility: Facility) -> None:
        if facility.owner is None and len(facility.claims):
            facility.restore_claimant()
        self._offer(facility)

    def reopen_storage(self, storage: Storage) -> None:
        self._offer(storage)

    def _offer(self, resource: Resource) -> None:
        """Wake the first waiter whom the resource could take. Another may still get there first."""
        x = resource.candidate()
        if x is not None:
            resource.call_from_line(x)
            x.offer = resource
            self.current.insert(x)

    def pass_offer_on(self, x: Transaction) -> None:
        resource = x.offer
        if resource is not None:
            x.offer = None
            self._offer(resource)

    def give_way(self, x: Transaction) -> None:
        self.changed = True
        self.current.insert(x)

    def reprioritised(self, x: Transaction) -> None:
        self.changed = True
        self.tickets += 1
        x.ticket = self.tickets
        x.rank = -x.priority

    def altered(self, x: Transaction, priority_too: bool) -> None:
        """A waiter tries again. With a new priority it goes to the end of its new class."""
        self.try_again(x)
        super().altered(x, priority_too)
        if not priority_too:
            return
        self.changed = True
        line = x.chain
        if line is not None and (line is self.current or line is self.passed):
            line.remove(x)
            self.ready(x)
            if x.offer is not None:
                self._offer(x.offer)  # another may now be first
        elif x is self.active and line is None and not x.scheduled:
            self.reprioritised(x)

    def claim_position(self, facility: Facility, owner: Transaction) -> int:
        claims, at = facility.claims, 0
        while at < len(claims) and claims[at].holder.priority > owner.priority:
            at += 1
        return at

    def called_waiters(self, facility: Facility) -> list[Transaction]:
        return [x for x in self.current.members() + self.passed.members() if x.offer is facility]

    def waiters(self, facility: Facility) -> list[Transaction]:
        waiting = super().waiters(facility) + self.called_waiters(facility)
        return sorted(waiting, key=lambda x: (x.rank, x.ticket))

    def consult_average(self) -> None:
        self.consult_clock()

    def consult_anything(self) -> None:
        self.each_pass.consult()

    def held_back(self) -> list[Transaction]:
        return [
            x
            for x in self.population.alive()
            if x.watched is not None
            or (x.chain is not None and (x.chain is self.passed or x.chain.resource is not None))
        ]

    def clear(self) -> None:
        super().clear()
        self.offered = None
        self.crowds.rank, self.crowds.ticket = 0.0, 0
