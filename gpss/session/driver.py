"""Carrying out a model's commands in stretches, with pauses that do not change the results."""

from __future__ import annotations

import math
import time
from collections.abc import Callable
from typing import NamedTuple

from gpss.engine import Simulation
from gpss.engine.runs import Paused, Standstill
from gpss.engine.script import Script
from gpss.language import Command, Statement, commands
from gpss.loading import starts_itself
from gpss.results.live import Reason, Status, Stop
from gpss.session.command_forms import count_definitions
from gpss.session.stopping import Stops, alarm_at
from gpss.source import GpssError, warning

# How long a PLUS procedure or an integration may go on after an interrupt. One that is broken off
# cannot be taken up again.
_SECONDS_OF_GRACE = 0.5
_ENDLESS_COUNT = float(2**31 - 1)  # the termination count for a model that has no START


class Bounds(NamedTuple):
    """What ends one stretch of a run, besides the stops. `Session.run` explains each."""

    until: float | None = None
    steps: int | None = None
    seconds: float = math.inf
    time_limit: float = math.inf


def _begins_afresh(command: Statement) -> bool:
    """Whether the command would run, reset or clear the model."""
    runs = isinstance(command, Command) and command.runs
    return runs or isinstance(command, commands.Reset | commands.Clear)


class Driver:
    """Knows how far the model's commands have got, and why the run last paused."""

    def __init__(self, simulation: Simulation, wants_interrupt: Callable[[], bool]) -> None:
        self.simulation = simulation
        self.machine = simulation.machine
        self.runs = simulation.runs
        self.wants_interrupt = wants_interrupt
        self.stops = Stops(simulation, self._reached)
        self.program = simulation.program
        self.script: Script | None = None
        self.reason: Reason = "ready"
        self.stop: Stop | None = None
        self.bounds = Bounds()
        self.is_driving = False
        self.began = 0.0  # when this stretch began, by the wall clock
        self.last_move = math.inf  # the count of moves at which a step is over
        self.break_off_at = math.inf  # when an interrupt stops waiting for a pause
        self.pauses_experiment = False  # the pause was asked for inside a CONDUCT
        self.holds_start = False  # an unfinished START is the next thing to go on with
        self.has_users_stop = False  # a STOP has been given as a command, and not by the model

    def status(self) -> Status:
        machine, runs = self.machine, self.runs
        active = machine.active
        return Status(
            reason=self.reason,
            stop=self.stop,
            clock=machine.clock,
            moves=machine.moves,
            count_left=machine.countdown + runs.beyond_snap if runs.unfinished else None,
            progress=self.simulation.progress(),
            transaction=active.number,
            block=active.block.number if active.number else 0,
            next_block=active.next.number if machine.paused else 0,
        )

    def define(self) -> None:
        """Carry out the commands that come before the first run, unless that has been done."""
        if self.script is None:
            self._drive_model(self._define, Bounds(), "ready")

    def run(self, bounds: Bounds) -> None:
        """Go on with an unfinished START, and then with the model's remaining commands."""
        self._drive_model(self._go_on, bounds, "finished")

    def obey(self, action: Callable[[], None], bounds: Bounds) -> None:
        """Carry out a command of the user's, which may begin a run or go on with one."""
        self.define()
        reason, moves, stops = self.reason, self.machine.moves, set(self.runs.stops)
        try:
            self._drive(action, bounds, "stop")
        except GpssError:
            if self.machine.moves == moves:
                self.reason = reason  # the command was at fault, and the run has come to no harm
            raise
        finally:
            self.holds_start = self.runs.unfinished
            self.has_users_stop |= self.runs.stops != stops
        # If nothing made the command pause, the reason is that of the state it has left behind.
        if self.reason in ("stop", "finished") and self.stop is None:
            if not self.machine.moves:
                self.reason = "ready"
            elif self.machine.moves == moves and reason == "failed":
                self.reason = "failed"
            else:
                self.reason = "finished" if self._is_all_done() else "stop"

    def rewind(self) -> None:
        """Make the commands from the model's first START on the next to be carried out."""
        self.define()
        if self.script:
            self.script.next = count_definitions(self.program)
        self.holds_start = False

    def wind_up(self) -> None:
        """After `until`, carry out the commands that look at the run, as if it had ended there.

        Those are the ones before the next that would run, reset or clear anything.
        """

        def look_back() -> None:
            while (command := self.next_command()) and not self.runs.pausing:
                if _begins_afresh(command):
                    break
                self._script().carry_out_next()

        self._drive_model(look_back, self.bounds._replace(until=None), "until")

    def next_command(self) -> Statement | None:
        """The first of the model's commands that has yet to be carried out."""
        index = self.script.next if self.script else 0
        return self.program.commands[index] if index < len(self.program.commands) else None

    def _define(self) -> None:
        script = self._script()
        count = count_definitions(self.program)
        while script.next < count and not self.runs.pausing:
            script.carry_out_next()

    def _script(self) -> Script:
        """The model's commands, which are linked and begun when they are first needed."""
        if self.script is None:
            self.script = Script(self.simulation.linker, self.program.commands)
            self.script.begin()
        return self.script

    def _go_on(self) -> None:
        """Finish the START that was paused, and then carry out the commands that are left."""
        script, runs = self._script(), self.runs
        resumes = self.holds_start and runs.unfinished
        self.holds_start = False
        if resumes:
            self._heeding_stop(runs.go_on)
        while script.next < len(script.commands) and not runs.pausing:
            self._heeding_stop(script.carry_out_next)
        # A model with no START can still be run, if something will make it pause.
        has_end = self.bounds.until is not None or self.bounds.steps or self.stops.all
        if has_end and not (runs.pausing or resumes or starts_itself(self.program)):
            self._run_without_start()

    def _heeding_stop(self, action: Callable[[], None]) -> None:
        """Do the action, and pause if a STOP of the user's has ended a START in it.

        After a STOP of the model's own, its commands go on, since a CONTINUE may be among them.
        """
        place = self.runs.stopped_at
        action()
        if self.has_users_stop and self.runs.unfinished and self.runs.stopped_at != place:
            self._pause("stop")
            self.holds_start = True

    def _run_without_start(self) -> None:
        """Move the transactions of a model that has no START, until a pause or the last is gone."""
        self.machine.countdown = _ENDLESS_COUNT
        try:
            self.runs.go_on()
        except Standstill:
            if self.machine.population.alive():
                raise

    def _drive_model(self, action: Callable[[], None], bounds: Bounds, done: Reason) -> None:
        """Do an action that carries out the model's own commands. A fault drops the rest."""
        try:
            self._drive(action, bounds, done)
        finally:
            if self.reason == "failed":
                self._drop_commands()

    def _drive(self, action: Callable[[], None], bounds: Bounds, done: Reason) -> None:
        """Do the action within the bounds. `done` is the reason if nothing makes it pause."""
        simulation, runs = self.simulation, self.runs
        if self.is_driving:
            raise RuntimeError("a listener cannot run the session that is calling it")
        self._arm(bounds)
        until = bounds.until
        if until is not None and until < simulation.clock:
            until = simulation.clock
        alarm = None if until is None else alarm_at(simulation, until, lambda: self._pause("until"))
        self.is_driving = True
        try:
            with simulation.guarded():
                self._pausably(action)
        except BaseException:
            self.reason, self.stop = "failed", None
            raise
        finally:
            self.is_driving = runs.pausing = False
            runs.pauses_before = self.machine.hooks.after_move = None
            if alarm:
                runs.alarms.remove(alarm)
        self._settle(done)

    def _arm(self, bounds: Bounds) -> None:
        """Give the engine the hooks that the bounds and the stops need, and no others."""
        runs, stops = self.runs, self.stops
        self.reason, self.stop, self.bounds = "running", None, bounds
        self.pauses_experiment = False
        self.began, self.break_off_at = time.monotonic(), math.inf
        self.last_move = int(self.machine.moves) + (bounds.steps or math.inf)
        self.simulation.interrupted = self.simulation.exited = runs.pausing = False
        runs.is_bounded = bool(stops.all or bounds.steps) or bounds.until is not None
        runs.pauses_before = stops.is_at_place if stops.places else None
        is_stepwise = bounds.steps or stops.conditions or stops.places
        self.machine.hooks.after_move = self._after_move if is_stepwise else None

    def _pausably(self, action: Callable[[], None]) -> None:
        """Do the action, and take a pause in it as its end."""
        try:
            action()
        except Paused:
            self.holds_start = True
            if self.pauses_experiment:
                self.simulation.observer.warn(
                    warning(
                        "the experiment that CONDUCT began is broken off, and cannot be resumed",
                        code="experiment-broken-off",
                    )
                )
                raise  # for the simulation to unwind the procedures

    def _settle(self, done: Reason) -> None:
        """Work out the reason from the way in which the stretch has ended."""
        simulation = self.simulation
        if simulation.exited:
            self.reason = "exited"
            self._drop_commands()
        elif simulation.interrupted:
            self.holds_start = True
            if self.reason not in ("until", "time limit"):
                self.reason = "interrupted"
        elif self.reason == "running":
            self.reason = done
        elif self._is_all_done():
            self.reason, self.stop = "finished", None
        simulation.interrupted = self.reason in ("interrupted", "time limit")

    def _is_all_done(self) -> bool:
        """Whether no command is left, and no START is waiting to go on."""
        return self.next_command() is None and not self.holds_start

    def _drop_commands(self) -> None:
        self.holds_start = False
        if self.script:
            self.script.next = len(self.script.commands)

    def _pause(self, reason: Reason, stop: Stop | None = None) -> None:
        """Pause when the move in progress is over. Of two reasons, the first is the one given."""
        if not self.runs.pausing or reason in ("interrupted", "time limit"):
            self.reason, self.stop = reason, stop
        self.pauses_experiment = self.simulation.interpreter.conducting
        self.runs.pause()

    def _reached(self, stop: Stop) -> bool:
        """Pause at a stop, unless an experiment is in progress, which could not be resumed."""
        if not self.simulation.interpreter.conducting:
            self._pause("stop", stop)
        return self.runs.pausing

    def _after_move(self) -> None:
        """Test the stops and the count of steps, unless an experiment is in progress."""
        if not self.simulation.interpreter.conducting:
            self.stops.after_move()
            if int(self.machine.moves) >= self.last_move:
                self._pause("step")

    def interrupt(self, reason: Reason = "interrupted") -> None:
        """Pause as soon as can be, and break off whatever will not pause."""
        if self.is_driving:
            self.break_off_at = min(self.break_off_at, time.monotonic() + _SECONDS_OF_GRACE)
            self._pause(reason)

    def supervise(self) -> bool:
        """Answer the engine's poll: pause if it is time to, and say whether to break off."""
        if not self.is_driving:
            return False
        now = time.monotonic()
        if self.wants_interrupt():
            self.interrupt()
        elif now - self.began >= self.bounds.time_limit:
            self.interrupt("time limit")
        elif now - self.began >= self.bounds.seconds and self._can_resume():
            self._pause("seconds")
        return now >= self.break_off_at

    def _can_resume(self) -> bool:
        """Whether a run that paused now could go on. Inside a CONDUCT or a STEP it could not."""
        return not (self.simulation.interpreter.conducting or self.runs.steps_left)
