"""What the command line does with all that a session tells it."""

from __future__ import annotations

import sys
from collections.abc import Callable, Collection, Mapping

import click

from gpss.cli.progress import Progress, SlownessNote
from gpss.cli.terminal import for_excel, print_diagnostics, read_input_line, wants_colour
from gpss.reports import Style, standard_report
from gpss.reports.logs import SampleTable, TraceTable, measure_lines
from gpss.reports.numbers import brief
from gpss.results import Datum, Snapshot
from gpss.results.live import Move, Status, Stay
from gpss.results.run_record import RunRecord
from gpss.session import Listener, Session
from gpss.session.finished import record_of
from gpss.source import Diagnostic, Limits, printable


def terminal_style(matrices: bool = False) -> Style:
    """Colour and bars, if standard output is a terminal that can show them."""
    has_blocks = (sys.stdout.encoding or "").lower().startswith("utf")
    colour = wants_colour(sys.stdout)
    return Style(colour=colour, bars=colour and has_blocks, matrices=matrices)


class Console(Listener):
    """Prints what a session tells. Text comes as it is made, and JSON and CSV whole at the end."""

    session: Session
    remarks_to_stderr = True
    """Whether the journal and the trace go to standard error, and not to standard output."""

    def __init__(
        self,
        format: str = "text",
        matrices: bool = False,
        ignored_codes: Collection[str] = (),
        longest_line: int = Limits._field_defaults["file_size"],
    ) -> None:
        """`longest_line` is the most that a model may read from standard input at once."""
        self.format = format
        self.style = terminal_style(matrices)
        self.longest_line = longest_line
        self.progress = Progress()
        self.slowness = SlownessNote(ignored_codes)
        self.write_stay: Callable[[Stay], None] = lambda stay: None
        self.samples = SampleTable()
        self.trace = TraceTable()
        self.reports_made = 0

    def supervise(self, session: Session, action: Callable[[], Status]) -> Status:
        """Do something that moves the session, with a line of progress and with Ctrl-C caught."""
        self.session = session
        with self.progress.catching_interrupts():
            return action()

    def run_whole(self, session: Session) -> RunRecord:
        """Run a session to its end, and print a report even if its model asks for none."""
        reports_before = self.reports_made
        self.supervise(session, session.run)
        record = record_of(session.finish())
        if record.reason == "interrupted":
            raise KeyboardInterrupt
        if self.reports_made == reports_before:
            self.report(record.reports[-1])
        return record

    def write(self, text: str, err: bool = False) -> None:
        """Print the text in the place of the line of progress."""
        self.progress.erase()
        click.echo(text, nl=False, err=err, color=self.style.colour)

    def report(self, snapshot: Snapshot) -> None:
        self.reports_made += 1
        if self.format == "text":
            self.write(self.samples.close() + standard_report(snapshot, self.style))

    def output(self, text: str) -> None:
        """Print what the model writes. JSON holds it already, and CSV must not be mixed with it."""
        if self.format != "json":
            self.write(printable(text), err=self.format == "csv")

    def journal(self, text: str) -> None:
        self.write(printable(text) + "\n", err=self.remarks_to_stderr)

    def warn(self, warning: Diagnostic) -> None:
        self.progress.erase()
        print_diagnostics([warning])

    def sampled(self, time: float, values: Mapping[str, Datum]) -> None:
        if self.format == "text":
            self.write(self.samples.lines(time, values))

    def moved(self, move: Move) -> None:
        self.write(self.trace.lines(move), err=self.remarks_to_stderr)
        if self.progress.interrupted:
            self.session.interrupt()  # a trace is slow, and the next poll may be far off

    def stayed(self, stay: Stay) -> None:
        self.write_stay(stay)

    def read_line(self) -> str | None:
        """A line of standard input for the model, or None at the end of the input."""
        self.progress.erase()
        # As if there had been a Ctrl-C already, so that a single one ends the wait.
        was_interrupted = self.progress.interrupted
        self.progress.interrupted = True
        line = read_input_line(self.longest_line)
        self.progress.interrupted = was_interrupted
        return line.rstrip("\r\n") if line else None

    def poll(self) -> bool:
        """Bring the line of progress up to date, and say whether the user has pressed Ctrl-C."""
        if note := self.slowness.due():
            self.warn(note)
        if self.progress.is_due():
            status = self.session.status
            text = f"clock {brief(status.clock)}, {status.moves:,} block entries"
            self.progress.show(status.progress, text)
        return self.progress.interrupted

    def conclude(self, record: RunRecord, prints_measures: bool = True) -> None:
        """Print what comes last: the final values of the measures, or the whole JSON or CSV."""
        if self.format == "text":
            if prints_measures:
                self.write(measure_lines(record.measures))
            return
        from gpss.reports import exports

        if self.format == "csv":
            self.write(for_excel(exports.as_csv(exports.run_rows(record))))
        else:
            self.write(exports.run_json(record))
