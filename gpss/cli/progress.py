"""One line of progress on a terminal, and Ctrl-C as a request to stop."""

from __future__ import annotations

import os
import signal
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

_QUIET_SECONDS = 1.0
_SECONDS_BETWEEN = 0.2
_BAR_WIDTH = 20


class Progress:
    def __init__(self) -> None:
        self.is_wanted = sys.stderr.isatty() and os.environ.get("TERM") != "dumb"
        self.due = time.monotonic() + _QUIET_SECONDS
        self.is_shown = False
        self.interrupted = False

    def is_due(self) -> bool:
        return self.is_wanted and time.monotonic() >= self.due

    def show(self, share: float, text: str) -> None:
        self.due = time.monotonic() + _SECONDS_BETWEEN
        share = min(1.0, max(0.0, share))
        bar = f"[{'#' * int(share * _BAR_WIDTH):<{_BAR_WIDTH}}] {share:4.0%}  " if share else ""
        width = os.get_terminal_size(sys.stderr.fileno()).columns or 80
        sys.stderr.write(f"\r{(bar + text)[: width - 1]}\x1b[K")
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
