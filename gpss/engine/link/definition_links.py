"""The links for the commands that define entities and give them values."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import cast

from gpss.engine.core import table
from gpss.engine.core.cells import Matrix
from gpss.engine.core.entity import Entity
from gpss.engine.core.faults import Fault, shown, whole
from gpss.engine.core.queue import Queue
from gpss.engine.core.storage import Storage
from gpss.engine.core.transaction import Transaction
from gpss.engine.expressions import attributes, draws, functions, operators
from gpss.engine.expressions.places import Symbol
from gpss.engine.expressions.value import Computed, Cursor, Value
from gpss.engine.link.linker import Act, Linker, Realness, links
from gpss.engine.link.values import depth_of
from gpss.engine.routines.continuous import Threshold, Variable
from gpss.language import EntityClass, Expr, Name, Statement, commands
from gpss.language.commands import TableMode

_FRAMES_OF_A_USE = 2  # of the stack, beyond those of the function's or the variable's expression
_TABLE_MODES = {
    TableMode.VALUE: table.PLAIN,
    TableMode.DIFFERENCE: table.DIFFERENCE,
    TableMode.INTERARRIVAL: table.DIFFERENCE,
    TableMode.RATE: table.RATE,
}


def numbers_of(written: commands.Range, linker: Linker) -> Callable[[Transaction], range]:
    """What gives the numbers of a range, or of a single entity."""
    first = linker.values.value(written.first)
    last = linker.values.value(written.last) if written.last else None

    def numbers(x: Transaction) -> range:
        low = whole(first.number(x))
        high = whole(last.number(x)) if last else low
        if high < low:
            raise Fault(f"the range from {low} to {high} is empty", code="bad-definition")
        return range(low, high + 1)

    return numbers


def _defined(command: Statement, linker: Linker, kind: str = "") -> Callable[[Transaction], Entity]:
    """What finds or makes the entity that the command's label stands for, and notes its name."""
    label, kind = command.label, kind or str(command.defines)
    assert label
    number = linker.values.value(label)

    def define(x: Transaction) -> Entity:
        entity = linker.entities.registry(kind).define(whole(number.number(x)))
        if isinstance(label, Name):
            linker.entities.titles[kind, entity.number] = label.name
        return entity

    return define


@links(commands.Equ)
def _equ(command: commands.Equ, linker: Linker) -> Act:
    label, real_chances = command.label, linker.real_chances
    assert label
    place, source = linker.values.place(label), linker.values.value(command.value)
    assert isinstance(label, Name)  # since nothing else is a place
    name, realness = linker.values.value(label), Realness(command.value)

    def act(x: Transaction) -> None:
        name.value(x)  # A new name uses up a number first, as in GPSS World.
        place.put(x, source.value(x))
        if real_chances.named:
            real_chances.note_equ(label.name, realness)

    return act


@links(commands.Let)
def _let(command: commands.Let, linker: Linker) -> Act:
    place, source = linker.values.place(command.place), linker.values.value(command.value)
    return lambda x: place.put(x, source.value(x))


@links(commands.Capacities)
def _capacities(statement: commands.Capacities, linker: Linker) -> Act:
    items = [
        (numbers_of(which, linker), linker.values.amount(capacity))
        for which, capacity in statement.capacities
    ]
    define_label = _defined(statement, linker) if statement.defines and statement.label else None

    def act(x: Transaction) -> None:
        if define_label:
            define_label(x)
        storages = linker.entities.registry(EntityClass.STORAGE)
        for numbers, capacity in items:
            for number in numbers(x):
                cast(Storage, storages.define(number)).resize(float(whole(capacity.number(x))))

    return act


@links(commands.Initial)
def _initial(command: commands.Initial, linker: Linker) -> Act:
    acts = [_setting(selection, value, linker) for selection, value in command.settings]

    def act(x: Transaction) -> None:
        for setting in acts:
            setting(x)

    return act


def _setting(selection: commands.Selection, node: Expr, linker: Linker) -> Act:
    """Link one item of an INITIAL: a place, a range of places, or a whole matrix."""
    sna, source = selection.first, linker.values.value(node)
    if sna.attribute.kind is EntityClass.SWITCH:
        source = operators.Truth(source)
    if sna.attribute.kind is EntityClass.MATRIX and len(sna.arguments) == 1:
        which = linker.values.reference(sna.arguments[0], sna.attribute.numbered_as)

        def fill(x: Transaction) -> None:
            matrix = cast(Matrix, which.get(x))
            matrix.resize(matrix.shape, source.value(x))

        return fill
    # The place is linked once. Its cursors are moved through the ranges of numbers and indices.
    ranges = [numbers_of(each, linker) for each in selection.ranges]
    cursors = [Cursor() for _ in ranges]
    place = linker.values.place(sna, *cursors)

    def act(x: Transaction) -> None:
        spans = [numbers(x) for numbers in ranges]
        value = source.value(x)
        for position in _positions(spans):
            linker.machine.step()
            for cursor, number in zip(cursors, position, strict=True):
                cursor.amount = float(number)
            place.put(x, value)

    return act


def _positions(spans: list[range]) -> Iterator[tuple[int, ...]]:
    """As `itertools.product`, which would first make a list of each range, however long."""
    if not spans:
        yield ()
        return
    for number in spans[0]:
        for rest in _positions(spans[1:]):
            yield (number, *rest)


