"""Making a chunk of replications, which is what a worker is given at a time."""

from __future__ import annotations

import pickle
import threading
import time
from collections.abc import Callable, Hashable, Mapping, Sequence
from functools import partial
from typing import NamedTuple

from gpss.experiments.outcomes import Outcome, Setup, Unit
from gpss.experiments.sent_files import FileWanted, Request
from gpss.experiments.trials import Runner
from gpss.source.stack import deep_recursion

_MOST_RUNNERS = 512


class Chunk(NamedTuple):
    """What a worker gives back. It stops early if it is told to, or if it wants a file."""

    finished: list[tuple[Unit, Outcome]]
    seconds: float
    wanted: Request | None = None


class Runners(threading.local):
    """A runner for each setup that a thread has met, so that a model is linked only once."""

    def __init__(self) -> None:
        self.kept: dict[Hashable, Runner] = {}

    def get(self, key: Hashable, setup: Callable[[], Setup]) -> Runner:
        """The runner for a key. `setup` is called only if one has to be made."""
        if key not in self.kept:
            if len(self.kept) >= _MOST_RUNNERS:
                self.kept.popitem()
            self.kept[key] = Runner(setup())
        return self.kept[key]


_runners = Runners()


def packed(setup: Setup) -> bytes:
    """The setup as a worker gets it. The same bytes also name its runner there."""
    with deep_recursion():
        return pickle.dumps(setup)


def make_chunk(
    setups: Mapping[int, bytes], units: Sequence[Unit], should_stop: Callable[[], bool]
) -> Chunk:
    """Make the replications of some units. `setups` are packed, and keyed by their scenarios."""
    began = time.monotonic()
    finished: list[tuple[Unit, Outcome]] = []
    with deep_recursion():
        runners = {
            scenario: _runners.get(data, partial(pickle.loads, data))
            for scenario, data in setups.items()
        }
        for scenario, replication in units:
            try:
                outcome = runners[scenario].replicate(replication, should_stop)
            except FileWanted as wanted:
                return Chunk(finished, time.monotonic() - began, wanted.request)
            if outcome is None:
                break
            finished.append(((scenario, replication), outcome))
    return Chunk(finished, time.monotonic() - began)
