"""The links for the blocks that choose where a transaction goes."""

from __future__ import annotations

from typing import assert_never

from gpss.engine.blocks import flow
from gpss.engine.blocks.execute import Execute, RefusingExecute
from gpss.engine.core.block import Block
from gpss.engine.core.faults import whole
from gpss.engine.core.transaction import Transaction
from gpss.engine.expressions.references import Destination
from gpss.engine.expressions.value import Value
from gpss.engine.link.linker import Act, Linker, links
from gpss.engine.link.server_links import time_left
from gpss.language import blocks
from gpss.language.blocks import TransferMode


@links(blocks.Transfer)
def _transfer(block: blocks.Transfer, linker: Linker) -> Block:
    """Each mode of TRANSFER has a class of block, but those with one destination share one."""
    values, machine, mode = linker.values, linker.machine, block.mode
    first, second = values.exit(block.first), values.exit(block.second)
    registry = linker.entities.registry("block")
    following = Destination(registry, flow.FollowingBlock(), is_fixed=False, name=None)
    match mode:
        case (
            TransferMode.ALWAYS
            | TransferMode.FUNCTION
            | TransferMode.PARAMETER
            | TransferMode.SUBROUTINE
        ):
            return flow.Goto(machine, first or following, values.optional_place(block.link))
        case TransferMode.PICK:
            return flow.Pick(machine, first or following, second or following, values.site())
        case TransferMode.ALL:
            first, step = first or following, values.amount(block.step)
            return flow.TryEach(machine, flow.AllBlocks(machine, first, second or first, step))
        case TransferMode.BOTH:
            return flow.TryEach(machine, flow.BothBlocks(machine, first, second))
        case TransferMode.SIMULTANEOUS:
            return flow.Simultaneous(machine, first, second)
        case TransferMode.CHANCE:
            assert block.share
            chance = flow.Chance(
                machine,
                first,
                second,
                share=values.amount(block.share),
                site=values.site(),
                as_in_world=linker.rules.real_probabilities,
            )
            linker.real_chances.add(chance, block.share)
            return chance
        case _:
            assert_never(mode)


def _conditional(block: blocks.Conditional, condition: Value, linker: Linker) -> Block:
    """A TEST or a GATE: one that refuses, or one with somewhere else to go."""
    if block.otherwise is None:
        return flow.Barrier(linker.machine, condition)
    return flow.Branch(linker.machine, condition, linker.values.destination(block.otherwise))


@links(blocks.Test)
def _test(block: blocks.Test, linker: Linker) -> Block:
    relation = linker.values.compare(block.operator, block.left, block.right)
    return _conditional(block, relation, linker)


@links(blocks.Gate)
def _gate(block: blocks.Gate, linker: Linker) -> Block:
    return _conditional(block, linker.values.amount(block.condition), linker)


@links(blocks.Loop)
def _loop(block: blocks.Loop, linker: Linker) -> Block:
    values = linker.values
    return flow.Loop(linker.machine, values.place(block.counter), values.exit(block.start))


@links(blocks.Execute)
def _execute(block: blocks.Execute, linker: Linker) -> Block:
    execute = Execute if linker.rules.execute_admits else RefusingExecute
    return execute(linker.machine, linker.values.destination(block.block))


@links(blocks.Displace)
def _displace(block: blocks.Displace, linker: Linker) -> Act:
    values, machine = linker.values, linker.machine
    which, destination = values.amount(block.transaction), values.destination(block.destination)
    rest, otherwise = time_left(block.time_left, linker), values.exit(block.otherwise)

    def act(x: Transaction) -> None:
        other = machine.population.numbered(whole(which.number(x)))
        if other is None:
            flow.send(x, otherwise)
            return
        if rest:
            rest.save(other)
        machine.displace(other, destination.block(x), linker.mover(x))

    return act
