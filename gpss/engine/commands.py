"""The remaining commands: SHOW, REPORT, RMULT, experiments, and blocks given as commands."""

from __future__ import annotations

from typing import TYPE_CHECKING, cast

from gpss.check import typed_source
from gpss.check.statements import given
from gpss.engine.blocks.timing import Generate
from gpss.engine.core.block import Block
from gpss.engine.core.cells import Matrix, as_number, as_text
from gpss.engine.core.faults import Fault, whole
from gpss.engine.core.transaction import Transaction
from gpss.engine.diagnosis import FAULTS, describe
from gpss.engine.link.block_links import Act, Actor
from gpss.engine.link.values import Routine
from gpss.engine.routines.library import as_whole
from gpss.language import language
from gpss.source import GpssError
from gpss.source.limits import INCLUDE_DEPTH
from gpss.syntax.tree import Call, Number, Statement

if TYPE_CHECKING:
    from gpss.engine.simulation import Simulation

_SEEDS = 7
_STEPS_PER_TRANSLATION = 2_000  # what one costs, in block entries
_NEED_NO_TRANSACTION = {
    "ALTER", "BLET", "CLOSE", "DISPLACE", "FAVAIL", "FUNAVAIL", "INTEGRATION", "LEAVE", "LOGIC",
    "MSAVEVALUE", "OPEN", "PLUS", "SAVAIL", "SAVEVALUE", "SEEK", "SUNAVAIL", "TABULATE", "UNLINK",
    "WRITE",
}  # fmt: skip
_STAY_PUT = {"ADOPT", "ASSIGN", "COUNT", "INDEX", "MARK", "READ", "TRACE", "UNTRACE"}


class Exit(Exception):
    """The model asks for nothing more to be run."""


class _FailedRun(GpssError):
    """A block's fault in a run that DoCommand began. It is the block's line that must be shown."""


def _as_shown(value: object) -> str:
    """A value as SHOW prints it, which gives a fraction seven decimals."""
    is_fraction = isinstance(value, float) and not value.is_integer()
    return f"{value:.7f}" if is_fraction else as_text(value)


def _exit(_: object) -> None:
    raise Exit


