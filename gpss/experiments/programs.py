"""The questions that experiments ask about the text of a model."""

from __future__ import annotations

from collections.abc import Mapping
from functools import cached_property
from typing import TypeGuard

from gpss.check import formula
from gpss.language import (
    Call,
    EntityClass,
    Expr,
    Name,
    Number,
    Operation,
    Program,
    Sna,
    blocks,
    commands,
    key_of,
    walk,
)
from gpss.language.constants import Constants, Key
from gpss.source import Source, Span


def variables(program: Program) -> dict[object, Expr]:
    """The formula of each arithmetic variable, by its name or number."""
    return {
        key_of(command.label): command.formula
        for command in program.commands
        if isinstance(command, commands.Variable | commands.FVariable)
    }


def variable_of(node: Expr) -> object:
    """The key among the `variables` of a V with a plain name or number, and otherwise None."""
    return key_of(node.arguments[0]) if isinstance(node, Sna) and node.name == "V" else None


def names_its_entity(node: Sna) -> bool:
    """Whether the SNA always reads the same entity, and not one that is computed."""
    return all(key_of(argument) is not None for argument in node.arguments)


def entity_names(root: Expr) -> list[str]:
    """The names by which the expression's SNAs find their entities."""
    keys = (
        key_of(node.arguments[0]) for node in walk(root) if isinstance(node, Sna) and node.arguments
    )
    return [key for key in keys if isinstance(key, str)]


def is_savevalue(node: Expr) -> TypeGuard[Sna]:
    return isinstance(node, Sna) and node.attribute.kind is EntityClass.SAVEVALUE


class Savevalues:
    """Tells which savevalues a run can change. The program is gone through once, if at all."""

    def __init__(self, program: Program) -> None:
        self.program = program

    @cached_property
    def _constants(self) -> Constants:
        return Constants(self.program)

    @cached_property
    def _set_by_run(self) -> set[Key]:
        return {
            self._constants.key(place.arguments[0])
            for statement in self.program.statements
            if not isinstance(statement, commands.Initial)
            for place in statement.places
            if is_savevalue(place)
        }

    def is_changing(self, node: Expr) -> bool:
        """Whether it is a savevalue that more than INITIAL can set, by its name or its number."""
        if not is_savevalue(node):
            return False
        wanted = self._constants.key(node.arguments[0])
        # A key of None is a computed operand, which may stand for any savevalue.
        return wanted is None or wanted in self._set_by_run or None in self._set_by_run


def expression_with_settings(
    program: Program, text: str, varied: Mapping[str, float | str]
) -> Expr:
    """A checked expression, in which the name of a varied storage or savevalue is its setting.

    Such a name would otherwise stand for the number of the entity, which nobody means.
    """
    given = {key_of(row.label) for row in program.commands if isinstance(row, commands.Equ)}
    values = {
        name.upper(): float(value)
        for name, value in varied.items()
        if not isinstance(value, str) and not name.startswith("&")
    }
    if text.strip().upper() in values.keys() - given and "$" not in text:
        return Number(
            values[text.strip().upper()], Span(Source("expression", text), 1, 0, len(text))
        )

    def replaced(node: Expr) -> Expr:
        if isinstance(node, Name) and node.name in values and node.name not in given:
            return Number(values[node.name], node.span)
        if isinstance(node, Operation | Call):
            return node._replace(arguments=tuple(map(replaced, node.arguments)))
        return node

    return replaced(formula(program, text))


def timers(program: Program) -> set[int]:
    """The numbers of the GENERATEs that only end the run or take notes, and so begin no cycle.

    If every GENERATE looks like that, none is taken for a timer.
    """
    sources = {number for number, block in enumerate(program.blocks, 1) if block.creates}
    found = set()
    for number in sources:
        moves = (block for block in program.blocks[number:] if not block.only_notes)
        if isinstance(next(moves, None), blocks.Terminate):
            found.add(number)
    return found if found != sources else set()


def warms_itself_up(program: Program) -> bool:
    """Whether the model has a RESET before its last START."""
    kinds = (commands.Start, commands.Reset, commands.Clear)
    sequence = [type(row) for row in program.commands if isinstance(row, kinds)]
    while sequence and sequence[-1] is not commands.Start:
        sequence.pop()
    return sequence[-2:] == [commands.Reset, commands.Start]


def integrates(program: Program) -> bool:
    """Whether the model has continuous variables, whose steps a reading would change."""
    return any(isinstance(command, commands.Integrate) for command in program.commands)
