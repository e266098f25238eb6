"""`Session`: one model being run."""

from __future__ import annotations

import math
import operator
from collections.abc import Callable, Iterable, Mapping
from functools import partial
from pathlib import Path
from typing import Literal

from gpss.check import formula
from gpss.engine import Observer, Simulation
from gpss.engine.inspect import chain_lists
from gpss.engine.inspect.capture import capture, plain, with_events
from gpss.engine.inspect.measure import Measure
from gpss.language import Program, Statement
from gpss.loading import (
    FilePath,
    Model,
    as_model,
    commands_of,
    missing_start,
    one_or_many,
    plain_settings,
    program_of,
    silencer_of,
)
from gpss.randomness import RandomSource, ReplaySource
from gpss.results.live import Chain, Status, Stop, TransactionState
from gpss.results.run_record import Invocation, RunRecord
from gpss.results.snapshot import Datum, Snapshot
from gpss.session.command_forms import action_for
from gpss.session.driver import Bounds, Driver
from gpss.session.finished import Results
from gpss.session.instruments import Gatherer
from gpss.session.listener import Listener
from gpss.session.relay import Relay
from gpss.session.tracing import TraceFilter, blocks_named
from gpss.source import Diagnostic, GpssError, Limits

_MEASURES_REMEMBERED = 200