class Commands:
    def __init__(self, simulation: Simulation) -> None:
        self.simulation = simulation
        self.values = simulation.values
        self.machine = simulation.machine
        self.conducting = False
        self.nesting = 0
        self.actors: dict[str, Actor] = {
            "CONDUCT": self._conduct,
            "EXIT": lambda statement: _exit,
            "PRINT": self._report,
            "REPORT": self._report,
            "RMULT": self._seed,
            "SHOW": self._show,
        }
        self.routines: dict[str, Routine] = {
            "ANOVA": self._anova,
            "DOCOMMAND": self._do_command,
            "EFFECTS": self._effects,
            "EXIT": _exit,
            "RSM_FITSURFACETODATA": self._fit_surface,
        }

    def link(self, command: Statement) -> Act:
        if language(self.simulation.program.family).verbs[command.verb].is_block:
            if isinstance(command.label, Number):
                return self._redefinition(command, int(command.label.value))
            return self._temporary_block(command)
        actor = self.simulation.blocks.actors.get(command.verb)
        return actor(command) if actor else lambda x: None

    def _report(self, statement: Statement) -> Act:
        return lambda x: self.simulation.observer.report(self.values.rules.reports_chains)

    def _show(self, statement: Statement) -> Act:
        value = self.values.value(given(statement, 0))
        return lambda x: self.simulation.observer.journal(_as_shown(value.value(x)))

    def _seed(self, statement: Statement) -> Act:
        seeds = [self.values.optional(seed) for seed in statement.operands]

        def act(x: Transaction) -> None:
            for number, seed in enumerate(seeds, 1):
                if seed:
                    self.machine.random.restart(number, whole(seed.number(x)))
            # In GPSS World's reports, each operand left out has used up the number of a name.
            for _ in range(_SEEDS - sum(map(bool, seeds))):
                self.machine.next_name()

        return act

    def _conduct(self, statement: Statement) -> Act:
        call = statement.operand(0)
        if call is None:
            procedures = self.simulation.program.procedures.items()
            names = [
                name for name, row in procedures if row.verb == "EXPERIMENT" and not row.operands
            ]
            if len(names) != 1:
                raise Fault("CONDUCT must say which experiment", "write `CONDUCT Name(arguments)`")
            call = Call(names[0], (), statement.span)
        experiment = self.values.value(call)

        def act(x: Transaction) -> None:
            if self.conducting:
                raise Fault("an experiment cannot CONDUCT another", "call a PROCEDURE instead")
            self.conducting = True
            experiment.value(x)
            self.conducting = False

        return act

    def _do_command(self, text: object) -> float:
        machine = self.machine
        if not self.conducting or machine.at:
            advice = "call it from an EXPERIMENT that CONDUCT starts, and not from a block"
            raise Fault("DoCommand is used outside an experiment", advice)
        if self.nesting >= INCLUDE_DEPTH:
            raise Fault(f"DoCommand is nested more than {INCLUDE_DEPTH} deep")
        machine.steps += _STEPS_PER_TRANSLATION
        self.nesting += 1
        depth, machine.depth = machine.depth, 0
        try:
            self.simulation.interpret(typed_source("DoCommand", as_text(text)))
        except FAULTS as error:
            if not machine.at:
                raise
            simulation = self.simulation
            fault = describe(error, simulation.entities, simulation.statements, simulation.command)
            raise _FailedRun(fault) from None
        except _FailedRun:
            raise
        except GpssError as error:
            first = error.diagnostics[0]
            raise Fault(f"in `{as_text(text)}`: {first.message}", first.help) from None
        finally:
            self.nesting -= 1
        machine.depth = depth
        return 0.0

    def _anova(self, matrix: object, replicates: object, limit: object) -> float:
        from gpss.engine.routines.anova import anova

        return self._told(*anova(self._matrix(matrix), as_whole(replicates), as_whole(limit)))

    def _effects(self, matrix: object, relation: object) -> float:
        from gpss.engine.routines.effects import effects

        return self._told(*effects(self._matrix(matrix), as_text(relation)))

    def _fit_surface(self, *arguments: object) -> float:
        from gpss.engine.routines.surfaces import Study, fit_surface

        study = Study(*map(self._matrix, arguments[:4] + arguments[5:]))
        return self._told(*fit_surface(study, as_number(arguments[4])))

    def _matrix(self, number: object) -> Matrix:
        return cast(Matrix, self.simulation.entities.registry("MX").fetch(as_whole(number)))

    def _told(self, result: float, text: str) -> float:
        self.simulation.observer.journal(text)
        return float(result)

    def _temporary_block(self, command: Statement) -> Act:
        block, machine = self.simulation.blocks.link(command), self.machine

        def act(x: Transaction) -> None:
            may_act = machine.paused or (x.number and command.verb in _STAY_PUT)
            if not may_act and command.verb not in _NEED_NO_TRANSACTION:
                advice = "STEP, or STOP at a block, leaves one ready to move"
                raise Fault(
                    f"{command.verb} needs an active transaction, and there is none", advice
                )
            if command.verb in ("GENERATE", "ASSEMBLE", "GATHER", "MATCH"):
                raise Fault(f"{command.verb} can only be a block of the model")
            if block.guarded and not block.accepts(x):
                raise Fault(f"this {command.verb} refuses transaction {x.number}")
            block.place(x.block.number, x.next)
            if not block.execute(x):
                machine.paused = False

        return act

    def _redefinition(self, command: Statement, number: int) -> Act:
        def act(_: Transaction) -> None:
            self._replace(number, self.simulation.blocks.link(command))
            self.simulation.statements[number - 1] = command

        return act

    def _replace(self, number: int, new: Block) -> None:
        """Put a block in another's place, with its counts and its transactions."""
        registry = self.simulation.entities.registry("block")
        old = cast(Block, registry.entities[number])
        new.place(number, old.following)
        new.content, new.entries = old.content, old.entries
        if number > 1:
            cast(Block, registry.entities[number - 1]).place(number - 1, new)
        registry.entities[number], registry.listed = new, []
        for reference in self.values.block_references:
            reference.forget()
        for x in self.machine.alive():
            if isinstance(old, Generate) and x.next is old:
                self.machine.cancel(x)
                continue
            if x.block is old:
                x.block = new
            is_refused = x.watched is not None or (x.chain is not None and x.chain.keeper is None)
            if x.next is old and is_refused:
                self.machine.displace(x, new, self.machine.nobody)
            elif x.next is old:
                x.next = new
        old.announce()
