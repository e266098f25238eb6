"""A run as tables with one kind of thing in each column, for data frames."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from gpss.reports.exports import NESTED_FIELDS, facts
from gpss.reports.numbers import elements
from gpss.results import snapshot as rows
from gpss.results.live import Move, Stay
from gpss.results.run_record import RunRecord

# The lists of a snapshot that are tables as they stand, each with the fields of its rows.
_COLUMNS = {
    "blocks": rows.BlockRow._fields,
    "facilities": rows.FacilityRow._fields,
    "storages": rows.StorageRow._fields,
    "queues": rows.QueueRow._fields,
    "tables": rows.TableRow._fields,
    "user_chains": rows.ChainRow._fields,
    "savevalues": rows.ValueRow._fields,
    "switches": rows.ValueRow._fields,
    "groups": rows.ValueRow._fields,
}
SUBJECTS = ("statistics", *_COLUMNS, "frequencies", "matrices", "samples", "records", "moves")


class Grid(NamedTuple):
    """The titles of some columns, and the rows under them."""

    columns: Sequence[str]
    rows: Iterable[Sequence[object]]


def grid_of(record: RunRecord, subject: str) -> Grid:
    """The table of one of the `SUBJECTS`. Those of entities show the final state."""
    final = record.final
    if subject in _COLUMNS:
        columns = [field for field in _COLUMNS[subject] if field not in NESTED_FIELDS]
        listed = getattr(final, subject)
        return Grid(columns, ([getattr(row, field) for field in columns] for row in listed))
    match subject:
        case "statistics":
            return _statistics(record)
        case "frequencies":
            return _frequencies(final.tables)
        case "matrices":
            return _elements(final.matrices)
        case "samples" if series := record.samples:
            timed = zip(series.times, series.rows, strict=True)
            return Grid(("time", *series.measures), ((time, *row) for time, row in timed))
        case "samples":
            raise ValueError("the run was not sampled; give it `every`")
        case "records" if record.stays is not None:
            return Grid(Stay._fields, record.stays)
        case "records":
            raise ValueError("the run kept no records; give it `records=True`")
        case "moves":
            return Grid(Move._fields, record.moves)
    raise ValueError(f"there is no table of {subject!r}; choose from {', '.join(SUBJECTS)}")


def _statistics(record: RunRecord) -> Grid:
    """Every number of every report, and then the measures, one to a row."""
    numbers: list[Sequence[object]] = [
        (report, snapshot.end_time, section, str(name), statistic, float(value))
        for report, snapshot in enumerate(record.reports, 1)
        for section, name, statistic, value in facts(snapshot)
        if isinstance(value, int | float)
    ]
    numbers += [
        (len(record.reports), record.final.end_time, "measures", measure, "value", value)
        for measure, value in record.measures.items()
        if isinstance(value, float)
    ]
    return Grid(("report", "time", "section", "name", "statistic", "value"), numbers)


def _frequencies(tables: Sequence[rows.TableRow]) -> Grid:
    """Each class of each table. The first and the last class have a limit that is infinite."""
    classes = []
    for table in tables:
        inner = [table.upper_limit(index) for index in range(len(table.frequencies) - 1)]
        lower, upper = [float("-inf"), *inner], [*inner, float("inf")]
        classes += [
            (table.name, *row) for row in zip(lower, upper, table.frequencies, strict=False)
        ]
    return Grid(("name", "lower", "upper", "frequency"), classes)


def _elements(matrices: Sequence[rows.MatrixRow]) -> Grid:
    """Each element of each matrix, with a column for each index that any of them has."""
    most = max((len(matrix.shape) for matrix in matrices), default=2)
    indexes = ["row", "column", *(f"index_{at}" for at in range(3, most + 1))]
    listed = []
    for matrix in matrices:
        padding = [None] * (len(indexes) - len(matrix.shape))
        listed += [(matrix.name, *indices, *padding, value) for indices, value in elements(matrix)]
    return Grid(("name", *indexes, "value"), listed)
