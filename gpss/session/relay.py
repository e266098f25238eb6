"""Between the engine and a listener: what the engine tells becomes records, which may be kept."""

from __future__ import annotations

from collections.abc import Callable, Mapping

from gpss import engine
from gpss.engine.inspect.capture import capture
from gpss.engine.inspect.symptoms import Diagnosis, was_foreseen
from gpss.results.live import Move, Stay
from gpss.results.snapshot import Datum, Snapshot
from gpss.session.listener import Listener
from gpss.session.tracing import TraceFilter
from gpss.source import Diagnostic


class Relay(engine.Observer):
    """Passes on all that a simulation tells. With `keeps`, it keeps that too."""

    simulation: engine.Simulation
    diagnosis: Diagnosis

    def __init__(
        self, listener: Listener | None, keeps: bool, is_silenced: Callable[[Diagnostic], bool]
    ) -> None:
        self.listener = listener or Listener()
        self.keeps = keeps
        self.is_silenced = is_silenced
        self.supervise: Callable[[], bool] = lambda: False
        self.at_report: Callable[[], None] = lambda: None
        self.trace_filter: TraceFilter | None = None
        # Moves and stays can be millions, so they are kept only if no listener takes them.
        self.keeps_streams = keeps and listener is None
        self.labels: Mapping[int, str] = {}
        self.reports: list[Snapshot] = []
        self.reported_at: tuple[int, float] | None = None  # the `moment` of the last report
        self.outputs: list[str] = []
        self.entries: list[str] = []  # of the journal
        self.warnings: list[Diagnostic] = []
        self.told: tuple[Diagnostic, ...] = ()  # the warnings that checking has given already
        self.readings: list[tuple[float, Mapping[str, Datum]]] = []
        self.moves: list[Move] = []
        self.stays: list[Stay] = []

    def attach(self, simulation: engine.Simulation) -> None:
        """Take the simulation to listen to, which can be made only after its observer."""
        self.simulation = simulation
        self.diagnosis = Diagnosis(simulation)
        self.told = simulation.program.warnings
        self.labels = simulation.entities.names("block")

    def moment(self) -> tuple[int, float]:
        """The block entries so far and the clock, which tell one state of a run from the next."""
        return self.simulation.machine.moves, self.simulation.clock

    def report(self, chains: bool) -> None:
        snapshot = capture(self.simulation, chains)
        self.reported_at = self.moment()
        self.at_report()
        self.diagnosis.note_report()
        if self.keeps:
            self.reports.append(snapshot)
        self.listener.report(snapshot)

    def output(self, text: str) -> None:
        if self.keeps:
            self.outputs.append(text)
        self.listener.output(text)

    def journal(self, text: str) -> None:
        if self.keeps:
            self.entries.append(text)
        self.listener.journal(text)

    def warn(self, warning: Diagnostic) -> None:
        if not (self.is_silenced(warning) or was_foreseen(warning, self.told)):
            self.warnings.append(warning)
            self.listener.warn(warning)

    def sampled(self, time: float, values: Mapping[str, Datum]) -> None:
        if self.keeps:
            self.readings.append((time, values))
        self.listener.sampled(time, values)

    def moved(self, move: engine.Move) -> None:
        """Pass on a move with its block's place and text, if the trace wants it."""
        blocks, wanted = self.simulation.statements, self.trace_filter
        if move.block > len(blocks) or (wanted and not wanted.passes(move)):
            return
        block = blocks[move.block - 1]
        record = Move(
            time=move.clock,
            transaction=move.transaction,
            block=move.block,
            entered=move.entered,
            line=block.span.line,
            label=self.labels.get(move.block, ""),
            verb=block.verb,
            operands=block.text,
        )
        if self.keeps_streams and wanted:
            self.moves.append(record)
        self.listener.moved(record)

    def stayed(self, stay: Stay) -> None:
        if self.keeps_streams:
            self.stays.append(stay)
        self.listener.stayed(stay)

    def read_line(self) -> str | None:
        try:
            return self.listener.read_line()
        except KeyboardInterrupt:
            raise engine.Halted from None

    def poll(self) -> bool:
        return self.supervise()
