"""The sections of a report in GPSS World's layout."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from itertools import product

from gpss.reports.numbers import columns, datum, fixed, percentage
from gpss.reports.style import Style
from gpss.results import MatrixRow, Snapshot, TableRow, TransactionRow

_NAME_WIDTH = 16
_HEADINGS = {
    "run": "           START TIME           END TIME  BLOCKS  FACILITIES  STORAGES",
    "names": "              NAME                       VALUE",
    "blocks": " LABEL              LOC  BLOCK TYPE     ENTRY COUNT CURRENT COUNT RETRY",
    "facilities": "FACILITY         ENTRIES  UTIL.   AVE. TIME AVAIL. OWNER PEND INTER RETRY DELAY",
    "queues": "QUEUE              MAX CONT. ENTRY ENTRY(0) AVE.CONT. AVE.TIME   AVE.(-0) RETRY",
    "storages": "STORAGE            CAP. REM. MIN. MAX.  ENTRIES AVL.  AVE.C. UTIL. RETRY DELAY",
    "tables": "TABLE              MEAN    STD.DEV.       RANGE           RETRY FREQUENCY CUM.%",
    "chains": "USER CHAIN         SIZE RETRY  AVE.CONT   ENTRIES  MAX     AVE.TIME",
    "GT": "XACT GROUP           GROUP SIZE   RETRY",
    "GN": "NUMERIC GROUP        GROUP SIZE   RETRY",
    "switches": "LOGICSWITCH            VALUE      RETRY",
    "savevalues": "SAVEVALUE               RETRY       VALUE",
    "matrices": "MATRIX                  RETRY   INDICES                VALUE",
    "CEC": "CEC XN   PRI          M1      ASSEM  CURRENT  NEXT  PARAMETER    VALUE",
    "FEC": "FEC XN   PRI         BDT      ASSEM  CURRENT  NEXT  PARAMETER    VALUE",
}


def sections(snapshot: Snapshot, style: Style) -> Iterator[list[str]]:
    """The lines of each section that has any rows, under its heading."""
    for key, rows in _Sections(snapshot, style).all():
        if lines := list(rows):
            yield [style.heading(_HEADINGS[key]), *lines]


class _Sections:
    """The rows of each section. The numbers beside the values are the columns where they end."""

    def __init__(self, snapshot: Snapshot, style: Style) -> None:
        self.snapshot = snapshot
        self.style = style

    def all(self) -> Iterator[tuple[str, Iterable[str]]]:
        snapshot = self.snapshot
        counts = map(len, (snapshot.blocks, snapshot.facilities, snapshot.storages))
        times = (fixed(snapshot.start_time), 21), (fixed(snapshot.end_time), 40)
        yield "run", [columns(*times, *zip(counts, (46, 55, 66), strict=True))]
        yield (
            "names",
            (
                f"{'':10}{name:<24}{columns((datum(value), 13))}"
                for name, value in snapshot.names.items()
            ),
        )
        yield "blocks", self._blocks()
        yield "facilities", self._facilities()
        yield "queues", self._queues()
        yield "storages", self._storages()
        yield "tables", (line for table in snapshot.tables for line in self._table(table))
        yield "chains", self._chains()
        for sna in ("GT", "GN"):
            groups = (row for row in snapshot.groups if row.sna == sna)
            yield (
                sna,
                (self._row(row.name, (datum(row.value, 0), row.retry), (28, 37)) for row in groups),
            )
        yield (
            "switches",
            (
                self._row(row.name, (datum(row.value, 0), row.retry), (26, 37))
                for row in snapshot.switches
            ),
        )
        yield (
            "savevalues",
            (
                self._row(row.name, (row.retry, datum(row.value)), (27, 42))
                for row in snapshot.savevalues
            ),
        )
        matrices = snapshot.matrices if self.style.matrices else ()
        yield "matrices", (line for matrix in matrices for line in self._matrix(matrix))
        yield "CEC", transaction_lines(snapshot.current_events)
        yield "FEC", transaction_lines(snapshot.future_events)

    def _row(self, name: str, values: Sequence[object], ends: Sequence[int]) -> str:
        """A long name first takes the blanks before the values, and only then pushes them on."""
        rest = columns(*zip(values, ends, strict=True), start=_NAME_WIDTH)
        spare = min(len(rest) - len(rest.lstrip()) - 1, max(0, len(name) + 1 - _NAME_WIDTH))
        return self.style.name(f" {name}".ljust(_NAME_WIDTH)) + rest[spare:]

    def _blocks(self) -> Iterator[str]:
        for row in self.snapshot.blocks:
            counts = columns((row.entries, 47), (row.current, 61), (row.retry, 69), start=36)
            place = columns((row.number, 21), start=max(_NAME_WIDTH, len(row.label)))
            label = self.style.name(row.label.ljust(_NAME_WIDTH))
            yield f"{label}{place}    {row.verb:<11}{counts}"

    def _facilities(self) -> Iterator[str]:
        for row in self.snapshot.facilities:
            use = (row.entries, fixed(row.utilisation), fixed(row.mean_time), int(row.available))
            lines = (row.owner, row.pending, row.interrupted, row.retry, row.delayed)
            yield self._row(row.name, use + lines, (23, 32, 44, 47, 56, 61, 66, 72, 79))

    def _queues(self) -> Iterator[str]:
        for row in self.snapshot.queues:
            counts = (row.maximum, row.content, row.entries, row.zero_entries)
            means = map(fixed, (row.mean_content, row.mean_time, row.mean_nonzero_time))
            yield self._row(
                row.name, (*counts, *means, row.retry), (22, 27, 34, 41, 51, 62, 73, 77)
            )

    def _storages(self) -> Iterator[str]:
        for row in self.snapshot.storages:
            units = (
                row.capacity,
                row.capacity - row.content,
                row.minimum,
                row.maximum,
                row.entries,
            )
            use = (int(row.available), fixed(row.mean_content), fixed(row.utilisation))
            ends = (22, 27, 31, 37, 46, 50, 59, 66, 71, 76)
            yield self._row(row.name, (*units, *use, row.retry, row.delayed), ends)

    def _table(self, table: TableRow) -> Iterator[str]:
        yield self._row(
            table.name, (fixed(table.mean), fixed(table.stdev), table.retry), (24, 33, 61)
        )
        so_far, tallest = 0, max(table.frequencies, default=0)
        for index in table.occupied():
            frequency = table.frequencies[index]
            so_far += frequency
            low = fixed(table.upper_limit(index - 1)) if index else "_"
            high = fixed(table.upper_limit(index)) if index + 1 < len(table.frequencies) else "_"
            share = percentage(so_far, table.entries)
            line = columns((low, 40), ("-", 43), (high, 56), (frequency, 70), (share, 79))
            yield line + self.style.bar(frequency / tallest)

    def _chains(self) -> Iterator[str]:
        for row in self.snapshot.user_chains:
            values = (row.content, row.retry, fixed(row.mean_content), row.entries, row.maximum)
            yield self._row(row.name, (*values, fixed(row.mean_time)), (22, 27, 38, 47, 53, 66))

    def _matrix(self, matrix: MatrixRow) -> Iterator[str]:
        yield self._row(matrix.name, (matrix.retry,), (27,))
        positions = product(*(range(1, size + 1) for size in matrix.shape))
        for position, value in zip(positions, matrix.values, strict=True):
            yield f"{'':32}{' '.join(map(str, position)):<14}{columns((datum(value), 14))}"


def transaction_lines(transactions: Iterable[TransactionRow]) -> Iterator[str]:
    """The rows of a chain. A transaction's first parameter shares its row."""
    for x in transactions:
        time = fixed(x.mark_time if x.due is None else x.due)
        line = f"{x.number:6} {x.priority:4} {time:>15} {x.assembly_set:7} {x.current:6} {x.next:6}"
        for name, value in x.parameters.items():
            yield f"{line:49} {name:>7} {datum(value):>14}"
            line = ""
        if line:
            yield line


def chain_section(name: str, transactions: Iterable[TransactionRow]) -> list[str]:
    lines = list(transaction_lines(transactions))
    return [_HEADINGS[name], *lines] if lines else []
