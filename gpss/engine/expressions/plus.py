"""PLUS procedures, as a graph of instructions that each give the next."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Final, final

from mypy_extensions import i64

from gpss.engine.core.cells import UNSPECIFIED, Cell, as_number
from gpss.engine.core.faults import Fault
from gpss.engine.core.machine import Machine
from gpss.engine.core.transaction import Transaction
from gpss.engine.expressions.nesting import Nesting
from gpss.engine.expressions.places import Place, Symbol
from gpss.engine.expressions.value import Value
from gpss.source import limits

_CALL_DEPTH: Final = int(limits.CALL_DEPTH)


class Instruction:
    """A step of a procedure.

    This base class serves for labels and jumps. Every loop passes one, so they count the steps.
    """

    def __init__(self, machine: Machine, span: object) -> None:
        self.machine: Final = machine
        self.span = span
        self.following: Instruction | None = None

    def run(self, x: Transaction) -> Instruction | None:
        """Do the instruction's work, and give the next, or None at the end of the procedure."""
        self.machine.step()
        return self.following


@final
class Assignment(Instruction):
    """An assignment, or a RETURN, which assigns to the result and has nothing following it."""

    def __init__(self, machine: Machine, span: object, place: Place, source: Value) -> None:
        super().__init__(machine, span)
        if isinstance(place, Symbol):
            place.cell.is_assigned = True
        self.place: Final = place
        self.source: Final = source

    def run(self, x: Transaction) -> Instruction | None:
        if self.source.textual:
            self.place.put(x, self.source.value(x))
        else:
            self.place.set(x, self.source.number(x))
        return self.following


@final
class Evaluation(Instruction):
    """A call whose result is not used."""

    def __init__(self, machine: Machine, span: object, source: Value) -> None:
        super().__init__(machine, span)
        self.source: Final = source

    def run(self, x: Transaction) -> Instruction | None:
        self.source.value(x)
        return self.following


@final
class Choice(Instruction):
    """The test of an IF or a WHILE. It goes on to `following` if the condition is false."""

    def __init__(self, machine: Machine, span: object, condition: Value) -> None:
        super().__init__(machine, span)
        self.condition: Final = condition
        self.if_true: Instruction | None = None

    def run(self, x: Transaction) -> Instruction | None:
        return self.if_true if self.condition.holds(x) else self.following


@final
class Procedure:
    """A PLUS procedure. Each argument and temporary has one cell, which a recursive call saves."""

    def __init__(self, nesting: Nesting, name: str) -> None:
        self.nesting: Final = nesting
        self.machine: Final = nesting.machine
        self.name = name
        self.locals: list[Cell] = []  # the arguments come first
        self.result = Cell(self.machine, "symbol", 0, name)
        self.first: Instruction | None = None
        self.depth: i64 = 1
        self.calls: i64 = 0
        self.cleanups: list[Callable[[], None]] = []  # for the temporary matrices of its calls

    def call(self, x: Transaction, arguments: list[object]) -> Cell:
        """Carry out the procedure, and give the cell that holds its result."""
        nesting = self.nesting
        self.machine.step()
        is_deep = nesting.depth + self.depth > nesting.room
        if nesting.calls >= _CALL_DEPTH or (is_deep and nesting.is_exhausted()):
            raise Fault(
                f"`{self.name}` is called {nesting.calls:,} deep, which is past the limit",
                "a procedure that calls itself needs a case in which it stops",
                code="nested-too-deeply",
            )
        saved = [cell.get() for cell in self.locals] if self.calls > 0 else None
        for index, cell in enumerate(self.locals):
            cell.put(arguments[index] if index < len(arguments) else UNSPECIFIED)
        self.calls += 1
        nesting.calls += 1
        nesting.depth += self.depth
        cleanups = len(self.cleanups)
        if is_deep:
            nesting.deeper(partial(self._perform, x))
        else:
            self._perform(x)
        while len(self.cleanups) > cleanups:
            self.cleanups.pop()()
        nesting.depth -= self.depth
        nesting.calls -= 1
        self.calls -= 1
        if saved is not None:
            for cell, value in zip(self.locals, saved):  # noqa: B905 - mypyc compiles only this form
                cell.put(value)
        return self.result

    def _perform(self, x: Transaction) -> None:
        """Run the instructions, and lay a fault on the statement in which it arose."""
        instruction = self.first
        try:
            while instruction is not None:
                instruction = instruction.run(x)
        except Exception:
            if instruction is not None:
                self.machine.blame(instruction.span)
            raise


@final
class Invocation(Value):
    """A call of one of the model's procedures, as an expression."""

    def __init__(self, procedure: Procedure, arguments: list[Value]) -> None:
        super().__init__(True)
        self.procedure: Final = procedure
        self.arguments: Final = arguments

    def _call(self, x: Transaction) -> Cell:
        return self.procedure.call(x, [argument.value(x) for argument in self.arguments])

    def number(self, x: Transaction) -> float:
        result = self._call(x)
        return result.content if result.other is None else as_number(result.other)

    def value(self, x: Transaction) -> object:
        return self._call(x).get()
