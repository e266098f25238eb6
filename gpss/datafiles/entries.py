"""The cells of a column, read as numbers, as durations or as moments in time."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import NamedTuple

from gpss.datafiles.columns import MISSING, WITH_UNIT, Form, Table, folded
from gpss.datafiles.moments import (
    DAY,
    Clock,
    ClockForm,
    DateOrder,
    Stamp,
    duration_in,
    is_duration,
    stamp_in,
)
from gpss.datafiles.numerals import Cell, Mark, fault, parse, proven_mark, value_of
from gpss.datafiles.reading import Reading
from gpss.datafiles.rows import Row
from gpss.source import Diagnostic, GpssError, Span, warning

_LIKE_A_SLIP = re.compile(r"^\W*\d|\d[.,:]\d")
_SPREADSHEET_DAYS = (36_526, 54_789)  # the years 2000 to 2050
_HOURS_IN_A_DAY = 24
_ORDER_NAMES = {"dmy": "day first", "mdy": "month first", "ymd": "year first"}
_FORMS_IN_HEADINGS: dict[ClockForm, str] = {
    "m:ss": r"(?<!:)\b(mm?|min):(ss?|sec)\b",
    "h:mm": r"\bhh?:(mm?|min)\b(?!:)",
}


class Entry(NamedTuple):
    """The text of a cell, and where it is."""

    text: str
    row: Row
    column: int

    @property
    def span(self) -> Span:
        return self.row.span(self.column)

    @property
    def is_missing(self) -> bool:
        return self.text.lower() in MISSING


class Moment(NamedTuple):
    """A point in time, in seconds from the start of day 0. Without a date, the day is 0."""

    local: float
    """As the clock on the wall showed it."""
    universal: float
    """With the zone's offset taken off, so that differences hold when summer time begins."""


def entries_of(table: Table, column: int) -> list[Entry]:
    """The column's cell in each row of data."""
    return [Entry(row.cell(column), row, column) for row in table.body]


def heading_warnings(table: Table, column: int, wanted: str | None) -> list[Diagnostic]:
    """A warning if what was taken for the heading may be the first value, mistyped."""
    if not table.above:
        return []
    last = table.above[-1]
    text = last.cell(column)
    if wanted and folded(wanted) == folded(text):
        return []
    under_another = len(table.above) > 1 and table.above[-2].line == last.line - 1
    if _LIKE_A_SLIP.search(text) or (under_another and re.search(r"\d", text)):
        message, advice = f"`{text}` is taken for a heading", "if it is a value, correct it"
        return [warning(message, last.span(column), advice, code="data-left-out")]
    return []


def missing_warnings(missing: Sequence[Entry]) -> list[Diagnostic]:
    """One warning for all the rows that are left out because they have no value."""
    if not missing:
        return []
    more = f", as are {len(missing) - 1} more" if len(missing) > 1 else ""
    message = f"this row has no value and is left out{more}"
    return [warning(message, missing[0].span, code="data-left-out")]


def numbers_of(entries: Sequence[Entry], table: Table, mark: Mark | None) -> list[float]:
    """The plain numbers of the entries. They may all have the same unit after them."""
    entries = _without_unit(entries)
    mark = mark or _decimal_mark(entries, table)
    values = [parse(entry.text, mark) for entry in entries]
    return [
        value_of(Cell(entry.text, entry.span), mark) if value is None else value
        for entry, value in zip(entries, values, strict=True)
    ]


def day_number_warnings(times: Sequence[float], entries: Sequence[Entry]) -> list[Diagnostic]:
    """A warning if these times of events look like a spreadsheet's dates without their format."""
    earliest, latest = _SPREADSHEET_DAYS
    if not times or not all(earliest < time < latest for time in times):
        return []
    if all(time % 1 == 0 for time in times):  # more likely the seconds since midnight
        return []
    message = f"`{entries[0].text}` looks like a spreadsheet's number for a date, which counts days"
    advice = "if it is one, give the column a format of date and time, and save the file again"
    return [warning(message, entries[0].span, advice, code="data-unit")]


