"""Run-time errors, and the checks on numbers that raise them."""

from __future__ import annotations

from typing import Final

from mypy_extensions import i64

LARGEST_WHOLE: Final = 9e15
LARGEST: Final = 1.7e308


class Fault(Exception):
    """An error in a run: its cause, a hint and its code. The simulation adds the place."""

    def __init__(self, message: str, help: str = "", code: str = "") -> None:
        super().__init__(message, help)
        self.message = message
        self.help = help
        self.code = code


class Halted(Exception):
    """Unwinds a PLUS procedure when the user interrupts or the model exits."""


def _refuse(value: float, purpose: str) -> None:
    """Apart from its callers, which are then small enough for the C compiler to inline."""
    raise Fault(
        f"{shown(value) if -LARGEST < value < LARGEST else 'the result'} is too large {purpose}"
    )


def whole(value: float) -> i64:
    """Truncated toward zero."""
    if not -LARGEST_WHOLE < value < LARGEST_WHOLE:
        _refuse(value, "to be used as a whole number")
    return int(value)


def finite(value: float) -> float:
    if not -LARGEST < value < LARGEST:
        _refuse(value, "for a number")
    return value


def shown(value: float) -> str:
    return f"{value:.10g}"
