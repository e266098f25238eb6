"""What the command line does with all that a simulation tells it."""

from __future__ import annotations

import math
import sys
from collections.abc import Sequence
from contextlib import AbstractContextManager

import click

from gpss.cli.progress import Progress
from gpss.cli.terminal import print_diagnostics, wants_colour
from gpss.engine import Halted, Move, Observer, Simulation
from gpss.reports import Style, standard_report
from gpss.reports.logs import SampleTable, Tracer
from gpss.reports.numbers import brief
from gpss.results import Snapshot, capture
from gpss.results.backlog import Backlog, backlog
from gpss.results.sampling import Sampler
from gpss.source import Diagnostic, printable


def terminal_style(matrices: bool = False) -> Style:
    has_blocks = (sys.stdout.encoding or "").lower().startswith("utf")
    colour = wants_colour(sys.stdout)
    return Style(colour, colour and has_blocks, matrices)


class Console(Observer):
    """Text is printed as it comes. JSON and CSV are printed whole, at the end."""

    simulation: Simulation
    tracer: Tracer
    remarks_to_stderr = True
    """Where the journal and the trace go."""

    def __init__(self, format: str = "text", matrices: bool = False, keeps: bool = False) -> None:
        self.format = format
        self.style = terminal_style(matrices)
        self.keeps = keeps or format != "text"
        self.progress = Progress()
        self.snapshots: list[Snapshot] = []
        self.backlogs: list[Backlog] = []  # at the last of the snapshots
        self.reports = 0
        self.outputs: list[str] = []
        self.entries: list[str] = []
        self.sampler: Sampler | None = None
        self.samples = SampleTable()

    def attach(self, simulation: Simulation) -> None:
        self.simulation = simulation
        self.tracer = Tracer(simulation)

    def supervising(self) -> AbstractContextManager[None]:
        return self.progress.catching_interrupts()

    def run(self, always_reports: bool = False) -> None:
        reported = self.reports
        with self.supervising():
            self.simulation.run()
            if self.simulation.interrupted or (always_reports and self.reports == reported):
                self.report(self.simulation.reports_chains)

    def trace(
        self,
        everything: bool,
        transactions: Sequence[int] = (),
        blocks: Sequence[str] = (),
        start: float | None = None,
        end: float | None = None,
    ) -> None:
        if everything or transactions or blocks or start is not None or end is not None:
            self.tracer.restrict(
                transactions, blocks, start or 0.0, math.inf if end is None else end
            )
            self.simulation.trace_all()

    def sample(self, interval: float, measures: Sequence[str]) -> None:
        def print_row(time: float, row: dict[str, float | str | None]) -> None:
            self.write(self.samples.lines(time, row))

        self.sampler = Sampler(
            self.simulation, interval, measures, print_row if self.format == "text" else None
        )

    def write(self, text: str, err: bool = False) -> None:
        self.progress.erase()
        click.echo(text, nl=False, err=err, color=self.style.colour)

    def report(self, chains: bool) -> None:
        snapshot = capture(self.simulation, chains)
        self.reports += 1
        if self.keeps:
            self._keep(snapshot)
        if self.format == "text":
            self.write(self.samples.close() + standard_report(snapshot, self.style))

    def _keep(self, snapshot: Snapshot) -> None:
        self.snapshots.append(snapshot)
        self.backlogs = backlog(self.simulation)

    def output(self, text: str) -> None:
        if self.format == "json":
            self.outputs.append(text)
        else:
            self.write(printable(text), err=self.format == "csv")

    def journal(self, text: str) -> None:
        if self.format == "json":
            self.entries.append(text)
        self.write(printable(text) + "\n", err=self.remarks_to_stderr)

    def warn(self, warning: Diagnostic) -> None:
        self.progress.erase()
        print_diagnostics([warning])

    def moved(self, move: Move) -> None:
        if lines := self.tracer.lines(move):
            self.write(lines, err=self.remarks_to_stderr)
            if self.progress.interrupted:
                self._poll_soon()  # a trace is slow, and the next poll may be far off

    def _poll_soon(self) -> None:
        machine = self.simulation.machine
        machine.next_check = machine.next_supervision = 0

    def read_line(self) -> str | None:
        self.progress.erase()
        # As if there had been one already, so that a single Ctrl-C ends the wait.
        self.progress.interrupted, was = True, self.progress.interrupted
        try:
            line = sys.stdin.readline(self.simulation.program.limits.file_size) if sys.stdin else ""
        except KeyboardInterrupt:
            raise Halted from None
        self.progress.interrupted = was
        return line.rstrip("\r\n") if line else None

    def poll(self) -> bool:
        if self.progress.is_due():
            moves = self.simulation.machine.moves
            text = f"clock {brief(self.simulation.clock)}, {moves:,} block entries"
            self.progress.show(self.simulation.progress(), text)
        return self.progress.interrupted

    def conclude(self) -> None:
        if self.keeps and not self.snapshots:
            self._keep(capture(self.simulation, self.simulation.reports_chains))
        if self.format == "text":
            return
        from gpss.reports import exports

        series = self.sampler.series() if self.sampler else None
        if self.format == "csv":
            self.write(exports.as_csv(exports.run_rows(self.snapshots, series)))
            return
        document = {
            "reports": self.snapshots,
            "output": "".join(self.outputs),
            "journal": self.entries,
        }
        self.write(exports.as_json({**document, "samples": series}))
