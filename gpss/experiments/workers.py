"""Running replications here, in other processes, or on a Dask cluster.

A replication's outcome depends on its number alone, so where and when it runs changes nothing.
"""

from __future__ import annotations

import math
import time
from collections import Counter, deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, wait
from functools import partial
from multiprocessing import current_process
from typing import TYPE_CHECKING

from gpss.experiments.chunks import Chunk, Runners
from gpss.experiments.outcomes import Outcome, Setup, Unit
from gpss.experiments.processes import Pool, available_cores, start_method
from gpss.source import Diagnostic, GpssError
from gpss.source.stack import deep_recursion

if TYPE_CHECKING:
    from gpss.experiments.cluster import Cluster

Finished = Iterator[tuple[Unit, Outcome]]

_CHUNK_SECONDS = 0.1  # about how long a chunk should take
_LARGEST_CHUNK = 2000
_FASTEST_GROWTH = 4  # of the size, from one chunk to the next
_ATTEMPTS = 3
# About what it costs to start the processes. Work that takes less is done without them.
_STARTING_SECONDS = {"fork": 0.1, "spawn": 1.0}
# The exceptions that tell of a worker's death, by name, since Dask may not be installed. After any
# other, a second attempt would only fail again.
_DEATHS = ("BrokenProcessPool", "KilledWorker", "FutureCancelledError", "MemoryError")


class Workers:
    """Makes runs wherever that is quickest, or on the cluster at `address`.

    `should_stop` is asked many times a second, and true ends the work.
    """

    def __init__(
        self, jobs: int | None, address: str | None, should_stop: Callable[[], bool]
    ) -> None:
        # A daemon, such as a worker of some other pool, may not start processes.
        self.jobs = 1 if current_process().daemon else jobs or available_cores()
        self.address = address
        self.should_stop = should_stop
        self.seconds_alone = 0.0 if jobs else _STARTING_SECONDS[start_method()]
        """How much longer to work in this process before others are started."""
        self.pool: Pool | None = None
        self.cluster: Cluster | None = None
        self.trouble: Diagnostic | None = None
        """Why the cluster can do no more."""

    def is_stopped(self) -> bool:
        return self.trouble is not None or self.should_stop()

    def run(self, setups: Sequence[Setup], units: Sequence[Unit]) -> Finished:
        """Give each unit's outcome as it is finished, unless the work is stopped."""
        waiting = deque(units)
        if not self.address and min(self.jobs, len(waiting)) <= 1:
            yield from self._run_here(setups, waiting, self.should_stop)
        elif not self.address and self.seconds_alone > 0.0:
            deadline = time.monotonic() + self.seconds_alone
            yield from self._run_here(
                setups, waiting, lambda: time.monotonic() > deadline or self.should_stop()
            )
            self.seconds_alone = deadline - time.monotonic()
        if waiting and not self.is_stopped():
            yield from self._share_out(setups, waiting)

    def close(self) -> None:
        for executor in (self.pool, self.cluster):
            if executor:
                executor.close()
        self.pool = self.cluster = None

    def _run_here(
        self, setups: Sequence[Setup], waiting: deque[Unit], should_stop: Callable[[], bool]
    ) -> Finished:
        """Make the waiting units in this process. One that is broken off stays waiting."""
        runners = Runners()
        makers = [partial(setups.__getitem__, scenario) for scenario in range(len(setups))]
        with deep_recursion():
            while waiting and not should_stop():  # a short run ends before the engine asks
                scenario, replication = waiting[0]
                runner = runners.get(scenario, makers[scenario])
                outcome = runner.replicate(replication, should_stop)
                if outcome is None:
                    return
                yield waiting.popleft(), outcome

    def _open(self) -> Pool | Cluster:
        """The cluster or the pool of processes, which is started when it is first needed."""
        if self.address:
            from gpss.experiments.cluster import Cluster

            self.cluster = self.cluster or Cluster(self.address)
            return self.cluster
        self.pool = self.pool or Pool(self.jobs)
        return self.pool

    def _share_out(self, setups: Sequence[Setup], waiting: deque[Unit]) -> Finished:
        """Keep the workers busy with chunks, whose size grows until each takes a moment."""
        executor = self._open()
        executor.load(setups)
        running: dict[Future[Chunk], list[Unit]] = {}
        deaths: Counter[Unit] = Counter()
        size, slots = 1, 2 * executor.jobs
        while (waiting or running) and not self.is_stopped():
            # A unit whose worker has died twice runs alone, to find out if it is the cause.
            while waiting and len(running) < slots:
                alone = any(deaths[units[0]] > 1 for units in (waiting, *running.values()))
                if alone and running:
                    break
                count = 1 if alone else min(size, math.ceil(len(waiting) / slots))
                units = [waiting.popleft() for _ in range(count)]
                running[executor.submit(units)] = units
            done = wait(running, _CHUNK_SECONDS, FIRST_COMPLETED).done
            self.trouble = self.cluster.trouble() if self.cluster else None
            for future in done:
                units = running.pop(future)
                if future.cancelled() or future.exception():
                    yield from self._lost(future, units, deaths, waiting)
                    continue
                finished, seconds, wanted = future.result()
                fitting = int(len(finished) * _CHUNK_SECONDS / max(seconds, 1e-6))
                size = max(1, min(fitting, _FASTEST_GROWTH * size, _LARGEST_CHUNK))
                waiting.extendleft(reversed(units[len(finished) :]))
                if wanted and self.cluster:
                    self.cluster.send(wanted)
                yield from finished

    def _lost(
        self, future: Future[Chunk], units: list[Unit], deaths: Counter[Unit], waiting: deque[Unit]
    ) -> Finished:
        """Put back the units of a chunk whose worker died, and give up those that keep doing so."""
        if self.trouble:
            return
        error = None if future.cancelled() else future.exception()
        if isinstance(error, GpssError):
            raise error
        cause = repr(error) if error else "it was cancelled"
        if error and not _tells_of_a_death(error):
            message, advice = "a worker could not run the model", "`--jobs 1` runs it here"
            raise GpssError(Diagnostic(message, help=advice, notes=(cause,), code="worker-failed"))
        for unit in reversed(units):
            deaths[unit] += 1
            if deaths[unit] < _ATTEMPTS:
                waiting.appendleft(unit)
                continue
            message = f"its worker died {_ATTEMPTS} times, perhaps for want of memory"
            advice = "`--jobs 1` runs it here, and leaves it all the memory"
            failure = Diagnostic(message, help=advice, notes=(cause,), code="worker-failed")
            yield unit, Outcome(error=failure)


def _tells_of_a_death(error: BaseException) -> bool:
    """Whether the error means that the worker is gone, and not that the work is at fault.

    If a worker goes just as its result arrives, Dask's executor takes the result for an exception
    and fails to raise it.
    """
    is_misread_result = isinstance(error, AttributeError) and error.name == "with_traceback"
    return is_misread_result or type(error).__name__ in _DEATHS
