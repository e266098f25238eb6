"""One run of an experiment, as a worker makes it."""

from __future__ import annotations

from array import array
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from typing import NamedTuple

from gpss.check import Program
from gpss.engine import Alarm, Observer, Simulation
from gpss.randomness import PcgSource
from gpss.results.backlog import Backlog, backlog, work_so_far
from gpss.results.sampling import main_statistics
from gpss.source import Diagnostic, GpssError
from gpss.syntax.tree import Expr

_NOTE_TAKING = ("ASSIGN", "BLET", "BPUTPIC", "MSAVEVALUE", "SAVEVALUE", "TABULATE", "WRITE")
_LARGEST = 1e75  # Welch's interval takes a fourth power


class Setup(NamedTuple):
    """What all the runs of one scenario share."""

    program: Program
    seed: int
    family: int
    """Scenarios of one family draw the same random numbers."""
    antithetic: bool = False
    warmup: float = 0.0
    measures: Mapping[str, Expr] = {}
    wants_main_statistics: bool = False
    totals: Sequence[Expr] = ()
    """To read at each boundary of a batch or, with no interval, of a cycle."""
    interval: float = 0.0
    start: float = 0.0
    """The time of the first reading, if there is an interval."""
    samples_work: bool = False


class Outcome(NamedTuple):
    runs: Sequence[dict[str, float]] = ()
    """The measures of the run, or of both in an antithetic pair."""
    start: float = 0.0
    """When the statistics were last reset."""
    end: float = 0.0
    readings: Sequence[float] = ()
    backlogs: Sequence[Backlog] = ()
    warnings: Sequence[Diagnostic] = ()
    error: Diagnostic | None = None


class _Listener(Observer):
    def __init__(self, should_stop: Callable[[], bool]) -> None:
        self.should_stop = should_stop
        self.warnings: list[Diagnostic] = []

    def warn(self, warning: Diagnostic) -> None:
        self.warnings.append(warning)

    def poll(self) -> bool:
        return self.should_stop()


def prepared(setup: Setup, replication: int, mirrored: bool, observer: Observer) -> Simulation:
    source = PcgSource(setup.seed, (setup.family, replication), mirrored)
    simulation = Simulation(setup.program, observer, source, saves_files=False)
    if setup.warmup:
        simulation.add_alarm(Alarm(setup.warmup, simulation.reset_statistics))
    return simulation


def cut_up(setup: Setup, first_pass: Outcome, parts: int) -> Setup:
    """The setup, with readings that cut the measured part of such a run into equal parts."""
    if first_pass.end <= first_pass.start:
        advice = "use the method of replications, with no warm-up"
        raise GpssError(
            Diagnostic("no time passes in this run, so it cannot be cut up", help=advice)
        )
    return setup._replace(
        start=first_pass.start, interval=(first_pass.end - first_pass.start) / parts
    )


def unnamed(statistics: Iterable[str], measures: Iterable[str]) -> list[str]:
    """The main statistics that are not among the measures in another case of letters."""
    named = {*map(str.upper, measures)}
    return [text for text in statistics if text not in named]


def replicate(setup: Setup, replication: int, should_stop: Callable[[], bool]) -> Outcome | None:
    """None if it was interrupted."""
    outcomes = []
    for mirrored in (False, True)[: 1 + setup.antithetic]:
        try:
            outcome = _Trial(setup, replication, mirrored, should_stop).run()
        except GpssError as error:
            return Outcome(error=error.diagnostics[0])
        if outcome is None:
            return None
        outcomes.append(outcome)
    return outcomes[0]._replace(runs=[outcome.runs[0] for outcome in outcomes])


class _Trial:
    def __init__(
        self, setup: Setup, replication: int, mirrored: bool, should_stop: Callable[[], bool]
    ) -> None:
        self.setup = setup
        self.listener = _Listener(should_stop)
        simulation = self.simulation = prepared(setup, replication, mirrored, self.listener)
        self.gauges = {text: simulation.gauge(node) for text, node in setup.measures.items()}
        self.totals = [simulation.gauge(node) for node in setup.totals]
        self.readings = array("d")
        self.latest: Outcome | None = None
        self.alarm = Alarm(setup.start, self._read, setup.interval)
        simulation.before_reset(self._before_reset)
        if setup.interval:
            simulation.add_alarm(self.alarm)
        elif setup.totals:
            self.timers = _timers(setup.program)
            simulation.on_arrival_when_empty(self._begin_cycle)

    def run(self) -> Outcome | None:
        self.simulation.run()
        if self.simulation.interrupted:
            return None
        # A model may close with a CLEAR or a RESET, which would leave nothing to measure.
        outcome = self.latest if self.latest and not self.simulation.elapsed else self._outcome()
        if self.setup.warmup and outcome.end <= self.setup.warmup:
            message = f"the run ended at time {outcome.end:g}, before the warm-up was over"
            raise GpssError(Diagnostic(message, help="lengthen the run, or shorten the warm-up"))
        return outcome

    def _before_reset(self) -> None:
        if self.simulation.elapsed:
            with suppress(GpssError):
                self.latest = self._outcome()
            self.readings = array("d")
            if self.simulation.clock == self.alarm.first:
                self.alarm.rung = 0  # the first reading must follow a RESET at that same time

    def _begin_cycle(self) -> None:
        if self.simulation.machine.at not in self.timers:
            self._read()

    def _read(self) -> None:
        if self.simulation.clock >= self.setup.warmup:
            self.readings.extend([_number("a total", total()) for total in self.totals])
            if self.setup.samples_work:
                self.readings.append(work_so_far(self.simulation))

    def _outcome(self) -> Outcome:
        simulation = self.simulation
        main = main_statistics(simulation) if self.setup.wants_main_statistics else {}
        values: dict[str, object] = {text: main[text] for text in unnamed(main, self.gauges)}
        values |= {text: gauge() for text, gauge in self.gauges.items()}
        run = {text: _number(f"`{text}`", value) for text, value in values.items()}
        return Outcome(
            runs=[run],
            start=simulation.machine.period_start,
            end=simulation.clock,
            readings=self.readings,
            backlogs=backlog(simulation),
            warnings=self.listener.warnings,
        )


def _timers(program: Program) -> set[int]:
    """The GENERATEs that only end the run or take notes: their arrivals begin no cycle."""
    verbs = [block.verb for block in program.blocks]
    sources = {number for number, verb in enumerate(verbs, 1) if verb == "GENERATE"}
    timers = {
        number
        for number in sources
        if next((verb for verb in verbs[number:] if verb not in _NOTE_TAKING), "") == "TERMINATE"
    }
    return timers if timers != sources else set()


def _number(what: str, value: object) -> float:
    if not isinstance(value, float):
        raise GpssError(Diagnostic(f"{what} is not a number at the end of the run"))
    if not abs(value) < _LARGEST:
        raise GpssError(Diagnostic(f"{what} is {value:g}, which is too large to average"))
    return value
