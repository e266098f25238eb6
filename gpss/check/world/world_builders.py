"""The builders for what only GPSS World has, or writes in a way of its own."""

from __future__ import annotations

from gpss.check.complaints import fault
from gpss.check.lines import Line, builds
from gpss.check.world.world_expressions import WorldExpressions
from gpss.language import Name, Sna, Statement, Text, Unspecified, attribute_named, commands
from gpss.syntax import parse_tree as tree

WorldLine = Line[WorldExpressions]


@builds(commands.Formula, only="world")
def _formula(line: WorldLine) -> Statement:
    return line.record(formula=line.expressions.value(line.given("A")))


@builds(commands.Conduct)
def _conduct(line: WorldLine) -> Statement:
    """CONDUCT, whose operand is a call or a bare name. It may also have none."""
    call = line.written("A")
    if call is None:
        return commands.Conduct(origin=line.origin, call=None)
    if isinstance(call, tree.Name):
        call = tree.Call(call.name, (), call.span)
    if not (isinstance(call, tree.Call) and call.name in line.expressions.arities):
        advice = "define one with EXPERIMENT, and run it with `CONDUCT Name(arguments)`"
        raise fault("this is not a call of an experiment", call, advice, code="unknown-procedure")
    if call.name not in line.expressions.experiments:
        message, advice = "GPSS World refuses to CONDUCT a PROCEDURE", "define it with EXPERIMENT"
        line.expressions.warn(message, call, advice, code="world-refuses")
    return line.record(call=line.expressions.call(call, conducted=True))


@builds(commands.Include)
def _include(line: WorldLine) -> Statement:
    if not isinstance(name := line.given("A"), Text):
        message = "INCLUDE needs a file name in quotes"
        raise fault(message, name, 'as in INCLUDE "data.txt"', code="bad-operand")
    return line.record()


@builds(commands.Initial, only="world")
def _initial(line: WorldLine) -> Statement:
    """INITIAL, where a bare name as operand A means a whole matrix."""
    place = line.expressions.value(line.given("A"))
    if isinstance(place, Name):
        place = line.expressions.typed_sna(attribute_named("MX"), (place,), place.span)
    if not (isinstance(place, Sna) and place.name in ("X", "LS", "MX")):
        advice = "it sets X$name, LS$name, MX$name(row,column) or a matrix by its name"
        raise fault("INITIAL cannot set this", place, advice, code="bad-operand")
    value = Unspecified(line.given("B").span) if line.word("B") else line.value("B")
    setting = (commands.Selection(first=place), value)
    return commands.Initial(origin=line.origin, settings=(setting,))


@builds(commands.Storage, only="world")
def _storage(line: WorldLine) -> Statement:
    assert line.origin.label
    capacity = (commands.Range(first=line.origin.label), line.value("A"))
    return commands.Storage(origin=line.origin, capacities=(capacity,))


@builds(commands.Matrix, only="world")
def _matrix(line: WorldLine) -> Statement:
    """MATRIX, whose operand A is ignored and whose others are the sizes."""
    letters = "ABCDEFG"[1 : len(line.statement.operands)]
    return commands.Matrix(origin=line.origin, type="MX", sizes=tuple(map(line.value, letters)))


@builds(commands.Table, only="world")
def _table(line: WorldLine) -> Statement:
    return commands.Table(
        origin=line.origin,
        argument=line.optional("A"),
        first_limit=line.value("B"),
        width=line.value("C"),
        classes=line.value("D"),
    )
