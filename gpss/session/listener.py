"""How a program hears of what a session does, as it happens."""

from __future__ import annotations

from collections.abc import Mapping

from gpss.results.live import Move, Stay
from gpss.results.snapshot import Datum, Snapshot
from gpss.source import Diagnostic


class Listener:
    """Hears of what a session does. This one ignores it all: override what you need."""

    def report(self, snapshot: Snapshot) -> None:
        """The model asks for the standard report, or `finish` makes that of an unfinished run."""

    def output(self, text: str) -> None:
        """The model writes to the terminal."""

    def journal(self, text: str) -> None:
        """The model says what GPSS World would put in its journal, such as the value of a SHOW."""

    def warn(self, warning: Diagnostic) -> None:
        """The run gives a warning, or `finish` a finding."""

    def sampled(self, time: float, values: Mapping[str, Datum]) -> None:
        """The measures given to `Session.sample` have been read."""

    def moved(self, move: Move) -> None:
        """A transaction that is being traced has entered a block, or has been refused."""

    def stayed(self, stay: Stay) -> None:
        """A stay has ended, after `Session.keep_records`."""

    def read_line(self) -> str | None:
        """The model reads from the terminal. None is the end of the input."""
        return None

    def poll(self) -> bool:
        """Called many times a second during a run. True interrupts it."""
        return False
