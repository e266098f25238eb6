"""Checking the input and output statements of GPSS/H.

Afterwards the operands are the things to read or write, and `items` holds the options.
A loop among them is a `Listing` of its index, first, last and step, and then its body.
"""

from __future__ import annotations

from collections.abc import Iterable

from gpss.check.expressions import fault
from gpss.check.h.h_expressions import HExpressions
from gpss.syntax import tree
from gpss.syntax.tree import Expr, Keyword, Listing, Name, Number, Operation, Statement, Text

_OPTIONS = ("FILE", "LINES", "PICTURE", "END", "ERR")


class Transput:
    def __init__(self, expressions: HExpressions) -> None:
        self.expressions = expressions
        self.pictures: dict[str, tuple[str, ...]] = {}

    def check(self, statement: Statement) -> Statement:
        options: list[tuple[Expr, ...]] = []
        data: list[Expr] = []
        for operand in filter(None, statement.operands):
            match operand:
                case Operation(operator="E", arguments=(Name() as key, value)):
                    if key.name not in _OPTIONS:
                        raise fault("this is not an option", key, f"use {', '.join(_OPTIONS)}")
                    if key.name == "PICTURE":
                        statement = statement._replace(picture=self._picture(value))
                    elif key.name != "LINES":
                        setting = self._option(key.name, value, statement)
                        options.append((Keyword(key.name, key.span), setting))
                case _:
                    data.append(operand)
        reading = "GET" in statement.verb
        return statement._replace(operands=self._data(data, reading), items=tuple(options))

    def _picture(self, name: Expr) -> tuple[str, ...]:
        if not isinstance(name, Name) or name.name not in self.pictures:
            raise fault("no picture has this name", name, "define it with `NAME PICTURE LINES=n`")
        return self.pictures[name.name]

    def _option(self, key: str, value: Expr, statement: Statement) -> Expr:
        if key == "FILE":
            return self._file(value)
        return self.expressions.entity(value, "block") if statement.verb[0] == "B" else value

    def _file(self, node: Expr) -> Expr:
        return (
            Text(node.name, node.span) if isinstance(node, Name) else self.expressions.value(node)
        )

    def _data(self, nodes: Iterable[Expr], reading: bool) -> tuple[Expr, ...]:
        data: list[Expr] = []
        for node in map(tree.bare, nodes):
            if isinstance(node, Listing):
                data += self._listing(node, reading)
            elif reading:
                place = self.expressions.formula(node, "real")
                if not self.expressions.is_place(place):
                    raise fault("a value cannot be read into this", node, "use an ampervariable")
                data.append(place)
            else:
                data.append(self.expressions.value(node))
        return tuple(data)

    def _listing(self, node: Listing, reading: bool) -> tuple[Expr, ...]:
        for at, part in enumerate(node.arguments):
            match part:
                case Operation(operator="E", arguments=(tree.Ampervariable() as index, first)):
                    bounds = (first, *node.arguments[at + 1 :], Number(1.0, part.span))[:3]
                    if not 2 <= len(node.arguments) - at <= 3:
                        raise fault("this loop is not complete", part, "write `(&A(&I),&I=1,5)`")
                    head = self.expressions.values((index, *bounds))
                    body = self._data(node.arguments[:at], reading)
                    return (Listing((*head, *body), node.span),)
        return self._data(node.arguments, reading)

    def close(self, statement: Statement) -> Statement:
        return statement._replace(operands=tuple(map(self._file, filter(None, statement.operands))))

    def define(self, statement: Statement) -> Statement:
        """The operands become the logical name and the path."""
        operands = [operand for operand in statement.operands if operand]
        if statement.verb == "BFILEDEF" and operands:
            operands[-1] = self.expressions.value(operands[-1])
        if len(operands) == 1 and statement.label:
            operands.insert(0, statement.label)
        if len(operands) != 2:
            raise fault("the file has no logical name", statement, "write `NAME FILEDEF 'path'`")
        return statement._replace(operands=(self._file(operands[0]), operands[1]))
