"""The page of a run."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence

from markupsafe import Markup

from gpss.language import Program, commands, key_of
from gpss.language.entity_classes import FIRST_NAME_NUMBER
from gpss.reports import run_charts
from gpss.reports.block_diagram import diagram_columns, diagram_file
from gpss.reports.charts import data_address
from gpss.reports.html import headlines
from gpss.reports.html.page import render
from gpss.reports.standard import standard_report
from gpss.reports.style import Style
from gpss.results import Datum, Series, Snapshot
from gpss.source import Diagnostic

MOST_HISTOGRAMS = 24
MOST_SAMPLE_CHARTS = 24
MOST_REPORTS = 50
_MOST_BLOCKS_BESIDE = 20  # a diagram of no more stands beside the figures, in one column
_MOST_BLOCKS_IN_A_PNG = 60
_COLUMN_HEIGHT = 900


def run_page(
    program: Program,
    snapshots: Sequence[Snapshot],
    series: Series,
    diagnosis: Sequence[Diagnostic] = (),
    *,
    warnings: Sequence[Diagnostic] = (),
    samples: Series | None = None,
    measures: Mapping[str, Datum] | None = None,
    options: Sequence[str] = (),
) -> str:
    """The page of a run. Its diagram and its figures are those of the last snapshot.

    `diagnosis` holds the findings after the run, and `warnings` those before it and during it.
    `series` is the history of the contents, `samples` what `--every` read, and `measures` the
    final values of `--measure`. `options` are those that shaped the run, such as `--seed 3`.
    """
    last = snapshots[-1]
    holders = len(last.queues) + len(last.user_chains) + len(last.storages)
    numbered = list(enumerate(snapshots, 1))[-MOST_REPORTS:]
    plots = run_charts.sample_charts(samples)
    histories = run_charts.content_charts(last, series)
    histograms = run_charts.table_charts(last)
    is_short = 0 < len(program.blocks) <= _MOST_BLOCKS_BESIDE
    height = math.inf if is_short else _COLUMN_HEIGHT
    return render(
        "run.html",
        program,
        options=options,
        last=last,
        warnings=warnings,
        findings=list(headlines.findings(last, diagnosis)),
        resources=headlines.resources(last),
        lines=headlines.waiting_lines(last),
        kind_of=headlines.kind_of,
        busy=headlines.BUSY,
        use_of=headlines.use_while_available,
        columns=[Markup(column) for column in diagram_columns(program, last, height=height)],
        is_diagram_short=is_short,
        diagram_files=_diagram_files(program, last),
        measures=list((measures or {}).items()),
        values=_values(program, last),
        plots=plots[:MOST_SAMPLE_CHARTS],
        plots_left_out=len(plots[MOST_SAMPLE_CHARTS:]),
        histories=histories,
        histories_left_out=holders - len(histories),
        histograms=histograms[:MOST_HISTOGRAMS],
        histograms_left_out=len(histograms[MOST_HISTOGRAMS:]),
        reports=[(at, each, standard_report(each, Style(matrices=True))) for at, each in numbered],
    )


def _diagram_files(program: Program, snapshot: Snapshot) -> dict[str, str]:
    """The addresses of the files that the diagram can be saved as. A large PNG would be slow."""
    if not program.blocks:
        return {}
    formats = ("png", "svg") if len(program.blocks) <= _MOST_BLOCKS_IN_A_PNG else ("svg",)
    return {
        f"diagram.{format}": data_address(diagram_file(program, format, snapshot), format)
        for format in formats
    }


def _values(program: Program, snapshot: Snapshot) -> list[tuple[str, str, Datum]]:
    """The name, the kind and the value of each savevalue, variable and switch."""
    return [
        *((row.name, "savevalue", row.value) for row in snapshot.savevalues),
        *((name, "variable", value) for name, value in _variables(program, snapshot).items()),
        *((row.name, "switch", row.value) for row in snapshot.switches),
    ]


def _variables(program: Program, snapshot: Snapshot) -> dict[str, Datum]:
    """The names that hold a value of the user's, and not the number of a block or an entity."""
    if program.family != "world":
        return {f"&{name}": value for name, value in snapshot.names.items()}
    given_numbers = range(FIRST_NAME_NUMBER, FIRST_NAME_NUMBER + len(snapshot.names))
    equated = {key_of(each.label) for each in program.commands if isinstance(each, commands.Equ)}
    return {
        name: value
        for name, value in snapshot.names.items()
        if name not in program.labels and value is not None
        if name in equated or value not in given_numbers
    }
