"""The block diagram: columns of blocks, with their counts, their branches and who waits in them."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from gpss.language import ANYWHERE, Name, Number, Program, Way, bare
from gpss.reports.figures import number, percent
from gpss.results import BlockRow, ChainRow, FacilityRow, QueueRow, Snapshot, StorageRow

_LINE, _NOTE = 28, 16  # the heights of a block's line and of the note under it, in pixels
_LANES, _LANE_WIDTH, _RADIUS = 5, 7, 7
_SHORT_COLUMN, _LONG_COLUMN = 24, 48
_MOST_LINKS = 3


class Node(NamedTuple):
    block: BlockRow
    shape: str
    middle: int
    """The height of its symbol, from the top of the column."""
    height: int
    share: float
    """Of the entries of the busiest block."""
    held: str
    """What the transactions that are in it at the end are doing."""
    is_waiting: bool
    statistic: str
    links: list[tuple[int, str]]
    goes_on: bool


class Column(NamedTuple):
    nodes: list[Node]
    branches: list[str]
    """SVG paths between blocks of this column."""
    axis: int
    height: int


def diagram(program: Program, snapshot: Snapshot) -> list[Column]:
    layout = _Layout(program, snapshot)
    return [layout.column(numbers) for numbers in _columns(program)]


def _columns(program: Program) -> Iterator[range]:
    """Each GENERATE starts one, and a long one is cut where no transaction falls through."""
    first = 1
    for at, block in enumerate(program.blocks[1:], 2):
        is_break = not program.blocks[at - 2].falls_through
        most = _SHORT_COLUMN if is_break else _LONG_COLUMN
        if block.verb == "GENERATE" or at - first >= most:
            yield range(first, at)
            first = at
    if program.blocks:
        yield range(first, len(program.blocks) + 1)


class _Layout:
    def __init__(self, program: Program, snapshot: Snapshot) -> None:
        self.program = program
        self.blocks = snapshot.blocks
        self.busiest = max((block.entries for block in self.blocks), default=0) or 1
        self.statistics: dict[tuple[str, str | float], str] = {}
        for verbs, rows in (
            (("SEIZE", "PREEMPT"), snapshot.facilities),
            (("ENTER",), snapshot.storages),
            (("QUEUE",), snapshot.queues),
            (("LINK",), snapshot.user_chains),
        ):
            for row in rows:
                keys = ((verb, key) for verb in verbs for key in (row.name, row.number))
                self.statistics |= dict.fromkeys(keys, _statistic(row))

    def column(self, numbers: range) -> Column:
        nodes, top = [], 0
        for at in numbers:
            nodes.append(self._node(at, top))
            top += nodes[-1].height
        middles = {node.block.number: node.middle for node in nodes}
        jumps = [
            (node.middle, middles[target])
            for node in nodes
            for target, _ in node.links[:_MOST_LINKS]
            if target in middles and target != node.block.number
        ]
        lanes = list(_lanes(jumps))
        axis = _RADIUS + 8 + _LANE_WIDTH * max((lane for lane, _, _ in lanes), default=0)
        return Column(nodes, [_branch(axis, *each) for each in lanes], axis, top)

    def _node(self, at: int, top: int) -> Node:
        block, statement = self.blocks[at - 1], self.program.blocks[at - 1]
        goes_on = statement.falls_through and at < len(self.blocks)
        targets = dict.fromkeys(
            edge.target for edge in self.program.edges(at) if edge.way is not Way.NEXT
        )
        links = [(each, self._title(each)) for each in targets if 0 <= each <= len(self.blocks)]
        operand = statement.entity
        operand = operand and bare(operand)
        key = operand.name if isinstance(operand, Name) else ""
        statistic = self.statistics.get(
            (block.verb, operand.value if isinstance(operand, Number) else key), ""
        )
        is_waiting = block.verb != "ADVANCE"
        held = f"{block.current:,} {'waiting' if is_waiting else 'inside'}" if block.current else ""
        return Node(
            block,
            statement.shape.value,
            top + _LINE // 2,
            _LINE + _NOTE * bool(held or statistic or links),
            block.entries / self.busiest,
            held,
            is_waiting,
            statistic,
            links,
            goes_on,
        )

    def _title(self, at: int) -> str:
        return "a computed block" if at == ANYWHERE else self.blocks[at - 1].label or f"block {at}"


def _statistic(row: FacilityRow | StorageRow | QueueRow | ChainRow) -> str:
    if isinstance(row, FacilityRow | StorageRow):
        return f"{percent(row.utilisation)} in use"
    return f"mean size {number(row.mean_content, 3)}, wait {number(row.mean_time, 3)}"


def _lanes(jumps: Sequence[tuple[int, int]]) -> Iterator[tuple[int, int, int]]:
    """Short jumps keep close to the blocks. One that finds no lane is shown by its link alone."""
    taken: list[list[tuple[int, int]]] = [[] for _ in range(_LANES)]
    for start, end in sorted(jumps, key=lambda jump: abs(jump[1] - jump[0])):
        for lane, others in enumerate(taken, 1):
            if not any(_clash((start, end), other) for other in others):
                others.append((start, end))
                yield lane, start, end
                break


def _clash(one: tuple[int, int], other: tuple[int, int]) -> bool:
    """Jumps to the same block merge."""
    return one[1] != other[1] and min(one) <= max(other) and min(other) <= max(one)


def _branch(axis: int, lane: int, start: int, end: int) -> str:
    edge = axis - _RADIUS - 1
    bend, side = int(math.copysign(4, end - start)), edge - 4 - lane * _LANE_WIDTH
    return (
        f"M{edge} {start}H{side + 4}q-4 0 -4 {bend}V{end - bend}q0 {bend} 4 {bend}H{edge}"
        "m-4 -3l4 3l-4 3"
    )
