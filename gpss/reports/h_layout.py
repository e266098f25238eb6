"""The sections of a report in the layout of GPSS/H or, with its own headings, of classic GPSS."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence
from itertools import zip_longest
from typing import TypeAlias

from gpss.reports.numbers import datum
from gpss.reports.style import Style
from gpss.reports.world_layout import chain_section
from gpss.results.snapshot import (
    ChainRow,
    Datum,
    FacilityRow,
    MatrixRow,
    QueueRow,
    Snapshot,
    StorageRow,
    StreamRow,
    TableRow,
)

_BLOCKS_IN_A_COLUMN = 10
_COLUMNS_OF_BLOCKS = 5
_VALUES_IN_A_LINE = 5
_FEWEST_DRAWS_TESTED = 80
_BAR_COLUMN = 80
_HEADING_LINES = 2
# Savevalues and matrices are listed by type, which is the second letter of their SNA.
_TYPES = {"F": "Fullword", "X": "Fullword", "H": "Halfword", "B": "Byte", "L": "Floating-Point"}
_OTHER_LISTS = {"LS": "Logic Switches Set", "GT": "Group Sizes", "GN": "Group Sizes"}
_OVER_THE_UTILISATIONS = "          --Avg-Util-During--"

Cell: TypeAlias = tuple[str, str, int, object]
"""The upper and the lower line of a column's heading, the column's width, and a value in it."""


def sections(snapshot: Snapshot, style: Style) -> Iterator[list[str]]:
    """The lines of each section of the report. A section with nothing to show has none."""
    layout = _Classic if snapshot.dialect == "classic" else _Layout
    return layout(snapshot, style).sections()


def uniformity(cells: Sequence[int]) -> float:
    """The chance that uniform draws would fill the cells at least as unevenly as these are filled.

    It is the upper tail of chi-square. The report has 16 cells, and so 15 degrees of freedom, and
    for an odd number of those the tail is a finite sum.
    """
    expected = sum(cells) / len(cells)
    statistic = sum((count - expected) ** 2 for count in cells) / expected
    term, tail = math.sqrt(2.0 * statistic / math.pi) * math.exp(-statistic / 2.0), 0.0
    for odd in range(3, len(cells), 2):
        tail += term
        term *= statistic / odd
    return math.erfc(math.sqrt(statistic / 2.0)) + tail


def _rounded(value: float, decimals: int) -> str:
    """GPSS/H rounds an exact half to the even digit, as Python does."""
    return f"{value:z.{decimals}f}"


def _stored(value: Datum, sna: str) -> str:
    """A value that the SNA reads. Only floating-point savevalues and matrices show decimals."""
    decimals = 4 if sna in ("XL", "ML") else 0
    return _rounded(value, decimals) if isinstance(value, float) else datum(value, decimals)


def _batches(items: list[str], size: int) -> list[list[str]]:
    """The items in lists of that size. The last list may be shorter."""
    return [items[start : start + size] for start in range(0, len(items), size)]


def _aligned(texts: Iterable[tuple[object, int]]) -> str:
    """A line with each text at the right of a column of its width. A blank always parts them."""
    return " ".join([f"{text}".rjust(width - 1) for text, width in texts]).rstrip()


class _Layout:
    """The sections of a report in the layout of GPSS/H. `_Classic` overrides what differs."""

    time_per_entry = "Time/Unit"
    queue_table = "Qtable"

    def __init__(self, snapshot: Snapshot, style: Style) -> None:
        self.snapshot = snapshot
        self.style = style

    def real(self, value: float, decimals: int = 3) -> str:
        return _rounded(value, decimals)

    def time(self, value: float) -> str:
        return _rounded(value, 4) if value else "0."

    def heading(self, text: str) -> str:
        return self.style.heading(text)

    def label(self, name: str, number: int) -> str:
        """What a block is called in the list of blocks."""
        return name or str(number)

    def sections(self) -> Iterator[list[str]]:
        """The lines of each section in turn. Entities that were never used are left out."""
        snapshot = self.snapshot
        relative = self.time(snapshot.end_time - snapshot.start_time)
        absolute = self.time(snapshot.end_time)
        yield [f"Relative Clock: {relative}   Absolute Clock: {absolute}"]
        yield from self._blocks()
        yield chain_section("CEC", snapshot.current_events)
        yield chain_section("FEC", snapshot.future_events)
        yield self.facilities(
            row for row in snapshot.facilities if row.entries or row.availability < 1
        )
        yield self.storages(row for row in snapshot.storages if row.entries)
        yield self.queues(row for row in snapshot.queues if row.entries)
        yield from (self._table(table) for table in snapshot.tables if table.entries)
        yield self.grid(self._chain(row) for row in snapshot.user_chains if row.entries)
        yield from self._values()
        yield from map(self._matrix, snapshot.matrices)
        yield self.streams()
        if not snapshot.interrupted:
            yield [f"Simulation complete.  Absolute Clock: {absolute}"]

    def grid(self, rows: Iterable[Sequence[Cell]], above: str = "") -> list[str]:
        """A line for each row, under the headings of its cells. Without rows there is nothing.

        `above` is one more line of heading, which comes first.
        """
        lines: list[str] = []
        for cells in rows:
            if not lines:
                upper = _aligned((text, width) for text, _, width, _ in cells)
                lower = _aligned((text, width) for _, text, width, _ in cells)
                lines = [self.heading(line) for line in (above, upper, lower) if line]
            lines.append(_aligned([(value, width) for _, _, width, value in cells]))
        return lines

    def _blocks(self) -> Iterator[list[str]]:
        """The counts of the blocks, in panels whose columns stand side by side."""
        counts = [
            f"{self.label(row.label, row.number):<8} {row.current or '':>4} {row.entries:9}"
            for row in self.snapshot.blocks
        ]
        for panel in _batches(counts, _BLOCKS_IN_A_COLUMN * _COLUMNS_OF_BLOCKS):
            columns = _batches(panel, _BLOCKS_IN_A_COLUMN)
            lines = ["  ".join(row).rstrip() for row in zip_longest(*columns, fillvalue="")]
            yield [self.heading("  ".join(["Block Current     Total"] * len(columns))), *lines]

    def facilities(self, rows: Iterable[FacilityRow]) -> list[str]:
        return self.grid(map(self._facility, rows), _OVER_THE_UTILISATIONS)

    def storages(self, rows: Iterable[StorageRow]) -> list[str]:
        return self.grid(map(self._storage, rows), _OVER_THE_UTILISATIONS)

    def queues(self, rows: Iterable[QueueRow]) -> list[str]:
        return self.grid(map(self._queue, rows))

    def streams(self) -> list[str]:
        return self.grid(map(self._stream, self.snapshot.streams))

    def _use(self, row: FacilityRow | StorageRow, time_per: str) -> list[Cell]:
        """The cells that facilities and storages share.

        The utilisation is split by availability only for one that has been unavailable.
        """
        is_split = row.availability < 1.0
        return [
            ("Total", "Time", 7, self.real(row.utilisation)),
            ("Avail", "Time", 7, self.real(row.utilisation_available) if is_split else ""),
            ("Unavl", "Time", 7, self.real(row.utilisation_unavailable) if is_split else ""),
            ("Entries", "", 12, row.entries),
            ("Average", time_per, 12, self.real(row.mean_time)),
            ("Current", "Status", 9, "AVAIL" if row.available else "UNAVAIL"),
        ]

    def _contents(self, row: StorageRow | ChainRow) -> list[Cell]:
        return [
            ("Average", "Contents", 12, self.real(row.mean_content)),
            ("Current", "Contents", 12, row.content),
            ("Maximum", "Contents", 12, row.maximum),
        ]

    def _facility(self, row: FacilityRow) -> list[Cell]:
        available = self.real(100.0 * row.availability, 1) if row.availability < 1.0 else ""
        return [
            ("Facility", "", 9, row.name),
            *self._use(row, "Time/Xact"),
            ("Percent", "Avail", 9, available),
            ("Seizing", "Xact", 9, row.seizer or ""),
            ("Preempting", "Xact", 12, row.preemptor or ""),
        ]

    def _storage(self, row: StorageRow) -> list[Cell]:
        return [
            ("Storage", "", 9, row.name),
            *self._use(row, "Time/Unit"),
            ("Percent", "Avail", 9, self.real(100.0 * row.availability, 1)),
            ("Capacity", "", 12, row.capacity),
            *self._contents(row),
        ]

    def _queue(self, row: QueueRow) -> list[Cell]:
        zeros = self.real(100.0 * row.zero_entries / row.entries, 1) if row.zero_entries else ""
        return [
            ("Queue", "", 9, row.name),
            ("Maximum", "Contents", 12, row.maximum),
            ("Average", "Contents", 13, self.real(row.mean_content)),
            ("Total", "Entries", 13, row.entries),
            ("Zero", "Entries", 12, row.zero_entries),
            ("Percent", "Zeros", 11, zeros),
            ("Average", self.time_per_entry, 14, self.real(row.mean_time)),
            ("$Average", self.time_per_entry, 14, self.real(row.mean_nonzero_time)),
            (self.queue_table, "Number", 11, row.table or ""),
            ("Current", "Contents", 12, row.content),
        ]

    def _chain(self, row: ChainRow) -> list[Cell]:
        return [
            ("User Chain", "", 11, row.name),
            ("Entries", "", 10, row.entries),
            ("Average", "Time/Xact", 12, self.real(row.mean_time)),
            *self._contents(row),
        ]

    def _stream(self, row: StreamRow) -> list[Cell]:
        is_tested = row.draws >= _FEWEST_DRAWS_TESTED
        chance = _rounded(uniformity(row.cells), 2) if is_tested else "N/A"
        return [
            ("Random", "Stream", 9, row.number),
            ("Antithetic", "Variates", 14, "ON" if row.antithetic else "OFF"),
            ("Initial", "Position", 12, row.first_position),
            ("Current", "Position", 12, row.first_position + row.draws),
            ("Sample", "Count", 12, row.draws),
            ("Chi-Square", "Uniformity", 13, chance),
        ]

    def _table(self, table: TableRow) -> list[str]:
        """A table's totals, and then its classes, each with a bar if the style has bars."""
        as_counted = (table.entries, table.mean, table.stdev)
        totals = [self._totals("Non-weighted", *(table.unweighted or as_counted))]
        if table.unweighted:
            totals.append(self._totals("Weighted", *as_counted))
        classes, tallest = self.grid(self._classes(table)), max(table.frequencies)
        for at, index in enumerate(table.occupied(), _HEADING_LINES):
            if bar := self.style.bar(table.frequencies[index] / tallest):
                classes[at] = classes[at].ljust(_BAR_COLUMN) + bar
        if table.frequencies[-1]:
            classes.append(f"Average value of overflow is {self.real(table.overflow_mean, 4)}")
        return [self.heading(f"Table {table.name}"), *self.grid(totals), "", *classes]

    def _totals(self, kind: str, entries: float, mean: float, stdev: float) -> list[Cell]:
        return [
            ("Entries in", "Table", 12, int(entries)),
            ("Mean", "Argument", 16, self.real(mean, 4)),
            ("Standard", "Deviation", 16, self.real(stdev, 4)),
            ("Sum of", "Arguments", 18, self.real(entries * mean, 4)),
            ("", "", 14, kind),
        ]

    def _classes(self, table: TableRow) -> Iterator[list[Cell]]:
        """A row for each class of the table, from the first that is in use to the last."""

        def percent(count: int) -> str:
            return self.real(100.0 * count / table.entries, 2)

        so_far = 0
        for index in table.occupied():
            frequency, limit = table.frequencies[index], table.upper_limit(index)
            so_far += frequency
            has_limit = index + 1 < len(table.frequencies)
            multiple = deviation = ""
            if has_limit and table.mean:
                multiple = self.real(limit / table.mean)
            if has_limit and table.stdev:
                deviation = self.real((limit - table.mean) / table.stdev)
            yield [
                ("Upper", "Limit", 12, self.time(limit) if has_limit else "Overflow"),
                ("Observed", "Frequency", 12, frequency),
                ("Percent", "of Total", 11, percent(frequency)),
                ("Cumulative", "Percentage", 12, percent(so_far)),
                ("Cumulative", "Remainder", 12, percent(table.entries - so_far)),
                ("Multiple", "of Mean", 11, multiple),
                ("Deviation", "from Mean", 11, deviation),
            ]

    def _values(self) -> Iterator[list[str]]:
        """A list each for the switches, the savevalues of each type and the groups, without 0s."""
        snapshot = self.snapshot
        lists: dict[str, list[str]] = {}
        for row in (*snapshot.switches, *snapshot.savevalues, *snapshot.groups):
            if row.value:
                title = _OTHER_LISTS.get(row.sna) or f"Non-zero {_TYPES[row.sna[1]]} Savevalues"
                item = f"{row.name:>8}: {_stored(row.value, row.sna):>11}"
                lists.setdefault(title, []).append(item)
        for title, items in lists.items():
            lines = ",\n".join(map(", ".join, _batches(items, _VALUES_IN_A_LINE)))
            yield [self.heading(f"{title}:  (NAME : VALUE)"), "", lines]

    def _matrix(self, matrix: MatrixRow) -> list[str]:
        def cells(number: int, values: list[Datum]) -> list[Cell]:
            row: list[Cell] = [("Row/Column", "", 11, number)]
            for column, value in enumerate(values, 1):
                row.append((str(column), "", 12, _stored(value, matrix.sna)))
            return row

        rows = (cells(number, values) for number, values in enumerate(matrix.nested(), 1))
        return self.grid(rows, f"{_TYPES[matrix.sna[1]]} Matrix Savevalue {matrix.name}")


