"""The expressions of GPSS/H and classic GPSS, whose numbers are whole or real by their type."""

from __future__ import annotations

import re

from gpss.check.expressions import Expressions, did_you_mean, fault
from gpss.check.h.numbering import PARAMETER_TYPES, Numbering
from gpss.check.program import Program
from gpss.language import Attribute
from gpss.language.verbs import RELATIONS
from gpss.source import Span
from gpss.syntax import tree
from gpss.syntax.tree import Ampervariable, Call, Expr, Marked, Name, Number, Operation, Sna

_CONSTANT = re.compile(r"K([0-9]{1,15})")
_TYPED_TRANSIT = re.compile(r"MP([0-9]{1,9})(P[BHFL])")
_BOOLEAN_LEVELS = ({"+": "OR"}, {"*": "AND"}, {relation: relation for relation in RELATIONS})


class HExpressions(Expressions):
    def __init__(self, program: Program) -> None:
        super().__init__(program)
        self.numbering = Numbering(program.numbers, program.constants)
        self.ampervariables = dict(program.ampervariables)
        self.whole_variables = set(program.whole_variables)
        # `whole` in a VARIABLE, `real` in an FVARIABLE, and elsewhere the types decide.
        self.arithmetic = ""

    def formula(self, node: Expr, arithmetic: str) -> Expr:
        self.arithmetic = arithmetic
        try:
            return self.value(node)
        finally:
            self.arithmetic = ""

    def value(self, node: Expr) -> Expr:
        match node:
            case (
                Call(name="MP", arguments=(Name(name=name),))
                | tree.Qualified(prefix="MP", name=name)
            ) if self.numbering.parameter_type(name) not in (None, self.program.parameter_type):
                return self._since(self.parameter(Name(name, node.span)))
        return super().value(node)

    def condition(self, node: Expr) -> Expr:
        """A BVARIABLE, where `*` is and, `+` is or, and relations bind tighter than both."""
        pieces = _flattened(node)
        if any(piece in ("AND", "OR", "-", "/", "@", "||") for piece in pieces[1::2]):
            return self.value(node)
        return self._regrouped(pieces, 0)

    def _regrouped(self, pieces: list[Expr | str], level: int) -> Expr:
        if level == len(_BOOLEAN_LEVELS):
            assert not isinstance(pieces[0], str)
            inner = tree.bare(pieces[0])
            return self.value(inner) if inner is pieces[0] else self.condition(inner)
        for at in range(len(pieces) - 2, 0, -2):
            if operator := _BOOLEAN_LEVELS[level].get(str(pieces[at])):
                left, right = pieces[:at], pieces[at + 1 :]
                if operator in RELATIONS and len(pieces) == 3:
                    assert not isinstance(left[0], str)
                    assert not isinstance(right[0], str)
                    sides = self.values((left[0], right[0]))
                else:
                    sides = (self._regrouped(left, level), self._regrouped(right, level + 1))
                return Operation(operator, sides, sides[0].span.through(sides[1].span))
        return self._regrouped(pieces, level + 1)

    def is_whole(self, node: Expr) -> bool:
        match node:
            case Number():
                return node.whole
            case Sna(name="V", arguments=(Number(value=number),)):
                return number in self.whole_variables
            case Sna(name="P"):
                return self.program.parameter_type != "PL"
            case Sna():
                return self.language.attributes[node.name].whole
            case Ampervariable():
                return self.ampervariables[node.name].type == "INTEGER"
            case Call(name="ABS") | Operation(operator="(" | "+" | "-" | "#"):
                return all(map(self.is_whole, node.arguments))
            case Call():
                return node.name not in self.measures and self.language.procedures[node.name].whole
            case Operation():
                return node.operator not in ("/", "||")
        return False

    def is_place(self, node: Expr) -> bool:
        """Whether a value can be stored in it."""
        if not isinstance(node, Sna):
            return isinstance(node, Ampervariable)
        row = self.language.attributes[node.name]
        return row.kind in ("parameter", "savevalue", "matrix") and row.reads == "value"

    def read(self, sna: Sna) -> Expr:
        classic = self.program.dialect == "classic" and self.arithmetic != "real"
        return self._truncated(sna) if classic or self.arithmetic == "whole" else sna

    def _truncated(self, node: Expr) -> Expr:
        return node if self.is_whole(node) else Call("FIX", (node,), node.span)

    def class_of(self, attribute: Attribute) -> str:
        if attribute.kind in ("savevalue", "matrix", "parameter"):
            return {"X": "XF", "MP": "P"}.get(attribute.name, attribute.name)
        return attribute.kind

    def is_symbol(self, word: str) -> bool:
        return super().is_symbol(word) and not self._is_constant(word)

    def _is_constant(self, word: str) -> bool:
        """`K25`, unless the model has made a name of it."""
        named = word in self.program.labels or self.numbering.value_of(word) is not None
        return bool(_CONSTANT.fullmatch(word)) and not named

    def named_value(self, node: Name) -> Expr:
        if self._is_constant(node.name):
            return Number(float(node.name[1:]), node.span)
        if transit := _TYPED_TRANSIT.fullmatch(node.name):
            return self._since(self.parameter(Number(float(transit[1]), node.span), transit[2]))
        number = self.program.labels.get(node.name, self.numbering.value_of(node.name))
        if number is None and not self.numbering.surveying:
            advice = f"an ampervariable is `&{node.name}`, and a constant is `{node.name} SYN 5`"
            known = [*self.program.labels, *self.numbering.constants]
            raise fault(
                f"`{node.name}` is not defined", node, did_you_mean(node.name, known, advice)
            )
        return Number(float(number or 0), node.span)

    def _since(self, parameter: Sna) -> Expr:
        return Operation("-", (Sna("AC1", (), parameter.span), parameter), parameter.span)

    def entity(self, node: Expr, kind: str) -> Expr:
        match tree.bare(node):
            case Number(value=number):
                self.numbering.note_literal(kind, number)
            case Operation(operator="-", arguments=(Number() as low, Number() as high)) if (
                low.value < high.value
            ):
                advice = "write a block for each, or a LOOP over a parameter"
                raise fault("this operand cannot be a range", node, advice)
            case Operation(operator="+", arguments=(Name() as first, _)) if self.is_symbol(
                first.name
            ):
                self.named_entity(first, kind)
        return super().entity(node, kind)

    def named_entity(self, node: Expr, kind: str) -> Expr:
        assert isinstance(node, Name)
        if kind == "block":
            number = self.program.labels.get(node.name, self.numbering.constants.get(node.name))
            return node if number is None else Number(float(number), node.span)
        if kind == "stream":
            return self.named_value(node)
        if kind == "P":
            kind = self.numbering.parameter_type(node.name) or kind
        return Number(float(self.numbering.number_of(kind, node.name)), node.span)

    def sna(
        self, attribute: Attribute, specifier: Expr | None, indices: tuple[Expr, ...], span: Span
    ) -> Sna:
        if attribute.name == "P" and specifier is not None:
            return self.parameter(specifier)._replace(span=span)
        return super().sna(attribute, specifier, indices, span)

    def specified(self, node: tree.Qualified | tree.Indirect, indices: tuple[Expr, ...]) -> Sna:
        if isinstance(node, tree.Qualified) and node.prefix == "P" and not node.name.isdigit():
            return self.parameter(Name(node.name, node.span))
        return super().specified(node, indices)

    def checked_sna(
        self, attribute: Attribute, entity: Expr, indices: tuple[Expr, ...], span: Span
    ) -> Sna:
        sna = super().checked_sna(attribute, entity, indices, span)
        return sna._replace(name="XF") if sna.name == "X" else sna

    def parameter(self, node: Expr, type: str = "") -> Sna:
        span = node.span
        if isinstance(node, Marked) and node.mark in PARAMETER_TYPES:
            type, node = node.mark, node.inner
        elif isinstance(node, tree.Qualified) and node.name in PARAMETER_TYPES:
            type, node = node.name, Name(node.prefix, span)
        inner = tree.bare(node)
        if isinstance(inner, Name) and not type:
            type = self.numbering.parameter_type(inner.name) or ""
        elif isinstance(inner, Number) and not type:
            self.numbering.note_literal(self.program.parameter_type, inner.value)
        return Sna(type or "P", (self.entity(node, type or "P"),), span)

    def call(self, node: Call) -> Expr:
        if node.name in self.language.procedures:
            call = self.library_call(node)
            return self._truncated(call) if self.arithmetic == "whole" else call
        attribute = self.language.attributes.get(node.name)
        if attribute and not attribute.is_atomic:
            return self.read(self.sna(attribute, node.arguments[0], node.arguments[1:], node.span))
        if element := self.matrix_call(node):
            return element
        known = [*self.language.procedures, *self.language.attributes]
        advice = did_you_mean(node.name, known, f"an element of an array is `&{node.name}(...)`")
        raise fault(f"`{node.name}` is not an SNA or a built-in function", node, advice)

    def operation(self, node: Operation) -> Expr:
        arguments = self.values(node.arguments)
        operator = "#" if node.operator == "*" else node.operator
        if operator == "/" and self.arithmetic != "real":
            whole = self.arithmetic == "whole" or all(map(self.is_whole, arguments))
            operator = "\\" if whole else "/"
        if operator in RELATIONS and any(map(self._is_padded, arguments)):
            arguments = tuple(Call("TRIM", (side,), side.span) for side in arguments)
        return Operation(operator, arguments, node.span)

    def _is_padded(self, node: Expr) -> bool:
        return isinstance(node, Ampervariable) and self.ampervariables[node.name].type == "CHAR"

    def other(self, node: Expr) -> Expr:
        match node:
            case tree.Here() if self.here:
                return Number(float(self.here), node.span)
            case Ampervariable():
                checked = self.ampervariable(node)
                return self._truncated(checked) if self.arithmetic == "whole" else checked
            case Marked(inner=Call(name="MP", arguments=(which,)), mark=mark):
                return self._since(self.parameter(which, mark))
            case Marked(inner=tree.Qualified(prefix="MP", name=name), mark=mark):
                return self._since(self.parameter(Name(name, node.span), mark))
        return super().other(node)

    def ampervariable(self, node: Ampervariable) -> Ampervariable:
        declared = self.ampervariables.get(node.name)
        if declared is None:
            advice = f"declare it first: `INTEGER {node.name}` or `REAL {node.name}`"
            advice = did_you_mean(node.name, self.ampervariables, advice)
            raise fault(f"`{node.name}` is not declared", node, advice)
        if len(node.arguments) != bool(declared.size):
            what = "an array, and takes one subscript" if declared.size else "not an array"
            raise fault(f"`{node.name}` is {what}", node, "an array is declared `REAL &NAME(10)`")
        return node._replace(arguments=self.values(node.arguments))


def _flattened(node: Expr) -> list[Expr | str]:
    """Operands and operators in turn, as they were written."""
    if isinstance(node, Operation) and len(node.arguments) == 2:
        return [*_flattened(node.arguments[0]), node.operator, *_flattened(node.arguments[1])]
    return [node]
