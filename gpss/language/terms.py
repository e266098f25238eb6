"""Checked expressions. Each node knows its type and where it was written.

Checking leaves one spelling for each idea, whatever the dialect:

- Every SNA is an `Sna`, and so is every parameter, savevalue or element that is written to.
- `#` multiplies, and `\\` divides whole numbers. A truncation is a call of `FIX`.
- In GPSS/H and classic GPSS, names have become numbers. In GPSS World they stay a `Name`, since
  they get their numbers during the run.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple, TypeAlias

from gpss.language.snas import Attribute, attribute_named
from gpss.language.value_types import ValueType
from gpss.source.positions import Span

RELATIONS = ("E", "NE", "G", "GE", "L", "LE")
EXTREMES = ("MIN", "MAX")


class Number(NamedTuple):
    """A constant."""

    value: float
    span: Span
    whole: bool = True
    """Written without a point, which matters where whole divided by whole is whole."""

    @property
    def type(self) -> ValueType:
        return ValueType.WHOLE if self.whole else ValueType.REAL


class Text(NamedTuple):
    """A string constant."""

    value: str
    span: Span

    @property
    def type(self) -> ValueType:
        return ValueType.TEXT


class Unspecified(NamedTuple):
    """The word UNSPECIFIED, with which INITIAL takes a value away."""

    span: Span

    @property
    def type(self) -> ValueType:
        return ValueType.ANY


class Name(NamedTuple):
    """A label, a user variable or the name of an entity, in upper case."""

    name: str
    span: Span

    @property
    def type(self) -> ValueType:
        return ValueType.ANY


class Sna(NamedTuple):
    """A system numerical attribute."""

    name: str
    arguments: tuple[Expr, ...]
    """The entity's number, if it has one, and then a matrix's indices."""
    span: Span
    type: ValueType = ValueType.ANY

    @property
    def attribute(self) -> Attribute:
        return attribute_named(self.name)


class Ampervariable(NamedTuple):
    """A variable of GPSS/H, with its subscript if it is an array. The name has its `&`."""

    name: str
    arguments: tuple[Expr, ...]
    span: Span
    type: ValueType = ValueType.ANY


class Call(NamedTuple):
    """A call of a library procedure, or of one that the model defines."""

    name: str
    arguments: tuple[Expr, ...]
    span: Span
    type: ValueType = ValueType.ANY

    @property
    def is_truncation(self) -> bool:
        """Whether it takes the whole part. In GPSS World, FIX may be the model's own procedure."""
        return self.name == "FIX" and self.type is ValueType.WHOLE


class Operation(NamedTuple):
    """An operator with one operand or two.

    The operator is one of `+ - # / \\ @ ^ ||`, AND, OR, NOT or the `RELATIONS`, or else `(`, which
    stands for brackets round its one operand.
    """

    operator: str
    arguments: tuple[Expr, ...]
    span: Span
    type: ValueType = ValueType.ANY


Expr: TypeAlias = Number | Text | Unspecified | Name | Sna | Ampervariable | Call | Operation
Place: TypeAlias = Name | Sna | Ampervariable
"""An expression that a value can be stored in."""


def parts(expression: Expr) -> tuple[Expr, ...]:
    """The operands or arguments that are directly in the expression."""
    return getattr(expression, "arguments", ())


def walk(*expressions: Expr) -> Iterator[Expr]:
    """The expressions and all that is in them, from left to right."""
    waiting = list(reversed(expressions))
    while waiting:
        yield (node := waiting.pop())
        waiting += reversed(parts(node))


def bare(expression: Expr) -> Expr:
    """The expression without the brackets around it."""
    while isinstance(expression, Operation) and expression.operator == "(":
        expression = expression.arguments[0]
    return expression


def key_of(node: Expr | None) -> str | float | None:
    """The name or the number of an entity, unless it is computed."""
    node = node and bare(node)
    if isinstance(node, Name):
        return node.name
    return node.value if isinstance(node, Number) else None
