"""What the user can say about how a table is to be read."""

from __future__ import annotations

from typing import NamedTuple

from gpss.datafiles.moments import ClockForm, DateOrder
from gpss.datafiles.numerals import Mark


class Reading(NamedTuple):
    """The options of `gpss fit` that concern the file. What is None is told from the file."""

    column: str | None = None
    gaps: bool | None = None
    start: str | None = None
    end: str | None = None
    sheet: str | None = None
    unit: str | None = None
    decimal: Mark | None = None
    dates: DateOrder | None = None
    clock: ClockForm | None = None
    encoding: str | None = None
