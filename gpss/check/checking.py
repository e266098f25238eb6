"""From the statements as written to a program, with every fault that is in them."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from gpss.check.complaints import UndefinedNameError
from gpss.check.control import with_jumps
from gpss.check.labels import Placed, check_label, place_blocks
from gpss.check.lines import Line, origin_of, record_of
from gpss.check.remarks import check_remark
from gpss.check.spellings import Expressions
from gpss.language import Block, PlusProcedure, Program, Statement
from gpss.language.verbs import Unreadable
from gpss.source import Diagnostic, GpssError
from gpss.source.limits import ERRORS_SHOWN
from gpss.syntax import parse_tree as tree


class Checker:
    """Adds statements to a program. A subclass for each family of dialects supplies `_check`."""

    def __init__(self, program: Program) -> None:
        self.program = program
        self.diagnostics: list[Diagnostic] = []
        self.unreadable: set[str] = set()  # labels of statements with a fault of their own

    def check(self, written: Sequence[tree.Statement], typed: Sequence[tree.Statement]) -> Program:
        """The program with its new blocks and procedures, and with only the new commands.

        `written` is the model's own text. A block among the `typed` statements is only a command.
        """
        unread = [row for row in (*written, *typed) if not row.verb]
        self.unreadable = {row.name or row.text for row in unread}
        self.program, placed = place_blocks(self.program, written, self.diagnostics)
        placed += (Placed(0, row) for row in typed if row.verb)
        records = self._check(placed)
        blocks, procedures = list(self.program.blocks), dict(self.program.procedures)
        script: list[Statement] = []
        for (number, statement), record in zip(placed, records, strict=True):
            if number > len(blocks):
                if not isinstance(record, Block):
                    record = Unreadable(origin=origin_of(statement, None))
                blocks.append(record)
            elif isinstance(record, PlusProcedure):
                procedures[record.name] = record
            elif record:
                script.append(record.replace(replaces=number) if number else record)
        if all(records) and not unread:
            with self._gathering_errors():
                script = with_jumps(script, self.diagnostics)
        return self.program._replace(
            blocks=tuple(blocks), commands=tuple(script), procedures=procedures
        )

    def _check(self, placed: list[Placed]) -> list[Statement | None]:
        """The record of each statement, or None for one with an error."""
        raise NotImplementedError

    @contextmanager
    def _gathering_errors(self) -> Iterator[None]:
        """Add an error that the block raises to `diagnostics`, and go on after the block."""
        try:
            yield
        except GpssError as error:
            self.diagnostics += error.diagnostics

    def _check_each(self, placed: list[Placed], expressions: Expressions) -> list[Statement | None]:
        """Check the statements in turn, going on after one that has an error."""
        records: list[Statement | None] = []
        failures = 0
        undefined: set[str] = set()  # the undefined names that have been reported
        expressions.warnings.clear()
        for number, statement in placed:
            expressions.here = number
            try:
                # No more errors would be shown, and finding their advice is slow, so give up.
                if failures > 2 * ERRORS_SHOWN:
                    raise GpssError
                check_label(statement, expressions)
                records.append(self._record(statement, expressions))
            except GpssError as error:
                if not isinstance(error, UndefinedNameError):
                    self.diagnostics += error.diagnostics
                elif error.name not in undefined:
                    self.diagnostics += error.diagnostics
                    undefined.add(error.name)
                failures += 1
                self.unreadable.add(statement.name)
                records.append(None)
        self.diagnostics += expressions.warnings
        return records

    def _record(self, statement: tree.Statement, expressions: Expressions) -> Statement:
        """The record of one statement. A fault in it is raised."""
        label = expressions.label(statement)
        if remark := check_remark(statement, self.program):
            self.diagnostics.append(remark)
        return record_of(Line(statement, label, expressions))
