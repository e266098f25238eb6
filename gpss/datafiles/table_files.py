"""Finding the table in a file of any kind, or in data that Python hands over."""

from __future__ import annotations

import re
from pathlib import Path

from gpss.datafiles.columns import Table
from gpss.datafiles.numerals import fault, load
from gpss.datafiles.reading import Reading
from gpss.datafiles.rows import split_rows
from gpss.datafiles.typed_cells import TYPED_SEPARATOR, typed_rows, written_cells
from gpss.source import Source

# The first bytes of a ZIP archive (.xlsx, .xlsb, .ods) and of an older compound file (.xls).
_WORKBOOK_SIGNS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_MARKUP = re.compile(r"\s*<(\?xml|!doctype|html|head|meta|table|div)\b", re.IGNORECASE)


def table_in_file(path: Path, size_limit: int, reading: Reading) -> Table:
    """The table of a text file or a workbook. Its contents decide which it is, not its name."""
    if is_workbook(path, size_limit):
        from gpss.datafiles.workbooks import workbook_table

        return workbook_table(path, size_limit, reading)
    source = load(path, size_limit, reading.encoding)
    if _MARKUP.match(source.lines[0]):  # as some programs export under the name of a workbook
        advice = "open it in a spreadsheet program, and save it as .xlsx or CSV"
        raise fault(f"`{path}` is HTML or XML, not a table", None, advice, code="data-workbook")
    if reading.sheet is not None:
        message = f"`{path}` is not a workbook, so it has no sheets"
        raise fault(message, advice="leave out `--sheet`", code="data-which-sheet")
    return table_in_text(source, reading)


def table_in_text(source: Source, reading: Reading) -> Table:
    """The table of a text, whatever parts its cells."""
    return Table(source.name, *split_rows(source, reading.decimal))


def table_in_data(data: object) -> Table:
    """The table of a list, a dictionary of columns, a series or a data frame."""
    return Table("data", typed_rows("data", written_cells(data)), TYPED_SEPARATOR)


def is_workbook(path: Path, size_limit: int) -> bool:
    """Whether the file begins as a workbook does.

    One that is too large or cannot be read is left to the reader of text, which says so.
    """
    try:
        if not path.is_file() or path.stat().st_size > size_limit:
            return False
        with path.open("rb") as file:
            return file.read(4) in _WORKBOOK_SIGNS
    except (OSError, ValueError):
        return False
