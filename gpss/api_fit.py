"""Fitting a distribution to observed data, for Python and for `gpss fit`."""

from __future__ import annotations

import math
from collections.abc import Sequence
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from gpss.datafiles.moments import UNITS, ClockForm, DateOrder
from gpss.datafiles.numerals import Mark
from gpss.datafiles.observations import observations_in
from gpss.datafiles.reading import Reading
from gpss.datafiles.table_files import table_in_data, table_in_file
from gpss.fitting.family_names import FAMILY_NAMES
from gpss.source import GpssError, Limits
from gpss.source.decoding import encoding_named

if TYPE_CHECKING:
    from gpss.fitting.outcome import Fit


def fit(
    data: str | PathLike[str] | Any,
    *,
    column: str | int | None = None,
    gaps: bool | None = None,
    start: str | int | None = None,
    end: str | int | None = None,
    sheet: str | int | None = None,
    unit: str | None = None,
    scale: float = 1.0,
    above: float | None = None,
    below: float | None = None,
    counts: bool | None = None,
    family: str | None = None,
    dialect: str = "world",
    decimal: Mark | None = None,
    dates: DateOrder | None = None,
    clock: ClockForm | None = None,
    encoding: str | None = None,
    limits: Limits | None = None,
) -> Fit:
    """Fit distributions to a file, a list, a series or a data frame, and choose the best.

    Each keyword is the option of `gpss fit` that has its name. A fault in the data is raised as a
    `GpssError`, and what is merely doubtful is in the `warnings` of the fit.
    """
    _check_choice("unit", unit, list(UNITS))
    _check_choice("family", family, FAMILY_NAMES)
    _check_choice("dialect", dialect, ("world", "h", "classic"))
    _check_choice("decimal", decimal, ("point", "comma"))
    _check_choice("dates", dates, ("dmy", "mdy", "ymd"))
    _check_choice("clock", clock, ("h:mm", "m:ss"))
    if not 0 < scale < math.inf:
        raise ValueError("the scale must be a positive number")
    if (start is None) != (end is None) or (start is not None and (gaps or column is not None)):
        raise ValueError("give `start` and `end` together, and without `column` or `gaps`")
    reading = Reading(
        column=_name(column),
        gaps=gaps,
        start=_name(start),
        end=_name(end),
        sheet=_name(sheet),
        unit=unit,
        decimal=decimal,
        dates=dates,
        clock=clock,
        encoding=encoding and encoding_named(encoding),
    )
    if isinstance(data, str | PathLike):
        table = table_in_file(Path(data), (limits or Limits()).file_size, reading)
    else:
        table = table_in_data(data)
    observations = observations_in(table, reading).scaled(float(scale)).within(above, below)

    # Only now, as SciPy is slow to load and a faulty file does not need it.
    from gpss.fitting.analysis import analysed

    try:
        return analysed(observations, family, counts, dialect)
    except GpssError as error:  # what was left out may be why there is too little to fit
        raise GpssError(*error.diagnostics, *observations.warnings) from None


def _name(given: str | int | None) -> str | None:
    return None if given is None else str(given)


def _check_choice(name: str, given: str | None, choices: Sequence[str]) -> None:
    if given is not None and given not in choices:
        raise ValueError(f"`{name}` must be one of {', '.join(choices)}, not {given!r}")
