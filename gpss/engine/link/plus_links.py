"""From a PLUS definition to its graph of instructions."""

from __future__ import annotations

from typing import assert_never, cast

from gpss.engine.core.cells import UNSPECIFIED, Cell, Matrix
from gpss.engine.core.faults import whole
from gpss.engine.core.transaction import Transaction
from gpss.engine.expressions.places import Symbol
from gpss.engine.expressions.plus import Assignment, Choice, Evaluation, Instruction, Procedure
from gpss.engine.expressions.value import Computed, Constant
from gpss.engine.link.values import Values, depth_of
from gpss.language import PlusProcedure
from gpss.language import plus_steps as steps

_FRAMES_OF_A_CALL = 4  # of the stack, beyond those of the procedure's deepest expression
_FIRST_TEMPORARY_MATRIX = 1 << 40  # clear of any number that a model would choose


def link_procedure(values: Values, definition: PlusProcedure) -> None:
    """Give the procedure of that name its locals and its instructions."""
    procedure = values.procedures[definition.name]
    names = (*definition.arguments, *definition.temporaries)
    procedure.locals = [Cell(values.machine, "symbol", 0, name) for name in names]
    procedure.depth = _FRAMES_OF_A_CALL + max(map(depth_of, definition.roots()), default=0)
    # If two locals have one name, the first is meant.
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
        self.result = Symbol(procedure.result, in_arithmetic=False)
        self.labels: dict[str, Instruction] = {}

    def link(self, step: steps.PlusStep, following: Instruction) -> Instruction:
        """The step's first instruction. Linking goes backwards, so what follows is known."""
        values, machine = self.values, self.machine
        first: Instruction
        match step:
            case steps.Compound():
                for inner in reversed(step.steps):
                    following = self.link(inner, following)
                return following
            case steps.Result():
                value = values.value(step.value) if step.value else Constant(0.0)
                return Assignment(machine, step.span, self.result, value)
            case steps.Jump():
                return self._label(step)
            case steps.Repetition():
                first = Instruction(machine, step.span)
                first.following = self._choice(step, self.link(step.body, first), following)
                return first
            case steps.Choice():
                otherwise = self.link(step.otherwise, following) if step.otherwise else following
                return self._choice(step, self.link(step.then, following), otherwise)
            case steps.Labelled():
                first, following = self._label(step), self.link(step.step, following)
            case steps.Assignment():
                place, value = values.place(step.place), values.value(step.value)
                first = Assignment(machine, step.span, place, value)
            case steps.TemporaryMatrix():
                first = Evaluation(machine, step.span, self._temporary_matrix(step))
            case steps.Evaluation():
                first = Evaluation(machine, step.span, values.value(step.call))
            case _:
                assert_never(step)
        first.following = following
        return first

    def _label(self, step: steps.Jump | steps.Labelled) -> Instruction:
        """The instruction that stands for a label, whether it or its GOTO is linked first."""
        return self.labels.setdefault(step.label, Instruction(self.machine, step.span))

    def _choice(
        self, step: steps.Choice | steps.Repetition, if_true: Instruction, if_false: Instruction
    ) -> Instruction:
        """The instruction that tests the condition of an IF or a WHILE."""
        choice = Choice(self.machine, step.span, self.values.amount(step.condition))
        choice.if_true, choice.following = if_true, if_false
        return choice

    def _temporary_matrix(self, step: steps.TemporaryMatrix) -> Computed:
        """What makes a local matrix, which lasts until the call returns."""
        cell = self.values.cell(step.name)
        sizes = [self.values.amount(size) for size in step.sizes]
        registry = self.values.entities.registry("MX")

        def make(x: Transaction) -> float:
            number = _FIRST_TEMPORARY_MATRIX + len(registry.entities)
            matrix = cast(Matrix, registry.define(number))
            matrix.name = f"matrix {cell.name}"

            def discard() -> None:
                del registry.entities[number]
                self.machine.supervisor.reserve_cells(-len(matrix.cells))

            self.procedure.cleanups.append(discard)
            matrix.resize([whole(size.number(x)) for size in sizes], UNSPECIFIED)
            cell.set(float(number))
            return 0.0

        return Computed(make)
