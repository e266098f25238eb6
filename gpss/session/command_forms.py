"""The commands that a user gives a session, and those of the model that wait for a run.

The engine has STEP, STOP, CONTINUE and SHOW in every dialect, though only World's text does. For
the other dialects they are read here.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence

from gpss.check import formula, typed_source
from gpss.engine import Simulation
from gpss.language import Command, Number, Origin, Program, Statement, commands, language
from gpss.source import Diagnostic, GpssError, Span, closest

_SOURCE_NAME = "typed"
_COMMAND = re.compile(r"\s*(\w*)\s*(.*?)\s*", re.S)


def action_for(simulation: Simulation, text: str) -> Callable[[], None]:
    """A function that carries out the statements of a text."""
    statement = _in_every_dialect(simulation.program, text)
    if statement is None:
        return lambda: simulation.interpreter.interpret(typed_source(_SOURCE_NAME, text))
    return lambda: simulation.carry_out(statement)


def _in_every_dialect(program: Program, text: str) -> Statement | None:
    """The statement, if the text is a command that the dialect's own reader would not take."""
    found = _COMMAND.fullmatch(text)
    assert found
    verb, rest = found[1].upper(), found[2]
    words = rest.partition(";")[0].upper().split()
    if len(words) > 1 and words[0] in language(program.family).verbs:
        return None  # the first word is a label
    source = typed_source(_SOURCE_NAME, text)
    span = Span(source, 1, 0, len(source.lines[0]))
    origin = Origin(span, span)
    is_foreign = program.family != "world"
    match verb:
        case commands.Step.verb if is_foreign or not words:
            return commands.Step(origin=origin, count=formula(program, "".join(words) or "1"))
        case commands.Show.verb if is_foreign and words:
            return commands.Show(origin=origin, expression=formula(program, without_blanks(rest)))
        case commands.Show.verb if is_foreign:
            raise GpssError(Diagnostic("SHOW needs an expression", span, code="shell-command"))
        case commands.Stop.verb if is_foreign:
            return _stop(program, "".join(words), span)
        case commands.Continue.verb if is_foreign:
            return commands.Continue(origin=origin)
    return None


def _stop(program: Program, operands: str, span: Span) -> commands.Stop:
    """The STOP command that has those operands."""
    number, block, switch, *extra = [*operands.split(","), "", ""]
    if any(extra) or switch not in ("", "ON", "OFF"):
        message = "STOP takes a transaction, a block, and ON or OFF"
        raise GpssError(Diagnostic(message, span, code="shell-command"))
    if block and block not in program.labels and not block.isdecimal():
        meant = closest(block, program.labels)
        advice = f"did you mean `{meant}`?" if meant else "VIEW BLOCKS gives their numbers"
        message = f"no block is labelled `{block}`"
        raise GpssError(Diagnostic(message, span, advice, code="not-in-the-model"))
    return commands.Stop(
        origin=Origin(span, span),
        transaction=formula(program, number) if number else None,
        block=Number(float(program.labels.get(block, block)), span) if block else None,
        state=switch or "ON",
    )


def without_blanks(expression: str) -> str:
    """The expression with no comment, and no blank outside its strings, as GPSS/H wants it."""
    return re.sub(r"('[^']*')|\s+|;.*", lambda found: found[1] or "", expression)


def count_definitions(program: Program) -> int:
    """How many commands come before the first run, or before the DO, IF or GOTO around it."""
    script = program.commands
    runs = (at for at, row in enumerate(script) if isinstance(row, Command) and row.runs)
    cut = next(runs, len(script))
    while cut and _is_jumped(script, cut):
        cut -= 1
    return cut


def _is_jumped(script: Sequence[Statement], cut: int) -> bool:
    """Whether a DO, an IF or a GOTO jumps between the commands before `cut` and the rest."""
    return any(
        (at < cut) != (at + distance < cut)
        for at, row in enumerate(script)
        if isinstance(row, Command)
        for distance in row.jumps
    )
