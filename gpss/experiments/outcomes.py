"""What is sent to a worker to make the runs of a scenario, and what comes back from each."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from gpss.experiments.measures import Measure
from gpss.language import Expr, Program
from gpss.results.backlog import Backlog
from gpss.source import Diagnostic, GpssError

EXAMINED = 200
"""Only so many replications are looked into for trouble, which keeps the others cheap."""
FIRST_PILOT = 1 << 40
"""The number of the first run that serves only to plan the others, and so must differ from them."""
WORK = "work in the model"
"""The column of the time integral of all that queues, chains, facilities and storages hold."""
UNDER_WAY = "transactions under way"
"""The column of how many others are in the model when an arrival begins a cycle."""
CLOCK = "time of the reading"

Row = dict[str, float]
"""Measures by their text, and the columns that they need by their keys."""
Unit = tuple[int, int]
"""A scenario's index, and a replication's number."""


class Setup(NamedTuple):
    """What all the runs of one scenario share."""

    program: Program
    seed: int
    family: int
    """Scenarios of one family draw the same random numbers."""
    antithetic: bool = False
    warmup: float = 0.0
    measures: Sequence[Measure] = ()
    """What to read at the end of the run."""
    wants_main_statistics: bool = False
    pools: bool = False
    """The totals of every measure are wanted."""
    watched: Mapping[str, Expr] = {}
    """Columns to read at each `interval` from the last reset, or else as each cycle begins."""
    interval: float = 0.0
    watches_cycles: bool = False
    watches_work: bool = False
    until: float = 0.0
    """The run goes on to this time, if the model ends sooner."""
    every: float = 0.0
    """The measures are also read at each multiple of this time."""


class Run(NamedTuple):
    """The readings of one run, from which its measures follow."""

    final: Row
    after_reset: Row | None = None
    """The columns just after the last reset, which counts those inside as entries."""
    outlines: Mapping[str, Sequence[float]] | None = None
    """For the column of each percentile, an outline of the observations."""
    timeline: Mapping[str, Sequence[float]] | None = None
    """The keys of `final`, at each multiple of the setup's `every`."""


class Details(NamedTuple):
    """What is noted of the first replications and of pilot runs, to plan and to judge by."""

    start: float
    """When the statistics were last reset."""
    end: float
    readings: Mapping[str, Sequence[float]]
    """The watched columns."""
    in_warmup: Row
    """What those had come to just before the reset."""
    backlogs: Sequence[Backlog]
    is_random: bool
    """The model drew random numbers."""
    dropped_runs: int
    """How many earlier STARTs a RESET or a CLEAR wiped out, unless they were a plain warm-up."""


class Outcome(NamedTuple):
    """One replication. If it failed, it has only the error."""

    runs: Sequence[Run] = ()
    """One run, or the two of an antithetic pair."""
    details: Details | None = None
    warnings: Sequence[Diagnostic] = ()
    error: Diagnostic | None = None


def details_of(outcomes: Sequence[Outcome]) -> list[Details]:
    """The details of the first outcomes, which are the ones that were examined."""
    return [outcome.details for outcome in outcomes[:EXAMINED] if outcome.details]


def length_of(pilot: Outcome) -> float:
    """The time that a run's statistics cover, for a method that must cut it into parts."""
    assert pilot.details
    if pilot.details.end <= pilot.details.start:
        message = "no time passes in this run, so it cannot be cut up"
        advice = "use `--method replications`, with no `--warmup`"
        raise GpssError(Diagnostic(message, help=advice, code="no-time-passes"))
    return pilot.details.end - pilot.details.start
