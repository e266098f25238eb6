"""An experiment as a notebook shows it: plain tables, which Jupyter styles, and one picture."""

from __future__ import annotations

import html
from collections.abc import Iterable, Iterator

from gpss.reports.charts import notebook_html
from gpss.reports.experiment_charts import experiment_charts
from gpss.reports.experiment_tables import Table, tables
from gpss.reports.experiment_text import alerts, summary, verdict
from gpss.results.estimates import ExperimentRecord
from gpss.source import printable

_MOST_ROWS = 60


def experiment_html(experiment: ExperimentRecord) -> str:
    """For `_repr_html_`. The warnings come first, since nothing else would show them there."""
    parts = [_element("p", f"{experiment.model}: {summary(experiment)}")]
    parts += [_element("p", each) for each in alerts(experiment)]
    parts += [_element("pre", str(each)) for each in experiment.warnings]
    parts += ["".join(_table(each)) for each in tables(experiment)]
    parts += [_element("p", each) for each in verdict(experiment)]
    if len(experiment.scenarios) > 1 or experiment.scenarios[0].series:
        parts.append(notebook_html(experiment_charts(experiment)))
    # The classes keep Jupyter from reading what lies between two `$` as a formula.
    return f'<div class="tex2jax_ignore mathjax_ignore">{"".join(parts)}</div>'


def _element(tag: str, text: str) -> str:
    return f"<{tag}>{html.escape(printable(text))}</{tag}>"


def _row(tag: str, cells: Iterable[str]) -> str:
    return f"<tr>{''.join(_element(tag, cell) for cell in cells)}</tr>"


def _table(table: Table) -> Iterator[str]:
    yield f"<table>{_element('caption', table.title) if table.title else ''}"
    yield f"<thead>{_row('th', [*table.headings, ''])}</thead><tbody>"
    yield from (_row("td", row) for row in table.rows[:_MOST_ROWS])
    yield "</tbody></table>"
    if rest := len(table.rows[_MOST_ROWS:]):
        yield _element("p", f"{rest:,} more rows are in frame().")
    yield from (_element("p", note) for note in table.notes)
