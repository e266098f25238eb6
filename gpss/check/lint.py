"""Mistakes that show only in the model as a whole."""

from __future__ import annotations

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Collection, Iterator
from itertools import islice

from gpss.check import paths
from gpss.check.program import Program
from gpss.language import attribute_named, language
from gpss.source import Diagnostic, closest
from gpss.source.limits import ERRORS_SHOWN
from gpss.syntax.tree import Call, Expr, Name, Number, Sna, Statement, bare, key_of

_DEFINED_BY = {
    "storage": "NAME STORAGE 2",
    "table": "NAME TABLE M1,0,10,20",
    "function": "NAME FUNCTION RN1,D2",
    "variable": "NAME VARIABLE expression",
    "bvariable": "NAME BVARIABLE condition",
    "matrix": "NAME MATRIX ,rows,columns",
    **{type: f"NAME MATRIX {type},rows,columns" for type in ("MX", "MH", "MB", "ML")},
}
# Who takes an entity, who gives it back, and the words for the warning.
_PAIRS = (
    (("SEIZE", "PREEMPT"), ("RELEASE", "RETURN"), "facility", "seized", "released"),
    (("QUEUE",), ("DEPART",), "queue", "joined", "departed"),
    (("ENTER",), ("LEAVE",), "storage", "entered", "left"),
)
# The classes of entity whose bare name is often written for their value.
_VALUED = ("parameter", "savevalue", "function", "bvariable", "variable")
_WITH_BLOCK_FORM = ("LET", "PUTPIC", "PUTSTRING", "GETLIST", "GETSTRING")
_ENTITY_BLOCKS = frozenset(verb for pair in _PAIRS for verb in (*pair[0], *pair[1]))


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


def can_count_down(program: Program) -> bool:
    """Whether any TERMINATE may lower the termination count."""
    return any(map(_counts_down, (*program.blocks, *program.commands)))


def _counts_down(statement: Statement) -> bool:
    amount = statement.operand(0) if statement.verb == "TERMINATE" else None
    return amount is not None and not (isinstance(amount, Number) and amount.value < 1)


def _name_in(operand: Expr) -> str:
    """The name as written, which in H and classic has since become a number."""
    operand = bare(operand)
    if isinstance(operand, Name):
        return operand.name
    return operand.span.text.upper().rpartition("$")[2] or "?"


def _warning(message: str, where: Expr | Statement, help: str) -> Diagnostic:
    return Diagnostic(message, where.span, help, (), "warning")


