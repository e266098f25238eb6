"""The links for the blocks of assembly sets."""

from __future__ import annotations

from gpss.engine.blocks import families
from gpss.engine.core.block import Block
from gpss.engine.core.faults import Fault, whole
from gpss.engine.core.transaction import Transaction
from gpss.engine.link.lifetime_links import layout_of
from gpss.engine.link.linker import Act, Linker, links
from gpss.language import blocks


@links(blocks.Split)
def _split(block: blocks.Split, linker: Linker) -> Block:
    values = linker.values
    return families.Split(
        linker.machine,
        values.amount(block.count),
        values.exit(block.destination),
        values.optional_place(block.serial),
        layout_of(block.parameters) if block.parameters else None,
        linker.rules.split_counts_copies,
    )


@links(blocks.Assemble)
def _assemble(block: blocks.Assemble, linker: Linker) -> Block:
    return families.Assemble(linker.machine, linker.values.amount(block.count))


@links(blocks.Gather)
def _gather(block: blocks.Gather, linker: Linker) -> Block:
    return families.Gather(linker.machine, linker.values.amount(block.count))


@links(blocks.Match)
def _match(block: blocks.Match, linker: Linker) -> Block:
    return families.Match(linker.machine, linker.values.destination(block.conjugate))


@links(blocks.Adopt)
def _adopt(block: blocks.Adopt, linker: Linker) -> Act:
    assembly_set = linker.values.value(block.assembly_set)

    def act(x: Transaction) -> None:
        if (number := whole(assembly_set.number(x))) < 1:
            raise Fault(f"there is no assembly set {number}: numbers start at 1", code="bad-count")
        linker.machine.population.adopt(x, number)
        x.block.announce()

    return act
