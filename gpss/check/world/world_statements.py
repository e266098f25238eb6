"""The statements that only GPSS World has, PLUS among them."""

from __future__ import annotations

from gpss.check.expressions import WorldExpressions, did_you_mean, fault
from gpss.check.statements import Statements, given
from gpss.syntax import tree
from gpss.syntax.tree import Call, Name, Number, Sna, Statement, Step, name_of


class WorldStatements(Statements):
    def __init__(self, expressions: WorldExpressions) -> None:
        super().__init__(expressions)
        self.world = expressions
        self.rules |= {
            "CONDUCT": self._conduct,
            "INCLUDE": self._include,
            "INITIAL": self._initial,
            "INTEGRATE": self._integrate,
            "MATRIX": lambda matrix: matrix._replace(operands=matrix.operands[1:]),
            "REPORT": _without_operands,
            "SIMULATE": _without_operands,
            "STORAGE": self._storage,
        }

    def _conduct(self, statement: Statement) -> Statement:
        call = statement.operand(0)
        if isinstance(call, Name):
            call = Call(call.name, (), call.span)
        if call is not None and not (isinstance(call, Call) and call.name in self.world.arities):
            advice = "define one with EXPERIMENT, and run it with `CONDUCT Name(arguments)`"
            raise fault("this is not a call of an experiment", call, advice)
        return statement._replace(operands=(self.world.value(call),) if call else ())

    def _include(self, statement: Statement) -> Statement:
        if not isinstance(name := given(statement, 0), tree.Text):
            raise fault("INCLUDE needs a file name in quotes", name, 'as in INCLUDE "data.txt"')
        return statement

    def _initial(self, statement: Statement) -> Statement:
        place = self.world.value(given(statement, 0))
        if isinstance(place, Name):
            place = Sna("MX", (place,), place.span)
        if not (isinstance(place, Sna) and place.name in ("X", "LS", "MX")):
            advice = "it sets X$name, LS$name, MX$name(row,column) or a matrix by its name"
            raise fault("INITIAL cannot set this", place, advice)
        value = statement.operand(1) or Number(1.0, statement.span)
        return statement._replace(operands=(), items=((place, value),))

    def _integrate(self, statement: Statement) -> Statement:
        for threshold, block in ((1, 2), (3, 4)):
            if statement.operand(threshold) or statement.operand(block):
                given(statement, threshold), given(statement, block)
        return statement

    def _storage(self, statement: Statement) -> Statement:
        assert statement.label
        return statement._replace(operands=(), items=((statement.label, given(statement, 0)),))

    def procedure(self, definition: Statement) -> Statement:
        assert definition.body
        declared = [name for name in definition.operands if name]
        labels = set()
        for step in definition.steps():
            if step.kind in ("TEMPORARY", "MATRIX"):
                declared += step.operands if step.kind == "TEMPORARY" else step.operands[:1]
            elif step.kind == "LABEL":
                labels.add(name_of(step.operands[0]))
        self.world.locals = {name_of(name) for name in declared} | labels
        try:
            self.world.values(tuple(declared))
            return definition._replace(body=self._step(definition.body, labels))
        finally:
            self.world.locals = ()

    def _step(self, step: Step, labels: set[str]) -> Step:
        if step.kind == "GOTO" and (label := name_of(step.operands[0])) not in labels:
            advice = did_you_mean(label, labels, f"label a statement: `{label}: ...`")
            raise fault(f"this procedure has no label `{label}`", step.operands[0], advice)
        operands = self.world.values(step.operands)
        if step.kind == "ASSIGN":
            target = operands[0]
            if isinstance(target, Sna) and target.name != "MX":
                advice = "PLUS assigns to names and matrix elements; use SAVEVALUE or ASSIGN blocks"
                raise fault(
                    f"`{target.span.text}` is an SNA, which PLUS can only read", target, advice
                )
        body = tuple(self._step(inner, labels) for inner in step.body)
        return step._replace(operands=operands, body=body)


def _without_operands(statement: Statement) -> Statement:
    return statement._replace(operands=())
