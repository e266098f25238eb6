"""Results for other programs: JSON and CSV."""

from __future__ import annotations

import csv
import io
import json
import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import product

from gpss.results import Series, Snapshot
from gpss.source import printable

VERSION = 1
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r", "\n")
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
    return json.dumps(_simple({"version": VERSION, **document}), indent=2, allow_nan=False) + "\n"


def _simple(value: object) -> object:
    if fields := getattr(value, "_asdict", None):
        value = fields()
    if isinstance(value, Mapping):
        return {key: _simple(item) for key, item in value.items()}
    if isinstance(value, tuple | list):
        return [_simple(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


def as_csv(rows: Iterable[Sequence[object]]) -> str:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(map(_cell, row) for row in rows)
    return text.getvalue()


def _cell(value: object) -> object:
    """An apostrophe keeps a spreadsheet from running a model's text as a formula."""
    if isinstance(value, str):
        return "'" * value.lstrip(" ").startswith(_FORMULA_STARTS) + printable(value)
    if isinstance(value, float) and not math.isfinite(value):
        return None
    return int(value) if isinstance(value, bool) else value


def run_rows(snapshots: Sequence[Snapshot], series: Series | None) -> Iterator[Sequence[object]]:
    """One value to a row."""
    yield "report", "time", "section", "name", "statistic", "value"
    for time, row in zip(series.times, series.rows, strict=True) if series else ():
        assert series
        for measure, value in zip(series.measures, row, strict=True):
            yield None, time, "samples", measure, "value", value
    for number, snapshot in enumerate(snapshots, 1):
        for fact in _facts(snapshot):
            yield number, snapshot.end_time, *fact


def _facts(snapshot: Snapshot) -> Iterator[tuple[str, object, str, object]]:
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
                if statistic not in ("name", "frequencies", "unweighted"):
                    yield section, row.name, statistic, value
    for table in snapshot.tables:
        for index in table.occupied():
            yield "tables", table.name, f"frequency_{index + 1}", table.frequencies[index]
    for matrix in snapshot.matrices:
        positions = product(*(range(1, size + 1) for size in matrix.shape))
        for position, value in zip(positions, matrix.values, strict=True):
            yield "matrices", matrix.name, f"{matrix.sna}({','.join(map(str, position))})", value
