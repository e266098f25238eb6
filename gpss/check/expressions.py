"""Checking expressions, and bringing their several spellings to one."""

from __future__ import annotations

import math
import re
from collections.abc import Collection

from gpss.check.measures import measure_call
from gpss.check.program import Program
from gpss.language import Attribute, language
from gpss.source import Diagnostic, GpssError, Span, closest
from gpss.syntax import tree
from gpss.syntax.tree import Call, Expr, Marked, Name, Number, Operation, Sna

_NUMBERED = re.compile(r"([A-Z]{1,3})([0-9]{1,15})")


def fault(message: str, where: Expr | tree.Statement, help: str = "") -> GpssError:
    return GpssError(Diagnostic(message, where.span, help))


def did_you_mean(word: str, candidates: Collection[str], otherwise: str = "") -> str:
    meant = closest(word, candidates)
    return f"did you mean `{meant}`?" if meant else otherwise


class Expressions:
    """What the dialects share. `WorldExpressions` and `HExpressions` supply the rest."""

    def __init__(self, program: Program) -> None:
        self.program = program
        self.language = language(program.family)
        self.warnings: list[Diagnostic] = []
        self.here = 0  # the block being checked
        self.measures: Collection[str] = ()

    def value(self, node: Expr) -> Expr:
        match node:
            case Number():
                if not math.isfinite(node.value):
                    raise fault("this number is too large", node, "the largest is about 1E308")
                return node
            case tree.Text():
                return node
            case Name():
                return self.spelled_sna(node) or self.named_value(node)
            case tree.Qualified() | tree.Indirect():
                return self.read(self.specified(node, ()))
            case tree.Indexed():
                return self.read(self.specified(node.base, node.arguments)._replace(span=node.span))
            case Call() if node.name in self.measures:
                return measure_call(self, node)
            case Call():
                return self.call(node)
            case Operation():
                return self.operation(node)
            case Marked(mark="+" | "-"):
                raise fault(f"something must follow this `{node.mark}`", node, _NO_BLANKS)
        return self.other(node)

    def values(self, nodes: tuple[Expr, ...]) -> tuple[Expr, ...]:
        return tuple(map(self.value, nodes))

    def spelled_sna(self, node: Name) -> Expr | None:
        """The SNA that a word such as AC1 or Q3 is, if it is one."""
        attribute, number = self.split(node.name)
        if attribute is None:
            return None
        specifier = None if attribute.is_atomic else Number(number, node.span)
        return self.read(self.sna(attribute, specifier, (), node.span))

    def split(self, word: str) -> tuple[Attribute | None, float]:
        attribute = self.language.attributes.get(word)
        if attribute and attribute.is_atomic:
            return attribute, 0.0
        numbered = _NUMBERED.fullmatch(word)
        attribute = self.language.attributes.get(numbered[1]) if numbered else None
        if numbered and attribute and not attribute.is_atomic:
            return attribute, float(numbered[2])
        return None, 0.0

    def specified(self, node: tree.Qualified | tree.Indirect, indices: tuple[Expr, ...]) -> Sna:
        if isinstance(node, tree.Qualified):
            attribute = self.attribute(node.prefix, node)
            specifier: Expr = Name(node.name, node.span)
            if node.name.isascii() and node.name.isdigit():
                specifier = Number(float(node.name), node.span)
            else:
                specifier = self.named_entity(specifier, self.class_of(attribute))
            return self.checked_sna(attribute, specifier, indices, node.span)
        pointer = self.pointer(node.pointer, node.span)
        if not node.prefix:
            return pointer
        return self.checked_sna(self.attribute(node.prefix, node), pointer, indices, node.span)

    def pointer(self, word: str, span: Span) -> Sna:
        """The parameter that the word after a `*` names."""
        if word.isascii() and word.isdigit():
            return self.parameter(Number(float(word), span))
        prefix, dollar, name = word.partition("$")
        if dollar:
            return self.specified(tree.Qualified(prefix, name, span), ())
        attribute, number = self.split(word)
        if attribute and attribute.kind == "parameter":
            return self.sna(attribute, Number(number, span), (), span)
        return self.parameter(Name(word, span))

    def attribute(self, prefix: str, node: Expr) -> Attribute:
        attribute = self.language.attributes.get(prefix)
        if attribute is None or attribute.is_atomic:
            classes = [row.name for row in self.language.attributes.values() if not row.is_atomic]
            advice = did_you_mean(prefix, classes, f"the classes are {', '.join(classes)}")
            raise fault(f"`{prefix}` is not a class of SNA", node, advice)
        return attribute

    def sna(
        self, attribute: Attribute, specifier: Expr | None, indices: tuple[Expr, ...], span: Span
    ) -> Sna:
        if specifier is None:
            return Sna(attribute.name, (), span)
        entity = self.entity(specifier, self.class_of(attribute))
        return self.checked_sna(attribute, entity, indices, span)

    def checked_sna(
        self, attribute: Attribute, entity: Expr, indices: tuple[Expr, ...], span: Span
    ) -> Sna:
        sna = Sna(attribute.name, (entity, *self.values(indices)), span)
        if attribute.kind == "matrix" and not indices:
            raise fault("an element of a matrix needs a row and a column", sna, _ELEMENT)
        if attribute.kind != "matrix" and indices:
            raise fault(f"{attribute.name} takes no row and column", sna, _ELEMENT)
        return sna

    def entity(self, node: Expr, kind: str) -> Expr:
        """An operand that gives the number of an entity of that class."""
        inner = tree.bare(node)
        if isinstance(inner, Name) and self.is_symbol(inner.name):
            return self.named_entity(inner, kind)
        return self.value(node)

    def is_symbol(self, word: str) -> bool:
        return self.split(word)[0] is None

    def library_call(self, node: Call) -> Expr:
        procedure = self.language.procedures[node.name]
        if procedure.group == "external":
            advice = "gpss runs no outside code; write the routine as a PLUS PROCEDURE"
            raise fault(f"{node.name} calls an external program, which is refused", node, advice)
        if not procedure.takes(len(node.arguments)):
            message = f"{node.name} cannot take {len(node.arguments)} argument(s)"
            raise fault(message, node, f"it is written {procedure.form}")
        return node._replace(arguments=self.values(node.arguments))

    def matrix_call(self, node: Call) -> Expr | None:
        """`MX1(2,3)`, which the grammar cannot tell from a call."""
        attribute, number = self.split(node.name)
        if attribute is None or attribute.kind != "matrix":
            return None
        return self.read(self.sna(attribute, Number(number, node.span), node.arguments, node.span))

    def read(self, sna: Sna) -> Expr:
        return sna

    def class_of(self, attribute: Attribute) -> str:
        return attribute.kind

    def named_value(self, node: Name) -> Expr:
        raise NotImplementedError

    def named_entity(self, node: Expr, kind: str) -> Expr:
        raise NotImplementedError

    def parameter(self, node: Expr, type: str = "") -> Sna:
        """The parameter that an operand gives the number or the name of."""
        raise NotImplementedError

    def call(self, node: Call) -> Expr:
        raise NotImplementedError

    def operation(self, node: Operation) -> Expr:
        raise NotImplementedError

    def other(self, node: Expr) -> Expr:
        raise fault("this cannot be used as a value", node)


