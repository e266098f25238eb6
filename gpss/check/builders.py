"""The builders for statements that every dialect has, and whose operands are not plain."""

from __future__ import annotations

import re
from itertools import pairwise

from gpss.check.complaints import fault
from gpss.check.lines import Line, builds
from gpss.check.spellings import Expressions, common_type
from gpss.language import (
    RELATIONS,
    Attribute,
    EntityClass,
    Expr,
    Number,
    Operation,
    Sna,
    Statement,
    ValueType,
    attribute_named,
    blocks,
    commands,
)
from gpss.language.snas import CONDITIONS, MATCHING
from gpss.syntax import parse_tree as tree

AnyLine = Line[Expressions]

_FUNCTION_TYPE = re.compile(r"([CDELMS])([0-9]{1,9})")
_SIGNS = {"+": 1, "-": -1}
_WHOLE_TYPES = ("PH", "PF", "PB")  # GPSS/H may write one of these for TRANSFER's mode P
_Mode = blocks.TransferMode


def _signed(node: tree.Expr) -> tuple[tree.Expr, int]:
    """An operand without the `+` or `-` after it, and that sign."""
    if isinstance(node, tree.Marked) and node.mark in _SIGNS:
        return node.inner, _SIGNS[node.mark]
    return node, 0


def _function_value(line: AnyLine, function: Expr) -> Sna:
    """The SNA FN for the function that a checked operand names."""
    return line.expressions.typed_sna(attribute_named("FN"), (function,), function.span)


def _combined(operator: str, left: Expr, right: Expr) -> Operation:
    """An operation on two checked expressions, which the model implies and does not write."""
    return Operation(operator, (left, right), left.span, common_type((left, right)))


@builds(blocks.Assign)
def _assign(line: AnyLine) -> Statement:
    """ASSIGN, whose function, if it has one, is multiplied into the value."""
    which, sign = _signed(line.given("A"))
    value = line.value("B")
    if function := line.optional("C"):
        value = _combined("#", value, _function_value(line, function))
    place = line.expressions.parameter(which, line.word("C") or line.word("D"))
    return blocks.Assign(origin=line.origin, place=place, sign=sign, value=value)


@builds(blocks.Savevalue)
def _savevalue(line: AnyLine) -> Statement:
    """SAVEVALUE. In GPSS/H, operand C is the type, which may be written as F or H alone."""
    which, sign = _signed(line.given("A"))
    type = line.word("C")
    attribute = attribute_named({"": "X", "F": "X", "H": "XH"}.get(type, type))
    place = line.expressions.sna(attribute, which, (), which.span)
    return blocks.Savevalue(origin=line.origin, place=place, sign=sign, value=line.value("B"))


@builds(blocks.MSavevalue)
def _msavevalue(line: AnyLine) -> Statement:
    """MSAVEVALUE, whose matrix, row and column become one place."""
    expressions = line.expressions
    which, sign = _signed(line.given("A"))
    attribute = attribute_named(matrix_type(line.word("E")))
    matrix = expressions.entity(which, expressions.class_of(attribute))
    place = expressions.typed_sna(attribute, (matrix, line.value("B"), line.value("C")), which.span)
    return blocks.MSavevalue(origin=line.origin, place=place, sign=sign, value=line.value("D"))


def matrix_type(word: str) -> str:
    """The SNA that reads a matrix whose type is written so: `H` and `MH` both give MH."""
    return "M" + (word or "X")[-1]


@builds(blocks.Index)
def _index(line: AnyLine) -> Statement:
    """INDEX, as an assignment to parameter 1."""
    source = line.value("A")
    assert isinstance(source, Sna)
    first = source._replace(arguments=(Number(1.0, source.span),))
    total = _combined("+", source, line.value("B"))
    return blocks.Index(origin=line.origin, place=first, value=total)


@builds(blocks.Gate)
def _gate(line: AnyLine) -> Statement:
    """GATE, whose condition becomes the SNA that tests it."""
    which, attribute = line.given("A"), CONDITIONS.get(line.operator, MATCHING)
    entity = line.expressions.entity(which, attribute.kind.value)
    condition: Expr = Sna(attribute.name, (entity,), which.span, ValueType.WHOLE)
    if line.operator == "NM":
        condition = Operation("NOT", (condition,), which.span, ValueType.WHOLE)
    return line.record(condition=condition)


