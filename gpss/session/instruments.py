"""What a session gathers beside the reports: measures, samples, a history and records."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING

from gpss.engine import Simulation
from gpss.engine.inspect.measure import Measure
from gpss.results.live import Stay
from gpss.results.snapshot import Datum, Series
from gpss.session.relay import Relay
from gpss.source import Diagnostic, GpssError, warning

if TYPE_CHECKING:  # most runs need none of these, so each is imported where it is attached
    from gpss.engine.inspect.history import History
    from gpss.engine.inspect.sampling import FittedSampler, Sampler
    from gpss.engine.inspect.stays import StayLog


class Gatherer:
    """Holds the instruments that have been attached to a simulation, and reads them."""

    def __init__(self, simulation: Simulation, relay: Relay) -> None:
        self.simulation = simulation
        self.relay = relay
        self.measures: dict[str, Measure] = {}
        self.readings_at_report: dict[str, Datum | Diagnostic] = {}
        self.sampler: Sampler | FittedSampler | None = None
        self.history: History | None = None
        self.stay_log: StayLog | None = None

    def add_measures(self, expressions: Iterable[str]) -> None:
        self.measures |= {text: Measure(self.simulation, text) for text in expressions}

    def sample(self, interval: float | None, measures: list[str]) -> None:
        """Sample at that interval or, with none, at one that fits the run."""
        from gpss.engine.inspect.sampling import FittedSampler, Sampler

        old, simulation = self.sampler, self.simulation
        if interval is None:
            self.sampler = FittedSampler(simulation, measures, self.relay.readings)
        else:
            self.sampler = Sampler(simulation, interval, measures, self.relay.sampled)
        if old:
            simulation.runs.alarms.remove(old.alarm)

    def keep_history(self) -> None:
        from gpss.engine.inspect.history import History

        self.history = self.history or History(self.simulation)

    def keep_records(self) -> None:
        from gpss.engine.inspect.stays import StayLog

        self.stay_log = self.stay_log or StayLog(self.simulation, self.relay.stayed)

    def end(self) -> None:
        """Pass on the stays that the run has left unfinished."""
        if self.stay_log:
            self.stay_log.flush()

    def samples(self) -> Series | None:
        return Series.of(self.relay.readings) if self.sampler else None

    def contents(self) -> Series | None:
        """The contents of queues, user chains and storages over time, if they are being kept."""
        return self.history.series() if self.history else None

    def stays(self) -> tuple[Stay, ...] | None:
        """The stays so far, or None if they are not being kept."""
        if self.stay_log is None or not self.relay.keeps_streams:
            return None
        return (*self.relay.stays, *self.stay_log.unfinished())

    def final_values(self) -> dict[str, Datum]:
        """The value of each measure, with None for one that cannot be read."""
        readings = self._final_readings().items()
        return {text: None if isinstance(each, Diagnostic) else each for text, each in readings}

    def _final_readings(self) -> dict[str, Datum | Diagnostic]:
        """The readings now or, if the model closed with a CLEAR or a RESET, at its last report."""
        if self.readings_at_report and not self.simulation.elapsed:
            return self.readings_at_report
        return self._readings()

    def _readings(self) -> dict[str, Datum | Diagnostic]:
        """The value of each measure now, or the reason why it has none."""
        readings: dict[str, Datum | Diagnostic] = {}
        for text, measure in self.measures.items():
            try:
                readings[text] = measure.read()
            except GpssError as error:
                readings[text] = error.diagnostics[0]
        return readings

    def note_readings(self) -> None:
        """Remember what the measures read at a report."""
        self.readings_at_report = self._readings()

    def doubts(self) -> Iterator[Diagnostic]:
        """A warning for each measure that cannot be read, or that names something unused."""
        for text, reading in self._final_readings().items():
            if isinstance(reading, Diagnostic):
                message = f"the measure `{text}` has no value: {reading.message}"
                yield reading._replace(message=message, severity="warning")
        for text, measure in self.measures.items():
            for kind, span in measure.unused()[:1]:
                yield warning(
                    f"the run has never used the {kind} that `{text}` measures",
                    span,
                    "see that the SNA is of the right class, and that transactions get there",
                    code="unused-measure",
                )
