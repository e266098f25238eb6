"""Blocks that take and give back facilities and storages."""

from __future__ import annotations

from typing import Final, cast, final

from mypy_extensions import i64

from gpss.engine.blocks.storing import Counting, units_of
from gpss.engine.core.block import Block
from gpss.engine.core.dependence import ANYTHING, NOTHING, PRIORITY, STATE
from gpss.engine.core.facility import Facility
from gpss.engine.core.machine import Machine
from gpss.engine.core.storage import Storage
from gpss.engine.core.transaction import Transaction
from gpss.engine.expressions.places import Place
from gpss.engine.expressions.references import Destination, Reference
from gpss.engine.expressions.value import Constant, Value


@final
class TimeLeft:
    """The parameter in which a transaction that is interrupted keeps the rest of its ADVANCE."""

    def __init__(self, machine: Machine, place: Place, only_if_scheduled: bool) -> None:
        self.machine: Final = machine
        self.place: Final = place
        self.only_if_scheduled = only_if_scheduled

    def save(self, x: Transaction) -> None:
        """Store the time that the transaction has left, before it is taken off its chain."""
        if x.scheduled or not self.only_if_scheduled:
            self.place.set(x, self.machine.time_left(x))
            self.machine.altered(x, False)


@final
class Eviction:
    """What PREEMPT or FUNAVAIL does with the owner of a facility. `removes` ends its claim."""

    def __init__(
        self,
        ousts: bool,
        removes: bool,
        destination: Destination | None,
        time_left: TimeLeft | None,
    ) -> None:
        self.ousts = ousts
        self.removes = removes
        self.destination: Final = destination
        self.time_left: Final = time_left

    def carry_out(
        self, facility: Facility, owner: Transaction, x: Transaction, mover: Transaction
    ) -> None:
        """Evict the owner. If it has left the model, it has no time left and is sent nowhere."""
        machine = facility.machine
        is_alive = owner.block is not machine.nowhere
        if is_alive and self.time_left is not None:
            self.time_left.save(owner)
        if self.ousts:
            facility.oust(owner, not self.removes)
        if is_alive and self.destination is not None:
            machine.displace(owner, self.destination.block(x), mover)


class Capture(Block):
    """A block through which a transaction becomes the owner of a facility."""

    facility: Facility  # the one that was last looked at

    def __init__(self, machine: Machine, which: Reference) -> None:
        super().__init__(machine, True)
        self.which: Final = which

    def dependence(self, x: Transaction) -> i64:
        """The answer is the same for all but its owner, claimants and those FUNAVAIL spares."""
        is_stranger = x.interruptions == 0 and self.facility.owner is not x
        if is_stranger and x.number not in self.facility.continuing:
            return STATE | self.which.dependence()
        return ANYTHING


@final
class Seize(Capture):
    """Takes a facility that is idle, or leaves the transaction on its delay chain."""

    def accepts(self, x: Transaction) -> bool:
        facility = self.facility = cast(Facility, self.which.read(x))
        return facility.owner is None and facility.serves(x)

    def approach(self, x: Transaction) -> Block | None:
        facility = cast(Facility, self.which.get(x))
        if facility.owner is None and facility.serves(x):
            self.facility = facility
            return self
        facility.expect(x)
        self.machine.wait_in(facility.delay, x)
        return None

    def execute(self, x: Transaction) -> bool:
        self.facility.capture(x, False)
        return True


@final
class Preempt(Capture):
    """Takes a facility from an owner of lower priority or, if not `by_priority`, from a seizer."""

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
        self.eviction: Final = eviction
        self.always_preempts = always_preempts

    def accepts(self, x: Transaction) -> bool:
        facility = self.facility = cast(Facility, self.which.read(x))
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
        self.facility.expect(x)
        self.machine.wait_to_preempt(self.facility, x, self.by_priority)
        return None

    def execute(self, x: Transaction) -> bool:
        facility = self.facility
        owner = facility.owner
        if owner is not None:
            self.eviction.carry_out(facility, owner, x, x)
        facility.capture(x, self.preempts(owner is not None))
        if owner is not None and facility.pending.size:
            self.machine.reopen_facility(facility)  # a waiter may outrank the new owner
        return True

    def dependence(self, x: Transaction) -> i64:
        return super().dependence(x) | PRIORITY

    def preempts(self, ousts: bool) -> bool:
        return self.always_preempts or (ousts and not self.by_priority)


@final
class Release(Block):
    """RELEASE and RETURN, which do the same."""

    def __init__(self, machine: Machine, which: Reference) -> None:
        super().__init__(machine)
        self.which: Final = which

    def execute(self, x: Transaction) -> bool:
        cast(Facility, self.which.get(x)).release(x)
        return True


@final
class Enter(Block):
    """Takes units of a storage, or leaves the transaction on its delay chain."""

    storage: Storage  # the one that `accepts` last looked at

    def __init__(self, machine: Machine, which: Reference, amount: Value | None) -> None:
        super().__init__(machine, True)
        self.which: Final = which
        self.amount: Final = amount
        self.is_constant = amount is None or isinstance(amount, Constant)
        self.units = 0.0  # the demand that `accepts` last worked out

    def accepts(self, x: Transaction) -> bool:
        storage = self.storage = cast(Storage, self.which.read(x))
        self.units = units_of(self.amount, x)
        return storage.fits(self.units)

    def approach(self, x: Transaction) -> Block | None:
        if self.accepts(x):
            return self
        self.storage.add_waiter(x, self.units if self.is_constant else min(self.units, 1.0))
        return None

    def execute(self, x: Transaction) -> bool:
        self.storage.take(x, self.units)
        return True

    def dependence(self, x: Transaction) -> i64:
        return STATE | self.which.dependence() | self.demand_dependence()

    def demand(self, x: Transaction) -> float:
        return units_of(self.amount, x)

    def demand_dependence(self) -> i64:
        if self.amount is None:
            return NOTHING
        return self.amount.dependence()


@final
class Leave(Counting):
    """Gives back units of a storage."""

    def execute(self, x: Transaction) -> bool:
        cast(Storage, self.which.get(x)).give_back(x, units_of(self.amount, x))
        return True
