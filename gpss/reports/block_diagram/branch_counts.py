"""How many transactions took each branch, worked out from the blocks' own counts.

What leaves a block is its entries less those still in it, and what arrives at a block is its
entries. Each such sum that has one unknown branch left gives that branch. A sum that may not hold
is not used, so a count is exact or absent.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from gpss.language import ANYWHERE, Block, Edge, Program, Way, blocks
from gpss.results import Snapshot


class Branch(NamedTuple):
    """An edge, with the number of the block that it leaves."""

    source: int
    edge: Edge


class _Sum(NamedTuple):
    """Branches whose counts are known to add up to the total."""

    branches: list[Branch]
    total: int


def branch_counts(program: Program, snapshot: Snapshot) -> dict[Branch, int]:
    """The counts that follow from the snapshot."""
    is_redefined = any(isinstance(each, Block) and each.replaces for each in program.commands)
    if is_redefined or any(isinstance(each, blocks.Execute) for each in program.blocks):
        return {}
    sums = list(_sums(program, snapshot))
    counts: dict[Branch, int] = {}
    while True:
        known = len(counts)
        for branches, total in sums:
            unknown = [branch for branch in branches if branch not in counts]
            rest = total - sum(counts.get(branch, 0) for branch in branches)
            if len(unknown) == 1 or rest == 0:
                counts |= dict.fromkeys(unknown, rest)
        if len(counts) == known:
            # A negative count shows that transactions moved in some way that the text does not.
            return counts if min(counts.values(), default=0) >= 0 else {}


def _sums(program: Program, snapshot: Snapshot) -> Iterator[_Sum]:
    """For each block, the sums of the branches that leave it and reach it, where they hold."""
    numbers = range(1, len(program.blocks) + 1)
    leaving = {
        at: [Branch(at, edge) for edge in dict.fromkeys(program.edges(at))] for at in numbers
    }
    arriving: dict[int, list[Branch]] = {at: [] for at in (ANYWHERE, *numbers)}
    for branches in leaving.values():
        for branch in branches:
            if branch.edge.target in arriving:
                arriving[branch.edge.target].append(branch)
    sent_by_commands = {
        program.block_number(operand)
        for command in program.commands
        for operand in (*command.exits, *command.dispatches)
    }
    has_computed_ways = bool(arriving[ANYWHERE]) or ANYWHERE in sent_by_commands
    # A block such as PREEMPT or DISPLACE can pull a transaction out of any block where it rests.
    displaces = any(
        block.dispatches and not isinstance(block, blocks.Split | blocks.Unlink)
        for block in program.blocks
    )
    for at, block, row in zip(numbers, program.blocks, snapshot.blocks, strict=True):
        may_hold = block.can_hold or any(
            edge.target not in numbers or program.blocks[edge.target - 1].can_refuse
            for _, edge in leaving[at]
        )
        # Not all that enter these leave by their own branches, or more leave than enter.
        changes_number = isinstance(block, blocks.Split | blocks.Assemble | blocks.Link)
        if not (changes_number or (displaces and may_hold)):
            own = [branch for branch in leaving[at] if branch.edge.way is not Way.DISPATCH]
            yield _Sum(own, row.entries - row.current)
        # RESET counts the transactions that are in a block as entries.
        was_occupied = snapshot.start_time > 0 and may_hold
        # A computed way is taken to lead anywhere but to an unlabelled block after a TEST or GATE.
        follows_a_choice = at > 1 and isinstance(program.blocks[at - 2], blocks.Conditional)
        may_be_computed = has_computed_ways and (bool(row.label) or not follows_a_choice)
        has_other_entries = (
            block.creates or was_occupied or may_be_computed or at in sent_by_commands
        )
        if not (has_other_entries and row.entries):
            yield _Sum(arriving[at], row.entries)
