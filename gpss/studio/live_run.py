"""One run in the runner's process: its session, what it has printed, and its picture as a frame."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Iterator, Mapping, Sequence
from pathlib import PurePath

from gpss.language import blocks
from gpss.loading import starts_itself
from gpss.reports import standard_report
from gpss.reports.exports import as_file
from gpss.reports.html.headlines import findings
from gpss.reports.run_charts import MOST_CHARTS, table_chart
from gpss.results import Datum, Snapshot
from gpss.results.live import Stop
from gpss.session import Listener, Results, Session
from gpss.session.finished import record_of
from gpss.session.running import program_in
from gpss.source import Diagnostic, GpssError, printable
from gpss.studio.listings import entity_listings, transaction_listings
from gpss.studio.messages import (
    BlockCount,
    Download,
    Export,
    Frame,
    ModelText,
    Plot,
    Problem,
    Refusal,
    Wishes,
    problem_of,
)
from gpss.studio.watching import Watches

_LONGEST_REPORT = 2_000_000
_LONGEST_JOURNAL = 20_000
_MOST_REPORTS = 50
_MOST_WARNINGS = 50


class Tail:
    """The end of a text that may grow without bound."""

    def __init__(self, longest: int) -> None:
        self.longest = longest
        self.parts: deque[str] = deque()
        self.length = 0
        self.is_cut = False

    def add(self, text: str) -> None:
        """Add to the text, and drop its oldest parts if it has become too long."""
        self.is_cut |= len(text) > self.longest
        self.parts.append(text[-self.longest :])
        self.length += len(self.parts[-1])
        while self.length > self.longest:
            self.length -= len(self.parts.popleft())
            self.is_cut = True

    def __str__(self) -> str:
        return ("[The beginning is left out.]\n" if self.is_cut else "") + "".join(self.parts)


class LiveRun(Listener):
    """A session, and a bounded record of what it has told."""

    def __init__(
        self, text: ModelText, poll: Callable[[], bool], read_line: Callable[[], str | None]
    ) -> None:
        self.name = text.name
        self._poll, self._read_line = poll, read_line
        self.printed = Tail(_LONGEST_REPORT)  # what `gpss run` would put on standard output
        self.log = Tail(_LONGEST_JOURNAL)
        self.reports: deque[Snapshot] = deque(maxlen=_MOST_REPORTS)
        self.warnings: list[Diagnostic] = []
        self.faults: Sequence[Problem] = ()
        self.wishes = Wishes()
        self.session = Session(text.model(unfinished=True), listener=self, keep=False)
        self.watches = Watches(self.session)

    # What the session tells

    def report(self, snapshot: Snapshot) -> None:
        self.reports.append(snapshot)
        self.printed.add(standard_report(snapshot))

    def output(self, text: str) -> None:
        self.printed.add(printable(text))
        self.log.add(printable(text))

    def journal(self, text: str) -> None:
        self.log.add(printable(text) + "\n")

    def warn(self, warning: Diagnostic) -> None:
        if len(self.warnings) < _MOST_WARNINGS:
            self.warnings.append(warning)
        self.journal(f"warning: {warning.message}")

    def sampled(self, time: float, values: Mapping[str, Datum]) -> None:
        self.watches.read(time)

    def read_line(self) -> str | None:
        return self._read_line()

    def poll(self) -> bool:
        return self._poll()

    # What the user asks

    def grant(self, wishes: Wishes) -> list[Refusal]:
        """Set the stops and the watches, and give those that cannot be set."""
        self.wishes = wishes
        for stop in set(self.session.stops) - set(wishes.stops):
            self.session.remove_stop(stop)
        subjects: list[Stop | str] = [*wishes.stops, *wishes.watches]
        tried = [(subject, self._fault_of(subject)) for subject in subjects]
        self.watches.choose(wishes.watches)
        return [Refusal(subject, fault) for subject, fault in tried if fault]

    def _fault_of(self, subject: Stop | str) -> Problem | None:
        """Set a stop or read a new watch, and give what is wrong with it, if anything."""
        try:
            if isinstance(subject, Stop):
                self.session.stop_at(**subject._asdict())
            elif subject not in self.watches.expressions:
                self.session.value(subject)
        except GpssError as error:
            return problem_of(error.diagnostics[0])
        return None

    @property
    def lacks_start(self) -> bool:
        """Whether nothing has moved, and nothing will until a START is typed."""
        return not (self.session.status.moves or starts_itself(program_in(self.session)))

    def download(self, export: Export) -> Download:
        """The file of the report or of the diagram, as the run stands now."""
        program = program_in(self.session)
        if export.subject == "diagram":
            from gpss.reports.block_diagram import diagram_file

            counts = self.session.snapshot() if self.session.status.moves else None
            content = diagram_file(program, export.format, counts)
        elif export.format == "txt":
            content = self._report_text(self.session.snapshot()).encode()
        else:
            results = self._results()
            forms = {"html": results.to_html, "json": results.to_json, "csv": results.to_csv}
            content = as_file(forms[export.format](), export.format)
        return Download(f"{PurePath(self.name).stem}-{export.subject}.{export.format}", content)

    def _results(self) -> Results:
        """The session's results, with the reports and the readings that were kept here."""
        record = record_of(self.session.results())
        reports = list(self.reports)
        if self._needs_report_of_now():
            reports.append(record.final)
        record = record._replace(reports=tuple(reports), samples=self.watches.series())
        return Results(record, program_in(self.session))

    # What the page shows

    def frame(self, blank: Frame) -> Frame:
        """The frame, filled in. The report and the findings wait until the run is at rest."""
        snapshot = self.session.snapshot()
        frame = blank._replace(
            status=self.session.status,
            blocks=list(self._counts(snapshot)),
            entities=list(entity_listings(snapshot)),
            transactions=list(transaction_listings(self.session, snapshot.blocks, self.wishes)),
            plots=[*self.watches.plots(), *_histograms(snapshot)],
            journal=str(self.log),
            faults=self.faults,
        )
        if frame.is_going:
            return frame
        return frame._replace(
            report=self._report_text(snapshot), findings=list(self._findings(snapshot))
        )

    def _counts(self, snapshot: Snapshot) -> Iterator[BlockCount]:
        """For each block, its entries, how many it holds, and what those are doing."""
        status = self.session.status
        for row, block in zip(snapshot.blocks, program_in(self.session).blocks, strict=False):
            line = block.span.line if block.span.source.name == self.name else 0
            state = "inside" if isinstance(block, blocks.Advance) else "waiting"
            holds_only_the_active = row.number == status.block and row.current == 1
            if holds_only_the_active and status.next_block:
                state = "moving"
            yield BlockCount(line, row.entries, row.current, state)

    def _needs_report_of_now(self) -> bool:
        """Whether the reports so far leave out the present state."""
        return self.session.status.is_cut_short or not self.reports

    def _report_text(self, snapshot: Snapshot) -> str:
        """What `gpss run` would print, and the present state if the run is not over."""
        text = str(self.printed)
        if self.session.status.is_cut_short:
            return text + standard_report(snapshot._replace(interrupted=True))
        return text or standard_report(snapshot)

    def _findings(self, snapshot: Snapshot) -> Iterator[Problem]:
        """The run's warnings, what is amiss in its state, and then its bottleneck and so on."""
        diagnosis = self.session.results().findings
        for diagnostic in (*self.warnings, *diagnosis):
            yield problem_of(diagnostic, self.name)
        shown = snapshot if self._needs_report_of_now() else self.reports[-1]
        for finding in findings(shown._replace(interrupted=False), diagnosis):
            if not finding.is_alarming:  # the alarming ones are the diagnosis again
                yield Problem("finding", finding.title, finding.text)


def _histograms(snapshot: Snapshot) -> Iterator[Plot]:
    for table in snapshot.tables[:MOST_CHARTS]:
        if table.occupied():
            chart = table_chart(table)
            yield Plot(chart.title, chart.caption, chart)
