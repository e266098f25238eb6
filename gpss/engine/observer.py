"""How a simulation reaches the world outside it."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import NamedTuple

from gpss.source import Diagnostic


class Move(NamedTuple):
    """An attempt by a transaction to enter a block."""

    clock: float
    transaction: int
    block: int
    entered: bool
    """False if the block refused it."""
    traced: bool
    """Whether the transaction has passed a TRACE block."""


class Observer:
    """Hears of a run's reports and messages. This one ignores them all."""

    def report(self, chains: bool) -> None:
        """The model asks for the standard report, with the events chains if `chains` is set."""

    def output(self, text: str) -> None:
        """The model writes to the terminal."""

    def journal(self, text: str) -> None:
        """The model gives a line that GPSS World would put in its journal."""

    def warn(self, warning: Diagnostic) -> None:
        """Something in the model is probably a mistake, but the run goes on."""

    def moved(self, move: Move) -> None:
        """A block has been entered or has refused, and the trace shows it."""

    def read_line(self) -> str | None:
        """A line of the standard input, or None at its end."""
        return None

    def poll(self) -> bool:
        """This is called many times a second. Returning True interrupts the run."""
        return False


class Alarm:
    """Rings at a time, after the events of that time, and then at each interval if it has one."""

    def __init__(self, first: float, ring: Callable[[], None], interval: float = math.inf) -> None:
        self.first = first
        self.ring = ring
        self.interval = interval
        self.rung = 0  # how often it has rung; a CLEAR sets this back to 0

    @property
    def due(self) -> float:
        """The time at which it rings next."""
        return self.first + self.rung * self.interval if self.rung else self.first
