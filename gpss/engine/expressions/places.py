"""Expressions that can be written to as well as read."""

from __future__ import annotations

from typing import Final, cast, final

from mypy_extensions import i64

from gpss.engine.core.cells import UNSPECIFIED, Cell, Matrix, as_number, as_text
from gpss.engine.core.dependence import NAMES, NOTHING, OTHER_OWN, PRIORITY, STATE, of_slot
from gpss.engine.core.entity import ParameterKey
from gpss.engine.core.faults import Fault, finite, shown, whole
from gpss.engine.core.machine import Machine
from gpss.engine.core.transaction import Layout, Transaction
from gpss.engine.expressions.operators import truncated
from gpss.engine.expressions.references import Reference
from gpss.engine.expressions.value import Value
from gpss.language import Declaration, ValueType

PARAMETER_TYPES: Final = ["PH", "PF", "PL", "PB"]
# The first whole number that each type cannot hold; 0 stands for a real.
BOUNDS: Final = {"B": 128.0, "H": 32768.0, "F": 2147483648.0, "X": 2147483648.0, "L": 0.0}
_HOW_TO_MAKE: Final = "ASSIGN it first; only in GPSS/H (`--dialect h`) do parameters start at 0"


def need_transaction(x: Transaction) -> None:
    """Fail if no transaction is moving, as in a command."""
    if x.number == 0:
        _refuse_nobody()


def _refuse_nobody() -> None:
    raise Fault(
        "there is no transaction here, so none of its attributes can be used",
        "parameters, PR and M1 belong to a moving transaction; use a savevalue instead",
        code="no-transaction",
    )


def fitted(machine: Machine, value: float, bound: float) -> float:
    """The value as GPSS/H keeps it in a place with that bound: truncated, and wrapped round."""
    if bound == 0.0:
        return value
    kept = truncated(value)
    if -bound <= kept < bound:
        return kept
    machine.warn(
        f"a value does not fit a place that holds up to {shown(bound - 1.0)}",
        "it wraps round; use a type with more room, such as PF, XF or XL",
        code="value-does-not-fit",
    )
    return (kept + bound) % (2.0 * bound) - bound


class Place(Value):
    """Holds a value: `set` stores a number, `put` any value, and `add` increases the number."""

    def set(self, x: Transaction, number: float) -> None:
        raise NotImplementedError

    def put(self, x: Transaction, value: object) -> None:
        self.set(x, as_number(value))

    def add(self, x: Transaction, amount: float) -> None:
        self.set(x, finite(self.number(x) + amount))


@final
class Parameter(Place):
    """A parameter in GPSS World, which exists once it is assigned."""

    def __init__(self, which: Reference) -> None:
        super().__init__(True)
        self.which: Final = which

    def _existing(self, x: Transaction, key: ParameterKey) -> object:
        """The value of a parameter, which is a fault if it was never assigned."""
        value = x.parameter(key)
        if value is None:
            need_transaction(x)
            raise Fault(
                f"transaction {x.number} has no {key.describe()}",
                _HOW_TO_MAKE,
                code="missing-parameter",
            )
        return value

    def value(self, x: Transaction) -> object:
        return self._existing(x, cast(ParameterKey, self.which.get(x)))

    def number(self, x: Transaction) -> float:
        key = cast(ParameterKey, self.which.get(x))
        number = x.unboxed(key.slot)
        return number if number == number else as_number(self._existing(x, key))

    def set(self, x: Transaction, number: float) -> None:
        need_transaction(x)
        x.set_number(cast(ParameterKey, self.which.get(x)), number)

    def put(self, x: Transaction, value: object) -> None:
        if isinstance(value, float):
            self.set(x, value)
        else:
            need_transaction(x)
            x.set_boxed(cast(ParameterKey, self.which.get(x)), value)

    def add(self, x: Transaction, amount: float) -> None:
        need_transaction(x)
        key = cast(ParameterKey, self.which.get(x))
        x.set_number(key, finite(_number_or_zero(x, key) + amount))

    def dependence(self) -> i64:
        return _dependence_of(self.which)


def _dependence_of(parameter: Reference) -> i64:
    """What the value of a parameter depends on: itself, and whatever says which one it is."""
    key, choice = parameter.entity, parameter.dependence()
    if isinstance(key, ParameterKey) and choice == NOTHING:
        return of_slot(key.slot)
    return OTHER_OWN | choice


