"""Reading measures at intervals of simulated time."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from gpss.engine import Alarm, Simulation
from gpss.engine.inspect.measure import Measure
from gpss.engine.inspect.statistics import main_statistics
from gpss.results.snapshot import Datum
from gpss.source import Diagnostic, GpssError

MOST_SAMPLES = 1_000_000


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
        row = {text: measure.read() for text, measure in self.measures.items()}
        self.pass_on(self.simulation.clock, row or main_statistics(self.simulation, brief=True))
