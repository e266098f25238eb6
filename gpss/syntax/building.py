"""Making the parse tree's nodes: a method for each rule of the grammars."""

from __future__ import annotations

from typing import Any

from gpss.source import Span
from gpss.syntax import parse_tree as tree
from gpss.syntax.cards import Field
from gpss.syntax.parse_tree import Expr, Name, Operation, Statement, Step, StepKind
from gpss.syntax.table_parser import Token

_SPELLINGS = {
    "&": "AND", "|": "OR",
    "=": "E", "EQ": "E", "/=": "NE", "!=": "NE", "^=": "NE", "<>": "NE",
    ">": "G", "GT": "G", ">=": "GE", "<": "L", "LT": "L", "<=": "LE",
}  # fmt: skip

Arguments = tuple[Expr, ...]


def _operator(token: Token) -> str:
    """The one spelling of an operator: `'GE'` and `>=` are both GE."""
    word = token.upper().strip("'")
    return _SPELLINGS.get(word, word)


class TreeBuilder:
    """Makes the nodes of one field. Each method has the name of a rule, or of its alias."""

    def __init__(self, field: Field) -> None:
        self.field = field

    def build(self, rule: str, children: list[Any]) -> Any:
        """The node for a rule that the parser has completed."""
        return getattr(self, rule)(*children)

    def _span(self, first: Token | Expr, last: Token | Expr | None = None) -> Span:
        """The place of a token or a node, or of all from it to the end of another."""
        if isinstance(first, Token):
            span = self.field.span(first.start, first.start + len(first))
        else:
            span = first.span
        return span if last is None else span.through(self._span(last))

    def _gathered(self, *children: object) -> tuple[object, ...]:
        """The node of a rule that is just a list."""
        return children

    operands = items = item = arguments = names = transput = _gathered

    def binding(self, target: Expr, _equal: Token, *values: Expr) -> Arguments:
        return (target, *values)

    def number(self, token: Token) -> Expr:
        return tree.Number(float(token), self._span(token), token.isdigit())

    def text(self, token: Token) -> Expr:
        return tree.Text(token[1:-1].replace(token[0] * 2, token[0]), self._span(token))

    def name(self, token: Token) -> Name:
        return Name(token.upper(), self._span(token))

    def here(self, token: Token) -> Expr:
        return tree.Here(self._span(token))

    def qualified(self, token: Token) -> Expr:
        prefix, _, name = token.upper().partition("$")
        return tree.Qualified(prefix, name, self._span(token))

    def indirect(self, token: Token) -> Expr:
        prefix, _, pointer = token.upper().partition("*")
        return tree.Indirect(prefix, pointer.removeprefix("$"), self._span(token))

    def indexed(self, base: tree.Qualified | tree.Indirect, indices: Arguments, end: Token) -> Expr:
        return tree.Indexed(base, indices, self._span(base, end))

    def call(self, name: Token, arguments: Arguments | None, end: Token) -> Expr:
        return tree.Call(name.upper(), arguments or (), self._span(name, end))

    def element(self, name: Token, indices: Arguments, end: Token) -> Expr:
        return tree.Element(name.upper(), indices, self._span(name, end))

    def ampervariable(self, name: Token, indices: Arguments | None, end: Token | None) -> Expr:
        return tree.Ampervariable(name.upper(), indices or (), self._span(name, end))

    def group(self, start: Token, inner: Expr, end: Token) -> Expr:
        return Operation("(", (inner,), self._span(start, end))

    def listing(self, start: Token, *rest: Any) -> Expr:
        """A list in brackets. The last of the rest is the closing bracket."""
        return tree.Listing(rest[:-1], self._span(start, rest[-1]))

    def prefixed(self, operator: Token, operand: Expr) -> Expr:
        """An operator before its operand. `-2` is one number, and `+A` is the same as `(A)`."""
        span = self._span(operator, operand)
        if isinstance(operand, tree.Number) and operator == "-":
            return operand._replace(value=-operand.value, span=span)
        return Operation("(" if operator == "+" else _operator(operator), (operand,), span)

    def binary(self, left: Expr, operator: Token, right: Expr) -> Expr:
        return Operation(_operator(operator), (left, right), self._span(left, right))

    def suffixed(self, inner: Expr, mark: Token) -> Expr:
        return tree.Marked(inner, mark.upper().removeprefix("$"), self._span(inner, mark))

    typed = suffixed

    def dotted(self, dot: Token, inner: Expr) -> Expr:
        return tree.Marked(inner, ".", self._span(dot, inner))

    def procedure(
        self, word: Token, name: Name, arguments: Arguments | None, _end: Token, body: Step
    ) -> Statement:
        return Statement(word.upper(), self._span(word), name, operands=arguments or (), body=body)

    def compound(self, word: Token, *body: Step) -> Step:
        return Step(StepKind.BEGIN, (), body, self._span(word))

    def temporaries(self, word: Token, names: Arguments) -> Step:
        return Step(StepKind.TEMPORARY, names, (), self._span(word))

    def temporary_matrix(self, word: Token, element: tree.Element) -> Step:
        name = Name(element.name, element.span)
        return Step(StepKind.MATRIX, (name, *element.arguments), (), self._span(word, element))

    def assignment(self, target: Expr, _equal: Token, value: Expr) -> Step:
        return Step(StepKind.ASSIGN, (target, value), (), self._span(target, value))

    def evaluation(self, call: Expr) -> Step:
        return Step(StepKind.CALL, (call,), (), call.span)

    def choice(self, word: Token, condition: Expr, then: Step, otherwise: Step | None) -> Step:
        body = (then, otherwise) if otherwise else (then,)
        return Step(StepKind.IF, (condition,), body, self._span(word, condition))

    def repetition(self, word: Token, condition: Expr, body: Step) -> Step:
        return Step(StepKind.WHILE, (condition,), (body,), self._span(word, condition))

    def result(self, word: Token, value: Expr | None) -> Step:
        return Step(StepKind.RETURN, (value,) if value else (), (), self._span(word, value))

    def jump(self, label: Name) -> Step:
        return Step(StepKind.GOTO, (label,), (), label.span)

    def labelled(self, label: Name, step: Step) -> Step:
        return Step(StepKind.LABEL, (label,), (step,), label.span)
