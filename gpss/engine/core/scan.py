"""The way of GPSS/H and classic GPSS: the current events chain is scanned, again and again.

Refused transactions keep their place on that chain, which their rank and ticket record. They wait
apart from it, though, and come back only when a scan could find them able to move: all who tested
an entity when it changes, and of those in line for a facility or a storage, one at a time.
"""

from __future__ import annotations

from typing import final

from mypy_extensions import i64

from gpss.engine.core.chain import Chain
from gpss.engine.core.entity import Entity, Resource
from gpss.engine.core.facility import Facility
from gpss.engine.core.machine import Machine
from gpss.engine.core.storage import Storage
from gpss.engine.core.transaction import Transaction
from gpss.randomness.sources import RandomSource
from gpss.source.limits import Limits


@final
class Scan(Machine):
    each_pass: Entity

    def __init__(self, random: RandomSource, limits: Limits) -> None:
        super().__init__(random, limits)
        self.passed = Chain()  # woken, but at a place that this scan has already passed
        self.scan_rank = 0.0
        self.scan_ticket: i64 = 0
        self.offered: Resource | None = None  # to the mover, and next to whoever follows it

    def prepare(self) -> None:
        super().prepare()
        self.each_pass = Entity(self, "scan", 0)

    def select(self) -> Transaction | None:
        if self.paused:
            self.paused = False
            return self.active
        offered = self.offered
        if offered is not None:
            self.offered = None
            self._offer(offered)
        if self.changed:
            self._restart()
        x = self.current.head
        if x is None:
            x = self._update_clock()
            if x is None:
                return None
        self.current.remove(x)
        self.scan_rank = x.rank
        self.scan_ticket = x.ticket
        if x.offer is not None:
            self.offered = x.offer
            x.offer = None
        return x

    def _restart(self) -> None:
        self.changed = False
        self.each_pass.announce()
        if self.passed.size:
            for x in self.passed.drain():
                self.current.insert(x)

    def _update_clock(self) -> Transaction | None:
        if self.future.size or not self.passed.size:
            x = self.next_event()
            if x is None:
                return None
            while x is not None:
                self.ready(x)
                x = self.future.take_until(self.clock)
        self._restart()
        return self.current.head

    def wake(self, x: Transaction) -> None:
        ahead = x.rank < self.scan_rank or (
            x.rank == self.scan_rank and x.ticket <= self.scan_ticket
        )
        (self.passed if ahead else self.current).insert(x)

    def wait_in(self, line: Chain, x: Transaction) -> None:
        line.insert(x)

    def wait_for_change(self, x: Transaction, consulted: list[Entity] | None) -> None:
        super().wait_for_change(x, consulted or [self.each_pass])

    def wait_to_preempt(self, facility: Facility, x: Transaction, by_priority: bool) -> None:
        facility.pending.insert(x)

    def reopen_facility(self, facility: Facility) -> None:
        if facility.owner is None and len(facility.claims):
            facility.restore_claimant()
        self._offer(facility)

    def reopen_storage(self, storage: Storage) -> None:
        self._offer(storage)

    def _offer(self, resource: Resource) -> None:
        x = resource.candidate()
        if x is not None and x.chain is not None:
            x.chain.remove(x)
            x.offer = resource
            self.current.insert(x)

    def give_way(self, x: Transaction) -> None:
        self.changed = True
        self.current.insert(x)

    def reprioritised(self, x: Transaction) -> None:
        self.changed = True
        self.tickets += 1
        x.ticket = self.tickets
        x.rank = -x.priority

    def altered(self, x: Transaction, priority_too: bool) -> None:
        self.try_again(x)
        if not priority_too:
            return
        self.changed = True
        line = x.chain
        if line is not None and (line is self.current or line is self.passed):
            line.remove(x)
            self.ready(x)
            if x.offer is not None:
                self._offer(x.offer)  # another may now be first
        elif x is self.active and line is None and x.bucket is None:
            self.reprioritised(x)

    def pass_offer_on(self, x: Transaction) -> None:
        resource = x.offer
        if resource is not None:
            x.offer = None
            self._offer(resource)

    def claim_position(self, facility: Facility, owner: Transaction) -> int:
        claims, at = facility.claims, 0
        while at < len(claims) and claims[at].holder.priority > owner.priority:
            at += 1
        return at

    def waiters(self, facility: Facility) -> list[Transaction]:
        woken = [x for x in self.current.members() + self.passed.members() if x.offer is facility]
        return sorted(super().waiters(facility) + woken, key=lambda x: (x.rank, x.ticket))

    def consult_average(self) -> None:
        self.consult_clock()

    def consult_anything(self) -> None:
        if self.consulted is not None:
            self.consulted.append(self.each_pass)

    def held_back(self) -> list[Transaction]:
        waiting = [x for x in self.alive() if x.watched is not None or x.chain is not None]
        return [
            x
            for x in waiting
            if x.chain is not self.current and (x.chain is None or x.chain.keeper is None)
        ]

    def clear(self) -> None:
        super().clear()
        self.offered = None
