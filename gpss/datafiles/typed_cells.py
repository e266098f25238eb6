"""Values from a workbook or from Python, written as text that can be read in one way only.

All tables then go through the one reader, and its messages can show the row at fault.
"""

from __future__ import annotations

import csv
import io
import math
import numbers
from collections.abc import Iterable, Mapping
from datetime import date, datetime, time, timedelta
from typing import Any

from gpss.datafiles.moments import DAY, HOUR, MINUTE
from gpss.datafiles.rows import Row, trimmed
from gpss.source import Source

TYPED_SEPARATOR = "\t"
"""Stands for the separator of a table whose cells come apart already, and cannot run together."""

# A spreadsheet that shows a duration as a date counts its days from here.
_SPREADSHEET_DAY_0 = datetime(1899, 12, 31)


def cell_text(value: Any) -> str:
    """The value as the text of a cell. One that is missing gives an empty cell."""
    if isinstance(value, str):
        return " ".join(value.split())
    if type(value).__name__ in ("datetime64", "timedelta64"):  # NumPy's, without loading it
        value = value.astype(f"{type(value).__name__}[us]").item()
    if value is None or str(value) in ("NaT", "<NA>"):
        return ""
    if isinstance(value, bool):
        return str(int(value))
    if isinstance(value, numbers.Real):
        return _number_text(float(value))
    if isinstance(value, datetime) and value.year <= 1900 and not value.tzinfo:
        value -= _SPREADSHEET_DAY_0
    if isinstance(value, time):
        value = datetime.combine(date.min, value, tzinfo=None) - datetime.min
    if isinstance(value, timedelta):
        return _clock_text(value.total_seconds())
    if isinstance(value, datetime):
        return value.isoformat(" ")
    return " ".join(str(value).split())


def _number_text(value: float) -> str:
    """The number with a decimal point that cannot be mistaken. NaN gives an empty cell."""
    if math.isnan(value):
        return ""
    text = f"{value:z.15g}"  # all that a spreadsheet shows, without the noise of its arithmetic
    # `1.234` could be taken for a thousand and more.
    return text + "0" if len(text.partition(".")[2]) == 3 and "e" not in text else text


def _clock_text(seconds: float) -> str:
    """The time as h:mm:ss, to the millisecond. Any days are written out, as a duration has them."""
    days, rest = divmod(round(abs(seconds), 3), DAY)
    clock = f"{rest // HOUR:.0f}:{rest % HOUR // MINUTE:02.0f}:{rest % MINUTE:06.3f}"
    text = clock.removesuffix(".000")
    if days:
        text = f"{days:.0f} d {text}"
    return f"-{text}" if seconds < 0 else text


def typed_rows(name: str, records: Iterable[Iterable[object]]) -> list[Row]:
    """The rows that are not empty, each with its number as its line."""
    texts = [trimmed([cell_text(value) for value in record]) for record in records]
    source = Source(name, "".join(" | ".join(cells) + "\n" for cells in texts))
    return [Row(source, number, cells) for number, cells in enumerate(texts, 1) if cells]


def _records(data: Any) -> list[list[object]]:
    """The rows of a data frame, a series, a dictionary of columns, or a list, headings first.

    A list may hold single values, rows, or dictionaries from headings to values.
    """
    if hasattr(data, "columns") and not isinstance(data, Mapping):
        if getattr(getattr(data, "index", None), "inferred_type", "") == "datetime64":
            data = data.reset_index()  # a pandas frame whose times are its index
        data = {name: data[name] for name in data.columns}
    elif isinstance(getattr(data, "name", None), str) and data.name:
        data = {data.name: data}
    if isinstance(data, Mapping):
        columns = [_values(column) for column in data.values()]
        if len(set(map(len, columns))) > 1:
            raise ValueError("the columns of the data differ in length")
        return [[_heading(name) for name in data], *map(list, zip(*columns, strict=True))]
    if isinstance(data, str | bytes) or not isinstance(data, Iterable):
        raise TypeError(f"data must be a list or a data frame, not {type(data).__name__}")
    items = [item._asdict() if hasattr(item, "_asdict") else item for item in _values(data)]
    if items and all(isinstance(item, Mapping) for item in items):
        names = dict.fromkeys(name for item in items for name in item)
        return _records({name: [item.get(name) for item in items] for name in names})
    return [
        list(item) if isinstance(item, Iterable) and not isinstance(item, str) else [item]
        for item in items
    ]


def _values(column: Any) -> list[Any]:
    """The items of a list, an array or a series.

    Numbers of single precision keep their few digits, or 0.1 would become 0.100000001490116.
    """
    if str(getattr(column, "dtype", "")) != "float32":
        return list(column)
    return list(column.astype(str).astype(float))


def _heading(name: object) -> str:
    """The column's name as text. A number gets a word before it, or it would be taken for data."""
    return name if isinstance(name, str) and not name.isdecimal() else f"column_{name}"


def written_cells(data: object) -> list[list[str]]:
    """The cells of a list or a frame. An empty row gets `NaN`, so that it is not skipped unsaid."""
    rows = [[cell_text(value) for value in record] for record in _records(data)]
    return [cells if any(cells) else ["NaN"] for cells in rows]


def as_files(data: Mapping[str, object] | None) -> dict[str, str]:
    """For each name, the text of a file with tabs between its cells. A string is that text."""
    files = {}
    for name, table in (data or {}).items():
        text = io.StringIO()
        if isinstance(table, str):
            text.write(table.replace("\r\n", "\n"))
        else:
            csv.writer(text, delimiter="\t", lineterminator="\n").writerows(written_cells(table))
        files[name] = text.getvalue()
    return files
