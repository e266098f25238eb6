"""Checking a model of GPSS/H or classic GPSS."""

from __future__ import annotations

from contextlib import suppress

from gpss.check.checking import Checker
from gpss.check.h.declarations import declare, parameter_counts
from gpss.check.h.h_expressions import HExpressions
from gpss.check.labels import Placed
from gpss.language import EntityClass, Number, Statement, blocks, commands, language
from gpss.source import GpssError
from gpss.syntax import parse_tree as tree


class HChecker(Checker):
    """Checks in two passes: a survey finds the names, and the second pass has their numbers."""

    def _check(self, placed: list[Placed]) -> list[Statement | None]:
        """Carry out the declarations, survey the names, number them, and check again."""
        statements = [row.statement for row in placed]
        self._find_parameter_types(statements)
        expressions = HExpressions(self.program)
        numbering = expressions.numbering
        for statement in statements:
            with self._gathering_errors():
                self._declare(statement, expressions)
        declared = len(self.diagnostics)
        self._check_each(placed, expressions)
        del self.diagnostics[declared:]  # the second pass finds the survey's faults again
        numbering.settle(self.program.labels, self.program.parameter_type)
        for statement in statements:
            if statement.verb == commands.Variable.verb and statement.label:
                number = expressions.entity(statement.label, EntityClass.VARIABLE)
                if isinstance(number, Number):
                    expressions.whole_variables.add(int(number.value))
        records = self._check_each(placed, expressions)
        self.program = self.program._replace(
            numbers=dict(numbering.numbers),
            constants=numbering.constants,
            ampervariables=expressions.ampervariables,
            whole_variables=frozenset(expressions.whole_variables),
        )
        return records

    def _find_parameter_types(self, statements: list[tree.Statement]) -> None:
        """Settle what a parameter is if it is written without a type, as `P1` is."""
        verbs = language("h").verbs
        generated: list[str] = []  # the types that any GENERATE gives
        usual = set(self.program.usual_types if self.program.blocks else ())
        for statement in statements:
            verb = verbs[statement.verb]
            if verb.record in (blocks.Generate, blocks.Split):
                with suppress(GpssError):  # which is reported with the statement's other faults
                    types = list(parameter_counts(statement, verb))
                    if verb.record is blocks.Generate:
                        generated += types
                    if types or verb.record is blocks.Generate:
                        usual.add(blocks.usual_type(types))
        if generated:
            self.program = self.program._replace(parameter_type=blocks.usual_type(generated))
        self.program = self.program._replace(usual_types=tuple(sorted(usual or ["PH"])))

    def _declare(self, statement: tree.Statement, expressions: HExpressions) -> None:
        """Carry out what GPSS/H does while it compiles."""
        record = expressions.language.verbs[statement.verb].record
        if issubclass(record, commands.Declaring):
            declare(statement, expressions)
        elif issubclass(record, commands.Naming) and statement.name:
            expressions.numbering.fix(statement, self.program.limits.entities)
        elif record is commands.Picture:
            expressions.pictures[statement.name] = statement.picture
