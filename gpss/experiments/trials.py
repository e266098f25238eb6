"""The runs of one scenario, as a worker makes them."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress

from gpss.engine import Alarm, Observer, Simulation
from gpss.engine.inspect.workload import backlog
from gpss.experiments import programs
from gpss.experiments.outcomes import EXAMINED, FIRST_PILOT, Details, Outcome, Row, Run, Setup
from gpss.experiments.readers import AlarmAfterReset, RowReader, Timeline, Watch
from gpss.randomness import PcgSource
from gpss.randomness.sources import TIES
from gpss.source import Diagnostic, GpssError

_MOST_TRANSACTIONS_KEPT = 20_000  # a simulation whose run made more is dropped, and not restarted


def prepared(setup: Setup, replication: int, mirrored: bool, observer: Observer) -> Simulation:
    """A simulation that is ready to make one replication, for a caller that wants to watch it."""
    source = PcgSource(setup.seed, (setup.family, replication), mirrored)
    simulation = Simulation(setup.program, observer, source, saves_files=False)
    if setup.warmup:
        simulation.add_alarm(Alarm(setup.warmup, simulation.reset_statistics))
    return simulation


class Runner:
    """Makes replications of one scenario. It links the model once, and restarts it for each."""

    def __init__(self, setup: Setup) -> None:
        self.setup = setup
        self.listener = _Listener()
        self.trial: _Trial | None = None

    def replicate(self, replication: int, should_stop: Callable[[], bool]) -> Outcome | None:
        """Make one replication, which is one run or an antithetic pair.

        `should_stop` is asked many times a second. If it stops the run, there is no outcome.
        """
        self.listener.should_stop = should_stop
        try:
            outcome = self._run(replication, mirrored=False)
            if outcome is None or not self.setup.antithetic:
                return outcome
            mirror = self._run(replication, mirrored=True)
        except GpssError as error:
            return Outcome(error=error.diagnostics[0])
        if mirror is None:
            return None
        return outcome._replace(runs=(*outcome.runs, *mirror.runs))

    def _run(self, replication: int, mirrored: bool) -> Outcome | None:
        setup = self.setup
        source = PcgSource(setup.seed, (setup.family, replication), mirrored)
        # A trial is kept only after a run that went well, so none is ever left half-way.
        trial, self.trial = self.trial, None
        if trial:
            trial.simulation.restart(source)
        else:
            trial = _Trial(setup, source, self.listener)
        is_examined = not mirrored and (replication <= EXAMINED or replication >= FIRST_PILOT)
        outcome = trial.run(source, is_examined)
        if outcome and trial.is_worth_keeping():
            self.trial = trial
        return outcome


class _Listener(Observer):
    """Keeps a run's warnings, notes whether it asks for a report, and drops all else."""

    def __init__(self) -> None:
        self.should_stop: Callable[[], bool] = lambda: False
        self.warnings: list[Diagnostic] = []
        self.has_reported = False

    def report(self, chains: bool) -> None:
        self.has_reported = True

    def warn(self, warning: Diagnostic) -> None:
        self.warnings.append(warning)

    def poll(self) -> bool:
        return self.should_stop()


