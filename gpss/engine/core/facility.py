"""A server for one transaction at a time, which may be preempted or made unavailable."""

from __future__ import annotations

from typing import TYPE_CHECKING, Final, final

from mypy_extensions import i64

from gpss.engine.core.chain import Chain
from gpss.engine.core.entity import PREEMPTED, SEIZABLE, Resource
from gpss.engine.core.faults import Fault
from gpss.engine.core.transaction import Transaction, precedes

if TYPE_CHECKING:
    from gpss.engine.core.machine import Machine


@final
class Claim:
    """The right of an ousted owner to have the facility back, and how it had held it."""

    def __init__(self, holder: Transaction, preempted: bool) -> None:
        self.holder: Final = holder
        self.preempted = preempted


@final
class Facility(Resource):
    """A server, with a delay chain, a pending chain for PREEMPT, and the interrupt chain `claims`.

    It must be added to the machine's `facilities` as soon as it is made.
    """

    def __init__(self, machine: Machine, number: int) -> None:
        self.owner: Transaction | None = None
        self.preempted = False  # the owner holds it as a preemptor
        self.index: i64 = len(machine.facilities)
        self.claims: Final[list[Claim]] = []
        self.only_priorities_pend = True  # all on the pending chain preempt by priority
        # Whom it serves while it is unavailable, by their numbers. If `lines_continue`, it also
        # serves all in its lines but the latecomers.
        self.continuing: Final[set[int]] = set()
        self.lines_continue = False
        self.latecomers: Final[set[int]] = set()
        super().__init__(machine, "facility", number, 1.0)
        self.pending: Final = Chain(None, self)

    def serves(self, x: Transaction) -> bool:
        """Whether it is available to this transaction."""
        return self.available or self._lets_continue(x)

    def _lets_continue(self, x: Transaction) -> bool:
        """Whether FUNAVAIL has made an exception for this transaction."""
        is_in_line = x.chain is not None and x.chain.resource is self
        if self.lines_continue and is_in_line and x.number not in self.latecomers:
            return True
        return x.number in self.continuing

    def let_waiters_continue(self) -> None:
        """Go on serving those who wait now, though it has just become unavailable."""
        self.lines_continue = True
        for x in self.machine.called_waiters(self):
            self.continuing.add(x.number)

    def set_available(self, available: bool) -> None:
        if available and not self.available:
            self._forget_exceptions()
        super().set_available(available)

    def _forget_exceptions(self) -> None:
        self.lines_continue = False
        self.continuing.clear()
        self.latecomers.clear()

    def expect(self, x: Transaction) -> None:
        """A transaction has been refused, and is about to join one of the lines."""
        if self.owner is x or x.interruptions > 0:
            self._refuse_second_hold(x)
        if self.lines_continue:
            self.latecomers.add(x.number)

    def _refuse_second_hold(self, x: Transaction) -> None:
        if self.owner is x or self.claim_of(x) is not None:
            state = "already owns" if self.owner is x else "is preempted from"
            raise Fault(
                f"transaction {x.number} {state} {self.describe()}, and cannot take it again",
                "RELEASE it first",
                code="facility-taken-twice",
            )

    def call_from_line(self, x: Transaction) -> None:
        if self.lines_continue and self._lets_continue(x):
            self.continuing.add(x.number)
        line = x.chain
        if line is not None:
            line.remove(x)

    def claim_of(self, x: Transaction) -> Claim | None:
        """The transaction's entry on the interrupt chain, if it has one."""
        for claim in self.claims:
            if claim.holder is x:
                return claim
        return None

    def capture(self, x: Transaction, preempting: bool) -> None:
        """Make a transaction the owner of the idle facility."""
        self.owner = x
        self.preempted = preempting
        x.owned += 1
        x.last_facility = self.index
        self.take(x, 1.0)

    def _vacate(self, owner: Transaction) -> None:
        self.owner = None
        self.preempted = False
        owner.owned -= 1
        self.free(owner, 1.0)

    def release(self, x: Transaction) -> None:
        """A transaction gives up the facility, or its claim to it."""
        if not self.available:
            self.continuing.discard(x.number)
        if self.owner is not x:
            self._give_up_claim(x)
            return
        self._vacate(x)
        if self.delay.size or self.pending.size or len(self.claims):
            self.machine.reopen_facility(self)

    def _give_up_claim(self, x: Transaction) -> None:
        """Release it for one who is not the owner. That is a fault unless it is a claimant."""
        claim, owner = self.claim_of(x), self.owner
        if claim is not None:
            self.drop(claim)
            return
        holder, advice = "nobody has seized", "SEIZE it before RELEASE"
        if owner is not None:
            holder = f"transaction {owner.number} owns"
            advice = "only the transaction that seized a facility can release it"
            if owner.family == x.family:
                advice += "; SPLIT does not pass ownership on, so use a storage for that"
        message = f"transaction {x.number} gives up {self.describe()}, which {holder}"
        raise Fault(message, advice, code="facility-not-owned")

    def oust(self, owner: Transaction, keeps_claim: bool) -> None:
        """Take the facility from its owner, and leave it idle."""
        if keeps_claim:
            at = self.machine.claim_position(self, owner)
            self.claims.insert(at, Claim(owner, self.preempted))
            self.machine.interrupt(owner)
        self._vacate(owner)

    def drop(self, claim: Claim) -> None:
        """Take a claim off the interrupt chain, which ends that preemption."""
        self.claims.remove(claim)
        self.machine.restore(claim.holder)
        self.announce()

    def lose(self, x: Transaction) -> None:
        """A claimant or the owner is destroyed. An owner leaves a stand-in, which owns for ever."""
        claim = self.claim_of(x)
        if claim is not None:
            self.drop(claim)
            return
        self.owner = stand_in = Transaction(self.machine.nowhere)
        stand_in.number, stand_in.priority = x.number, x.priority
        x.owned -= 1

    def restore_claimant(self) -> bool:
        """Give the idle facility back to the first claimant whom it serves, if there is one."""
        for claim in self.claims:
            if self.serves(claim.holder):
                self.drop(claim)
                self.capture(claim.holder, claim.preempted)
                self.entries -= 1.0  # regaining is no new capture
                return True
        return False

    def first_served(self, line: Chain) -> Transaction | None:
        """The first in one of its lines to whom it is available."""
        if self.available:
            return line.head
        x = line.head if self.lines_continue or len(self.continuing) else None
        while x is not None and not self._lets_continue(x):
            x = x.after
        return x

    def candidate(self) -> Transaction | None:
        preemptor = self._first_preemptor() if self.pending.size else None
        seizer = self.first_served(self.delay) if self.owner is None else None
        if seizer is None or (preemptor is not None and precedes(preemptor, seizer)):
            return preemptor
        return seizer

    def _first_preemptor(self) -> Transaction | None:
        """The first who could preempt now. In a scan, the pending chain is in order of priority."""
        x, owner = self.first_served(self.pending), self.owner
        needs_priority = self.preempted or self.only_priorities_pend
        while x is not None and not x.next.accepts(x):
            if needs_priority and owner is not None and x.priority <= owner.priority:
                return None
            x = x.after
        return x

    def attribute(self, code: i64) -> float:
        if code == PREEMPTED:
            return 1.0 if self.preempted else 0.0
        if code == SEIZABLE:
            return 1.0 if self.available and self.owner is None else 0.0
        return super().attribute(code)

    def clear(self) -> None:
        self.owner = None
        self.preempted = False
        self.claims.clear()
        self._forget_exceptions()
        super().clear()
