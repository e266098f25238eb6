"""The page of a run."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from gpss.check import Program
from gpss.reports.html import charts, findings
from gpss.reports.html.charts import Chart
from gpss.reports.html.diagram import diagram
from gpss.reports.html.page import number, render
from gpss.reports.standard import standard_report
from gpss.reports.style import Style
from gpss.results import Series, Snapshot, TableRow
from gpss.results.backlog import Backlog

MOST_CHARTS = 12
MOST_HISTOGRAMS = 24
MOST_REPORTS = 50


def run_page(
    program: Program,
    snapshots: Sequence[Snapshot],
    series: Series,
    overloads: Sequence[Backlog] = (),
) -> str:
    """The diagram and the figures are those of the last snapshot."""
    last = snapshots[-1]
    tables = [table for table in last.tables if table.occupied()]
    holders = len(last.queues) + len(last.user_chains) + len(last.storages)
    numbered = list(enumerate(snapshots, 1))[-MOST_REPORTS:]
    histories = list(_histories(last, series))
    return render(
        "run.html",
        program,
        last=last,
        warnings=program.warnings,
        findings=list(findings.findings(last, overloads)),
        resources=findings.resources(last),
        lines=findings.waiting_lines(last),
        kind_of=findings.kind_of,
        busy=findings.BUSY,
        columns=diagram(program, last),
        histories=histories,
        histories_left_out=holders - len(histories),
        histograms=[_histogram(table) for table in tables[:MOST_HISTOGRAMS]],
        histograms_left_out=len(tables[MOST_HISTOGRAMS:]),
        reports=[(at, each, standard_report(each, Style(matrices=True))) for at, each in numbered],
    )


def _histories(snapshot: Snapshot, series: Series) -> Iterator[Chart]:
    """The longest lines and the busiest storages. Each class gets what room the other leaves."""
    columns = {measure: at for at, measure in enumerate(series.measures)} if series.rows else {}
    snas = {"queue": "Q", "user chain": "CH", "storage": "S"}
    storages = sorted(snapshot.storages, key=lambda row: -row.utilisation)
    lines = findings.waiting_lines(snapshot)[
        : max(MOST_CHARTS - len(storages), MOST_CHARTS * 2 // 3)
    ]
    for row in (*lines, *storages[: MOST_CHARTS - len(lines)]):
        kind = findings.kind_of(row)
        at = columns.get(f"{snas[kind]}{'$' * (not row.name.isdigit())}{row.name}")
        if at is not None:
            means = [float(each[at] or 0.0) for each in series.rows]
            yield Chart(
                f"{kind.capitalize()} {row.name}",
                f"mean {number(row.mean_content)}, maximum {row.maximum:,}",
                charts.contents(series.times, means, snapshot.start_time),
            )


def _histogram(table: TableRow) -> Chart:
    caption = (
        f"{table.entries:,} entries, mean {number(table.mean)}, deviation {number(table.stdev)}"
    )
    if above := table.frequencies[-1]:
        caption += f"; {above:,} above {number(table.upper_limit(len(table.frequencies) - 2))}"
    return Chart(f"Table {table.name}", caption, charts.histogram(table))
