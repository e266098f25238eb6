"""Checking a model of GPSS World."""

from __future__ import annotations

from gpss.check.checking import Checker
from gpss.check.labels import Placed
from gpss.check.spellings import Expressions
from gpss.check.world.blanks import Blanks
from gpss.check.world.plus_checks import PLUS_RECORDS, check_procedure
from gpss.check.world.world_expressions import ANY_ARITY, WorldExpressions
from gpss.language import Experiment, Statement
from gpss.syntax import parse_tree as tree


class WorldChecker(Checker):
    """Checks in one pass, once the labels and the procedures are known."""

    def _check(self, placed: list[Placed]) -> list[Statement | None]:
        """Note the procedures, so that a call may come before its definition, and check all."""
        self.expressions = expressions = WorldExpressions(self.program)
        self.blanks = Blanks(expressions, (row.statement for row in placed))
        expressions.arities |= dict.fromkeys(self.unreadable, ANY_ARITY)
        for _, statement in placed:
            if statement.verb in PLUS_RECORDS:
                expressions.arities[statement.name] = len(statement.operands)
                expressions.experiments.discard(statement.name)
            if statement.verb == Experiment.verb:
                expressions.experiments.add(statement.name)
        records = self._check_each(placed, expressions)
        if expressions.new_names:
            self.program = self.program._replace(
                names=self.program.names.union(expressions.new_names)
            )
        return records

    def _record(self, statement: tree.Statement, expressions: Expressions) -> Statement:
        if statement.verb in PLUS_RECORDS:
            return check_procedure(statement, self.expressions)
        return super()._record(self.blanks.reading(statement), expressions)
