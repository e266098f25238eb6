"""Blocks that intervene: in availability, in another transaction's path, in tracing."""

from __future__ import annotations

from typing import cast

from gpss.check.statements import given, word_of
from gpss.engine.blocks.flow import send
from gpss.engine.core.facility import Facility
from gpss.engine.core.faults import Fault, whole
from gpss.engine.core.storage import Storage
from gpss.engine.core.transaction import Transaction
from gpss.engine.link.block_links import Act, Actor
from gpss.engine.link.values import Values
from gpss.syntax.tree import Statement


class Interventions:
    def __init__(self, values: Values) -> None:
        self.values = values
        self.machine = values.machine
        self.actors: dict[str, Actor] = {
            "ADOPT": self._adopt,
            "DISPLACE": self._displace,
            "FAVAIL": self._favail,
            "FUNAVAIL": self._funavail,
            "SAVAIL": self._storage,
            "SUNAVAIL": self._storage,
            "TRACE": self._trace,
            "UNTRACE": self._trace,
        }

    def _mover(self, x: Transaction) -> Transaction:
        """A block given as a command may act for a transaction that has come to rest."""
        return x if self.machine.at or self.machine.paused else self.machine.nobody

    def _adopt(self, statement: Statement) -> Act:
        family = self.values.value(given(statement, 0))

        def act(x: Transaction) -> None:
            if (number := whole(family.number(x))) < 1:
                raise Fault(f"there is no assembly set {number}: numbers start at 1")
            x.family = number

        return act

    def _trace(self, statement: Statement) -> Act:
        def act(x: Transaction) -> None:
            x.traced = statement.verb == "TRACE"
            self.machine.watching = True

        return act

    def _displace(self, statement: Statement) -> Act:
        values, machine = self.values, self.machine
        which, destination = (
            values.amount(statement.operand(0)),
            values.destination(given(statement, 1)),
        )
        time_left, otherwise = (
            values.optional_place(statement.operand(2)),
            values.exit(statement.operand(3)),
        )

        def act(x: Transaction) -> None:
            other = machine.numbered(whole(which.number(x)))
            if other is None:
                send(x, otherwise)
                return
            if time_left:
                time_left.set(other, machine.time_left(other))
            machine.displace(other, destination.block(x), self._mover(x))

        return act

    def _storage(self, statement: Statement) -> Act:
        which = self.values.reference(given(statement, 0), "storage")

        def act(x: Transaction) -> None:
            storage = cast(Storage, which.get(x))
            storage.set_available(statement.verb == "SAVAIL")
            self.machine.reopen_storage(storage)

        return act

    def _favail(self, statement: Statement) -> Act:
        which = self.values.reference(given(statement, 0), "facility")

        def act(x: Transaction) -> None:
            facility = cast(Facility, which.get(x))
            facility.continuing = set()
            facility.set_available(True)
            self.machine.reopen_facility(facility)

        return act

    def _funavail(self, statement: Statement) -> Act:
        values, machine, operand = self.values, self.machine, statement.operand
        which = values.reference(given(statement, 0), "facility")
        owner_mode, claimants_mode, waiters_mode = (word_of(operand(at)) for at in (1, 4, 6))
        owner_exit, claimants_exit, waiters_exit = (values.exit(operand(at)) for at in (2, 5, 7))
        time_left = values.optional_place(operand(3))

        def act(x: Transaction) -> None:
            facility = cast(Facility, which.get(x))
            if not facility.available:
                return
            facility.set_available(False)
            for claim in list(facility.claims):
                if claimants_exit:
                    machine.displace(claim.holder, claimants_exit.block(x), self._mover(x))
                if claimants_mode == "RE":
                    facility.drop(claim)
                elif claimants_mode == "CO":
                    facility.continuing.add(claim.holder.number)
            for waiter in facility.pending.members() + facility.delay.members():
                if waiters_exit:
                    machine.displace(waiter, waiters_exit.block(x), self._mover(x))
                elif waiters_mode == "CO":
                    facility.continuing.add(waiter.number)
            if owner := facility.owner:
                if time_left:
                    time_left.set(owner, machine.time_left(owner))
                if owner_mode == "CO":
                    facility.continuing.add(owner.number)
                else:
                    facility.oust(owner, owner_mode != "RE")
                if owner_exit:
                    machine.displace(owner, owner_exit.block(x), self._mover(x))
            machine.reopen_facility(facility)

        return act