@builds(blocks.Search)
def _search(line: AnyLine) -> Statement:
    """COUNT and SELECT. The condition, or else operand E, gives the class of the entities."""
    expressions, operator, reference = line.expressions, line.operator, line.optional("D")
    if operator in CONDITIONS:
        if unused := line.written("E"):
            _class_of_sna(line, unused)  # only for its error, if it is no class
        attribute, operator, reference = CONDITIONS[operator], "NE", Number(0.0, line.span)
    else:
        attribute = _class_of_sna(line, line.given("E"))
        if operator in RELATIONS:
            line.given("D")  # which a relation needs
    kind = expressions.class_of(attribute)
    first, last = (expressions.entity(line.given(letter), kind) for letter in "BC")
    attribute = attribute_named(expressions.typed_sna(attribute, (first,), line.span).name)
    return line.record(
        operator=operator, first=first, last=last, reference=reference, attribute=attribute
    )


def _class_of_sna(line: AnyLine, node: tree.Expr) -> Attribute:
    """The SNA that operand E of a COUNT or a SELECT names, without an entity."""
    attributes = line.expressions.language.attributes
    attribute = attributes.get(node.name) if isinstance(node, tree.Name) else None
    if attribute is None or attribute.is_atomic or attribute.kind is EntityClass.MATRIX:
        advice = "give it without a number: Q for the queues' contents, FR for utilisations"
        raise fault("this is not a class of SNA", node, advice, code="unknown-sna")
    return attribute


@builds(blocks.Link)
def _link(line: AnyLine) -> Statement:
    """LINK, where a bare name or number as the order means the parameter of that name or number."""
    if word := line.word("B"):
        return line.record(order=blocks.ChainOrder[word], key=None)
    expressions, node = line.expressions, line.given("B")
    key: Expr | None
    if isinstance(node, tree.Name) and node.name in ("PR", "M1"):
        key = expressions.sna_in(node)
    elif isinstance(node, Number | tree.Marked) or (
        isinstance(node, tree.Name) and expressions.is_symbol(node.name)
    ):
        key = expressions.parameter(node)
    else:
        key = expressions.value(node)
    return line.record(order=blocks.ChainOrder.BY_KEY, key=key)


@builds(blocks.Unlink)
def _unlink(line: AnyLine) -> Statement:
    """UNLINK, whose operand D is BACK, PR, a Boolean variable or else a parameter's name."""
    node, from_back = line.written("D"), bool(line.word("D"))
    if node is None or from_back:
        return line.record(tested=None, from_back=from_back)
    is_priority = isinstance(node, tree.Name) and node.name == "PR"
    if is_priority or _is_boolean(line.expressions, node):
        return line.record(tested=line.expressions.sna_in(node), from_back=False)
    return line.record(tested=line.expressions.parameter(node), from_back=False)


def _is_boolean(expressions: Expressions, node: tree.Expr) -> bool:
    """Whether the operand is the SNA of a Boolean variable, in any of its spellings."""
    match node:
        case tree.Qualified(prefix="BV") | tree.Indirect(prefix="BV"):
            return True
        case tree.Call(name="BV"):
            return expressions.program.family == "h"
        case tree.Name():
            attribute = expressions.split(node.name)[0]
            return attribute is not None and attribute.kind is EntityClass.BVARIABLE
    return False


@builds(blocks.Remove)
def _remove(line: AnyLine) -> Statement:
    """REMOVE, which chooses among a group's members if it has a limit or a test, and no number."""
    has_criteria = bool(line.written("B") or line.written("D"))
    return line.record(chooses=has_criteria and not line.written("C"))


