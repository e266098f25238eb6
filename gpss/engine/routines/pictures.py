"""Filling in the pictures of PUTPIC."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from decimal import ROUND_HALF_UP, Decimal, localcontext

from gpss.engine.core.cells import as_number

_FIELD = re.compile(r"\*+(?:\.(\*+))?")


def filled(picture: Sequence[str], items: Iterable[object]) -> list[str]:
    """The picture with an item in each field of asterisks, for as long as there are items."""
    remaining = iter(items)

    def fill(field: re.Match[str]) -> str:
        item = next(remaining, None)
        if item is None:
            return field[0]
        if isinstance(item, str):
            return item.ljust(len(field[0]))
        width, decimals = len(field[0]), len(field[1] or "")
        with localcontext(rounding=ROUND_HALF_UP):
            return format(Decimal(as_number(item)), f"z{width}.{decimals}f")

    return [_FIELD.sub(fill, line) for line in picture]


def carriage_controlled(lines: Iterable[str]) -> list[str]:
    """On the terminal, a 0 in column 1 asks for an empty line first."""
    return [f"\n {line[1:]}" if line[:1] == "0" else line for line in lines]
