"""From a PLUS definition to its graph of instructions."""

from __future__ import annotations

from typing import cast

from gpss.engine.core.cells import UNSPECIFIED, Cell, Matrix
from gpss.engine.core.faults import whole
from gpss.engine.core.transaction import Transaction
from gpss.engine.expressions.places import Symbol
from gpss.engine.expressions.plus import Assignment, Choice, Evaluation, Instruction, Procedure
from gpss.engine.expressions.value import Computed, Constant
from gpss.engine.link.values import Values, depth_of
from gpss.syntax.tree import Statement, Step, name_of

_FRAMES_OF_A_CALL = 4
_FIRST_TEMPORARY_MATRIX = 1 << 40  # clear of any number that a model would choose


def link_procedure(values: Values, definition: Statement) -> None:
    """Give the procedure of that name its locals and its instructions."""
    assert definition.body
    procedure = values.procedures[name_of(definition.label)]
    names = [name_of(argument) for argument in definition.operands]
    for step in definition.steps():
        if step.kind in ("TEMPORARY", "MATRIX"):
            names += map(name_of, step.operands if step.kind == "TEMPORARY" else step.operands[:1])
    procedure.locals = [Cell(values.machine, "symbol", 0, name) for name in names]
    operands = (operand for step in definition.steps() for operand in step.operands)
    procedure.depth = _FRAMES_OF_A_CALL + max(map(depth_of, operands), default=0)
    with values.definition({cell.name: cell for cell in reversed(procedure.locals)}):
        body = _Body(values, procedure)
        end = Assignment(values.machine, definition.span, body.result, Constant(0.0))
        procedure.first = body.link(definition.body, end)


class _Body:
    """Links the statements of one procedure."""

    def __init__(self, values: Values, procedure: Procedure) -> None:
        self.values = values
        self.machine = values.machine
        self.procedure = procedure
        self.result = Symbol(procedure.result, False)
        self.labels: dict[str, Instruction] = {}

    def link(self, step: Step, following: Instruction) -> Instruction:
        """The step's first instruction. Linking goes backwards, so what follows is known."""
        values, machine, operands = self.values, self.machine, step.operands
        first: Instruction
        match step.kind:
            case "BEGIN" | "TEMPORARY":
                for inner in reversed(step.body):
                    following = self.link(inner, following)
                return following
            case "RETURN":
                value = values.value(operands[0]) if operands else Constant(0.0)
                return Assignment(machine, step.span, self.result, value)
            case "GOTO":
                return self._label(step)
            case "WHILE":
                first = Instruction(machine, step.span)
                first.following = self._choice(step, self.link(step.body[0], first), following)
                return first
            case "IF":
                otherwise = self.link(step.body[1], following) if step.body[1:] else following
                return self._choice(step, self.link(step.body[0], following), otherwise)
            case "LABEL":
                first, following = self._label(step), self.link(step.body[0], following)
            case "ASSIGN":
                place, value = values.place(operands[0]), values.value(operands[1])
                first = Assignment(machine, step.span, place, value)
            case "MATRIX":
                first = Evaluation(machine, step.span, self._temporary_matrix(step))
            case _:
                first = Evaluation(machine, step.span, values.value(operands[0]))
        first.following = following
        return first

    def _label(self, step: Step) -> Instruction:
        """The instruction that stands for a label, whether it or its GOTO is linked first."""
        return self.labels.setdefault(
            name_of(step.operands[0]), Instruction(self.machine, step.span)
        )

    def _choice(self, step: Step, if_true: Instruction, if_false: Instruction) -> Instruction:
        choice = Choice(self.machine, step.span, self.values.amount(step.operands[0]))
        choice.if_true, choice.following = if_true, if_false
        return choice

    def _temporary_matrix(self, step: Step) -> Computed:
        """What makes a local matrix, which lasts until the call returns."""
        cell = self.values.cell(name_of(step.operands[0]))
        sizes = [self.values.amount(size) for size in step.operands[1:]]
        registry = self.values.entities.registry("MX")

        def make(x: Transaction) -> float:
            number = _FIRST_TEMPORARY_MATRIX + len(registry.entities)
            matrix = cast(Matrix, registry.define(number))
            matrix.name = f"matrix {cell.name}"

            def discard() -> None:
                del registry.entities[number]
                self.machine.reserve_cells(-len(matrix.cells))

            self.procedure.cleanups.append(discard)
            matrix.resize([whole(size.number(x)) for size in sizes], UNSPECIFIED)
            cell.set(float(number))
            return 0.0

        return Computed(make)
