"""The links for the blocks of user chains."""

from __future__ import annotations

from functools import partial

from gpss.engine.blocks import chains
from gpss.engine.core.block import Block
from gpss.engine.expressions import attributes, operators
from gpss.engine.link.linker import Linker, links
from gpss.engine.link.values import is_fixed_parameter
from gpss.language import EntityClass, Expr, Reading, Sna, blocks, key_of


@links(blocks.Link)
def _link(block: blocks.Link, linker: Linker) -> Block:
    order = _order(block.key, linker) if block.key else None
    bypass = linker.values.exit(block.bypass)
    at_front = block.order is blocks.ChainOrder.LIFO
    return chains.Link(linker.machine, linker.values.entity(block), order, at_front, bypass)


def _order(key: Expr, linker: Linker) -> chains.Order:
    """How a chain is sorted by the key of a LINK.

    A key that cannot change during a wait is given an `identity`, which spares working it out anew
    for each member of the chain.
    """
    values, descends = linker.values, linker.rules.link_descends
    order = partial(chains.Order, from_front=descends)
    if isinstance(key, Sna):
        reading = key.attribute.reading
        if reading is Reading.PRIORITY:
            return order(values.amount(key), descends=True, identity=key.name)
        if reading is Reading.TRANSIT:
            # Transit times ascend as mark times descend, and those do not change while waiting.
            return order(attributes.MarkTime(), descends=not descends, identity=key.name)
        if reading is Reading.STORED and key.attribute.kind is EntityClass.PARAMETER:
            name = f"{key.name} {key_of(key.arguments[0])}" if is_fixed_parameter(key) else None
            return order(values.amount(key), descends=False, identity=name)
    return order(values.amount(key), descends=descends, identity=None)


@links(blocks.Unlink)
def _unlink(block: blocks.Unlink, linker: Linker) -> Block:
    values, only = linker.values, None
    if block.tested:
        reference = None if block.is_boolean else values.value(block.reference or block.tested)
        relation = operators.RELATIONS[block.operator or "E"]
        only = chains.Filter(values.value(block.tested), relation, reference)
    return chains.Unlink(
        linker.machine,
        which=values.entity(block),
        destination=values.destination(block.destination),
        count=values.optional(block.limit),
        from_back=block.from_back,
        only=only,
        otherwise=values.exit(block.otherwise),
        wants_all_counted=linker.rules.unlink_wants_full_count,
    )
