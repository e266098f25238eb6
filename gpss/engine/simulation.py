"""One simulation of a program: the engine's public face."""

from __future__ import annotations

import gc
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from gpss.check import Program, deep_recursion, extend
from gpss.engine.commands import Commands, Exit
from gpss.engine.core.block import Block
from gpss.engine.core.cells import Matrix
from gpss.engine.core.faults import Halted, shown
from gpss.engine.core.transaction import Transaction
from gpss.engine.diagnosis import FAULTS, describe, line_span, standstill
from gpss.engine.entities import Entities
from gpss.engine.expressions.plus import Procedure
from gpss.engine.link.block_links import Act, Blocks
from gpss.engine.link.definitions import Definitions
from gpss.engine.link.plus_links import link_procedure
from gpss.engine.link.values import Values
from gpss.engine.observer import Alarm, Observer
from gpss.engine.routines.continuous import Continuous
from gpss.engine.routines.data_streams import DataStreams
from gpss.engine.routines.h_files import Transput
from gpss.engine.routines.interventions import Interventions
from gpss.engine.routines.library import Routines
from gpss.engine.routines.membership import Membership
from gpss.engine.routines.model_files import Files
from gpss.engine.rules import RULES
from gpss.engine.runs import Runs, Standstill
from gpss.engine.script import Script
from gpss.randomness import RandomSource
from gpss.source import Diagnostic, GpssError, Source, Span
from gpss.syntax.tree import Expr, Name, Statement


