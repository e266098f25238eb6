"""The sections of a report in GPSS World's layout."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import chain

from gpss.reports.numbers import datum, elements, fixed, percentage
from gpss.reports.style import Style
from gpss.results import (
    BlockRow,
    ChainRow,
    FacilityRow,
    MatrixRow,
    QueueRow,
    Snapshot,
    StorageRow,
    TableRow,
    TransactionRow,
    ValueRow,
)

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


def _columns(*fields: tuple[object, int], start: int = 0) -> str:
    """A line of values, each given with the column at which it ends.

    `start` is the column at which the line begins. A value that is too long pushes the rest on.
    """
    line = ""
    for text, end in fields:
        line += f" {text}".rjust(end - start)
        start = end
    return line


class _Sections:
    """The rows of each section. The number beside a value is the column at which it ends."""

    def __init__(self, snapshot: Snapshot, style: Style) -> None:
        self.snapshot = snapshot
        self.style = style

    def all(self) -> Iterator[tuple[str, Iterable[str]]]:
        """The sections in their order, each with its key in `_HEADINGS`."""
        snapshot = self.snapshot
        matrices = snapshot.matrices if self.style.matrices else ()
        yield "run", [self._run()]
        yield "names", self._names()
        yield "blocks", map(self._block, snapshot.blocks)
        yield "facilities", map(self._facility, snapshot.facilities)
        yield "queues", map(self._queue, snapshot.queues)
        yield "storages", map(self._storage, snapshot.storages)
        yield "tables", chain.from_iterable(map(self._table, snapshot.tables))
        yield "chains", map(self._chain, snapshot.user_chains)
        for sna in ("GT", "GN"):
            yield sna, [self._group(row) for row in snapshot.groups if row.sna == sna]
        yield "switches", map(self._switch, snapshot.switches)
        yield "savevalues", map(self._savevalue, snapshot.savevalues)
        yield "matrices", chain.from_iterable(map(self._matrix, matrices))
        yield "CEC", _transaction_lines(snapshot.current_events)
        yield "FEC", _transaction_lines(snapshot.future_events)

    def _row(self, name: str, *fields: tuple[object, int]) -> str:
        """The line of an entity: its name, and then its values.

        A long name first takes the blanks before the values, and only then pushes them on.
        """
        values = _columns(*fields, start=_NAME_WIDTH)
        spare_blanks = len(values) - len(values.lstrip()) - 1
        overhang = max(0, len(name) + 1 - _NAME_WIDTH)
        return (
            self.style.name(f" {name}".ljust(_NAME_WIDTH)) + values[min(spare_blanks, overhang) :]
        )

    def _run(self) -> str:
        snapshot = self.snapshot
        return _columns(
            (fixed(snapshot.start_time), 21),
            (fixed(snapshot.end_time), 40),
            (len(snapshot.blocks), 46),
            (len(snapshot.facilities), 55),
            (len(snapshot.storages), 66),
        )

    def _names(self) -> Iterator[str]:
        for name, value in self.snapshot.names.items():
            yield f"{'':10}{name:<24} {datum(value):>12}"

    def _block(self, row: BlockRow) -> str:
        label = self.style.name(row.label.ljust(_NAME_WIDTH))
        place = _columns((row.number, 21), start=max(_NAME_WIDTH, len(row.label)))
        counts = _columns((row.entries, 47), (row.current, 61), (row.retry, 69), start=36)
        return f"{label}{place}    {row.verb:<11}{counts}"

    def _facility(self, row: FacilityRow) -> str:
        return self._row(
            row.name,
            (row.entries, 23),
            (fixed(row.utilisation), 32),
            (fixed(row.mean_time), 44),
            (int(row.available), 47),
            (row.owner, 56),
            (row.pending, 61),
            (row.interrupted, 66),
            (row.retry, 72),
            (row.delayed, 79),
        )

    def _queue(self, row: QueueRow) -> str:
        return self._row(
            row.name,
            (row.maximum, 22),
            (row.content, 27),
            (row.entries, 34),
            (row.zero_entries, 41),
            (fixed(row.mean_content), 51),
            (fixed(row.mean_time), 62),
            (fixed(row.mean_nonzero_time), 73),
            (row.retry, 77),
        )

    def _storage(self, row: StorageRow) -> str:
        return self._row(
            row.name,
            (row.capacity, 22),
            (row.capacity - row.content, 27),
            (row.minimum, 31),
            (row.maximum, 37),
            (row.entries, 46),
            (int(row.available), 50),
            (fixed(row.mean_content), 59),
            (fixed(row.utilisation), 66),
            (row.retry, 71),
            (row.delayed, 76),
        )

    def _table(self, table: TableRow) -> Iterator[str]:
        """A line of totals, and one for each class from the first that is in use to the last."""
        yield self._row(
            table.name, (fixed(table.mean), 24), (fixed(table.stdev), 33), (table.retry, 61)
        )
        so_far, tallest = 0, max(table.frequencies, default=0)
        for index in table.occupied():
            frequency = table.frequencies[index]
            so_far += frequency
            low = fixed(table.upper_limit(index - 1)) if index else "_"
            high = fixed(table.upper_limit(index)) if index + 1 < len(table.frequencies) else "_"
            share = percentage(so_far, table.entries)
            line = _columns((low, 40), ("-", 43), (high, 56), (frequency, 70), (share, 79))
            yield line + self.style.bar(frequency / tallest)

    def _chain(self, row: ChainRow) -> str:
        return self._row(
            row.name,
            (row.content, 22),
            (row.retry, 27),
            (fixed(row.mean_content), 38),
            (row.entries, 47),
            (row.maximum, 53),
            (fixed(row.mean_time), 66),
        )

    def _group(self, row: ValueRow) -> str:
        return self._row(row.name, (datum(row.value, 0), 28), (row.retry, 37))

    def _switch(self, row: ValueRow) -> str:
        return self._row(row.name, (datum(row.value, 0), 26), (row.retry, 37))

    def _savevalue(self, row: ValueRow) -> str:
        return self._row(row.name, (row.retry, 27), (datum(row.value), 42))

    def _matrix(self, matrix: MatrixRow) -> Iterator[str]:
        """A line with the name, and one for each element."""
        yield self._row(matrix.name, (matrix.retry, 27))
        for indices, value in elements(matrix):
            yield f"{'':32}{' '.join(map(str, indices)):<14} {datum(value):>13}"


def _transaction_lines(transactions: Iterable[TransactionRow]) -> Iterator[str]:
    """A line for each transaction with its first parameter, and one for each further parameter."""
    for row in transactions:
        time = fixed(row.mark_time if row.due is None else row.due)
        line = f"{row.number:6} {row.priority:4} {time:>15} {row.assembly_set:7}"
        line += f" {row.current:6} {row.next:6}"
        for name, value in row.parameters.items():
            yield f"{line:49} {name:>7} {datum(value):>14}"
            line = ""
        if line:
            yield line


def chain_section(name: str, transactions: Iterable[TransactionRow]) -> list[str]:
    """The section for the chain `CEC` or `FEC`, which the other dialects' reports borrow."""
    lines = list(_transaction_lines(transactions))
    return [_HEADINGS[name], *lines] if lines else []
