"""What is printed while a model runs: its moves, and rows of measures."""

from __future__ import annotations

import math
from collections.abc import Collection, Iterable, Mapping

from gpss.engine import Move, Simulation
from gpss.reports.numbers import brief, fixed
from gpss.results import Datum
from gpss.source import Diagnostic, GpssError, closest, printable

_COLUMN = 10


class SampleTable:
    """The heading is printed again when the columns change, as they do when an entity appears."""

    def __init__(self) -> None:
        self.measures: list[str] | None = None

    def lines(self, time: float, row: Mapping[str, Datum]) -> str:
        def line(first: str, cells: Iterable[str]) -> str:
            padded = (
                cell.rjust(max(_COLUMN, len(name))) for name, cell in zip(row, cells, strict=True)
            )
            return printable("  ".join([first.rjust(_COLUMN + 2), *padded])) + "\n"

        heading = "" if list(row) == self.measures else self.close() + line("TIME", row)
        self.measures = list(row)
        return heading + line(brief(time), map(brief, row.values()))

    def close(self) -> str:
        was_open, self.measures = self.measures is not None, None
        return "\n" * was_open


class Tracer:
    """A line for each move, with the clock on each, as in the table of a simulation by hand."""

    def __init__(self, simulation: Simulation) -> None:
        self.simulation = simulation
        self.labels = simulation.entities.names("block")
        self.transactions: Collection[int] = ()
        self.blocks: set[int] = set()
        self.start, self.end = 0.0, math.inf
        self.has_begun = False

    def restrict(
        self, transactions: Collection[int], blocks: Iterable[str], start: float, end: float
    ) -> None:
        chosen: set[int] = set()
        known: dict[str, set[int]] = {}
        for number, statement in enumerate(self.simulation.statements, 1):
            for word in (str(number), self.labels.get(number, statement.verb), statement.verb):
                known.setdefault(word, set()).add(number)
        for word in map(str.upper, blocks):
            if word not in known:
                meant = closest(word, known)
                advice = f"did you mean `{meant}`?" if meant else "give a label, a number or a verb"
                raise GpssError(
                    Diagnostic(f"the model has no block `{word}` to trace", help=advice)
                )
            chosen |= known[word]
        self.transactions, self.blocks, self.start, self.end = transactions, chosen, start, end

    def lines(self, move: Move) -> str:
        if (
            (self.transactions and move.transaction not in self.transactions)
            or (self.blocks and move.block not in self.blocks)
            or not self.start <= move.clock <= self.end
            or move.block > len(self.simulation.statements)
        ):
            return ""
        heading = (
            "" if self.has_begun else f"{'TIME':>12} {'XACT':>6} {'BLOCK':>6} {'LINE':>5}  MOVE\n"
        )
        self.has_begun = True
        block = self.simulation.statements[move.block - 1]
        words = ["enters  " if move.entered else "waits at", self.labels.get(move.block, "")]
        text = " ".join(filter(None, [*words, block.verb, block.text]))
        line = f"{fixed(move.clock):>12} {move.transaction:6} {move.block:6} {block.span.line:5}"
        return f"{heading}{line}  {printable(text)}\n"
