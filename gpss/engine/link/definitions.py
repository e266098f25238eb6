"""The commands that define entities and give them values."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import cast

from gpss.check.statements import given, word_of
from gpss.engine.core import table
from gpss.engine.core.cells import Matrix
from gpss.engine.core.entity import Entity
from gpss.engine.core.faults import Fault, shown, whole
from gpss.engine.core.queue import Queue
from gpss.engine.core.storage import Storage
from gpss.engine.core.transaction import Transaction
from gpss.engine.expressions import attributes, draws, functions, operators
from gpss.engine.expressions.value import Computed, Cursor, Value
from gpss.engine.link.block_links import Act, Actor, operator_of
from gpss.engine.link.values import Values, depth_of, kind_of
from gpss.syntax.tree import Call, Expr, Marked, Name, Operation, Sna, Statement

Numbers = Callable[[Transaction], range]


class Definitions:
    """Links each defining command to what carries it out."""

    def __init__(self, values: Values) -> None:
        self.values = values
        self.entities = values.entities
        self.machine = values.machine
        self.actors: dict[str, Actor] = {
            "BVARIABLE": self._variable,
            "EQU": self._equ,
            "FUNCTION": self._function,
            "FVARIABLE": self._variable,
            "INITIAL": self._initial,
            "LET": self._let,
            "MATRIX": self._matrix,
            "QTABLE": self._table,
            "STORAGE": self._storage,
            "TABLE": self._table,
            "VARIABLE": self._variable,
        }

    def _defined(self, label: Expr | None, kind: str) -> Callable[[Transaction], Entity]:
        """What finds or makes the entity that a label stands for, and notes its name."""
        assert label
        numbers = self._numbers(label)

        def define(x: Transaction) -> Entity:
            meter = self.entities.registry(kind).define(numbers(x)[0])
            if isinstance(label, Name):
                self.entities.titles[kind, meter.number] = label.name
            return meter

        return define

    def _numbers(self, node: Expr) -> Numbers:
        """What gives the numbers of a range, or of a single entity."""
        written = (
            node.arguments if isinstance(node, Operation) and node.operator == ".." else (node,)
        )
        ends = [self.values.value(end) for end in written]

        def numbers(x: Transaction) -> range:
            bounds = [whole(end.number(x)) for end in ends]
            if bounds[-1] < bounds[0]:
                raise Fault(
                    f"the range from {bounds[0]} to {bounds[-1]} is empty", code="bad-definition"
                )
            return range(bounds[0], bounds[-1] + 1)

        return numbers

    def listed(self, statement: Statement) -> Callable[[Transaction], set[Entity]]:
        """The entities that a RESET or a CLEAR spares."""
        snas = [operand for operand in statement.operands if isinstance(operand, Sna)]
        lists = [(kind_of(sna.name), self._numbers(sna.arguments[0])) for sna in snas]
        return lambda x: {
            meter
            for kind, numbers in lists
            for meter in self.entities.all(kind, Entity)
            if meter.number in numbers(x)
        }

    def _equ(self, statement: Statement) -> Act:
        if not statement.operands:
            return lambda x: None
        assert statement.label
        place, source = self.values.place(statement.label), self.values.value(given(statement, 0))
        name = self.values.value(statement.label)

        def act(x: Transaction) -> None:
            name.value(x)  # which uses up a number, as in GPSS World
            place.put(x, source.value(x))

        return act

    def _let(self, statement: Statement) -> Act:
        place, source = (
            self.values.place(given(statement, 0)),
            self.values.value(given(statement, 1)),
        )
        return lambda x: place.put(x, source.value(x))

    def _storage(self, statement: Statement) -> Act:
        items = [
            (self._numbers(which), self.values.amount(capacity))
            for which, capacity in statement.items
        ]
        title = (
            self._defined(statement.label, "storage")
            if statement.verb == "STORAGE" and statement.label
            else None
        )

        def act(x: Transaction) -> None:
            if title:
                title(x)
            for numbers, capacity in items:
                for number in numbers(x):
                    storage = cast(Storage, self.entities.registry("storage").define(number))
                    storage.resize(float(whole(capacity.number(x))))

        return act

    def _initial(self, statement: Statement) -> Act:
        acts = [self._initialise(cast(Sna, place), value) for place, value in statement.items]
        return lambda x: [act(x) for act in acts]

    def _initialise(self, sna: Sna, node: Expr) -> Act:
        """Link one item of an INITIAL: a place, a range of places, or a whole matrix."""
        source = self.values.value(node)
        if sna.name == "LS":
            source = operators.Truth(source)
        if sna.name == "MX" and len(sna.arguments) == 1:
            which = self.values.reference(sna.arguments[0], "MX")

            def fill(x: Transaction) -> None:
                matrix = cast(Matrix, which.get(x))
                matrix.resize(matrix.shape, source.value(x))
                matrix.announce()

            return fill
        ranges = [self._numbers(argument) for argument in sna.arguments]
        cursors = [Cursor() for _ in ranges]
        place = self.values.place(sna, *cursors)

        def act(x: Transaction) -> None:
            spans = [numbers(x) for numbers in ranges]
            value = source.value(x)
            for position in _positions(spans):
                self.machine.step()
                for cursor, number in zip(cursors, position, strict=True):
                    cursor.amount = float(number)
                place.put(x, value)

        return act

    def _matrix(self, statement: Statement) -> Act:
        defined = self._defined(statement.label, operator_of(statement, "MX"))
        sizes = [self.values.amount(size, 1.0) for size in statement.operands]
        return lambda x: cast(Matrix, defined(x)).resize(
            [whole(size.number(x)) for size in sizes], 0.0
        )

    def _variable(self, statement: Statement) -> Act:
        with self.values.definition():
            body = self.values.value(given(statement, 0))
        if statement.verb == "BVARIABLE":
            return self._define(statement, "bvariable", operators.Truth(body))
        return self._define(statement, "variable", body)

    def _define(self, statement: Statement, kind: str, body: Value) -> Act:
        """What makes the body the definition of a function or a variable."""
        defined = self._defined(statement.label, kind)
        parts = (given(statement, 0), *(part for point in statement.items for part in point))
        depth = 2 + max(map(depth_of, parts))

        def act(x: Transaction) -> None:
            definition = cast(functions.Definition, defined(x))
            definition.body, definition.depth = body, depth
            definition.span = given(statement, 0).span
            self.machine.reconsider()

        return act

    def _function(self, statement: Statement) -> Act:
        values, argument, type = self.values, given(statement, 0), word_of(statement.operand(1))
        if isinstance(argument, Call) and argument.span == argument.arguments[0].span:
            argument = argument.arguments[0]  # classic GPSS does not truncate this one
        stream = None
        if isinstance(argument, Sna) and argument.name in ("RN", "FRN"):
            stream = argument.arguments[0]
        curve: Value
        with values.definition():
            points = [
                functions.Point(values.amount(x), values.value(y)) for x, y in statement.items
            ]
            if type in "LM":
                curve = functions.Listed(points, values.amount(argument))
            elif stream and values.rules.alias_sampling:
                curve = functions.Sampled(points, type == "C", values.site(stream))
            else:
                across = draws.Fraction(values.site(stream)) if stream else values.amount(argument)
                curve = functions.Lookup(points, type == "C", across)
        return self._define(statement, "function", curve)

    def _table(self, statement: Statement) -> Act:
        values, observed = self.values, statement.operand(0)
        defined = self._defined(statement.label, "table")
        first, width, count, interval = (values.amount(statement.operand(at)) for at in range(1, 5))
        queue = (
            values.reference(observed, "queue") if observed and statement.verb == "QTABLE" else None
        )
        mode, argument = (table.PLAIN, None) if queue else self._observation(observed)

        def act(x: Transaction) -> None:
            made = cast(table.Table, defined(x))
            for each in self.entities.all("queue", Queue) if made.frequencies else ():
                each.tables = [other for other in each.tables if other is not made]
            if queue:
                cast(Queue, queue.get(x)).tables.append(made)
            classes = whole(count.number(x))
            made.first_limit, made.width, made.interval = (
                first.number(x),
                width.number(x),
                interval.number(x),
            )
            if made.width <= 0.0 or classes < 1 or (mode == table.RATE and made.interval <= 0.0):
                message = f"a table cannot have {classes} classes of width {shown(made.width)}"
                raise Fault(
                    message,
                    "its width, classes and any interval must be positive",
                    code="bad-definition",
                )
            self.machine.reserve_cells(classes - len(made.frequencies))
            made.frequencies, made.argument, made.mode = [0] * classes, argument, mode
            made.unweighted = table.Moments() if statement.operator else None
            made.interval_end = self.machine.clock + made.interval
            made.reset()

        return act

    def _observation(self, node: Expr | None) -> tuple[int, Value]:
        """The mode of a table, and what TABULATE evaluates for it."""
        if node is None:
            return table.PLAIN, Computed(_lacks_argument)
        if word := word_of(node):
            mode = table.DIFFERENCE if word == "IA" else table.RATE
            return mode, attributes.Clock(self.machine, False)
        with self.values.definition():
            if isinstance(node, Marked):
                return table.DIFFERENCE, self.values.amount(node.inner)
            return table.PLAIN, self.values.value(node)


def _lacks_argument(_: Transaction) -> float:
    advice = "give its TABLE an operand A, such as M1"
    raise Fault("this table has nothing to tabulate", advice, code="bad-definition")


def _positions(spans: list[range]) -> Iterator[tuple[int, ...]]:
    """As `itertools.product`, which would first make a list of each range, however long."""
    if not spans:
        yield ()
        return
    for number in spans[0]:
        for rest in _positions(spans[1:]):
            yield (number, *rest)
