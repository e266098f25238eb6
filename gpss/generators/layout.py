"""Tables and figures as plain text."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from decimal import Decimal


def table(
    headings: Sequence[str], rows: Iterable[Sequence[object]], words: Sequence[int] = ()
) -> str:
    """The rows under their headings, with four decimals for floats.

    Columns line up on the right, but for those whose index is in `words`.
    """
    lines = [list(headings)]
    lines += [[_shown(cell) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    return "\n".join(
        "  ".join(
            cell.ljust(width) if index in words else cell.rjust(width)
            for index, (cell, width) in enumerate(zip(line, widths, strict=True))
        ).rstrip()
        for line in lines
    )


def _shown(cell: object) -> str:
    if not isinstance(cell, float):
        return str(cell)
    return f"{cell:z.4f}" if abs(cell) < 1e12 else f"{cell:.6g}"


def figure(value: float, digits: int = 6) -> str:
    """The number to so many significant digits, without an exponent, which old GPSS cannot read."""
    return format(Decimal(f"{value:z.{digits}g}"), "f")


def exact(value: float) -> str:
    """The shortest text that reads back as the same number."""
    return repr(value + 0.0).removesuffix(".0")  # adding 0 turns -0.0 into 0.0
