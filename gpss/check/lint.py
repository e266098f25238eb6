"""Mistakes that show only in the model as a whole."""

from __future__ import annotations

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Collection, Iterator
from itertools import islice

from gpss.language import (
    Block,
    Call,
    Command,
    EntityClass,
    Expr,
    Name,
    Number,
    PlusProcedure,
    Program,
    Scope,
    Sna,
    Statement,
    bare,
    blocks,
    commands,
    key_of,
)
from gpss.source import Diagnostic, closest, warning
from gpss.source.limits import ERRORS_SHOWN

Key = str | float | None
"""An entity's name or number, or None if it is computed."""

_DEFINED_BY: dict[str, str] = {
    EntityClass.STORAGE: "NAME STORAGE 2",
    EntityClass.TABLE: "NAME TABLE M1,0,10,20",
    EntityClass.FUNCTION: "NAME FUNCTION RN1,D2",
    EntityClass.VARIABLE: "NAME VARIABLE expression",
    EntityClass.BVARIABLE: "NAME BVARIABLE condition",
    EntityClass.MATRIX: "NAME MATRIX ,rows,columns",
    **{type: f"NAME MATRIX {type},rows,columns" for type in ("MX", "MH", "MB", "ML")},
}
# For each class of entity, the blocks that take it and give it back, and the words for both.
_PAIRS: dict[EntityClass, tuple[type[Block], type[Block], str, str]] = {
    EntityClass.FACILITY: (blocks.Seize, blocks.Release, "seized", "released"),
    EntityClass.QUEUE: (blocks.Queue, blocks.Depart, "joined", "departed"),
    EntityClass.STORAGE: (blocks.Enter, blocks.Leave, "entered", "left"),
}
# The classes of entity whose bare name is often written for their value.
_STORED = (EntityClass.PARAMETER, EntityClass.SAVEVALUE)
_READ_AS = {EntityClass.FUNCTION: "FN", EntityClass.VARIABLE: "V", EntityClass.BVARIABLE: "BV"}


def lint(
    program: Program, unreadable: Collection[str], is_whole: bool, unfinished: bool
) -> list[Diagnostic]:
    """With faults already found (`is_whole` false), only what cannot follow from them."""
    survey = _Survey(program, unreadable, unfinished)
    found = list(survey.undefined())
    if is_whole and all(row.severity != "error" for row in found):
        for advice in (
            survey.unpaired(),
            survey.unreachable(),
            survey.endings(),
            survey.indirect(),
            survey.bare_names(),
            survey.defined_twice(),
            survey.commands_among_blocks(),
        ):
            found += islice(advice, ERRORS_SHOWN + 1)
    return found


def _counts_down(statement: Statement) -> bool:
    return isinstance(statement, blocks.Terminate) and statement.counts_down


def _name_in(operand: Expr) -> str:
    """The name as written, which in H and classic has since become a number."""
    operand = bare(operand)
    if isinstance(operand, Name):
        return operand.name
    return operand.span.text.upper().rpartition("$")[2] or "?"


def _times(statement: Statement) -> list[Expr]:
    """The operands that are times."""
    if not isinstance(statement, blocks.Timed):
        return []
    offset = statement.offset if isinstance(statement, blocks.Generate) else None
    return [time for time in (statement.mean, statement.modifier, offset) if time]


def _amounts(statement: Statement) -> list[Expr | None]:
    """The operands for which an entity's number makes no sense."""
    match statement:
        case commands.Table():
            return [statement.argument]
        case blocks.Generate():
            return [*_times(statement), statement.limit]
        case blocks.Test() if statement.operator not in ("E", "NE"):
            return [statement.left, statement.right]
    return [*_times(statement)]


