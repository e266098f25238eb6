"""A table: where its headings end, what its columns hold, and what they are called."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from enum import Enum

from gpss.datafiles.moments import is_duration, stamp_in
from gpss.datafiles.numerals import fault, is_number, plain
from gpss.datafiles.rows import BLANKS, Row
from gpss.source import Diagnostic, closest, printable, warning

MISSING = frozenset(
    {"", "-", "--", "\u2014", "?", "na", "n/a", "#n/a", "nan", "nat", "null", "none"}
)
"""What people and programs write in a cell that has no value, in lower case."""
WITH_UNIT = re.compile(r"([-+]?[\d.,]*\d) ?(?![ap]\.?m\b)([^\W\d_]{1,12}\.?)", re.IGNORECASE)
"""A number and one word other than AM or PM. The two are its groups."""
SAMPLED_ROWS = 1000
"""How many rows are looked at to tell what a column holds."""

_BROKEN_NUMBER = re.compile(r"[-+]?(?:inf|infinity|∞)|#[\w/]+[!?]|#{3,}", re.IGNORECASE)
_DIGIT = re.compile(r"\d")
_SUMMARY = re.compile(
    r"(((grand )?totals?|sum|mean|average|avg|median|min(imum)?|max(imum)?)( time| duration)?"
    r"|count|sd|(std?\.?|standard) ?dev(iation)?|variance"
    r"|summe|gesamt|mittelwert|итого|всего|сумма|среднее)[.:]?",
    re.IGNORECASE,
)
_MOST_HEADINGS = 50
_MOST_SUMMARIES = 10
_MOST_LISTED = 12
_LONGEST_NAME = 40


class Form(Enum):
    """How a figure is written."""

    NUMBER = "12.5"
    WITH_UNIT = "12.5 min"
    DURATION = "1h 20m"
    CLOCK = "9:40"
    DATE = "2024-03-04"
    STAMP = "2024-03-04 09:40"


_DATED = (Form.DATE, Form.STAMP)


class Table:
    """The rows of a file, parted into those `above` the data, the `body`, and `summaries` below.

    `headings` are those of the rows above that can name the columns, which count from 0. `forms`
    has the columns that hold figures rather than words, each with its usual form. `width` is the
    usual number of cells in a row.
    """

    def __init__(self, name: str, rows: list[Row], separator: str) -> None:
        self.file_name = name
        self.separator = separator
        sample = rows[:SAMPLED_ROWS]
        self.forms = _column_forms(sample)
        widths = Counter(len(row.cells) for row in sample if any(map(form_of, row.cells)))
        self.width = max(widths, key=lambda width: (widths[width], width), default=1)
        start = self._start(rows)
        end = start + _rows_before_summaries(rows[start:])
        self.above, self.body, self.summaries = rows[:start], rows[start:end], rows[end:]
        self.headings = [row for row in self.above if self._spans_table(row)]

    def _start(self, rows: list[Row]) -> int:
        """The index of the first row of data."""
        start = self._next_data(rows, 0, default=len(rows))
        # An export may put details such as `Rows,40` above the headings. They look like data,
        # but are narrower than the table, or have a colon after their label.
        for index, row in enumerate(rows[start:_MOST_HEADINGS], start):
            if not self._is_data(row):
                if self._spans_table(row):
                    return self._next_data(rows, index, default=start)
            elif len(row.cells) >= self.width and not row.cells[0].endswith(":"):
                break
        return start

    def _next_data(self, rows: list[Row], first: int, default: int) -> int:
        """The index of the first row of data from `first` on."""
        return next((at for at in range(first, len(rows)) if self._is_data(rows[at])), default)

    def _is_data(self, row: Row) -> bool:
        """Whether the row has a figure where the table has them.

        A title may have a date too, so dates decide only if the other columns of figures are empty.
        """
        filled = [
            (row.cell(column), form) for column, form in self.forms.items() if row.cell(column)
        ]
        undated = [(cell, form) for cell, form in filled if form not in _DATED]
        return any(_fits(cell, form) for cell, form in undated or filled)

    def _spans_table(self, row: Row) -> bool:
        """Whether the row's cells stand over the columns, so that they can name them."""
        if self.separator == BLANKS:
            return len(row.cells) == self.width
        return len(row.cells) >= self.width

    def check_widths(self) -> None:
        """Refuse a row whose cells may have moved to other columns, by a separator too many."""
        if self.separator not in (",", BLANKS):
            return
        widest = max([self.width, *(len(row.cells) for row in self.headings)])
        for row in self.body:
            count = len(row.cells)
            if count > widest or (self.separator == BLANKS and count < widest):
                raise fault(
                    f"this row has {count} cells where the table has {widest}",
                    row.span(),
                    "put quotes around a cell that holds the separator, "
                    "and write NA in an empty one",
                    code="data-ragged-row",
                )

    def summary_warnings(self) -> list[Diagnostic]:
        """A warning for each row such as `Total` that was left out."""
        message = "this row is left out as a summary"
        return [warning(message, row.span(), code="data-left-out") for row in self.summaries]

    def name(self, column: int) -> str:
        """The column's name, or nothing if it has none.

        It comes from the heading with the most different cells, since a title, a row of groups
        and a row of units have fewer.
        """
        header = max(self.headings, key=lambda row: len({*row.cells} - {""}), default=None)
        return " ".join(header.cell(column).split()) if header else ""

    def description(self, column: int) -> str:
        """What messages call the column. This is empty for an only column without a name."""
        if name := self.name(column):
            return f"column `{printable(name[:_LONGEST_NAME])}`"
        return f"column {column + 1}" if self.width > 1 else ""

    def named(self, name: str) -> list[int]:
        """The columns that have this name in any heading."""
        wanted = folded(name)
        return sorted(
            {
                column
                for row in self.headings
                for column, cell in enumerate(row.cells)
                if folded(cell) == wanted
            }
        )

    def find(self, wanted: str) -> int:
        """The column that the user gives by its name, or by its number counted from 1."""
        found = self.named(wanted)
        if len(found) == 1:
            return found[0]
        advice = f"choose by name or number: {self.listing(list(self.forms))}"
        if found:
            message = f"{len(found)} columns are named `{wanted}`"
            raise fault(message, advice=advice, code="data-which-column")
        widest = max(len(row.cells) for row in self.body)
        if re.fullmatch(r"[0-9]{1,9}", wanted) and 1 <= int(wanted) <= widest:
            return int(wanted) - 1
        names = {folded(name): name for name in map(self.name, self.forms)}
        if alike := closest(folded(wanted), names):
            advice = f"did you mean `{names[alike]}`?"
        message = f"`{self.file_name}` has no column `{wanted}`"
        raise fault(message, advice=advice, code="data-which-column")

    def listing(self, columns: list[int]) -> str:
        """The numbers and names of the columns, for a message."""
        listed = [
            f"{column + 1} (`{name}`)" if (name := self.name(column)) else str(column + 1)
            for column in columns[:_MOST_LISTED]
        ]
        return ", ".join([*listed, "..."] if len(columns) > _MOST_LISTED else listed)


