"""The commands that a user gives a session, and those of the model that wait for a run.

The engine has STEP, STOP, CONTINUE and SHOW in every dialect, though only World's text does. For
the other dialects they are read here.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence

from gpss.check import Control, Program, formula, typed_source
from gpss.engine import Simulation
from gpss.language import language
from gpss.source import Diagnostic, GpssError, Span, closest
from gpss.syntax.tree import Expr, Keyword, Number, Statement

_SOURCE_NAME = "typed"
_RUNNING = ("START", "STEP", "CONTINUE", "CONDUCT")
_COMMAND = re.compile(r"\s*(\w*)\s*(.*?)\s*", re.S)


def action_for(simulation: Simulation, text: str) -> Callable[[], None]:
    """What carries out the statements of a text."""
    statement = _in_every_dialect(simulation.program, text)
    if statement is None:
        return lambda: simulation.interpreter.interpret(typed_source(_SOURCE_NAME, text))

    def act() -> None:
        simulation.whereabouts.command = statement
        simulation.blocks.actors[statement.verb](statement)(simulation.whereabouts.subject())

    return act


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
    is_foreign = program.family != "world"
    operands: tuple[Expr | None, ...]
    match verb:
        case "STEP" if is_foreign or not words:
            operands = (formula(program, "".join(words) or "1"),)
        case "SHOW" if is_foreign and words:
            operands = (formula(program, without_blanks(rest)),)
        case "SHOW" if is_foreign:
            raise GpssError(Diagnostic("SHOW needs an expression", span, code="shell-command"))
        case "STOP" if is_foreign:
            operands = _stop_operands(program, "".join(words), span)
        case "CONTINUE" if is_foreign:
            operands = ()
        case _:
            return None
    return Statement(verb, span, operands=operands)


def _stop_operands(program: Program, operands: str, span: Span) -> tuple[Expr | None, ...]:
    number, block, switch, *extra = [*operands.split(","), "", ""]
    if any(extra) or switch not in ("", "ON", "OFF"):
        message = "STOP takes a transaction, a block, and ON or OFF"
        raise GpssError(Diagnostic(message, span, code="shell-command"))
    if block and block not in program.labels and not block.isdecimal():
        meant = closest(block, program.labels)
        advice = f"did you mean `{meant}`?" if meant else "VIEW BLOCKS gives their numbers"
        message = f"no block is labelled `{block}`"
        raise GpssError(Diagnostic(message, span, advice, code="not-in-the-model"))
    return (
        formula(program, number) if number else None,
        Number(float(program.labels.get(block, block)), span) if block else None,
        Keyword(switch or "ON", span),
    )


def without_blanks(expression: str) -> str:
    """The expression with no comment, and no blank outside its strings, as GPSS/H wants it."""
    return re.sub(r"('[^']*')|\s+|;.*", lambda found: found[1] or "", expression)


def count_definitions(program: Program) -> int:
    """How many commands come before the first run, or before the DO, IF or GOTO around it."""
    commands = program.commands
    cut = next((at for at, row in enumerate(commands) if row.verb in _RUNNING), len(commands))
    while cut and not (_is_whole(commands[:cut]) and _is_whole(commands[cut:])):
        cut -= 1
    return cut


def _is_whole(commands: Sequence[Statement]) -> bool:
    """Whether every DO, IF and GOTO among the commands has its other end among them too."""
    try:
        Control(commands)
    except GpssError:
        return False
    return True
