"""A server for one transaction at a time, which may be preempted or made unavailable."""

from __future__ import annotations

from typing import TYPE_CHECKING, final

from mypy_extensions import i64

from gpss.engine.core.chain import Chain, precedes
from gpss.engine.core.entity import PREEMPTED, SEIZABLE, Resource
from gpss.engine.core.faults import Fault
from gpss.engine.core.transaction import Transaction

if TYPE_CHECKING:
    from gpss.engine.core.machine import Machine


@final
class Claim:
    """That of an owner who was ousted, and will have the facility back."""

    def __init__(self, holder: Transaction, preempted: bool) -> None:
        self.holder = holder
        self.preempted = preempted


@final
class Facility(Resource):
    def __init__(self, machine: Machine, number: int) -> None:
        super().__init__(machine, "facility", number, 1.0)
        self.owner: Transaction | None = None
        self.preempted = False  # the owner came through PREEMPT
        self.pending = Chain()
        self.pending.resource = self
        self.claims: list[Claim] = []
        self.continuing: set[int] = set()  # whom FUNAVAIL lets go on

    def serves(self, x: Transaction) -> bool:
        return self.available or x.number in self.continuing

    def refuse_second_hold(self, x: Transaction) -> None:
        if self.owner is x or (x.interruptions > 0 and self.claim_of(x) is not None):
            state = "already owns" if self.owner is x else "is preempted from"
            raise Fault(
                f"transaction {x.number} {state} {self.describe()}, and cannot take it again",
                "RELEASE it first",
            )

    def claim_of(self, x: Transaction) -> Claim | None:
        for claim in self.claims:
            if claim.holder is x:
                return claim
        return None

    def capture(self, x: Transaction, preempting: bool) -> None:
        self.owner = x
        self.preempted = preempting
        x.owned += 1
        self.machine.changed = True
        self.fill(x, 1.0)

    def vacate(self, owner: Transaction) -> None:
        self.owner = None
        self.preempted = False
        owner.owned -= 1
        self.machine.changed = True
        self.drain(owner, 1.0)

    def release(self, x: Transaction) -> None:
        if not self.available:
            self.continuing.discard(x.number)
        if self.owner is x:
            self.vacate(x)
            if self.delay.size or self.pending.size or len(self.claims):
                self.machine.reopen_facility(self)
            return
        claim = self.claim_of(x)
        if claim is None:
            raise self._not_its_own(x)
        self.drop(claim)

    def _not_its_own(self, x: Transaction) -> Fault:
        owner = self.owner
        start = f"transaction {x.number} gives up {self.describe()}"
        if owner is None:
            return Fault(f"{start}, which nobody has seized", "SEIZE it before RELEASE")
        advice = "only the transaction that seized a facility can release it"
        if owner.family == x.family:
            advice += "; SPLIT does not pass ownership on, so use a storage for that"
        return Fault(f"{start}, which transaction {owner.number} owns", advice)

    def oust(self, owner: Transaction, keeps_claim: bool) -> None:
        if keeps_claim:
            at = self.machine.claim_position(self, owner)
            self.claims.insert(at, Claim(owner, self.preempted))
            self.machine.interrupt(owner)
        self.vacate(owner)

    def drop(self, claim: Claim) -> None:
        self.claims.remove(claim)
        self.machine.restore(claim.holder)
        self.announce()

    def restore_claimant(self) -> bool:
        for claim in self.claims:
            if self.serves(claim.holder):
                self.drop(claim)
                self.capture(claim.holder, claim.preempted)
                self.entries -= 1.0  # regaining is no new capture
                return True
        return False

    def first_served(self, line: Chain) -> Transaction | None:
        if self.available:
            return line.head
        x = line.head if self.continuing else None
        while x is not None and not self.serves(x):
            x = x.after
        return x

    def candidate(self) -> Transaction | None:
        preemptor = self.pending.head
        while preemptor is not None and not preemptor.next.accepts(preemptor):
            preemptor = preemptor.after
        seizer = self.first_served(self.delay) if self.owner is None else None
        if seizer is None or (preemptor is not None and precedes(preemptor, seizer)):
            return preemptor
        return seizer

    def attribute(self, code: i64) -> float:
        if code == PREEMPTED:
            return 1.0 if self.preempted else 0.0
        if code == SEIZABLE:
            return 1.0 if self.available and self.owner is None else 0.0
        return super().attribute(code)

    def clear(self) -> None:
        self.owner = None
        self.preempted = False
        self.claims = []
        self.continuing = set()
        super().clear()
