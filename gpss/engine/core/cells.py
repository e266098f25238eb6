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
    if isinstance(value, float):
        return value
    if isinstance(value, str):
        leading = _LEADING_NUMBER.match(value)
        return finite(float(leading.group())) if leading else 0.0
    raise Fault("an UNSPECIFIED value is used in a calculation", "give it a value first")


def as_text(value: object) -> str:
    """A value as a string. A fraction keeps 16 significant digits, as it does in GPSS World."""
    if isinstance(value, float):
        return f"{value + 0.0:.0f}" if value.is_integer() else f"{value:.16g}"
    return value if isinstance(value, str) else "UNSPECIFIED"


@final
class Cell(Entity):
    """`content` is its number, unless `other` holds a value that is not one."""

    def __init__(self, machine: Machine, kind: str, number: int, name: str = "") -> None:
        super().__init__(machine, kind, number)
        self.name = name
        self.other: object = None
        self.is_given = True  # not so for a name that has only its system number
        self.is_label = False
        self.dependents: list[Reference] | None = None  # who has cached the entity that it names

    def get(self) -> object:
        return self.content if self.other is None else self.other

    def set(self, number: float) -> None:
        self.content = number
        self.other = None
        self.is_given = True
        if self.retry is not None:
            self.machine.wake_all(self)
        if self.dependents is not None:
            for dependent in self.dependents:
                dependent.forget()
            self.dependents = None

    def put(self, value: object) -> None:
        if isinstance(value, float):
            self.set(value)
        else:
            self.set(0.0)
            self.other = value

    def describe(self) -> str:
        return self.name or super().describe()

    def clear(self) -> None:
        self.set(0.0)


@final
class Matrix(Entity):
    def __init__(self, machine: Machine, kind: str, number: int, name: str = "") -> None:
        super().__init__(machine, kind, number)
        self.name = name
        self.shape: list[int] = []
        self.cells: list[object] = []

    def resize(self, shape: list[int], value: object) -> None:
        count = 1
        for size in shape:
            if size < 1:
                raise Fault(f"each dimension of {self.describe()} must be at least 1")
            count *= size
        self.machine.reserve_cells(count - len(self.cells))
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
            )
        return before * size + index - 1

    def describe(self) -> str:
        return self.name or f"matrix {self.machine.name_of(self.kind, self.number)}"

    def clear(self) -> None:
        zero: object = 0.0
        self.cells = [zero] * len(self.cells)