class Session:
    """One model being run, which can be paused, looked into and given commands.

    Pausing and looking change nothing: the run ends as `gpss.run` would end it. A fault in the
    model is raised as a `GpssError`, after which the state can still be looked at.
    """

    _invocation: Invocation

    def __init__(
        self,
        model: Model | FilePath,
        *,
        set: Mapping[str, float | str] | None = None,
        seed: int | None = None,
        replay: FilePath | None = None,
        data: Mapping[str, object] | None = None,
        listener: Listener | None = None,
        keep: bool = True,
        write_files: bool = True,
    ) -> None:
        """Make the model ready to run.

        Without `keep`, reports, output and samples go to the listener and are not kept.
        """
        model = as_model(model, data)
        settings = plain_settings(set)
        seed = None if seed is None else operator.index(seed)
        program = program_of(model, settings)
        numbers = _random_source(seed, replay, program.limits)

        def build(observer: Observer) -> Simulation:
            return Simulation(program, observer, numbers, saves_files=write_files)

        self._open(model, build, listener, keep)
        self._invocation = self._invocation._replace(
            settings=settings, seed=seed, replay=None if replay is None else Path(replay).name
        )

    def _open(
        self,
        model: Model,
        build: Callable[[Observer], Simulation],
        listener: Listener | None,
        keep: bool,
    ) -> None:
        """Make the simulation with `build`, and all that drives and watches it."""
        self._model = model
        self._invocation = Invocation(commands=commands_of(model))
        relay = self._relay = Relay(listener, keep, silencer_of(model).silences)
        self._simulation = build(relay)
        self._driver = Driver(self._simulation, relay.listener.poll)
        relay.attach(self._simulation)
        self._gatherer = Gatherer(self._simulation, relay)
        relay.supervise, relay.at_report = self._driver.supervise, self._gatherer.note_readings
        self._watched: dict[str, Measure] = {}
        self._is_closed = False

    def __repr__(self) -> str:
        status = self.status
        return f"<Session {self._model.name!r}, {status.reason} at time {status.clock:.10g}>"

    # Moving

    def start(self) -> Status:
        """Carry out the model's definitions: the commands before its first START."""
        self._open_driver().define()
        return self.status

    def run(
        self,
        *,
        until: float | None = None,
        seconds: float | None = None,
        time_limit: float | None = None,
    ) -> Status:
        """Go on until the model's commands are done, or a stop or one of these bounds is reached.

        `until` is a time on the model's clock. `seconds` and `time_limit` are real time: the first
        pauses only where the run can go on, and the second interrupts whatever is in progress.
        """
        bounds = Bounds(
            until=None if until is None else _amount("until", until),
            seconds=math.inf if seconds is None else _amount("seconds", seconds),
            time_limit=math.inf if time_limit is None else _amount("time_limit", time_limit),
        )
        self._open_driver().run(bounds)
        self._invocation = self._invocation._replace(until=bounds.until)
        return self.status

    def step(self, count: int = 1) -> Status:
        """Go on for so many block entries, or to a stop."""
        if operator.index(count) < 1:
            raise ValueError("the count of steps must be at least 1")
        self._open_driver().run(Bounds(steps=operator.index(count)))
        return self.status

    def command(self, text: str, *, seconds: float | None = None) -> Status:
        """Carry out statements at once. `run` goes on with a START among them that has paused."""
        bounds = Bounds(seconds=math.inf if seconds is None else _amount("seconds", seconds))
        self._open_driver().obey(action_for(self._simulation, text), bounds)
        self._invocation = self._invocation._replace(commands=(*self._invocation.commands, text))
        return self.status

    def interrupt(self) -> None:
        """Pause a run that is in progress. A signal handler or another thread may call this."""
        self._driver.interrupt()

    def rewind(self) -> None:
        """Make the model's commands from its first START on the next ones, and clear nothing."""
        self._open_driver().rewind()

    def finish(self) -> Results:
        """End the session, and give its results.

        A run that was cut short gets a last report. If `until` has cut it short, the commands after
        it are carried out, up to one that would run, reset or clear. The model's open files are
        written, unless it was interrupted. The listener hears of the findings.
        """
        self._open_driver()
        if self._lacks_report():
            self._relay.report(self._simulation.reports_chains)
        if self.status.reason == "until" and not self._driver.pauses_experiment:
            self._driver.wind_up()
        self._end()
        # If the model has asked for no report, the results make one. Its events chains may be long,
        # so they are read only if it is looked at.
        lacks_events = self._simulation.reports_chains and not self._relay.reports
        add_events = partial(with_events, self._simulation) if lacks_events else None
        record = self._record(has_events=False)
        results = Results(record, self._simulation.program, self._final_value, add_events)
        for finding in results.findings:
            self._relay.listener.warn(finding)
        return results

    def close(self) -> None:
        """End the session with no report, and write the files that the model has open."""
        if not self._is_closed:
            self._simulation.interrupted = False
            self._end()

    def save_files(self) -> None:
        """Write and close the files that the model has open, as the end of a run does."""
        self._open_driver()
        self._simulation.finish()

    def _end(self) -> None:
        self._is_closed = True
        self._gatherer.end()
        self._simulation.finish()

    def _open_driver(self) -> Driver:
        """The driver, unless the session has ended, which raises a ValueError."""
        if self._is_closed:
            raise ValueError("the session has ended; make a new one to run the model again")
        return self._driver

    # Stops

    @property
    def stops(self) -> tuple[Stop, ...]:
        return tuple(self._driver.stops.all)

    def stop_at(
        self,
        *,
        line: int | None = None,
        block: int | str | None = None,
        time: float | None = None,
        condition: str | None = None,
    ) -> Stop:
        """Add a stop: before a line or a block, at a time, or when a condition becomes true."""
        if sum(part is not None for part in (line, block, time, condition)) != 1:
            raise ValueError("give one of line, block, time and condition")
        stop = Stop(
            line=None if line is None else operator.index(line),
            block=None if block is None else self._one_block(block),
            time=None if time is None else _amount("time", time),
            condition=condition,
        )
        self._driver.stops.add(stop)
        return stop

    def remove_stop(self, stop: Stop) -> None:
        if stop not in self.stops:
            raise ValueError(f"there is no stop {stop}")
        self._driver.stops.remove(stop)

    def _one_block(self, word: int | str) -> int:
        """The number of the block that a label, a number or a verb stands for."""
        number, *others = blocks_named(self._simulation, [word])
        if others:
            raise ValueError(f"the model has more than one {word}; give a label or a number")
        return number

    # Gathering

    def measure(self, expressions: Iterable[str]) -> None:
        """Have the results give the final values of these expressions."""
        self._gatherer.add_measures(one_or_many(expressions))

    def sample(self, every: float | Literal["auto"], measures: Iterable[str] = ()) -> None:
        """Read the measures, or the main statistics, at each multiple of an interval from now on.

        With `"auto"`, the interval grows with the run. A later call takes the place of this one.
        """
        if isinstance(every, str):
            if every != "auto":
                raise ValueError(f"every must be a time or 'auto', not {every!r}")
            self._before_any_move("sample('auto')")
        elif not _amount("every", every):
            raise ValueError("every must be more than 0")
        self._gatherer.sample(None if every == "auto" else float(every), one_or_many(measures))

    def trace(
        self,
        on: bool = True,
        *,
        transactions: Iterable[int] = (),
        blocks: Iterable[str | int] = (),
        start: float = 0.0,
        end: float = math.inf,
    ) -> None:
        """Trace the moves that pass every filter given. A block is a label, a number or a verb."""
        wanted = TraceFilter(
            transactions=frozenset(map(operator.index, transactions)),
            blocks=blocks_named(self._simulation, [blocks] if isinstance(blocks, str) else blocks),
            start=float(start),
            end=float(end),
        )
        self._relay.trace_filter = wanted if on else None
        self._simulation.trace_all(on, wanted.for_engine())

    def keep_history(self) -> None:
        """Follow the contents of queues, user chains and storages, which the page draws."""
        self._before_any_move("keep_history")
        self._gatherer.keep_history()

    def keep_records(self) -> None:
        """Record each stay in the model and in a queue, facility, storage or user chain."""
        self._before_any_move("keep_records")
        self._gatherer.keep_records()

    def _before_any_move(self, method: str) -> None:
        """Raise a ValueError, which names the method, if the run has begun."""
        if self.status.moves or self.status.clock:
            raise ValueError(f"{method} must be called before the run begins")

    # Looking

    @property
    def status(self) -> Status:
        return self._driver.status()

    def value(self, expression: str) -> Datum:
        """The value of a GPSS expression now. One that would change the run is refused."""
        if expression not in self._watched:
            if len(self._watched) >= _MEASURES_REMEMBERED:
                self._watched.clear()
            self._watched[expression] = Measure(self._simulation, expression, of_active=True)
        return self._watched[expression].read()

    def snapshot(self, *, chains: bool = False) -> Snapshot:
        """The state of every block and entity now and, with `chains`, of every event."""
        return capture(self._simulation, chains)

    def chains(self, most: int | None = 100) -> tuple[Chain, ...]:
        """The current and future events chains, and every other that holds a transaction."""
        return chain_lists.chains(self._simulation, most)

    def inside(self, block: int | str, most: int | None = 100) -> Chain:
        """The transactions that are in a block."""
        return chain_lists.inside_block(self._simulation, self._one_block(block), most)

    def transaction(self, number: int) -> TransactionState | None:
        """The transaction with that number, or None if it is not in the model now."""
        return chain_lists.transaction_state(self._simulation, operator.index(number))

    def results(self) -> Results:
        """The results so far, with the report, the JSON and the page. The session can go on."""
        record = self._record()
        if self._relay.reports and self._lacks_report():
            record = record._replace(reports=(*record.reports, self._report_of_now()))
        return Results(record, self._simulation.program)

    def _lacks_report(self) -> bool:
        """Whether the run is cut short at a point that no report has shown."""
        is_new = self._relay.reported_at != self._relay.moment() or self._simulation.interrupted
        return self.status.is_cut_short and is_new

    def _report_of_now(self) -> Snapshot:
        return self.snapshot(chains=self._simulation.reports_chains)

    def _record(self, has_events: bool = True) -> RunRecord:
        """All that is known of the run now, as plain records.

        If the model has asked for no report, one is made now: with `has_events`, chains and all.
        """
        final = self.snapshot()
        relay, gatherer, reason = self._relay, self._gatherer, self.status.reason
        until = self._invocation.until if reason == "until" else None
        return RunRecord(
            reports=tuple(relay.reports) or (self._report_of_now() if has_events else final,),
            final=final,
            reason=reason,
            invocation=self._invocation._replace(until=until),
            output="".join(relay.outputs),
            journal=tuple(relay.entries),
            warnings=tuple(relay.warnings),
            findings=self._findings(),
            measures=gatherer.final_values(),
            samples=gatherer.samples(),
            history=gatherer.contents(),
            moves=tuple(relay.moves),
            stays=gatherer.stays(),
            model_warnings=self._driver.program.warnings,
        )

    def _findings(self) -> tuple[Diagnostic, ...]:
        """The diagnosis of the run. This is the one place where it is gathered."""
        found = [*self._relay.diagnosis.findings(), *self._gatherer.doubts()]
        return silencer_of(self._model).heard(found)

    def _final_value(self, expression: str) -> Datum:
        """The value of an expression after the run, when it may even draw a random number."""
        return plain(self._simulation.gauge(formula(self._simulation.program, expression))())


