"""The labels of statements, and the numbers of blocks."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from gpss.check.complaints import fault
from gpss.check.spellings import Expressions
from gpss.language import EntityClass, Number, Program, Verb, commands, language
from gpss.source import Diagnostic, GpssError
from gpss.syntax import parse_tree as tree


class Placed(NamedTuple):
    """A statement with its block number, which is 0 for a command."""

    number: int
    statement: tree.Statement


def place_blocks(
    program: Program, written: Sequence[tree.Statement], diagnostics: list[Diagnostic]
) -> tuple[Program, list[Placed]]:
    """Number the blocks, and give the program their labels.

    After a START, GPSS/H takes a block with an earlier one's label or number as its replacement.
    """
    verbs = language(program.family).verbs
    labels, late = dict(program.labels), dict(program.late_blocks)
    placed, count, starts = [], len(program.blocks), 0
    lines: dict[str, int] = {}  # the line of each label
    for at, statement in enumerate(written):
        verb, label, name = verbs.get(statement.verb), statement.label, statement.name
        if statement.verb == commands.Start.verb:
            starts += 1
        if statement.verb == commands.Job.verb and starts and _has_start(written[at:]):
            advice = "put each job in a file of its own"
            raise fault("this JOB begins a second model", statement, advice, code="second-job")
        may_replace = starts > 0 and program.family == "h"
        if not (verb and verb.is_block):
            if statement.verb:
                placed.append(Placed(0, statement))
        elif may_replace and name in labels:
            placed.append(Placed(labels[name], statement))
        elif may_replace and isinstance(label, Number) and 1 <= label.value <= count:
            placed.append(Placed(int(label.value), statement))
        else:
            count += 1
            placed.append(Placed(count, statement))
            if starts and program.dialect == "classic":
                late[count] = starts
            if label and name in lines:
                message = f"`{name}` labels two blocks"
                advice = f"it is also on line {lines[name]}; rename one of them"
                diagnostics.append(Diagnostic(message, label.span, advice, code="duplicate-label"))
            elif name:
                labels[name], lines[name] = count, statement.span.line
    return program._replace(labels=labels, late_blocks=late), placed


def _has_start(statements: Sequence[tree.Statement]) -> bool:
    return any(statement.verb == commands.Start.verb for statement in statements)


def check_label(statement: tree.Statement, expressions: Expressions) -> None:
    """Refuse a label that the statement cannot have, or the lack of one that it needs."""
    label, program = statement.label, expressions.program
    verb = expressions.language.verbs.get(statement.verb)
    defines = verb.defines if verb else None
    message = f"{statement.verb} needs a name as its label"
    if verb and defines and label is None:
        advice = f"put a name before it: `{_with_label(statement, verb, expressions)}`"
        raise fault(message, statement, advice, code="missing-label")
    if isinstance(label, Number) and defines is EntityClass.SYMBOL:
        raise fault(message, label, "begin with a letter", code="missing-label")
    if isinstance(label, tree.Name) and (attribute := expressions.split(label.name)[0]):
        message = f"`{label.name}` is an SNA, so it cannot be a label"
        advice = f"choose another name, such as `{label.name}_` or `{label.name}A`"
        if program.family == "h":
            advice = f"choose another name, such as `{label.name}A`"
        meaning = attribute.help.removesuffix(".")
        note = f"{attribute.written}: {meaning[0].lower()}{meaning[1:]}"
        raise GpssError(Diagnostic(message, label.span, advice, (note,), code="bad-label"))
    if label and statement.verb == commands.Equ.verb and statement.name in program.labels:
        message = f"`{statement.name}` labels a block, so it cannot be set"
        advice = "a block's label stands for its number; use another name"
        raise fault(message, label, advice, code="duplicate-label")


def _with_label(statement: tree.Statement, verb: Verb, expressions: Expressions) -> str:
    """The text of the statement with a label: its first operand, if that seems meant as one."""
    statement = statement.spaced or statement
    first = statement.operand(0)
    rest = statement.text.partition(",")[2].lstrip(", ")
    if not rest and statement.remark:
        rest = statement.remark.text
    is_name = isinstance(first, tree.Name) and expressions.is_symbol(first.name)
    has_too_many = len(statement.operands) > len(verb.operands) or statement.remark
    # QTABLE is the one such verb whose first operand is usually a name.
    if first and is_name and rest and (has_too_many or verb.record is not commands.QTable):
        return f"{first.span.text} {verb.name} {rest}"
    return f"NAME {verb.name} {statement.text}"
