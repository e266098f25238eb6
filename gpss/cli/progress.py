"""One line of progress on a terminal, and Ctrl-C as a request to stop."""

from __future__ import annotations

import math
import os
import signal
import sys
import threading
import time
from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager

from gpss.cli.version import HOW_TO_COMPILE, is_compiled
from gpss.source import Diagnostic

_SECONDS_UNCOMPILED = 5.0  # before the note of slowness
_QUIET_SECONDS = 1.0  # before the line of progress is first drawn
_SECONDS_BETWEEN = 0.2  # before it is drawn again
_BAR_WIDTH = 20


class SlownessNote:
    """Tells the user once, when a run has become long, that the engine is not compiled."""

    def __init__(
        self, ignored_codes: Collection[str] = (), clock: Callable[[], float] = time.process_time
    ) -> None:
        """The usual clock is the processor's, so that a wait for input is not taken for work."""
        self.ignored_codes = ignored_codes
        self.clock = clock
        self.due_at = clock() + _SECONDS_UNCOMPILED

    def due(self) -> Diagnostic | None:
        """The note, if now is the time for it."""
        if self.clock() < self.due_at:
            return None
        self.due_at = math.inf
        message = "this gpss is not compiled, so a long run takes about 40 times as long"
        note = Diagnostic(message, help=HOW_TO_COMPILE, severity="note", code="not-compiled")
        return None if is_compiled() or note.code in self.ignored_codes else note


class Progress:
    """A line on a terminal's standard error that is drawn over as a long piece of work goes on."""

    def __init__(self) -> None:
        self.is_wanted = sys.stderr.isatty() and os.environ.get("TERM") != "dumb"
        self.due = time.monotonic() + _QUIET_SECONDS
        self.is_shown = False
        self.interrupted = False

    def is_due(self) -> bool:
        """Whether it is time to draw the line again."""
        return self.is_wanted and time.monotonic() >= self.due

    def show(self, share: float, text: str) -> None:
        """Draw the text, after a bar if some share of the work is known to be done."""
        # Rich is slow to load, and most runs are over before it is needed.
        from rich.console import Console
        from rich.progress_bar import ProgressBar
        from rich.table import Table
        from rich.text import Text

        self.due = time.monotonic() + _SECONDS_BETWEEN
        share = min(1.0, max(0.0, share))
        bar = (ProgressBar(1.0, share, _BAR_WIDTH), Text(f"{share:4.0%}")) if share else ()
        line = Table.grid(padding=(0, 1))
        line.add_row(*bar, Text(text, no_wrap=True, overflow="crop"))
        console = Console(stderr=True)
        with console.capture() as drawn:
            console.print(line, width=console.width - 1)
        sys.stderr.write(f"\r{drawn.get().splitlines()[0]}\x1b[K")
        sys.stderr.flush()
        self.is_shown = True

    def erase(self) -> None:
        if self.is_shown:
            sys.stderr.write("\r\x1b[K")
            sys.stderr.flush()
            self.is_shown = False

    @contextmanager
    def catching_interrupts(self) -> Iterator[None]:
        """The first Ctrl-C sets `interrupted`; a second one stops the program where it is."""

        def handle(_signal: int, _frame: object) -> None:
            if self.interrupted:
                raise KeyboardInterrupt
            self.interrupted = True

        self.interrupted = False
        self.due = time.monotonic() + _QUIET_SECONDS
        is_main = threading.current_thread() is threading.main_thread()
        previous = signal.signal(signal.SIGINT, handle) if is_main else None
        try:
            yield
        finally:
            self.erase()
            if is_main:
                signal.signal(signal.SIGINT, previous)
