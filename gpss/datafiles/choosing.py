"""Which column is meant when the user has not said. Among several, the user is asked."""

from __future__ import annotations

import re
from itertools import pairwise

from gpss.datafiles.columns import MISSING, SAMPLED_ROWS, Form, Table
from gpss.datafiles.moments import DAY, HOUR, stamp_in
from gpss.datafiles.numerals import fault, parse
from gpss.source import Diagnostic, GpssError, warning

# Words in headings. `[^\W\d_]` is any letter, so `wait_s` has the word `s` and `waits` has not.
_LENGTH_WORDS = re.compile(
    r"dura|duré|dauer|length|elapsed|wait|servi|delay|gap|inter|handl|talk|process|repair|laten|длит"
    r"|обслуж|ожид|интервал",
    re.IGNORECASE,
)
_TIME_WORDS = re.compile(
    r"time|zeit|temps|tiempo|czas|врем|(?<![^\W\d_])"
    r"(t|m?s|secs?|seconds|mins?|minutes|h|hrs?|hours|days|с|сек|мин|ч|час)(?![^\W\d_])",
    re.IGNORECASE,
)
_COUNT_WORDS = re.compile(
    r"(?<![^\W\d_])(counts?|number|size|party|items|qty|quantity|demand|batch|per|anzahl|число"
    r"|количество)(?![^\W\d_])",
    re.IGNORECASE,
)
_PER = re.compile(r"[ _]per[ _].*", re.IGNORECASE)
_MOSTLY = 0.8
_FEWEST_TO_JUDGE = 3  # fewer values, or steps between them, may be in order by chance
_MOST_CATEGORIES = 10  # so few different whole numbers are more likely labels than times
_EARLIEST_WORK = 5 * HOUR
_MOST_SUGGESTED = 4


def sounds_like_counts(heading: str) -> bool:
    """Whether the heading has a word such as `size` or `items`."""
    return bool(_COUNT_WORDS.search(heading)) and not sounds_like_times(heading)


def sounds_like_times(heading: str) -> bool:
    """Whether the heading has a word such as `duration`, or a unit of time before any `per`."""
    heading = _PER.sub("", heading)
    return bool(_LENGTH_WORDS.search(heading) or _TIME_WORDS.search(heading))


def holds_moments(table: Table, column: int) -> bool:
    """Whether the column says when things happened, and not how long they took.

    Clock times without a date do so if they have AM or PM, if they are mostly in order, or if
    they have seconds and all lie in working hours.
    """
    form = table.forms.get(column)
    if form is not Form.CLOCK:
        return form in (Form.DATE, Form.STAMP)
    stamps = map(stamp_in, _sample(table, column))
    clocks = [stamp.clock for stamp in stamps if stamp and stamp.clock]
    if any(clock.is_time_of_day for clock in clocks):
        return True
    if _LENGTH_WORDS.search(table.name(column)):
        return False
    seconds = [clock.seconds() for clock in clocks]
    steps = list(pairwise(seconds))
    rises = sum(later >= earlier for earlier, later in steps)
    is_ordered = (
        len(steps) >= _FEWEST_TO_JUDGE
        and len(set(seconds)) > 1
        and max(rises, len(steps) - rises) >= _MOSTLY * len(steps)
    )
    have_seconds = all(len(clock.fields) == 3 for clock in clocks)
    return is_ordered or (have_seconds and all(_EARLIEST_WORK <= each <= DAY for each in seconds))


def _sample(table: Table, column: int) -> list[str]:
    """The column's cells in the first rows, but for those that have no value."""
    cells = (row.cell(column) for row in table.body[:SAMPLED_ROWS])
    return [cell for cell in cells if cell.lower() not in MISSING]


def _whole_numbers(table: Table, column: int) -> list[float]:
    """The column's first values if they are all whole numbers, and otherwise none."""
    values = [parse(cell.replace(",", "."), "point") for cell in _sample(table, column)]
    whole = [value for value in values if value is not None and value % 1 == 0]
    return whole if len(whole) == len(values) else []


