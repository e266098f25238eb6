"""Which statement a simulation is carrying out, so that its messages can point to it."""

from __future__ import annotations

from gpss.engine.core.faults import shown
from gpss.engine.core.transaction import Transaction
from gpss.engine.diagnosis import describe, standstill
from gpss.engine.entities import Entities
from gpss.engine.observer import Observer
from gpss.language import Statement
from gpss.language.verbs import stand_in
from gpss.source import Diagnostic, Span, warning


class Whereabouts:
    """The statements of the blocks, the command in progress, and who is told about them."""

    def __init__(self, entities: Entities, observer: Observer) -> None:
        self.entities = entities
        self.machine = entities.machine
        self.observer = observer
        self.statements = list(entities.program.blocks)  # which a redefinition changes
        self.command = stand_in(Span(entities.program.source, 1, 0, 0))
        self.warned: set[tuple[str, str, int, str]] = set()  # each message, with its place

    def subject(self) -> Transaction:
        """The transaction that a command's SNAs refer to."""
        return self.machine.active if self.machine.active.number else self.machine.nobody

    def warn(self, message: str, help: str, code: str) -> None:
        """Warn about the block or the command at work, unless this was said of it before."""
        at = self.machine.at
        statement = self.statements[at - 1] if 0 < at <= len(self.statements) else self.command
        span = statement.span
        # Each DoCommand is a new source, so the place is known by its name and its text.
        occasion = (message, span.source.name, span.line, span.line_text)
        if occasion not in self.warned:
            self.warned.add(occasion)
            notes = (f"first at time {shown(self.machine.clock)}",)
            self.observer.warn(warning(message, statement.origin.extent, help, notes, code=code))

    def describe(self, error: Exception, command: Statement | None = None) -> Diagnostic:
        """Put a fault into words, and lay it on the block at work or else on the command."""
        return describe(error, self.entities, self.statements, command or self.command)

    def describe_standstill(self) -> Diagnostic:
        """Say who waits for what, now that no event is left."""
        return standstill(self.entities, self.statements, self.command)
