"""The blocks for groups."""

from __future__ import annotations

from collections.abc import Callable
from itertools import islice
from typing import cast

from gpss.check.statements import given, word_of
from gpss.engine.blocks.flow import send
from gpss.engine.core.faults import Fault, whole
from gpss.engine.core.groups import Group
from gpss.engine.core.queue import forget_order
from gpss.engine.core.transaction import Transaction
from gpss.engine.expressions.operators import RELATIONS, values_relate
from gpss.engine.expressions.value import Constant, Cursor, Value
from gpss.engine.link.block_links import Act, Actor, operator_of
from gpss.engine.link.values import Values
from gpss.syntax.tree import Expr, Name, Number, Sna, Statement

Chooser = Callable[[Transaction, Group], tuple[list[Transaction], bool]]
"""Gives the members chosen, and whether they are as many as were asked for."""


class Membership:
    def __init__(self, values: Values) -> None:
        self.values = values
        self.actors: dict[str, Actor] = {
            "ALTER": self._alter,
            "EXAMINE": self._examine,
            "JOIN": self._join,
            "REMOVE": self._remove,
            "SCAN": self._scan,
        }

    def _member(
        self, statement: Statement, number: Expr | None
    ) -> Callable[[Transaction], tuple[Group, object]]:
        """A numeric group and the number or, with no number, a group and the transaction."""
        which = self.values.reference(given(statement, 0), "numeric group" if number else "group")
        source = number and self.values.value(number)
        return lambda x: (cast(Group, which.get(x)), source.number(x) if source else x)

    def _chooser(
        self, statement: Statement, count: Value | None, tested: Expr | None, against: Expr | None
    ) -> Chooser:
        operator = operator_of(statement)
        attribute = self.values.optional_place(tested)
        reference = against and self.values.value(against)

        if statement.verb == "SCAN" and self.values.rules.scan_compares_with_zero:
            reference = reference or Constant(0.0)
        machine = self.values.machine

        def passes(member: Transaction, relation: int, wanted: object) -> bool:
            assert attribute
            if values_relate(relation, attribute.value(member), wanted):
                return True
            machine.steps += 1
            return False

        def choose(x: Transaction, group: Group) -> tuple[list[Transaction], bool]:
            members = cast(dict[Transaction, None], group.members)
            most = len(members) if count is None else whole(count.number(x))
            if most < 0:
                raise Fault(f"{statement.verb} cannot take {most} transactions")
            passing = iter(members)
            if attribute and members:
                if operator in RELATIONS:
                    relation, wanted = RELATIONS[operator], (reference or attribute).value(x)
                else:
                    extreme = min if operator == "MIN" else max
                    relation, wanted = RELATIONS["E"], extreme(map(attribute.number, members))
                    machine.steps += len(members) >> 2
                passing = (one for one in members if passes(one, relation, wanted))
            chosen = list(islice(passing, most))
            return chosen, bool(chosen) and (count is None or len(chosen) == most)

        return choose

    def _join(self, statement: Statement) -> Act:
        member = self._member(statement, statement.operand(1))
        return lambda x: Group.add(*member(x))

    def _examine(self, statement: Statement) -> Act:
        member = self._member(statement, statement.operand(1))
        otherwise = self.values.exit(statement.operand(2))

        def act(x: Transaction) -> None:
            group, sought = member(x)
            send(x, None if sought in group.members else otherwise)

        return act

    def _remove(self, statement: Statement) -> Act:
        operand = statement.operand
        member, otherwise = self._member(statement, operand(2)), self.values.exit(operand(5))
        if operand(2) or not (operand(1) or operand(3)):
            return lambda x: Group.discard(*member(x)) or send(x, otherwise)
        choose = self._chooser(statement, self.values.optional(operand(1)), operand(3), operand(4))

        def act(x: Transaction) -> None:
            group = member(x)[0]
            chosen, is_enough = choose(x, group)
            for one in chosen:
                group.discard(one)
            send(x, None if is_enough else otherwise)

        return act

    def _scan(self, statement: Statement) -> Act:
        values, operand = self.values, statement.operand
        member, otherwise = self._member(statement, None), values.exit(operand(5))
        choose = self._chooser(statement, Constant(1.0), operand(1), operand(2))
        source, target = values.optional_place(operand(3)), values.optional_place(operand(4))

        def act(x: Transaction) -> None:
            chosen, _ = choose(x, member(x)[0])
            if not chosen:
                send(x, otherwise)
            elif source and target:
                target.put(x, source.value(chosen[0]))

        return act

    def _alter(self, statement: Statement) -> Act:
        values, operand = self.values, statement.operand
        member, otherwise = self._member(statement, None), values.exit(operand(6))
        choose = self._chooser(statement, values.optional(operand(1)), operand(4), operand(5))
        altered, cursor = given(statement, 2), Cursor()
        # The entering transaction names the parameter, and the member has it.
        which = altered.arguments[0] if isinstance(altered, Sna) and altered.arguments else None
        number = None if which is None or isinstance(which, Number | Name) else values.value(which)
        target = values.place(altered, cursor if number else None)
        source = values.value(given(statement, 3))

        def act(x: Transaction) -> None:
            chosen, is_enough = choose(x, member(x)[0])
            if number:
                cursor.amount = number.number(x)
            value = source.value(x)
            for one in chosen:
                target.put(one, value)
                forget_order(one)
                values.machine.altered(one, word_of(altered) == "PR")
            send(x, None if is_enough else otherwise)

        return act
