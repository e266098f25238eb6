"""The links for the blocks of facilities and storages."""

from __future__ import annotations

from typing import cast

from gpss import language
from gpss.engine.blocks import resources
from gpss.engine.core.block import Block
from gpss.engine.core.facility import Facility
from gpss.engine.core.storage import Storage
from gpss.engine.core.transaction import Transaction
from gpss.engine.link.linker import Act, Linker, links
from gpss.language import Sna, blocks


def time_left(parameter: Sna | None, linker: Linker) -> resources.TimeLeft | None:
    """What stores the time that an interrupted transaction had left, if the block asks for it."""
    if parameter is None:
        return None
    only_if_scheduled = linker.rules.time_left_only_if_scheduled
    return resources.TimeLeft(linker.machine, linker.values.place(parameter), only_if_scheduled)


@links(blocks.Seize)
def _seize(block: blocks.Seize, linker: Linker) -> Block:
    return resources.Seize(linker.machine, linker.values.entity(block))


@links(blocks.Release, blocks.Return)
def _release(block: language.Block, linker: Linker) -> Block:
    return resources.Release(linker.machine, linker.values.entity(block))


@links(blocks.Preempt)
def _preempt(block: blocks.Preempt, linker: Linker) -> Block:
    facility, destination = linker.values.entity(block), linker.values.exit(block.owner_exit)
    rest = time_left(block.time_left, linker)
    eviction = resources.Eviction(
        ousts=True, removes=block.removes, destination=destination, time_left=rest
    )
    always = linker.rules.always_preempts
    return resources.Preempt(linker.machine, facility, block.by_priority, eviction, always)


@links(blocks.FAvail)
def _favail(block: blocks.FAvail, linker: Linker) -> Act:
    which = linker.values.entity(block)

    def act(x: Transaction) -> None:
        facility = cast(Facility, which.get(x))
        if facility.available:
            return
        facility.set_available(True)
        linker.machine.reopen_facility(facility)

    return act


@links(blocks.FUnavail)
def _funavail(block: blocks.FUnavail, linker: Linker) -> Act:
    """FUNAVAIL deals with the preempted, then with those who wait, and last with the owner.

    For each, the mode CO lets them go on using the facility, and RE takes away their claim to it.
    """
    values, machine = linker.values, linker.machine
    which = values.entity(block)
    owner_exit = values.exit(block.owner_exit)
    preempted_exit = values.exit(block.preempted_exit)
    waiting_exit = values.exit(block.waiting_exit)
    ousts, removes = block.owner_mode != "CO", block.owner_mode == "RE"
    eviction = resources.Eviction(ousts, removes, owner_exit, time_left(block.time_left, linker))

    def act(x: Transaction) -> None:
        facility = cast(Facility, which.get(x))
        if not facility.available:
            return
        facility.set_available(False)
        for claim in list(facility.claims):
            if preempted_exit and claim.holder.block is not machine.nowhere:
                machine.displace(claim.holder, preempted_exit.block(x), linker.mover(x))
            if block.preempted_mode == "RE":
                facility.drop(claim)
            elif block.preempted_mode == "CO":
                facility.continuing.add(claim.holder.number)
        if waiting_exit:
            for waiter in machine.waiters(facility):
                machine.displace(waiter, waiting_exit.block(x), linker.mover(x))
        elif block.waiting_mode == "CO":
            facility.let_waiters_continue()
        if owner := facility.owner:
            if not ousts:
                facility.continuing.add(owner.number)
            eviction.carry_out(facility, owner, x, linker.mover(x))
        machine.reopen_facility(facility)

    return act


@links(blocks.Enter)
def _enter(block: blocks.Enter, linker: Linker) -> Block:
    storage, units = linker.values.entity(block), linker.values.units(block.units)
    return resources.Enter(linker.machine, storage, units)


@links(blocks.Leave)
def _leave(block: blocks.Leave, linker: Linker) -> Block:
    values = linker.values
    return resources.Leave(linker.machine, values.entity(block), values.units(block.units))


@links(blocks.SAvail, blocks.SUnavail)
def _storage_availability(block: language.Block, linker: Linker) -> Act:
    which, available = linker.values.entity(block), isinstance(block, blocks.SAvail)

    def act(x: Transaction) -> None:
        storage = cast(Storage, which.get(x))
        if storage.available != available:
            storage.set_available(available)
            linker.machine.reopen_storage(storage)

    return act
