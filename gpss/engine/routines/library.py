"""The library's procedures on strings, angles and other transactions."""

from __future__ import annotations

import math
import re
from collections.abc import Callable

from gpss.engine.core.cells import UNSPECIFIED, as_number, as_text
from gpss.engine.core.faults import Fault, shown, whole
from gpss.engine.core.transaction import Transaction
from gpss.engine.entities import Entities

Routine = Callable[..., object]
"""A library procedure, which takes the values of its arguments."""

# A text that starts with a time of day, a date or a letter.
_NO_NUMBER = r"\s*(\d+:\d\d|\d{4}-\d\d-\d\d|[^\W\d])"
_CHARACTERS_PER_STEP = 64  # copying so many costs as much as a block entry


def as_whole(value: object) -> int:
    """Any value as a whole number."""
    return whole(as_number(value))


def _count(value: object) -> int:
    """A number of characters or of copies. One below 0 counts as 0."""
    return max(0, as_whole(value))


def _data_type(value: object) -> str:
    if isinstance(value, float):
        return "INTEGER" if value.is_integer() and abs(value) < 2**31 else "REAL"
    return "UNSPECIFIED" if value is UNSPECIFIED else "STRING"


def _substring(text: object, offset: object, count: object = None) -> str:
    """So many characters from an offset that counts from 1, or all the rest."""
    rest = as_text(text)[max(1, as_whole(offset)) - 1 :]
    return rest if count is None else rest[: _count(count)]


def _right(text: object, count: object) -> str:
    return as_text(text)[max(0, len(as_text(text)) - _count(count)) :]


def _word(text: object, number: object) -> str:
    """The word of that number, counting from 1, or nothing if there is none."""
    words, position = as_text(text).split(), as_whole(number)
    return words[position - 1] if 1 <= position <= len(words) else ""


def _order(first: object, second: object) -> float:
    """The procedure StringCompare, which gives -1, 0 or 1."""
    one, other = as_text(first), as_text(second)
    if one == other:
        return 0.0
    return -1.0 if one < other else 1.0


def _angle(function: Callable[[float], float]) -> Routine:
    """A trigonometric function, as a procedure."""

    def routine(value: object) -> float:
        try:
            return function(as_number(value))
        except ValueError:
            raise Fault(
                f"{shown(as_number(value))} is not from -1 to 1", code="bad-calculation"
            ) from None

    return routine


class Routines:
    """The procedures that need the simulation, for its limits or for its transactions."""

    def __init__(self, entities: Entities) -> None:
        self.entities = entities
        self.machine = entities.machine

    def _value(self, text: object) -> float:
        """The number that the text starts with. A time of day or a heading gets a warning."""
        if isinstance(text, str) and re.match(_NO_NUMBER, text):
            self.machine.warn(
                "VALUE reads only the number that a text starts with: 09:40 is 9, and a word is 0",
                'for a file of arrivals, `GENERATE "log.csv"` reads clock times and headings',
                code="text-as-number",
            )
        return as_number(text)

    def table(self) -> dict[str, Routine]:
        """Every procedure of this module, by its name."""
        return {
            "ACOS": _angle(math.acos),
            "ASIN": _angle(math.asin),
            "ATAN": _angle(math.atan),
            "ATN": _angle(math.atan),
            "TAN": _angle(math.tan),
            "FLT": as_number,
            "ALIGN": self._align,
            "CATENATE": self._join,
            "COPIES": self._copies,
            "DATATYPE": _data_type,
            "FIND": lambda needle, text: float(as_text(text).find(as_text(needle)) + 1),
            "LEFT": lambda text, count: as_text(text)[: _count(count)],
            "LEN": lambda text: float(len(as_text(text))),
            "LENGTH": lambda text: float(len(as_text(text))),
            "LOWERCASE": lambda text: as_text(text).lower(),
            "PLACE": self._place,
            "POLYCATENATE": self._join,
            "RIGHT": _right,
            "SSG": lambda text, offset, *count: _substring(text, offset, *count[:1]),
            "STRING": as_text,
            "STRINGCOMPARE": _order,
            "SUBSTRING": _substring,
            "TRIM": lambda text: as_text(text).strip(),
            "UPPERCASE": lambda text: as_text(text).upper(),
            "VALUE": self._value,
            "WORD": _word,
            "QUERYXNASSEMBLYSET": lambda number: float(self._transaction(number).family),
            "QUERYXNEXIST": self._exists,
            "QUERYXNM1": lambda number: self._transaction(number).mark,
            "QUERYXNPARAMETER": self._parameter,
            "QUERYXNPRIORITY": lambda number: self._transaction(number).priority,
        }

    def _make_room(self, length: int) -> None:
        """Refuse a string that would be longer than the limit."""
        if length > (most := self.entities.program.limits.file_size):
            message = f"a string would be longer than the limit of {most:,} characters"
            raise Fault(message, "raise the limit with `--max-file-size`", code="limit-reached")
        # Long strings are slow to copy, so they count for more against the limit on steps.
        self.machine.supervisor.steps += length // _CHARACTERS_PER_STEP

    def _join(self, *values: object) -> str:
        texts = [as_text(value) for value in values]
        self._make_room(sum(map(len, texts)))
        return "".join(texts)

    def _copies(self, text: object, count: object) -> str:
        self._make_room(len(as_text(text)) * _count(count))
        return as_text(text) * _count(count)

    def _align(self, insert: object, text: object, end: object) -> str:
        """Write the insert over the text, so that it ends at that position."""
        return self._overwrite(as_text(insert), text, as_whole(end) - len(as_text(insert)))

    def _place(self, insert: object, text: object, offset: object) -> str:
        """Write the insert over the text, so that it starts at that position."""
        return self._overwrite(as_text(insert), text, as_whole(offset) - 1)

    def _overwrite(self, insert: str, text: object, start: int) -> str:
        """Write over the text from that index. What would fall before its start is dropped."""
        if start < 0:
            insert, start = insert[-start:], 0
        self._make_room(start + len(insert))
        return as_text(text)[:start].ljust(start) + insert + as_text(text)[start + len(insert) :]

    def _exists(self, number: object) -> float:
        """The procedure QueryXNExist."""
        return 1.0 if self.machine.population.numbered(as_whole(number)) else 0.0

    def _transaction(self, number: object) -> Transaction:
        """The transaction of that number, which must be in the model."""
        x = self.machine.population.numbered(as_whole(number))
        if x is None:
            raise Fault(
                f"there is no transaction {as_whole(number)}",
                "ask QueryXNExist first",
                code="no-transaction",
            )
        return x

    def _parameter(self, number: object, which: object) -> object:
        """The procedure QueryXNParameter."""
        x = self._transaction(number)
        key = self.entities.registry("parameter").fetch(as_whole(which))
        if key not in x.parameters:
            raise Fault(f"transaction {x.number} has no {key.describe()}", code="missing-parameter")
        return x.parameters[key]
