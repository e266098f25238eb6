"""Dates, clock times and durations, in the spellings that people and programs use."""

from __future__ import annotations

import math
import re
from collections.abc import Mapping
from contextlib import suppress
from datetime import date
from typing import Literal, NamedTuple

DateOrder = Literal["dmy", "mdy", "ymd"]
ClockForm = Literal["h:mm", "m:ss"]

MINUTE, HOUR, DAY = 60, 3600, 86_400
UNITS = {"seconds": 1, "minutes": MINUTE, "hours": HOUR, "days": DAY}
"""The units that times can be given in, each in seconds."""

STAMP_DECIMALS = 4
"""How many decimals of a second are exact in a float that counts seconds from the year 1."""

_LONGEST_TEXT = 60  # no date or duration has more characters
_FIRST_YEAR_OF_1900S = 70  # a year of two digits is from 1970 to 2069
_UNIT_WORDS = {
    **dict.fromkeys(("ms", "мс"), 0.001),
    **dict.fromkeys(("s", "sec", "secs", "second", "seconds", "с", "сек"), 1),
    **dict.fromkeys(("m", "min", "mins", "minute", "minutes", "м", "мин"), MINUTE),
    **dict.fromkeys(("h", "hr", "hrs", "hour", "hours", "ч", "час"), HOUR),
    **dict.fromkeys(("d", "day", "days", "д", "дн"), DAY),
}
_MONTH_NAMES = (
    "january february march april may june july august september october november december",
    "januar februar märz april mai juni juli august september oktober november dezember",
    "января февраля марта апреля мая июня июля августа сентября октября ноября декабря",
)
# A month is known by its name, or by its first three letters or more.
_MONTHS = {
    name[:length]: month
    for names in _MONTH_NAMES
    for month, name in enumerate(names.split(), 1)
    for length in range(3, len(name) + 1)
}

_CLOCK = re.compile(
    r"""
    (?<![\d.])
    (?P<fields>
        \d{1,5} (?::[0-5]\d){1,2} (?:[.,]\d+)?    # 9:40, 9:40:05 or 3:58.5
      | \d\d? (?:\.[0-5]\d)? (?=[ ]?[ap]\.?m)      # 9 or 9.40, but only before AM or PM
    )
    (?: [ ]? (?P<half>[ap]) \.? [ ]? m\b \.? )?
    (?: [ ]? (?P<zone>
        (?:utc|gmt)? [-+]\d\d (?::?\d\d)?         # an offset
      | z | utc | msk
      | (?!oct|sept|sat) [a-z]{2,3}t              # a name such as CET or CEST
    )\b )?
    """,
    re.VERBOSE,
)
# Unusual spellings, which are rewritten in a usual one before anything else is done.
_RESPELLINGS = (
    (re.compile(r"^(\d{4})(\d\d)(\d\d)t(\d\d)(\d\d)(\d\d)"), r"\1-\2-\3 \4:\5:\6"),  # ISO
    (re.compile(r"(?<=/\d{4}):(?=\d\d:)"), " "),  # 04/Mar/2024:09:40:00, as web servers write
    (re.compile(r"(?<=\d\d) (\d\d?)\.(\d\d)\.(\d\d)$"), r" \1:\2:\3"),  # 04.03.2024 09.40.00
    (re.compile(r"(\d+)年(\d+)月(\d+)日"), r"\1-\2-\3 "),
)
# What a date may have that says nothing more: a weekday, small words, and the `th` of `4th`.
_FILLER = re.compile(
    r"\b(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?|\b(?:at|of|uhr|г)\b\.?|,|(?<=\d)(?:st|nd|rd|th|t)\b"
)
_NUMERIC_DATE = re.compile(r"(\d{4}|\d\d?)([-/.]) ?(\d\d?)\2 ?(\d{4}|\d\d?)\.?")
_NAMED_DATE = re.compile(r"(?:(?:\d{1,4}|[^\W\d]{3,9})\b[-/. ]*){3}")
_DURATION_PART = re.compile(r"(\d+(?:[.,]\d+)?) ?([^\W\d_]+)\.?,? ?")
_ISO_DURATION = re.compile(r"p(\d+d)?t((?:[\d.]+[hms])+)")


def unit_name(seconds: float) -> str:
    """What to call a unit of time that is so long, in the plural."""
    names = (name for name, length in UNITS.items() if math.isclose(length, seconds, rel_tol=1e-4))
    return next(names, f"units of {seconds:g} seconds")


class Clock(NamedTuple):
    """Two or three numbers with colons between them. It may be a time of day or a duration."""

    fields: tuple[float, ...]
    is_time_of_day: bool
    """It had AM or PM, and its hours have been put on the 24-hour clock."""

    def seconds(self, form: ClockForm = "h:mm") -> float:
        """The seconds from 0:00:00.

        `form` says what two fields mean, unless AM, PM or a fraction of a second settles it.
        """
        first, second, *third = self.fields
        is_minutes = not (third or self.is_time_of_day) and (form == "m:ss" or second % 1)
        if is_minutes:
            return first * MINUTE + second
        return first * HOUR + second * MINUTE + sum(third)


