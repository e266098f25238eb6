"""Variables that are integrated as the clock advances, and their thresholds."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, NamedTuple

from gpss.engine.core.faults import Fault, shown
from gpss.engine.core.machine import Machine
from gpss.engine.expressions.places import Symbol
from gpss.engine.expressions.references import Destination
from gpss.engine.expressions.value import Value
from gpss.source import Span

_TOLERANCE = 1e-9
_STEPS_PER_EVALUATION = 100  # what one costs, in block entries
_FAR = 1e15  # with no event to come, how long to wait for a crossing

_Event = Callable[[float, Any], float]
"""A function of the time and the state, at whose zero the solver stops."""


class Threshold(NamedTuple):
    """A level, and the block to which a crossing of it sends a new transaction."""

    level: Value
    block: Destination


class Variable(NamedTuple):
    """What one INTEGRATE says. `span` is the place of its derivative."""

    symbol: Symbol
    derivative: Value
    thresholds: list[Threshold]
    span: Span


class Continuous:
    """The variables that INTEGRATE has defined, and the solver that runs between events."""

    def __init__(self, machine: Machine) -> None:
        self.machine = machine
        self.defined: dict[str, Variable] = {}
        self.switched_off: set[str] = set()

    def variables(self) -> list[Variable]:
        """The variables whose integration is switched on."""
        return [row for name, row in self.defined.items() if name not in self.switched_off]

    def define(self, name: str, variable: Variable) -> None:
        self.defined[name] = variable

    def switch(self, name: str, on: bool) -> None:
        """Switch the integration of a variable on or off."""
        if name not in self.defined:
            advice = "define it with INTEGRATE"
            raise Fault(f"`{name}` is not integrated", advice, code="bad-integration")
        if on:
            self.switched_off.discard(name)
        else:
            self.switched_off.add(name)

    def advance(self, target: float) -> bool:
        """Integrate up to the target, or to a crossing before it, and say whether one came."""
        machine, variables = self.machine, self.variables()
        watched = [(each, threshold) for each in variables for threshold in each.thresholds]
        if not variables or target <= machine.clock or (target == math.inf and not watched):
            return False
        began = machine.clock
        offsets = [self._offset(variable, threshold) for variable, threshold in watched]
        events = [
            _crossing(partial(self._offset_at, variables, *pair), offset, began)
            for pair, offset in zip(watched, offsets, strict=True)
        ]
        times = self._solve(variables, min(target, began + _FAR), events)
        crossed = False
        for (variable, threshold), offset, found in zip(watched, offsets, times, strict=True):
            level = self._read(threshold.level, variable)
            value = self._read(variable.symbol, variable)
            # The solver misses a crossing that falls on the very end of its interval.
            ends_on_level = offset != 0.0 and math.isclose(value, level, rel_tol=1e-12)
            if len(found) or ends_on_level:
                variable.symbol.set(machine.nobody, level)
                machine.ready(machine.population.create(threshold.block.block(machine.nobody), 0.0))
                crossed = True
        return crossed

    def _solve(self, variables: list[Variable], end: float, events: list[_Event]) -> Any:
        """Bring the clock and the variables to the end or to an event. Give the events' times."""
        from scipy.integrate import solve_ivp

        machine = self.machine
        began, budget = machine.clock, machine.supervisor.most_steps // _STEPS_PER_EVALUATION

        def derivatives(time: float, state: Any) -> list[float]:
            nonlocal budget
            budget -= 1
            machine.supervisor.steps += _STEPS_PER_EVALUATION
            machine.step()
            if budget < 0:
                message = f"integrating on from time {shown(began)} reaches no event or threshold"
                advice = "add a timer, or raise the limit with `--max-steps`"
                raise Fault(message, advice, code="limit-reached")
            self._set(variables, time, state)
            return [self._read(variable.derivative, variable) for variable in variables]

        start = [self._read(variable.symbol, variable) for variable in variables]
        solver: Callable[..., Any] = solve_ivp
        solution = solver(
            derivatives, (began, end), start, events=events, rtol=_TOLERANCE, atol=_TOLERANCE / 100
        )
        self._set(variables, solution.t[-1], solution.y[:, -1])
        if not solution.success:
            raise Fault(
                "the integration cannot go on: a variable changes too fast, or grows without bound",
                code="bad-integration",
            )
        return solution.t_events

    def _offset(self, variable: Variable, threshold: Threshold) -> float:
        """How far the variable is above its threshold, which may itself be moving."""
        return self._read(variable.symbol, variable) - self._read(threshold.level, variable)

    def _offset_at(
        self,
        variables: list[Variable],
        variable: Variable,
        threshold: Threshold,
        time: float,
        state: Any,
    ) -> float:
        """The offset at a time and a state that the solver is trying."""
        self._set(variables, time, state)
        return self._offset(variable, threshold)

    def _read(self, value: Value, variable: Variable) -> float:
        """Evaluate part of an INTEGRATE, and lay any fault on that and not on the START."""
        try:
            return value.number(self.machine.nobody)
        except Exception:
            self.machine.blame(variable.span)
            raise

    def _set(self, variables: list[Variable], time: float, state: Sequence[float]) -> None:
        """Give the clock and the variables the solver's values, for expressions to read."""
        self.machine.clock = float(time)
        for variable, value in zip(variables, state, strict=True):
            variable.symbol.set(self.machine.nobody, float(value))


def _crossing(offset_at: _Event, first_offset: float, began: float) -> _Event:
    """An event for the solver, which is positive until the variable crosses its threshold.

    A variable that starts on its threshold must leave it before it can cross it.
    """
    side = math.copysign(1.0, first_offset) if first_offset else 0.0
    left_at = began

    def distance(time: float, state: Any) -> float:
        nonlocal side, left_at
        offset = offset_at(time, state)
        if not side and offset:
            side, left_at = math.copysign(1.0, offset), time
        return side * offset if side and time >= left_at else 1.0

    distance.terminal = True  # type: ignore[attr-defined]
    return distance
