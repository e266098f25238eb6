"""Checking a statement's operands against the table, and bringing them to their one form."""

from __future__ import annotations

import re
from collections.abc import Callable
from itertools import pairwise
from string import ascii_uppercase

from gpss.check.expressions import Expressions, fault
from gpss.language import Operand, Verb, language
from gpss.language.verbs import CONDITIONS, RELATIONS
from gpss.syntax import tree
from gpss.syntax.tree import Expr, Keyword, Marked, Name, Number, Operation, Sna, Statement

_FUNCTION_TYPE = re.compile(r"([CDELMS])([0-9]{1,9})")
_CONDITION_SNAS = {"U": "FU", "NU": "FNU", "I": "FI", "NI": "FNI"}

Rule = Callable[[Statement], Statement]


def word_of(operand: Expr | None) -> str:
    return operand.word if isinstance(operand, Keyword) else ""


def replaced(statement: Statement, **operands: Expr | None) -> Statement:
    """The statement with the operands of those letters changed."""
    changed = list(statement.operands)
    for letter, operand in operands.items():
        index = ascii_uppercase.index(letter)
        changed += [None] * (index + 1 - len(changed))
        changed[index] = operand
    return statement._replace(operands=tuple(changed))


def given(statement: Statement, index: int) -> Expr:
    """An operand that this use of the statement cannot do without."""
    operand = statement.operand(index)
    if operand is None:
        message = f"this {statement.verb} needs operand {ascii_uppercase[index]}"
        raise fault(message, statement, "a blank ends the operands; put commas between them")
    return operand


def unsigned(operand: Expr) -> tuple[Expr, str]:
    if isinstance(operand, Marked) and operand.mark in ("+", "-"):
        return operand.inner, operand.mark
    return operand, ""


def storing(statement: Statement, place: Expr, sign: str, value: Expr) -> Statement:
    return statement._replace(operands=(Marked(place, sign, place.span) if sign else place, value))


