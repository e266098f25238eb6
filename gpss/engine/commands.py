"""Linking a command: SHOW, REPORT, RMULT, EXIT, and blocks that are given as commands."""

from __future__ import annotations

from gpss.check.statements import given
from gpss.engine.core.cells import as_text
from gpss.engine.core.faults import Fault, whole
from gpss.engine.core.transaction import Transaction
from gpss.engine.link.block_links import Act, Actor, Blocks
from gpss.engine.link.values import Routine
from gpss.engine.redefinition import replace_block
from gpss.engine.whereabouts import Whereabouts
from gpss.language import language
from gpss.syntax.tree import Number, Statement

_SEEDS = 7
_NEED_NO_TRANSACTION = {
    "ALTER", "BLET", "CLOSE", "DISPLACE", "FAVAIL", "FUNAVAIL", "INTEGRATION", "LEAVE", "LOGIC",
    "MSAVEVALUE", "OPEN", "PLUS", "SAVAIL", "SAVEVALUE", "SEEK", "SUNAVAIL", "TABULATE", "UNLINK",
    "WRITE",
}  # fmt: skip
_STAY_PUT = {"ADOPT", "ASSIGN", "COUNT", "INDEX", "MARK", "READ", "TRACE", "UNTRACE"}


class Exit(Exception):
    """The model asks for nothing more to be run."""


def _as_shown(value: object) -> str:
    """A value as SHOW prints it, which gives a fraction seven decimals."""
    is_fraction = isinstance(value, float) and not value.is_integer()
    return f"{value:.7f}" if is_fraction else as_text(value)


def _exit(_: object) -> None:
    raise Exit


class Commands:
    """Turns any command into what carries it out, and has those that belong to no other part."""

    def __init__(self, blocks: Blocks, whereabouts: Whereabouts) -> None:
        self.blocks = blocks
        self.whereabouts = whereabouts
        self.values = blocks.values
        self.machine = blocks.machine
        self.actors: dict[str, Actor] = {
            "EXIT": lambda statement: _exit,
            "PRINT": self._report,
            "REPORT": self._report,
            "RMULT": self._seed,
            "SHOW": self._show,
        }
        self.routines: dict[str, Routine] = {"EXIT": _exit}

    def link(self, command: Statement) -> Act:
        if language(self.values.entities.program.family).verbs[command.verb].is_block:
            if isinstance(command.label, Number):
                return self._redefinition(command, int(command.label.value))
            return self._temporary_block(command)
        actor = self.blocks.actors.get(command.verb)
        return actor(command) if actor else lambda x: None

    def _report(self, statement: Statement) -> Act:
        return lambda x: self.whereabouts.observer.report(self.values.rules.reports_chains)

    def _show(self, statement: Statement) -> Act:
        value = self.values.value(given(statement, 0))
        return lambda x: self.whereabouts.observer.journal(_as_shown(value.value(x)))

    def _seed(self, statement: Statement) -> Act:
        seeds = [self.values.optional(seed) for seed in statement.operands]
        seeds += [None] * (_SEEDS - len(seeds))

        def act(x: Transaction) -> None:
            random = self.machine.random
            for number, seed in enumerate(seeds, 1):
                if seed:
                    random.restart(number, whole(seed.number(x)))
                elif number <= _SEEDS:
                    random.restart_omitted(number, whole(self.machine.next_name()))

        return act

    def _temporary_block(self, command: Statement) -> Act:
        """A block that is no part of the model, and acts once on the active transaction."""
        block, machine = self.blocks.link(command), self.machine

        def act(x: Transaction) -> None:
            may_act = machine.paused or (x.number and command.verb in _STAY_PUT)
            if not may_act and command.verb not in _NEED_NO_TRANSACTION:
                advice = "STEP, or STOP at a block, leaves one ready to move"
                message = f"{command.verb} needs an active transaction, and there is none"
                raise Fault(message, advice, code="no-transaction")
            if command.verb in ("GENERATE", "ASSEMBLE", "GATHER", "MATCH"):
                raise Fault(
                    f"{command.verb} can only be a block of the model", code="block-as-command"
                )
            if block.guarded and not block.accepts(x):
                raise Fault(
                    f"this {command.verb} refuses transaction {x.number}", code="block-as-command"
                )
            block.place(x.block.number, x.next)
            if not block.execute(x):
                machine.paused = False

        return act

    def _redefinition(self, command: Statement, number: int) -> Act:
        def act(_: Transaction) -> None:
            replace_block(self.values.entities.registry("block"), number, self.blocks.link(command))
            for reference in self.values.block_references:
                reference.forget()
            self.whereabouts.statements[number - 1] = command

        return act
