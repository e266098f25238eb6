"""Where a table's headings end, and which of its columns is meant."""

from __future__ import annotations

import re
from collections import Counter

from gpss.datafiles.numerals import CLOCK_TIME, fault, is_number, plain
from gpss.datafiles.rows import BLANKS, Row, counts_rows
from gpss.source import closest, printable

MISSING = frozenset({"", "-", "--", "\u2014", "?", "na", "n/a", "#n/a", "nan", "null", "none"})
WITH_UNIT = re.compile(r"([-+]?[\d.,]*\d) ?([^\W\d_]{1,12}\.?)")

_BROKEN_NUMBER = re.compile(r"[-+]?(?:inf|infinity|∞)|#[\w/]+[!?]", re.IGNORECASE)
_SAMPLED_ROWS = 1000
_MOST_HEADINGS = 50
_MOST_LISTED = 12
_LONGEST_NAME = 40


class Table:
    """Rows parted into those above the data and the data. Columns count from 0."""

    def __init__(self, rows: list[Row], separator: str) -> None:
        self.separator = separator
        sample = rows[:_SAMPLED_ROWS]
        self.numeric = _numeric_columns(sample)
        widths = Counter(len(row.cells) for row in sample if any(map(_has_figure, row.cells)))
        self.width = max(widths, key=lambda width: (widths[width], width), default=1)
        start = self._start(rows)
        self.above, self.body = rows[:start], rows[start:]
        self.headings = [row for row in self.above if self._spans_table(row)]

    def _start(self, rows: list[Row]) -> int:
        start = next((i for i, row in enumerate(rows) if self._is_data(row)), len(rows))
        # An export may put details such as `Rows,40` above the header.
        for index, row in enumerate(rows[start:_MOST_HEADINGS], start):
            if not self._is_data(row):
                if self._spans_table(row):
                    return next(
                        (i for i in range(index, len(rows)) if self._is_data(rows[i])), start
                    )
            elif len(row.cells) >= self.width and not row.cells[0].endswith(":"):
                break
        return start

    def _is_data(self, row: Row) -> bool:
        return any(
            is_number(cell)
            or CLOCK_TIME.fullmatch(cell)
            or _BROKEN_NUMBER.fullmatch(cell)
            or (len(cell) > 2 and cell.lower() in MISSING)
            or (has_units and WITH_UNIT.fullmatch(cell))
            for column, has_units in self.numeric.items()
            if (cell := row.cell(column))
        )

    def _spans_table(self, row: Row) -> bool:
        """Only then do a row's cells stand over the columns that they name."""
        if self.separator == BLANKS:
            return len(row.cells) == self.width
        return len(row.cells) >= self.width

    def name(self, column: int) -> str:
        """From the fullest heading, which is not a title or a row of groups or of units."""
        header = max(self.headings, key=lambda row: len({*row.cells} - {""}), default=None)
        return header.cell(column) if header else ""

    def description(self, column: int) -> str:
        if name := " ".join(self.name(column).split()):
            return f"column `{printable(name[:_LONGEST_NAME])}`"
        return f"column {column + 1}" if self.width > 1 else ""

    def named(self, name: str) -> list[int]:
        wanted = folded(name)
        return sorted(
            {
                column
                for row in self.headings
                for column, cell in enumerate(row.cells)
                if folded(cell) == wanted
            }
        )

    def choose(self, wanted: str | None) -> int:
        if wanted is None:
            return self._only_candidate()
        found = self.named(wanted)
        if len(found) > 1:
            raise fault(f"{len(found)} columns are named `{wanted}`", advice=self._choices())
        if found:
            return found[0]
        widest = max(len(row.cells) for row in self.body)
        if re.fullmatch(r"[0-9]{1,9}", wanted) and 1 <= int(wanted) <= widest:
            return int(wanted) - 1
        names = {folded(name): name for name in map(self.name, self.numeric)}
        alike = closest(folded(wanted), names)
        advice = f"did you mean `{names[alike]}`?" if alike else self._choices()
        raise fault(f"`{self.body[0].source.name}` has no column `{wanted}`", advice=advice)

    def _only_candidate(self) -> int:
        # Beyond the table's edge lie only the cells of faulty rows, which have their own message.
        inside = [column for column in self.numeric if column < self.width or self.name(column)]
        candidates = [
            column for column in inside if not counts_rows([row.cell(column) for row in self.body])
        ] or inside
        if len(candidates) == 1:
            return candidates[0]
        raise fault(
            f"`{self.body[0].source.name}` has {len(self.numeric)} columns of numbers",
            self.body[0].span(),
            f"{self._choices()}; or `--column all` if every number is an observation",
        )

    def _choices(self) -> str:
        listed = [
            f"{column + 1} (`{name}`)" if (name := self.name(column)) else str(column + 1)
            for column in list(self.numeric)[:_MOST_LISTED]
        ]
        more = ", ..." if len(self.numeric) > _MOST_LISTED else ""
        return f"choose with `--column`: {', '.join(listed)}{more}"


def folded(name: str) -> str:
    return " ".join(plain(name).casefold().split())


def _has_figure(cell: str) -> bool:
    return is_number(cell) or bool(WITH_UNIT.fullmatch(cell) or CLOCK_TIME.fullmatch(cell))


def _numeric_columns(rows: list[Row]) -> dict[int, bool]:
    """Each column that holds figures rather than words, and whether they carry units."""
    figures, numbers, words = Counter[int](), Counter[int](), Counter[int]()
    for row in rows:
        for column, cell in enumerate(row.cells):
            if _has_figure(cell):
                figures[column] += 1
                numbers[column] += is_number(cell)
            elif figures[column] and cell.lower() not in MISSING:
                words[column] += 1
    # A title's words may reach further to the right than the table does.
    filled = Counter(column for row in rows[-3:] for column in range(len(row.cells)))
    return {
        column: 2 * numbers[column] < count
        for column, count in sorted(figures.items())
        if count >= words[column] and (count > 1 or filled[column])
    }
