"""The links for the blocks of user chains."""

from __future__ import annotations

from gpss.engine.blocks import chains
from gpss.engine.core.block import Block
from gpss.engine.expressions import attributes, operators
from gpss.engine.link.linker import Linker, links
from gpss.engine.link.values import is_fixed_parameter
from gpss.language import EntityClass, Expr, Reading, Sna, blocks, key_of


@links(blocks.Link)
def _link(block: blocks.Link, linker: Linker) -> Block:
    order, bypass = block.key and _order(block.key, linker), linker.values.exit(block.bypass)
    at_front = block.order is blocks.ChainOrder.LIFO
    return chains.Link(linker.machine, linker.values.entity(block), order, at_front, bypass)


def _order(key: Expr, linker: Linker) -> chains.Order:
    """How a chain is sorted by the key. A key that stays the same during a wait is given a name."""
    values, descends = linker.values, linker.rules.link_descends
    if isinstance(key, Sna):
        reading = key.attribute.reading
        if reading is Reading.PRIORITY:
            return chains.Order(values.amount(key), True, key.name, descends)
        if reading is Reading.TRANSIT:
            # Transit times ascend as mark times descend, and those do not change while waiting.
            return chains.Order(attributes.MarkTime(), not descends, key.name, descends)
        if reading is Reading.STORED and key.attribute.kind is EntityClass.PARAMETER:
            name = f"{key.name} {key_of(key.arguments[0])}" if is_fixed_parameter(key) else None
            return chains.Order(values.amount(key), False, name, descends)
    return chains.Order(values.amount(key), descends, None, descends)


@links(blocks.Unlink)
def _unlink(block: blocks.Unlink, linker: Linker) -> Block:
    values, only = linker.values, None
    if block.tested:
        reference = None if block.is_boolean else values.value(block.reference or block.tested)
        relation = operators.RELATIONS[block.operator or "E"]
        only = chains.Filter(values.value(block.tested), relation, reference)
    return chains.Unlink(
        linker.machine,
        values.entity(block),
        values.destination(block.destination),
        values.optional(block.limit),
        block.from_back,
        only,
        values.exit(block.otherwise),
        linker.rules.unlink_wants_full_count,
    )
