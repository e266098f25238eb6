"""Making time pass, and setting it back, as START, STEP, STOP, CONTINUE and CLEAR ask."""

from __future__ import annotations

import math
from collections.abc import Callable, Collection

from gpss.engine.blocks.timing import Generate
from gpss.engine.core import machine as status
from gpss.engine.core.block import Block
from gpss.engine.core.entity import Entity
from gpss.engine.core.faults import Fault, Halted, shown
from gpss.engine.core.hooks import EVERY_MOVE
from gpss.engine.core.transaction import Transaction
from gpss.engine.diagnosis import FAULTS
from gpss.engine.expressions.nesting import Nesting
from gpss.engine.observer import Alarm, Move
from gpss.engine.routines.continuous import Continuous
from gpss.engine.rules import Rules
from gpss.engine.whereabouts import Whereabouts
from gpss.language import Program

_WITHIN_ROUNDING = 1.0 + 1e-12  # three intervals of 0.1 come to a little more than 0.3


class Standstill(Exception):
    """No event is left, and the run is not over."""


class Exit(Exception):
    """The model asks for nothing more to be run."""


def exit_model(_: object) -> None:
    """EXIT, as a command and as a procedure."""
    raise Exit


class Paused(Halted):
    """The run has been left between two moves, and `Runs.go_on` can take it up again."""


