"""What the diagram says of each block: its words, its branches and its counts."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from gpss.language import (
    ANYWHERE,
    Block,
    Edge,
    EntityClass,
    Name,
    Program,
    Sna,
    Way,
    bare,
    blocks,
    commands,
    key_of,
)
from gpss.reports.block_diagram.branch_counts import Branch, branch_counts
from gpss.reports.figures import number, percent
from gpss.results import BlockRow, ChainRow, FacilityRow, QueueRow, Snapshot, StorageRow
from gpss.source import printable

_MOST_EXITS = 5
_LONGEST_CAPTION = 8
_LONGEST_LABEL = 18


class Exit(NamedTuple):
    """A way out of a block, other than to the next."""

    target: int
    """0 if it is not known before the run, or is no block."""
    name: str
    caption: str
    """When it is taken, and how often."""
    is_of_others: bool
    """Copies or other transactions take it, and not the one that entered the block."""


class Counts(NamedTuple):
    """What a run says of a block, in words. All are empty where they are to be filled in later."""

    entries: str = ""
    held: str = ""
    """How many transactions are in the block."""
    is_waiting: bool = False
    statistic: str = ""
    """The main figure of the entity that the block takes."""
    is_unused: bool = False


class Node(NamedTuple):
    """A block, with all that is written in and around its symbol."""

    block: Block
    number: int
    label: str
    heading: str
    """The verb, and the operator if it has one."""
    operands: str
    comment: str
    line: int
    """0 if it is in an included file."""
    goes_on: bool
    """Transactions may go on to the next block without branching."""
    exits: list[Exit]
    counts: Counts | None


def nodes_of(
    program: Program, snapshot: Snapshot | None, comments: bool, has_counts: bool
) -> list[Node]:
    """A node for each block. `has_counts` makes room for counts even without a snapshot."""
    labels = {at: _label(block, at) for at, block in enumerate(program.blocks, 1)}
    taken = branch_counts(program, snapshot) if snapshot else {}
    statistics = dict(_statistics(snapshot)) if snapshot else {}
    nodes = []
    for at, block in enumerate(program.blocks, 1):
        operator = block.text.split()[0] if block.operators and _has_operator(block) else ""
        counts = Counts() if has_counts else None
        if snapshot:
            statistic = statistics.get((block.takes, key_of(block.entity)), "")
            counts = _counts(block, snapshot.blocks[at - 1], statistic)
        is_in_main_file = block.span.source.name == program.source.name
        nodes.append(
            Node(
                block=block,
                number=at,
                label=labels[at],
                heading=f"{block.verb} {operator.upper()}".strip(),
                operands=_one_line(block.text.removeprefix(operator)),
                comment=_one_line(block.origin.comment) if comments else "",
                line=block.span.line if is_in_main_file else 0,
                goes_on=block.falls_through and at < len(program.blocks),
                exits=_exits(program, at, labels, taken),
                counts=counts,
            )
        )
    return nodes


def _label(block: Block, at: int) -> str:
    """The label as written. One that must be cut gets the block's number, to stay distinct."""
    label = _one_line(block.label.span.text) if block.label else ""
    return label if len(label) <= _LONGEST_LABEL else f"{label[: _LONGEST_LABEL - 5]}… {at}"


def _has_operator(block: Block) -> bool:
    """Whether the first word of the block's text is an operator, and not an operand."""
    words = block.text.split()
    return len(words) > 1 and (block.needs_operator or words[0].upper() in block.operators)


def _one_line(text: str) -> str:
    return " ".join(printable(text).split())


def _exits(
    program: Program, at: int, labels: Mapping[int, str], taken: Mapping[Branch, int]
) -> list[Exit]:
    """The ways out of the block with that number. Very many are cut short."""
    edges = [edge for edge in dict.fromkeys(program.edges(at)) if edge.way is not Way.NEXT]
    if named := _named_by_function(program, program.blocks[at - 1]):
        edges = [Edge(target, Way.EXIT) for target in named]
    exits = []
    for edge in edges:
        count = taken.get(Branch(at, edge))
        words = (_condition(program, at, edge), "" if count is None else f"{count:,}")
        name = labels.get(edge.target) or str(edge.target)
        exits.append(
            Exit(
                target=edge.target if edge.target in labels else 0,
                name="computed" if edge.target == ANYWHERE else name,
                caption=": ".join(filter(None, words)),
                is_of_others=edge.way is not Way.EXIT,
            )
        )
    if len(exits) > _MOST_EXITS:
        shown = exits[: _MOST_EXITS - 1]
        return [*shown, Exit(0, f"{len(exits) - len(shown)} more", caption="", is_of_others=False)]
    return exits


def _named_by_function(program: Program, block: Block) -> list[int]:
    """The labels among which a TRANSFER chooses by way of a FUNCTION, if it does."""
    is_jump = isinstance(block, blocks.Transfer) and len(block.exits) == 1
    if not is_jump or not isinstance(destination := bare(block.exits[0]), Sna):
        return []
    functions = [
        each for each in program.definitions(destination) if isinstance(each, commands.Function)
    ]
    names = (node for each in functions for node in each.expressions() if isinstance(node, Name))
    return sorted({program.labels[node.name] for node in names if node.name in program.labels})


def _condition(program: Program, at: int, edge: Edge) -> str:
    """A word for when the branch is taken, or by whom."""
    block = program.blocks[at - 1]
    if isinstance(block, blocks.Conditional | blocks.Examine):
        return "no"
    if isinstance(block, blocks.Loop):
        return "again"
    if isinstance(block, blocks.Split):
        return "copies"
    is_chance = isinstance(block, blocks.Transfer) and block.share and block.second
    if is_chance and edge == program.edges(at)[-1]:
        share = block.origin.operands[0]
        return share if len(share) <= _LONGEST_CAPTION else ""
    return ""


def _counts(block: Block, row: BlockRow, statistic: str) -> Counts:
    """The words for the counts of a block. Only in an ADVANCE are transactions not waiting."""
    is_waiting = not isinstance(block, blocks.Advance)
    held = f"{row.current:,} {'waiting' if is_waiting else 'inside'}" if row.current else ""
    return Counts(f"{row.entries:,}", held, is_waiting, statistic, is_unused=not row.entries)


def _statistics(
    snapshot: Snapshot,
) -> Iterator[tuple[tuple[EntityClass | None, str | float | None], str]]:
    """The main figure of each entity, under its class with its name and with its number."""
    resources: tuple[FacilityRow | StorageRow, ...] = (*snapshot.facilities, *snapshot.storages)
    for resource in resources:
        kind = EntityClass.FACILITY if isinstance(resource, FacilityRow) else EntityClass.STORAGE
        for key in (resource.name, resource.number):
            yield (kind, key), f"{percent(resource.utilisation)} in use"
    lines: tuple[QueueRow | ChainRow, ...] = (*snapshot.queues, *snapshot.user_chains)
    for line in lines:
        kind = EntityClass.QUEUE if isinstance(line, QueueRow) else EntityClass.CHAIN
        for key in (line.name, line.number):
            yield (kind, key), f"mean wait {number(line.mean_time, 3)}"
