"""Statements that stand where they can have no effect, and paths that lead nowhere."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Iterator

from gpss.check.lints.survey import Survey
from gpss.language import Block, EntityClass, Reading, Sna, Statement, blocks, commands, key_of
from gpss.language.constants import Key
from gpss.source import Diagnostic, warning


def unreachable_blocks(survey: Survey) -> Iterator[Diagnostic]:
    """The first block of each stretch that no transaction can get to."""
    model = survey.program.blocks
    if model and not survey.reached:
        message = "the model has no GENERATE"
        advice = "transactions come from a GENERATE block, as in `GENERATE 10`"
        yield warning(message, model[0].span, advice, code="unreachable-block")
        return
    for number, block in enumerate(model, 1):
        if number not in survey.reached and (number == 1 or number - 1 in survey.reached):
            message = "no transaction can reach this block"
            advice = "label it and TRANSFER to it, put a GENERATE before it, or take it out"
            yield warning(message, block.span, advice, code="unreachable-block")


def dead_ends(survey: Survey) -> Iterator[Diagnostic]:
    """A path that leads into a GENERATE, or past the last block."""
    model = survey.program.blocks
    for number in sorted(survey.reached):
        block, is_last = model[number - 1], number == len(model)
        goes_on = block.falls_through and not isinstance(block, blocks.Transfer)
        if goes_on and (is_last or model[number].creates):
            why = "the next is a GENERATE, which cannot be entered"
            if is_last:
                why = "it is the last"
            message = f"a transaction cannot go on from this block: {why}"
            advice = "end the path with TERMINATE or `TRANSFER ,LABEL`"
            yield warning(message, block.span, advice, code="dead-end")


def defined_twice(survey: Survey) -> Iterator[Diagnostic]:
    """A definition that is replaced before anything can have used it."""
    lines: dict[tuple[EntityClass | None, Key], int] = {}
    for command in survey.program.commands:
        kind, label = command.defines, command.label
        if isinstance(command, commands.Definition | commands.Histogram) and label:
            if line := lines.get((kind, key_of(label))):
                message = f"this replaces the {kind} on line {line} before it is used"
                yield warning(message, label.span, "rename one of them", code="defined-twice")
            lines[kind, key_of(label)] = command.span.line
        elif lines and _may_use_definitions(command):
            lines.clear()


def _may_use_definitions(command: Statement) -> bool:
    """Whether carrying out the command may read a function, a variable or a table."""
    if command.defines or isinstance(command, commands.Initial):
        return any(
            isinstance(node, Sna) and node.attribute.reading is Reading.DEFINED
            for node in command.expressions()
        )
    return True


def commands_among_blocks(survey: Survey) -> Iterator[Diagnostic]:
    """A LET or a PUTPIC where its block was meant."""
    model = survey.program.blocks
    lines = [block.span.line for block in model]
    for command in survey.program.commands:
        if isinstance(command, Block) or command.span.source is not survey.program.source:
            continue
        at = bisect_left(lines, command.span.line)
        is_in_path = 0 < at < len(model) and model[at - 1].falls_through
        if is_in_path and isinstance(command, commands.Let | commands.Transput):
            message = f"{command.verb} is no block, so passing transactions do not carry it out"
            advice = f"the block is B{command.verb}"
            yield warning(message, command.span, advice, code="command-among-blocks")
