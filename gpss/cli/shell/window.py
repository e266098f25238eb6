"""A session that is driven one command at a time."""

from __future__ import annotations

import re
from collections.abc import Callable
from pathlib import Path
from typing import Any

from gpss.cli import options
from gpss.cli.console import Console
from gpss.cli.shell.input import follows_label
from gpss.cli.shell.stop_commands import change_stops, is_about_stops
from gpss.cli.shell.topics import help_on
from gpss.cli.shell.views import Views
from gpss.cli.terminal import print_diagnostics
from gpss.language import DIALECT_NAMES, Program, commands
from gpss.loading import Model, parse
from gpss.reports.logs import measure_lines
from gpss.reports.numbers import brief
from gpss.results.live import Status
from gpss.session import Session
from gpss.session.command_forms import count_definitions, without_blanks
from gpss.session.running import program_in
from gpss.source import AccessError, Diagnostic, GpssError, printable

_COMMAND = re.compile(r"\s*(\w*)\s*(.*?)\s*", re.S)
_STRING_OR_COMMENT = re.compile(r'("[^"]*")|(?:^|\s+);.*')
# Enter still repeats a STEP after these, since they only look.
_LOOKING = ("HELP", "VIEW", "WATCH", commands.Show.verb)
# After these, CONTINUE no longer goes on with the commands of the file.
_ENDING_A_RUN = (commands.Start.verb, commands.Clear.verb, commands.Conduct.verb)
_TOO_MANY_DIGITS = 20  # for the number of a transaction


class _ShellConsole(Console):
    """In the shell, the journal and the trace are answers, and go to standard output."""

    remarks_to_stderr = False


