"""From a checked expression to the object that evaluates it."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import assert_never, cast

from gpss.engine.core import entity as readings
from gpss.engine.core.cells import UNSPECIFIED, Cell
from gpss.engine.core.faults import Fault
from gpss.engine.core.machine import Machine
from gpss.engine.core.transaction import Layout, Transaction
from gpss.engine.entities import Entities
from gpss.engine.expressions import attributes, draws, operators, places
from gpss.engine.expressions.functions import Use
from gpss.engine.expressions.nesting import Nesting
from gpss.engine.expressions.places import Place
from gpss.engine.expressions.plus import Invocation, Procedure
from gpss.engine.expressions.references import Destination, Reference
from gpss.engine.expressions.service_levels import READINGS, ServiceLevel
from gpss.engine.expressions.value import Computed, Constant, Literal, Value
from gpss.engine.routines.library import Routine
from gpss.engine.rules import Rules
from gpss.language import (
    Ampervariable,
    Call,
    EntityClass,
    Expr,
    Name,
    Number,
    Operation,
    Reading,
    Sna,
    Statement,
    Text,
    Truth,
    Unspecified,
    ValueType,
    bare,
    parts,
)
from gpss.randomness.distributions import DISTRIBUTIONS

_ARITHMETIC = {
    "+": operators.Add,
    "-": operators.Subtract,
    "#": operators.Multiply,
    "^": operators.Power,
}
_LOGIC = {"AND": operators.Both, "OR": operators.Either}
_DIVISIONS = {"/": operators.Divide, "\\": operators.Quotient, "@": operators.Remainder}
_MATHEMATICS = {
    "ABS": operators.Absolute, "COS": operators.Cosine, "EXP": operators.Exponent,
    "FIX": operators.Truncate, "INT": operators.Truncate, "LOG": operators.Logarithm,
    "SIN": operators.Sine, "SQR": operators.SquareRoot, "SQRT": operators.SquareRoot,
}  # fmt: skip
_VARIATES = {
    "EXPONENTIAL": draws.Exponential, "RVEXPO": draws.ComplementExponential,
    "NORMAL": draws.Normal, "RVNORM": draws.Normal, "UNIFORM": draws.Uniform,
}  # fmt: skip


def is_constant(node: Expr, number: float) -> bool:
    """Whether the expression is just that number."""
    return isinstance(node, Number) and node.value == number


def is_fixed_parameter(node: Expr) -> bool:
    """Whether the expression is a parameter whose name or number is not computed."""
    return (
        isinstance(node, Sna)
        and node.attribute.kind is EntityClass.PARAMETER
        and node.attribute.reading is Reading.STORED
        and isinstance(node.arguments[0], Number | Name)
    )


def _is_safe_exponential(locate: float, scale: float) -> bool:
    """Whether the constants are valid, and too small for any variate to overflow."""
    return scale > 0.0 and abs(locate) + scale < 1e300


def _as_usual_type(quotient: Value) -> Value:
    """A quotient that is whole, unless the transaction's untyped parameters are real."""
    real = places.PARAMETER_TYPES.index("PL")

    def divide(x: Transaction) -> float:
        number = quotient.number(x)
        return number if cast(Layout, x.layout).usual == real else float(int(number))

    return Computed(divide)


def _room(machine: Machine) -> float:
    """How many more transactions may be alive at once."""
    return float(machine.supervisor.most_transactions - machine.population.count())


def _relatives(machine: Machine, x: Transaction) -> float:
    """The size of the transaction's assembly set."""
    places.need_transaction(x)
    return float(len(machine.population.family_of(x)))


def depth_of(node: Expr) -> int:
    """The levels of the expression, which is how many frames its evaluation takes."""
    return 1 + max(map(depth_of, parts(node)), default=0)