@builds(blocks.Transfer)
def _transfer(line: AnyLine) -> Statement:
    """TRANSFER, whose operand A says what the others mean."""
    expressions, origin, step = line.expressions, line.origin, line.value("D")
    choice = line.written("A")
    if line.word("A") in (_Mode.FUNCTION, _Mode.PARAMETER):
        return _computed_transfer(line)
    if isinstance(choice, tree.Name) and choice.name in _WHOLE_TYPES and not line.is_world:
        return _computed_transfer(line, choice.name)
    mode, share = _Mode(line.word("A") or _Mode.ALWAYS), None
    if choice and not line.word("A"):
        mode, share = _Mode.CHANCE, _share(line, choice)
    elif mode is _Mode.ALWAYS and not (line.is_world and line.written("C")):
        line.given("B")
    first = _block(line, "B")
    if mode is _Mode.SUBROUTINE:
        link = expressions.parameter(line.given("C"))
        return blocks.Transfer(origin=origin, mode=mode, first=first, step=step, link=link)
    second = _block(line, "C")
    if mode is _Mode.ALWAYS:
        second = None
    return blocks.Transfer(
        origin=origin, mode=mode, first=first, second=second, share=share, step=step
    )


def _block(line: AnyLine, letter: str) -> Expr | None:
    """The block that an operand of TRANSFER names, or None if it is left out."""
    node = line.written(letter)
    return node and line.expressions.entity(node, EntityClass.BLOCK)


def _share(line: AnyLine, node: tree.Expr) -> Expr:
    """The probability of a TRANSFER. GPSS/H's `.X1` takes an SNA as thousandths."""
    if not (line.written("B") or line.written("C")):
        written = node.span.text
        advice = f"to go to a block, put a comma first: `TRANSFER ,{written}`"
        if isinstance(node, Number) and written.startswith(("0", ".")):
            advice = f"name the blocks to choose from: `TRANSFER {written},OFTEN,SELDOM`"
        raise fault("this TRANSFER has no destination", node, advice, code="missing-operand")
    if isinstance(node, tree.Marked) and node.mark == ".":
        span = node.inner.span
        node = tree.Operation("/", (node.inner, Number(1000.0, span, whole=False)), span)
    return line.expressions.value(node)


def _computed_transfer(line: AnyLine, parameter_type: str = "") -> Statement:
    """A TRANSFER to the value of a function or a parameter, plus operand C."""
    expressions, which = line.expressions, line.given("B")
    target: Expr
    if line.word("A") == _Mode.FUNCTION:
        mode = _Mode.FUNCTION
        target = _function_value(line, expressions.entity(which, EntityClass.FUNCTION))
    else:
        mode, target = _Mode.PARAMETER, expressions.parameter(which, parameter_type)
    if offset := line.written("C"):
        target = _combined("+", target, expressions.value(offset))
    return blocks.Transfer(origin=line.origin, mode=mode, first=target, step=line.value("D"))


@builds(commands.Function)
def function(line: AnyLine) -> Statement:
    """A FUNCTION, whose points must be as many as it declares, and in order."""
    expressions, written, items = line.expressions, line.given("B"), line.statement.items
    # Even classic GPSS keeps the fraction of an SNA that is a function's argument.
    argument = expressions.sna_in(line.given("A")) or expressions.value(line.given("A"))
    declared = _FUNCTION_TYPE.fullmatch(written.name) if isinstance(written, tree.Name) else None
    if not declared or int(declared[2]) < 1:
        advice = "it is a letter (C, D, E, L or M) and the number of points, as in D3"
        raise fault("this is not a type of function", written, advice, code="function-points")
    if len(items) != int(declared[2]):
        message = f"{declared[2]} points are declared, and {len(items)} follow"
        advice = "points are written `x,y/x,y` on the following lines"
        raise fault(message, written, advice, code="function-points")
    # By now the entities that type S names have become numbers, so it is the same as type E.
    type = commands.FunctionType("E" if declared[1] == "S" else declared[1])
    points = []
    for position, point in enumerate(items, 1):
        if len(point) == 1 and not type.is_list:
            advice = "write it as `x,y`"
            raise fault("this point has no y", point[0], advice, code="function-points")
        x = point[0] if len(point) == 2 else Number(float(position), point[0].span)
        points.append((expressions.value(x), expressions.value(point[-1])))
    for (before, _), (after, _) in pairwise(points):
        if isinstance(before, Number) and isinstance(after, Number) and after.value < before.value:
            message = "the x values of a function must increase"
            advice = "sort the points; the probabilities of a random function are cumulative"
            raise fault(message, after, advice, code="function-points")
    return commands.Function(origin=line.origin, argument=argument, type=type, points=tuple(points))
