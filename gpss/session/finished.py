"""`Results`: what a run has given, in every form."""

from __future__ import annotations

from collections.abc import Callable

from gpss.check import Program
from gpss.reports import standard_report
from gpss.results import (
    BlockRow,
    ChainRow,
    Datum,
    FacilityRow,
    QueueRow,
    Series,
    Snapshot,
    StorageRow,
    TableRow,
)
from gpss.results.by_name import ByName
from gpss.results.live import Move, Reason
from gpss.results.run_record import RunRecord
from gpss.source import Diagnostic


class Results:
    """The state in which a run ended, and what it printed. Names are found in any letter case."""

    def __init__(
        self, record: RunRecord, program: Program, evaluate: Callable[[str], Datum] | None = None
    ) -> None:
        """`evaluate` reads an expression from the simulation, if that will not move again."""
        self._record = record
        self._program = program
        self._evaluate = evaluate

    def __repr__(self) -> str:
        return f"<Results {self._record.final.model!r}, {self.reason} at time {self.clock:.10g}>"

    def value(self, expression: str) -> Datum:
        """The value of a GPSS expression, such as `QT$LINE`; None if it is UNSPECIFIED."""
        assert self._evaluate
        return self._evaluate(expression)

    @property
    def clock(self) -> float:
        return self._record.final.end_time

    @property
    def reason(self) -> Reason:
        """Why the run ended: `finished`, or what cut it short, such as `until` or `time limit`."""
        return self._record.reason

    @property
    def report(self) -> str:
        """The standard reports that the model asked for or, if none, that of its final state."""
        return "".join(map(standard_report, self.snapshots))

    @property
    def snapshots(self) -> tuple[Snapshot, ...]:
        """The figures of each of those reports."""
        return self._record.reports

    @property
    def output(self) -> str:
        """What PUTPIC and PUTSTRING wrote to the terminal."""
        return self._record.output

    @property
    def journal(self) -> tuple[str, ...]:
        """What SHOW, ANOVA, STEP and STOP said."""
        return self._record.journal

    @property
    def warnings(self) -> tuple[Diagnostic, ...]:
        """Those that the run gave as it went, and then the findings."""
        return (*self._record.warnings, *self.findings)

    @property
    def findings(self) -> tuple[Diagnostic, ...]:
        """What the final state shows to be amiss, such as an overload."""
        return self._record.findings

    @property
    def measures(self) -> dict[str, Datum]:
        """The final value of each measure."""
        return ByName(self._record.measures)

    @property
    def samples(self) -> Series | None:
        """The measures at each interval, or None if they were not sampled."""
        return self._record.samples

    @property
    def moves(self) -> tuple[Move, ...]:
        """The moves that were traced."""
        return self._record.moves

    @property
    def blocks(self) -> tuple[BlockRow, ...]:
        return self._record.final.blocks

    @property
    def facilities(self) -> dict[str, FacilityRow]:
        return ByName({row.name: row for row in self._record.final.facilities})

    @property
    def storages(self) -> dict[str, StorageRow]:
        return ByName({row.name: row for row in self._record.final.storages})

    @property
    def queues(self) -> dict[str, QueueRow]:
        return ByName({row.name: row for row in self._record.final.queues})

    @property
    def tables(self) -> dict[str, TableRow]:
        return ByName({row.name: row for row in self._record.final.tables})

    @property
    def user_chains(self) -> dict[str, ChainRow]:
        return ByName({row.name: row for row in self._record.final.user_chains})

    @property
    def savevalues(self) -> dict[str, Datum]:
        """Where savevalues of several types share a name, the others are keyed as `XH$NAME`."""
        values: dict[str, Datum] = {}
        for row in self._record.final.savevalues:
            values[f"{row.sna}${row.name}" if row.name in values else row.name] = row.value
        return ByName(values)

    def to_json(self) -> str:
        """What `gpss run --format json` prints."""
        from gpss.reports.exports import run_json

        return run_json(self._record)

    def to_csv(self) -> str:
        """What `gpss run --format csv` prints."""
        from gpss.reports.exports import as_csv, run_rows

        return as_csv(run_rows(self._record))

    def to_html(self) -> str:
        """The page that `gpss run --html` writes."""
        from gpss.reports.html import run_page
        from gpss.results.backlog import grows

        record = self._record
        is_overloaded = any(finding.code == "overload" for finding in record.findings)
        return run_page(
            self._program,
            record.reports,
            record.history or Series((), [], []),
            [each for each in record.backlogs if is_overloaded and grows(each, runs=1)],
            samples=record.samples,
            measures=record.measures,
            options=record.invocation.flags(),
        )


def record_of(results: Results) -> RunRecord:
    """The plain record behind the results, for the command line and the reports."""
    return results._record
