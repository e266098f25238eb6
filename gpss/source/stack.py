"""Room on the stack for a model's deepest expressions, with the host's settings put back after."""

from __future__ import annotations

import sys
import threading
from collections.abc import Callable
from contextlib import AbstractContextManager
from typing import TypeVar

from gpss.source.limits import STACK_DEPTH

_FRAMES_PER_LEVEL = 5
_LARGE_STACK = 64 << 20  # bytes; a level takes up to about a thousand
_PATIENCE = 0.1  # seconds; on Windows, Ctrl-C does not break into a wait

Result = TypeVar("Result")


class _Host:
    """The settings that belong to the whole process, and so to every thread that runs a model."""

    def __init__(self) -> None:
        self.lock = threading.Lock()
        self.borrowers = 0
        self.recursion_limit = 0

    def __enter__(self) -> None:
        with self.lock:
            if not self.borrowers:
                self.recursion_limit = sys.getrecursionlimit()
                sys.setrecursionlimit(max(self.recursion_limit, _FRAMES_PER_LEVEL * STACK_DEPTH))
            self.borrowers += 1

    def __exit__(self, *exception: object) -> None:
        with self.lock:
            self.borrowers -= 1
            if not self.borrowers:
                sys.setrecursionlimit(self.recursion_limit)


_HOST = _Host()


def deep_recursion() -> AbstractContextManager[None]:
    """Raise Python's limit on recursion, until the last thread that needs it is done."""
    return _HOST


def is_main_thread() -> bool:
    """Whether this is the main thread, whose stack is known to hold at least a megabyte."""
    return threading.get_ident() == threading.main_thread().ident


def on_large_stack(work: Callable[[], Result], abandon: Callable[[], None]) -> Result:
    """Do the work in a new thread that has a large stack, and wait for it.

    If Ctrl-C breaks into the wait, `abandon` is called, and must make the work end soon.
    """
    results: list[Result] = []
    failures: list[BaseException] = []
    done = threading.Event()

    def attempt() -> None:
        try:
            results.append(work())
        except BaseException as failure:
            failures.append(failure)
        finally:
            done.set()

    with _HOST.lock:
        usual = threading.stack_size(_LARGE_STACK)
        try:
            threading.Thread(target=attempt, daemon=True).start()
        finally:
            threading.stack_size(usual)
    try:
        while not done.wait(_PATIENCE):
            pass
    except BaseException:
        abandon()
        done.wait()
        raise
    if failures:
        raise failures.pop()
    return results[0]
