"""Which moves a trace shows."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from gpss.engine import Move, Simulation
from gpss.engine.core import hooks
from gpss.source import Diagnostic, GpssError, closest


class TraceFilter(NamedTuple):
    """Which moves to trace. A move must pass every part, and an empty set lets all through.

    The engine drops most of what fails, but not during a STEP, nor after a TRACE block.
    """

    transactions: frozenset[int]
    blocks: frozenset[int]
    start: float
    end: float

    def for_engine(self) -> hooks.TraceFilter:
        """The same filter in compiled code, which spares a call for each move that it hides."""
        return hooks.TraceFilter(set(self.transactions), set(self.blocks), self.start, self.end)

    def passes(self, move: Move) -> bool:
        return (
            (not self.transactions or move.transaction in self.transactions)
            and (not self.blocks or move.block in self.blocks)
            and self.start <= move.clock <= self.end
        )


def blocks_named(simulation: Simulation, words: Iterable[str | int]) -> frozenset[int]:
    """The numbers of the blocks that some labels, numbers and verbs stand for."""
    labels = simulation.entities.names("block")
    known: dict[str, set[int]] = {}
    for number, statement in enumerate(simulation.statements, 1):
        for word in (str(number), labels.get(number, statement.verb), statement.verb):
            known.setdefault(word, set()).add(number)
    chosen: set[int] = set()
    for word in (str(word).upper() for word in words):
        if word not in known:
            meant = closest(word, known)
            advice = f"did you mean `{meant}`?" if meant else "give a label, a number or a verb"
            message = f"the model has no block `{word}`"
            raise GpssError(Diagnostic(message, help=advice, code="not-in-the-model"))
        chosen |= known[word]
    return frozenset(chosen)
