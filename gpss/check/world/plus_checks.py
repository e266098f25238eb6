"""Checking a PLUS procedure."""

from __future__ import annotations

from collections import Counter

from gpss.check.complaints import did_you_mean, fault
from gpss.check.lines import origin_of
from gpss.check.world.world_expressions import WorldExpressions
from gpss.language import (
    EntityClass,
    Experiment,
    Expr,
    Name,
    PlusProcedure,
    Sna,
    key_of,
    plus_steps,
)
from gpss.language.plus_steps import PlusStep
from gpss.syntax import parse_tree as tree

PLUS_RECORDS = {record.verb: record for record in (PlusProcedure, Experiment)}


def check_procedure(written: tree.Statement, expressions: WorldExpressions) -> PlusProcedure:
    """The record of a PROCEDURE or an EXPERIMENT."""
    assert written.body
    label = expressions.label(written)
    arguments = [name for name in written.operands if name]
    temporaries: list[tree.Expr] = []
    labels: list[str] = []
    for step in written.steps():
        if step.kind is tree.StepKind.TEMPORARY:
            temporaries += step.operands
        elif step.kind is tree.StepKind.MATRIX:
            temporaries.append(step.operands[0])
        elif step.kind is tree.StepKind.LABEL:
            labels.append(tree.name_of(step.operands[0]))
    own = {tree.name_of(name) for name in (*arguments, *temporaries)}
    body = _Body(expressions, labels)
    expressions.locals = own.union(labels)
    try:
        expressions.values((*arguments, *temporaries))
        checked = body.check(written.body)
    finally:
        expressions.locals = ()
    return PLUS_RECORDS[written.verb](
        origin=origin_of(written, label),
        name=written.name,
        arguments=tuple(map(tree.name_of, arguments)),
        temporaries=tuple(map(tree.name_of, temporaries)),
        assigned=frozenset(body.assigned),
        changes_model=not (body.assigned | body.matrices_set) <= own,
        body=checked,
    )


class _Body:
    """Checks the steps of one procedure, and notes what they assign to."""

    def __init__(self, expressions: WorldExpressions, labels: list[str]) -> None:
        self.expressions = expressions
        self.labels = Counter(labels)
        self.assigned: set[str] = set()
        self.matrices_set: set[str | float | None] = set()

    def check(self, step: tree.Step) -> PlusStep:
        """The record of a step, and of the steps inside it."""
        span = step.span
        if step.kind is tree.StepKind.GOTO:
            self._check_jump(step.operands[0])
        operands = self.expressions.values(step.operands)
        body = tuple(map(self.check, step.body))
        match step.kind:
            case tree.StepKind.BEGIN | tree.StepKind.TEMPORARY:
                return plus_steps.Compound(steps=body)
            case tree.StepKind.MATRIX:
                self.assigned.add(name := tree.name_of(step.operands[0]))
                return plus_steps.TemporaryMatrix(span=span, name=name, sizes=operands[1:])
            case tree.StepKind.ASSIGN:
                place = self._target(operands[0])
                return plus_steps.Assignment(span=span, place=place, value=operands[1])
            case tree.StepKind.IF:
                otherwise = body[1] if len(body) > 1 else None
                return plus_steps.Choice(
                    span=span, condition=operands[0], then=body[0], otherwise=otherwise
                )
            case tree.StepKind.WHILE:
                return plus_steps.Repetition(span=span, condition=operands[0], body=body[0])
            case tree.StepKind.RETURN:
                return plus_steps.Result(span=span, value=operands[0] if operands else None)
            case tree.StepKind.GOTO:
                return plus_steps.Jump(span=span, label=tree.name_of(step.operands[0]))
            case tree.StepKind.LABEL:
                label = tree.name_of(step.operands[0])
                return plus_steps.Labelled(span=span, label=label, step=body[0])
            case tree.StepKind.CALL:
                return plus_steps.Evaluation(span=span, call=operands[0])

    def _check_jump(self, destination: tree.Expr) -> None:
        """A GOTO must name a label of its own procedure, which only one step should have."""
        label = tree.name_of(destination)
        if label not in self.labels:
            message = f"this procedure has no label `{label}`"
            advice = did_you_mean(label, self.labels, f"label a statement: `{label}: ...`")
            raise fault(message, destination, advice, code="undefined-label")
        if self.labels[label] > 1:
            message = f"`{label}` labels more than one statement of this procedure"
            advice = "give each a label of its own"
            self.expressions.warn(message, destination, advice, code="duplicate-label")

    def _target(self, target: Expr) -> Name | Sna:
        """What an assignment sets, which must be a name or an element of a matrix."""
        if isinstance(target, Name):
            self.assigned.add(target.name)
            return target
        if isinstance(target, Sna) and target.attribute.kind is EntityClass.MATRIX:
            self.matrices_set.add(key_of(target.arguments[0]))
            return target
        message = f"`{target.span.text}` is an SNA, which PLUS can only read"
        advice = "PLUS assigns to names and matrix elements; use SAVEVALUE or ASSIGN blocks"
        raise fault(message, target, advice, code="bad-operand")
