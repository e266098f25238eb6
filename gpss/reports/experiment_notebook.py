"""An experiment as a notebook shows it: plain tables, which Jupyter styles, and one picture."""

from __future__ import annotations

from collections.abc import Iterator

from gpss.reports.charts import notebook_html
from gpss.reports.experiment_charts import experiment_charts
from gpss.reports.experiment_tables import Table, tables
from gpss.reports.experiment_text import alerts, summary, verdict
from gpss.reports.notebook_parts import cell_output, element, table_row
from gpss.results.estimates import ExperimentRecord

_MOST_ROWS = 60


def experiment_html(experiment: ExperimentRecord) -> str:
    """The HTML of the results. The warnings come first, since nothing else would show them."""
    parts = [element("p", f"{experiment.model}: {summary(experiment)}")]
    parts += [element("p", each) for each in alerts(experiment)]
    parts += [element("pre", str(each)) for each in experiment.warnings]
    parts += ["".join(_table(each)) for each in tables(experiment)]
    parts += [element("p", each) for each in verdict(experiment)]
    if len(experiment.scenarios) > 1 or experiment.scenarios[0].series:
        parts.append(notebook_html(experiment_charts(experiment)))
    return cell_output(parts)


def _table(table: Table) -> Iterator[str]:
    """The HTML of a table's first rows and of its notes, in pieces."""
    yield f"<table>{element('caption', table.title) if table.title else ''}"
    yield f"<thead>{table_row('th', [*table.headings, ''])}</thead><tbody>"
    yield from (table_row("td", row) for row in table.rows[:_MOST_ROWS])
    yield "</tbody></table>"
    if rest := len(table.rows[_MOST_ROWS:]):
        yield element("p", f"{rest:,} more rows are in frame().")
    yield from (element("p", note) for note in table.notes)
