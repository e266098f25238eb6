"""Blocks that intervene: in availability, in another transaction's path, in tracing."""

from __future__ import annotations

from typing import cast

from gpss.check.statements import given, word_of
from gpss.engine.blocks.flow import send
from gpss.engine.blocks.resources import Eviction
from gpss.engine.core.facility import Facility
from gpss.engine.core.faults import Fault, whole
from gpss.engine.core.storage import Storage
from gpss.engine.core.transaction import Transaction
from gpss.engine.link.block_links import Act, Actor, time_left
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
            self.machine.adopt(x, number)
            x.block.announce()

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
        rest, otherwise = (
            time_left(values, statement.operand(2)),
            values.exit(statement.operand(3)),
        )

        def act(x: Transaction) -> None:
            other = machine.numbered(whole(which.number(x)))
            if other is None:
                send(x, otherwise)
                return
            if rest:
                rest.save(other)
            machine.displace(other, destination.block(x), self._mover(x))

        return act

    def _storage(self, statement: Statement) -> Act:
        which = self.values.reference(given(statement, 0), "storage")

        def act(x: Transaction) -> None:
            storage = cast(Storage, which.get(x))
            if storage.available != (statement.verb == "SAVAIL"):
                storage.set_available(not storage.available)
                self.machine.reopen_storage(storage)

        return act

    def _favail(self, statement: Statement) -> Act:
        which = self.values.reference(given(statement, 0), "facility")

        def act(x: Transaction) -> None:
            facility = cast(Facility, which.get(x))
            if facility.available:
                return
            facility.continuing = set()
            facility.set_available(True)
            self.machine.reopen_facility(facility)

        return act

    def _funavail(self, statement: Statement) -> Act:
        values, machine, operand = self.values, self.machine, statement.operand
        which = values.reference(given(statement, 0), "facility")
        owner_mode, claimants_mode, waiters_mode = (word_of(operand(at)) for at in (1, 4, 6))
        owner_exit, claimants_exit, waiters_exit = (values.exit(operand(at)) for at in (2, 5, 7))
        eviction = Eviction(
            owner_mode != "CO", owner_mode == "RE", owner_exit, time_left(values, operand(3))
        )

        def act(x: Transaction) -> None:
            facility = cast(Facility, which.get(x))
            if not facility.available:
                return
            facility.set_available(False)
            for claim in list(facility.claims):
                if claimants_exit and claim.holder.block is not machine.nowhere:
                    machine.displace(claim.holder, claimants_exit.block(x), self._mover(x))
                if claimants_mode == "RE":
                    facility.drop(claim)
                elif claimants_mode == "CO":
                    facility.continuing.add(claim.holder.number)
            for waiter in machine.waiters(facility) if waiters_mode else ():
                if waiters_exit:
                    machine.displace(waiter, waiters_exit.block(x), self._mover(x))
                elif waiters_mode == "CO":
                    facility.continuing.add(waiter.number)
            if owner := facility.owner:
                if owner_mode == "CO":
                    facility.continuing.add(owner.number)
                eviction.carry_out(facility, owner, x, self._mover(x))
            machine.reopen_facility(facility)

        return act
