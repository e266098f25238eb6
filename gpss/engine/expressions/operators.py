"""Arithmetic, comparisons and logic."""

from __future__ import annotations

import math
import re
from typing import Final, final

from mypy_extensions import i64

from gpss.engine.core.cells import as_number
from gpss.engine.core.faults import Fault, finite, shown
from gpss.engine.core.machine import Machine
from gpss.engine.core.transaction import Transaction
from gpss.engine.expressions.value import Value

# A relation is the set of outcomes that satisfy it.
_LESS: Final = 1
_EQUAL: Final = 2
_GREATER: Final = 4
RELATIONS: Final = {
    "L": _LESS,
    "E": _EQUAL,
    "G": _GREATER,
    "LE": _LESS | _EQUAL,
    "NE": _LESS | _GREATER,
    "GE": _GREATER | _EQUAL,
}
_LARGEST_FRACTION: Final = 4e15  # From about here on, every float is a whole number.
_NUMERAL: Final = re.compile(r"\s*[-+]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?\s*")


def relates(relation: i64, left: float, right: float) -> bool:
    """Whether two numbers stand in one of the `RELATIONS`."""
    if left == right:
        return relation & _EQUAL != 0
    return relation & _LESS != 0 if left < right else relation & _GREATER != 0


def values_relate(relation: i64, left: object, right: object) -> bool:
    """Compare as numbers, as GPSS World does, unless two strings are not both numerals."""
    if isinstance(left, str) and isinstance(right, str) and not _are_numerals(left, right):
        return _texts_relate(relation, left, right)
    return relates(relation, as_number(left), as_number(right))


def _are_numerals(left: str, right: str) -> bool:
    return bool(_NUMERAL.fullmatch(left) and _NUMERAL.fullmatch(right))


def _texts_relate(relation: i64, left: str, right: str) -> bool:
    """Whether two strings stand in one of the `RELATIONS`, in the order of their characters."""
    if left == right:
        return relation & _EQUAL != 0
    return relation & (_LESS if left < right else _GREATER) != 0


def truncated(value: float) -> float:
    """The whole part, toward zero, as a float."""
    return float(int(value)) if -_LARGEST_FRACTION < value < _LARGEST_FRACTION else value


class Binary(Value):
    """An operator with two sides."""

    def __init__(self, left: Value, right: Value) -> None:
        super().__init__()
        self.left: Final = left
        self.right: Final = right

    def dependence(self) -> i64:
        return self.left.dependence() | self.right.dependence()


@final
class Add(Binary):
    """The operator `+`."""

    def number(self, x: Transaction) -> float:
        return finite(self.left.number(x) + self.right.number(x))


@final
class Subtract(Binary):
    """The operator `-`."""

    def number(self, x: Transaction) -> float:
        return finite(self.left.number(x) - self.right.number(x))


@final
class Multiply(Binary):
    """The operator `#`, which GPSS/H writes as `*`."""

    def number(self, x: Transaction) -> float:
        return finite(self.left.number(x) * self.right.number(x))


@final
class Power(Binary):
    """The operator `^`."""

    def number(self, x: Transaction) -> float:
        base, exponent = self.left.number(x), self.right.number(x)
        if (base < 0.0 and exponent != truncated(exponent)) or (base == 0.0 and exponent < 0.0):
            raise Fault(
                f"{shown(base)} cannot be raised to the power {shown(exponent)}",
                code="bad-calculation",
            )
        return math.pow(base, exponent)


class Division(Binary):
    """An operator with a divisor. `forgiving` is the machine that warns, where 0 is no error."""

    def __init__(self, left: Value, right: Value, forgiving: Machine | None) -> None:
        super().__init__(left, right)
        self.forgiving = forgiving

    def by_zero(self) -> float:
        """The result of dividing by zero: a fault, or 0 and a warning."""
        if self.forgiving is None:
            raise Fault(
                "division by zero",
                "test the divisor first; only in GPSS/H (`--dialect h`) is the result 0",
                code="division-by-zero",
            )
        self.forgiving.warn("division by zero, which gives 0", code="division-by-zero")
        return 0.0


@final
class Divide(Division):
    """The operator `/`."""

    def number(self, x: Transaction) -> float:
        left, right = self.left.number(x), self.right.number(x)
        return finite(left / right) if right != 0.0 else self.by_zero()


