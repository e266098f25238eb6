"""Reading measures at intervals of simulated time."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence

from gpss.engine import Alarm, Simulation
from gpss.engine.inspect.measure import Measure
from gpss.engine.inspect.statistics import main_statistics
from gpss.results.snapshot import Datum
from gpss.source import Diagnostic, GpssError

MOST_SAMPLES = 1_000_000
_MOST_STEPS = 512
_SHORTEST_INTERVAL = 2.0**-10


class Sampler:
    """At each multiple of an interval, reads the measures or else the main statistics."""

    def __init__(
        self,
        simulation: Simulation,
        interval: float,
        measures: Sequence[str],
        pass_on: Callable[[float, dict[str, Datum]], None],
    ) -> None:
        self.simulation = simulation
        self.measures = {text: Measure(simulation, text) for text in measures}
        self.pass_on = pass_on
        self.count = 0
        self.alarm = Alarm(interval, self._sample, interval)
        self.alarm.rung = int(simulation.clock // interval)  # those times have gone by
        simulation.add_alarm(self.alarm)

    def _sample(self) -> None:
        self.count += 1
        if self.count > MOST_SAMPLES:
            message = f"`--every` would give more than {MOST_SAMPLES:,} rows"
            advice = "choose a longer interval"
            raise GpssError(Diagnostic(message, help=advice, code="too-many-samples"))
        self.pass_on(self.simulation.clock, _row(self.simulation, self.measures))


class FittedSampler:
    """Reads measures at an interval that grows with the run, whose length is not known before.

    It keeps the latest run, from time 0, in at most 512 even steps. At that many it drops every
    second reading and doubles the interval, which a CLEAR does not set back.
    """

    def __init__(
        self,
        simulation: Simulation,
        measures: Sequence[str],
        readings: list[tuple[float, Mapping[str, Datum]]],
    ) -> None:
        """`readings` is the list that it fills, and thins out."""
        self.simulation = simulation
        self.measures = {text: Measure(simulation, text) for text in measures}
        self.readings = readings
        self.alarm = Alarm(0.0, self._sample, _SHORTEST_INTERVAL)
        simulation.add_alarm(self.alarm)

    def _sample(self) -> None:
        if self.alarm.rung == 1:  # the first ring of all, or the first since a CLEAR
            self.readings.clear()
        self.readings.append((self.simulation.clock, _row(self.simulation, self.measures)))
        if len(self.readings) > _MOST_STEPS:
            del self.readings[1::2]
            self.alarm.interval *= 2.0
            self.alarm.rung = len(self.readings)


def _row(simulation: Simulation, measures: Mapping[str, Measure]) -> dict[str, Datum]:
    """The values of the measures or, if there are none, the main statistics."""
    row = {text: measure.read() for text, measure in measures.items()}
    return row or main_statistics(simulation, brief=True)
