"""The stops of a session: a line or a block, a time, and a condition."""

from __future__ import annotations

from collections.abc import Callable

from gpss.engine import Alarm, Simulation
from gpss.engine.blocks.flow import Alternatives
from gpss.engine.core.transaction import Transaction
from gpss.engine.inspect.measure import Measure
from gpss.results.live import Stop
from gpss.source import Diagnostic, GpssError


def alarm_at(simulation: Simulation, time: float, ring: Callable[[], None]) -> Alarm:
    """Set an alarm for a run that is going on at that time, or that a CLEAR brings there later."""
    runs, machine = simulation.runs, simulation.machine

    def ring_unless_over() -> None:
        if runs.unfinished and max(machine.countdown, runs.beyond_snap) <= 0.0:
            alarm.rung = 0  # the START has ended by itself, so the next one is the one to pause
        else:
            ring()

    alarm = Alarm(time, ring_unless_over)
    if time < simulation.clock:
        alarm.rung = 1  # the time has passed, so it must not ring now
    simulation.add_alarm(alarm)
    return alarm


class _Condition:
    """A condition stops a run when it becomes true, so that the run can go on while it stays so."""

    def __init__(self, measure: Measure) -> None:
        self.measure = measure
        self.held = False

    def has_become_true(self) -> bool:
        held_before, self.held = self.held, bool(self.measure.read())
        return self.held and not held_before


class Stops:
    """Keeps the stops, and answers the engine's questions about them."""

    def __init__(self, simulation: Simulation, reached: Callable[[Stop], bool]) -> None:
        """`reached` is told of a stop, and says whether the run will pause there."""
        self.simulation = simulation
        self.reached = reached
        self.all: list[Stop] = []
        self.places: dict[Stop, frozenset[int]] = {}
        self.alarms: dict[Stop, Alarm] = {}
        self.conditions: dict[Stop, _Condition] = {}
        # A transaction that is about to choose among blocks, and the count of moves until then.
        self.mover: Transaction | None = None
        self.moves_before = 0
        # The last pause before a block: the transaction, that block, and the moves until then.
        self.last_place = (0, 0, 0)

    def add(self, stop: Stop) -> None:
        if stop in self.all:
            return
        if stop.condition is not None:
            self.conditions[stop] = _Condition(
                Measure(self.simulation, stop.condition, of_active=True)
            )
        elif stop.time is not None:
            self.alarms[stop] = alarm_at(self.simulation, stop.time, lambda: self._ring(stop))
        elif stop.block is not None:
            self.places[stop] = frozenset([stop.block])
        else:
            self.places[stop] = self._blocks_on(stop.line)
        self.all.append(stop)

    def remove(self, stop: Stop) -> None:
        self.all.remove(stop)
        self.places.pop(stop, None)
        self.conditions.pop(stop, None)
        if alarm := self.alarms.pop(stop, None):
            self.simulation.runs.alarms.remove(alarm)

    def _ring(self, stop: Stop) -> None:
        self.reached(stop)

    def _blocks_on(self, line: int | None) -> frozenset[int]:
        """The blocks on a line of the model's own file. A macro may put several there."""
        own = self.simulation.program.source.name
        numbers = frozenset(
            number
            for number, block in enumerate(self.simulation.statements, 1)
            if (block.span.source.name, block.span.line) == (own, line)
        )
        if not numbers:
            message = f"there is no block on line {line}"
            advice = "only a block can be stopped at, and not a command or a comment"
            raise GpssError(Diagnostic(message, help=advice, code="not-in-the-model"))
        return numbers

    def is_at_place(self, x: Transaction) -> bool:
        """Whether to pause before the transaction's next move.

        When the run goes on, the engine asks about the same move again, and then the answer is no.
        """
        if isinstance(x.next, Alternatives):
            self.mover, self.moves_before = x, self.simulation.machine.moves
            return False
        for stop, blocks in self.places.items():
            if x.next.number in blocks:
                place = (x.number, x.next.number, self.simulation.machine.moves)
                is_new = place != self.last_place
                self.last_place = place
                return is_new and self.reached(stop)
        return False

    def after_move(self) -> None:
        """Test the conditions, and the block that a TRANSFER BOTH or ALL has just chosen."""
        mover, self.mover = self.mover, None
        if mover and self.simulation.machine.moves > self.moves_before:
            for stop, blocks in self.places.items():
                if mover.block.number in blocks:
                    self.reached(stop)
        for stop, condition in self.conditions.items():
            if condition.has_become_true():
                self.reached(stop)