def _is_row_numbers(table: Table, column: int) -> bool:
    """Whether the column counts the rows, up or down. A few rows may have been deleted."""
    values = _whole_numbers(table, column)
    steps = [abs(later - earlier) for earlier, later in pairwise(values)]
    is_distinct = len(values) >= _FEWEST_TO_JUDGE and len(set(values)) == len(values)
    share = 1.0 if sounds_like_times(table.name(column)) else _MOSTLY
    return is_distinct and steps.count(1) >= share * len(steps)


class Candidates:
    """The columns that could be meant, by what they hold.

    `dates` have dates alone, and `moments` have times of day, with or without a date. `amounts`
    have other numbers or durations. A column that only counts the rows is in none of them.
    """

    def __init__(self, table: Table) -> None:
        self.table = table
        # Beyond the table's edge lie only the cells of faulty rows, which have their own message.
        inside = [column for column in table.forms if column < table.width or table.name(column)]
        self.dates = [column for column in inside if table.forms[column] is Form.DATE]
        of_events = [column for column in inside if holds_moments(table, column)]
        self.moments = [column for column in of_events if column not in self.dates]
        self.amounts = [
            column
            for column in inside
            if column not in of_events and (table.width == 1 or not _is_row_numbers(table, column))
        ]

    def for_gaps(self) -> int:
        """The only column that can hold the times of arrivals."""
        clocks = [each for each in self.amounts if self.table.forms[each] is Form.CLOCK]
        return self._only(self.moments or clocks or self.dates or self.amounts)

    def for_a_fit(self, warnings: list[Diagnostic]) -> int:
        """The only column of lengths of time or, if there is none, the only one of moments."""
        column = self._only(self.amounts or self.moments or self.dates)
        if self.amounts and self.moments:
            warnings.append(self._beside_moments(column))
        return column

    def _beside_moments(self, column: int) -> Diagnostic:
        """The remark that a log's numbers are fitted, and not its times of events.

        If the numbers look like labels or counts, the question of which column is raised instead.
        """
        table = self.table
        is_time = table.forms[column] is not Form.NUMBER or sounds_like_times(table.name(column))
        values = _whole_numbers(table, column)
        are_few = len(set(values)) <= min(_MOST_CATEGORIES, len(values) / 2)
        are_labels = are_few or values == sorted(values) or sounds_like_counts(table.name(column))
        if values and are_labels and not is_time:
            raise self._question()
        message = f"{table.description(column)} is fitted, but the file has times of events too"
        notice = warning(message, notes=self._suggestions(), code="data-which-column")
        return notice._replace(severity="note") if is_time else notice

    def _only(self, columns: list[int]) -> int:
        """The one column of the list. With more or fewer, the user is asked."""
        if len(columns) != 1:
            raise self._question()
        return columns[0]

    def _question(self) -> GpssError:
        """The error that lists what could be fitted, and how to ask for each."""
        table, span = self.table, self.table.body[0].span()
        if self.moments:
            message = f"there are several things to fit in `{table.file_name}`; say which"
            notes = self._suggestions()
            return GpssError(Diagnostic(message, span, notes=notes, code="data-which-column"))
        message = f"`{table.file_name}` has {len(table.forms)} columns of numbers"
        advice = f"choose with `--column`: {table.listing(list(table.forms))}"
        if self.amounts or self.dates:
            advice += "; or `--column all` if every number is an observation"
        else:
            message = f"the only numbers that can be read in `{table.file_name}` count its rows"
            advice = f"write the times as 12.5, 0:12:30 or 2024-03-04 09:40; or {advice}"
        return fault(message, span, advice, code="data-which-column")

    def _suggestions(self) -> tuple[str, ...]:
        """The options that ask for each thing that could be fitted."""
        first, *later = map(self._argument, self.moments[:_MOST_SUGGESTED])
        amounts = map(self._argument, self.amounts[:_MOST_SUGGESTED])
        notes = [f"`--column {first} --gaps` fits the gaps between those times"]
        for end in later:
            notes.append(f"`--start {first} --end {end}` fits the time from one to the other")
        for column in amounts:
            notes.append(f"`--column {column}` fits the values of that column")
        return tuple(notes)

    def _argument(self, column: int) -> str:
        """The column as it would be typed on a command line."""
        name = self.table.name(column)
        if len(self.table.named(name)) != 1 or not re.fullmatch(r"\w[\w ().,-]{0,40}", name):
            return str(column + 1)
        return name if re.fullmatch(r"\w+", name) else f'"{name}"'