def _number_or_zero(x: Transaction, key: ParameterKey) -> float:
    number = x.unboxed(key.slot)
    if number == number:
        return number
    value = x.parameter(key)
    return 0.0 if value is None else as_number(value)


@final
class TypedParameter(Place):
    """A parameter in GPSS/H, which a transaction has from its GENERATE on."""

    def __init__(self, machine: Machine, which: Reference, type: str) -> None:
        super().__init__()
        self.machine: Final = machine
        self.which: Final = which
        self.type: i64 = PARAMETER_TYPES.index(type)
        self.bound = BOUNDS[type[1]]

    def _key(self, x: Transaction) -> ParameterKey:
        """The parameter that is meant, which the transaction must have."""
        need_transaction(x)
        key = cast(ParameterKey, self.which.get(x))
        count: i64 = cast(Layout, x.layout).counts[self.type]
        if key.number > count:
            raise Fault(
                f"transaction {x.number} has {count} parameter(s) of type {key.kind}, "
                f"and so no number {key.number}",
                f"ask for more in its GENERATE, from operand F on: `,{key.number}{key.kind}`",
                code="missing-parameter",
            )
        return key

    def number(self, x: Transaction) -> float:
        return _number_or_zero(x, self._key(x))

    def set(self, x: Transaction, number: float) -> None:
        x.set_number(self._key(x), fitted(self.machine, number, self.bound))

    def dependence(self) -> i64:
        return _dependence_of(self.which)


@final
class UsualParameter(Place):
    """A parameter in GPSS/H that is named without its type, in a model that has several."""

    def __init__(self, by_type: list[TypedParameter]) -> None:
        super().__init__()
        self.by_type: Final = by_type

    def _typed(self, x: Transaction) -> TypedParameter:
        """The parameter of the type that is usual for this transaction."""
        need_transaction(x)
        return self.by_type[cast(Layout, x.layout).usual]

    def number(self, x: Transaction) -> float:
        return self._typed(x).number(x)

    def set(self, x: Transaction, number: float) -> None:
        self._typed(x).set(x, number)

    def dependence(self) -> i64:
        return OTHER_OWN | self.by_type[0].dependence()


@final
class Priority(Place):
    """The transaction's priority."""

    def number(self, x: Transaction) -> float:
        need_transaction(x)
        return x.priority

    def set(self, x: Transaction, number: float) -> None:
        x.priority = float(whole(number))

    def dependence(self) -> i64:
        return PRIORITY


@final
class Savevalue(Place):
    """A savevalue or a logic switch. `bound` is one of the `BOUNDS`."""

    def __init__(self, machine: Machine, which: Reference, bound: float, textual: bool) -> None:
        super().__init__(textual)
        self.machine: Final = machine
        self.which: Final = which
        self.bound = bound

    def number(self, x: Transaction) -> float:
        cell = cast(Cell, self.which.read(x))
        return cell.content if cell.other is None else as_number(cell.other)

    def value(self, x: Transaction) -> object:
        return cast(Cell, self.which.read(x)).get()

    def set(self, x: Transaction, number: float) -> None:
        cast(Cell, self.which.get(x)).set(fitted(self.machine, number, self.bound))

    def put(self, x: Transaction, value: object) -> None:
        if self.textual:
            cast(Cell, self.which.get(x)).put(value)
        else:
            self.set(x, as_number(value))

    def add(self, x: Transaction, amount: float) -> None:
        cell = cast(Cell, self.which.get(x))
        before = cell.content if cell.other is None else as_number(cell.other)
        cell.set(fitted(self.machine, finite(before + amount), self.bound))

    def dependence(self) -> i64:
        return STATE | self.which.dependence()


