"""A run as a notebook shows it: its warnings, its main figures and its charts."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from pathlib import PurePath

from gpss.reports.charts import notebook_html
from gpss.reports.notebook_parts import cell_output, element, table_row
from gpss.reports.numbers import brief
from gpss.reports.run_charts import MOST_CHARTS, run_charts
from gpss.results import Datum
from gpss.results.run_record import RunRecord

_MOST_ROWS = 30
_MOST_CHARACTERS = 5_000
# For each list of a snapshot, the title of its first column and the fields that are shown.
_SHOWN = {
    "facilities": ("Facility", ("entries", "utilisation", "mean_time", "delayed")),
    "storages": (
        "Storage",
        ("capacity", "entries", "utilisation", "mean_content", "maximum", "mean_time", "delayed"),
    ),
    "queues": (
        "Queue",
        ("entries", "zero_entries", "mean_content", "maximum", "mean_time", "content"),
    ),
    "user_chains": ("User chain", ("entries", "mean_content", "maximum", "mean_time", "content")),
    "tables": ("Table", ("entries", "mean", "stdev")),
    "savevalues": ("Savevalue", ("value",)),
}


def run_summary(record: RunRecord) -> str:
    """HTML for the last report of a run. It has no style of its own, and takes the notebook's."""
    last = record.reports[-1]
    title = element("b", PurePath(last.model).name)
    title += f", from time {brief(last.start_time)} to {brief(last.end_time)}"
    if len(record.reports) > 1:
        title += f" (the last of {len(record.reports)} reports)"
    if record.reason not in ("finished", "exited"):
        title += f"; <b>unfinished</b> ({record.reason})"
    said = [*map(str, record.every_warning()), record.output, "\n".join(record.journal)]
    charts = run_charts(last, record.history, record.samples)[:MOST_CHARTS]
    parts = [
        f"<p>{title}</p>",
        *(element("pre", _shortened(text)) for text in said if text),
        *_tables(record),
        notebook_html(charts),
    ]
    return cell_output(parts)


def _tables(record: RunRecord) -> Iterator[str]:
    """A table for the measures, and one for each class of entity in the last report."""
    if record.measures:
        yield _table(("Measure", "value"), list(record.measures.items()))
    for section, (title, fields) in _SHOWN.items():
        if listed := getattr(record.reports[-1], section):
            rows = [(row.name, *(getattr(row, field) for field in fields)) for row in listed]
            yield _table((title, *(field.replace("_", " ") for field in fields)), rows)


def _table(titles: Sequence[str], rows: Sequence[Sequence[Datum]]) -> str:
    lines = [table_row("td", map(brief, row)) for row in rows[:_MOST_ROWS]]
    if len(rows) > _MOST_ROWS:
        lines.append(table_row("td", [f"and {len(rows) - _MOST_ROWS:,} more"]))
    return f"<table><thead>{table_row('th', titles)}</thead><tbody>{''.join(lines)}</tbody></table>"


def _shortened(text: str) -> str:
    return text if len(text) <= _MOST_CHARACTERS else f"{text[:_MOST_CHARACTERS]}\n..."
