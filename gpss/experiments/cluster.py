"""The workers of a Dask cluster. They need gpss, but neither the model nor its data files."""

from __future__ import annotations

import time
from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import Future
from importlib.metadata import PackageNotFoundError, version
from typing import Any

from gpss.experiments.chunks import Chunk, make_chunk, packed
from gpss.experiments.outcomes import Setup, Unit
from gpss.experiments.sent_files import Answer, Request, SentFolder, answer_to
from gpss.source import Diagnostic, GpssError, warning

PATIENCE = 10.0
"""Seconds to wait for the scheduler, for a first worker, or for a lost one to be started again."""
_SECONDS_BETWEEN_LOOKS = 0.5


class Cluster:
    """A connection to a scheduler that has at least one worker, all with this version of gpss."""

    def __init__(self, address: str) -> None:
        self.address = address
        self.client = _connect(address)
        self.version = _installed_version()
        try:
            self._check_versions()
        except BaseException:
            self.client.close()
            raise
        self.jobs: int = max(1, sum(self.client.nthreads().values()))
        self.executor = self.client.get_executor(pure=False)
        self.answers: dict[Request, Answer] = {}
        self.setups: Sequence[Setup] = ()
        self.sent: dict[int, Any] = {}
        # When the scheduler was last asked for its workers, and when it last had any.
        self.looked_at = self.seen_at = time.monotonic()

    def _check_versions(self) -> None:
        # The function is the standard library's, so that even a worker without gpss can answer.
        for worker, answer in self.client.run(version, "gpss", on_error="return").items():
            if (found := answer if isinstance(answer, str) else "") != self.version:
                raise _other_version(worker, found, self.version)

    def load(self, setups: Sequence[Setup]) -> None:
        """Take the setups that later chunks refer to."""
        self.setups, self.sent = setups, {}

    def submit(self, units: Sequence[Unit]) -> Future[Chunk]:
        setups = {scenario: self._sent(scenario) for scenario, _ in units}
        future: Future[Chunk] = self.executor.submit(_work, self.version, setups, tuple(units))
        return future

    def _sent(self, scenario: int) -> Any:
        """The packed setup, as a result on the cluster: its files then travel to a worker once."""
        if scenario not in self.sent:
            setup = self.setups[scenario]
            program = setup.program._replace(folder=SentFolder(self.answers))
            data = packed(setup._replace(program=program))
            self.sent[scenario] = self.client.submit(bytes, data, pure=False)
        return self.sent[scenario]

    def send(self, request: Request) -> None:
        """From now on, send the answer to a worker's request for a file along with the setups."""
        if request not in self.answers:
            program = self.setups[0].program
            self.answers[request] = answer_to(request, program.folder, program.limits.file_size)
            self.sent = {}

    def trouble(self) -> Diagnostic | None:
        """Why no more work can be done, if that is so."""
        now = time.monotonic()
        if self.client.status != "running":
            return self._lost("the connection to")
        if now - self.looked_at >= _SECONDS_BETWEEN_LOOKS:
            self.looked_at = now
            try:
                if self.client.nthreads():
                    self.seen_at = now
            except (OSError, RuntimeError):
                return self._lost("the connection to")
            if now - self.seen_at > PATIENCE:
                return self._lost("the last worker of")
        return None

    def _lost(self, what: str) -> Diagnostic:
        return warning(
            f"{what} `{self.address}` was lost, so only what had finished is counted",
            help=f"start a worker with `dask worker {self.address}`, and run the experiment again",
            code="cluster-lost",
        )

    def close(self) -> None:
        """Disconnect. The scheduler then cancels our tasks, and the running ones notice that."""
        self.client.close()


def _connect(address: str) -> Any:
    """A Dask client for the scheduler at that address, once it has a worker."""
    try:
        from distributed import Client
    except ImportError:
        advice = "install the extra: pip install 'gpss[cluster]'"
        raise GpssError(
            Diagnostic("a cluster needs Dask", help=advice, code="no-cluster")
        ) from None
    connect: Callable[..., Any] = Client
    client = None
    try:
        client = connect(address, timeout=PATIENCE, set_as_default=False)
        client.wait_for_workers(1, timeout=PATIENCE)
    except (OSError, ValueError, TypeError, RuntimeError) as error:
        if client:
            client.close()
        advice = "start one with `dask scheduler`, and workers with `dask worker ADDRESS`"
        message = f"no Dask scheduler with a worker answers at `{address}`"
        raise GpssError(
            Diagnostic(message, help=advice, notes=(str(error),), code="no-cluster")
        ) from None
    return client


def _installed_version() -> str:
    """The version of gpss, which is empty if it is imported from a folder and not installed."""
    try:
        return version("gpss")
    except PackageNotFoundError:
        return ""


def _other_version(worker: str, theirs: str, ours: str) -> GpssError:
    installed = f"gpss {theirs}" if theirs else "no gpss"
    message = f"the worker at {worker} has {installed}, not {ours}"
    advice = f"another version may give other numbers; there, run: pip install gpss=={ours}"
    return GpssError(Diagnostic(message, help=advice, code="worker-version"))


def _work(wanted: str, setups: Mapping[int, bytes], units: Sequence[Unit]) -> Chunk:
    """Make a chunk on a worker, which may have joined after the versions were checked."""
    from distributed import get_worker

    worker: Any = get_worker()
    if (found := _installed_version()) != wanted:
        raise _other_version(worker.address, found, wanted)
    # Dask cannot stop a running task, but it marks one that nobody waits for any more.
    task = worker.state.tasks[worker.get_current_task()]
    return make_chunk(setups, units, lambda: task.state == "cancelled")
