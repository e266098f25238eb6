"""What every expression can do."""

from __future__ import annotations

from collections.abc import Callable
from typing import Final, final

from mypy_extensions import i64

from gpss.engine.core.cells import as_number
from gpss.engine.core.dependence import ANYTHING, NOTHING
from gpss.engine.core.transaction import Transaction


class Value:
    """An expression. A subclass gives `number` or `value`, and each serves for the other."""

    def __init__(self, textual: bool = False) -> None:
        self.textual = textual  # it may be a string or UNSPECIFIED

    def number(self, x: Transaction) -> float:
        return as_number(self.value(x))

    def value(self, x: Transaction) -> object:
        return self.number(x)

    def holds(self, x: Transaction) -> bool:
        return self.number(x) != 0.0

    def dependence(self) -> i64:
        """What it can depend on, as in core/dependence.py. ANYTHING is always a safe answer."""
        return ANYTHING


@final
class Constant(Value):
    """A number that is written in the model."""

    def __init__(self, amount: float) -> None:
        super().__init__()
        self.amount = amount
        self.boxed: object = amount

    def number(self, x: Transaction) -> float:
        return self.amount

    def value(self, x: Transaction) -> object:
        return self.boxed

    def dependence(self) -> i64:
        return NOTHING


@final
class Cursor(Value):
    """Stands for each number of a range in turn."""

    def __init__(self) -> None:
        super().__init__()
        self.amount = 0.0

    def number(self, x: Transaction) -> float:
        return self.amount


@final
class Literal(Value):
    """A string that is written in the model, or UNSPECIFIED."""

    def __init__(self, content: object) -> None:
        super().__init__(True)
        self.content = content

    def value(self, x: Transaction) -> object:
        return self.content

    def dependence(self) -> i64:
        return NOTHING


@final
class Computed(Value):
    """An expression that calls a function, for what is seldom used and is not compiled."""

    def __init__(self, compute: Callable[[Transaction], object]) -> None:
        super().__init__(True)
        self.compute: Final = compute

    def value(self, x: Transaction) -> object:
        return self.compute(x)
