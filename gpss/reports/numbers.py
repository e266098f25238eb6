"""Numbers and other values, as reports print them."""

from __future__ import annotations

import math

from gpss.results import Datum
from gpss.source import printable


def fixed(value: float, decimals: int = 3) -> str:
    """An exact half is rounded away from zero, as in GPSS World's reports."""
    if abs(value) < 1e11 and abs(value) * 2**decimals % 1.0 == 0.5:
        value = math.nextafter(value, 2.0 * value)
    return f"{value:z.{decimals}f}"


def datum(value: Datum, decimals: int = 3) -> str:
    if isinstance(value, str):
        return printable(value).replace("\n", " ")
    return "UNSPECIFIED" if value is None else fixed(value, decimals)


def brief(value: Datum) -> str:
    """With no more digits than a reader needs."""
    if not isinstance(value, float | int):
        return "-" if value is None else datum(value)
    if value == round(value, 0) and abs(value) < 1e15:
        return f"{value:z.0f}"
    return f"{value:.3f}" if 1.0 <= abs(value) < 1e15 else f"{value:.4g}"


def columns(*fields: tuple[object, int], start: int = 0) -> str:
    """Each field ends at its column; an overlong one pushes the rest to the right."""
    line = ""
    for text, end in fields:
        line += f" {text}".rjust(end - start)
        start = end
    return line
