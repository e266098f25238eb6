"""The expressions of GPSS/H and classic GPSS, whose numbers are whole or real by their type."""

from __future__ import annotations

import re
from enum import Enum, auto

from gpss.check.builders import matrix_type
from gpss.check.complaints import did_you_mean, fault, undefined_name
from gpss.check.h.numbering import Numbering
from gpss.check.spellings import Expressions, common_type
from gpss.language import (
    PARAMETER_TYPES,
    RELATIONS,
    Ampervariable,
    Attribute,
    Call,
    EntityClass,
    Expr,
    Name,
    Number,
    Operation,
    Program,
    Reading,
    Sna,
    ValueType,
    attribute_named,
)
from gpss.source import Span
from gpss.syntax import parse_tree as tree

_CONSTANT = re.compile(r"K([0-9]{1,15})")
_TYPED_TRANSIT = re.compile(r"MP([0-9]{1,9})(P[BHFL])")
# The operators of a BVARIABLE, loosest first, each with what it means there.
_BOOLEAN_LEVELS = ({"+": "OR"}, {"*": "AND"}, {relation: relation for relation in RELATIONS})
_UNNUMBERED = (EntityClass.SYMBOL, EntityClass.FILE, EntityClass.PICTURE)
_TYPED_CLASSES = (EntityClass.SAVEVALUE, EntityClass.MATRIX, EntityClass.PARAMETER)


class Arithmetic(Enum):
    """Where fractions are dropped."""

    BY_TYPE = auto()
    """Where one whole number is divided by another."""
    WHOLE = auto()
    """Everywhere, as in a VARIABLE."""
    REAL = auto()
    """Nowhere, as in an FVARIABLE."""


def truncated(node: Expr) -> Call:
    """The node without its fraction."""
    return Call("FIX", (node,), node.span, ValueType.WHOLE)


