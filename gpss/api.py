"""Running a model to its end from Python."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Literal

from gpss.loading import (
    FilePath,
    Model,
    load,
    missing_start,
    one_or_many,
    parse,
    program_of,
)
from gpss.session import Results, Session
from gpss.session.running import require_start

# The first release defined the others here too, so programs and pickles may look for them here.
__all__ = ["FilePath", "Model", "Results", "load", "missing_start", "parse", "program_of", "run"]


def run(
    model: Model | FilePath,
    *,
    set: Mapping[str, float | str] | None = None,
    seed: int | None = None,
    replay: FilePath | None = None,
    data: Mapping[str, object] | None = None,
    measures: Iterable[str] = (),
    every: float | Literal["auto"] | None = None,
    until: float | None = None,
    time_limit: float | None = None,
    history: bool = False,
    records: bool = False,
    write_files: bool = True,
) -> Results:
    """Carry out a model's commands. Any fault is raised as a `GpssError`."""
    session = Session(model, set=set, seed=seed, replay=replay, data=data, write_files=write_files)
    require_start(session, until)
    measures = one_or_many(measures)
    session.measure(measures)
    if every is not None:
        session.sample(every, measures)
    if history:
        session.keep_history()
    if records:
        session.keep_records()
    session.run(until=until, time_limit=time_limit)
    return session.finish()
