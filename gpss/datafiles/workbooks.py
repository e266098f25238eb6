"""Reading a table from a workbook of Excel or LibreOffice."""

from __future__ import annotations

import io
import re
import zipfile
import zlib
from collections.abc import Iterable
from pathlib import Path

from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from gpss.datafiles.columns import Table, folded
from gpss.datafiles.numerals import fault
from gpss.datafiles.reading import Reading
from gpss.datafiles.rows import Row, split_rows
from gpss.datafiles.typed_cells import TYPED_SEPARATOR, typed_rows
from gpss.source import GpssError

_ROWS_OF_A_TABLE = 5  # a sheet with fewer rows of figures is taken for notes
_LARGEST_UNPACKING = 20  # times the limit on a file's size
_FILLED_CELL = re.compile(rb'<c r="([A-Z]{1,3})(\d+)"[^>]*(?<!/)>')


def workbook_table(path: Path, size_limit: int, reading: Reading) -> Table:
    """The table on the sheet that the user names, or on the only sheet that has one."""
    content = path.read_bytes()
    try:
        _check_size(path, content, size_limit)
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        tables = {}
        for name in _wanted_sheets(path, book, reading.sheet):
            # With the empty rows above the table kept, messages have the sheet's own row numbers.
            records = book.get_sheet_by_name(name).to_python(skip_empty_area=False)
            tables[name] = _table(f"{path}[{name}]", records, reading)
    except (CalamineError, zipfile.BadZipFile, zlib.error, OSError, RuntimeError) as error:
        raise fault(
            f"cannot read `{path}` as a workbook: {error}",
            advice="open it, remove any password, and save it again as .xlsx or CSV",
            code="data-workbook",
        ) from error
    return _only_table(path, tables, reading)


def _check_size(path: Path, content: bytes, size_limit: int) -> None:
    """Refuse what would fill the memory. A sheet is read as a whole rectangle of cells."""
    if not content.startswith(b"PK"):
        return
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if sum(part.file_size for part in archive.infolist()) > _LARGEST_UNPACKING * size_limit:
            advice = "raise the limit with `--max-file-size`"
            raise fault(f"`{path}` is too large when unpacked", None, advice, code="file-too-large")
        sheets = [name for name in archive.namelist() if re.search(r"sheets/[^/]*\.xml$", name)]
        for cells in (_FILLED_CELL.findall(archive.read(name)) for name in sheets):
            letters = max((column for column, _ in cells), key=_column_number, default=b"A")
            rows = max((int(row) for _, row in cells), default=1)
            if _column_number(letters) * rows > size_limit:
                raise fault(
                    f"a sheet of `{path}` reaches to column {letters.decode()} and row {rows}",
                    advice="delete the stray cells far from the table, or copy it to a new file",
                    code="data-workbook",
                )


def _column_number(letters: bytes) -> int:
    """The number of a spreadsheet's column: A is 1, and AA is 27."""
    number = 0
    for letter in letters:
        number = 26 * number + letter - ord("A") + 1
    return number


def _wanted_sheets(path: Path, book: CalamineWorkbook, wanted: str | None) -> list[str]:
    """The sheet of that name or number or, if none is given, all that are not hidden."""
    sheets = [each for each in book.sheets_metadata if each.typ == SheetTypeEnum.WorkSheet]
    if wanted is None:
        return [each.name for each in sheets if each.visible == SheetVisibleEnum.Visible]
    by_key = {str(number): each.name for number, each in enumerate(sheets, 1)}
    by_key |= {folded(each.name): each.name for each in sheets}
    if folded(wanted) not in by_key:
        raise _which_sheet(f"`{path}` has no sheet `{wanted}`", [each.name for each in sheets])
    return [by_key[folded(wanted)]]


def _table(name: str, records: Iterable[Iterable[object]], reading: Reading) -> Table:
    """The table of one sheet."""
    rows = typed_rows(name, records)
    if _is_pasted_text(rows):
        return Table(name, *split_rows(rows[0].source, reading.decimal))
    return Table(name, rows, TYPED_SEPARATOR)


def _is_pasted_text(rows: list[Row]) -> bool:
    """Whether whole lines of a CSV file stand in the first column, as when Excel mistakes one."""
    lines = [row for row in rows if len(row.cells) == 1 and re.search("[,;]", row.cells[0])]
    return bool(rows) and len(lines) == len(rows)


def _only_table(path: Path, tables: dict[str, Table], reading: Reading) -> Table:
    """The one table that can be meant. If several remain, the user is asked.

    Sheets without figures, without the column asked for, or with only a few rows are passed over
    in that order, wherever that leaves any.
    """
    if not tables:
        raise fault(f"`{path}` has no visible sheet", code="data-empty")
    column = reading.column or reading.start or ""
    for is_suitable in (
        lambda table: table.body,
        lambda table: column and table.named(column),
        lambda table: len(table.body) >= _ROWS_OF_A_TABLE,
    ):
        tables = {name: table for name, table in tables.items() if is_suitable(table)} or tables
    first = next(iter(tables.values()))
    if len(tables) > 1 and first.body:
        raise _which_sheet(f"`{path}` has figures on {len(tables)} sheets", list(tables))
    return first


def _which_sheet(message: str, names: list[str]) -> GpssError:
    advice = f"choose with `--sheet`: {', '.join(f'`{name}`' for name in names)}"
    return fault(message, advice=advice, code="data-which-sheet")