def folded(name: str) -> str:
    """The form in which names are compared."""
    return " ".join(plain(name).casefold().split())


def form_of(cell: str) -> Form | None:
    """How the cell's figure is written, or None if it holds words or nothing."""
    if not _DIGIT.search(cell):
        return None
    if is_number(cell):
        return Form.NUMBER
    if WITH_UNIT.fullmatch(cell):
        return Form.WITH_UNIT
    if stamp := stamp_in(cell):
        if not stamp.days:
            return Form.CLOCK
        return Form.STAMP if stamp.clock else Form.DATE
    return Form.DURATION if is_duration(cell) else None


def _fits(cell: str, column_form: Form) -> bool:
    """Whether the cell is a figure of that column, or stands for one that is missing or broken."""
    # The shortest marks of a missing value, such as `-` and `NA`, may as well be headings.
    if _BROKEN_NUMBER.fullmatch(cell) or (len(cell) > 2 and cell.lower() in MISSING):
        return True
    form = form_of(cell)
    if form in _DATED:
        return column_form in _DATED
    # A heading such as `5th` or `2024a` over plain numbers looks like a number with a unit.
    return form is not None and (form, column_form) != (Form.WITH_UNIT, Form.NUMBER)


def _column_forms(rows: list[Row]) -> dict[int, Form]:
    """The columns that have at least as many figures as words below their first figure."""
    figures: dict[int, Counter[Form]] = defaultdict(Counter)
    words = Counter[int]()
    for row in rows:
        for column, cell in enumerate(row.cells):
            if form := form_of(cell):
                figures[column][form] += 1
            elif column in figures and cell.lower() not in MISSING:
                words[column] += 1
    # A title's words may reach further to the right than the table does.
    reach = max((len(row.cells) for row in rows[-3:]), default=0)
    return {
        column: _usual_form(forms)
        for column, forms in sorted(figures.items())
        if forms.total() >= words[column] and (forms.total() > 1 or column < reach)
    }


def _usual_form(forms: Counter[Form]) -> Form:
    """The commonest form, unless other cells show it to be the short way of writing another.

    So `45s` beside `3m 30s` is a duration, and a date among time-stamps is one at midnight.
    """
    usual = max(Form, key=forms.__getitem__)
    if usual in (Form.WITH_UNIT, Form.CLOCK) and forms[Form.DURATION]:
        return Form.DURATION
    return Form.STAMP if usual is Form.DATE and forms[Form.STAMP] > 1 else usual


def _rows_before_summaries(rows: list[Row]) -> int:
    """How many rows come before the last ones that have a label such as `Total` or `Mean`.

    Lines without figures may stand among those, or below them. A label that recurs is no summary
    but a category, as `average` is beside `easy`.
    """
    end = len(rows)
    for index in reversed(range(max(1, len(rows) - _MOST_SUMMARIES), len(rows))):
        labels = filter(_SUMMARY.fullmatch, rows[index].cells)
        if any(sum(row.cells.count(label) for row in rows) == 1 for label in labels):
            end = index
        elif any(map(form_of, rows[index].cells)):
            break
    return end
