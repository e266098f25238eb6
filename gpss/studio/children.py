"""A process apart from the server, and the two ends of the pipe to it."""

from __future__ import annotations

import asyncio
import multiprocessing
import os
import queue
import signal
import threading
from collections.abc import Callable
from contextlib import suppress
from importlib import import_module
from typing import Any, Protocol


class Pipe(Protocol):
    """One end of a `multiprocessing.Pipe`, whose class differs from system to system."""

    def send(self, message: Any, /) -> None: ...
    def recv(self) -> Any: ...
    def close(self) -> None: ...


class Child:
    """The server's end. Threads do the reading and writing, so the server never waits for it.

    The process is spawned on every system, and calls `work(pipe)` in the module that is named.
    `hear` is given each of its messages, and `on_crash` is called if it ends without being told to.
    Both are called in the event loop.
    """

    def __init__(
        self, module: str, hear: Callable[[Any], None], on_crash: Callable[[], None]
    ) -> None:
        context = multiprocessing.get_context("spawn")
        self.pipe, far_end = context.Pipe()
        self.process = context.Process(target=_begin, args=(module, far_end))
        self.process.start()
        far_end.close()
        self.hear, self.on_crash = hear, on_crash
        self.is_dismissed = False
        self.loop = asyncio.get_running_loop()
        self.outbox: queue.SimpleQueue[object] = queue.SimpleQueue()
        self.writer = threading.Thread(target=self._write, daemon=True)
        self.writer.start()
        threading.Thread(target=self._read, daemon=True).start()

    def send(self, message: object) -> None:
        self.outbox.put(message)

    def dismiss(self) -> None:
        """End the process, whatever it is doing. Nothing more is heard of it."""
        self.is_dismissed = True
        self.process.kill()

    def _write(self) -> None:
        """Send the messages of the outbox, until None is put there."""
        with suppress(OSError):
            while (message := self.outbox.get()) is not None:
                self.pipe.send(message)

    def _read(self) -> None:
        """Pass the child's messages to the event loop, and tidy up when the child has ended."""
        with suppress(RuntimeError):  # the event loop has closed
            with suppress(EOFError, OSError):
                while True:
                    self.loop.call_soon_threadsafe(self._tell, self.hear, self.pipe.recv())
            self.loop.call_soon_threadsafe(self._tell, self.on_crash)
        self.outbox.put(None)
        self.writer.join()
        self.pipe.close()
        self.process.join()

    def _tell(self, callback: Callable[..., None], *arguments: object) -> None:
        """Call the callback, unless the child has been dismissed in the meantime."""
        if not self.is_dismissed:
            callback(*arguments)


def _begin(module: str, pipe: Pipe) -> None:
    """Do the module's work in the child. Ctrl-C is left to the server, which ends its children."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    with suppress(BrokenPipeError, ConnectionResetError):  # the server has gone
        import_module(module).work(pipe)


def listen(pipe: Pipe, hear: Callable[[Any], None]) -> None:
    """In a child, have a thread pass on each message. The child ends when the server does."""

    def read() -> None:
        with suppress(EOFError, OSError):
            while True:
                hear(pipe.recv())
        os._exit(0)

    threading.Thread(target=read, daemon=True).start()
