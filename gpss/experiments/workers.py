"""Running replications here, in other processes, or on a Dask cluster.

A replication's outcome depends on its number alone, so where and when it runs changes nothing.
"""

from __future__ import annotations

import multiprocessing
import os
import pickle
import signal
import threading
import time
from collections import Counter, deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, Executor, Future, ProcessPoolExecutor, wait
from concurrent.futures.process import BrokenProcessPool
from ctypes import c_bool
from functools import lru_cache
from typing import Any

from gpss.check import deep_recursion
from gpss.experiments.trials import Outcome, Setup, replicate
from gpss.source import Diagnostic, GpssError

Unit = tuple[int, int]
"""A scenario's index, and a replication's number."""
Finished = list[tuple[Unit, Outcome]]

_CHUNK_SECONDS = 0.1
_LARGEST_CHUNK = 500
_MOST_JOBS = 61 if os.name == "nt" else 512  # Windows can wait for no more
_ATTEMPTS = 3
# By name, since Dask may not be installed. Any other exception would only happen again.
_DEATHS = ("BrokenProcessPool", "KilledWorker", "FutureCancelledError", "MemoryError")
_CONNECT_SECONDS = 10
# In a worker process, true when the experiment is over. It is not an Event, whose lock a worker
# could die holding.
_stop = c_bool(False)


def available_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _start_worker(stop: c_bool) -> None:
    global _stop
    _stop = stop
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_die_with_parent, daemon=True).start()


def _die_with_parent() -> None:
    parent = os.getppid()
    while os.getppid() == parent:
        time.sleep(1.0)
    os._exit(1)


@lru_cache(maxsize=16)
def _unpacked(packed: bytes) -> Setup:
    with deep_recursion():
        setup: Setup = pickle.loads(packed)
    return setup


def _work(packed: dict[int, bytes], units: Sequence[Unit]) -> tuple[Finished, float]:
    began, finished = time.monotonic(), []
    for scenario, replication in units:
        outcome = replicate(_unpacked(packed[scenario]), replication, lambda: _stop.value)
        if outcome is None:
            break
        finished.append(((scenario, replication), outcome))
    return finished, time.monotonic() - began


class Workers:
    """`should_stop` is asked many times a second, and true ends the work."""

    def __init__(
        self, jobs: int | None, cluster: str | None, should_stop: Callable[[], bool]
    ) -> None:
        self.jobs = min(jobs or available_cores(), _MOST_JOBS)
        self.cluster = cluster
        self.should_stop = should_stop
        self.executor: Executor | None = None
        self.client: Any = None
        self.stop = c_bool(False)

    def run(self, setups: Sequence[Setup], units: Sequence[Unit]) -> Iterator[tuple[Unit, Outcome]]:
        if self.cluster or min(self.jobs, len(units)) > 1:
            yield from self._share_out(setups, deque(units))
            return
        for scenario, replication in units:
            if self.should_stop():  # a short run ends before the engine asks
                return
            outcome = replicate(setups[scenario], replication, self.should_stop)
            if outcome is None:
                return
            yield (scenario, replication), outcome

    def close(self) -> None:
        self.stop.value = True
        if self.client:
            self.client.close()
        elif self.executor:
            self.executor.shutdown(cancel_futures=True)
        self.executor = self.client = None

    def _open(self) -> Executor:
        if self.executor is None and self.cluster:
            self.executor = self._connect(self.cluster)
        elif self.executor is None:
            import numpy.random  # noqa: F401 - once here, and not again in each forked worker

            self.stop = multiprocessing.RawValue(c_bool, False)
            self.executor = ProcessPoolExecutor(self.jobs, None, _start_worker, (self.stop,))
        return self.executor

    def _connect(self, address: str) -> Executor:
        try:
            from distributed import Client
        except ImportError:
            advice = "install the extra: pip install 'gpss[cluster]'"
            raise GpssError(Diagnostic("a cluster needs Dask", help=advice)) from None
        connect: Callable[..., Any] = Client
        try:
            self.client = connect(address, timeout=_CONNECT_SECONDS, set_as_default=False)
            self.client.wait_for_workers(1, timeout=_CONNECT_SECONDS)
        except (OSError, ValueError, TypeError, RuntimeError) as error:
            advice = "start one with `dask scheduler`, and workers with `dask worker ADDRESS`"
            message = f"no Dask scheduler with a worker answers at `{address}`"
            raise GpssError(Diagnostic(message, None, advice, (str(error),))) from None
        self.jobs = sum(self.client.nthreads().values())
        executor: Executor = self.client.get_executor(pure=False)
        return executor

    def _share_out(
        self, setups: Sequence[Setup], waiting: deque[Unit]
    ) -> Iterator[tuple[Unit, Outcome]]:
        with deep_recursion():
            packed = [pickle.dumps(setup) for setup in setups]
        running: dict[Future[tuple[Finished, float]], list[Unit]] = {}
        deaths: Counter[Unit] = Counter()
        size = 1
        while (waiting or running) and not self.should_stop():
            # One that has twice seen a worker die runs alone, to find out if it is the cause.
            while waiting and len(running) < 2 * self.jobs:
                alone = any(deaths[units[0]] > 1 for units in (waiting, *running.values()))
                if alone and running:
                    break
                units = self._chunk(waiting, 1 if alone else size)
                running[self._submit({at: packed[at] for at, _ in units}, units)] = units
            for future in wait(running, _CHUNK_SECONDS, FIRST_COMPLETED).done:
                units = running.pop(future)
                if future.cancelled() or future.exception():
                    yield from self._lost(future, units, deaths, waiting)
                    continue
                finished, seconds = future.result()
                fitting = int(len(units) * _CHUNK_SECONDS / max(seconds, 1e-6))
                size = max(1, min(fitting, 4 * size, _LARGEST_CHUNK))
                yield from finished

    def _chunk(self, waiting: deque[Unit], size: int) -> list[Unit]:
        count = max(1, min(size, len(waiting) // (2 * self.jobs)))
        return [waiting.popleft() for _ in range(count)]

    def _submit(
        self, packed: dict[int, bytes], units: list[Unit]
    ) -> Future[tuple[Finished, float]]:
        executor = self._open()
        try:
            return executor.submit(_work, packed, units)
        except BrokenProcessPool:
            executor.shutdown()
            self.executor = None
            return self._open().submit(_work, packed, units)

    def _lost(
        self, future: Future[Any], units: list[Unit], deaths: Counter[Unit], waiting: deque[Unit]
    ) -> Iterator[tuple[Unit, Outcome]]:
        if self.client and self.client.status != "running":
            raise GpssError(Diagnostic(f"the connection to `{self.cluster}` was lost"))
        error = None if future.cancelled() else future.exception()
        cause = repr(error) if error else "it was cancelled"
        if error and type(error).__name__ not in _DEATHS:
            advice = "each worker needs this version of gpss" if self.cluster else ""
            raise GpssError(Diagnostic("a worker could not run the model", None, advice, (cause,)))
        for unit in reversed(units):
            deaths[unit] += 1
            if deaths[unit] < _ATTEMPTS:
                waiting.appendleft(unit)
            else:
                message = f"its worker died {_ATTEMPTS} times, perhaps for want of memory"
                yield unit, Outcome(error=Diagnostic(message, notes=(cause,)))
