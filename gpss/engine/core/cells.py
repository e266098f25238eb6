"""Places that hold a value: savevalues, variables, switches and matrices.

A value is a float, a string or UNSPECIFIED. Floats stay unboxed; the others take a side path.
"""

from __future__ import annotations

import re
from typing import TYPE_CHECKING, Final, final

from mypy_extensions import i64

from gpss.engine.core.entity import Entity
from gpss.engine.core.faults import Fault, finite

if TYPE_CHECKING:
    from gpss.engine.core.machine import Machine
    from gpss.engine.expressions.references import Reference

UNSPECIFIED: Final = object()
_LEADING_NUMBER: Final = re.compile(r"\s*[-+]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?")


def as_number(value: object) -> float:
    """A value as a number. A string counts as the number that it begins with, or as 0."""
    if isinstance(value, float):
        return value
    if isinstance(value, str):
        leading = _LEADING_NUMBER.match(value)
        return finite(float(leading.group())) if leading else 0.0
    raise Fault(
        "an UNSPECIFIED value is used in a calculation", "give it a value first", code="no-value"
    )


def as_text(value: object) -> str:
    """A value as a string. A fraction keeps 16 significant digits, as it does in GPSS World."""
    if isinstance(value, float):
        return f"{value + 0.0:.0f}" if value.is_integer() else f"{value:.16g}"
    return value if isinstance(value, str) else "UNSPECIFIED"


@final
class Cell(Entity):
    """A savevalue, a logic switch or a name.

    Its value is the number in `content`, unless `other` holds a value that is no number.
    """

    def __init__(self, machine: Machine, kind: str, number: int, name: str = "") -> None:
        super().__init__(machine, kind, number)
        self.name = name
        self.other: object = None
        self.is_given = True  # not so for a name that has only its system number
        self.is_label = False
        self.is_assigned = False  # a procedure assigns to it, so it can change during a run
        self.dependents: list[Reference] | None = None  # who has cached the entity that it names

    def get(self) -> object:
        return self.content if self.other is None else self.other

    def set(self, number: float) -> None:
        """Store a number. Operands that have looked up an entity by this name forget it."""
        self.content = number
        self.other = None
        self.is_given = True
        self.announce()
        if self.dependents is not None:
            for dependent in self.dependents:
                dependent.forget()
            self.dependents = None

    def put(self, value: object) -> None:
        """Store any value."""
        if isinstance(value, float):
            self.set(value)
        else:
            self.set(0.0)
            self.other = value

    def forget(self) -> None:
        """Make a name as it was before it was first used. A label keeps its value."""
        self.dependents = None
        if not self.is_label:
            self.content, self.other, self.is_given = 0.0, UNSPECIFIED, False

    def describe(self) -> str:
        return self.name or super().describe()

    def clear(self) -> None:
        self.set(0.0)


@final
class Matrix(Entity):
    """A matrix or an array. Its cells lie in one list, with the last index running fastest."""

    def __init__(self, machine: Machine, kind: str, number: int, name: str = "") -> None:
        super().__init__(machine, kind, number)
        self.name = name
        self.shape: list[int] = []
        self.cells: list[object] = []

    def resize(self, shape: list[int], value: object) -> None:
        """Give it a new shape, with that value in every cell."""
        count = 1
        for size in shape:
            if size < 1:
                raise Fault(
                    f"each dimension of {self.describe()} must be at least 1", code="bad-definition"
                )
            count *= size
        self.machine.supervisor.reserve_cells(count - len(self.cells))
        self.shape = shape
        self.cells = [value] * count
        self.announce()

    def offset(self, before: i64, dimension: i64, index: i64) -> i64:
        """The running offset of an element, once this dimension's index is known."""
        size: i64 = self.shape[dimension] if dimension < len(self.shape) else 1
        if not 1 <= index <= size:
            sizes = " by ".join([str(each) for each in self.shape])
            raise Fault(
                f"index {index} is outside {self.describe()}, which is {sizes}",
                "indices count from 1",
                code="bad-index",
            )
        return before * size + index - 1

    def read(self, offset: i64) -> object:
        """The value of a cell, for an expression."""
        self.consult_part(offset)
        return self.cells[offset]

    def write(self, offset: i64, value: object) -> None:
        """Store a value in a cell, and wake those who wait on the matrix."""
        self.cells[offset] = value
        self.touch(offset)
        self.announce()

    def describe(self) -> str:
        return self.name or f"matrix {self.machine.hooks.name_of(self.kind, self.number)}"

    def clear(self) -> None:
        zero: object = 0.0
        self.cells = [zero] * len(self.cells)
        self.part_watchers = None
