"""Functions and variables: definitions that are evaluated at each use."""

from __future__ import annotations

from typing import Final, cast, final

from mypy_extensions import i64

from gpss.engine.core.cells import as_number
from gpss.engine.core.dependence import ANYTHING, NOTHING
from gpss.engine.core.entity import Entity
from gpss.engine.core.faults import Fault, finite, shown, whole
from gpss.engine.core.machine import Machine
from gpss.engine.core.transaction import Transaction
from gpss.engine.expressions.draws import DrawSite
from gpss.engine.expressions.nesting import Nesting
from gpss.engine.expressions.references import Reference
from gpss.engine.expressions.value import Constant, Value

_TOLERANCE: Final = 1e-9


@final
class Definition(Entity):
    """A function or a variable. `depth` is the levels of its expression, and `span` its place."""

    def __init__(self, machine: Machine, kind: str, number: int) -> None:
        super().__init__(machine, kind, number)
        self.body: Value = Constant(0.0)
        self.depth: i64 = 1
        self.span: object = None
        self.known: i64 = ANYTHING  # what the body was found to depend on, and in which epoch
        self.known_in: i64 = -1


@final
class Use(Value):
    """The SNAs FN, V and BV, which evaluate a definition."""

    def __init__(self, nesting: Nesting, which: Reference, textual: bool) -> None:
        super().__init__(textual)
        self.nesting: Final = nesting
        self.machine: Final = nesting.machine
        self.which: Final = which

    def _open(self, x: Transaction) -> Definition:
        """Find the definition, and count its levels as in progress."""
        definition = cast(Definition, self.which.get(x))
        if self.nesting.depth > 0:
            self.machine.step()  # definitions that each use the next twice can take for ever
        self.nesting.depth += definition.depth
        return definition

    def number(self, x: Transaction) -> float:
        nesting, definition = self.nesting, self._open(x)
        try:
            if nesting.depth > nesting.room:
                number = as_number(self._deep_value(x, definition))
            else:
                number = definition.body.number(x)
        except Exception:
            self.machine.blame(definition.span)
            raise
        nesting.depth -= definition.depth
        return number

    def value(self, x: Transaction) -> object:
        nesting, definition = self.nesting, self._open(x)
        try:
            if nesting.depth > nesting.room:
                value = self._deep_value(x, definition)
            else:
                value = definition.body.value(x)
        except Exception:
            self.machine.blame(definition.span)
            raise
        nesting.depth -= definition.depth
        return value

    def _deep_value(self, x: Transaction, definition: Definition) -> object:
        """Evaluate a definition for which the caller's stack has no room."""
        if self.nesting.is_exhausted():
            raise Fault(
                f"{definition.describe()} is defined in terms of itself, or too deeply",
                "a variable is a formula, not a store; to accumulate, use a savevalue",
                code="nested-too-deeply",
            )
        return self.nesting.deeper(lambda: definition.body.value(x))

    def dependence(self) -> i64:
        nesting, definition = self.nesting, self.which.entity
        if not isinstance(definition, Definition) or self.which.dependence() != NOTHING:
            return ANYTHING
        if definition.known_in != self.machine.epoch:
            # This answer stands if the definition uses itself, or lies too deep for the stack.
            definition.known, definition.known_in = ANYTHING, self.machine.epoch
            nesting.depth += definition.depth
            if nesting.depth <= nesting.room:
                definition.known = definition.body.dependence()
            nesting.depth -= definition.depth
        return definition.known


@final
class Point:
    """A point of a function. `cut` and `alias` describe its cell in the alias method."""

    def __init__(self, x_operand: Value, y_operand: Value) -> None:
        self.x_operand: Final = x_operand
        self.y_operand: Final = y_operand
        self.x = 0.0
        self.y = 0.0  # of a continuous function
        self.cut = 1.0
        self.alias: i64 = 0