class _Survey:
    """What the model defines and uses. Each public method looks for one kind of mistake."""

    def __init__(self, program: Program, unreadable: Collection[str], unfinished: bool) -> None:
        self.program = program
        self.unreadable = unreadable
        self.reached = program.reachable()
        self.statements = program.statements
        self.defined: defaultdict[str, set[Key]] = defaultdict(set)
        self.valued: set[str] = set()  # the names that have values of their own
        self.readings: dict[str, str] = {}  # for a name, the SNA that gives its value
        self.may_grow = unfinished  # more commands may come, and define what is missing
        for statement in self.statements:
            self._note(statement)
        self.valued |= {name for name in self.defined[EntityClass.SYMBOL] if isinstance(name, str)}

    def _note(self, statement: Statement) -> None:
        kind, label = statement.defines, statement.label
        if isinstance(statement, commands.Matrix) and self.program.family == "h":
            self.defined[statement.type].add(key_of(label))
        elif kind and label:
            self.defined[kind].add(key_of(label))
            if kind in _READ_AS:
                self.readings[label.span.text.upper()] = _READ_AS[kind]
        if isinstance(statement, PlusProcedure):
            self.valued.update(statement.arguments, statement.assigned)
        for node in statement.expressions():
            if isinstance(node, Sna) and node.attribute.kind in _STORED:
                self.readings.setdefault(_name_in(node.arguments[0]), node.name)
            elif isinstance(node, Call) and node.name == "DOCOMMAND":
                self.may_grow = True

    def undefined(self) -> Iterator[Diagnostic]:
        """GPSS World finds these only if a transaction gets there, so dead code may have them."""
        told: set[tuple[str, Key]] = set()
        runs = any(isinstance(row, Command) and row.runs for row in self.program.commands)
        for number, statement in enumerate(self.statements, 1):
            is_dead = number <= len(self.program.blocks) and number not in self.reached
            is_latent = isinstance(
                statement, commands.Definition | commands.Histogram | PlusProcedure
            )
            for kind, operand in self._references(statement):
                if (kind, key_of(operand)) in told or len(told) > ERRORS_SHOWN:
                    continue
                if found := self._missing(kind, operand):
                    told.add((kind, key_of(operand)))
                    may_come = (self.may_grow and kind != "block") or (kind == "time" and not runs)
                    lenient = (is_dead or is_latent or may_come) and self.program.family == "world"
                    yield found._replace(severity="warning" if lenient else "error")

    def _references(self, statement: Statement) -> Iterator[tuple[str, Expr]]:
        """What the statement needs to exist: each a class of entity, `time` or `filled`."""
        for operand in (*statement.exits, *statement.dispatches):
            yield EntityClass.BLOCK, bare(operand)
        for named, operand in statement.entities():
            yield named, bare(operand)
        yield from (("time", bare(time)) for time in _times(statement))
        for node in statement.expressions():
            if isinstance(node, Sna) and node.arguments:
                kind: str = node.attribute.kind
                if kind is EntityClass.MATRIX and len(node.arguments) == 1:
                    kind = "filled"
                elif kind is EntityClass.MATRIX and self.program.family == "h":
                    kind = node.name
                yield kind, node.arguments[0]

    def _missing(self, kind: str, operand: Expr) -> Diagnostic | None:
        key, span = key_of(operand), operand.span
        if key is None or key in self.valued or (name := _name_in(operand)) in self.unreadable:
            return None
        if kind == EntityClass.BLOCK:
            return self._missing_block(key, operand)
        if kind == "time" and isinstance(key, str) and key not in self.program.labels:
            if self.may_grow:
                return None
            advice = self._how_to_read(key) or f"give it one with `{key} EQU 10`"
            return Diagnostic(f"`{key}` has no value", span, advice, code="undefined-name")
        matrices = self.defined[EntityClass.MATRIX]
        if kind == "filled" and isinstance(key, str) and key not in matrices:
            name = key[1:] if key[0] == "X" and self.readings.get(key[1:]) == "X" else key
            advice = f"a savevalue is written `X${name}`; a bare name here means a whole matrix"
            return Diagnostic(f"no MATRIX is named `{key}`", span, advice, code="undefined-entity")
        is_optional = kind == EntityClass.STORAGE and self.program.family == "h"
        if kind not in _DEFINED_BY or is_optional or key in self.defined[kind]:
            return None
        if self.program.family == "world" and not isinstance(key, str):
            return None  # an EQU may have given a name that number
        if not isinstance(key, str) and name not in self.program.numbers.get(kind, ()):
            name = f"{key:g}"
        names = [name for name in self.defined[kind] if isinstance(name, str)]
        meant = closest(name, names or self.program.numbers.get(kind, {}).keys() - {name})
        example = _DEFINED_BY[kind].replace("NAME", name)
        advice = f"did you mean `{meant}`?" if meant else f"define it, as in `{example}`"
        what = f"numbered {name}" if name.isdigit() else f"named `{name}`"
        title = f"{kind} matrix" if kind.isupper() else kind.upper()
        return Diagnostic(f"no {title} is {what}", span, advice, code="undefined-entity")

    def _how_to_read(self, name: str) -> str:
        prefix = self.readings.get(name)
        return f"write `{prefix}${name}`" if prefix else ""

    def _missing_block(self, key: str | float, operand: Expr) -> Diagnostic | None:
        labels, model = self.program.labels, self.program.blocks
        if not isinstance(key, str):
            if 1 <= key < len(model) + 1 or self.unreadable:
                return None
            message = f"there is no block {key:g}"
            advice = f"the blocks are numbered from 1 to {len(model)}"
        elif key in labels:
            return None
        else:
            message = f"no block is labelled `{key}`"
            advice = f"put `{key}` before the block that is meant"
            if meant := closest(key, labels):
                advice = f"`{meant}` is on line {model[labels[meant] - 1].span.line}"
        return Diagnostic(message, operand.span, advice, code="undefined-label")

    def unpaired(self) -> Iterator[Diagnostic]:
        """An entity that is taken and never given back, or the other way round."""
        for kind, (taker, giver, taken, given) in _PAIRS.items():
            takers = _entities([block for block in self.program.blocks if block.takes is kind])
            givers = _entities([block for block in self.program.blocks if block.gives_back is kind])
            # A computed operand, or a name with a value, could stand for any entity.
            if any(key is None or key in self.valued for key in (*takers, *givers)):
                continue
            for users, others, verb, what in (
                (takers, givers, giver.verb, f"{taken} but never {given}"),
                (givers, takers, taker.verb, f"{given} but never {taken}"),
            ):
                for key in [key for key in users if key not in others][:ERRORS_SHOWN]:
                    span = users[key].span
                    names = (row.span.text.upper() for row in others.values())
                    advice = f"add `{verb} {span.text}`"
                    if meant := closest(span.text.upper(), names):
                        advice += f", or is `{meant}` meant?"
                    message = f"the {kind} `{span.text}` is {what}"
                    yield warning(message, span, advice, code="unpaired-block")

    def unreachable(self) -> Iterator[Diagnostic]:
        """The first block of each stretch that no transaction can get to."""
        model = self.program.blocks
        if model and not self.reached:
            message = "the model has no GENERATE"
            advice = "transactions come from a GENERATE block, as in `GENERATE 10`"
            yield warning(message, model[0].span, advice, code="unreachable-block")
            return
        for number, block in enumerate(model, 1):
            if number not in self.reached and (number == 1 or number - 1 in self.reached):
                message = "no transaction can reach this block"
                advice = "label it and TRANSFER to it, put a GENERATE before it, or take it out"
                yield warning(message, block.span, advice, code="unreachable-block")

    def endings(self) -> Iterator[Diagnostic]:
        """A path that leads nowhere, or a run that nothing can end."""
        model = self.program.blocks
        for number in sorted(self.reached):
            block, is_last = model[number - 1], number == len(model)
            goes_on = block.falls_through and not isinstance(block, blocks.Transfer)
            if goes_on and (is_last or model[number].creates):
                why = "the next is a GENERATE, which cannot be entered"
                if is_last:
                    why = "it is the last"
                message = f"a transaction cannot go on from this block: {why}"
                advice = "end the path with TERMINATE or `TRANSFER ,LABEL`"
                yield warning(message, block.span, advice, code="dead-end")
        live = [model[number - 1] for number in self.reached]
        can_end = any(map(_counts_down, (*live, *self.program.commands)))
        if live and not (can_end or self.program.ends_with_its_log):
            ends = [block for block in model if isinstance(block, blocks.Terminate)]
            span = (ends or model)[-1].span
            advice = "write `TERMINATE 1`, or add a timer: `GENERATE 480` and `TERMINATE 1`"
            yield warning("no TERMINATE can end the run", span, advice, code="endless-run")

    def indirect(self) -> Iterator[Diagnostic]:
        """`QUEUE Q1` is legal, and nearly always meant as a name."""
        told = set()
        for block in self.program.blocks:
            operand = block.entity if (block.takes or block.gives_back) in _PAIRS else None
            if not (isinstance(operand, Sna) and operand.span.text.isalnum()):
                continue
            name, kind = operand.span.text, operand.attribute.kind
            if kind not in (*_STORED, *_READ_AS, Scope.TRANSACTION) and name not in told:
                told.add(name)
                message = f"`{name}` is an SNA, so its value is taken as the entity's number"
                advice = f"if it is meant as a name, use `{name}A`"
                yield warning(message, operand.span, advice, code="sna-as-name")

    def bare_names(self) -> Iterator[Diagnostic]:
        """A name alone is its entity's number, which is no time and no amount."""
        for statement in self.statements:
            for operand in filter(None, _amounts(statement)):
                name = bare(operand).span.text.upper()
                if (
                    isinstance(bare(operand), Name | Number)
                    and operand.span != statement.span  # as a default's is
                    and name in self.readings
                    and name[0].isalpha()
                    and name not in self.valued
                ):
                    message = f"`{name}` alone stands for the number of an entity, not its value"
                    yield warning(message, operand.span, self._how_to_read(name), code="bare-name")

    def defined_twice(self) -> Iterator[Diagnostic]:
        """A definition that is replaced before anything can have used it."""
        lines: dict[tuple[EntityClass | None, Key], int] = {}
        for command in self.program.commands:
            kind, label = command.defines, command.label
            if isinstance(command, commands.Definition | commands.Histogram) and label:
                if line := lines.get((kind, key_of(label))):
                    message = f"this replaces the {kind} on line {line} before it is used"
                    yield warning(message, label.span, "rename one of them", code="defined-twice")
                lines[kind, key_of(label)] = command.span.line
            elif not kind and not isinstance(command, commands.Initial):
                lines.clear()

    def commands_among_blocks(self) -> Iterator[Diagnostic]:
        """A LET or a PUTPIC where its block was meant."""
        model = self.program.blocks
        lines = [block.span.line for block in model]
        for command in self.program.commands:
            if isinstance(command, Block) or command.span.source is not self.program.source:
                continue
            at = bisect_left(lines, command.span.line)
            is_in_path = 0 < at < len(model) and model[at - 1].falls_through
            if is_in_path and isinstance(command, commands.Let | commands.Transput):
                message = f"{command.verb} is no block, so passing transactions do not carry it out"
                advice = f"the block is B{command.verb}"
                yield warning(message, command.span, advice, code="command-among-blocks")


def _entities(users: list[Block]) -> dict[Key, Expr]:
    """The entities that the blocks name, each with the first operand that names it."""
    found: dict[Key, Expr] = {}
    for block in users:
        if operand := block.entity:
            found.setdefault(key_of(operand), operand)
    return found
