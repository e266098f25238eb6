"""The sections of a report in the layout of GPSS/H or, with its own headings, of classic GPSS."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence
from itertools import zip_longest

from gpss.reports.numbers import datum
from gpss.reports.style import Style
from gpss.reports.world_layout import chain_section
from gpss.results import Datum, FacilityRow, MatrixRow, Snapshot, StorageRow, TableRow

_BLOCK_ROWS, _BLOCK_GROUPS = 10, 5
_ITEMS_PER_LINE = 5
_FEWEST_DRAWS_TESTED = 80
_TYPES = {"F": "Fullword", "X": "Fullword", "H": "Halfword", "B": "Byte", "L": "Floating-Point"}
_USE = "          --Avg-Util-During--"

# A column is its two words of heading and its width.
Columns = Sequence[tuple[str, str, int]]
_PARTS: Columns = (("Total", "Time", 7), ("Avail", "Time", 7), ("Unavl", "Time", 7))
_STATUS: Columns = (("Current", "Status", 9), ("Percent", "Avail", 9))
_CONTENTS: Columns = tuple((word, "Contents", 12) for word in ("Average", "Current", "Maximum"))


def sections(snapshot: Snapshot, style: Style) -> Iterator[list[str]]:
    layout = _Classic if snapshot.dialect == "classic" else _Layout
    return layout(snapshot, style).sections()


def uniformity(cells: Sequence[int]) -> float:
    """The upper tail of chi-square with 15 degrees of freedom, which has a closed form."""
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


def _datum(value: Datum, decimals: int) -> str:
    return _rounded(value, decimals) if isinstance(value, float) else datum(value, decimals)


class _Layout:
    """The sections of a report in the layout of GPSS/H."""

    def __init__(self, snapshot: Snapshot, style: Style) -> None:
        self.snapshot = snapshot
        self.style = style

    def real(self, value: float, decimals: int = 3) -> str:
        return _rounded(value, decimals)

    def time(self, value: float) -> str:
        return _rounded(value, 4) if value else "0."

    def heading(self, text: str) -> str:
        return self.style.heading(text)

    def sections(self) -> Iterator[list[str]]:
        snapshot = self.snapshot
        relative, absolute = (
            self.time(snapshot.end_time - snapshot.start_time),
            self.time(snapshot.end_time),
        )
        yield [f"Relative Clock: {relative}   Absolute Clock: {absolute}"]
        yield from self._blocks()
        yield chain_section("CEC", snapshot.current_events)
        yield chain_section("FEC", snapshot.future_events)
        yield self.facilities(
            [row for row in snapshot.facilities if row.entries or row.availability < 1]
        )
        yield self.storages([row for row in snapshot.storages if row.entries])
        yield self.queues()
        yield from (self._table(table) for table in snapshot.tables if table.entries)
        yield self._chains()
        yield from self._values()
        yield from map(self._matrix, snapshot.matrices)
        yield self.streams()
        if not snapshot.interrupted:
            yield [f"Simulation complete.  Absolute Clock: {absolute}"]

    def grid(
        self, columns: Columns, rows: Iterable[Sequence[object]], above: str = ""
    ) -> list[str]:
        def line(cells: Iterable[object]) -> str:
            texts = [
                f"{cell}".rjust(width - 1) for cell, (*_, width) in zip(cells, columns, strict=True)
            ]
            return " ".join(texts).rstrip()

        lines = [line(row) for row in rows]
        headings = [above, line(top for top, _, _ in columns), line(low for _, low, _ in columns)]
        return [*map(self.heading, filter(None, headings)), *lines] if lines else []

    def label(self, name: str, number: int) -> str:
        return name or str(number)

    def _blocks(self) -> Iterator[list[str]]:
        cells = [
            f"{self.label(row.label, row.number):<8} {row.current or '':>4} {row.entries:9}"
            for row in self.snapshot.blocks
        ]
        size = _BLOCK_ROWS * _BLOCK_GROUPS
        for panel in (cells[start : start + size] for start in range(0, len(cells), size)):
            groups = [
                panel[start : start + _BLOCK_ROWS] for start in range(0, len(panel), _BLOCK_ROWS)
            ]
            lines = ["  ".join(row).rstrip() for row in zip_longest(*groups, fillvalue="")]
            yield [self.heading("  ".join(["Block Current     Total"] * len(groups))), *lines]

    def _use(self, row: FacilityRow | StorageRow) -> list[object]:
        parts = [row.utilisation_available, row.utilisation_unavailable]
        shown = [self.real(part) if row.availability < 1.0 else "" for part in parts]
        status = "AVAIL" if row.available else "UNAVAIL"
        return [
            row.name,
            self.real(row.utilisation),
            *shown,
            row.entries,
            self.real(row.mean_time),
            status,
        ]

    def facilities(self, rows: list[FacilityRow]) -> list[str]:
        entries = (("Entries", "", 12), ("Average", "Time/Xact", 12))
        holders = (("Seizing", "Xact", 9), ("Preempting", "Xact", 12))
        cells = (
            [
                *self._use(row),
                self.real(100.0 * row.availability, 1) if row.availability < 1.0 else "",
                row.seizer or "",
                row.preemptor or "",
            ]
            for row in rows
        )
        return self.grid((("Facility", "", 9), *_PARTS, *entries, *_STATUS, *holders), cells, _USE)

    def storages(self, rows: list[StorageRow]) -> list[str]:
        entries = (("Entries", "", 12), ("Average", "Time/Unit", 12))
        cells = (
            [
                *self._use(row),
                self.real(100.0 * row.availability, 1),
                row.capacity,
                self.real(row.mean_content),
                row.content,
                row.maximum,
            ]
            for row in rows
        )
        columns = (
            ("Storage", "", 9),
            *_PARTS,
            *entries,
            *_STATUS,
            ("Capacity", "", 12),
            *_CONTENTS,
        )
        return self.grid(columns, cells, _USE)

    def queues(self, each: str = "Time/Unit", table: str = "Qtable") -> list[str]:
        columns = (
            ("Queue", "", 9), ("Maximum", "Contents", 12), ("Average", "Contents", 13),
            ("Total", "Entries", 13), ("Zero", "Entries", 12), ("Percent", "Zeros", 11),
            ("Average", each, 14), ("$Average", each, 14), (table, "Number", 11),
            ("Current", "Contents", 12),
        )  # fmt: skip
        cells = (
            (
                row.name, row.maximum, self.real(row.mean_content), row.entries, row.zero_entries,
                self.real(100.0 * row.zero_entries / row.entries, 1) if row.zero_entries else "",
                self.real(row.mean_time), self.real(row.mean_nonzero_time), row.table or "",
                row.content,
            )
            for row in self.snapshot.queues
            if row.entries
        )  # fmt: skip
        return self.grid(columns, cells)

    def _table(self, table: TableRow) -> list[str]:
        summary = (
            ("Entries in", "Table", 12),
            ("Mean", "Argument", 16),
            ("Standard", "Deviation", 16),
            ("Sum of", "Arguments", 18),
            ("", "", 14),
        )
        weighted = (float(table.entries), table.mean, table.stdev)
        totals = {"Non-weighted": table.unweighted or weighted}
        totals |= {"Weighted": weighted} if table.unweighted else {}
        rows = [
            (int(count), self.real(mean, 4), self.real(stdev, 4), self.real(count * mean, 4), kind)
            for kind, (count, mean, stdev) in totals.items()
        ]
        columns = (
            ("Upper", "Limit", 12), ("Observed", "Frequency", 12), ("Percent", "of Total", 11),
            ("Cumulative", "Percentage", 12), ("Cumulative", "Remainder", 12),
            ("Multiple", "of Mean", 11), ("Deviation", "from Mean", 11),
        )  # fmt: skip
        grid = self.grid(columns, self._classes(table))
        tallest = max(table.frequencies)
        bars = [self.style.bar(table.frequencies[at] / tallest) for at in table.occupied()]
        lines = grid[:2] + [
            line.ljust(80) + bar if bar else line for line, bar in zip(grid[2:], bars, strict=True)
        ]
        if table.frequencies[-1]:
            lines.append(f"Average value of overflow is {self.real(table.overflow_mean, 4)}")
        return [self.heading(f"Table {table.name}"), *self.grid(summary, rows), "", *lines]

    def _classes(self, table: TableRow) -> Iterator[list[object]]:
        so_far = 0
        for index in table.occupied():
            frequency, limit = table.frequencies[index], table.upper_limit(index)
            so_far += frequency
            counts = (frequency, so_far, table.entries - so_far)
            shares = [self.real(100.0 * count / table.entries, 2) for count in counts]
            if index + 1 == len(table.frequencies):
                yield ["Overflow", frequency, *shares, "", ""]
                continue
            multiple = self.real(limit / table.mean) if table.mean else ""
            deviation = self.real((limit - table.mean) / table.stdev) if table.stdev else ""
            yield [self.time(limit), frequency, *shares, multiple, deviation]

    def _chains(self) -> list[str]:
        columns = (
            ("User Chain", "", 11),
            ("Entries", "", 10),
            ("Average", "Time/Xact", 12),
            *_CONTENTS,
        )
        cells = (
            (
                row.name,
                row.entries,
                self.real(row.mean_time),
                self.real(row.mean_content),
                row.content,
                row.maximum,
            )
            for row in self.snapshot.user_chains
            if row.entries
        )
        return self.grid(columns, cells)

    def _values(self) -> Iterator[list[str]]:
        snapshot = self.snapshot
        lists: dict[str, list[str]] = {}
        for row in (*snapshot.switches, *snapshot.savevalues, *snapshot.groups):
            title = {"LS": "Logic Switches Set", "GT": "Group Sizes", "GN": "Group Sizes"}.get(
                row.sna
            )
            if row.value:
                title = title or f"Non-zero {_TYPES[row.sna[1]]} Savevalues"
                value = _datum(row.value, 4 if row.sna == "XL" else 0)
                lists.setdefault(title, []).append(f"{row.name:>8}: {value:>11}")
        for title, items in lists.items():
            starts = range(0, len(items), _ITEMS_PER_LINE)
            lines = ",\n".join(", ".join(items[at : at + _ITEMS_PER_LINE]) for at in starts)
            yield [self.heading(f"{title}:  (NAME : VALUE)"), "", lines]

    def _matrix(self, matrix: MatrixRow) -> list[str]:
        rows, width = matrix.shape
        cells = [_datum(value, 4 if matrix.sna == "ML" else 0) for value in matrix.values]
        columns = [("Row/Column", "", 11), *((str(at + 1), "", 12) for at in range(width))]
        lines = ([row + 1, *cells[row * width : (row + 1) * width]] for row in range(rows))
        return self.grid(columns, lines, f"{_TYPES[matrix.sna[1]]} Matrix Savevalue {matrix.name}")

    def streams(self) -> list[str]:
        columns = (
            ("Random", "Stream", 9), ("Antithetic", "Variates", 14), ("Initial", "Position", 12),
            ("Current", "Position", 12), ("Sample", "Count", 12), ("Chi-Square", "Uniformity", 13),
        )  # fmt: skip
        cells = (
            (
                row.number, "ON" if row.antithetic else "OFF", row.first_position,
                row.first_position + row.draws, row.draws,
                _rounded(uniformity(row.cells), 2) if row.draws >= _FEWEST_DRAWS_TESTED else "N/A",
            )
            for row in self.snapshot.streams
        )  # fmt: skip
        return self.grid(columns, cells)


class _Classic(_Layout):
    def real(self, value: float, decimals: int = 3) -> str:
        """Cut off, not rounded, and with no zero before the point."""
        text = f"{value:z.{decimals + 7}f}"[:-7]
        return text.replace("0.", ".", 1) if abs(value) < 1.0 else text

    def time(self, value: float) -> str:
        return f"{value:.15g}"

    def heading(self, text: str) -> str:
        return self.style.heading(text.upper())

    def label(self, name: str, number: int) -> str:
        return str(number)

    def facilities(self, rows: list[FacilityRow]) -> list[str]:
        columns = (
            ("Facility", "", 9), ("Average", "Utilization", 14), ("Number", "Entries", 12),
            ("Average", "Time/Tran", 14), ("Seizing", "Trans. No.", 13),
            ("Preempting", "Trans. No.", 13),
        )  # fmt: skip
        cells = (
            (
                row.name,
                self.real(row.utilisation),
                row.entries,
                self.real(row.mean_time),
                row.seizer or "",
                row.preemptor or "",
            )
            for row in rows
        )
        return self.grid(columns, cells)

    def storages(self, rows: list[StorageRow]) -> list[str]:
        columns = (
            ("Storage", "", 9), ("Capacity", "", 12), _CONTENTS[0], ("Average", "Utilization", 14),
            ("Entries", "", 12), ("Average", "Time/Tran", 14), *_CONTENTS[1:],
        )  # fmt: skip
        cells = (
            (
                row.name,
                row.capacity,
                self.real(row.mean_content),
                self.real(row.utilisation),
                row.entries,
                self.real(row.mean_time),
                row.content,
                row.maximum,
            )
            for row in rows
        )
        return self.grid(columns, cells)

    def queues(self, each: str = "Time/Trans", table: str = "Table") -> list[str]:
        lines = super().queues(each, table)
        return [*lines, "$AVERAGE TIME/TRANS leaves out the zero entries"] if lines else []

    def streams(self) -> list[str]:
        return []