def session_around(
    model: Model, build: Callable[[Observer], Simulation], listener: Listener
) -> Session:
    """A session on a simulation that the caller sets up, such as a replication of an experiment."""
    session = Session.__new__(Session)
    session._open(model, build, listener, keep=True)
    return session


def program_in(session: Session) -> Program:
    """The session's program, with its settings and with the names that commands have added."""
    return session._simulation.program


def command_left(session: Session) -> Statement | None:
    """The first of the model's commands that has yet to be carried out."""
    return session._driver.next_command()


def block_stops(session: Session) -> list[tuple[int, int]]:
    """The transaction and the block of each stop that a STOP command has set. 0 stands for any."""
    return sorted(session._simulation.runs.stops)


def require_start(session: Session, until: float | None = None) -> None:
    """Raise an error if the model's commands would do nothing, and warn if no block would run."""
    if notice := missing_start(program_in(session), until=until):
        if notice.severity == "error":
            raise GpssError(notice)
        session._relay.warn(notice)


def _amount(name: str, value: float) -> float:
    """The argument as a float, which must be finite and not negative."""
    if not 0.0 <= value < math.inf:
        raise ValueError(f"{name} must be a finite number, and not negative")
    return float(value)


def _random_source(
    seed: int | None, replay: FilePath | None, limits: Limits
) -> RandomSource | int | None:
    """The numbers of a file, or else the seed for the dialect's own generator."""
    if seed is not None and seed < 0:
        raise ValueError("the seed cannot be negative")
    if replay is None:
        return seed
    if seed is not None:
        raise ValueError("a seed has no effect on replayed numbers; give one or the other")
    from gpss.datafiles import read_uniforms

    return ReplaySource(list(read_uniforms(Path(replay), limits.file_size)), str(replay))
