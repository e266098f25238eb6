"""The links for the blocks of groups."""

from __future__ import annotations

from collections.abc import Callable
from itertools import islice
from typing import cast

from gpss.engine.blocks.flow import send
from gpss.engine.core.faults import Fault, whole
from gpss.engine.core.groups import Group
from gpss.engine.core.transaction import Transaction
from gpss.engine.expressions.operators import RELATIONS, values_relate
from gpss.engine.expressions.value import Constant, Cursor, Value
from gpss.engine.link.linker import Act, Linker, links
from gpss.engine.link.values import is_fixed_parameter
from gpss.language import EntityClass, Expr, Reading, blocks

_MEMBERS_PER_STEP = 4  # looking at so many for an extreme costs as much as a block entry

Chooser = Callable[[Transaction, Group], tuple[list[Transaction], bool]]
"""It gives the members that it chooses, and whether they are as many as were asked for."""


def _member(
    group: Expr, number: Expr | None, linker: Linker
) -> Callable[[Transaction], tuple[Group, object]]:
    """What gives a numeric group and the number or, with no number, a group and the transaction."""
    kind = EntityClass.NUMERIC_GROUP if number else EntityClass.GROUP
    which = linker.values.reference(group, kind)
    source = linker.values.value(number) if number else None
    return lambda x: (cast(Group, which.get(x)), source.number(x) if source else x)


def _chooser(block: blocks.Choosing, count: Value | None, linker: Linker) -> Chooser:
    """What picks up to `count` members, or all, that pass the block's test."""
    operator, machine = block.operator or "E", linker.machine
    attribute = linker.values.optional_place(block.tested)
    reference = linker.values.value(block.reference) if block.reference else None
    if isinstance(block, blocks.Scan) and linker.rules.scan_compares_with_zero:
        reference = reference or Constant(0.0)

    def passes(member: Transaction, relation: int, wanted: object) -> bool:
        assert attribute
        if values_relate(relation, attribute.value(member), wanted):
            return True
        machine.supervisor.steps += 1
        return False

    def choose(x: Transaction, group: Group) -> tuple[list[Transaction], bool]:
        members = cast(dict[Transaction, None], group.members)
        most = len(members) if count is None else whole(count.number(x))
        if most < 0:
            raise Fault(f"{block.verb} cannot take {most} transactions", code="bad-count")
        passing = iter(members)
        if attribute and members:
            if operator in RELATIONS:
                relation, wanted = RELATIONS[operator], (reference or attribute).value(x)
            else:
                extreme = min if operator == "MIN" else max
                relation, wanted = RELATIONS["E"], extreme(map(attribute.number, members))
                machine.supervisor.steps += len(members) // _MEMBERS_PER_STEP
            passing = (one for one in members if passes(one, relation, wanted))
        chosen = list(islice(passing, most))
        return chosen, bool(chosen) and (count is None or len(chosen) == most)

    return choose


@links(blocks.Join)
def _join(block: blocks.Join, linker: Linker) -> Act:
    member = _member(block.group, block.number, linker)
    return lambda x: Group.add(*member(x))


@links(blocks.Examine)
def _examine(block: blocks.Examine, linker: Linker) -> Act:
    member = _member(block.group, block.number, linker)
    otherwise = linker.values.destination(block.otherwise)

    def act(x: Transaction) -> None:
        group, sought = member(x)
        send(x, None if sought in group.members else otherwise)

    return act


@links(blocks.Remove)
def _remove(block: blocks.Remove, linker: Linker) -> Act:
    """REMOVE takes out the entering transaction, a number, or the members that it chooses."""
    member = _member(block.group, block.number, linker)
    otherwise = linker.values.exit(block.otherwise)

    def remove_one(x: Transaction) -> None:
        group, sought = member(x)
        was_member = group.discard(sought)
        send(x, None if was_member else otherwise)

    if not block.chooses:
        return remove_one
    choose = _chooser(block, linker.values.optional(block.limit), linker)

    def remove_chosen(x: Transaction) -> None:
        group, _ = member(x)
        chosen, is_enough = choose(x, group)
        for one in chosen:
            group.discard(one)
        send(x, None if is_enough else otherwise)

    return remove_chosen


@links(blocks.Scan)
def _scan(block: blocks.Scan, linker: Linker) -> Act:
    values = linker.values
    group, otherwise = values.entity(block), values.exit(block.otherwise)
    choose = _chooser(block, Constant(1.0), linker)
    source, target = values.optional_place(block.source), values.optional_place(block.target)

    def act(x: Transaction) -> None:
        chosen, _ = choose(x, cast(Group, group.get(x)))
        if not chosen:
            send(x, otherwise)
        elif source and target:
            target.put(x, source.value(chosen[0]))

    return act


@links(blocks.Alter)
def _alter(block: blocks.Alter, linker: Linker) -> Act:
    values = linker.values
    group, otherwise = values.entity(block), values.exit(block.otherwise)
    choose = _chooser(block, values.optional(block.limit), linker)
    is_priority = block.target.attribute.reading is Reading.PRIORITY
    # The entering transaction names the parameter, and the member has it.
    number, cursor = None, Cursor()
    if not (is_priority or is_fixed_parameter(block.target)):
        number = values.value(block.target.arguments[0])
    target = values.place(block.target, cursor if number else None)
    source = values.value(block.value)

    def act(x: Transaction) -> None:
        chosen, is_enough = choose(x, cast(Group, group.get(x)))
        if number:
            cursor.amount = number.number(x)
        value = source.value(x)
        for one in chosen:
            target.put(one, value)
            linker.machine.altered(one, is_priority)
        send(x, None if is_enough else otherwise)

    return act
