"""Variables that are integrated as the clock advances, and their thresholds."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from gpss.check.statements import given, word_of
from gpss.engine.core.faults import Fault, shown
from gpss.engine.core.transaction import Transaction
from gpss.engine.expressions.places import Symbol
from gpss.engine.expressions.references import Destination
from gpss.engine.expressions.value import Value
from gpss.engine.link.block_links import Act, Actor
from gpss.engine.link.values import Values
from gpss.source import Span
from gpss.syntax.tree import Name, Statement

_TOLERANCE = 1e-9
_STEPS_PER_EVALUATION = 100  # what one costs, in block entries
_FAR = 1e15  # with no event to come, how long to wait for a crossing


class _Threshold(NamedTuple):
    level: Value
    block: Destination


class _Variable(NamedTuple):
    symbol: Symbol
    derivative: Value
    thresholds: list[_Threshold]
    span: Span


class Continuous:
    def __init__(self, values: Values) -> None:
        self.values = values
        self.machine = values.machine
        self.defined: dict[str, _Variable] = {}
        self.switched_off: set[str] = set()
        self.actors: dict[str, Actor] = {"INTEGRATE": self._define, "INTEGRATION": self._switch}

    def variables(self) -> list[_Variable]:
        return [row for name, row in self.defined.items() if name not in self.switched_off]

    def _define(self, statement: Statement) -> Act:
        assert isinstance(statement.label, Name)
        values, name = self.values, statement.label.name
        thresholds = [
            _Threshold(
                values.amount(statement.operand(at)), values.destination(given(statement, at + 1))
            )
            for at in (1, 3)
            if statement.operand(at)
        ]
        derivative = given(statement, 0)
        variable = _Variable(
            Symbol(values.cell(name), True), values.amount(derivative), thresholds, derivative.span
        )
        return lambda x: self.defined.update({name: variable})

    def _switch(self, statement: Statement) -> Act:
        name = given(statement, 0)
        assert isinstance(name, Name)

        def act(x: Transaction) -> None:
            if name.name not in self.defined:
                raise Fault(
                    f"`{name.name}` is not integrated",
                    "define it with INTEGRATE",
                    code="bad-integration",
                )
            self.switched_off.discard(name.name)
            if word_of(statement.operand(1)) == "OFF":
                self.switched_off.add(name.name)

        return act

    def advance(self, target: float) -> bool:
        """Integrate up to the target, or to a crossing before it, and say whether one came."""
        from scipy.integrate import solve_ivp

        machine, nobody, variables = self.machine, self.machine.nobody, self.variables()
        watched = [(at, row) for at, each in enumerate(variables) for row in each.thresholds]
        if not variables or target <= machine.clock or (target == math.inf and not watched):
            return False
        start = [self._read(variable.symbol, variable) for variable in variables]
        levels = [self._read(row.level, variables[at]) for at, row in watched]
        began, budget = machine.clock, machine.most_steps // _STEPS_PER_EVALUATION

        def derivatives(time: float, state: Any) -> list[float]:
            nonlocal budget
            budget -= 1
            machine.steps += _STEPS_PER_EVALUATION
            machine.step()
            if budget < 0:
                message = f"integrating on from time {shown(began)} reaches no event or threshold"
                raise Fault(
                    message,
                    "add a timer, or raise the limit with `--max-steps`",
                    code="limit-reached",
                )
            self._set(variables, time, state)
            return [self._read(variable.derivative, variable) for variable in variables]

        events = [
            _crossing(at, level, start[at], began)
            for (at, _), level in zip(watched, levels, strict=True)
        ]
        span = (began, min(target, began + _FAR))
        solver: Callable[..., Any] = solve_ivp
        solution = solver(
            derivatives, span, start, events=events, rtol=_TOLERANCE, atol=_TOLERANCE / 100
        )
        self._set(variables, solution.t[-1], solution.y[:, -1])
        if not solution.success:
            raise Fault(
                "the integration cannot go on: a variable changes too fast, or grows without bound",
                code="bad-integration",
            )
        crossed = False
        for (at, row), level, times in zip(watched, levels, solution.t_events, strict=True):
            reached = start[at] != level and math.isclose(solution.y[at, -1], level, rel_tol=1e-12)
            if len(times) or reached:
                variables[at].symbol.set(nobody, level)
                machine.ready(machine.create(row.block.block(nobody), 0.0))
                crossed = True
        return crossed

    def _read(self, value: Value, variable: _Variable) -> float:
        """No block is at work, so a fault would otherwise be laid on the START."""
        try:
            return value.number(self.machine.nobody)
        except Exception:
            self.machine.blame(variable.span)
            raise

    def _set(self, variables: list[_Variable], time: float, state: Sequence[float]) -> None:
        self.machine.clock = float(time)
        for variable, value in zip(variables, state, strict=True):
            variable.symbol.set(self.machine.nobody, float(value))


def _crossing(
    index: int, level: float, start: float, began: float
) -> Callable[[float, Any], float]:
    """A variable that starts on its threshold must leave it before it can cross it."""
    side = math.copysign(1.0, start - level) if start != level else 0.0
    left_at = began

    def distance(time: float, state: Any) -> float:
        nonlocal side, left_at
        offset = float(state[index]) - level
        if not side and offset:
            side, left_at = math.copysign(1.0, offset), time
        return side * offset if side and (start != level or time >= left_at) else 1.0

    distance.terminal = True  # type: ignore[attr-defined]
    return distance
