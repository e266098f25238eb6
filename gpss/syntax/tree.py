"""The tree that every front end gives. Names are in upper case."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple, TypeAlias

from gpss.source import Span


class Number(NamedTuple):
    value: float
    span: Span
    whole: bool = True
    """Written without a point, which matters where whole divided by whole is whole."""


class Text(NamedTuple):
    value: str
    span: Span


class Name(NamedTuple):
    name: str
    span: Span


class Qualified(NamedTuple):
    """`Q$LINE`"""

    prefix: str
    name: str
    span: Span


class Indirect(NamedTuple):
    """`Q*3`, `Q*NAME` or `*3`"""

    prefix: str
    pointer: str
    span: Span


class Indexed(NamedTuple):
    """`MX$COSTS(1,2)`"""

    base: Qualified | Indirect
    arguments: tuple[Expr, ...]
    span: Span


class Call(NamedTuple):
    name: str
    arguments: tuple[Expr, ...]
    span: Span


class Element(NamedTuple):
    """`COSTS[1,2]`"""

    name: str
    arguments: tuple[Expr, ...]
    span: Span


class Ampervariable(NamedTuple):
    name: str
    arguments: tuple[Expr, ...]
    span: Span


class Operation(NamedTuple):
    """An operator with one operand or two. `(` is the operator of a bracketed expression."""

    operator: str
    arguments: tuple[Expr, ...]
    span: Span


class Marked(NamedTuple):
    """An operand with a sign or a type after it, or a point before it: `TOTAL+`, `1PH`, `.X1`."""

    inner: Expr
    mark: str
    span: Span


class Here(NamedTuple):
    """`*`, the number of the block that it stands in."""

    span: Span


class Listing(NamedTuple):
    """A bracketed list of things to read or write."""

    arguments: tuple[Expr, ...]
    span: Span


class Sna(NamedTuple):
    """A system numerical attribute. The checker makes these from their several spellings."""

    name: str
    arguments: tuple[Expr, ...]
    """The entity's number, if it has one, and then a matrix's indices."""
    span: Span


class Keyword(NamedTuple):
    """A word such as BOTH or FIFO, as the checker finds it."""

    word: str
    span: Span


Expr: TypeAlias = (
    Number
    | Text
    | Name
    | Qualified
    | Indirect
    | Indexed
    | Call
    | Element
    | Ampervariable
    | Operation
    | Marked
    | Here
    | Listing
    | Sna
    | Keyword
)


def parts(expression: Expr) -> tuple[Expr, ...]:
    if isinstance(expression, Marked):
        return (expression.inner,)
    return getattr(expression, "arguments", ())


def walk(expression: Expr) -> Iterator[Expr]:
    """The expression and all that is in it, from left to right."""
    waiting = [expression]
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


def name_of(node: Expr | None) -> str:
    """For a node that the grammar allows only to be a name."""
    assert isinstance(node, Name)
    return node.name


class Step(NamedTuple):
    """A PLUS statement."""

    kind: str
    """BEGIN, TEMPORARY, MATRIX, ASSIGN, CALL, IF, WHILE, RETURN, GOTO or LABEL."""
    operands: tuple[Expr, ...]
    body: tuple[Step, ...]
    span: Span


class Statement(NamedTuple):
    """A block, a command or a PLUS definition. One that could not be read has no verb."""

    verb: str
    span: Span
    label: Name | Number | None = None
    operator: Name | None = None
    operands: tuple[Expr | None, ...] = ()
    items: tuple[tuple[Expr, ...], ...] = ()
    """A function's points, or a list separated by `/`."""
    picture: tuple[str, ...] = ()
    body: Step | None = None
    remark: Span | None = None
    """Text after the operands that no `;` marks as a comment."""
    text: str = ""
    """The operator and the operands, as written."""

    def operand(self, index: int) -> Expr | None:
        return self.operands[index] if index < len(self.operands) else None

    def expressions(self) -> Iterator[Expr]:
        """Every node of every operand, item and PLUS statement."""
        roots = [*self.operands, *(part for item in self.items for part in item)]
        roots += [operand for step in self.steps() for operand in step.operands]
        for root in roots:
            if root is not None:
                yield from walk(root)

    def steps(self) -> Iterator[Step]:
        waiting = [self.body] if self.body else []
        while waiting:
            yield (step := waiting.pop())
            waiting += reversed(step.body)
