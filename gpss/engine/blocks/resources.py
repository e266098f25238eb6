"""Blocks that take and give back facilities and storages."""

from __future__ import annotations

from typing import cast, final

from gpss.engine.blocks.storing import Counting, units_of
from gpss.engine.core.block import Block
from gpss.engine.core.facility import Facility
from gpss.engine.core.machine import Machine
from gpss.engine.core.queue import forget_order
from gpss.engine.core.storage import Storage
from gpss.engine.core.transaction import Transaction
from gpss.engine.expressions.places import Place
from gpss.engine.expressions.references import Destination, Reference
from gpss.engine.expressions.value import Value


@final
class TimeLeft:
    """The parameter in which a transaction that is interrupted keeps the rest of its ADVANCE."""

    def __init__(self, machine: Machine, place: Place, only_if_scheduled: bool) -> None:
        self.machine = machine
        self.place = place
        self.only_if_scheduled = only_if_scheduled

    def save(self, x: Transaction) -> None:
        if x.bucket is not None or not self.only_if_scheduled:
            self.place.set(x, self.machine.time_left(x))
            self.machine.altered(x, False)
            forget_order(x)


@final
class Eviction:
    """What PREEMPT or FUNAVAIL does with the owner of a facility."""

    def __init__(
        self,
        ousts: bool,
        removes: bool,
        destination: Destination | None,
        time_left: TimeLeft | None,
    ) -> None:
        self.ousts = ousts
        self.removes = removes
        self.destination = destination
        self.time_left = time_left

    def carry_out(
        self, facility: Facility, owner: Transaction, x: Transaction, mover: Transaction
    ) -> None:
        """An owner that has left the model can be ousted, but has no time left and no way to go."""
        machine = facility.machine
        is_alive = owner.block is not machine.nowhere
        if is_alive and self.time_left is not None:
            self.time_left.save(owner)
        if self.ousts:
            facility.oust(owner, not self.removes)
        if is_alive and self.destination is not None:
            machine.displace(owner, self.destination.block(x), mover)


class Capture(Block):
    facility: Facility  # the one that `accepts` last looked at

    def __init__(self, machine: Machine, which: Reference) -> None:
        super().__init__(machine, True)
        self.which = which

    def look(self, x: Transaction) -> Facility:
        facility = self.facility = cast(Facility, self.which.get(x))
        if self.machine.consulted is not None:
            self.machine.consulted.append(facility)
        return facility


@final
class Seize(Capture):
    def accepts(self, x: Transaction) -> bool:
        facility = self.look(x)
        return facility.owner is None and (facility.available or facility.serves(x))

    def approach(self, x: Transaction) -> Block | None:
        if self.accepts(x):
            return self
        self.facility.refuse_second_hold(x)
        self.machine.wait_in(self.facility.delay, x)
        return None

    def execute(self, x: Transaction) -> bool:
        self.facility.capture(x, False)
        return True


@final
class Preempt(Capture):
    def __init__(
        self,
        machine: Machine,
        which: Reference,
        by_priority: bool,
        eviction: Eviction,
        always_preempts: bool,
    ) -> None:
        super().__init__(machine, which)
        self.by_priority = by_priority
        self.eviction = eviction
        self.always_preempts = always_preempts

    def accepts(self, x: Transaction) -> bool:
        facility = self.look(x)
        owner = facility.owner
        if owner is None or not facility.serves(x):
            return facility.serves(x)
        if owner is x or (x.interruptions > 0 and facility.claim_of(x) is not None):
            return False
        if self.by_priority:
            self.machine.consult_anything()  # a priority announces no change
            return x.priority > owner.priority
        return not facility.preempted if self.always_preempts else len(facility.claims) == 0

    def approach(self, x: Transaction) -> Block | None:
        if self.accepts(x):
            return self
        self.facility.refuse_second_hold(x)
        self.machine.wait_to_preempt(self.facility, x, self.by_priority)
        return None

    def execute(self, x: Transaction) -> bool:
        facility = self.facility
        owner = facility.owner
        if owner is not None:
            self.eviction.carry_out(facility, owner, x, x)
        facility.capture(x, self.preempts(owner is not None))
        return True

    def preempts(self, ousts: bool) -> bool:
        return self.always_preempts or (ousts and not self.by_priority)


@final
class Release(Block):
    def __init__(self, machine: Machine, which: Reference) -> None:
        super().__init__(machine)
        self.which = which

    def execute(self, x: Transaction) -> bool:
        cast(Facility, self.which.get(x)).release(x)
        return True


@final
class Enter(Block):
    storage: Storage  # the one that `accepts` last looked at

    def __init__(
        self, machine: Machine, which: Reference, amount: Value | None, is_steady: bool
    ) -> None:
        super().__init__(machine, True)
        self.is_steady = is_steady
        self.which = which
        self.amount = amount
        self.units = 0.0

    def accepts(self, x: Transaction) -> bool:
        storage = self.storage = cast(Storage, self.which.get(x))
        if self.machine.consulted is not None:
            self.machine.consulted.append(storage)
        self.units = units_of(self.amount, x)
        return storage.fits(self.units)

    def approach(self, x: Transaction) -> Block | None:
        if self.accepts(x):
            return self
        self.storage.expect(self.units if self.is_steady else min(self.units, 1.0))
        self.machine.wait_in(self.storage.delay, x)
        return None

    def execute(self, x: Transaction) -> bool:
        self.machine.changed = True
        self.storage.fill(x, self.units)
        return True

    def demand(self, x: Transaction) -> float:
        return units_of(self.amount, x)

    def has_steady_demand(self) -> bool:
        return self.is_steady


@final
class Leave(Counting):
    def execute(self, x: Transaction) -> bool:
        cast(Storage, self.which.get(x)).give_back(x, units_of(self.amount, x))
        return True
