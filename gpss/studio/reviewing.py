"""What the editor shows of a text: its colours, its problems, its diagram and help for a line."""

from __future__ import annotations

import logging
import math
import re
from collections.abc import Iterator, Sequence
from functools import cache
from typing import Any, NamedTuple

from pygments.token import Token

from gpss.language import (
    EntityClass,
    Name,
    Number,
    Program,
    Sna,
    bare,
    blocks,
    commands,
    family_of,
    language,
)
from gpss.language.descriptions import operand_rows
from gpss.loading import program_of, settable_names
from gpss.reports.block_diagram import diagram_columns
from gpss.reports.lexer import coloured
from gpss.source import GpssError
from gpss.studio.listings import sna_text
from gpss.studio.messages import ModelText, Problem, problem_of

_MOST_PROBLEMS = 50
_MOST_BLOCKS_DRAWN = 1500
_FIRST_WATCHES = 4
# The style sheet has a class for each. A kind of token takes the first that it falls under.
_COLOURS = (
    (Token.Comment, "comment"),
    (Token.Keyword, "verb"),
    (Token.Name.Label, "label"),
    (Token.Name.Builtin, "sna"),
    (Token.Name.Function, "sna"),
    (Token.Literal.String, "string"),
    (Token.Literal.Number, "number"),
)
# For each class of entity, the SNAs that are offered. The first is the one to plot, and the classes
# are in the order in which they deserve a plot.
_OFFERED = {
    EntityClass.QUEUE: ("Q", "QT", "QA", "QM"),
    EntityClass.CHAIN: ("CH", "CT", "CA"),
    EntityClass.STORAGE: ("S", "SR", "SA"),
    EntityClass.FACILITY: ("FR", "FT", "FC"),
    EntityClass.TABLE: ("TB", "TD"),
}
# These are contents at one moment, which say little at the end of a replication.
_OF_THE_MOMENT = ("Q", "CH", "S")


class Colour(NamedTuple):
    """A stretch of a line, with its class in the style sheet."""

    line: int
    start: int
    end: int
    name: str


class Outline(NamedTuple):
    """What the page offers for a model that has no errors."""

    dialect: str = "world"
    diagram: str = ""
    block_lines: frozenset[int] = frozenset()
    watches: Sequence[str] = ()
    """The expressions that are plotted until the user chooses others."""
    expressions: Sequence[str] = ()
    """All that are offered for watching."""
    measures: Sequence[str] = ()
    """The expressions that are offered for an experiment."""
    settable: Sequence[str] = ()
    """The names that an experiment can vary."""


class Review(NamedTuple):
    """What has been found in one text. There is no outline if it has an error."""

    text: str
    colours: Sequence[Colour] = ()
    problems: Sequence[Problem] = ()
    outline: Outline | None = None


def review(text: ModelText, diagram: str = "") -> Review:
    """Check the text, colour it, and draw it if it has no errors.

    Drawing takes as long as all the rest, so an earlier diagram may be given to stand in. It raises
    nothing, since a fault of ours in half-typed text must not end the editing.
    """
    try:
        return _review(text, diagram)
    except Exception as error:
        logging.getLogger(__name__).exception("gpss has failed to check the text")
        message = f"gpss has failed to check this text ({type(error).__name__})"
        advice = "That is a fault in gpss. The terminal has the details, for a report of it."
        return Review(text.text, problems=[Problem("error", message, advice)])


def _review(text: ModelText, diagram: str) -> Review:
    colours = list(_colours(text.text))
    try:
        model = text.model(unfinished=True)
    except GpssError as error:
        diagnostics, outline = error.diagnostics, None
    else:
        diagnostics, program = model.warnings, program_of(model)
        outline = _outline(program, settable_names(model), diagram or _diagram(program))
    problems = [problem_of(each, text.name) for each in diagnostics]
    problems.sort(key=lambda problem: problem.severity != "error")
    return Review(text.text, colours, problems[:_MOST_PROBLEMS], outline)


def _colours(text: str) -> Iterator[Colour]:
    for line, pieces in enumerate(coloured(text.split("\n")), 1):
        start = 0
        for kind, piece in pieces:
            if name := _class_of(kind):
                yield Colour(line, start, start + len(piece), name)
            start += len(piece)


@cache
def _class_of(kind: Any) -> str:
    """The style sheet's class for a kind of token, or nothing if it has no colour."""
    return next((name for family, name in _COLOURS if kind in family), "")


def _diagram(program: Program) -> str:
    """The SVG of the block diagram, or nothing if the model is too large to draw."""
    if len(program.blocks) > _MOST_BLOCKS_DRAWN:
        return ""
    return "".join(diagram_columns(program, live=True, height=math.inf))


def _outline(program: Program, settable: Sequence[str], diagram: str) -> Outline:
    """The outline, with expressions for the entities and the values that the model names."""
    entities = [(_OFFERED[kind], name) for kind, name in _named_entities(program)]
    values = list(dict.fromkeys(_named_values(program)))
    integrated = [
        command.label.span.text
        for command in program.commands
        if isinstance(command, commands.Integrate) and command.label
    ]
    plotted = [*integrated, *(sna_text(snas[0], name) for snas, name in entities), *values]
    offered = [(sna, sna_text(sna, name)) for snas, name in entities for sna in snas]
    return Outline(
        dialect=program.dialect,
        diagram=diagram,
        block_lines=frozenset(
            block.span.line
            for block in program.blocks
            if block.span.source.name == program.source.name
        ),
        watches=plotted[:_FIRST_WATCHES],
        expressions=[*integrated, *(text for _, text in offered), *values],
        measures=[*(text for sna, text in offered if sna not in _OF_THE_MOMENT), *values],
        settable=settable,
    )


def _named_entities(program: Program) -> Iterator[tuple[EntityClass, str]]:
    """Each entity that a block names outright, as it is written, in the order of `_OFFERED`."""
    names: dict[EntityClass, dict[str, str]] = {kind: {} for kind in _OFFERED}
    for block in program.blocks:
        for kind, operand in block.entities():
            written = bare(operand).span.text
            is_plain = isinstance(bare(operand), Name | Number) and re.fullmatch(r"\w+", written)
            if kind in names and is_plain:
                names[kind].setdefault(written.upper(), written)
    for kind, spellings in names.items():
        yield from ((kind, written) for written in spellings.values())


def _named_values(program: Program) -> Iterator[str]:
    """The SNA of each savevalue that a block names outright."""
    for block in program.blocks:
        if isinstance(block, blocks.Savevalue) and isinstance(place := block.place, Sna):
            written = block.origin.operands[0].rstrip("+-")
            is_plain = all(isinstance(bare(each), Name | Number) for each in place.arguments)
            if is_plain and re.fullmatch(r"\w+", written):
                yield sna_text(place.attribute.written, written)


class Help(NamedTuple):
    """How a block or a command is written, and what it does."""

    form: str
    purpose: str
    operands: Sequence[tuple[str, str]]
    """Each letter with its meaning."""
    example: str


def help_for(line: str, dialect: str) -> Help | None:
    """Help for the statement on a line, even one that is half written."""
    verbs = language(family_of(dialect)).verbs
    words = [word for word in line.partition(";")[0].upper().split() if not word.isdigit()][:2]
    if not words or words[0].startswith("*"):
        return None
    if not line[0].isspace():
        words.reverse()  # The first word may be a label that looks like a verb.
    verb = next((verbs[word] for word in words if word in verbs), None)
    return verb and Help(verb.form, verb.help, operand_rows(verb), verb.example)
