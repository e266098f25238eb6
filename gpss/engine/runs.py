"""The commands that make time pass, or set it back: START, STEP, STOP, CONTINUE, RESET, CLEAR."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

from gpss.check.lint import can_count_down
from gpss.check.statements import word_of
from gpss.engine.blocks.timing import Generate
from gpss.engine.core import machine as status
from gpss.engine.core.block import Block
from gpss.engine.core.faults import Fault, shown, whole
from gpss.engine.core.transaction import Transaction
from gpss.engine.link.block_links import Act, Actor
from gpss.engine.observer import Alarm, Move
from gpss.syntax.tree import Statement

if TYPE_CHECKING:
    from gpss.engine.simulation import Simulation


class Standstill(Exception):
    """No event is left, and the run is not over."""


class Runs:
    def __init__(self, simulation: Simulation) -> None:
        self.simulation = simulation
        self.machine = simulation.machine
        self.values = simulation.values
        self.observer = simulation.observer
        self.alarms: list[Alarm] = []
        self.starts = 0
        self.count = 0.0  # that of the latest START
        self.unfinished = False  # a START has not used up its count
        self.beyond_snap = 0.0  # the part of the count that is kept back until the next snap
        self.snap = 0.0
        self.prints = True
        self.chains = False
        self.steps_left = 0
        self.stops: set[tuple[int, int]] = set()  # a transaction and a block; 0 is any
        self.stopped_at = (0, 0, 0)
        self.traces_all = False
        self.machine.trace = self._moved
        self.actors: dict[str, Actor] = {
            "CLEAR": self._clear,
            "CONTINUE": lambda statement: self._continue,
            "RESET": self._reset,
            "START": self._start,
            "STEP": self._step,
            "STOP": self._stop,
        }

    def _start(self, statement: Statement) -> Act:
        count, snap, chains = (self.values.amount(statement.operand(at)) for at in (0, 2, 3))
        rules = self.values.rules

        def act(x: Transaction) -> None:
            self.count = float(whole(count.number(x)))
            if self.count < 1.0:
                raise Fault(f"START needs a count of at least 1, not {shown(self.count)}")
            if not can_count_down(self.simulation.program) and not self.stops:
                advice = "write `TERMINATE 1`, or add a timer: `GENERATE 480` and `TERMINATE 1`"
                raise Fault("this run could never end: no TERMINATE lowers the count", advice)
            self.snap = max(0.0, float(whole(snap.number(x)))) if rules.snap_reports else 0.0
            self.prints, self.chains = not statement.operand(1), chains.holds(x)
            self.machine.countdown, self.beyond_snap = 0.0, self.count
            self.unfinished = True
            self.starts += 1
            self._go_on()

        return act

    def _continue(self, x: Transaction) -> None:
        if not self.unfinished:
            raise Fault("there is no stopped run to continue", "begin one with START")
        self._go_on()

    def _step(self, statement: Statement) -> Act:
        count = self.values.amount(statement.operand(0))

        def act(x: Transaction) -> None:
            self.steps_left = whole(count.number(x))
            if self.steps_left < 1:
                raise Fault("STEP needs a count of at least 1")
            try:
                self._go_on()
            finally:
                self.steps_left = 0

        return act

    def _stop(self, statement: Statement) -> Act:
        number, block = (
            self.values.amount(statement.operand(0)),
            self.values.exit(statement.operand(1)),
        )

        def act(x: Transaction) -> None:
            stop = (whole(number.number(x)), block.block(x).number if block else 0)
            if word_of(statement.operand(2)) != "OFF":
                self.stops.add(stop)
            else:
                self.stops = {
                    kept
                    for kept in self.stops
                    if not all(part in (0, other) for part, other in zip(stop, kept, strict=True))
                }

        return act

    def _reset(self, statement: Statement) -> Act:
        spared = self.simulation.definitions.listed(statement)
        return lambda x: self.simulation.entities.reset(spared(x))

    def _clear(self, statement: Statement) -> Act:
        spared = self.simulation.definitions.listed(statement)

        def act(x: Transaction) -> None:
            self.simulation.entities.clear(word_of(statement.operand(0)) == "OFF", spared(x))
            for alarm in self.alarms:
                alarm.rung = 0
            if statement.verb == "BCLEAR":
                self.machine.horizon = 0.0  # the alarms have been set back
                self._prime()
            else:
                self.unfinished = False

        return act

    def _prime(self) -> None:
        late = self.simulation.program.late_blocks
        for block in self.simulation.entities.all("block", Block):
            is_due = late.get(block.number, 0) < max(1, self.starts)
            if isinstance(block, Generate) and not block.is_primed and is_due:
                block.prime()

    def _go_on(self) -> None:
        machine = self.machine
        machine.tracing = self.traces_all or self.steps_left > 0
        machine.watching = machine.watching or machine.tracing
        machine.should_stop = self._is_at_stop if self.stops else None
        self._prime()
        while True:
            if self.unfinished and machine.countdown <= 0.0:
                left = machine.countdown + self.beyond_snap
                machine.countdown = min(left, self.snap or left)
                self.beyond_snap = left - machine.countdown
            stepping = self.steps_left > 0
            self._advance()
            if self.unfinished and machine.countdown <= 0.0:
                self.unfinished = machine.countdown + self.beyond_snap > 0.0
                if self.prints or self.unfinished:
                    self.observer.report(self.chains or self.values.rules.reports_chains)
                if not self.unfinished:
                    return
            if machine.status == status.STOPPED or (stepping and not self.steps_left):
                self._say_where()
                return

    def _advance(self) -> None:
        """Run the machine, pausing between events for alarms and for integration."""
        machine, continuous = self.machine, self.simulation.continuous
        reached = machine.clock
        while True:
            due = self._next_alarm()
            machine.horizon = min(due, reached) if continuous.defined else due
            machine.run()
            if machine.status not in (status.AT_HORIZON, status.NO_EVENTS):
                self._ring()
                machine.at = 0
                return
            machine.at = 0
            due = self._next_alarm()  # which a BCLEAR may have changed
            event = machine.future.first().due if machine.future.size else math.inf
            awaits_crossing = any(variable.thresholds for variable in continuous.variables())
            if event == math.inf and not awaits_crossing:
                raise Standstill
            reached = min(event, due)
            if continuous.advance(reached):
                reached = machine.clock
            elif reached == math.inf:
                raise Standstill
            elif due < event:
                machine.clock = due
                machine.step()
                self._ring()

    def _next_alarm(self) -> float:
        return min((alarm.due for alarm in self.alarms), default=math.inf)

    def _ring(self) -> None:
        for alarm in self.alarms:
            if alarm.due <= self.machine.clock * (1.0 + 1e-12):
                alarm.rung += 1
                alarm.ring()

    def _moved(self, x: Transaction, block: Block, entered: bool) -> None:
        if self.traces_all or x.traced:
            self.observer.moved(Move(self.machine.clock, x.number, block.number, entered, x.traced))
        if entered and self.steps_left:
            self.steps_left -= 1
            if not self.steps_left:
                self.machine.stop(status.STOPPED)

    def _is_at_stop(self, x: Transaction) -> bool:
        here = (x.number, x.next.number, self.machine.moves)
        matches = {(0, 0), (x.number, 0), (0, x.next.number), here[:2]}
        if here == self.stopped_at or self.stops.isdisjoint(matches):
            return False
        self.stopped_at = here
        return True

    def _say_where(self) -> None:
        x, blocks = self.machine.active, self.simulation.statements
        text = f"Stopped at time {shown(self.machine.clock)}"
        if x.number:
            number = (x.next if self.machine.paused else x.block).number
            block = blocks[min(max(number, 1), len(blocks)) - 1]
            where = "is about to enter" if self.machine.paused else "is in"
            text += f": transaction {x.number} {where} block {number}, "
            text += f"{block.verb} {block.text}".strip() + f" (line {block.span.line})"
        self.observer.journal(text)
