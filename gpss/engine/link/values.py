"""From a checked expression to the object that evaluates it."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import cast

from gpss.engine.core import entity as readings
from gpss.engine.core.cells import UNSPECIFIED, Cell
from gpss.engine.core.faults import Fault
from gpss.engine.core.transaction import Transaction
from gpss.engine.entities import Entities
from gpss.engine.expressions import attributes, draws, operators, places
from gpss.engine.expressions.functions import Use
from gpss.engine.expressions.nesting import Nesting
from gpss.engine.expressions.places import Place
from gpss.engine.expressions.plus import Invocation, Procedure
from gpss.engine.expressions.references import Destination, Reference
from gpss.engine.expressions.service_levels import READINGS, ServiceLevel
from gpss.engine.expressions.value import Computed, Constant, Literal, Value
from gpss.engine.rules import Rules
from gpss.language import attribute_named
from gpss.randomness.distributions import DISTRIBUTIONS
from gpss.syntax import tree
from gpss.syntax.tree import Call, Expr, Name, Number, Operation, Sna, bare

Routine = Callable[..., object]
"""A library procedure, which takes the values of its arguments."""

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
_CODES = {
    "available": readings.AVAILABLE,
    "deviation": readings.DEVIATION,
    "entries": readings.ENTRIES,
    "free": readings.FREE,
    "maximum": readings.MAXIMUM,
    "mean": readings.MEAN,
    "mean content": readings.MEAN_CONTENT,
    "mean time": readings.MEAN_TIME,
    "mean wait": readings.MEAN_WAIT,
    "preempted": readings.PREEMPTED,
    "seizable": readings.SEIZABLE,
    "utilisation": readings.UTILISATION,
    "zeros": readings.ZEROS,
}


def kind_of(sna: str) -> str:
    """The registry that an SNA reads."""
    kind = attribute_named(sna).kind
    return sna if kind in ("savevalue", "matrix") else kind


def _is_safe_exponential(locate: float, scale: float) -> bool:
    """Whether the constants are valid, and too small for any variate to overflow."""
    return scale > 0.0 and abs(locate) + scale < 1e300


def depth_of(node: Expr) -> int:
    return 1 + max(map(depth_of, tree.parts(node)), default=0)


class Values:
    """Links expressions, and the operands that stand for entities, blocks and places."""

    def __init__(self, entities: Entities, rules: Rules) -> None:
        self.entities = entities
        self.machine = entities.machine
        self.rules = rules
        self.nesting = Nesting(self.machine)
        self.routines: dict[str, Routine] = {}
        self.procedures: dict[str, Procedure] = {}
        self.locals: dict[str, Cell] = {}
        self.parameter_types = ["PH"]  # the usual types of the model's transactions
        self.block_references: list[Reference] = []  # to look up again if a block is replaced
        self.is_shared = False
        self.sites = 0

    @contextmanager
    def definition(self, locals: dict[str, Cell] | None = None) -> Iterator[None]:
        """For linking what many blocks may use."""
        self.is_shared, self.locals = True, locals or {}
        try:
            yield
        finally:
            self.is_shared, self.locals = False, {}

    def value(self, node: Expr, in_arithmetic: bool = False) -> Value:
        """`in_arithmetic` makes it an error for a name to have no value of its own."""
        match node:
            case Number():
                return Constant(float(node.value))
            case tree.Text():
                return Literal(node.value)
            case tree.Keyword():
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

    def amount(self, node: Expr | None, default: float = 0.0) -> Value:
        """An operand that is used as a number, or its default."""
        return self.value(node, True) if node else Constant(default)

    def optional(self, node: Expr | None) -> Value | None:
        """An operand that is used as a number, or None if it is left out or is a keyword."""
        return self.value(node, True) if node and not isinstance(node, tree.Keyword) else None

    def cell(self, name: str) -> Cell:
        return self.locals.get(name) or self.entities.symbol(name)

    def reference(self, node: Expr | Value, kind: str) -> Reference:
        if isinstance(node, Value):
            return Reference(self.entities.registry(kind), node, False, None)
        reference = Reference(self.entities.registry(kind), self.value(node), *self._fixity(node))
        if kind == "block":
            self._remember(reference)
        return reference

    def destination(self, node: Expr) -> Destination:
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
        return (
            (True, self.cell(node.name))
            if isinstance(node, Name)
            else (isinstance(node, Number), None)
        )

    def site(self, stream: Expr | Value | None = None) -> draws.DrawSite:
        """A new place that draws. Places are numbered as they are linked, and an experiment's
        streams go by those numbers, so the order of linking decides its replications.
        """
        self.sites += 1
        first = Reference(self.entities.registry("stream"), Constant(1.0), True, None)
        which = self.reference(stream, "stream") if stream else first
        return draws.DrawSite(self.machine, which, self.sites, self.is_shared)

    def compare(self, relation: str, left: Expr, right: Expr) -> Value:
        sides = self.value(left), self.value(right)
        return operators.Compare(*sides, operators.RELATIONS[relation], self.rules.typed)

    def _operation(self, node: Operation) -> Value:
        operator = node.operator
        if operator in operators.RELATIONS:
            return self.compare(operator, *node.arguments)
        if operator == "||":
            return self._routine("CATENATE", node.arguments)
        sides = [self.value(argument, True) for argument in node.arguments]
        if len(sides) == 1:
            return operators.Negate(*sides) if operator == "-" else operators.Not(*sides)
        if operator in _DIVISIONS:
            forgiving = self.machine if self.rules.forgiving else None
            return _DIVISIONS[operator](sides[0], sides[1], forgiving)
        return (_ARITHMETIC | _LOGIC)[operator](*sides)

    def _call(self, node: Call) -> Value:
        name, arguments = node.name, node.arguments
        if name in self.procedures:
            return Invocation(self.procedures[name], [self.value(each) for each in arguments])
        if name in _MATHEMATICS:
            return _MATHEMATICS[name](self.value(arguments[0], True))
        if name in DISTRIBUTIONS:
            site, given = self.site(arguments[0]), [self.amount(each) for each in arguments[1:]]
            fixed = [each.amount for each in given if isinstance(each, Constant)]
            if name == "EXPONENTIAL" and len(fixed) == 2 and _is_safe_exponential(*fixed):
                return draws.FixedExponential(site, *fixed)
            if name in _VARIATES:
                return _VARIATES[name](site, given[0], given[-1])
            return draws.AnyVariate(site, DISTRIBUTIONS[name], given)
        if name in READINGS:
            self.machine.keeps_sketches = True
            counted = cast(Sna, arguments[0])
            which = self.reference(counted.arguments[0], kind_of(counted.name))
            return ServiceLevel(name, which, self.amount(arguments[1]))
        if name == "SYM":
            return self._entity_name(bare(arguments[0]))
        return self._routine(name, arguments)

    def _routine(self, name: str, arguments: tuple[Expr, ...]) -> Value:
        routine, given = self.routines[name], [self.value(each) for each in arguments]
        return Computed(lambda x: routine(*[each.value(x) for each in given]))

    def _entity_name(self, node: Expr) -> Value:
        """SYM, which gives the name of the entity that an SNA reads."""
        if not (isinstance(node, Sna) and node.arguments):
            return Literal(node.span.text)
        which = self.reference(node.arguments[0], kind_of(node.name))
        return Computed(lambda x: self.entities.name_of(kind_of(node.name), which.get(x).number))

    def sna(self, node: Sna, entity: Value | None = None) -> Value:
        """`entity` gives the entity's number in place of the SNA's own operand."""
        row, machine = attribute_named(node.name), self.machine
        if row.is_atomic:
            return self._atomic(row.reads)
        specifier = entity or node.arguments[0]
        if row.reads == "since":
            parameter = self.place(node._replace(name="P"), entity)
            return operators.Subtract(attributes.Clock(machine, False), parameter)
        if row.kind in ("parameter", "savevalue", "matrix"):
            return self.place(node, entity)
        if row.kind == "stream":
            draw = draws.Fraction if row.reads == "fraction" else draws.Thousandths
            return draw(self.site(specifier))
        which = self.reference(specifier, row.kind)
        if row.reads == "value":
            return Use(self.nesting, which, not self.rules.typed)
        if row.reads == "matching":
            return attributes.Matching(machine, which, node.name == "MATCH")
        if row.reads == "members":
            numbers = attributes.Content(machine, self.reference(specifier, "numeric group"))
            return operators.Add(attributes.Content(machine, which), numbers)
        test, _, reads = row.reads.partition(" ")
        if test not in ("not", "any"):
            return self._reading(which, row.reads)
        return (operators.Not if test == "not" else operators.Truth)(self._reading(which, reads))

    def _reading(self, which: Reference, reads: str) -> Value:
        if reads == "content":
            return attributes.Content(self.machine, which)
        return attributes.Reading(self.machine, which, _CODES[reads])

    def _atomic(self, reads: str) -> Value:
        """An SNA that takes no entity."""
        machine = self.machine
        match reads:
            case "clock" | "elapsed":
                return attributes.Clock(machine, reads == "elapsed")
            case "transit":
                return operators.Subtract(attributes.Clock(machine, False), attributes.MarkTime())
            case "number":
                return attributes.TransactionNumber()
            case "family":
                return attributes.Family()
            case "priority":
                return places.Priority()

        def read(x: Transaction) -> float:
            machine.consult_anything()
            if reads == "countdown":
                return machine.countdown
            if reads == "room":
                return float(machine.most_transactions - len(machine.everyone) + len(machine.spare))
            places.need_transaction(x)
            return float(len(machine.family_of(x)))

        return Computed(read)

    def place(self, node: Expr, entity: Value | None = None, *subscripts: Value) -> Place:
        """Something to write to. `entity` and `subscripts` stand in for the SNA's own."""
        if isinstance(node, Name):
            return places.Symbol(self.cell(node.name), False)
        if isinstance(node, tree.Keyword):
            return places.Priority()
        if isinstance(node, tree.Ampervariable):
            declared = self.entities.program.ampervariables[node.name]
            index = self.value(node.arguments[0]) if node.arguments else None
            array = self.entities.arrays[node.name]
            return places.Ampervariable(array, index, declared.type, declared.length)
        if not isinstance(node, Sna) or not node.arguments:
            raise Fault(f"`{node.span.text}` cannot be set", code="cannot-assign")
        specifier, typed = entity or node.arguments[0], self.rules.typed
        kind = attribute_named(node.name).kind
        if kind == "parameter":
            return self._parameter(node.name, specifier)
        which = self.reference(specifier, kind_of(node.name))
        bound = places.BOUNDS.get(node.name[-1], 0.0) if typed else 0.0  # a switch has none
        if kind != "matrix":
            return places.Savevalue(self.machine, which, bound, not typed)
        indices = None
        for subscript in reversed(subscripts or [self.value(each) for each in node.arguments[1:]]):
            indices = places.Index(subscript, indices)
        assert indices is not None
        return places.Element(which, indices, bound, not typed)

    def optional_place(self, node: Expr | None) -> Place | None:
        return self.place(node) if node else None

    def _parameter(self, type: str, specifier: Expr | Value) -> Place:
        if not self.rules.typed:
            return places.Parameter(self.reference(specifier, "parameter"))
        if type == "P" and len(self.parameter_types) > 1:
            return places.UsualParameter(
                [self._typed(each, specifier) for each in places.PARAMETER_TYPES]
            )
        return self._typed(self.parameter_types[0] if type == "P" else type, specifier)

    def _typed(self, type: str, specifier: Expr | Value) -> places.TypedParameter:
        return places.TypedParameter(self.machine, self.reference(specifier, type), type)
