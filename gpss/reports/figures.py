"""Numbers as pages and pictures show them."""

from __future__ import annotations


def number(value: float, digits: int = 4) -> str:
    """The value to so many digits, but a large one whole and with commas."""
    if 10.0**digits / 10.0 <= abs(value) < 1e15:
        return f"{value:,.0f}"
    return f"{value:.{digits}g}" if value else "0"


def percent(share: float) -> str:
    """A share from 0 to 1 as a percentage with one decimal."""
    return f"{share:.1%}"