class Statements:
    """The table checks the ordinary operands, and then a rule for the verb the special ones."""

    def __init__(self, expressions: Expressions) -> None:
        self.expressions = expressions
        self.rules: dict[str, Rule] = {
            "ASSIGN": self._assign,
            "COUNT": self._search,
            "FUNAVAIL": self._funavail,
            "FUNCTION": self._function,
            "GATE": self._gate,
            "GENERATE": self.generate,
            "INDEX": self._index,
            "LINK": self._link,
            "MSAVEVALUE": self._msavevalue,
            "PREEMPT": self._preempt,
            "REMOVE": self._remove,
            "RMULT": self.seeds,
            "SAVEVALUE": self._savevalue,
            "SELECT": self._search,
            "TRANSFER": self._transfer,
            "UNLINK": self._unlink,
        }

    def check(self, statement: Statement) -> Statement:
        verb = self.expressions.language.verbs[statement.verb]
        operands = list(statement.operands)
        while operands and operands[-1] is None:
            operands.pop()
        is_list = bool(verb.operands) and verb.operands[-1].role == "special"
        if len(operands) > len(verb.operands) and not (is_list and len(verb.operands) == 1):
            extra = next(operand for operand in operands[len(verb.operands) :] if operand)
            message = f"{verb.name} takes at most {len(verb.operands)} operand(s)"
            raise fault(message, extra, f"it is written `{verb.form}`; a fraction has a point")
        statement = statement._replace(operands=tuple(operands))
        for index, row in enumerate(verb.operands):
            if operand := statement.operand(index):
                operands[index] = self.operand(operand, row, statement)
            elif row.required and not statement.items:
                raise self._missing(statement, verb, index)
        statement = statement._replace(operands=tuple(operands))
        rule = self.rules.get(verb.name)
        return rule(statement) if rule else statement

    def _missing(self, statement: Statement, verb: Verb, index: int) -> Exception:
        message = f"{verb.name} needs operand {ascii_uppercase[index]}"
        advice = f"it is written `{verb.form}`, with commas and no blanks between operands"
        return fault(f"{message}, {verb.operands[index].meaning}", statement, advice)

    def operand(self, node: Expr, row: Operand, statement: Statement) -> Expr:
        if isinstance(node, Name) and node.name in row.keywords:
            return Keyword(node.name, node.span)
        match row.role:
            case "special":
                return node
            case "value":
                return self.value(node, statement)
            case "word":
                advice = f"it can be {' or '.join(row.keywords)}"
                raise fault(f"`{node.span.text}` cannot be this operand", node, advice)
            case "class":
                return self._class(node)
            case "parameter":
                return self.expressions.parameter(node)
            case "symbol" if not (isinstance(node, Name) and self.expressions.is_symbol(node.name)):
                raise fault("this must be the name of a variable", node, "use INTEGRATE's label")
        return self.expressions.entity(node, row.role)

    def value(self, node: Expr, statement: Statement) -> Expr:
        return self.expressions.value(node)

    def _class(self, node: Expr) -> Keyword:
        attributes = self.expressions.language.attributes
        attribute = attributes.get(node.name) if isinstance(node, Name) else None
        if attribute is None or attribute.is_atomic or attribute.kind == "matrix":
            advice = "give it without a number: Q for the queues' contents, FR for utilisations"
            raise fault("this is not a class of SNA", node, advice)
        return Keyword(attribute.name, node.span)

    def generate(self, statement: Statement) -> Statement:
        if not any(statement.operand(index) for index in (0, 2, 3)):
            advice = "`GENERATE 10` makes one every 10, and `GENERATE ,,,1` just one"
            raise fault("GENERATE needs a time between arrivals, or a limit", statement, advice)
        return statement

    def seeds(self, statement: Statement) -> Statement:
        seeds = (seed and self.expressions.value(seed) for seed in statement.operands)
        return statement._replace(operands=tuple(seeds))

    def _assign(self, statement: Statement) -> Statement:
        which, sign = unsigned(given(statement, 0))
        value, factor = given(statement, 1), statement.operand(2)
        type = word_of(factor) or word_of(statement.operand(3))
        if factor and not word_of(factor):
            value = Operation("#", (value, Sna("FN", (factor,), factor.span)), value.span)
        return storing(statement, self.expressions.parameter(which, type), sign, value)

    def _savevalue(self, statement: Statement) -> Statement:
        which, sign = unsigned(given(statement, 0))
        type = word_of(statement.operand(2))
        name = {"": "X", "F": "X", "H": "XH"}.get(type, type)
        place = self.expressions.sna(self.expressions.attribute(name, which), which, (), which.span)
        return storing(statement, place, sign, given(statement, 1))

    def _msavevalue(self, statement: Statement) -> Statement:
        which, sign = unsigned(given(statement, 0))
        name = "M" + (word_of(statement.operand(4)) or "X")[-1]
        kind = self.expressions.class_of(self.expressions.attribute(name, which))
        where = (self.expressions.entity(which, kind), given(statement, 1), given(statement, 2))
        return storing(statement, Sna(name, where, which.span), sign, given(statement, 3))

    def _index(self, statement: Statement) -> Statement:
        source = given(statement, 0)
        assert isinstance(source, Sna)
        first = source._replace(arguments=(Number(1.0, source.span),))
        total = Operation("+", (source, given(statement, 1)), source.span)
        return storing(statement, first, "", total)

    def _gate(self, statement: Statement) -> Statement:
        assert statement.operator
        condition, which = statement.operator.name, given(statement, 0)
        entity = self.expressions.entity(which, CONDITIONS.get(condition, "block"))
        name = _CONDITION_SNAS.get(condition, condition) if condition in CONDITIONS else "MATCH"
        test: Expr = Sna(name, (entity,), which.span)
        return replaced(
            statement, A=Operation("NOT", (test,), which.span) if condition == "NM" else test
        )

    def _search(self, statement: Statement) -> Statement:
        assert statement.operator
        operator = statement.operator
        if operator.name in CONDITIONS:
            name = _CONDITION_SNAS.get(operator.name, operator.name)
            attribute = language("h").attributes[name]
            statement = replaced(
                statement._replace(operator=Name("NE", operator.span)),
                D=Number(0.0, operator.span),
                E=Keyword(name, operator.span),
            )
        else:
            attribute = self.expressions.language.attributes[word_of(given(statement, 4))]
            if operator.name in RELATIONS:
                given(statement, 3)
            if attribute.kind == "block" and attribute.name == "MB":
                statement = replaced(statement, E=Keyword("MEMBER", statement.span))
        kind = self.expressions.class_of(attribute)
        first, last = (self.expressions.entity(given(statement, at), kind) for at in (1, 2))
        return replaced(statement, B=first, C=last)

    def _link(self, statement: Statement) -> Statement:
        order = given(statement, 1)
        if isinstance(order, Keyword):
            return statement
        if isinstance(order, Name) and order.name in ("PR", "M1"):
            return replaced(statement, B=Keyword(order.name, order.span))
        symbol = isinstance(order, Name) and self.expressions.is_symbol(order.name)
        if symbol or isinstance(order, Number | Marked):
            return replaced(statement, B=self.expressions.parameter(order))
        return replaced(statement, B=self.expressions.value(order))

    def _unlink(self, statement: Statement) -> Statement:
        test = statement.operand(3)
        if test is None or word_of(test) or self._is_boolean(test):
            if reference := statement.operand(4):
                advice = "E is compared with the parameter that D names"
                raise fault("with this operand D, UNLINK takes no operand E", reference, advice)
            return replaced(
                statement, D=test if not test or word_of(test) else self.expressions.value(test)
            )
        if isinstance(test, Name) and test.name == "PR":
            return replaced(statement, D=Sna("PR", (), test.span))
        return replaced(statement, D=self.expressions.parameter(test))

    def _is_boolean(self, node: Expr) -> bool:
        match node:
            case tree.Qualified(prefix="BV") | tree.Indirect(prefix="BV") | tree.Call(name="BV"):
                return True
            case Name():
                attribute = self.expressions.split(node.name)[0]
                return attribute is not None and attribute.name == "BV"
        return False

    def _transfer(self, statement: Statement) -> Statement:
        mode = word_of(statement.operand(0))
        expressions = self.expressions
        first, second = statement.operand(1), statement.operand(2)
        if mode in ("FN", "P"):
            which = given(statement, 1)
            target: Expr = (
                expressions.parameter(which)
                if mode == "P"
                else Sna("FN", (expressions.entity(which, "function"),), which.span)
            )
            if second:
                target = Operation("+", (target, expressions.value(second)), target.span)
            return statement._replace(operands=(None, target))
        if mode == "SBR" or not statement.operand(0):
            given(statement, 1)
        if not mode and statement.operand(0) and not (first or second):
            written = given(statement, 0).span.text
            advice = f"to go to a block, put a comma first: `TRANSFER ,{written}`"
            if isinstance(statement.operand(0), Number) and written[:1] in "0.":
                advice = f"name the blocks to choose from: `TRANSFER {written},OFTEN,SELDOM`"
            raise fault("this TRANSFER has no destination", given(statement, 0), advice)
        first = first and expressions.entity(first, "block")
        if mode == "SBR":
            return replaced(statement, B=first, C=expressions.parameter(given(statement, 2)))
        return replaced(statement, B=first, C=second and expressions.entity(second, "block"))

    def _preempt(self, statement: Statement) -> Statement:
        if (removal := statement.operand(4)) and not statement.operand(2):
            advice = "give, as operand C, the block that the owner is sent to"
            raise fault("RE needs a destination", removal, advice)
        return statement

    def _remove(self, statement: Statement) -> Statement:
        operand = statement.operand
        if operand(2) and (test := operand(3) or operand(4)):
            raise fault("REMOVE of a number takes no test", test, "leave out C, or D and E")
        if (reference := operand(4)) and not operand(3):
            message = "this REMOVE has nothing to compare with operand E"
            raise fault(message, reference, "give a parameter or PR as operand D")
        return statement

    def _funavail(self, statement: Statement) -> Statement:
        for mode, destination in ((1, 2), (6, 7)):
            if word_of(statement.operand(mode)) == "RE":
                given(statement, destination)
        if statement.operand(7) and word_of(statement.operand(6)) != "RE":
            raise fault("those waiting can be sent away only with RE", given(statement, 7))
        return statement

    def _function(self, statement: Statement) -> Statement:
        written = given(statement, 1)
        declared = _FUNCTION_TYPE.fullmatch(written.name) if isinstance(written, Name) else None
        if not declared or int(declared[2]) < 1:
            advice = "it is a letter (C, D, E, L or M) and the number of points, as in D3"
            raise fault("this is not a type of function", written, advice)
        if len(statement.items) != int(declared[2]):
            message = f"{declared[2]} points are declared, and {len(statement.items)} follow"
            raise fault(message, written, "points are written `x,y/x,y` on the following lines")
        is_random = isinstance(argument := given(statement, 0), Sna) and argument.name == "RN"
        if is_random and declared[1] in "LM" and self.expressions.program.family == "world":
            advice = "use type D or E, with cumulative probabilities"
            raise fault("a list function cannot be random", written, advice)
        points = []
        for position, point in enumerate(statement.items, 1):
            if len(point) == 1 and declared[1] in "LM":
                point = (Number(float(position), point[0].span), point[0])
            if len(point) == 1:
                raise fault("this point has no y", point[0], "write it as `x,y`")
            points.append(self.expressions.values(point))
        for (before, _), (after, _) in pairwise(points):
            if (
                isinstance(before, Number)
                and isinstance(after, Number)
                and after.value < before.value
            ):
                advice = "sort the points; the probabilities of a random function are cumulative"
                raise fault("the x values of a function must increase", after, advice)
        kind = Keyword("E" if declared[1] == "S" else declared[1], written.span)
        return replaced(statement._replace(items=tuple(points)), B=kind)
