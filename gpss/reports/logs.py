"""What is printed beside the report: the moves of a run, and the values of measures."""

from __future__ import annotations

from collections.abc import Iterable, Mapping

from gpss.reports.numbers import brief, fixed
from gpss.results import Datum
from gpss.results.live import Move
from gpss.source import printable

_COLUMN = 10


def measure_lines(values: Mapping[str, Datum]) -> str:
    """A labelled line for each value, with as many digits as SHOW gives."""
    width = max(map(len, values), default=0)
    return "".join(
        printable(f"{name:<{width}} = {in_full(value)}") + "\n" for name, value in values.items()
    )


def counted(count: int, noun: str) -> str:
    """The count with its noun, such as `1 error` or `2 errors`."""
    return f"{count} {noun}" if count == 1 else f"{count} {noun}s"


def in_full(value: Datum) -> str:
    """A number to ten digits, a string on one line, or `-` for no value."""
    return f"{value:z.10g}" if isinstance(value, float) else brief(value)


class SampleTable:
    """The rows of `--every`. The heading comes again when an entity appears and adds a column."""

    def __init__(self) -> None:
        self.measures: list[str] | None = None

    def lines(self, time: float, row: Mapping[str, Datum]) -> str:
        """The row, after a heading if it needs one."""

        def line(first: str, cells: Iterable[str]) -> str:
            padded = (
                cell.rjust(max(_COLUMN, len(name))) for name, cell in zip(row, cells, strict=True)
            )
            return printable("  ".join([first.rjust(_COLUMN + 2), *padded])) + "\n"

        heading = ""
        if list(row) != self.measures:
            heading = self.close() + line("TIME", row)
            self.measures = list(row)
        return heading + line(brief(time), map(brief, row.values()))

    def close(self) -> str:
        """The blank line that ends the table, if one has been begun."""
        was_open, self.measures = self.measures is not None, None
        return "\n" if was_open else ""


class TraceTable:
    """A line for each move, with the clock on each, as in the table of a simulation by hand."""

    def __init__(self) -> None:
        self.has_begun = False

    def lines(self, move: Move) -> str:
        """The move's line, after the heading if it is the first."""
        heading = f"{'TIME':>12} {'XACT':>6} {'BLOCK':>6} {'LINE':>5}  MOVE\n"
        words = ["enters  " if move.entered else "waits at", move.label, move.verb, move.operands]
        line = f"{fixed(move.time):>12} {move.transaction:6} {move.block:6} {move.line:5}"
        line += f"  {printable(' '.join(filter(None, words)))}\n"
        is_first, self.has_begun = not self.has_begun, True
        return heading + line if is_first else line