@links(commands.Matrix)
def _matrix(command: commands.Matrix, linker: Linker) -> Act:
    defined = _defined(command, linker, command.type)
    sizes = [linker.values.amount(size) for size in command.sizes]
    return lambda x: cast(Matrix, defined(x)).resize([whole(size.number(x)) for size in sizes], 0.0)


@links(commands.Formula)
def _formula(command: commands.Formula, linker: Linker) -> Act:
    with linker.values.definition():
        body = linker.values.value(command.formula)
    if isinstance(command, commands.BVariable):
        body = operators.Truth(body)
    return _definition(command, body, [command.formula], linker)


@links(commands.Function)
def _function(command: commands.Function, linker: Linker) -> Act:
    """A function is a list, a random function that is sampled, or a curve that is looked up."""
    values, argument, stream = linker.values, command.argument, command.stream
    is_continuous = command.type is commands.FunctionType.CONTINUOUS
    curve: Value
    with values.definition():
        points = [functions.Point(values.amount(x), values.value(y)) for x, y in command.points]
        if command.type.is_list:
            curve = functions.Listed(points, values.amount(argument))
        elif stream and linker.rules.alias_sampling:
            curve = functions.Sampled(points, is_continuous, values.site(stream))
        else:
            across = draws.Fraction(values.site(stream)) if stream else values.amount(argument)
            curve = functions.Lookup(points, is_continuous, across)
    parts = [argument, *(part for point in command.points for part in point)]
    return _definition(command, curve, parts, linker)


def _definition(command: Statement, body: Value, parts: list[Expr], linker: Linker) -> Act:
    """What makes the body a function's or a variable's. Faults are laid on the first part."""
    defined, depth = _defined(command, linker), _FRAMES_OF_A_USE + max(map(depth_of, parts))

    def act(x: Transaction) -> None:
        definition = cast(functions.Definition, defined(x))
        definition.body, definition.depth, definition.span = body, depth, parts[0].span
        linker.machine.reconsider()

    return act


def _emptied_table(
    command: commands.Histogram, linker: Linker
) -> Callable[[Transaction], table.Table]:
    """What defines the table with its classes, and parts it from any queue that fed it."""
    defined = _defined(command, linker)
    operands = (command.first_limit, command.width, command.classes)
    first_limit, width, count = map(linker.values.amount, operands)

    def define(x: Transaction) -> table.Table:
        made = cast(table.Table, defined(x))
        if made.frequencies:
            for queue in linker.entities.all(EntityClass.QUEUE, Queue):
                queue.tables = [other for other in queue.tables if other is not made]
        classes = whole(count.number(x))
        made.first_limit, made.width = first_limit.number(x), width.number(x)
        if made.width <= 0.0 or classes < 1:
            message = f"a table cannot have {classes} classes of width {shown(made.width)}"
            raise Fault(message, "both must be positive", code="bad-definition")
        linker.machine.supervisor.reserve_cells(classes - len(made.frequencies))
        made.frequencies = [0] * classes
        made.mode, made.interval = table.PLAIN, 0.0
        made.argument = made.unweighted = None
        return made

    return define


@links(commands.QTable)
def _qtable(command: commands.QTable, linker: Linker) -> Act:
    define, queue = _emptied_table(command, linker), linker.values.entity(command)

    def act(x: Transaction) -> None:
        made = define(x)
        cast(Queue, queue.get(x)).tables.append(made)
        made.reset()

    return act


@links(commands.Table)
def _table(command: commands.Table, linker: Linker) -> Act:
    define, interval = _emptied_table(command, linker), linker.values.amount(command.interval)
    argument = _observation(command, linker)

    def act(x: Transaction) -> None:
        made = define(x)
        made.mode, made.argument = _TABLE_MODES[command.mode], argument
        made.interval = interval.number(x)
        if command.mode is TableMode.RATE and made.interval <= 0.0:
            message = f"a table cannot have an interval of {shown(made.interval)}"
            raise Fault(message, "it must be positive", code="bad-definition")
        made.unweighted = table.Moments() if command.weighted else None
        made.interval_end = linker.machine.clock + made.interval
        made.reset()

    return act


def _observation(command: commands.Table, linker: Linker) -> Value:
    """What TABULATE evaluates for the table."""
    if command.mode in (TableMode.INTERARRIVAL, TableMode.RATE):
        return attributes.Clock(linker.machine, is_relative=False)
    if command.argument is None:
        return Computed(_lacks_argument)
    is_difference = command.mode is TableMode.DIFFERENCE
    with linker.values.definition():
        return linker.values.value(command.argument, in_arithmetic=is_difference)


def _lacks_argument(_: Transaction) -> float:
    advice = "give its TABLE an operand A, such as M1"
    raise Fault("this table has nothing to tabulate", advice, code="bad-definition")


@links(commands.Integrate)
def _integrate(command: commands.Integrate, linker: Linker) -> Act:
    assert isinstance(command.label, Name)
    values, name = linker.values, command.label.name
    thresholds = [
        Threshold(values.amount(level), values.destination(block))
        for level, block in command.crossings
    ]
    symbol = Symbol(values.cell(name), in_arithmetic=True)
    derivative = values.amount(command.derivative)
    variable = Variable(symbol, derivative, thresholds, command.derivative.span)
    return lambda x: linker.runs.continuous.define(name, variable)