class Runs:
    """Runs the machine for the commands, and keeps what one of them leaves for the next."""

    def __init__(self, whereabouts: Whereabouts, rules: Rules, nesting: Nesting) -> None:
        self.whereabouts = whereabouts
        self.rules = rules
        self.nesting = nesting
        self.entities = whereabouts.entities
        self.machine = whereabouts.machine
        self.continuous = Continuous(self.machine)
        self.observer = whereabouts.observer
        self.clear_primes = False  # CLEAR draws the first arrivals, and does not leave it to START
        self.alarms: list[Alarm] = []
        self.traces_all = False
        self.trace_filter = EVERY_MOVE
        self.pauses_before: Callable[[Transaction], bool] | None = None  # asked before each move
        self.is_bounded = False  # something other than the termination count will end the run
        self.ending: Program | None = None  # the program, if its runs are known to be able to end
        self.run_number = 0  # rises whenever the clock goes back to 0
        self.machine.hooks.trace = self._moved
        self.restart()

    def restart(self) -> None:
        """Forget all that commands have done. What was set from outside stays."""
        self.run_number += 1
        self.until = math.inf  # the time at which the run stops, if nothing stops it sooner
        self.starts = 0  # how many STARTs there have been
        self.count = 0.0  # the termination count of the latest START
        self.began_late: dict[int, float] = {}  # the time at which a GENERATE began, if not at 0
        self.unfinished = False  # a START has not used up its count
        self.beyond_snap = 0.0  # the part of the count that is kept back until the next snap
        self.snap = 0.0  # the count between two reports of one START, or 0 if it has only one
        self.prints = True  # the START ends with a report
        self.chains = False  # the START asks for the events chains in its reports
        self.steps_left = 0  # the block entries that a STEP has yet to make
        self.stops: set[tuple[int, int]] = set()  # a transaction and a block; 0 is any
        self.stopped_at = (0, 0, 0)  # the transaction, the block and the moves at the last stop
        self.pausing = False  # `pause` has been called; whoever called it sets this back
        self.continuous.defined.clear()
        self.continuous.switched_off.clear()
        for alarm in self.alarms:
            alarm.rung = 0

    def pause(self) -> None:
        """Raise `Paused` as soon as the move in progress is over."""
        self.pausing = True
        self.machine.stop(status.STOPPED)

    def start(self, count: int, *, snap: int, prints: bool, chains: bool) -> None:
        """Run until that termination count is used up. `snap` is the count between reports."""
        self.count = float(count)
        if count < 1:
            raise Fault(f"START needs a count of at least 1, not {count}", code="bad-count")
        if not (self._can_end() or self.stops or self.is_bounded):
            message = "this run could never end: no TERMINATE lowers the count"
            advice = "write `TERMINATE 1`, or add a timer: `GENERATE 480` and `TERMINATE 1`"
            raise Fault(message, advice, code="endless-run")
        self.snap, self.prints, self.chains = float(snap), prints, chains
        self.machine.countdown, self.beyond_snap = 0.0, self.count
        self.unfinished = True
        self.starts += 1
        if self.rules.world_commands and self.machine.clock == 0.0:
            self.entities.reset()
        self.go_on()

    def _can_end(self) -> bool:
        """Whether anything in the program can end a run. The answer is kept for the next START."""
        program = self.entities.program
        if self.ending is not program and (program.can_count_down or program.ends_with_its_log):
            self.ending = program
        return self.ending is program

    def resume(self) -> None:
        """Carry out CONTINUE. Once the count is used up, it only writes the report again."""
        if self.unfinished:
            self.go_on()
            return
        if not self.starts:
            message = "there is no run to continue, so nothing moves"
            self.machine.warn(message, "begin one with START", code="nothing-to-continue")
        if self.prints:
            self._report()

    def _report(self) -> None:
        self.observer.report(self.chains or self.rules.reports_chains)

    def step(self, count: int) -> None:
        """Run for so many block entries."""
        if count < 1:
            raise Fault("STEP needs a count of at least 1", code="bad-count")
        self.steps_left = count
        try:
            self.go_on()
        finally:
            self.steps_left = 0

    def add_stop(self, transaction: int, block: int) -> None:
        """Stop before that transaction enters that block. 0 stands for any."""
        self.stops.add((transaction, block))

    def remove_stops(self, transaction: int, block: int) -> None:
        """Remove the stops for that transaction and that block. 0 stands for any."""
        self.stops = {
            (number, place)
            for number, place in self.stops
            if transaction not in (0, number) or block not in (0, place)
        }

    def clear(self, keeps_data: bool, spared: Collection[Entity], *, goes_on: bool) -> None:
        """Go back to time 0, as CLEAR does.

        `goes_on` says that a block does it, so that the run continues.
        """
        self.entities.clear(keeps_data, spared)
        self.run_number += 1
        self.began_late = {}
        for alarm in self.alarms:
            alarm.rung = 0
        if goes_on:
            self.machine.horizon = 0.0  # the alarms have been set back
            self._prime()
        else:
            self.unfinished = False
            if self.clear_primes:
                self.prime_early()

    def _unprimed(self) -> list[Generate]:
        """The GENERATEs that are part of the model by now, and have yet to schedule an arrival."""
        # In classic GPSS, a block that is written after a START takes no part in that run.
        late = self.entities.program.late_blocks
        return [
            block
            for block in self.entities.registry("block").entities.values()  # in order of number
            if isinstance(block, Generate) and not block.is_primed
            if not late or late.get(block.number, 0) < max(1, self.starts)
        ]

    def _prime(self) -> None:
        """Let each GENERATE that has not done so schedule its first arrival."""
        for block in self._unprimed():
            if self.machine.clock:
                self.began_late[block.number] = self.machine.clock
            block.prime()

    def prime_early(self, warns: bool = True) -> None:
        """Draw the first arrivals before the START, as GPSS World does outside a model's file.

        That only decides which random numbers they get, so it is left out where each place that
        draws has its own. A GENERATE that lacks a value so far is left for the START.
        """
        machine, nesting = self.machine, self.nesting
        if machine.random.by_place:
            return
        depth, calls = nesting.depth, nesting.calls
        for block in self._unprimed():
            try:
                block.prime()
            except FAULTS:
                block.is_primed = False
                machine.blamed, nesting.depth, nesting.calls = None, depth, calls
                if warns:
                    machine.warn(
                        "CLEAR cannot draw this first arrival yet, and GPSS World may stop here",
                        "give the operands their values before the CLEAR",
                        code="arrival-before-values",
                    )
        machine.at = 0

    def run_on(self, until: float) -> None:
        """Move transactions up to that time, whatever the termination count does."""
        self._prime()
        self.until = until
        try:
            self._advance()
            while self.machine.status == status.COUNTED_DOWN:
                self._advance()
        finally:
            self.until = math.inf

    def go_on(self) -> None:
        """Run until the count is used up or something stops the run, and report at each snap."""
        machine = self.machine
        shown_moves = self.trace_filter if self.traces_all else None
        machine.hooks.tracing = EVERY_MOVE if self.steps_left else shown_moves
        machine.watching = machine.watching or machine.hooks.tracing is not None
        machine.hooks.should_stop = self._is_at_stop if self.stops or self.pauses_before else None
        self._prime()
        while True:
            if self.unfinished and machine.countdown <= 0.0:
                # The machine is given only as much of the count as lasts until the next report.
                left = machine.countdown + self.beyond_snap
                machine.countdown = min(left, self.snap or left)
                self.beyond_snap = left - machine.countdown
            stepping = self.steps_left > 0
            self._advance()
            if self.unfinished and machine.countdown <= 0.0:
                self.unfinished = machine.countdown + self.beyond_snap > 0.0
                if not (stepping and self.rules.world_commands):
                    if self.prints or self.unfinished:
                        self._report()
                    if not self.unfinished:
                        return
            is_stopped = machine.status == status.STOPPED and not self.pausing
            if is_stopped or (stepping and not self.steps_left):
                self._say_where()
                return

    def _advance(self) -> None:
        """Run the machine until it has used up its count or is stopped.

        On the way it is paused between events, to ring alarms and to integrate variables.
        """
        machine, continuous = self.machine, self.continuous
        reached = machine.clock
        while True:
            if self.pausing:
                machine.at = 0
                raise Paused
            due = self._next_alarm()
            machine.horizon = min(due, reached) if continuous.defined else due
            machine.run()
            if self.pausing and not (self.unfinished and machine.countdown <= 0.0):
                continue  # to pause; if the count is used up, its report comes first
            if machine.status not in (status.AT_HORIZON, status.NO_EVENTS):
                self._ring()
                machine.at = 0
                return
            machine.at = 0
            due = self._next_alarm()  # which a BCLEAR may have changed
            event = machine.future.first().due if machine.future.size else math.inf
            awaits_crossing = any(variable.thresholds for variable in continuous.variables())
            if event == math.inf and not awaits_crossing:
                if not self._has_played_its_log():
                    raise Standstill
                machine.countdown, self.beyond_snap = 0.0, 0.0
                machine.status = status.COUNTED_DOWN
                return
            reached = min(event, due)
            if continuous.advance(reached):  # a variable has crossed a threshold on the way
                reached = machine.clock
            elif reached == math.inf:
                raise Standstill
            elif due < event:
                machine.clock = due
                machine.step()
                self._ring()
                if due >= self.until:
                    machine.status = status.STOPPED
                    return

    def _has_played_its_log(self) -> bool:
        """Whether a START is over because the last of the recorded arrivals has left."""
        is_in_a_start = self.unfinished and self.until == math.inf
        return (
            is_in_a_start
            and self.entities.program.ends_with_its_log
            and not self.machine.population.count()
        )

    def _next_alarm(self) -> float:
        """The next time at which the machine must pause, though never one that has passed."""
        until = max(self.until, self.machine.clock)
        for alarm in self.alarms:
            until = min(until, alarm.due)
        return until

    def _ring(self) -> None:
        """Ring the alarms whose time has come."""
        for alarm in self.alarms:
            if alarm.due <= self.machine.clock * _WITHIN_ROUNDING:
                alarm.rung += 1
                alarm.ring()

    def _moved(self, x: Transaction, block: Block, entered: bool) -> None:
        """Trace a block entry or a refusal, and count an entry against a STEP."""
        if self.traces_all or x.traced:
            self.observer.moved(Move(self.machine.clock, x.number, block.number, entered, x.traced))
        if entered and self.steps_left:
            self.steps_left -= 1
            if not self.steps_left:
                self.machine.stop(status.STOPPED)

    def _is_at_stop(self, x: Transaction) -> bool:
        """Whether to stop before this move. A STOP does not hold twice for the same move."""
        if self.pauses_before and self.pauses_before(x):
            self.pause()
            return True
        here = (x.number, x.next.number, self.machine.moves)
        matches = {(0, 0), (x.number, 0), (0, x.next.number), (x.number, x.next.number)}
        if here == self.stopped_at or self.stops.isdisjoint(matches):
            return False
        self.stopped_at = here
        return True

    def _say_where(self) -> None:
        """Tell the journal where the run has stopped."""
        x, blocks = self.machine.active, self.whereabouts.statements
        text = f"Stopped at time {shown(self.machine.clock)}"
        if x.number:
            number = (x.next if self.machine.paused else x.block).number
            block = blocks[min(max(number, 1), len(blocks)) - 1]
            where = "is about to enter" if self.machine.paused else "is in"
            text += f": transaction {x.number} {where} block {number}, "
            text += f"{block.verb} {block.text}".strip() + f" (line {block.span.line})"
        self.observer.journal(text)
