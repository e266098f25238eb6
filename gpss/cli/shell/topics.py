"""What HELP says of the shell's own commands, and of the words of the language."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from textwrap import fill
from typing import NamedTuple

from gpss.language import commands, language
from gpss.language.descriptions import attribute_form, attribute_in, operand_rows
from gpss.source import Diagnostic, GpssError, closest


class ShellVerb(NamedTuple):
    """A command as HELP lists it."""

    operands: str
    help: str


SHELL_VERBS = {
    commands.Start.verb: ShellVerb(
        "count", "Run until the termination count is used up, and report."
    ),
    commands.Step.verb: ShellVerb("[count]", "Run for so many block entries. Enter repeats it."),
    commands.Stop.verb: ShellVerb(
        "[xact],[block],[OFF]", "Stop before a block; or STOP LINE, TIME or WHEN."
    ),
    "WATCH": ShellVerb("[expression|OFF]", "Print a value after each step and stop."),
    commands.Continue.verb: ShellVerb("", "Resume a START after a stop or Ctrl-C."),
    "RUN": ShellVerb("", "Carry out the file's commands that were left at loading."),
    commands.Show.verb: ShellVerb("expression", "Print a value, such as Q$LINE."),
    commands.Report.verb: ShellVerb("", "Print the standard report."),
    "VIEW": ShellVerb("[what]", "Show CHAINS, BLOCKS, QUEUES, a name or a transaction."),
    "TRACE": ShellVerb("ON [xact],[block]", "Print each move, until TRACE OFF."),
    "LOAD": ShellVerb("[file]", "Read a model, or this one again, and start afresh."),
    "HELP": ShellVerb("[word]", "Explain a verb, an SNA or a procedure."),
    commands.Exit.verb: ShellVerb("", "Leave the shell."),
}
_VIEWS = """\
  VIEW               the clock, the active transaction and the stops
  VIEW CHAINS        every transaction, on the chain that holds it
  VIEW 7             transaction 7
  VIEW Barber        whatever has that name
  VIEW QUEUE 2       one entity, by its class and its number or name
  VIEW QUEUES        all of a class; also BLOCKS, FACILITIES, STORAGES, TABLES, USERCHAINS,
                     SAVEVALUES, SWITCHES, MATRICES, GROUPS and NAMES"""
_STOPS = """\
  STOP LINE 12       before any transaction enters the block on that line
  STOP TIME 480      when the clock gets there
  STOP WHEN Q$Line>5 when the condition becomes true
  STOP OFF           remove every stop; STOP LINE 12 OFF and the like remove one"""
_FOOT = """
Any other statement of the language is carried out at once.
HELP BLOCKS, HELP COMMANDS, HELP SNAS and HELP PROCEDURES list its words."""


def help_on(word: str, family: str) -> str:
    """What HELP says of a word, or of the shell itself if there is none."""
    table = language(family)
    lists: dict[str, Iterable[str]] = {
        "BLOCKS": (name for name, verb in table.verbs.items() if verb.is_block),
        "COMMANDS": (name for name, verb in table.verbs.items() if not verb.is_block),
        "SNAS": table.attributes,
        "PROCEDURES": table.procedures,
    }
    if not word:
        return "\n".join([*map(_shell_line, SHELL_VERBS), _FOOT])
    if word in lists:
        return fill(" ".join(sorted(lists[word])), 79)
    if lines := list(_meanings(word, family)):
        return "\n".join(lines)
    meant = closest(word, [*SHELL_VERBS, *table.verbs, *table.attributes, *table.procedures])
    advice = f"did you mean `{meant}`?" if meant else "HELP alone lists the topics"
    raise GpssError(Diagnostic(f"there is no help on `{word}`", help=advice, code="shell-command"))


def _shell_line(name: str) -> str:
    """How one of the shell's commands is written, and beside that what it does."""
    verb = SHELL_VERBS[name]
    form = f"{name} {verb.operands}"
    return f"{form:<26} {verb.help}"


def _meanings(word: str, family: str) -> Iterator[str]:
    """The lines for each thing that the word can mean."""
    table = language(family)
    verb = table.verbs.get(word)
    if word in SHELL_VERBS and (verb is None or verb.is_block):
        yield _shell_line(word)
    if word == "VIEW":
        yield _VIEWS
    if verb:
        yield f"{verb.form}: {verb.help}"
        yield from (f"  {letter:2} {meaning}" for letter, meaning in operand_rows(verb))
    if word == commands.Stop.verb:
        yield _STOPS
    if sna := attribute_in(word, table):
        yield f"{attribute_form(sna)}: {sna.help}"
    if procedure := table.procedures.get(word):
        yield f"{procedure.form}: {procedure.help}"
