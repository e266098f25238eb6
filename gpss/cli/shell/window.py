"""A simulation that is driven one command at a time."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from gpss.api import parsed_model_of, random_source
from gpss.check import (
    DIALECT_NAMES,
    Control,
    Program,
    formula,
    read_model,
    typed_source,
    with_dialect_hint,
)
from gpss.cli import options
from gpss.cli.console import Console
from gpss.cli.shell.help import help_on
from gpss.cli.shell.views import Views
from gpss.cli.terminal import print_diagnostics
from gpss.engine import Simulation
from gpss.language import language
from gpss.reports.numbers import brief
from gpss.source import AccessError, Diagnostic, Folder, GpssError, Span, closest, printable
from gpss.syntax.tree import Expr, Keyword, Number, Statement

_SOURCE_NAME = "typed"
_RUNNING = ("START", "STEP", "CONTINUE", "CONDUCT")
_COMMAND = re.compile(r"\s*(\w*)\s*(.*?)\s*", re.S)
_POLLS_OF_GRACE = 10_000


class _ShellConsole(Console):
    remarks_to_stderr = False
    grace = _POLLS_OF_GRACE

    def poll(self) -> bool:
        """A transaction stopped in the middle of a PLUS procedure could not be resumed."""
        machine = self.simulation.machine
        is_interrupted = super().poll()
        if is_interrupted and machine.at and machine.calls and self.grace:
            self.grace -= 1
            self._poll_soon()
            return False
        self.grace = _POLLS_OF_GRACE
        return is_interrupted


class Window:
    simulation: Simulation

    def __init__(
        self,
        path: Path | None,
        settings: dict[str, float | str],
        seed: int | None,
        replay: Path | None,
        reading: dict[str, Any],
    ) -> None:
        self.path = path
        self.settings, self.seed, self.replay = settings, seed, replay
        self.reading = reading
        self.console = _ShellConsole()
        self.left: Sequence[Statement] = ()  # the file's commands from its first START on
        self.is_over = False
        self.has_failed = False
        self._open(path)

    def obey(self, text: str) -> None:
        """Carry out a statement, and print its errors."""
        try:
            self._dispatch(text)
        except GpssError as error:
            self._fail(*error.diagnostics)
        except AccessError as error:
            self._fail(Diagnostic(error.message, help=error.help))
        except KeyboardInterrupt:
            message = "the command was broken off, so the state may be unsound"
            self._fail(Diagnostic(message, help="LOAD starts afresh"))

    def _fail(self, *diagnostics: Diagnostic) -> None:
        self.has_failed = True
        print_diagnostics(diagnostics)

    def _say(self, text: str) -> None:
        self.console.write(text + "\n")

    def _dispatch(self, text: str) -> None:
        found = _COMMAND.fullmatch(text)
        assert found
        verb, rest = found[1].upper(), found[2]
        words = rest.partition(";")[0].upper().split()
        program = self.simulation.program
        is_label = len(words) > 1 and words[0] in language(program.family).verbs
        is_foreign = program.family != "world"
        match verb:
            case "HELP":
                self._say(help_on(" ".join(words), program.family))
            case "VIEW":
                self._say(Views(self.simulation, self.console.style).view(words))
            case _ if is_label:
                self._perform(text)
            case "EXIT" | "QUIT":
                self.is_over = True
            case "LOAD":
                self._load(rest.strip("\"'"))
            case "RUN" if not words:
                self._run_what_is_left()
            case "TRACE" if words[:1] in (["ON"], ["OFF"]):
                self._trace(words[0] == "ON", "".join(words[1:]))
            case "STEP" if is_foreign or not words:
                self._act(verb, text, formula(program, "".join(words) or "1"))
            case "SHOW" if is_foreign and words:
                self._act(verb, text, formula(program, _without_blanks(rest)))
            case "SHOW" if is_foreign:
                raise GpssError(Diagnostic("SHOW needs an expression", _span(text)))
            case "STOP" if is_foreign:
                self._act(verb, text, *self._stop_operands(text, "".join(words)))
            case "CONTINUE" if is_foreign:
                self._act(verb, text)
            case _:
                self._perform(text)

    def _supervised(self, action: Callable[[], None]) -> None:
        simulation = self.simulation
        self.console.tracer.has_begun = False
        with self.console.supervising():
            action()
        self.is_over = simulation.exited
        if simulation.interrupted:
            simulation.interrupted = False  # so that the model's files are written at the end
            advice = " CONTINUE resumes the run." * simulation.runs.unfinished
            self._say(f"Interrupted at time {brief(simulation.clock)}.{advice}")

    def _perform(self, text: str) -> None:
        self._supervised(lambda: self.simulation.perform(typed_source(_SOURCE_NAME, text)))

    def _act(self, verb: str, text: str, *operands: Expr | None) -> None:
        """The engine has these commands in every dialect, though only World's text does."""
        statement = Statement(verb, _span(text), operands=operands)
        self._supervised(lambda: self.simulation.obey(statement))

    def _stop_operands(self, text: str, operands: str) -> tuple[Expr | None, ...]:
        span = _span(text)
        number, block, switch, *extra = [*operands.split(","), "", ""]
        if any(extra) or switch not in ("", "ON", "OFF"):
            raise GpssError(Diagnostic("STOP takes a transaction, a block, and ON or OFF", span))
        labels = self.simulation.program.labels
        if block and block not in labels and not block.isdecimal():
            meant = closest(block, labels)
            advice = f"did you mean `{meant}`?" if meant else "VIEW BLOCKS gives their numbers"
            raise GpssError(Diagnostic(f"no block is labelled `{block}`", span, advice))
        return (
            formula(self.simulation.program, number) if number else None,
            Number(float(labels.get(block, block)), span) if block else None,
            Keyword(switch or "ON", span),
        )

    def _trace(self, on: bool, operands: str) -> None:
        number, _, block = operands.partition(",")
        if number and not (number.isdecimal() and len(number) < 20):
            advice = f"for a block, write `TRACE ON ,{number}`"
            raise GpssError(Diagnostic(f"`{number}` is not a transaction's number", help=advice))
        numbers = [int(number)] if number else []
        self.console.tracer.restrict(numbers, [block] if block else [], 0.0, math.inf)
        self.simulation.trace_all(on)

    def _load(self, name: str) -> None:
        if not (name or self.path):
            raise GpssError(Diagnostic("LOAD needs a file", help="write `LOAD barber.gps`"))
        self.simulation.finish()
        self._open(Path(name) if name else self.path)

    def _open(self, path: Path | None) -> None:
        dialect, allowed = self.reading["dialect"], self.reading["allow"]
        limits = options.limits_of(self.reading)
        if path:
            parsed = parsed_model_of(path, dialect, (), allowed, limits)
        else:
            nothing, folder = typed_source(_SOURCE_NAME, ""), Folder(Path(), allowed)
            parsed = read_model(nothing, dialect or "world", (), folder, limits)
        settings = self.settings if path == self.path else {}
        try:
            program = parsed.program(settings, unfinished=True)
        except GpssError as error:
            raise with_dialect_hint(error, parsed) from None
        print_diagnostics(program.warnings if path else ())
        numbers = random_source(self.seed, self.replay, program.limits)
        self.simulation = Simulation(program, self.console, numbers)
        self.console.attach(self.simulation)
        self.path, self.settings = path, settings
        definitions, self.left = _split(program)
        self._carry_out(definitions)
        if path:
            self.console.write(printable(_greeting(program, self.left)) + "\n", err=True)

    def _run_what_is_left(self) -> None:
        if not self.left:
            raise GpssError(Diagnostic("the file has no START to run", help="type `START 1`"))
        self._carry_out(self.left)

    def _carry_out(self, commands: Sequence[Statement]) -> None:
        simulation = self.simulation
        own = simulation.program.commands
        simulation.program = simulation.program._replace(commands=tuple(commands))
        try:
            self._supervised(simulation.perform)
        finally:
            simulation.program = simulation.program._replace(commands=own)