_NO_BLANKS = "a blank ends the operands, so close it up or put the expression in brackets"
_ELEMENT = "an element of a matrix is written MX$NAME(row,column)"


class WorldExpressions(Expressions):
    def __init__(self, program: Program) -> None:
        super().__init__(program)
        self.names = set(program.names)
        self.arities = {name: len(row.operands) for name, row in program.procedures.items()}
        self.locals: Collection[str] = ()

    def spelled_sna(self, node: Name) -> Expr | None:
        return None if node.name in self.locals else super().spelled_sna(node)

    def is_symbol(self, word: str) -> bool:
        return word in self.locals or super().is_symbol(word)

    def named_value(self, node: Name) -> Expr:
        if node.name not in self.names:
            self.names.add(node.name)
            if node.name in self.language.attributes and node.name not in self.locals:
                message = f"`{node.name}` is a class of SNA, which GPSS World refuses as a name"
                advice = f"choose another name, such as `{node.name}_`"
                self.warnings.append(Diagnostic(message, node.span, advice, (), "warning"))
        return node

    def named_entity(self, node: Expr, kind: str) -> Expr:
        assert isinstance(node, Name)
        return self.named_value(node)

    def checked_sna(
        self, attribute: Attribute, entity: Expr, indices: tuple[Expr, ...], span: Span
    ) -> Sna:
        sna = super().checked_sna(attribute, entity, indices, span)
        return sna._replace(name="MEMBER") if sna.name == "MB" else sna

    def parameter(self, node: Expr, type: str = "") -> Sna:
        return Sna("P", (self.entity(node, "parameter"),), node.span)

    def call(self, node: Call) -> Expr:
        if node.name in self.arities:
            wanted = self.arities[node.name]
            if wanted not in (len(node.arguments), -1):
                message = f"`{node.name}` takes {wanted} argument(s), not {len(node.arguments)}"
                raise fault(message, node, "give one for each name in its PROCEDURE line")
            return node._replace(arguments=self.values(node.arguments))
        if node.name in self.language.procedures:
            return self.library_call(node)
        if element := self.matrix_call(node):
            return element
        advice = did_you_mean(node.name, [*self.arities, *self.language.procedures], _DEFINE)
        if node.name in self.language.attributes:
            advice = f"in GPSS World an SNA is written `{node.name}$NAME`"
        raise fault(f"no procedure is named `{node.name}`", node, advice)

    def operation(self, node: Operation) -> Expr:
        if node.operator == "*":
            raise fault("`*` does not multiply in GPSS World", node, _HASH)
        return node._replace(arguments=self.values(node.arguments))

    def attribute(self, prefix: str, node: Expr) -> Attribute:
        attribute = self.language.attributes.get(prefix)
        if isinstance(node, tree.Indirect) and (attribute is None or attribute.is_atomic):
            raise fault("`*` does not multiply in GPSS World", node, _HASH)
        return super().attribute(prefix, node)

    def other(self, node: Expr) -> Expr:
        if isinstance(node, tree.Element):
            matrix = self.named_value(Name(node.name, node.span))
            return Sna("MX", (matrix, *self.values(node.arguments)), node.span)
        return super().other(node)


_HASH = "multiply with `#`; a `*` points at a parameter"
_DEFINE = "define it with PROCEDURE; an element of a matrix is written `NAME[row,column]`"
