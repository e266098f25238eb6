"""Numbers and other values, as reports print them."""

from __future__ import annotations

import math
from collections.abc import Iterator
from itertools import product

from gpss.results import Datum, MatrixRow
from gpss.source import printable


def fixed(value: float, decimals: int = 3) -> str:
    """The number with so many decimals, rounded as GPSS World rounds.

    It rounds first to 17 significant digits, and then a half away from zero.
    """
    if abs(value) < 1e11:
        mantissa, _, exponent = f"{abs(value):.16e}".partition("e")
        kept = int(exponent) + 1 + decimals
        if kept >= 0 and mantissa.replace(".", "")[kept:].rstrip("0") == "5":
            # What is dropped is just a half, so a nudge outwards settles which way it goes.
            value += math.copysign(0.25 * 10.0**-decimals, value)
    return f"{value:z.{decimals}f}"


def percentage(part: int, total: float) -> str:
    """A share in per cent, to two decimals. Whole numbers are used, so a half is always seen."""
    hundredths = (20_000 * part + total) // (2 * total)
    return f"{hundredths / 100:.2f}"


def datum(value: Datum, decimals: int = 3) -> str:
    """A number, a string or UNSPECIFIED, on one line and safe for a terminal."""
    if isinstance(value, str):
        return printable(value).replace("\n", " ")
    return "UNSPECIFIED" if value is None else fixed(value, decimals)


def brief(value: Datum) -> str:
    """The value with no more digits than a reader needs, or `-` if there is none."""
    if not isinstance(value, float | int):
        return "-" if value is None else datum(value)
    if value == round(value, 0) and abs(value) < 1e15:
        return f"{value:z.0f}"
    return f"{value:.3f}" if 1.0 <= abs(value) < 1e15 else f"{value:.4g}"


def elements(matrix: MatrixRow) -> Iterator[tuple[tuple[int, ...], Datum]]:
    """Each element of a matrix in the order of a report: its indices, from 1, and its value."""
    indices = product(*(range(1, size + 1) for size in matrix.shape))
    return zip(indices, matrix.values, strict=True)
