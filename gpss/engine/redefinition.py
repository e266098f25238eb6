"""Putting a new block in the place of an old one, between two runs of a GPSS/H model."""

from __future__ import annotations

from typing import cast

from gpss.engine.blocks.families import Meeting
from gpss.engine.blocks.flow import TryEach
from gpss.engine.blocks.timing import Exit, Generate
from gpss.engine.core.block import Block
from gpss.engine.core.registry import Registry
from gpss.engine.core.transaction import Transaction


def replace_block(blocks: Registry, number: int, new: Block) -> None:
    """The new block takes over the old one's counts and transactions.

    Whoever was refused by the old block keeps its place in the scan, and tries the new one, since
    the scan starts again. The caller must make the references to blocks forget their targets.
    """
    machine, old = blocks.machine, cast(Block, blocks.entities[number])
    new.place(number, old.following)
    new.content, new.entries = old.content, old.entries
    if number > 1:
        cast(Block, blocks.entities[number - 1]).place(number - 1, new)
    blocks.entities[number], blocks.listed = new, []
    if isinstance(old, Meeting):
        old.hand_members_to(new)
    for x in machine.population.alive():
        if x.unborn and x.next is old:
            machine.population.cancel(x)
            continue
        if x.block is old:
            x.block = new
        if _redirect(x, old, new):
            machine.try_again(x)
    machine.reconsider()
    machine.changed = True


def _redirect(x: Transaction, old: Block, new: Block) -> bool:
    """Make a transaction head for no part of the old block. True if its next step has changed."""
    if x.next is old:
        x.next = new
    elif isinstance(old, Generate) and x.next is old.way_out:
        x.next = new.following  # so it makes no successor when it leaves
    elif isinstance(old, TryEach) and x.next is old.alternatives:
        x.next = new.alternatives if isinstance(new, TryEach) else new.following
    else:
        return isinstance(x.next, Exit) and x.next.following is new
    return True