class _Classic(_Layout):
    """The layout of classic GPSS, which has fewer columns, capital headings and no streams."""

    time_per_entry = "Time/Trans"
    queue_table = "Table"

    def real(self, value: float, decimals: int = 3) -> str:
        """The number cut off, not rounded, and with no zero before the point."""
        # It is first rounded at a far place, so that 0.2999999999999 is not cut to .299.
        spare = 7
        text = f"{value:z.{decimals + spare}f}"[:-spare]
        return text.replace("0.", ".", 1) if abs(value) < 1.0 else text

    def time(self, value: float) -> str:
        return f"{value:.15g}"

    def heading(self, text: str) -> str:
        return self.style.heading(text.upper())

    def label(self, name: str, number: int) -> str:
        return str(number)

    def facilities(self, rows: Iterable[FacilityRow]) -> list[str]:
        return self.grid(
            [
                ("Facility", "", 9, row.name),
                ("Average", "Utilization", 14, self.real(row.utilisation)),
                ("Number", "Entries", 12, row.entries),
                ("Average", "Time/Tran", 14, self.real(row.mean_time)),
                ("Seizing", "Trans. No.", 13, row.seizer or ""),
                ("Preempting", "Trans. No.", 13, row.preemptor or ""),
            ]
            for row in rows
        )

    def storages(self, rows: Iterable[StorageRow]) -> list[str]:
        return self.grid(
            [
                ("Storage", "", 9, row.name),
                ("Capacity", "", 12, row.capacity),
                ("Average", "Contents", 12, self.real(row.mean_content)),
                ("Average", "Utilization", 14, self.real(row.utilisation)),
                ("Entries", "", 12, row.entries),
                ("Average", "Time/Tran", 14, self.real(row.mean_time)),
                ("Current", "Contents", 12, row.content),
                ("Maximum", "Contents", 12, row.maximum),
            ]
            for row in rows
        )

    def queues(self, rows: Iterable[QueueRow]) -> list[str]:
        lines = super().queues(rows)
        return [*lines, "$AVERAGE TIME/TRANS leaves out the zero entries"] if lines else []

    def streams(self) -> list[str]:
        return []