def _without_unit(entries: Sequence[Entry]) -> Sequence[Entry]:
    """The entries without the unit that the first has. All must then have that unit."""
    first = WITH_UNIT.fullmatch(entries[0].text) if entries else None
    if first is None:
        return entries
    bare = []
    for entry in entries:
        match = WITH_UNIT.fullmatch(entry.text)
        if match is None or match[2] != first[2]:
            advice = "write each time as a plain number in one unit"
            if is_duration(entry.text) and is_duration(first[0]):
                advice += ", or have them converted with `--unit minutes`"
            message = (
                f"`{entry.text}` is not written like `{first[0]}` on line {entries[0].row.line}"
            )
            raise fault(message, entry.span, advice, code="data-unreadable-cell")
        bare.append(entry._replace(text=match[1]))
    return bare


def _decimal_mark(entries: Sequence[Entry], table: Table) -> Mark:
    """The mark that the column or the rest of the table proves. A real doubt is an error."""
    if mark := proven_mark(entry.text for entry in entries):
        return mark
    doubtful = [each for each in entries if parse(each.text, "point") != parse(each.text, "comma")]
    if not doubtful:
        return "point"
    if mark := proven_mark(cell for row in table.body for cell in row.cells):
        return mark
    text = doubtful[0].text
    # Points are the norm, unless semicolons or numbers such as 950 hint that they mark thousands.
    has_hundreds = any(len(entry.text) == 3 for entry in entries)
    may_mark_thousands = table.separator == ";" or (has_hundreds and table.separator != ",")
    if "." in text and not may_mark_thousands:
        return "point"
    raise fault(
        f"`{text}` may be {text.replace(',', '.')} or {re.sub('[.,]', '', text)}",
        doubtful[0].span,
        "name the decimal mark: `--decimal point` or `--decimal comma`",
        code="data-decimal-mark",
    )


def durations_of(
    entries: Sequence[Entry], table: Table, form: ClockForm | None, warnings: list[Diagnostic]
) -> list[float]:
    """The lengths of time in seconds. If `3:58` is left in doubt, a warning says how it is read."""
    stamps = [stamp_in(entry.text) for entry in entries]
    clocks = [stamp.clock if stamp and not stamp.days else None for stamp in stamps]
    form = form or _form_in_heading(table, entries)
    # Beside `1:02:03` or `3:58.5`, two fields can only be minutes and seconds.
    is_settled = any(len(each.fields) > 2 or each.fields[1] % 1 for each in clocks if each)
    doubtful = [entry for entry, clock in zip(entries, clocks, strict=True) if clock]
    if doubtful and not (form or is_settled):
        message = f"`{doubtful[0].text}` is read as minutes and seconds"
        advice = "give `--clock h:mm` if it is hours and minutes, or `--clock m:ss` to confirm"
        warnings.append(warning(message, doubtful[0].span, advice, code="data-clock-form"))
    seconds = []
    for entry, clock in zip(entries, clocks, strict=True):
        if clock:
            seconds.append(clock.seconds(form or "m:ss"))
        elif (duration := duration_in(entry.text)) is not None:
            seconds.append(duration)
        else:
            raise _unreadable(entry, "a duration", "0:03:58")
    return seconds


def _form_in_heading(table: Table, entries: Sequence[Entry]) -> ClockForm | None:
    """What the heading over the entries says two fields mean, as `length (m:ss)` does."""
    if not entries:
        return None
    heading = " ".join(row.cell(entries[0].column) for row in table.headings).lower()
    for form, pattern in _FORMS_IN_HEADINGS.items():
        if re.search(pattern, heading):
            return form
    return None


def moments_of(entries: Sequence[Entry], table: Table, reading: Reading) -> list[Moment]:
    """The points in time. A clock time takes its date from the nearest column of dates, if any."""
    stamps = [_stamp(entry) for entry in entries]
    dates = _date_entries(entries, stamps, table)
    stamps = [
        stamp if date is entry else stamp._replace(days=_stamp(date).days)
        for entry, stamp, date in zip(entries, stamps, dates, strict=True)
    ]
    days = _day_numbers(dates, stamps, reading.dates)
    stamps = _with_shared_zone(stamps)
    _check_zones(entries, stamps)
    form = reading.clock or _form_in_heading(table, entries)
    if form is None:
        clocks = [stamp.clock for stamp in stamps if stamp.clock]
        form = "m:ss" if _are_from_a_stopwatch(clocks) else "h:mm"
    moments = []
    for day, stamp in zip(days, stamps, strict=True):
        local: float = day * DAY
        if stamp.clock:
            local += stamp.clock.seconds("h:mm" if stamp.days else form)
        moments.append(Moment(local, local - (stamp.offset() or 0)))
    return moments


