"""Run-time errors, and the checks on numbers that raise them."""

from __future__ import annotations

from typing import Final

from mypy_extensions import i64

LARGEST_WHOLE: Final = 9e15
LARGEST: Final = 1.7e308


class Fault(Exception):
    """An error in a run: its cause, a hint and its code. The simulation adds the place."""

    def __init__(self, message: str, help: str = "", *, code: str) -> None:
        super().__init__(message, help)
        self.message = message
        self.help = help
        self.code = code


class Halted(Exception):
    """Unwinds a PLUS procedure when the user interrupts or the model exits."""


def _refuse(value: float, purpose: str) -> None:
    """This stands apart from its callers, so that they are small enough to be inlined."""
    subject = shown(value) if -LARGEST < value < LARGEST else "the result"
    raise Fault(f"{subject} is too large {purpose}", code="bad-calculation")


def whole(value: float) -> i64:
    """The value as a whole number, truncated toward zero."""
    if not -LARGEST_WHOLE < value < LARGEST_WHOLE:
        _refuse(value, "to be used as a whole number")
    return int(value)


def finite(value: float) -> float:
    """The value itself, unless it has overflowed."""
    if not -LARGEST < value < LARGEST:
        _refuse(value, "for a number")
    return value


def shown(value: float) -> str:
    """A number as messages give it."""
    return f"{value:.10g}"
