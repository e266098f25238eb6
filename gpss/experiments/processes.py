"""A pool of worker processes on this machine."""

from __future__ import annotations

import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Iterator, Mapping, Sequence
from concurrent.futures import Future, ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from contextlib import contextmanager
from ctypes import c_bool
from types import ModuleType

from gpss.experiments.chunks import Chunk, make_chunk, packed
from gpss.experiments.outcomes import Setup, Unit

_MOST_JOBS = 61 if os.name == "nt" else 512  # Windows can wait for no more
_SECONDS_BETWEEN_LOOKS = 1.0
# In a worker process, true when the experiment is over. It is not an Event, whose lock a worker
# could die holding.
_stop = c_bool(False)
_starting = threading.Lock()


def available_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def start_method() -> str:
    """How to start workers: `fork`, which is quick, where it is usual and safe, or else `spawn`.

    Forking is not safe while other threads run. A fork server is never used: it belongs to the
    whole program, and would pass on to its other children how ours are started.
    """
    methods = multiprocessing.get_all_start_methods()  # the system's default comes first
    usual = multiprocessing.get_start_method(allow_none=True) or methods[0]
    wanted = os.environ.get("GPSS_START_METHOD") or usual
    can_fork = "fork" in methods and threading.active_count() == 1
    return "fork" if wanted == "fork" and can_fork else "spawn"


class Pool:
    """Worker processes, which are started as they are needed, and again if one of them dies."""

    def __init__(self, jobs: int) -> None:
        self.jobs = min(jobs, _MOST_JOBS)
        self.method = start_method()
        self.stop = multiprocessing.RawValue(c_bool, False)
        self.executor = self._open()
        self.setups: list[bytes] = []

    def _open(self) -> ProcessPoolExecutor:
        context = multiprocessing.get_context(self.method)
        return ProcessPoolExecutor(self.jobs, context, _start_worker, (self.stop,))

    def load(self, setups: Sequence[Setup]) -> None:
        """Take the setups that later chunks refer to."""
        self.setups = list(map(packed, setups))

    def submit(self, units: Sequence[Unit]) -> Future[Chunk]:
        """Hand a chunk to the workers. If one has died, the whole pool is first made anew."""
        setups = {scenario: self.setups[scenario] for scenario, _ in units}
        try:
            with _starting_workers(self.method):
                return self.executor.submit(_work, setups, units)
        except BrokenProcessPool:
            self.executor.shutdown()
            self.executor = self._open()
            with _starting_workers(self.method):
                return self.executor.submit(_work, setups, units)

    def close(self) -> None:
        self.stop.value = True
        self.executor.shutdown(cancel_futures=True)


@contextmanager
def _starting_workers(method: str) -> Iterator[None]:
    """Keep processes that start in here from running the user's script, or hearing Ctrl-C.

    Workers need only gpss, so a script needs no `if __name__ == "__main__"`.
    """
    with _starting, _ctrl_c_held_back():
        main = sys.modules["__main__"]
        if method == "spawn":
            sys.modules["__main__"] = ModuleType("__main__")
        try:
            yield
        finally:
            sys.modules["__main__"] = main


@contextmanager
def _ctrl_c_held_back() -> Iterator[None]:
    """Hold back Ctrl-C. Children inherit that, and so ignore it even while Python is starting."""
    if sys.platform == "win32":
        from ctypes import windll

        windll.kernel32.SetConsoleCtrlHandler(None, True)
        try:
            yield
        finally:
            windll.kernel32.SetConsoleCtrlHandler(None, False)
    else:
        before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
        try:
            yield
        finally:
            signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _start_worker(stop: c_bool) -> None:
    """Prepare a new worker process, which leaves Ctrl-C to its parent and does not outlive it."""
    global _stop
    _stop = stop
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_die_with_parent, daemon=True).start()


def _die_with_parent() -> None:
    """End this worker as soon as its parent has gone.

    The parent's pipe closes when it dies, unless a process forked from it still holds the pipe. So
    the worker also looks whether it has been given another parent.
    """
    parent, first = multiprocessing.parent_process(), os.getppid()
    assert parent
    while parent.is_alive() and os.getppid() == first:
        parent.join(_SECONDS_BETWEEN_LOOKS)
    os._exit(1)


def _work(setups: Mapping[int, bytes], units: Sequence[Unit]) -> Chunk:
    return make_chunk(setups, units, lambda: _stop.value)
