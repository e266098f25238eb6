"""Room on the stack for a model's deepest expressions, with the host's settings put back after."""

from __future__ import annotations

import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TypeVar

from gpss.source.limits import STACK_DEPTH

_FRAMES_PER_LEVEL = 5
_LARGE_STACK = 64 << 20  # bytes; a level takes up to about a thousand
_PATIENCE = 0.1  # seconds; on Windows, Ctrl-C does not break into a wait

Result = TypeVar("Result")


class _Host:
    """The settings that belong to the whole process, and so to every thread that runs a model."""

    lock = threading.Lock()
    borrowers = 0
    recursion_limit = 0


@contextmanager
def deep_recursion() -> Iterator[None]:
    """Raise Python's limit on recursion, until the last thread that needs it is done."""
    with _Host.lock:
        if not _Host.borrowers:
            _Host.recursion_limit = sys.getrecursionlimit()
            sys.setrecursionlimit(max(_Host.recursion_limit, _FRAMES_PER_LEVEL * STACK_DEPTH))
        _Host.borrowers += 1
    try:
        yield
    finally:
        with _Host.lock:
            _Host.borrowers -= 1
            if not _Host.borrowers:
                sys.setrecursionlimit(_Host.recursion_limit)


def is_main_thread() -> bool:
    """Whether this is the thread whose stack is known to hold at least a megabyte."""
    return threading.current_thread() is threading.main_thread()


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

    with _Host.lock:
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
