"""From the statements as written to a program, with every fault that is in them."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress

from gpss.check.control import Control
from gpss.check.expressions import Expressions, WorldExpressions, did_you_mean, fault
from gpss.check.h.h_expressions import HExpressions
from gpss.check.h.h_statements import DECLARATIONS, HStatements, parameter_counts
from gpss.check.measures import MEASURES
from gpss.check.program import Program
from gpss.check.remarks import check_remark
from gpss.check.statements import Statements
from gpss.check.world.world_statements import WorldStatements
from gpss.language import language
from gpss.source import Diagnostic, GpssError
from gpss.source.limits import ERRORS_SHOWN
from gpss.syntax.tree import Expr, Name, Number, Statement, walk

_DEFINITIONS = ("PROCEDURE", "EXPERIMENT")


class Checker:
    """Adds statements to a program. Blocks join its graph only from the model's own text."""

    def __init__(self, program: Program) -> None:
        self.program = program
        self.verbs = language(program.family).verbs
        self.diagnostics: list[Diagnostic] = []
        self.unreadable: set[str] = set()  # labels of statements with a fault of their own

    def check(self, written: Sequence[Statement], typed: Sequence[Statement]) -> Program:
        """The program with its new blocks, and with only the new commands."""
        self.unreadable = {_label(row) or row.text for row in (*written, *typed) if not row.verb}
        placed = [*self._placed(written), *((0, row) for row in typed if row.verb)]
        if self.program.family == "world":
            checked = self._check_world(placed)
        else:
            checked = self._check_h(placed)
        blocks, commands = list(self.program.blocks), []
        for (number, original), statement in zip(placed, checked, strict=True):
            if number > len(blocks):
                blocks.append(statement or original._replace(verb="", operands=()))
            elif statement and number:
                commands.append(statement._replace(label=Number(number, statement.span)))
            elif statement and statement.verb not in _DEFINITIONS:
                commands.append(statement)
        if all(checked) and all(row.verb for row in (*written, *typed)):
            self._attempt(lambda: Control(commands))
        return self.program._replace(blocks=tuple(blocks), commands=tuple(commands))

    def formula(self, written: Expr) -> Expr:
        """An expression about a run, which must not name what the model lacks."""
        if self.program.family == "world":
            world = WorldExpressions(self.program)
            world.measures = set(MEASURES) - set(self.program.procedures)
            checked = world.value(written)
            unknown = world.names - self.program.names
            known = set(self.program.names)
        else:
            h = HExpressions(self.program)
            h.numbering.surveying, h.measures = False, MEASURES
            checked = h.formula(written, "real")
            numbers = self.program.numbers
            known = {name for names in numbers.values() for name in names}
            unknown = {
                name for kind, name in h.numbering.seen if name not in numbers.get(kind, ())
            } | {node.name for node in walk(checked) if isinstance(node, Name)}
        if unknown:
            name = min(unknown)
            advice = did_you_mean(name, known - {name}, "use the names that the report shows")
            raise fault(f"the model has nothing of this kind named `{name}`", written, advice)
        return checked

    def _attempt(self, action: Callable[[], object]) -> None:
        try:
            action()
        except GpssError as error:
            self.diagnostics += error.diagnostics

    def _placed(self, written: Sequence[Statement]) -> list[tuple[int, Statement]]:
        """Each statement with its block number, which is 0 for a command."""
        labels, late = dict(self.program.labels), dict(self.program.late_blocks)
        placed, count, starts = [], len(self.program.blocks), 0
        defined: dict[str, Statement] = {}
        for at, statement in enumerate(written):
            verb, label = self.verbs.get(statement.verb), _label(statement)
            starts += statement.verb == "START"
            if statement.verb == "JOB" and starts and _has_start(written[at:]):
                advice = "put each job in a file of its own"
                raise fault("this JOB begins a second model", statement, advice)
            redefines = bool(starts) and self.program.family == "h"
            if not (verb and verb.is_block):
                placed += [(0, statement)] if statement.verb else []
            elif label in labels and redefines:
                placed.append((labels[label], statement))
            elif (
                isinstance(statement.label, Number)
                and redefines
                and 1 <= statement.label.value <= count
            ):
                placed.append((int(statement.label.value), statement))
            else:
                count += 1
                placed.append((count, statement))
                if starts and self.program.dialect == "classic":
                    late[count] = starts
                if label in defined:
                    advice = f"it is also on line {defined[label].span.line}; rename one of them"
                    span = (statement.label or statement).span
                    self.diagnostics.append(
                        Diagnostic(f"`{label}` labels two blocks", span, advice)
                    )
                elif label:
                    labels[label], defined[label] = count, statement
        self.program = self.program._replace(labels=labels, late_blocks=late)
        return placed

    def _check_world(self, placed: list[tuple[int, Statement]]) -> list[Statement | None]:
        expressions = WorldExpressions(self.program)
        statements = WorldStatements(expressions)
        expressions.arities |= dict.fromkeys(self.unreadable, -1)
        for _, statement in placed:
            if statement.verb in _DEFINITIONS:
                expressions.arities[_label(statement)] = len(statement.operands)
        checked = self._check_all(placed, statements)
        defined = {_label(row): row for row in checked if row and row.verb in _DEFINITIONS}
        self.program = self.program._replace(
            procedures={**self.program.procedures, **defined}, names=frozenset(expressions.names)
        )
        return checked

    def _check_h(self, placed: list[tuple[int, Statement]]) -> list[Statement | None]:
        self._choose_parameter_type([row for _, row in placed if row.verb == "GENERATE"])
        expressions = HExpressions(self.program)
        statements = HStatements(expressions)
        numbering = expressions.numbering
        for _, statement in placed:
            self._declare(statement, statements)
        declared = len(self.diagnostics)
        self._check_all(placed, statements)
        del self.diagnostics[declared:]
        numbering.settle(self.program.labels, self.program.parameter_type)
        for _, statement in placed:
            if statement.verb == "VARIABLE" and statement.label:
                number = expressions.entity(statement.label, "variable")
                expressions.whole_variables |= (
                    {int(number.value)} if isinstance(number, Number) else set()
                )
        checked = self._check_all(placed, statements)
        self.program = self.program._replace(
            numbers=dict(numbering.numbers),
            constants=numbering.constants,
            ampervariables=expressions.ampervariables,
            whole_variables=frozenset(expressions.whole_variables),
        )
        return checked

    def _choose_parameter_type(self, generates: list[Statement]) -> None:
        types: list[str] = []
        for statement in generates:
            with suppress(GpssError):
                types += parameter_counts(statement)
        if types and "PH" not in types:
            self.program = self.program._replace(parameter_type=types[0])

    def _declare(self, statement: Statement, statements: HStatements) -> None:
        """Carry out what GPSS/H does while it compiles."""
        if statement.verb in DECLARATIONS:
            self._attempt(lambda: statements.declare(statement))
        elif statement.verb in ("EQU", "SYN") and _label(statement):
            most = self.program.limits.entities
            self._attempt(lambda: statements.h.numbering.fix(statement, most))
        elif statement.verb == "PICTURE":
            statements.transput.pictures[_label(statement)] = statement.picture

    def _check_all(
        self, placed: list[tuple[int, Statement]], statements: Statements
    ) -> list[Statement | None]:
        checked: list[Statement | None] = []
        failures = 0
        told: set[str] = set()
        statements.expressions.warnings.clear()
        for number, statement in placed:
            statements.expressions.here = number
            try:
                # Finding the name that was meant is slow, and no more errors would be shown.
                if failures > 2 * ERRORS_SHOWN:
                    raise GpssError
                checked.append(self._check_one(statement, statements))
            except GpssError as error:
                self.diagnostics += (row for row in error.diagnostics if row.message not in told)
                told.update(row.message for row in error.diagnostics if _is_of_a_name(row))
                failures += 1
                self.unreadable.add(_label(statement))
                checked.append(None)
        self.diagnostics += statements.expressions.warnings
        return checked

    def _check_one(self, statement: Statement, statements: Statements) -> Statement:
        self._check_label(statement, statements.expressions)
        statement = self._with_entity_label(statement, statements.expressions)
        if isinstance(statements, WorldStatements) and statement.verb in _DEFINITIONS:
            return statements.procedure(statement)
        self.diagnostics += check_remark(statement, self.program)
        return statements.check(statement)

    def _check_label(self, statement: Statement, expressions: Expressions) -> None:
        label, verb = statement.label, self.verbs.get(statement.verb)
        if label is None and verb and verb.defines:
            advice = f"put a name before it: `NAME {statement.verb} {statement.text}`"
            raise fault(f"{statement.verb} needs a name as its label", statement, advice)
        if isinstance(label, Number) and verb and verb.defines == "symbol":
            raise fault(f"{statement.verb} needs a name as its label", label, "begin with a letter")
        if isinstance(label, Name) and (attribute := expressions.split(label.name)[0]):
            meaning = attribute.help.removesuffix(".")
            advice = f"choose another name, such as `{label.name}_` or `{label.name}A`"
            if self.program.family == "h":
                advice = f"choose another name, such as `{label.name}A`"
            message = f"`{label.name}` is an SNA, so it cannot be a label"
            note = f"{attribute.name}: {meaning[0].lower()}{meaning[1:]}"
            raise GpssError(Diagnostic(message, label.span, advice, (note,)))
        if statement.verb == "EQU" and label and _label(statement) in self.program.labels:
            advice = "a block's label stands for its number; use another name"
            raise fault(f"`{_label(statement)}` labels a block, so it cannot be set", label, advice)

    def _with_entity_label(self, statement: Statement, expressions: Expressions) -> Statement:
        label, verb = statement.label, self.verbs.get(statement.verb)
        if label is None:
            return statement
        if self.program.family == "world":
            expressions.value(label)
            return statement
        kind = "storage" if statement.verb == "STORAGE" else verb.defines if verb else ""
        if kind in ("", "symbol", "file", "picture"):
            return statement
        if kind == "matrix":
            type = statement.operand(0)
            kind = "M" + (type.name[-1] if isinstance(type, Name) else "X")
        if isinstance(label, Name):
            number = expressions.named_entity(label, kind)
        else:
            number = expressions.entity(label, kind)
        assert isinstance(number, Number)
        return statement._replace(label=number)


def _is_of_a_name(diagnostic: Diagnostic) -> bool:
    """One missing declaration is one fault, however often the name is used."""
    return diagnostic.message.endswith(("is not declared", "is not defined"))


def _has_start(statements: Sequence[Statement]) -> bool:
    return any(statement.verb == "START" for statement in statements)


def _label(statement: Statement) -> str:
    return statement.label.name if isinstance(statement.label, Name) else ""