@final
class Quotient(Division):
    """Division of whole numbers: both sides and the result are truncated."""

    def number(self, x: Transaction) -> float:
        left, right = truncated(self.left.number(x)), truncated(self.right.number(x))
        return truncated(left / right) if right != 0.0 else self.by_zero()


@final
class Remainder(Division):
    """The operator `@`. Both sides are truncated, and the result has the sign of the left."""

    def number(self, x: Transaction) -> float:
        left, right = truncated(self.left.number(x)), truncated(self.right.number(x))
        if right == 0.0:
            return self.by_zero()
        if -_LARGEST_FRACTION < left < _LARGEST_FRACTION:
            return left - right * truncated(left / right)
        return math.fmod(left, right)


class Condition(Binary):
    """An operator that gives 1 if it holds, and 0 if not."""

    def number(self, x: Transaction) -> float:
        return 1.0 if self.holds(x) else 0.0


@final
class Compare(Condition):
    """A relation. Where values have types, as in GPSS/H, numerals in strings stay text."""

    def __init__(self, left: Value, right: Value, relation: int, typed: bool = False) -> None:
        super().__init__(left, right)
        self.typed = typed
        self.relation: i64 = relation
        self.may_be_text = left.textual and right.textual

    def holds(self, x: Transaction) -> bool:
        if self.may_be_text:
            left, right = self.left.value(x), self.right.value(x)
            if self.typed and isinstance(left, str) and isinstance(right, str):
                return _texts_relate(self.relation, left, right)
            return values_relate(self.relation, left, right)
        return relates(self.relation, self.left.number(x), self.right.number(x))


@final
class Both(Condition):
    """Logical and. Both sides are evaluated, so that a random number is drawn either way."""

    def holds(self, x: Transaction) -> bool:
        left, right = self.left.holds(x), self.right.holds(x)
        return left and right


@final
class Either(Condition):
    """Logical or. Like `Both`, it always evaluates both sides."""

    def holds(self, x: Transaction) -> bool:
        left, right = self.left.holds(x), self.right.holds(x)
        return left or right


class Unary(Value):
    """An operator or a function with one argument."""

    def __init__(self, inner: Value) -> None:
        super().__init__()
        self.inner: Final = inner

    def dependence(self) -> i64:
        return self.inner.dependence()


@final
class Negate(Unary):
    """A minus sign. It never gives a negative zero."""

    def number(self, x: Transaction) -> float:
        return 0.0 - self.inner.number(x)


@final
class Not(Unary):
    """1 for 0, and 0 for anything else."""

    def number(self, x: Transaction) -> float:
        return 0.0 if self.inner.holds(x) else 1.0


@final
class Truth(Unary):
    """0 for 0, and 1 for anything else."""

    def number(self, x: Transaction) -> float:
        return 1.0 if self.inner.holds(x) else 0.0


@final
class Truncate(Unary):
    """The whole part, toward zero."""

    def number(self, x: Transaction) -> float:
        return truncated(self.inner.number(x))


@final
class Absolute(Unary):
    """The absolute value."""

    def number(self, x: Transaction) -> float:
        return abs(self.inner.number(x))


@final
class SquareRoot(Unary):
    """The square root."""

    def number(self, x: Transaction) -> float:
        argument = self.inner.number(x)
        if argument < 0.0:
            raise Fault(f"{shown(argument)} has no square root", code="bad-calculation")
        return math.sqrt(argument)


@final
class Logarithm(Unary):
    """The natural logarithm."""

    def number(self, x: Transaction) -> float:
        argument = self.inner.number(x)
        if argument <= 0.0:
            raise Fault(f"{shown(argument)} has no logarithm", code="bad-calculation")
        return math.log(argument)


@final
class Exponent(Unary):
    """The number e, raised to the argument."""

    def number(self, x: Transaction) -> float:
        return math.exp(self.inner.number(x))


@final
class Sine(Unary):
    """The sine of an angle in radians."""

    def number(self, x: Transaction) -> float:
        return math.sin(self.inner.number(x))


@final
class Cosine(Unary):
    """The cosine of an angle in radians."""

    def number(self, x: Transaction) -> float:
        return math.cos(self.inner.number(x))