class HExpressions(Expressions):
    """Checks the expressions of GPSS/H and classic GPSS, and turns their names into numbers."""

    def __init__(self, program: Program) -> None:
        super().__init__(program)
        self.numbering = Numbering(program.numbers, program.constants)
        self.ampervariables = dict(program.ampervariables)
        self.whole_variables = set(program.whole_variables)
        self.pictures: dict[str, tuple[str, ...]] = {}
        self.arithmetic = Arithmetic.BY_TYPE

    def formula(self, node: tree.Expr, arithmetic: Arithmetic = Arithmetic.REAL) -> Expr:
        """Check an expression that has an arithmetic of its own."""
        self.arithmetic = arithmetic
        try:
            return self.value(node)
        finally:
            self.arithmetic = Arithmetic.BY_TYPE

    def place(self, node: tree.Expr) -> Sna | Ampervariable | None:
        """What the node names, if a value can be stored in it."""
        place = self.formula(node)
        if isinstance(place, Sna) and place.attribute.reading is Reading.STORED:
            return place
        return place if isinstance(place, Ampervariable) else None

    def value(self, node: tree.Expr) -> Expr:
        if transit := self._typed_transit(node):
            return transit
        return super().value(node)

    def _typed_transit(self, node: tree.Expr) -> Expr | None:
        """An MP whose parameter is not of the usual type, as a subtraction from the clock."""
        if isinstance(node, Number):
            return None
        inner, type = (node.inner, node.mark) if isinstance(node, tree.Marked) else (node, "")
        which: tree.Expr
        match inner:
            case tree.Call(name="MP", arguments=(which,)):
                pass
            case tree.Qualified(prefix="MP"):
                which = tree.Name(inner.name, node.span)
            case tree.Name() if not type and (typed := _TYPED_TRANSIT.fullmatch(inner.name)):
                which, type = Number(float(typed[1]), node.span), typed[2]
            case _:
                return None
        if not type and isinstance(which, tree.Name):
            own = self.numbering.parameter_type(which.name)
            type = own if own and own != self.program.parameter_type else ""
        if type not in PARAMETER_TYPES:
            return None
        sides = (Sna("AC1", (), node.span, ValueType.REAL), self.parameter(which, type))
        return Operation("-", sides, node.span, ValueType.REAL)

    def sna_in(self, node: tree.Expr) -> Sna | None:
        if self._typed_transit(node):
            return None
        if isinstance(node, tree.Call):
            attribute = self.language.attributes.get(node.name)
            if attribute and not attribute.is_atomic:  # as in `Q(LINE)`
                return self.sna(attribute, node.arguments[0], node.arguments[1:], node.span)
        return super().sna_in(node)

    def condition(self, node: tree.Expr) -> Expr:
        """Check a BVARIABLE, where `*` means and, `+` means or, and relations bind tightest.

        One that has any other operator outside brackets is an ordinary expression.
        """
        operands, operators = _flattened(node)
        if any(operator in ("AND", "OR", "-", "/", "@", "||") for operator in operators):
            return self.value(node)
        return self._regrouped(operands, operators, level=0)

    def _regrouped(self, operands: list[tree.Expr], operators: list[str], level: int) -> Expr:
        """Split a BVARIABLE at its last operator of `_BOOLEAN_LEVELS[level]`, or a tighter one."""
        if not operators:
            inner = tree.bare(operands[0])
            return self.value(inner) if inner is operands[0] else self.condition(inner)
        meanings = _BOOLEAN_LEVELS[level]
        places = [at for at, operator in enumerate(operators) if operator in meanings]
        if not places:
            return self._regrouped(operands, operators, level + 1)
        at = places[-1]
        if operators[at] in RELATIONS and len(operators) == 1:
            left, right = self.values(tuple(operands))
        else:
            left = self._regrouped(operands[: at + 1], operators[:at], level)
            right = self._regrouped(operands[at + 1 :], operators[at + 1 :], level + 1)
        span = left.span.through(right.span)
        return Operation(meanings[operators[at]], (left, right), span, ValueType.WHOLE)

    def read(self, sna: Sna) -> Expr:
        """The SNA as a value. Classic GPSS truncates it, and so does a VARIABLE of GPSS/H."""
        if self.program.dialect == "classic" and self.arithmetic is not Arithmetic.REAL:
            return sna if sna.type is ValueType.WHOLE else truncated(sna)
        return self._as_operand(sna)

    def _as_operand(self, node: Expr) -> Expr:
        """The node, truncated if it stands in a VARIABLE."""
        loses_fraction = self.arithmetic is Arithmetic.WHOLE and node.type is not ValueType.WHOLE
        return truncated(node) if loses_fraction else node

    def class_of(self, attribute: Attribute) -> str:
        """The class in which the SNA's entity is numbered. Each type of stored value is one."""
        if attribute.kind in _TYPED_CLASSES:
            return {"X": "XF", "MP": "P"}.get(attribute.name, attribute.name)
        return attribute.kind.value

    def typed_sna(self, attribute: Attribute, arguments: tuple[Expr, ...], span: Span) -> Sna:
        """The node for an SNA. The type of a `P` or a `V` depends on the rest of the model."""
        type = attribute.type
        if attribute.name == "P" and "PL" in self.program.usual_types:
            type = ValueType.USUAL if len(self.program.usual_types) > 1 else ValueType.REAL
        elif attribute.kind is EntityClass.VARIABLE:
            which = arguments[0]
            if isinstance(which, Number) and which.value in self.whole_variables:
                type = ValueType.WHOLE
        return Sna("XF" if attribute.name == "X" else attribute.name, arguments, span, type)

    def is_symbol(self, word: str) -> bool:
        return super().is_symbol(word) and not self._is_constant(word)

    def _is_constant(self, word: str) -> bool:
        """Whether it is a number written as `K25`, and the model has not made a name of it."""
        if not _CONSTANT.fullmatch(word):
            return False
        return word not in self.program.labels and self.numbering.value_of(word) is None

    def label(self, statement: tree.Statement) -> Name | Number | None:
        """The label, as a number if it names an entity that the statement defines."""
        label, kind = statement.label, self.language.verbs[statement.verb].record.defines
        if label is None or kind is None or kind in _UNNUMBERED:
            return Name(*label) if isinstance(label, tree.Name) else label
        numbered_as = kind.value
        if kind is EntityClass.MATRIX:
            type = statement.operand(0)
            numbered_as = matrix_type(type.name if isinstance(type, tree.Name) else "")
        if isinstance(label, Number):
            self.numbering.note_literal(numbered_as, label.value)
            return label
        return Number(float(self.numbering.number_of(numbered_as, label.name)), label.span)

    def named_value(self, node: tree.Name) -> Expr:
        """The number that a name stands for. It is 0 while the survey has not yet numbered it."""
        if self._is_constant(node.name):
            return Number(float(node.name[1:]), node.span)
        number = self.program.labels.get(node.name, self.numbering.value_of(node.name))
        if number is None and not self.numbering.surveying:
            advice = f"an ampervariable is `&{node.name}`, and a constant is `{node.name} SYN 5`"
            known = [*self.program.labels, *self.numbering.constants]
            advice = did_you_mean(node.name, known, advice)
            raise undefined_name(node.name, f"`{node.name}` is not defined", node, advice)
        return Number(float(number or 0), node.span)

    def entity(self, node: tree.Expr, kind: str) -> Expr:
        """Check an entity's number, and note its numbers and names for the survey."""
        match tree.bare(node):
            case Number(value=number):
                self.numbering.note_literal(kind, number)
            case tree.Operation(operator="-", arguments=(Number() as low, Number() as high)):
                if low.value < high.value:
                    advice = "write a block for each, or a LOOP over a parameter"
                    raise fault("this operand cannot be a range", node, advice, code="bad-operand")
            case tree.Operation(operator="+", arguments=(tree.Name() as first, _)):
                if self.is_symbol(first.name):  # `DESK+1` makes DESK a name of this class
                    self.named_entity(first, kind)
        return super().entity(node, kind)

    def named_entity(self, node: tree.Name, kind: str) -> Expr:
        """The number of the entity with that name. The survey notes the name in that class."""
        if kind == EntityClass.BLOCK:
            number = self.program.labels.get(node.name, self.numbering.constants.get(node.name))
            # A label that no block has stays a name, for the lint to report.
            return Name(*node) if number is None else Number(float(number), node.span)
        if kind == EntityClass.STREAM:
            return self.named_value(node)
        if kind == "P":
            kind = self.numbering.parameter_type(node.name) or kind
        return Number(float(self.numbering.number_of(str(kind), node.name)), node.span)

    def sna(
        self, attribute: Attribute, entity: tree.Expr, indices: tuple[tree.Expr, ...], span: Span
    ) -> Sna:
        if attribute.name == "P":
            return self.parameter(entity)._replace(span=span)
        return super().sna(attribute, entity, indices, span)

    def specified(
        self, node: tree.Qualified | tree.Indirect, indices: tuple[tree.Expr, ...]
    ) -> Sna:
        if isinstance(node, tree.Qualified) and node.prefix == "P" and not node.name.isdigit():
            return self.parameter(tree.Name(node.name, node.span))
        return super().specified(node, indices)

    def parameter(self, node: tree.Expr, type: str = "") -> Sna:
        """The parameter that an operand names.

        Its type is the one written, as in `2PH` and `COUNT$PH`, or else `type`, or else the one
        that its name has elsewhere.
        """
        span = node.span
        if isinstance(node, tree.Marked) and node.mark in PARAMETER_TYPES:
            type, node = node.mark, node.inner
        elif isinstance(node, tree.Qualified) and node.name in PARAMETER_TYPES:
            type, node = node.name, tree.Name(node.prefix, span)
        inner = tree.bare(node)
        if isinstance(inner, tree.Name) and not type:
            type = self.numbering.parameter_type(inner.name) or ""
        elif isinstance(inner, Number) and not type:
            self.numbering.note_literal(self.program.parameter_type, inner.value)
        name = type or "P"
        return self.typed_sna(attribute_named(name), (self.entity(node, name),), span)

    def call(self, node: tree.Call) -> Expr:
        """Check a call of a built-in function."""
        if node.name not in self.language.procedures:
            known = [*self.language.procedures, *self.language.attributes]
            advice = f"an element of an array is `&{node.name}(...)`"
            message = f"`{node.name}` is not an SNA or a built-in function"
            advice = did_you_mean(node.name, known, advice)
            raise fault(message, node, advice, code="unknown-procedure")
        call = self.library_call(node)
        if call.name == "ABS":
            call = call._replace(type=common_type(call.arguments))
        return self._as_operand(call)

    def operation(self, node: tree.Operation) -> Expr:
        """An operation and its type. A division of whole numbers becomes a whole division."""
        arguments = self.values(node.arguments)
        operator = "#" if node.operator == "*" else node.operator
        type = ValueType.WHOLE
        if operator == "(":
            type = arguments[0].type
        elif operator in ("+", "-", "#"):
            type = common_type(arguments)
        elif operator == "||":
            type = ValueType.TEXT
        elif operator == "/":
            type = self._quotient_type(arguments)
            operator = "\\" if type is ValueType.WHOLE else "/"
        elif operator in RELATIONS and any(map(self._is_padded, arguments)):
            arguments = tuple(Call("TRIM", (side,), side.span, side.type) for side in arguments)
        return Operation(operator, arguments, node.span, type)

    def _quotient_type(self, sides: tuple[Expr, ...]) -> ValueType:
        """Whether a division of these two keeps its fraction, in the present arithmetic."""
        if self.arithmetic is Arithmetic.BY_TYPE:
            return common_type(sides)
        return ValueType.WHOLE if self.arithmetic is Arithmetic.WHOLE else ValueType.REAL

    def _is_padded(self, node: Expr) -> bool:
        """Whether the node is a CHAR ampervariable, whose last blanks a comparison ignores."""
        return isinstance(node, Ampervariable) and self.ampervariables[node.name].is_padded

    def other(self, node: tree.Expr) -> Expr:
        """The value of `*`, which is the number of its own block, or of an ampervariable."""
        if isinstance(node, tree.Here) and self.here:
            return Number(float(self.here), node.span)
        if isinstance(node, tree.Ampervariable):
            return self._as_operand(self.ampervariable(node))
        return super().other(node)

    def ampervariable(self, node: tree.Ampervariable) -> Ampervariable:
        """An ampervariable, which must be declared, and have a subscript only if it is an array."""
        declared = self.ampervariables.get(node.name)
        if declared is None:
            advice = f"declare it first: `INTEGER {node.name}` or `REAL {node.name}`"
            advice = did_you_mean(node.name, self.ampervariables, advice)
            raise undefined_name(node.name, f"`{node.name}` is not declared", node, advice)
        subscripts = 1 if declared.size else 0
        if len(node.arguments) != subscripts:
            what = "an array, and takes one subscript" if declared.size else "not an array"
            advice = "an array is declared `REAL &NAME(10)`"
            raise fault(f"`{node.name}` is {what}", node, advice, code="wrong-argument-count")
        return Ampervariable(node.name, self.values(node.arguments), node.span, declared.value_type)


def _flattened(node: tree.Expr) -> tuple[list[tree.Expr], list[str]]:
    """The operands outside any brackets, and the operators between them, as they were written."""
    if isinstance(node, tree.Operation) and len(node.arguments) == 2:
        (left, before), (right, after) = map(_flattened, node.arguments)
        return [*left, *right], [*before, node.operator, *after]
    return [node], []