class Curve(Value):
    """A FUNCTION. Its points are read at its first use, when the names among them have values."""

    def __init__(self, points: list[Point], is_continuous: bool) -> None:
        super().__init__(not is_continuous and any(point.y_operand.textual for point in points))
        self.points: Final = points
        self.is_continuous = is_continuous
        self.is_ready = False

    def prepare(self, x: Transaction) -> None:
        """Read the coordinates, and check their order."""
        previous: Point | None = None
        for point in self.points:
            point.x = point.x_operand.number(x)
            if self.is_continuous:
                point.y = point.y_operand.number(x)
            if previous is not None and point.x < previous.x:
                raise Fault("the x values of a function must increase", code="bad-function")
            previous = point
        self.is_ready = True
        x.block.machine.undo_at_restart(self.forget)

    def forget(self) -> None:
        """Read the coordinates again at the next use."""
        self.is_ready = False

    def dependence_with(self, argument: Value) -> i64:
        """What the function depends on, given its argument."""
        if not self.is_ready:
            return ANYTHING
        dependence = argument.dependence()
        for point in self.points:
            dependence |= point.y_operand.dependence()
        return dependence

    def first_at_least(self, argument: float) -> i64:
        """The index of the first point whose x is not below the argument, or else of the last."""
        points = self.points
        low: i64 = 0
        high: i64 = len(points) - 1
        while low < high:
            middle = (low + high) >> 1
            if points[middle].x < argument:
                low = middle + 1
            else:
                high = middle
        return low

    def interpolate(self, argument: float) -> float:
        """The y on the straight line between the two points that enclose the argument."""
        index = self.first_at_least(argument)
        right = self.points[index]
        if index == 0 or argument >= right.x:
            return right.y
        left = self.points[index - 1]
        return finite(left.y + (right.y - left.y) * (argument - left.x) / (right.x - left.x))

    def choose(self, x: Transaction) -> Point:
        """The point whose y is the value of a function that is not continuous."""
        raise NotImplementedError

    def continuous_value(self, x: Transaction) -> float:
        """The value of a continuous function."""
        raise NotImplementedError

    def number(self, x: Transaction) -> float:
        if not self.is_ready:
            self.prepare(x)
        return (
            self.continuous_value(x) if self.is_continuous else self.choose(x).y_operand.number(x)
        )

    def value(self, x: Transaction) -> object:
        if not self.is_ready:
            self.prepare(x)
        return self.continuous_value(x) if self.is_continuous else self.choose(x).y_operand.value(x)


@final
class Lookup(Curve):
    """A function of type C, D or E, which finds its argument among the x values."""

    def __init__(self, points: list[Point], is_continuous: bool, argument: Value) -> None:
        super().__init__(points, is_continuous)
        self.argument: Final = argument

    def choose(self, x: Transaction) -> Point:
        return self.points[self.first_at_least(self.argument.number(x))]

    def continuous_value(self, x: Transaction) -> float:
        return self.interpolate(self.argument.number(x))

    def dependence(self) -> i64:
        return self.dependence_with(self.argument)


@final
class Listed(Curve):
    """A function of type L or M, whose argument is the number of a point."""

    def __init__(self, points: list[Point], argument: Value) -> None:
        super().__init__(points, False)
        self.argument: Final = argument

    def choose(self, x: Transaction) -> Point:
        index = whole(self.argument.number(x))
        if not 1 <= index <= len(self.points):
            raise Fault(
                f"a list function of {len(self.points)} points has no point {index}",
                code="bad-function",
            )
        return self.points[index - 1]

    def dependence(self) -> i64:
        return self.dependence_with(self.argument)


@final
class Sampled(Curve):
    """A random function of GPSS World: by the alias method, unless the stream wants inversion."""

    def __init__(self, points: list[Point], is_continuous: bool, site: DrawSite) -> None:
        super().__init__(points, is_continuous)
        self.site: Final = site

    def prepare(self, x: Transaction) -> None:
        """Also check the probabilities, and lay out the cells of the alias method."""
        super().prepare(x)
        self.is_ready = False
        edges = [point.x for point in self.points]
        if edges[0] < 0.0 or edges[-1] > 1.0 + _TOLERANCE:
            stray = edges[0] if edges[0] < 0.0 else edges[-1]
            raise Fault(f"the probability {shown(stray)} is not from 0 to 1", code="bad-function")
        if self.is_continuous and edges[0] != 0.0:
            raise Fault(
                "a continuous random function must start at 0",
                "add a first point `0,y`",
                code="bad-function",
            )
        edges = [*edges, 1.0] if self.is_continuous else [0.0, *edges[:-1], 1.0]
        for index, point in enumerate(self.points):
            point.cut = float(len(self.points)) * (edges[index + 1] - edges[index])
            point.alias = index
        self._pair_cells()
        self.is_ready = True

    def _pair_cells(self) -> None:
        """Fill each cell that is short of probability from one that has some to spare."""
        points = self.points
        # The first of each list is at its end.
        backwards = list(range(len(points) - 1, -1, -1))
        small = [index for index in backwards if points[index].cut < 1.0 - _TOLERANCE]
        large = [index for index in backwards if points[index].cut >= 1.0 - _TOLERANCE]
        while small and large:
            short, ample = points[small.pop()], points[large[-1]]
            short.alias = large[-1]
            ample.cut -= 1.0 - short.cut
            if ample.cut < 1.0 - _TOLERANCE:
                small.append(large.pop())

    def choose(self, x: Transaction) -> Point:
        stream = self.site.read(x)
        u = stream.uniform()
        if stream.inverts:
            return self.points[self.first_at_least(u)]
        point = self.points[stream.below(len(self.points))]
        return point if u < point.cut else self.points[point.alias]

    def continuous_value(self, x: Transaction) -> float:
        stream = self.site.read(x)
        u = stream.uniform()
        if stream.inverts:
            return self.interpolate(u)
        points = self.points
        index = stream.below(len(points))
        if u >= points[index].cut:
            index = points[index].alias
        low = points[index].y
        high = points[index + 1].y if index + 1 < len(points) else low
        return finite(low + (high - low) * stream.uniform())