class Stamp(NamedTuple):
    """A date, a clock time, or both."""

    days: Mapping[DateOrder, int]
    """The number of the day, for each order of day, month and year that gives a true date."""
    clock: Clock | None
    zone: str

    def offset(self) -> int | None:
        """How many seconds the zone is ahead of UTC, or None if the stamp does not say."""
        if self.zone in ("z", "utc", "gmt"):
            return 0
        if match := re.search(r"([-+])(\d\d):?(\d\d)?", self.zone):
            seconds = int(match[2]) * HOUR + int(match[3] or 0) * MINUTE
            return -seconds if match[1] == "-" else seconds
        return None


def stamp_in(text: str) -> Stamp | None:
    """What the text says, if the whole of it is a date, a clock time, or both."""
    if len(text) > _LONGEST_TEXT:
        return None
    text = text.lower()
    for pattern, spelling in _RESPELLINGS:
        text = pattern.sub(spelling, text)
    clock, zone = None, ""
    if match := _CLOCK.search(text):
        clock, zone = _clock(match["fields"], match["half"]), match["zone"] or ""
        if clock is None:
            return None
        text = f"{text[: match.start()]} {text[match.end() :]}"
    rest = " ".join(_FILLER.sub(" ", text).split())
    if not rest:
        # In `09:00-09:20`, the second time is the end of a range and not a zone's offset.
        if clock is None or (len(clock.fields) == 2 and zone.startswith("-")):
            return None
        return Stamp({}, clock, zone)
    days = _days(rest)
    if not days or (clock and clock.seconds() > DAY):
        return None
    return Stamp(days, clock, zone)


def _clock(written: str, half: str | None) -> Clock | None:
    """The clock time of these fields. `half` is the `a` of AM or the `p` of PM, if it had one."""
    written = written.replace(",", ".") if ":" in written else written.replace(".", ":")
    first, *rest = map(float, written.split(":"))
    if not half:
        return Clock((first, *rest), is_time_of_day=False)
    if not 1 <= first <= 12:
        return None
    hour = first % 12 + (12 if half == "p" else 0)
    return Clock((hour, *(rest or [0.0])), is_time_of_day=True)


def _days(text: str) -> dict[DateOrder, int]:
    """The number of the day, for each order in which the text is a true date."""
    readings = _numeric_readings(text) or _named_readings(text)
    days = {}
    for order, (year, month, day) in readings.items():
        if len(year) in (2, 4):
            with suppress(ValueError):  # there is no such day
                days[order] = date(_full_year(year), int(month), int(day)).toordinal()
    return days


def _full_year(written: str) -> int:
    year = int(written)
    if len(written) == 4:
        return year
    return year + (1900 if year >= _FIRST_YEAR_OF_1900S else 2000)


def _in_any_order(year: str, month: str, day: str) -> dict[DateOrder, tuple[str, str, str]]:
    """The readings of a date that leaves no doubt."""
    return {"dmy": (year, month, day), "mdy": (year, month, day), "ymd": (year, month, day)}


def _numeric_readings(text: str) -> dict[DateOrder, tuple[str, str, str]]:
    """The year, month and day of a date in figures, for each order that is in use with its form."""
    match = _NUMERIC_DATE.fullmatch(text)
    if not match:
        return {}
    first, separator, second, third = match.groups()
    if len(first) == 4:
        return _in_any_order(first, second, third)
    readings: dict[DateOrder, tuple[str, str, str]] = {"dmy": (third, second, first)}
    if separator != ".":
        readings["mdy"] = (third, first, second)
    if separator == "-":
        readings["ymd"] = (first, second, third)
    return readings


def _named_readings(text: str) -> dict[DateOrder, tuple[str, str, str]]:
    """The year, month and day of a date that names its month."""
    # Put a blank wherever a digit meets a letter, as in `4mar2024`.
    text = re.sub(r"(?<=\d)(?=[^\W\d])|(?<=[^\W\d])(?=\d)", " ", text)
    words = re.findall(r"\w+", text) if _NAMED_DATE.fullmatch(text) else []
    months = [_MONTHS[word] for word in words if word in _MONTHS]
    numbers = [word for word in words if word.isdecimal()]
    if len(months) != 1 or len(numbers) != 2:
        return {}
    day, year = reversed(numbers) if len(numbers[0]) == 4 else numbers
    return _in_any_order(year, str(months[0]), day)


def is_duration(text: str) -> bool:
    return duration_in(text) is not None


def duration_in(text: str) -> float | None:
    """The seconds of a text like `45 s`, `1h 20m`, `2 days 3:04:05` or `PT3M58S`, or else None."""
    if len(text) > _LONGEST_TEXT:
        return None
    text = text.lower()
    if iso := _ISO_DURATION.fullmatch(text):
        text = (iso[1] or "0d") + iso[2]
    parts, position = [], 0
    while (match := _DURATION_PART.match(text, position)) and match[2] in _UNIT_WORDS:
        parts.append(float(match[1].replace(",", ".")) * _UNIT_WORDS[match[2]])
        position = match.end()
    if parts and position < len(text):
        rest = stamp_in(text[position:])
        if not rest or rest.days or not rest.clock:
            return None
        parts.append(rest.clock.seconds())
    return sum(parts) if parts else None