class Window:
    """The state of the shell: its model, its session and its watch list."""

    session: Session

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
        longest_line = options.limits_of(reading).file_size
        self.console = _ShellConsole(ignored_codes=reading["ignore"], longest_line=longest_line)
        self.watched: list[str] = []
        self.last_step = ""  # the STEP that Enter repeats
        self.is_in_run = False  # a pause has come in the commands that RUN carries out
        self.is_over = False
        self.has_failed = False  # some command has given an error
        self._open(path)

    @property
    def program(self) -> Program:
        return program_in(self.session)

    def obey(self, text: str) -> None:
        """Carry out a statement, and print its errors. An empty one repeats a STEP."""
        try:
            self._dispatch(text if text.strip() else self.last_step)
        except GpssError as error:
            self._fail(*error.diagnostics)
        except AccessError as error:
            self._fail(error.diagnostic())
        except KeyboardInterrupt:
            message = "the command was broken off, so the state may be unsound"
            self._fail(Diagnostic(message, help="LOAD starts afresh", code="shell-command"))

    def _fail(self, *diagnostics: Diagnostic) -> None:
        self.has_failed = True
        print_diagnostics(diagnostics)

    def _say(self, text: str) -> None:
        self.console.write(text + "\n")

    def _dispatch(self, text: str) -> None:
        """Carry out one of the shell's own commands, and give any other to the session."""
        found = _COMMAND.fullmatch(text)
        assert found
        verb, rest = found[1].upper(), found[2]
        words = rest.partition(";")[0].upper().split()
        is_label = follows_label(words, self.program)
        if verb not in _LOOKING:
            self.last_step = text if verb == commands.Step.verb and not is_label else ""
        match verb:
            case _ if not text:
                pass
            case "HELP":
                self._say(help_on(" ".join(words), self.program.family))
            case "VIEW":
                self._say(Views(self.session, self.console.style).view(words))
            case _ if is_label:
                self._move(lambda: self.session.command(text))
            case commands.Exit.verb | "QUIT":
                self.is_over = True
            case "LOAD":
                self._load(_without_comment(rest).strip("\"'"))
            case "RUN" if not words:
                self._run_file()
            case commands.Continue.verb if self.is_in_run and self.session.status.count_left:
                self._go_on_with_file()
            case "TRACE" if words[:1] in (["ON"], ["OFF"]):
                self._trace(words[0] == "ON", "".join(words[1:]))
            case "WATCH":
                self._watch(_without_comment(rest))
            case commands.Stop.verb if is_about_stops(words):
                change_stops(self.session, rest, self._expression)
            case _:
                if verb in _ENDING_A_RUN:
                    self.is_in_run = False
                self._move(lambda: self.session.command(text))

    def _move(self, action: Callable[[], Status]) -> Status:
        """Do something that may move the session, and say where it has paused."""
        self.console.trace.has_begun = False
        before = self.session.status
        status = self.console.supervise(self.session, action)
        self.is_over = status.reason == "exited"
        if status.reason == "interrupted":
            advice = "" if status.count_left is None else " CONTINUE resumes the run."
            self._say(f"Interrupted at time {brief(status.clock)}.{advice}")
        elif status.stop:
            self._say(Views(self.session, self.console.style).where_stopped())
        if (status.moves, status.clock) != (before.moves, before.clock):
            self._show_watched()
        return status

    def _expression(self, text: str) -> str:
        """The expression as the dialect's reader wants it."""
        return text.strip() if self.program.family == "world" else without_blanks(text)

    def _watch(self, operands: str) -> None:
        """Add an expression to the watch list, take one or all off it, or show it."""
        *others, last = operands.split() or [""]
        if last.upper() == "OFF":
            dropped = self._expression(" ".join(others)).upper()
            self.watched = [text for text in self.watched if dropped not in ("", text.upper())]
        elif operands:
            expression = self._expression(operands)
            self.console.write(measure_lines({expression: self.session.value(expression)}))
            self.watched.append(expression)
        elif self.watched:
            self._show_watched()
        else:
            self._say("Nothing is watched. Add an expression, as in `WATCH Q$Line`.")

    def _show_watched(self) -> None:
        values = {}
        for text in self.watched:
            try:
                values[text] = self.session.value(text)
            except GpssError:
                values[text] = None  # it had a value when it was added, and may have one again
        self.console.write(measure_lines(values))

    def _trace(self, on: bool, operands: str) -> None:
        """TRACE ON or OFF, with a transaction and a block to keep to."""
        number, _, block = operands.partition(",")
        if number and not (number.isdecimal() and len(number) < _TOO_MANY_DIGITS):
            message = f"`{number}` is not a transaction's number"
            advice = f"for a block, write `TRACE ON ,{number}`"
            raise GpssError(Diagnostic(message, help=advice, code="shell-command"))
        numbers = [int(number)] if number else []
        self.session.trace(on, transactions=numbers, blocks=[block] if block else [])

    def _load(self, name: str) -> None:
        """LOAD: read the file of that name or, with none, the same model again."""
        if not (name or self.path):
            advice = "write `LOAD barber.gps`"
            raise GpssError(Diagnostic("LOAD needs a file", help=advice, code="shell-command"))
        self._open(Path(name) if name else self.path, self.session)

    def _model(self, path: Path | None) -> Model:
        """The model of a file or, with none, an empty one in which commands can be typed."""
        if path:
            return options.open_model(path, self.reading, unfinished=True)
        arguments = options.loading_arguments(self.reading)
        arguments["dialect"] = arguments["dialect"] or "world"
        return parse("", name="typed", unfinished=True, **arguments)

    def _open(self, path: Path | None, old: Session | None = None) -> None:
        """Start afresh. If the new model has an error, the old session goes on."""
        settings = self.settings if path == self.path else {}
        session = Session(
            self._model(path),
            set=settings,
            seed=self.seed,
            replay=self.replay,
            listener=self.console,
            keep=False,
        )
        if old:
            old.close()
        if path != self.path:
            self.watched = []
        self.session, self.path, self.settings, self.is_in_run = session, path, settings, False
        print_diagnostics(self.program.warnings if path else ())
        self._move(session.start)
        if path:
            self.console.write(printable(_greeting(self.program)) + "\n", err=True)

    def _run_file(self) -> None:
        """RUN: carry out the file's commands from its first START on."""
        if count_definitions(self.program) == len(self.program.commands):
            message = "the file has no START to run"
            raise GpssError(Diagnostic(message, help="type `START 1`", code="no-start"))
        self.session.rewind()
        self._go_on_with_file()

    def _go_on_with_file(self) -> None:
        """Carry out the file's commands that are left, and note whether they have paused."""
        self.is_in_run = False  # and so it stays if the run fails
        self.is_in_run = self._move(self.session.run).is_cut_short


def _without_comment(operands: str) -> str:
    """The operands without a `;` comment. A `;` in a string or in a file's name stays."""
    return _STRING_OR_COMMENT.sub(r"\1", operands)


def _greeting(program: Program) -> str:
    """What has been loaded, and what has been left for RUN."""
    text = f"{program.source.name}: {DIALECT_NAMES[program.dialect]}, {len(program.blocks)} blocks."
    if left := program.commands[count_definitions(program) :]:
        first = f"{left[0].verb} {left[0].text}".strip()
        text += (
            f"\nThe definitions are loaded. `{first}` on line {left[0].span.line} and the commands"
            " after it\nhave not been carried out: RUN does that, or type a START of your own."
        )
    return text
