"""`Results`: what a run has given, in every form."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from os import PathLike
from typing import TYPE_CHECKING, Any, cast

from gpss.language import Program
from gpss.reports import standard_report
from gpss.results import (
    BlockRow,
    ChainRow,
    Datum,
    FacilityRow,
    MatrixRow,
    QueueRow,
    Series,
    Snapshot,
    StorageRow,
    TableRow,
    ValueRow,
)
from gpss.results.by_name import ByName, Item
from gpss.results.live import Move, Reason, Stay
from gpss.results.run_record import RunRecord
from gpss.source import Diagnostic, GpssError

if TYPE_CHECKING:
    from gpss.reports.charts import Chart


class Results:
    """The state in which a run ended, and what it printed. Names are found in any letter case."""

    def __init__(
        self,
        record: RunRecord,
        program: Program,
        evaluate: Callable[[str], Datum] | None = None,
        add_events: Callable[[Snapshot], Snapshot] | None = None,
    ) -> None:
        """Wrap the record of a run.

        `evaluate` reads an expression from the simulation, if that will not move again.
        `add_events` adds the events chains to the only report, when they are first needed: they may
        be long, and are seldom read.
        """
        self._add_events = add_events
        self._record = record
        self._program: Program | bytes = program
        self._evaluate = evaluate
        self._asked: dict[str, Datum] = {}

    def __getstate__(self) -> dict[str, object]:
        """A pickle holds plain records, and no simulation.

        Only the page needs the program. It is pickled apart, so that all the rest opens in a later
        version of gpss, whose programs may be made otherwise.
        """
        import pickle

        program = self._program
        packed = program if isinstance(program, bytes) else pickle.dumps(program)
        return vars(self) | {
            "_record": self._whole(),
            "_program": packed,
            "_evaluate": None,
            "_add_events": None,
        }

    def _whole(self) -> RunRecord:
        """The record, with the events chains that were left to be read on demand."""
        if self._add_events:
            reports = tuple(map(self._add_events, self._record.reports))
            self._record, self._add_events = self._record._replace(reports=reports), None
        return self._record

    def _unpacked_program(self) -> Program:
        """The program, out of its own pickle if these results have been pickled."""
        if not isinstance(self._program, bytes):
            return self._program
        import pickle

        try:
            return cast(Program, pickle.loads(self._program))
        except Exception as error:
            message = "another version of gpss saved these results; run the model again for a page"
            raise ValueError(message) from error

    def _repr_html_(self) -> str:
        from gpss.reports.run_summary import run_summary

        return run_summary(self._record)

    def __repr__(self) -> str:
        return f"<Results {self._record.final.model!r}, {self.reason} at time {self.clock:.10g}>"

    def value(self, expression: str) -> Datum:
        """The value of a GPSS expression, such as `QT$LINE`; None if it is UNSPECIFIED.

        Results that were pickled, or taken in the middle of a run, have no simulation to ask. They
        know the measures, what has been asked before, and the SNAs that a report shows.
        """
        if self._evaluate:
            self._asked[expression] = self._evaluate(expression)
            return self._asked[expression]
        from gpss.results.recorded_values import recorded_values

        for known in (self._asked, self._record.measures, recorded_values(self._record.final)):
            if expression.strip() in (values := ByName(known)):
                return values[expression.strip()]
        raise ValueError(f"these results do not hold `{expression}`; name it in `measures`")

    @property
    def clock(self) -> float:
        """The time on the model's clock at the end."""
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
        """The figures of each standard report."""
        return self._whole().reports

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
        """The warnings that the run gave as it went, and then the findings."""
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
    def records(self) -> tuple[Stay, ...] | None:
        """Each stay in the model or in an entity, or None if they were not kept."""
        return self._record.stays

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
        """The value of each savevalue.

        Where savevalues of several types share a name, all but the first are keyed as `XH$NAME`.
        """
        return _by_name((row, row.value) for row in self._record.final.savevalues)

    @property
    def matrices(self) -> dict[str, list[Any]]:
        """Each matrix as a list of its rows, which count from 0 here."""
        return _by_name((row, row.nested()) for row in self._record.final.matrices)

    def frame(self, subject: str = "statistics") -> Any:
        """A pandas data frame, such as that of the `queues`, the `samples` or the `records`."""
        from gpss.reports.frames import data_frame
        from gpss.reports.run_tables import grid_of

        return data_frame(*grid_of(self._record, subject.lower()))

    def charts(self) -> list[Chart]:
        """The samples over time or, with none, the contents over time and the histograms."""
        from gpss.reports.run_charts import run_charts

        return run_charts(self._record.reports[-1], self._record.history, self._record.samples)

    def plot(self, path: str | PathLike[str]) -> None:
        """Write the charts to one PNG, SVG or PDF file."""
        from gpss.reports.charts import save_charts

        if not (charts := self.charts()):
            message = "the run gives nothing to plot"
            advice = "name a measure to follow over time, such as `N1` or `F$Barber`"
            raise GpssError(Diagnostic(message, help=advice, code="nothing-to-plot"))
        save_charts(charts, path)

    def to_json(self) -> str:
        """What `gpss run --format json` prints."""
        from gpss.reports.exports import run_json

        return run_json(self._whole())

    def to_csv(self) -> str:
        """What `gpss run --format csv` prints."""
        from gpss.reports.exports import as_csv, run_rows

        return as_csv(run_rows(self._whole()))

    def to_html(self) -> str:
        """The page that `gpss run --html` writes."""
        from gpss.reports.html import run_page

        record = self._whole()
        return run_page(
            self._unpacked_program(),
            record.reports,
            record.history or Series((), [], []),
            record.findings,
            warnings=(*record.model_warnings, *record.warnings),
            samples=record.samples,
            measures=record.measures,
            options=record.invocation.flags(),
        )


def _by_name(rows: Iterable[tuple[ValueRow | MatrixRow, Item]]) -> ByName[Item]:
    """The items under the names of their rows. A name that is taken gets its SNA before it."""
    items: dict[str, Item] = {}
    for row, item in rows:
        items[f"{row.sna}${row.name}" if row.name in items else row.name] = item
    return ByName(items)


def record_of(results: Results, needs_events: bool = True) -> RunRecord:
    """The plain record behind the results, for the command line and the reports.

    Without `needs_events`, its report may lack the events chains, which take time to read.
    """
    return results._whole() if needs_events else results._record
