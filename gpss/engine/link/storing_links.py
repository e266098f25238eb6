"""The links for the blocks that store values, search entities and gather statistics."""

from __future__ import annotations

from gpss.engine.blocks import storing
from gpss.engine.core.block import Block
from gpss.engine.expressions import attributes, operators
from gpss.engine.expressions.value import Cursor
from gpss.engine.link.linker import Act, Linker, links
from gpss.language import EXTREMES, Sna, blocks


@links(blocks.Store)
def _store(block: blocks.Store, linker: Linker) -> Block:
    source = linker.values.value(block.value, in_arithmetic=block.sign != 0)
    target = linker.values.place(block.place)
    return storing.Store(linker.machine, target, source, float(block.sign))


@links(blocks.Mark)
def _mark(block: blocks.Mark, linker: Linker) -> Block:
    if block.parameter is None:
        return storing.Mark(linker.machine)
    clock = attributes.Clock(linker.machine, is_relative=False)
    return storing.Store(linker.machine, linker.values.place(block.parameter), clock, sign=0.0)


@links(blocks.Logic)
def _logic(block: blocks.Logic, linker: Linker) -> Block:
    return storing.Logic(linker.machine, linker.values.entity(block), block.operator)


@links(blocks.Plus)
def _plus(block: blocks.Plus, linker: Linker) -> Block:
    expression = linker.values.value(block.expression)
    return storing.Evaluate(linker.machine, expression, linker.values.optional_place(block.result))


@links(blocks.Integration)
def _integration(block: blocks.Integration, linker: Linker) -> Act:
    return lambda x: linker.runs.continuous.switch(block.variable.name, block.state == "ON")


@links(blocks.Search)
def _search(block: blocks.Search, linker: Linker) -> Block:
    """COUNT and SELECT read one SNA of each entity in a range, through which a cursor moves."""
    values, cursor, counts = linker.values, Cursor(), isinstance(block, blocks.Count)
    attribute = values.sna(Sna(block.attribute.name, (block.first,), block.span), cursor)
    snas = storing.SnaRange(values.value(block.first), values.value(block.last), cursor, attribute)
    result = values.place(block.result)
    if block.operator in EXTREMES:
        sign = 1.0 if block.operator == "MAX" else -1.0
        return storing.SearchExtreme(linker.machine, result, snas, sign, counts)
    assert block.reference
    return storing.Search(
        linker.machine,
        result,
        snas,
        operators.RELATIONS[block.operator],
        values.value(block.reference),
        counts,
        values.exit(block.otherwise) if isinstance(block, blocks.Select) else None,
        linker.rules.select_exit_keeps_parameter,
    )


@links(blocks.Queue)
def _queue(block: blocks.Queue, linker: Linker) -> Block:
    values = linker.values
    return storing.JoinQueue(linker.machine, values.entity(block), values.units(block.units))


@links(blocks.Depart)
def _depart(block: blocks.Depart, linker: Linker) -> Block:
    queue, units = linker.values.entity(block), linker.values.units(block.units)
    return storing.Depart(linker.machine, queue, units, linker.rules.depart_weighs)


@links(blocks.Tabulate)
def _tabulate(block: blocks.Tabulate, linker: Linker) -> Block:
    values = linker.values
    return storing.Tabulate(linker.machine, values.entity(block), values.units(block.weight))
