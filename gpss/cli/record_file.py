"""The CSV file of `--records`, which is written as the run goes."""

from __future__ import annotations

from codecs import BOM_UTF8
from functools import cache
from typing import BinaryIO

from gpss.language import Program
from gpss.reports.exports import as_csv
from gpss.results.live import Stay


class RecordFile:
    """Writes a row for each stay of a transaction, in the model or in one of its entities."""

    def __init__(self, file: BinaryIO, program: Program) -> None:
        self.file = file
        names = list(program.names)
        for numbers in program.numbers.values():
            names += numbers
        if not all(map(str.isascii, names)):
            file.write(BOM_UTF8)  # without which Excel would not read the file as UTF-8
        file.write(b"transaction,kind,name,start,end\n")

    def write(self, stay: Stay) -> None:
        end = "" if stay.end is None else stay.end
        row = f"{stay.transaction},{_entity_cells(stay.kind, stay.name)},{stay.start},{end}\n"
        self.file.write(row.encode())


@cache
def _entity_cells(kind: str, name: str) -> str:
    """An entity's two cells, quoted as CSV needs. Many rows have the same, so they are kept."""
    return as_csv([(kind, name)]).rstrip("\n")