class _Survey:
    def __init__(self, program: Program, unreadable: Collection[str], unfinished: bool) -> None:
        self.program = program
        self.language = language(program.family)
        self.unreadable = unreadable
        self.reached = paths.reachable(program)
        self.statements = [*program.blocks, *program.commands, *program.procedures.values()]
        self.defined: defaultdict[str, set[str | float | None]] = defaultdict(set)
        self.valued: set[str] = set()
        self.readings: dict[str, str] = {}  # for a name, the SNA that gives its value
        self.may_grow = unfinished
        for statement in self.statements:
            verb = self.language.verbs.get(statement.verb)
            if verb and verb.defines:
                type = statement.operator if statement.verb == "MATRIX" else None
                kind = type.name if type else verb.defines
                self.defined[kind].add(key_of(statement.label))
            if verb and verb.defines in _VALUED and statement.label:
                prefix = {"function": "FN", "variable": "V", "bvariable": "BV"}[verb.defines]
                self.readings[statement.label.span.text.upper()] = prefix
            for node in statement.expressions():
                if isinstance(node, Sna) and attribute_named(node.name).kind in _VALUED[:2]:
                    self.readings.setdefault(_name_in(node.arguments[0]), node.name)
            for step in statement.steps():
                if step.kind in ("ASSIGN", "MATRIX") and isinstance(step.operands[0], Name):
                    self.valued.add(step.operands[0].name)
        for procedure in program.procedures.values():
            self.valued |= {name.name for name in procedure.operands if isinstance(name, Name)}
            calls = (node for node in procedure.expressions() if isinstance(node, Call))
            self.may_grow |= any(call.name == "DOCOMMAND" for call in calls)
        self.valued |= {name for name in self.defined["symbol"] if isinstance(name, str)}

    def undefined(self) -> Iterator[Diagnostic]:
        """GPSS World finds these only if a transaction gets there, so dead code may have them."""
        told: set[tuple[str, str | float | None]] = set()
        for number, statement in enumerate(self.statements, 1):
            is_dead = number <= len(self.program.blocks) and number not in self.reached
            is_latent = statement.verb.endswith(("VARIABLE", "FUNCTION", "PROCEDURE", "TABLE"))
            for kind, operand in self._references(statement):
                if (kind, key_of(operand)) in told or len(told) > ERRORS_SHOWN:
                    continue
                if found := self._missing(kind, operand):
                    told.add((kind, key_of(operand)))
                    spared = is_dead or is_latent or (self.may_grow and kind != "block")
                    lenient = spared and self.program.family == "world"
                    yield found._replace(severity="warning" if lenient else "error")

    def _references(self, statement: Statement) -> Iterator[tuple[str, Expr]]:
        for operand in paths.destinations(statement, self.program):
            yield "block", bare(operand)
        if statement.verb in ("ENTER", "LEAVE", "SAVAIL", "SUNAVAIL", "TABULATE"):
            assert statement.operands[0]
            yield (
                "table" if statement.verb == "TABULATE" else "storage",
                bare(statement.operands[0]),
            )
        if statement.verb in ("ADVANCE", "GENERATE"):
            yield from (("time", bare(operand)) for operand in statement.operands[:3] if operand)
        for node in statement.expressions():
            if isinstance(node, Sna) and node.arguments:
                fills = statement.verb == "INITIAL" and node.name == "MX" and not node.arguments[1:]
                kind = "filled" if fills else attribute_named(node.name).kind
                is_typed = kind == "matrix" and self.program.family == "h"
                yield node.name if is_typed else kind, node.arguments[0]

    def _missing(self, kind: str, operand: Expr) -> Diagnostic | None:
        key = key_of(operand)
        if key is None or key in self.valued or (name := _name_in(operand)) in self.unreadable:
            return None
        if kind == "block":
            return self._missing_block(key, operand)
        if kind == "time" and isinstance(key, str) and key not in self.program.labels:
            advice = self._how_to_read(key) or f"give it one with `{key} EQU 10`"
            return (
                None if self.may_grow else Diagnostic(f"`{key}` has no value", operand.span, advice)
            )
        if kind == "filled" and isinstance(key, str) and key not in self.defined["matrix"]:
            name = key[1:] if key[0] == "X" and self.readings.get(key[1:]) == "X" else key
            advice = f"a savevalue is written `X${name}`; a bare name here means a whole matrix"
            return Diagnostic(f"no MATRIX is named `{key}`", operand.span, advice)
        is_optional = kind == "storage" and self.program.family == "h"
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
        return Diagnostic(f"no {title} is {what}", operand.span, advice)

    def _how_to_read(self, name: str) -> str:
        prefix = self.readings.get(name)
        return f"write `{prefix}${name}`" if prefix else ""

    def _missing_block(self, key: str | float, operand: Expr) -> Diagnostic | None:
        labels, blocks = self.program.labels, self.program.blocks
        if not isinstance(key, str):
            if 1 <= key < len(blocks) + 1 or self.unreadable:
                return None
            advice = f"the blocks are numbered from 1 to {len(blocks)}"
            return Diagnostic(f"there is no block {key:g}", operand.span, advice)
        if key in labels:
            return None
        advice = f"put `{key}` before the block that is meant"
        if meant := closest(key, labels):
            advice = f"`{meant}` is on line {blocks[labels[meant] - 1].span.line}"
        return Diagnostic(f"no block is labelled `{key}`", operand.span, advice)

    def unpaired(self) -> Iterator[Diagnostic]:
        for taking, giving, kind, taken, given in _PAIRS:
            takers, givers = self._users(taking), self._users(giving)
            # A computed operand, or a name with a value, could stand for any entity.
            if any(key is None or key in self.valued for key in (*takers, *givers)):
                continue
            for users, others, verb, what in (
                (takers, givers, giving[0], f"{taken} but never {given}"),
                (givers, takers, taking[0], f"{given} but never {taken}"),
            ):
                for key in [key for key in users if key not in others][:ERRORS_SHOWN]:
                    name = users[key].span.text
                    meant = closest(
                        name.upper(), (row.span.text.upper() for row in others.values())
                    )
                    advice = f"add `{verb} {name}`" + (f", or is `{meant}` meant?" if meant else "")
                    yield _warning(f"the {kind} `{name}` is {what}", users[key], advice)

    def _users(self, verbs: tuple[str, ...]) -> dict[str | float | None, Expr]:
        users: dict[str | float | None, Expr] = {}
        for block in self.program.blocks:
            if block.verb in verbs and (operand := block.operand(0)):
                users.setdefault(key_of(operand), operand)
        return users

    def unreachable(self) -> Iterator[Diagnostic]:
        blocks = self.program.blocks
        if blocks and not self.reached:
            advice = "transactions come from a GENERATE block, as in `GENERATE 10`"
            yield _warning("the model has no GENERATE", blocks[0], advice)
            return
        for number, block in enumerate(blocks, 1):
            if number not in self.reached and (number == 1 or number - 1 in self.reached):
                advice = "label it and TRANSFER to it, put a GENERATE before it, or take it out"
                yield _warning("no transaction can reach this block", block, advice)

    def endings(self) -> Iterator[Diagnostic]:
        blocks = self.program.blocks
        if not blocks:
            return
        for number in sorted(self.reached):
            block = blocks[number - 1]
            after = blocks[number].verb if number < len(blocks) else ""
            if (
                after in ("", "GENERATE")
                and paths.falls_through(block)
                and block.verb != "TRANSFER"
            ):
                where = (
                    "the next is a GENERATE, which cannot be entered" if after else "it is the last"
                )
                advice = "end the path with TERMINATE or `TRANSFER ,LABEL`"
                yield _warning(
                    f"a transaction cannot go on from this block: {where}", block, advice
                )
        counting = any(_counts_down(blocks[number - 1]) for number in self.reached)
        if self.reached and not counting and not any(map(_counts_down, self.program.commands)):
            ends = [block for block in blocks if block.verb == "TERMINATE"]
            advice = "write `TERMINATE 1`, or add a timer: `GENERATE 480` and `TERMINATE 1`"
            yield _warning("no TERMINATE can end the run", (ends or blocks)[-1], advice)

    def indirect(self) -> Iterator[Diagnostic]:
        """`QUEUE Q1` is legal, and nearly always meant as a name."""
        told = set()
        for block in self.program.blocks:
            operand = block.operand(0) if block.verb in _ENTITY_BLOCKS else None
            if not (isinstance(operand, Sna) and operand.span.text.isalnum()):
                continue
            name, kind = operand.span.text, attribute_named(operand.name).kind
            if kind not in (*_VALUED, "transaction") and name not in told:
                told.add(name)
                message = f"`{name}` is an SNA, so its value is taken as the entity's number"
                yield _warning(message, operand, f"if it is meant as a name, use `{name}A`")

    def bare_names(self) -> Iterator[Diagnostic]:
        """A name alone is its entity's number, which is no time and no amount."""
        for statement in self.statements:
            count = {"TABLE": 1, "ADVANCE": 2, "GENERATE": 4}.get(statement.verb, 0)
            if statement.verb == "TEST" and statement.operator:
                count = 0 if statement.operator.name in ("E", "NE") else 2
            for operand in filter(None, statement.operands[:count]):
                name = bare(operand).span.text.upper()
                if (
                    isinstance(bare(operand), Name | Number)
                    and name in self.readings
                    and name[0].isalpha()
                    and name not in self.valued
                ):
                    message = f"`{name}` alone stands for the number of an entity, not its value"
                    yield _warning(message, operand, self._how_to_read(name))

    def defined_twice(self) -> Iterator[Diagnostic]:
        lines: dict[tuple[str, str | float | None], int] = {}
        for command in self.program.commands:
            kind = self.language.verbs[command.verb].defines
            if kind in ("function", "variable", "bvariable", "table") and command.label:
                if line := lines.get((kind, key_of(command.label))):
                    message = f"this replaces the {kind} on line {line} before it is used"
                    yield _warning(message, command.label, "rename one of them")
                lines[kind, key_of(command.label)] = command.span.line
            elif not kind and command.verb not in ("INITIAL", "STORAGE"):
                lines.clear()

    def commands_among_blocks(self) -> Iterator[Diagnostic]:
        blocks = self.program.blocks
        lines = [block.span.line for block in blocks]
        for command in self.program.commands:
            if (
                command.verb not in _WITH_BLOCK_FORM
                or command.span.source is not self.program.source
            ):
                continue
            at = bisect_left(lines, command.span.line)
            if 0 < at < len(blocks) and paths.falls_through(blocks[at - 1]):
                message = f"{command.verb} is no block, so passing transactions do not carry it out"
                yield _warning(message, command, f"the block is B{command.verb}")