def _span(text: str) -> Span:
    source = typed_source(_SOURCE_NAME, text)
    return Span(source, 1, 0, len(source.lines[0]))


def _without_blanks(expression: str) -> str:
    """GPSS/H allows none outside its strings."""
    return re.sub(r"('[^']*')|\s+|;.*", lambda found: found[1] or "", expression)


def _split(program: Program) -> tuple[Sequence[Statement], Sequence[Statement]]:
    """The commands before the first run and the rest, cut outside any DO, IF or GOTO."""
    commands = program.commands
    cut = next((at for at, row in enumerate(commands) if row.verb in _RUNNING), len(commands))
    while cut and not (_is_whole(commands[:cut]) and _is_whole(commands[cut:])):
        cut -= 1
    # GPSS/H defines these while it compiles, wherever they stand.
    late = (row for row in commands[cut:] if row.verb.endswith(("FUNCTION", "VARIABLE")))
    return (*commands[:cut], *(late if program.dialect == "h" else ())), commands[cut:]


def _is_whole(commands: Sequence[Statement]) -> bool:
    try:
        Control(commands)
    except GpssError:
        return False
    return True


def _greeting(program: Program, left: Sequence[Statement]) -> str:
    text = f"{program.source.name}: {DIALECT_NAMES[program.dialect]}, {len(program.blocks)} blocks."
    if left:
        first = f"{left[0].verb} {left[0].text}".strip()
        text += (
            f"\nThe definitions are loaded. `{first}` on line {left[0].span.line} and the commands"
            " after it\nhave not been carried out: RUN does that, or type a START of your own."
        )
    return text
