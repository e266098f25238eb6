"""The table of `gpss batch`, as text, CSV and JSON."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from gpss.reports.exports import as_csv, as_json, diagnostic_fields
from gpss.reports.numbers import brief
from gpss.results import Datum
from gpss.source import Diagnostic, printable

_LONGEST_MESSAGE = 100


class BatchRow(NamedTuple):
    """How the run of one model has gone."""

    file: str
    outcome: str
    """`ok`, `until`, `time limit`, `interrupted`, `no start`, `error` or `failed`."""
    dialect: str | None = None
    clock: float | None = None
    measures: Mapping[str, Datum] = {}
    """A measure has no value if the run has failed, or has not used what it names."""
    warnings: tuple[Diagnostic, ...] = ()
    error: Diagnostic | None = None


def batch_text(rows: Sequence[BatchRow], measures: Sequence[str]) -> str:
    """Aligned columns, with the first error last, since it may be long."""
    table = [["FILE", "OUTCOME", "CLOCK", *measures, "WARNINGS", "FIRST ERROR"]]
    for row in rows:
        figures = map(brief, [row.clock, *map(row.measures.get, measures)])
        table.append([row.file, row.outcome, *figures, str(len(row.warnings)), _error_text(row)])
    table = [[printable(cell).replace("\n", " ") for cell in cells] for cells in table]
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    lines = []
    for file, outcome, *numbers, error in table:
        aligned = map(str.rjust, numbers, widths[2:])
        cells = [file.ljust(widths[0]), outcome.ljust(widths[1]), *aligned, error]
        lines.append("  ".join(cells).rstrip() + "\n")
    return "".join(lines)


def _error_text(row: BatchRow) -> str:
    """The row's error, if it has one, cut short and with its line."""
    if row.error is None:
        return ""
    message = row.error.message
    if len(message) > _LONGEST_MESSAGE:
        message = f"{message[:_LONGEST_MESSAGE]}..."
    line = _own_line(row)
    return message if line is None else f"line {line}: {message}"


def _own_line(row: BatchRow) -> int | None:
    """The line of the error, if that is in the model's own file."""
    return row.error.line if row.error and row.error.file == row.file else None


def batch_csv(rows: Sequence[BatchRow], measures: Sequence[str]) -> str:
    """A row for each model, with its error in full."""
    table: list[Sequence[object]] = [
        ["file", "outcome", "dialect", "clock", *measures, "warnings", "code", "line", "error"]
    ]
    for row in rows:
        code, message = (row.error.code, row.error.message) if row.error else (None, None)
        figures = [row.clock, *map(row.measures.get, measures), len(row.warnings)]
        table.append([row.file, row.outcome, row.dialect, *figures, code, _own_line(row), message])
    return as_csv(table)


def batch_json(rows: Sequence[BatchRow]) -> str:
    """An object for each model, with its warnings and its error in full."""
    models = [
        row._asdict()
        | {
            "warnings": [*map(diagnostic_fields, row.warnings)],
            "error": diagnostic_fields(row.error) if row.error else None,
        }
        for row in rows
    ]
    return as_json({"models": models})
