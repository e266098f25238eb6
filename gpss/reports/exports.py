"""Results for other programs: JSON and CSV."""

from __future__ import annotations

import csv
import io
import json
import math
from collections.abc import Iterable, Iterator, Mapping, Sequence

from gpss.reports.numbers import elements
from gpss.results import Snapshot
from gpss.results.run_record import RunRecord
from gpss.source import Diagnostic, printable

VERSION = 1
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r", "\n")
NESTED_FIELDS = ("frequencies", "unweighted")
"""The fields of a table's row that hold several values, and so fit in no one cell."""
# The lists of a snapshot whose rows each have a name and single values.
_NAMED = (
    "facilities",
    "storages",
    "queues",
    "tables",
    "user_chains",
    "groups",
    "switches",
    "savevalues",
)


def as_json(document: Mapping[str, object]) -> str:
    """The document with the version of the format. A record becomes an object of its fields."""
    return json.dumps(_simple({"version": VERSION, **document}), indent=2, allow_nan=False) + "\n"


def run_json(record: RunRecord) -> str:
    """The JSON of a run, whose keys docs/output.md lists."""
    return as_json(
        {
            "reports": record.reports,
            "output": record.output,
            "journal": record.journal,
            "samples": record.samples,
            "measures": record.measures,
            "reason": record.reason,
            "warnings": [*map(diagnostic_fields, record.every_warning())],
        }
    )


def diagnostic_fields(diagnostic: Diagnostic) -> dict[str, object]:
    """An error or a warning as JSON has it. Lines and columns count from 1."""
    span = diagnostic.span
    return {
        "severity": diagnostic.severity,
        "code": diagnostic.code,
        "message": diagnostic.message,
        "file": diagnostic.file,
        "line": diagnostic.line,
        "column": span.start + 1 if span else None,
        "end_column": span.end + 1 if span else None,
        "help": diagnostic.help,
        "notes": diagnostic.notes,
    }


def _simple(value: object) -> object:
    """The value in the types that JSON has, with None for a number that is not finite."""
    if fields := getattr(value, "_asdict", None):
        value = fields()
    if isinstance(value, Mapping):
        return {key: _simple(item) for key, item in value.items()}
    if isinstance(value, tuple | list):
        return [_simple(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


def as_csv(rows: Iterable[Sequence[object]]) -> str:
    """The text of the rows, with each cell made safe for a spreadsheet."""
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(map(csv_cell, row) for row in rows)
    return text.getvalue()


def as_file(text: str, format: str) -> bytes:
    """A document as it is saved. Excel reads a CSV as UTF-8 only after a byte-order mark."""
    return text.encode("utf-8-sig" if format == "csv" and not text.isascii() else "utf-8")


def csv_cell(value: object) -> object:
    """The value for CSV. An apostrophe keeps a spreadsheet from running text as a formula."""
    if isinstance(value, str):
        is_like_formula = value.lstrip(" ").startswith(_FORMULA_STARTS)
        return printable(f"'{value}" if is_like_formula else value)
    if isinstance(value, float) and not math.isfinite(value):
        return None
    return int(value) if isinstance(value, bool) else value


def run_rows(record: RunRecord) -> Iterator[Sequence[object]]:
    """The heading and the rows of a run's CSV, with one value to a row."""
    yield "report", "time", "section", "name", "statistic", "value"
    if series := record.samples:
        for time, row in zip(series.times, series.rows, strict=True):
            for measure, value in zip(series.measures, row, strict=True):
                yield None, time, "samples", measure, "value", value
    for number, snapshot in enumerate(record.reports, 1):
        for fact in facts(snapshot):
            yield number, snapshot.end_time, *fact
    for measure, value in record.measures.items():
        yield None, record.final.end_time, "measures", measure, "value", value


def facts(snapshot: Snapshot) -> Iterator[tuple[str, object, str, object]]:
    """Each value of a snapshot, with its section, the name of its entity and its statistic."""
    for statistic in ("start_time", "end_time", "interrupted"):
        yield "run", "", statistic, getattr(snapshot, statistic)
    for name, value in snapshot.names.items():
        yield "names", name, "value", value
    for block in snapshot.blocks:
        for statistic in ("label", "verb", "entries", "current", "retry"):
            yield "blocks", block.number, statistic, getattr(block, statistic)
    for section in _NAMED:
        for row in getattr(snapshot, section):
            for statistic, value in row._asdict().items():
                if statistic != "name" and statistic not in NESTED_FIELDS:
                    yield section, row.name, statistic, value
    for table in snapshot.tables:
        for index in table.occupied():
            yield "tables", table.name, f"frequency_{index + 1}", table.frequencies[index]
    for matrix in snapshot.matrices:
        for indices, value in elements(matrix):
            yield "matrices", matrix.name, f"{matrix.sna}({','.join(map(str, indices))})", value