@final
class Symbol(Place):
    """A name of GPSS World. One without a value gets a number, which serves to name things."""

    def __init__(self, cell: Cell, in_arithmetic: bool) -> None:
        super().__init__(True)
        self.cell: Final = cell
        self.in_arithmetic = in_arithmetic

    def number(self, x: Transaction) -> float:
        cell = self.cell
        if cell.other is None and cell.is_given:
            return cell.content
        return as_number(self.value(x))

    def value(self, x: Transaction) -> object:
        """The name's value. If it has none, it is numbered now, or in arithmetic it is a fault."""
        cell = self.cell
        if not cell.is_given:
            if self.in_arithmetic:
                raise Fault(f"`{cell.name}` has no value", _how_to_give(cell.name), code="no-value")
            if cell.other is UNSPECIFIED:
                cell.content = cell.machine.next_name()
                cell.other = None
        elif cell.other is UNSPECIFIED and self.in_arithmetic:
            raise Fault(
                f"`{cell.name}` has no value yet", "assign one to it first", code="no-value"
            )
        return cell.get()

    def set(self, x: Transaction, number: float) -> None:
        self._refuse_label()
        self.cell.set(number)

    def put(self, x: Transaction, value: object) -> None:
        self._refuse_label()
        self.cell.put(value)

    def _refuse_label(self) -> None:
        if self.cell.is_label:
            raise Fault(
                f"`{self.cell.name}` labels a block, so it cannot be assigned", code="cannot-assign"
            )

    def dependence(self) -> i64:
        if self.cell.is_assigned:
            return NAMES
        return NOTHING


def _how_to_give(name: str) -> str:
    return f"give it one with EQU; a savevalue is read as X${name}, and a parameter as P${name}"


@final
class Index:
    """One subscript of an element, linked to the next."""

    def __init__(self, source: Value, following: Index | None) -> None:
        self.source: Final = source
        self.following: Final = following


@final
class Element(Place):
    """An element of a matrix. Subscripts that are left out count as 1."""

    def __init__(self, which: Reference, first: Index, bound: float, textual: bool) -> None:
        super().__init__(textual)
        self.which: Final = which
        self.first: Final = first
        self.bound = bound

    def _offset(self, x: Transaction, matrix: Matrix) -> i64:
        """Work out the subscripts, and give the element's place in the matrix's list of cells."""
        offset: i64 = 0
        dimension: i64 = 0
        index: Index | None = self.first
        while index is not None:
            offset = matrix.offset(offset, dimension, whole(index.source.number(x)))
            index = index.following
            dimension += 1
        while dimension < len(matrix.shape):
            offset = matrix.offset(offset, dimension, 1)
            dimension += 1
        return offset

    def value(self, x: Transaction) -> object:
        matrix = cast(Matrix, self.which.get(x))
        return matrix.read(self._offset(x, matrix))

    def set(self, x: Transaction, number: float) -> None:
        self.put(x, number)

    def put(self, x: Transaction, value: object) -> None:
        matrix = cast(Matrix, self.which.get(x))
        if not self.textual:
            value = fitted(matrix.machine, as_number(value), self.bound)
        matrix.write(self._offset(x, matrix), value)

    def add(self, x: Transaction, amount: float) -> None:
        matrix = cast(Matrix, self.which.get(x))
        offset = self._offset(x, matrix)
        total = finite(as_number(matrix.cells[offset]) + amount)
        matrix.write(offset, fitted(matrix.machine, total, self.bound))

    def dependence(self) -> i64:
        dependence = STATE | self.which.dependence()
        index: Index | None = self.first
        while index is not None:
            dependence |= index.source.dependence()
            index = index.following
        return dependence


@final
class Ampervariable(Place):
    """An ampervariable of GPSS/H. Each is kept as an array, if only of one element."""

    def __init__(self, array: Matrix, index: Value | None, declared: Declaration) -> None:
        super().__init__(declared.value_type is ValueType.TEXT)
        self.array: Final = array
        self.index: Final = index
        self.bound = BOUNDS["F" if declared.value_type is ValueType.WHOLE else "L"]
        self.length = declared.length
        self.is_padded = declared.is_padded

    def _offset(self, x: Transaction) -> i64:
        index = self.index
        return 0 if index is None else self.array.offset(0, 0, whole(index.number(x)))

    def value(self, x: Transaction) -> object:
        return self.array.read(self._offset(x))

    def set(self, x: Transaction, number: float) -> None:
        self.put(x, number)

    def put(self, x: Transaction, value: object) -> None:
        if self.textual:
            text = as_text(value)[: self.length]
            value = text.ljust(self.length) if self.is_padded else text
        else:
            value = fitted(self.array.machine, as_number(value), self.bound)
        self.array.write(self._offset(x), value)

    def dependence(self) -> i64:
        if self.index is None:
            return STATE
        return STATE | self.index.dependence()
