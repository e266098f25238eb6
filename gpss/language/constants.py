"""The values that the text of a program settles, before anything has run."""

from __future__ import annotations

import math
import operator
from collections import defaultdict
from collections.abc import Callable

from gpss.language import commands
from gpss.language.entity_classes import EntityClass
from gpss.language.plus_steps import PlusProcedure
from gpss.language.program import Program
from gpss.language.terms import Ampervariable, Call, Expr, Name, Number, Operation, Sna, bare
from gpss.language.verbs import Statement

Key = str | float | None
"""An entity's number, or its name if that has no value of its own. None if it is computed."""

_DEEPEST = 30  # definitions within definitions; this also ends a circular one
_ARITHMETIC: dict[str, Callable[[float, float], float]] = {
    "+": operator.add,
    "-": operator.sub,
    "#": operator.mul,
    "/": operator.truediv,
    "\\": lambda left, right: math.trunc(left / right),
}


class Constants:
    """Works out an expression if its names, variables and savevalues are each set just once."""

    def __init__(self, program: Program) -> None:
        self._labels = program.labels
        # For each thing that has a value, what it is set to. None is a value that the run gives.
        self._settings: defaultdict[object, list[Expr | None]] = defaultdict(list)
        self._known: dict[object, float | None] = {}
        for statement in program.statements:
            self._note_names(statement)
        for statement in program.statements:
            self._note_places(statement)

    def _note_names(self, statement: Statement) -> None:
        """Note what the statement gives to names, as an EQU or a procedure does."""
        if isinstance(statement, PlusProcedure):
            own = {*statement.arguments, *statement.temporaries}
            for name in statement.assigned - own:
                self._settings[name].append(None)
        elif statement.defines is EntityClass.SYMBOL and isinstance(statement.label, Name):
            value = statement.value if isinstance(statement, commands.Equ) else None
            self._settings[statement.label.name].append(value)

    def _note_places(self, statement: Statement) -> None:
        """Note what it puts in savevalues and ampervariables, and the variables that it defines.

        The names must have been noted before, since one of them may be the number of an entity.
        """
        values: list[Expr | None] = []
        if isinstance(statement, commands.Let):
            values = [statement.value]
        elif isinstance(statement, commands.Initial):
            values = [None if any(where.lasts) else value for where, value in statement.settings]
        elif isinstance(statement, commands.Variable | commands.FVariable) and statement.label:
            self._settings["variable", self.key(statement.label)].append(statement.formula)
        for index, place in enumerate(statement.places):
            self._settings[self._holder(place)].append(values[index] if values else None)

    def has_value(self, name: str) -> bool:
        """Whether a name of GPSS World is given a value, by EQU, INTEGRATE or a procedure."""
        return name in self._settings

    def key(self, operand: Expr) -> Key:
        """Which entity an operand names."""
        operand = bare(operand)
        if isinstance(operand, Name) and not self.has_value(operand.name):
            return self._labels.get(operand.name, operand.name)
        return self.value(operand) if isinstance(operand, Name | Number) else None

    def value(self, expression: Expr | None, depth: int = 0) -> float | None:
        """The value of the expression, or None if only the run can tell."""
        if expression is None or depth > _DEEPEST:
            return None
        match expression := bare(expression):
            case Number():
                return expression.value
            case Operation(operator=sign, arguments=(left, right)) if sign in _ARITHMETIC:
                return _calculated(sign, self.value(left, depth + 1), self.value(right, depth + 1))
            case Operation(operator="-", arguments=(negated,)):
                return _calculated("-", 0.0, self.value(negated, depth + 1))
            case Call(arguments=(truncated,)) if expression.is_truncation:
                return _calculated("\\", self.value(truncated, depth + 1), 1.0)
        holder = self._holder(expression)
        if holder not in self._known:
            self._known[holder] = None  # what a definition finds if it leads back to itself
            self._known[holder] = self.value(self.setting(expression), depth + 1)
        return self._known[holder]

    def setting(self, place: Expr) -> Expr | None:
        """What a name, a variable or a savevalue is set to, if it is set in just one place."""
        holder = self._holder(bare(place))
        if holder is None or (isinstance(holder, tuple) and (holder[0], None) in self._settings):
            return None  # a computed operand may set any entity of the class
        settings = self._settings.get(holder, ())
        return settings[0] if len(settings) == 1 else None

    def _holder(self, place: Expr) -> object:
        """What identifies the thing that an expression reads, if it can hold a constant."""
        match place:
            case Name() | Ampervariable(arguments=()):
                return place.name
            case Sna(arguments=(entity,)):
                if place.attribute.kind in (EntityClass.SAVEVALUE, EntityClass.VARIABLE):
                    return place.attribute.numbered_as, self.key(entity)
        return None


def _calculated(sign: str, left: float | None, right: float | None) -> float | None:
    """The result of the operator, or None if an operand is unknown or the result is no number."""
    if left is None or right is None:
        return None
    try:
        result = float(_ARITHMETIC[sign](left, right))
    except (ArithmeticError, ValueError):
        return None
    return result if math.isfinite(result) else None
