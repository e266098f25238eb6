"""Measures as functions of running totals, so that one long run can be cut into batches or cycles.

`QT$LINE` is the queue's area over its entries. Its estimate is the ratio of those totals, and its
error follows by the delta method: for equal batches that is batch means, and for cycles it is the
regenerative method's ratio estimator.
"""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from gpss.check import Program
from gpss.experiments.estimators import Floats
from gpss.source import Diagnostic, GpssError
from gpss.syntax.tree import Ampervariable, Expr, Name, Number, Operation, Sna, key_of

# For each mean, the count that it is a mean over.
MEANS = {
    "QA": "C1", "FR": "C1", "SA": "C1", "SR": "C1", "CA": "C1",
    "QT": "QC", "QX": "QC", "FT": "FC", "ST": "SC", "CT": "CC", "TB": "TC",
}  # fmt: skip
_COUNTS = ("C1", "AC1", "N", "QC", "QZ", "FC", "SC", "CC", "TC", "X", "XF", "XH", "XB", "XL")
_DEEPEST_VARIABLE = 20


class _Linear(NamedTuple):
    value: float
    errors: Floats
    """What each period adds to the value, to first order."""
    degree: int
    """The power of a period's length that the value grows with."""


class Totals:
    """The totals that some measures need, and the measures in terms of them."""

    def __init__(self, program: Program, measures: Mapping[str, Expr]) -> None:
        self.variables = variables(program)
        self.expressions: list[Expr] = []
        self.measures = {text: self._rewritten(node, 0) for text, node in measures.items()}
        trial = np.arange(1.0, 4.0)[:, None] * np.arange(1.0, len(self.expressions) + 1.0)
        for node in self.measures.values():
            if self._evaluate(node, trial).degree:
                raise _unsuited(node, "it grows with the length of the run")

    def _total(self, node: Expr, kind: str = "total") -> Expr:
        self.expressions.append(node)
        return Operation(kind, (Number(len(self.expressions) - 1, node.span),), node.span)

    def _rewritten(self, node: Expr, depth: int) -> Expr:
        span = node.span
        match node:
            case Number():
                return node
            case Name() | Ampervariable():
                return self._total(node, "constant")
            case Operation(operator="(" | "+" | "-" | "#" | "/"):
                parts = tuple(self._rewritten(part, depth) for part in node.arguments)
                return node._replace(arguments=parts)
            case Sna(name="V") if depth < _DEEPEST_VARIABLE:
                if formula := self.variables.get(variable_of(node)):
                    return self._rewritten(formula, depth + 1)
            case Sna() if node.name in _COUNTS:
                return self._total(node)
            case Sna() if node.name in MEANS:
                over = MEANS[node.name]
                count: Expr = Sna(over, () if over == "C1" else node.arguments, span)
                if node.name == "QX":
                    area = Operation("#", (node._replace(name="QT"), count), span)
                    count = Operation("-", (count, node._replace(name="QZ")), span)
                else:
                    area = Operation("#", (node, count), span)
                return Operation("mean", (self._total(area), self._total(count)), span)
        raise _unsuited(node, "it is not made of averages, counts, `+`, `-`, times and `/`")

    def observations(self, readings: Floats) -> dict[str, Floats]:
        """From a row of totals at each boundary, an observation of each measure in each period."""
        if len(readings) < 2:
            return {text: np.empty(0) for text in self.measures}
        for node, column in zip(self.expressions, readings.T, strict=True):
            if isinstance(node, Name | Ampervariable) and (column != column[0]).any():
                raise _unsuited(node, "it changes during the run, and is not an SNA's count")
        linear = {text: self._evaluate(node, readings) for text, node in self.measures.items()}
        return {text: each.value + each.errors for text, each in linear.items()}

    def _evaluate(self, node: Expr, readings: Floats) -> _Linear:
        none = np.zeros(len(readings) - 1)
        if isinstance(node, Number):
            return _Linear(node.value, none, 0)
        assert isinstance(node, Operation)
        parts = [self._evaluate(part, readings) for part in node.arguments]
        if node.operator == "(":
            return parts[0]
        if node.operator == "constant":
            return _Linear(float(readings[-1, int(parts[0].value)]), none, 0)
        if node.operator == "total":
            gains = np.diff(readings[:, int(parts[0].value)])
            return _Linear(float(gains.mean()), gains - gains.mean(), 1)
        left, right = parts if len(parts) == 2 else (_Linear(0.0, none, parts[0].degree), parts[0])
        if node.operator == "#":
            errors = left.errors * right.value + right.errors * left.value
            return _Linear(left.value * right.value, errors, left.degree + right.degree)
        if node.operator in ("+", "-"):
            if left.degree != right.degree:
                raise _unsuited(node, "it adds a total to an average")
            sign = 1.0 if node.operator == "+" else -1.0
            return _Linear(
                left.value + sign * right.value, left.errors + sign * right.errors, left.degree
            )
        if right.value == 0.0:  # an SNA's mean of nothing is 0
            return _Linear(
                0.0 if node.operator == "mean" else np.nan, none, left.degree - right.degree
            )
        ratio = left.value / right.value
        return _Linear(
            ratio, (left.errors - ratio * right.errors) / right.value, left.degree - right.degree
        )


def variables(program: Program) -> dict[object, Expr]:
    return {
        key_of(command.label): formula
        for command in program.commands
        if command.verb in ("VARIABLE", "FVARIABLE")
        if command.label and (formula := command.operand(0))
    }


def variable_of(node: Expr) -> object:
    """Its key among the `variables`, if it is a V with a plain name or number."""
    return key_of(node.arguments[0]) if isinstance(node, Sna) and node.name == "V" else None


def _unsuited(node: Expr, why: str) -> GpssError:
    advice = "use an average such as QT$LINE or FR$SERVER, or a rate such as X$LOST/C1"
    return GpssError(
        Diagnostic(f"batches and cycles cannot estimate this: {why}", node.span, advice)
    )
