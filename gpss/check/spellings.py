"""Checking expressions: bringing their several spellings to one, and finding their types."""

from __future__ import annotations

import math
import re
from collections.abc import Collection

from gpss.check.complaints import Located, did_you_mean, fault
from gpss.language import (
    Attribute,
    Call,
    EntityClass,
    Expr,
    Name,
    Number,
    Program,
    Sna,
    Subject,
    Text,
    ValueType,
    language,
)
from gpss.source import Diagnostic, Span, warning
from gpss.syntax import parse_tree as tree

_NUMBERED = re.compile(r"([A-Z]{1,3})([0-9]{1,15})")
_NO_BLANKS = "a blank ends the operand, so close it up or put the expression in brackets"
_ELEMENT = "an element of a matrix is written MX$NAME(row,column)"


class Expressions:
    """Checks expressions as far as the dialects agree. Each family has a subclass for the rest."""

    def __init__(self, program: Program) -> None:
        self.program = program
        self.language = language(program.family)
        self.warnings: list[Diagnostic] = []
        self.here = 0  # the number of the block being checked

    def warn(self, message: str, where: Located, help: str, *, code: str) -> None:
        self.warnings.append(warning(message, where.span, help, code=code))

    def value(self, node: tree.Expr) -> Expr:
        """Check an expression whose value is wanted."""
        if not isinstance(node, Number) and (sna := self.sna_in(node)):
            return self.read(sna)
        match node:
            case Number() if not math.isfinite(node.value):
                advice = "the largest is about 1E308"
                raise fault("this number is too large", node, advice, code="bad-operand")
            case Number() | Text():
                return node
            case tree.Name():
                return self.named_value(node)
            case tree.Call():
                return self.call(node)
            case tree.Operation():
                return self.operation(node)
            case tree.Marked(mark="+" | "-"):
                message = f"something must follow this `{node.mark}`"
                raise fault(message, node, _NO_BLANKS, code="blank-ends-operand")
        return self.other(node)

    def values(self, nodes: tuple[tree.Expr, ...]) -> tuple[Expr, ...]:
        return tuple(map(self.value, nodes))

    def whole(self, node: tree.Expr) -> Expr:
        """Check an expression of which only the whole part counts."""
        value = self.value(node)
        if isinstance(value, Number) and not value.value.is_integer():
            message = f"this must be a whole number, so it is taken as {int(value.value)}"
            if self.program.family == "world":
                message += "; GPSS World refuses the fraction"
            advice = "write a whole number; for a count, choose a smaller unit"
            self.warn(message, value, advice, code="fraction-lost")
        return value

    def modifier(self, node: tree.Expr) -> Expr:
        """Operand B of GENERATE or ADVANCE. A function there keeps its fraction."""
        sna = self.sna_in(node)
        if sna is None:
            return self.value(node)
        return sna if sna.attribute.kind is EntityClass.FUNCTION else self.read(sna)

    def sna_in(self, node: tree.Expr) -> Sna | None:
        """The SNA that the node spells, or None if it is anything else. It is not yet truncated."""
        match node:
            case tree.Name():
                attribute, number = self.split(node.name)
                if attribute and attribute.is_atomic:
                    return self.typed_sna(attribute, (), node.span)
                return attribute and self.sna(attribute, Number(number, node.span), (), node.span)
            case tree.Qualified() | tree.Indirect():
                return self.specified(node, ())
            case tree.Indexed():
                return self.specified(node.base, node.arguments)._replace(span=node.span)
            case tree.Call():
                attribute, number = self.split(node.name)
                if attribute and attribute.kind is EntityClass.MATRIX:  # as in `MX1(2,3)`
                    return self.sna(attribute, Number(number, node.span), node.arguments, node.span)
        return None

    def split(self, word: str) -> tuple[Attribute | None, float]:
        """The class and the entity's number in a word such as AC1 or Q3, if it is an SNA."""
        attribute = self.language.attributes.get(word)
        if attribute and attribute.is_atomic:
            return attribute, 0.0
        numbered = _NUMBERED.fullmatch(word)
        attribute = self.language.attributes.get(numbered[1]) if numbered else None
        if numbered and attribute and not attribute.is_atomic:
            return attribute, float(numbered[2])
        return None, 0.0

    def is_symbol(self, word: str) -> bool:
        """Whether the word is a name of the model's, and not an SNA."""
        return self.split(word)[0] is None

    def specified(
        self, node: tree.Qualified | tree.Indirect, indices: tuple[tree.Expr, ...]
    ) -> Sna:
        """An SNA that has a `$` or a `*` before its entity."""
        if isinstance(node, tree.Qualified):
            attribute = self.attribute(node.prefix, node)
            entity: Expr
            if node.name.isascii() and node.name.isdigit():
                entity = Number(float(node.name), node.span)
            else:
                name = tree.Name(node.name, node.span)
                entity = self.named_entity(name, self.class_of(attribute))
            return self._indexed(attribute, entity, indices, node.span)
        pointer = self._pointer(node.pointer, node.span)
        if not node.prefix:
            return pointer
        return self._indexed(self.attribute(node.prefix, node), pointer, indices, node.span)

    def _pointer(self, word: str, span: Span) -> Sna:
        """The parameter that the word after a `*` names."""
        if word.isascii() and word.isdigit():
            return self.parameter(Number(float(word), span))
        prefix, dollar, name = word.partition("$")
        if dollar:
            return self.specified(tree.Qualified(prefix, name, span), ())
        attribute, number = self.split(word)
        if attribute and attribute.kind is EntityClass.PARAMETER:
            return self.sna(attribute, Number(number, span), (), span)
        return self.parameter(tree.Name(word, span))

    def attribute(self, prefix: str, node: tree.Expr) -> Attribute:
        """The class of SNA that is written so."""
        attribute = self.language.attributes.get(prefix)
        if attribute is None or attribute.is_atomic:
            classes = sorted(self.language.classes)
            advice = did_you_mean(prefix, classes, f"the classes are {', '.join(classes)}")
            raise fault(f"`{prefix}` is not a class of SNA", node, advice, code="unknown-sna")
        return attribute

    def sna(
        self, attribute: Attribute, entity: tree.Expr, indices: tuple[tree.Expr, ...], span: Span
    ) -> Sna:
        """An SNA of that class, for the entity that an expression gives."""
        checked = self.entity(entity, self.class_of(attribute))
        return self._indexed(attribute, checked, indices, span)

    def _indexed(
        self, attribute: Attribute, entity: Expr, indices: tuple[tree.Expr, ...], span: Span
    ) -> Sna:
        """The SNA with its entity and indices. A matrix must have indices, and nothing else may."""
        sna = self.typed_sna(attribute, (entity, *self.values(indices)), span)
        if attribute.kind is EntityClass.MATRIX and not indices:
            message = "an element of a matrix needs a row and a column"
            raise fault(message, sna, _ELEMENT, code="wrong-argument-count")
        if attribute.kind is not EntityClass.MATRIX and indices:
            message = f"{attribute.written} takes no row and column"
            raise fault(message, sna, _ELEMENT, code="wrong-argument-count")
        return sna

    def entity(self, node: tree.Expr, kind: str) -> Expr:
        """An operand that gives the number of an entity of that class."""
        inner = tree.bare(node)
        if isinstance(inner, tree.Name) and self.is_symbol(inner.name):
            return self.named_entity(inner, kind)
        return self.whole(node)

    def library_call(self, node: tree.Call) -> Call:
        """A call of a procedure that the library has."""
        procedure = self.language.procedures[node.name]
        if procedure.group is Subject.EXTERNAL:
            message = f"{node.name} calls an external program, which is refused"
            advice = "gpss runs no outside code; write the routine as a PLUS PROCEDURE"
            raise fault(message, node, advice, code="external-program")
        if not procedure.takes(len(node.arguments)):
            message = f"{node.name} cannot take {len(node.arguments)} argument(s)"
            advice = f"it is written {procedure.form}"
            raise fault(message, node, advice, code="wrong-argument-count")
        return Call(node.name, self.values(node.arguments), node.span, procedure.type)

    def call(self, node: tree.Call) -> Expr:
        """A word with arguments that is not an SNA."""
        raise NotImplementedError

    def read(self, sna: Sna) -> Expr:
        """The SNA as a value, which classic GPSS truncates."""
        return sna

    def class_of(self, attribute: Attribute) -> str:
        """The class in which a name after that SNA gets its number."""
        return attribute.kind.value

    def typed_sna(self, attribute: Attribute, arguments: tuple[Expr, ...], span: Span) -> Sna:
        """The node for an SNA whose arguments are checked."""
        raise NotImplementedError

    def label(self, statement: tree.Statement) -> Name | Number | None:
        """The statement's label, which counts as a use of that name."""
        raise NotImplementedError

    def named_value(self, node: tree.Name) -> Expr:
        """A name that stands for its own value."""
        raise NotImplementedError

    def named_entity(self, node: tree.Name, kind: str) -> Expr:
        """A name that stands for an entity of that class."""
        raise NotImplementedError

    def parameter(self, node: tree.Expr, type: str = "") -> Sna:
        """The parameter that an operand gives the number or the name of."""
        raise NotImplementedError

    def operation(self, node: tree.Operation) -> Expr:
        """An operation, with its operands checked and its type found."""
        raise NotImplementedError

    def other(self, node: tree.Expr) -> Expr:
        """A node that only one dialect can make a value of."""
        raise fault("this cannot be used as a value", node, code="bad-operand")


def common_type(nodes: Collection[Expr]) -> ValueType:
    """The type of a sum or a product of the nodes."""
    types = {node.type for node in nodes} - {ValueType.WHOLE}
    if not types:
        return ValueType.WHOLE
    return ValueType.USUAL if types == {ValueType.USUAL} else ValueType.REAL
