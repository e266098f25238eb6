"""The tree that every reader gives: what is written, not yet what it means.

Names are in upper case. Constants need no checking, so they are the language's own nodes.
"""

from __future__ import annotations

from collections.abc import Iterator
from enum import Enum, auto
from typing import NamedTuple, TypeAlias

from gpss.language import Number as Number
from gpss.language import Text as Text
from gpss.source import Span


class Name(NamedTuple):
    """A word, which may be a name, a keyword or an SNA such as `Q3`."""

    name: str
    span: Span


class Qualified(NamedTuple):
    """An SNA with a name after a `$`, as in `Q$LINE`."""

    prefix: str
    name: str
    span: Span


class Indirect(NamedTuple):
    """An SNA whose entity a parameter gives, as in `Q*3` and `Q*NAME`, or just that: `*3`."""

    prefix: str
    pointer: str
    span: Span


class Indexed(NamedTuple):
    """An SNA with a row and a column, as in `MX$COSTS(1,2)`."""

    base: Qualified | Indirect
    arguments: tuple[Expr, ...]
    span: Span


class Call(NamedTuple):
    """A word with arguments in brackets: a call, `MX1(2,3)`, or GPSS/H's `Q(LINE)`."""

    name: str
    arguments: tuple[Expr, ...]
    span: Span


class Element(NamedTuple):
    """An element of a matrix as PLUS writes it: `COSTS[1,2]`."""

    name: str
    arguments: tuple[Expr, ...]
    span: Span


class Ampervariable(NamedTuple):
    """A variable of GPSS/H, as in `&COUNT` and `&COSTS(3)`."""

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
)


def parts(expression: Expr) -> tuple[Expr, ...]:
    """The nodes that are directly in the expression."""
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


def name_of(node: Expr | None) -> str:
    """The name in a node that is known to be a `Name`."""
    assert isinstance(node, Name)
    return node.name


class StepKind(Enum):
    """The statements of PLUS. MATRIX declares a temporary matrix."""

    BEGIN = auto()
    TEMPORARY = auto()
    MATRIX = auto()
    ASSIGN = auto()
    CALL = auto()
    IF = auto()
    WHILE = auto()
    RETURN = auto()
    GOTO = auto()
    LABEL = auto()


class Step(NamedTuple):
    """A PLUS statement."""

    kind: StepKind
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
    """The lines that follow a PUTPIC or its kin."""
    body: Step | None = None
    """The one statement of a PLUS definition."""
    remark: Span | None = None
    """Text after the operands that no `;` marks as a comment."""
    text: str = ""
    """The operator and the operands, as written, or the name of a faulty PLUS definition."""
    spaced: Statement | None = None
    """The line as GPSS World reads it, if that differs because each blank ends an operand."""

    @property
    def name(self) -> str:
        """Its label, if that is a name."""
        return self.label.name if isinstance(self.label, Name) else ""

    def operand(self, index: int) -> Expr | None:
        """The operand in that place, counting from 0, or None if it is left out."""
        return self.operands[index] if index < len(self.operands) else None

    def steps(self) -> Iterator[Step]:
        """Every PLUS statement in its body, in the order of the text."""
        waiting = [self.body] if self.body else []
        while waiting:
            yield (step := waiting.pop())
            waiting += reversed(step.body)