class _Trial:
    """A simulation with the readers that the setup asks for."""

    def __init__(self, setup: Setup, source: PcgSource, listener: _Listener) -> None:
        self.setup = setup
        self.listener = listener
        simulation = Simulation(
            setup.program, self.listener, source, saves_files=False, restarts=True
        )
        self.simulation = simulation
        self.reader = RowReader(simulation, setup)
        simulation.before_reset(self._before_reset)
        self.reset_alarm = AlarmAfterReset(simulation, self._after_reset)
        if setup.warmup:
            simulation.add_alarm(Alarm(setup.warmup, self._end_warmup))
        if programs.warms_itself_up(setup.program):
            simulation.add_alarm(self.reset_alarm)
        self.watch = Watch(simulation, setup) if setup.interval or setup.watches_cycles else None
        self.timeline = Timeline(simulation, setup, self.reader) if setup.every else None
        self.is_warming_up = False
        self._forget()

    def _forget(self) -> None:
        """Drop what was noted of the previous run."""
        self.after_reset: Row | None = None
        self.before_closing: Outcome | None = None
        self.earlier_reports: list[bool] = []  # whether each run that was wiped out had a report
        self.listener.warnings, self.listener.has_reported = [], False
        self.reset_alarm.is_set = False

    def run(self, source: PcgSource, is_examined: bool) -> Outcome | None:
        """Make one run; None if it is interrupted. Only an examined run gives its details."""
        setup, simulation = self.setup, self.simulation
        self._forget()
        self.source, self.is_examined = source, is_examined
        if self.watch:
            self.watch.begin(is_examined)
        if not is_examined:
            simulation.machine.population.skip_census()
        simulation.run()
        if setup.until > simulation.clock and not simulation.interrupted:
            self._run_on()
        if simulation.interrupted:
            return None
        # A model may close with a CLEAR or a RESET, which would leave nothing to measure.
        if self.before_closing and not simulation.elapsed:
            return self.before_closing
        return self._outcome()

    def is_worth_keeping(self) -> bool:
        """Whether to restart this simulation for the next run, and not link a new one.

        A long run gains nothing from a restart, and may hold much memory until then. The readers of
        `--every` remember which entities exist, and so are made anew.
        """
        simulation = self.simulation
        is_short = simulation.machine.population.last_number <= _MOST_TRANSACTIONS_KEPT
        return is_short and not self.timeline and simulation.can_restart

    def _run_on(self) -> None:
        """Go on past the model's own end, to the time that the setup asks for."""
        if not self.simulation.elapsed:
            message = "the model ends with a CLEAR or a RESET, so its run cannot be lengthened"
            advice = "take that command out, or leave out `--precision`"
            raise GpssError(Diagnostic(message, help=advice, code="no-time-passes"))
        self.simulation.run_on(self.setup.until)

    def _end_warmup(self) -> None:
        self.is_warming_up = True
        self.simulation.reset_statistics()
        self.is_warming_up = False
        self._after_reset()

    def _after_reset(self) -> None:
        """Note the totals from which the measured period starts."""
        if self.simulation.clock > 0.0:  # and so it was not a CLEAR
            self.after_reset = self.reader.columns()

    def _before_reset(self) -> None:
        """Keep the outcome so far, in case the model makes no further run."""
        if not self.simulation.elapsed:
            return
        if not self.is_warming_up:
            with suppress(GpssError):
                self.before_closing = self._outcome()
            self.earlier_reports.append(self.listener.has_reported)
            self.listener.has_reported, self.after_reset = False, None
            self.reset_alarm.set()
        if self.watch and self.is_examined:
            self.watch.begin_again()

    def _outcome(self) -> Outcome:
        """Read the measures now. It is an error if the warm-up is not yet over."""
        simulation, reader = self.simulation, self.reader
        if self.setup.warmup and simulation.clock <= self.setup.warmup:
            message = f"the run ended at time {simulation.clock:g}, before the warm-up was over"
            advice = (
                f"lengthen the run, or shorten the warm-up: `--warmup {simulation.clock / 10:g}`"
            )
            raise GpssError(Diagnostic(message, help=advice, code="warmup-too-long"))
        timeline = self.timeline.columns if self.timeline else None
        run = Run(reader.final(), self.after_reset, reader.outlines(), timeline)
        details = self._details() if self.is_examined else None
        return Outcome((run,), details, self.listener.warnings or ())

    def _details(self) -> Details:
        simulation = self.simulation
        start = simulation.machine.period_start
        # One START with no report, and then a RESET, is how a model warms itself up.
        is_plain_warmup = self.earlier_reports == [False] and start > 0.0
        return Details(
            start=start,
            end=simulation.clock,
            readings=self.watch.readings if self.watch else {},
            in_warmup=self.watch.in_warmup if self.watch else {},
            backlogs=backlog(simulation),
            is_random=any(place != TIES for place in self.source.streams),
            dropped_runs=0 if is_plain_warmup else len(self.earlier_reports),
        )
