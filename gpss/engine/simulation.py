"""One simulation of a program: the engine's public face."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from gpss.engine.core.block import Block
from gpss.engine.core.faults import Halted
from gpss.engine.core.hooks import EVERY_MOVE, TraceFilter
from gpss.engine.diagnosis import FAULTS
from gpss.engine.entities import Entities
from gpss.engine.interpreter import Interpreter
from gpss.engine.link.linker import Linker
from gpss.engine.link.values import Values
from gpss.engine.observer import Alarm, Observer
from gpss.engine.routines.analyses import Analyses
from gpss.engine.routines.library import Routines
from gpss.engine.routines.model_files import Files
from gpss.engine.rules import RULES
from gpss.engine.runs import Exit, Runs, Standstill, exit_model
from gpss.engine.script import Script
from gpss.engine.whereabouts import Whereabouts
from gpss.language import Expr, Program, Statement
from gpss.language.verbs import stand_in
from gpss.randomness import RandomSource
from gpss.source import GpssError
from gpss.source.stack import deep_recursion

# All that can break off the work of a simulation.
_STOPS = (Halted, Exit, Standstill, GpssError, *FAULTS)


class Simulation:
    """Puts the parts of the engine together for one program. None of them refers back to it."""

    def __init__(
        self,
        program: Program,
        observer: Observer | None = None,
        random: RandomSource | int | None = None,
        saves_files: bool = True,
        restarts: bool = False,
    ) -> None:
        """Link the program's blocks. No command is carried out yet.

        `random` is a source of numbers, or a seed for the dialect's own. Without `saves_files`,
        what the model writes stays in memory. With `restarts`, the simulation keeps track of what
        `restart` must undo.
        """
        self.observer = observer or Observer()
        rules = RULES[program.dialect]
        source = random if isinstance(random, RandomSource) else rules.generator(random)
        self.machine = rules.machine(source, program.limits)
        self.machine.undo = [] if restarts else None
        self.entities = Entities(self.machine, program, rules)
        self.whereabouts = Whereabouts(self.entities, self.observer)
        self.statements = self.whereabouts.statements
        self.machine.hooks.name_of = self.entities.name_of
        self.machine.hooks.warn = self.whereabouts.warn
        self.machine.hooks.poll = self.observer.poll
        self.interrupted = False
        self.exited = False
        self._first_program = program
        self._script: Script | None = None  # the program's commands, once they are linked

        self.values = Values(self.entities, rules)
        self.runs = Runs(self.whereabouts, rules, self.values.nesting)
        self.continuous = self.runs.continuous
        files = Files(program.folder, program.limits.file_size, saves_files)
        self.linker = Linker(self.values, self.runs, files)
        self.interpreter = Interpreter(self.linker)
        self.values.routines = (
            Routines(self.entities).table()
            | Analyses(self.entities, self.observer).routines
            | self.linker.data_streams.routines
            | self.interpreter.routines
            | {"EXIT": exit_model}
        )
        with self.guarded():
            self.interpreter.link_declarations()
            self._link_blocks()

    @property
    def program(self) -> Program:
        """The program, with the names and procedures that later statements have added."""
        return self.entities.program

    def run(self) -> None:
        """Carry out the program's commands, and write the files that they leave open."""
        self.interrupted = False
        self._begin_work()
        try:  # This is `guarded` written out, since using it costs a tenth of a short replication.
            with deep_recursion():
                self._perform_commands()
        except _STOPS as stop:
            self._deal_with(stop)
        if self.linker.data_streams.streams or self.linker.logical_files.open:
            self.finish()

    @property
    def can_restart(self) -> bool:
        """Whether `restart` will work. It cannot undo a change of the model, or work on files."""
        program, linker = self._first_program, self.linker
        streams, files = linker.data_streams, linker.logical_files
        return (
            self.machine.undo is not None
            and self.entities.program is program
            and not linker.has_replaced
            and not (streams.streams or streams.first_errors or files.open or linker.files.unsaved)
        )

    def restart(self, random: RandomSource) -> None:
        """Go back to how things were before the first run, with other random numbers.

        This is far quicker than a new simulation. Gauges, alarms and hooks stay in place.
        """
        self.machine.restart(random)
        self.entities.restart()
        self.interpreter.restart()
        self.runs.restart()
        self.linker.restart()
        self.whereabouts.warned.clear()
        self.interrupted = self.exited = False

    def carry_out(self, command: Statement) -> None:
        """Carry out a checked command, even one that the dialect's text does not have.

        The caller must be `guarded`.
        """
        self.whereabouts.command = command
        self.linker.command(command)(self.whereabouts.subject())

    def run_on(self, until: float) -> None:
        """Go on moving transactions up to that time, whatever the termination count does."""
        self.interrupted = False
        with self.guarded():
            self.runs.run_on(until)

    def finish(self) -> None:
        """Write the files that the model has left open, unless the run was interrupted."""
        if not self.interrupted:
            with self.guarded():
                self.linker.data_streams.finish()
                self.linker.logical_files.finish()

    def _perform_commands(self) -> None:
        """Carry out the program's commands, which are linked only the first time."""
        if self._script is None or self._script.commands is not self.program.commands:
            self._script = Script(self.linker, self.program.commands)
        self._script.run()

    def gauge(self, expression: Expr, of_active: bool = False) -> Callable[[], object]:
        """A way to read an expression, at any moment.

        With `of_active`, its parameters and the like are those of the active transaction.
        """
        with self.guarded():
            value = self.values.value(expression, in_arithmetic=True)
        machine, nesting = self.machine, self.values.nesting

        def read() -> object:
            depth, calls = nesting.depth, nesting.calls
            try:
                return value.value(self.whereabouts.subject() if of_active else machine.nobody)
            except FAULTS as error:
                machine.at = 0
                if not calls:
                    raise self._described(error, stand_in(expression.span)) from None
                # An experiment that is being looked at may go on, so its calls must not be unwound.
                fault = self.whereabouts.describe(error, stand_in(expression.span))
                machine.blamed, nesting.depth, nesting.calls = None, depth, calls
                raise GpssError(fault) from None

        return read

    @property
    def clock(self) -> float:
        return self.machine.clock

    @property
    def elapsed(self) -> float:
        """The time that the statistics cover."""
        return self.machine.clock - self.machine.period_start

    @property
    def reports_chains(self) -> bool:
        """Whether every report of this dialect has the events chains."""
        return self.values.rules.reports_chains

    def before_reset(self, notify: Callable[[], None]) -> None:
        """Be told before each RESET or CLEAR, in place of whoever asked before."""
        self.entities.before_reset = notify

    def add_alarm(self, alarm: Alarm) -> None:
        self.runs.alarms.append(alarm)

    def reset_statistics(self) -> None:
        """Begin a new period of measurement, as RESET does."""
        self.entities.reset()

    def trace_all(self, on: bool = True, only: TraceFilter = EVERY_MOVE) -> None:
        """Tell the observer of every move, or at least of those that the filter shows."""
        self.runs.traces_all, self.runs.trace_filter = on, only

    def on_arrival_when_empty(self, notify: Callable[[], None]) -> None:
        """Be told of each arrival that finds every facility, storage, queue and chain empty."""
        is_empty = self.entities.is_empty
        self.machine.hooks.on_arrival = lambda: notify() if is_empty() else None

    def progress(self) -> float:
        """The part of the latest START's count that has been used."""
        left = self.machine.countdown + self.runs.beyond_snap
        return 1.0 - left / self.runs.count if self.runs.count else 0.0

    def _link_blocks(self) -> None:
        """Make the blocks that transactions enter, and give each its number and its successor."""
        linked: list[Block] = []
        for statement in self.statements:
            self.whereabouts.command = statement
            linked.append(self.linker.block(statement))
        self.machine.end.place(len(linked) + 1, self.machine.end)
        for number, block in enumerate(linked, 1):
            block.place(number, linked[number] if number < len(linked) else self.machine.end)
        self.entities.registry("block").entities.update(enumerate(linked, 1))

    def _described(self, error: Exception, command: Statement | None = None) -> GpssError:
        """The error for a fault. The work that it broke off is forgotten."""
        diagnostic = self.whereabouts.describe(error, command)
        self._unwind()
        return GpssError(diagnostic)

    def _unwind(self) -> None:
        """Forget the work that a fault or a halt broke off, so that more commands can follow."""
        machine = self.machine
        machine.at = 0
        machine.blamed = machine.retries.consulted = None
        machine.supervisor.forgive(machine.moves)
        self.values.nesting.restart()
        for procedure in self.values.procedures.values():
            procedure.calls = 0
            while procedure.cleanups:
                procedure.cleanups.pop()()

    @contextmanager
    def guarded(self) -> Iterator[None]:
        """Turn whatever stops the work inside into a `GpssError`, or into a halt or an exit."""
        self._begin_work()
        try:
            with deep_recursion():
                yield
        except _STOPS as stop:
            self._deal_with(stop)

    def _begin_work(self) -> None:
        """Measure the room on the stack afresh, since the caller may be in another thread now."""
        if not self.values.nesting.calls:
            self.values.nesting.restart()

    def _deal_with(self, stop: Exception) -> None:
        """Note a halt or an exit, and raise anything else as a `GpssError`."""
        if isinstance(stop, FAULTS):
            raise self._described(stop) from None
        self._unwind()
        if isinstance(stop, Standstill):
            raise GpssError(self.whereabouts.describe_standstill()) from None
        if isinstance(stop, GpssError):
            raise stop
        self.interrupted, self.exited = isinstance(stop, Halted), isinstance(stop, Exit)