class Values:
    """Links expressions, and the operands that stand for entities, blocks and places."""

    def __init__(self, entities: Entities, rules: Rules) -> None:
        self.entities = entities
        self.machine = entities.machine
        self.rules = rules
        self.nesting = Nesting(self.machine)
        self.routines: dict[str, Routine] = {}
        self.procedures: dict[str, Procedure] = {}
        self.locals: dict[str, Cell] = {}  # those of the procedure that is being linked
        self.block_references: list[Reference] = []  # to look up again if a block is replaced
        self.is_shared = False  # a definition is being linked, which many blocks may use
        self.sites = 0  # how many places that draw random numbers have been linked

    @contextmanager
    def definition(self, locals: dict[str, Cell] | None = None) -> Iterator[None]:
        """Link the body of a function, a variable, a table or a procedure within this.

        `locals` are the names that a procedure has to itself.
        """
        self.is_shared, self.locals = True, locals or {}
        try:
            yield
        finally:
            self.is_shared, self.locals = False, {}

    def value(self, node: Expr, in_arithmetic: bool = False) -> Value:
        """What evaluates an expression.

        `in_arithmetic` makes it an error for a name to have no value of its own.
        """
        match node:
            case Number():
                return Constant(float(node.value))
            case Text():
                return Literal(node.value)
            case Unspecified():
                return Literal(UNSPECIFIED)
            case Name():
                return places.Symbol(self.cell(node.name), in_arithmetic)
            case Operation(operator="("):
                return self.value(node.arguments[0], in_arithmetic)
            case Operation():
                return self._operation(node)
            case Call():
                return self._call(node)
            case Sna():
                return self.sna(node)
        return self.place(node)

    def amount(self, node: Expr | None) -> Value:
        """An operand that is used as a number, or 0 if it is left out."""
        return self.value(node, in_arithmetic=True) if node else Constant(0.0)

    def units(self, node: Expr) -> Value | None:
        """A number of units, or None for the usual 1, for which the blocks have a faster way."""
        return None if is_constant(node, 1) else self.amount(node)

    def entity(self, statement: Statement) -> Reference:
        """What finds the entity on which a statement acts, which its first such operand gives."""
        kind, operand = next(statement.entities())
        return self.reference(operand, kind)

    def optional(self, node: Expr | None) -> Value | None:
        """An operand that is used as a number, or None if it is left out."""
        return self.value(node, in_arithmetic=True) if node else None

    def cell(self, name: str) -> Cell:
        """What holds the value of a name: a local of the procedure being linked, or the model's."""
        return self.locals.get(name) or self.entities.symbol(name)

    def reference(self, node: Expr | Value, kind: str) -> Reference:
        """What finds the entity of that class whose number the node gives."""
        if isinstance(node, Value):
            return Reference(self.entities.registry(kind), node, is_fixed=False, name=None)
        reference = Reference(self.entities.registry(kind), self.value(node), *self._fixity(node))
        if kind == "block":
            self._remember(reference)
        return reference

    def destination(self, node: Expr) -> Destination:
        """What finds the block to which an operand sends a transaction."""
        destination = Destination(
            self.entities.registry("block"), self.value(node), *self._fixity(node)
        )
        self._remember(destination)
        return destination

    def _remember(self, reference: Reference) -> None:
        """Keep a reference to a block, in a dialect in which blocks can be replaced."""
        if not self.rules.world_commands:
            self.block_references.append(reference)

    def exit(self, node: Expr | None) -> Destination | None:
        """A destination that may be left out."""
        return self.destination(node) if node else None

    def _fixity(self, node: Expr) -> tuple[bool, Cell | None]:
        """Whether an operand always means one entity, and the name that could change that."""
        node = bare(node)
        if isinstance(node, Name):
            return True, self.cell(node.name)
        return isinstance(node, Number), None

    def site(self, stream: Expr | Value | None = None) -> draws.DrawSite:
        """A new place that draws random numbers, from stream 1 unless another is given.

        Places are numbered as they are linked, and an experiment's streams go by those numbers. So
        the order of linking decides what its replications draw.
        """
        self.sites += 1
        first = Reference(self.entities.registry("stream"), Constant(1.0), is_fixed=True, name=None)
        which = self.reference(stream, "stream") if stream else first
        return draws.DrawSite(self.machine, which, self.sites, self.is_shared)

    def compare(self, relation: str, left: Expr, right: Expr) -> Value:
        """What gives 1 if the relation, such as `GE`, holds between the two, and otherwise 0."""
        sides = self.value(left), self.value(right)
        return operators.Compare(*sides, operators.RELATIONS[relation], self.rules.typed)

    def _operation(self, node: Operation) -> Value:
        operator = node.operator
        if operator in operators.RELATIONS:
            return self.compare(operator, *node.arguments)
        if operator == "||":
            return self._routine("CATENATE", node.arguments)
        sides = [self.value(argument, in_arithmetic=True) for argument in node.arguments]
        if len(sides) == 1:
            return operators.Negate(*sides) if operator == "-" else operators.Not(*sides)
        if operator in _DIVISIONS:
            forgiving = self.machine if self.rules.forgiving else None
            division = _DIVISIONS[operator](sides[0], sides[1], forgiving)
            return _as_usual_type(division) if node.type is ValueType.USUAL else division
        return (_ARITHMETIC | _LOGIC)[operator](*sides)

    def _call(self, node: Call) -> Value:
        """A call of the model's own procedure or, failing that, of the library's."""
        name, arguments = node.name, node.arguments
        if name in self.procedures:
            return Invocation(self.procedures[name], [self.value(each) for each in arguments])
        if name in _MATHEMATICS:
            return _MATHEMATICS[name](self.value(arguments[0], in_arithmetic=True))
        if name in DISTRIBUTIONS:
            return self._variate(name, *arguments)
        if name in READINGS:  # Percentile and Within, whose first argument gives an entity
            self.machine.hooks.keeps_sketches = True
            counted = cast(Sna, arguments[0])
            which = self.reference(counted.arguments[0], counted.attribute.numbered_as)
            return ServiceLevel(name, which, self.amount(arguments[1]))
        if name == "SYM":
            return self._entity_name(bare(arguments[0]))
        return self._routine(name, arguments)

    def _variate(self, name: str, stream: Expr, *parameters: Expr) -> Value:
        """A draw from a distribution. The most common ones have a faster class of their own."""
        site, given = self.site(stream), [self.amount(each) for each in parameters]
        fixed = [each.amount for each in given if isinstance(each, Constant)]
        if name == "EXPONENTIAL" and len(fixed) == 2 and _is_safe_exponential(*fixed):
            return draws.FixedExponential(site, *fixed)
        if name in _VARIATES:
            return _VARIATES[name](site, given[0], given[-1])  # RVEXPO has only one parameter
        return draws.AnyVariate(site, DISTRIBUTIONS[name], given)

    def _routine(self, name: str, arguments: tuple[Expr, ...]) -> Value:
        """A call of a library procedure that is not compiled."""
        routine, given = self.routines[name], [self.value(each) for each in arguments]
        return Computed(lambda x: routine(*[each.value(x) for each in given]))

    def _entity_name(self, node: Expr) -> Value:
        """SYM, which gives the name of the entity that an SNA reads."""
        if not (isinstance(node, Sna) and node.arguments):
            return Literal(node.span.text)
        kind = node.attribute.numbered_as
        which = self.reference(node.arguments[0], kind)
        return Computed(lambda x: self.entities.name_of(kind, which.get(x).number))

    def sna(self, node: Sna, entity: Value | None = None) -> Value:
        """What evaluates an SNA. `entity` gives the entity's number in place of its own operand."""
        value = self._reading(node, entity)
        if node.attribute.truth is None:
            return value
        if node.attribute.truth is Truth.IF_ZERO:
            return operators.Not(value)
        return operators.Truth(value)

    def _reading(self, node: Sna, entity: Value | None) -> Value:
        """What the SNA reads. mypy fails here until each `Reading` has its case."""
        machine, reading = self.machine, node.attribute.reading

        def which(kind: str = node.attribute.kind) -> Reference:
            return self.reference(entity or node.arguments[0], kind)

        def statistic(code: int) -> Value:
            return attributes.Reading(machine, which(), code)

        match reading:
            case Reading.CLOCK | Reading.ELAPSED:
                return attributes.Clock(machine, reading is Reading.ELAPSED)
            case Reading.COUNTDOWN:
                return self._unwatched(lambda x: machine.countdown)
            case Reading.ROOM:
                return self._unwatched(lambda x: _room(machine))
            case Reading.THOUSANDTHS:
                return draws.Thousandths(self.site(entity or node.arguments[0]))
            case Reading.FRACTION:
                return draws.Fraction(self.site(entity or node.arguments[0]))
            case Reading.NUMBER:
                return attributes.TransactionNumber()
            case Reading.ASSEMBLY_SET:
                return attributes.Family()
            case Reading.RELATIVES:
                return self._unwatched(lambda x: _relatives(machine, x))
            case Reading.PRIORITY | Reading.STORED:
                return self.place(node, entity)
            case Reading.TRANSIT:
                return self._time_since(attributes.MarkTime())
            case Reading.SINCE:
                return self._time_since(self.place(node._replace(name="P"), entity))
            case Reading.RELATIVE_INSIDE | Reading.RELATIVE_MATCHING:
                return attributes.Matching(machine, which(), reading is Reading.RELATIVE_MATCHING)
            case Reading.DEFINED:
                return Use(self.nesting, which(), textual=not self.rules.typed)
            case Reading.MEMBERS:
                transactions = attributes.Content(which())
                numbers = attributes.Content(which(EntityClass.NUMERIC_GROUP))
                return operators.Add(transactions, numbers)
            case Reading.CONTENT:
                return attributes.Content(which())
            case Reading.ENTRIES:
                return statistic(readings.ENTRIES)
            case Reading.ZEROS:
                return statistic(readings.ZEROS)
            case Reading.FREE:
                return statistic(readings.FREE)
            case Reading.MAXIMUM:
                return statistic(readings.MAXIMUM)
            case Reading.MEAN:
                return statistic(readings.MEAN)
            case Reading.DEVIATION:
                return statistic(readings.DEVIATION)
            case Reading.MEAN_CONTENT:
                return statistic(readings.MEAN_CONTENT)
            case Reading.MEAN_TIME:
                return statistic(readings.MEAN_TIME)
            case Reading.MEAN_WAIT:
                return statistic(readings.MEAN_WAIT)
            case Reading.UTILISATION:
                return statistic(readings.UTILISATION)
            case Reading.AVAILABLE:
                return statistic(readings.AVAILABLE)
            case Reading.PREEMPTED:
                return statistic(readings.PREEMPTED)
            case Reading.SEIZABLE:
                return statistic(readings.SEIZABLE)
            case _:
                assert_never(reading)

    def _time_since(self, moment: Value) -> Value:
        return operators.Subtract(attributes.Clock(self.machine, is_relative=False), moment)

    def _unwatched(self, read: Callable[[Transaction], float]) -> Value:
        """A value that no entity announces, so that a wait for it is tried after any change."""

        def consult(x: Transaction) -> float:
            self.machine.consult_anything()
            return read(x)

        return Computed(consult)

    def place(self, node: Expr, entity: Value | None = None, *subscripts: Value) -> Place:
        """Something to write to. `entity` and `subscripts` stand in for the SNA's own."""
        if isinstance(node, Name):
            return places.Symbol(self.cell(node.name), in_arithmetic=False)
        if isinstance(node, Sna) and node.attribute.reading is Reading.PRIORITY:
            return places.Priority()
        if isinstance(node, Ampervariable):
            declared = self.entities.program.ampervariables[node.name]
            index = self.value(node.arguments[0]) if node.arguments else None
            array = self.entities.arrays[node.name]
            return places.Ampervariable(array, index, declared)
        if not isinstance(node, Sna) or not node.arguments:
            raise Fault(f"`{node.span.text}` cannot be set", code="cannot-assign")
        specifier, typed = entity or node.arguments[0], self.rules.typed
        kind = node.attribute.kind
        if kind is EntityClass.PARAMETER:
            return self._parameter(node.name, specifier)
        which = self.reference(specifier, node.attribute.numbered_as)
        # The last letter of the SNA is the type, as in XH or MB. A switch has none, and no bound.
        bound = places.BOUNDS.get(node.name[-1], 0.0) if typed else 0.0
        if kind is not EntityClass.MATRIX:
            return places.Savevalue(self.machine, which, bound, textual=not typed)
        indices = None
        for subscript in reversed(subscripts or [self.value(each) for each in node.arguments[1:]]):
            indices = places.Index(subscript, indices)
        assert indices is not None
        return places.Element(which, indices, bound, textual=not typed)

    def optional_place(self, node: Expr | None) -> Place | None:
        return self.place(node) if node else None

    def _parameter(self, type: str, specifier: Expr | Value) -> Place:
        """The parameter of that number or name. In GPSS/H, the type `P` means the usual type."""
        if not self.rules.typed:
            return places.Parameter(self.reference(specifier, "parameter"))
        usual = self.entities.program.usual_types
        if type == "P" and len(usual) > 1:
            return places.UsualParameter(
                [self._typed(each, specifier) for each in places.PARAMETER_TYPES]
            )
        return self._typed(usual[0] if type == "P" else type, specifier)

    def _typed(self, type: str, specifier: Expr | Value) -> places.TypedParameter:
        """A parameter of GPSS/H, whose type is one such as `PH`."""
        return places.TypedParameter(self.machine, self.reference(specifier, type), type)
