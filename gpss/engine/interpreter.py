"""Statements that reach a simulation after its translation: typed, or given to DoCommand."""

from __future__ import annotations

import gc

from gpss.engine.core.cells import Matrix, as_text
from gpss.engine.core.faults import Fault
from gpss.engine.diagnosis import FAULTS
from gpss.engine.expressions.plus import Procedure
from gpss.engine.link.linker import Linker
from gpss.engine.link.plus_links import link_procedure
from gpss.engine.routines.library import Routine
from gpss.engine.script import Script
from gpss.language import Name, Statement, ValueType
from gpss.source import GpssError, Source
from gpss.source.limits import INCLUDE_DEPTH

_STEPS_PER_TRANSLATION = 2_000  # what one costs, in block entries


class _FailedRun(GpssError):
    """A block's fault in a run that DoCommand began. It is the block's line that must be shown."""


class Interpreter:
    """Carries out commands, and the PLUS experiments that give commands of their own."""

    def __init__(self, linker: Linker) -> None:
        self.linker = linker
        self.runs = linker.runs
        self.values = linker.values
        self.whereabouts = linker.whereabouts
        self.entities = linker.entities
        self.machine = linker.machine
        self.linked: dict[str, Statement] = {}  # the definition that each procedure now has
        self.open_commands = 0  # DoCommands that have begun and not ended
        self.routines: dict[str, Routine] = {"DOCOMMAND": self._do_command}

    @property
    def conducting(self) -> bool:
        """Whether an experiment is under way."""
        return self.linker.conducting

    def interpret(self, source: Source) -> None:
        """Translate the source as an addition to the program, and carry out its commands."""
        before = self.entities.program
        program = before.extended(source)
        if gc.isenabled():
            # The checker leaves a few cycles that hold copies of all the names. The collector
            # goes by the number of objects, not their size, and would come too late.
            gc.collect(0)
        for warning in program.warnings:
            self.whereabouts.observer.warn(warning)
        self.entities.program = program._replace(commands=before.commands)
        self.link_declarations()
        outer = self.whereabouts.command
        Script(self.linker, program.commands).run()
        self.whereabouts.command = outer

    def link_declarations(self) -> None:
        """Make the program's ampervariables and procedures, as far as they are new."""
        program, arrays = self.entities.program, self.entities.arrays
        for name in program.ampervariables:
            if name not in arrays:
                arrays[name] = Matrix(self.machine, "array", 1, name)
                self._blank(name)
        changed = [
            row for name, row in program.procedures.items() if self.linked.get(name) is not row
        ]
        for definition in changed:
            name = definition.name
            self.linked[name] = definition
            self.values.procedures.setdefault(name, Procedure(self.values.nesting, name))
            # In GPSS World the name of a procedure uses up a number, which reading it gives it.
            self.values.value(Name(name, definition.span)).value(self.machine.nobody)
        for definition in changed:
            link_procedure(self.values, definition)

    def _blank(self, ampervariable: str) -> None:
        """Give an ampervariable its size and the value that it starts with."""
        declared = self.entities.program.ampervariables[ampervariable]
        blank = " " * declared.length if declared.is_padded else ""
        value = blank if declared.value_type is ValueType.TEXT else 0.0
        self.entities.arrays[ampervariable].resize([declared.size or 1], value)

    def restart(self) -> None:
        """Give the ampervariables their first values and the procedures their numbers again."""
        for name, array in self.entities.arrays.items():
            array.cells, array.part_watchers = [], None
            self._blank(name)
        for name in self.linked:
            cell = self.entities.symbol(name)
            if not cell.is_label:
                cell.content, cell.other = self.machine.next_name(), None

    def _do_command(self, text: object) -> float:
        """The procedure DoCommand."""
        if not self.conducting or self.machine.at:
            advice = "call it from an EXPERIMENT that CONDUCT starts, and not from a block"
            raise Fault(
                "DoCommand is used outside an experiment", advice, code="experiment-misused"
            )
        if self.open_commands >= INCLUDE_DEPTH:
            message = f"DoCommand is nested more than {INCLUDE_DEPTH} deep"
            raise Fault(message, code="nested-too-deeply")
        self.machine.supervisor.steps += _STEPS_PER_TRANSLATION
        self.open_commands += 1
        self.runs.clear_primes = True
        try:
            self.values.nesting.within_command(lambda: self._interpret_text(as_text(text)))
        finally:
            self.open_commands -= 1
            self.runs.clear_primes = self.open_commands > 0
        return 0.0

    def _interpret_text(self, text: str) -> None:
        """Carry out the text that is given to DoCommand.

        A fault in the text is laid on the call of DoCommand, and one in a block on the block.
        """
        try:
            self.interpret(Source("DoCommand", text.replace("\r\n", "\n")))
        except FAULTS as error:
            if not self.machine.at:
                raise
            raise _FailedRun(self.whereabouts.describe(error)) from None
        except _FailedRun:
            raise
        except GpssError as error:
            first = error.diagnostics[0]
            raise Fault(f"in `{text}`: {first.message}", first.help, code=first.code) from None