class Simulation:
    def __init__(
        self,
        program: Program,
        observer: Observer | None = None,
        random: RandomSource | int | None = None,
        saves_files: bool = True,
    ) -> None:
        """`random` is a source of numbers, or a seed for the dialect's own."""
        self.program = program
        self.observer = observer or Observer()
        rules = RULES[program.dialect]
        source = random if isinstance(random, RandomSource) else rules.generator(random)
        self.machine = rules.machine(source, program.limits)
        self.machine.prepare()
        self.entities = Entities(self.machine, program, rules)
        self.machine.name_of, self.machine.warn = self.entities.name_of, self._warn
        self.machine.poll = self.observer.poll
        self.statements = list(program.blocks)  # which a redefinition changes
        self.command = Statement("", Span(program.source, 1, 0, 0))  # the one being carried out
        self.interrupted = False
        self.exited = False
        self.warned: set[tuple[str, Span]] = set()

        values = self.values = Values(self.entities, rules)
        files = Files(program.folder, program.limits.file_size, saves_files)
        self.streams = (
            Transput(values, files, self.observer) if rules.typed else DataStreams(values, files)
        )
        self.continuous = Continuous(values)
        self.definitions = Definitions(values)
        self.runs = Runs(self)
        self.commands = Commands(self)
        self.blocks = Blocks(values, (*program.blocks, *program.commands))
        actors = self.blocks.actors
        for part in (self.streams, self.continuous, self.definitions, self.runs, self.commands):
            actors |= part.actors
        actors |= {f"B{verb}": actor for verb, actor in actors.items() if verb != "VARIABLE"}
        actors |= Interventions(values).actors | Membership(values).actors
        values.routines = (
            Routines(self.entities).table() | self.streams.routines | self.commands.routines
        )
        self.linked: dict[str, Statement] = {}
        with self._guarded():
            self._link_declarations()
            self._link_blocks()

    def run(self) -> None:
        """Carry out the program's commands, and write the files that they leave open."""
        self.perform()
        self.finish()

    def perform(self, source: Source | None = None) -> None:
        """Carry out the program's commands, or the statements of a source."""
        self.interrupted = False
        with self._guarded():
            if source is None:
                Script(self, self.program.commands).run()
            else:
                self.interpret(source)

    def obey(self, command: Statement) -> None:
        """Carry out a checked command, even one that the dialect's text does not have."""
        self.command, self.interrupted = command, False
        with self._guarded():
            self.blocks.actors[command.verb](command)(self.subject())

    def finish(self) -> None:
        if not self.interrupted:
            with self._guarded():
                self.streams.finish()

    def gauge(self, expression: Expr) -> Callable[[], object]:
        """A way to read an expression, at any moment."""
        with self._guarded():
            value = self.values.value(expression, True)

        def read() -> object:
            try:
                return value.value(self.machine.nobody)
            except FAULTS as error:
                self.machine.at = 0
                raise self._described(error, Statement("", expression.span)) from None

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
        return self.values.rules.reports_chains

    def before_reset(self, notify: Callable[[], None]) -> None:
        """Be told before each RESET or CLEAR."""
        self.entities.before_reset = notify

    def add_alarm(self, alarm: Alarm) -> None:
        self.runs.alarms.append(alarm)

    def reset_statistics(self) -> None:
        self.entities.reset()

    def trace_all(self, on: bool = True) -> None:
        self.runs.traces_all = on

    def on_arrival_when_empty(self, notify: Callable[[], None]) -> None:
        self.machine.on_arrival = lambda: notify() if self.entities.is_empty() else None

    def progress(self) -> float:
        """The part of the latest START's count that has been used."""
        left = self.machine.countdown + self.runs.beyond_snap
        return 1.0 - left / self.runs.count if self.runs.count else 0.0

    def subject(self) -> Transaction:
        """The transaction that a command's SNAs refer to."""
        return self.machine.active if self.machine.active.number else self.machine.nobody

    def interpret(self, source: Source) -> None:
        program = extend(self.program, source)
        for warning in program.warnings:
            self.observer.warn(warning)
        self.program = self.entities.program = program._replace(commands=self.program.commands)
        self._link_declarations()
        outer = self.command
        Script(self, program.commands).run()
        self.command = outer

    def link_command(self, command: Statement) -> Act:
        return self.commands.link(command)

    def _link_declarations(self) -> None:
        for name, declared in self.program.ampervariables.items():
            if name not in self.entities.arrays:
                array = self.entities.arrays[name] = Matrix(self.machine, "array", 1, name)
                blank = " " * declared.length if declared.type == "CHAR" else ""
                array.resize([declared.size or 1], blank if "CHAR" in declared.type else 0.0)
        changed = [
            row for name, row in self.program.procedures.items() if self.linked.get(name) is not row
        ]
        for definition in changed:
            assert isinstance(definition.label, Name)
            name = definition.label.name
            self.linked[name] = definition
            self.values.procedures.setdefault(name, Procedure(self.machine, name))
            self.values.value(definition.label).value(self.machine.nobody)  # it takes a number
        for definition in changed:
            link_procedure(self.values, definition)

    def _link_blocks(self) -> None:
        linked: list[Block] = []
        for statement in self.statements:
            self.command = statement
            linked.append(self.blocks.link(statement))
        self.machine.end.place(len(linked) + 1, self.machine.end)
        for number, block in enumerate(linked, 1):
            block.place(number, linked[number] if number < len(linked) else self.machine.end)
        self.entities.registry("block").entities.update(enumerate(linked, 1))

    def _warn(self, message: str, help: str = "", code: str = "") -> None:
        at = self.machine.at
        span = line_span(
            self.statements[at - 1] if 0 < at <= len(self.statements) else self.command
        )
        if (message, span) not in self.warned:
            self.warned.add((message, span))
            note = f"first at time {shown(self.machine.clock)}"
            self.observer.warn(Diagnostic(message, span, help, (note,), "warning", code))

    def _described(self, error: Exception, command: Statement) -> GpssError:
        diagnostic = describe(error, self.entities, self.statements, command)
        self._unwind()
        return GpssError(diagnostic)

    def _unwind(self) -> None:
        machine = self.machine
        machine.at = machine.depth = machine.calls = 0
        machine.blamed = machine.consulted = None
        machine.still_since = machine.moves + machine.steps
        self.commands.conducting = False
        for procedure in self.values.procedures.values():
            procedure.calls = 0
            while procedure.cleanups:
                procedure.cleanups.pop()()

    @contextmanager
    def _guarded(self) -> Iterator[None]:
        # A run makes no garbage cycles, and each pass of the collector would visit all that lives.
        collecting = gc.isenabled()
        gc.disable()
        try:
            with deep_recursion():
                yield
        except (Halted, Exit) as stop:
            self.interrupted, self.exited = isinstance(stop, Halted), isinstance(stop, Exit)
            self._unwind()
        except Standstill:
            self._unwind()
            raise GpssError(standstill(self.entities, self.statements, self.command)) from None
        except FAULTS as error:
            raise self._described(error, self.command) from None
        except GpssError:
            self._unwind()
            raise
        finally:
            if collecting:
                gc.enable()