def _are_from_a_stopwatch(clocks: Sequence[Clock]) -> bool:
    """Whether those with two fields are minutes and seconds, and so no times of day.

    They are if one has a fraction, as `0:12.5` has, or if `59:30` stands beside `1:00:12`.
    """
    short = [clock.fields for clock in clocks if len(clock.fields) == 2]
    if any(second % 1 for _, second in short):
        return True
    return len(short) < len(clocks) and any(first > _HOURS_IN_A_DAY for first, _ in short)


def _stamp(entry: Entry) -> Stamp:
    """The entry's date, clock time or both. Anything else is an error."""
    stamp = stamp_in(entry.text)
    if stamp is None:
        raise _unreadable(entry, "a date or a time", "2024-03-04 09:40:00 or 09:40")
    return stamp


def _date_entries(entries: Sequence[Entry], stamps: Sequence[Stamp], table: Table) -> list[Entry]:
    """The cell that holds the date of each entry, which may be the entry itself.

    A column that has no dates takes them from the nearest column of dates on its left, or else
    from the first on its right. An empty cell there repeats the date above it.
    """
    date_columns = [column for column, form in table.forms.items() if form is Form.DATE]
    if not date_columns:
        return list(entries)
    have_dates = {entry.column for entry, stamp in zip(entries, stamps, strict=True) if stamp.days}
    dates: dict[tuple[int, int], Entry] = {}
    for column in {entry.column for entry in entries} - have_dates:
        nearest = max((each for each in date_columns if each < column), default=date_columns[0])
        latest = None
        for entry in entries_of(table, nearest):
            if entry.text or latest is None:
                latest = entry
            dates[column, entry.row.line] = latest
    return [dates.get((entry.column, entry.row.line), entry) for entry in entries]


def _day_numbers(
    entries: Sequence[Entry], stamps: Sequence[Stamp], asked: DateOrder | None
) -> list[int]:
    """The days by the one order of day and month that suits every date. A doubt is an error."""
    if not any(stamp.days for stamp in stamps):
        return [0] * len(stamps)
    orders: list[DateOrder] = [asked] if asked else ["dmy", "mdy", "ymd"]
    for entry, stamp in zip(entries, stamps, strict=True):
        if not stamp.days:
            message = f"`{entry.text}` has no date, as the other times have"
            raise fault(message, entry.span, "give every time a date", code="data-unreadable-cell")
        if not any(order in stamp.days for order in orders):
            message = f"`{entry.text}` is not a date with the {_ORDER_NAMES[orders[0]]}"
            advice = "write every date in the same order, best as 2024-03-04"
            raise fault(message, entry.span, advice, code="data-date-order")
        orders = [order for order in orders if order in stamp.days]
    # Several orders may remain. That does no harm if they all give the same distances.
    first = stamps[0].days
    for entry, stamp in zip(entries, stamps, strict=True):
        if len({stamp.days[order] - first[order] for order in orders}) > 1:
            readings = " or the ".join(_ORDER_NAMES[order] for order in orders)
            raise fault(
                f"`{entry.text}` may have the {readings}",
                entry.span,
                f"name the order: {' or '.join(f'`--dates {order}`' for order in orders)}",
                code="data-date-order",
            )
    return [stamp.days[orders[0]] for stamp in stamps]


def _with_shared_zone(stamps: list[Stamp]) -> list[Stamp]:
    """If all the times are in one zone, a date without a time is taken to be in it too."""
    zones = {stamp.zone for stamp in stamps if stamp.clock}
    if len(zones) != 1:
        return stamps
    zone = zones.pop()
    return [stamp if stamp.clock else stamp._replace(zone=zone) for stamp in stamps]


def _check_zones(entries: Sequence[Entry], stamps: Sequence[Stamp]) -> None:
    """Refuse times in different zones, unless each gives its offset so that they compare."""
    if all(stamp.offset() is not None for stamp in stamps):
        return
    for entry, stamp in zip(entries, stamps, strict=True):
        if stamp.zone != stamps[0].zone:
            raise fault(
                f"`{entry.text}` is not in the time zone of `{entries[0].text}`",
                entry.span,
                "write every time in one zone, or each with an offset such as +01:00",
                code="data-unreadable-cell",
            )


def _unreadable(entry: Entry, what: str, example: str) -> GpssError:
    message = f"`{entry.text}` is not {what}" if entry.text else f"this row lacks {what}"
    return fault(message, entry.span, f"write it like {example}", code="data-unreadable-cell")
