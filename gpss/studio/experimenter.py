"""The process that makes one experiment. It sends the server its progress, then its answer."""

from __future__ import annotations

import threading
import time
from collections.abc import Sequence
from typing import NamedTuple

from gpss.experiments import Plan, Study
from gpss.reports import experiment_text
from gpss.reports.charts import Chart
from gpss.reports.experiment_charts import experiment_charts
from gpss.reports.experiment_exports import experiment_rows
from gpss.reports.experiment_tables import Table, tables
from gpss.reports.exports import as_csv
from gpss.results.estimates import ExperimentRecord
from gpss.source import GpssError
from gpss.studio.children import Pipe, listen
from gpss.studio.messages import Listing, ModelText, Problem, problem_of

_SECONDS_BETWEEN_NEWS = 0.2
_MOST_ROWS = 200
_MOST_FAILURES = 3


class Question(NamedTuple):
    """The first message to the process. Any later one stops the experiment."""

    model: ModelText
    plan: Plan


class Headway(NamedTuple):
    """How far the experiment has got."""

    share: float
    text: str


class Answer(NamedTuple):
    """What the experiment found, or why it could not be made."""

    problems: Sequence[Problem]
    summary: str = ""
    listings: Sequence[Listing] = ()
    curves: Sequence[tuple[Chart, str]] = ()
    """Each chart with its SVG element."""
    report: str = ""
    csv: str = ""


def work(pipe: Pipe) -> None:
    """The whole life of the process: take the question, and send the answer."""
    question: Question = pipe.recv()
    stop = threading.Event()
    listen(pipe, lambda _: stop.set())
    next_news = 0.0

    def should_stop() -> bool:
        nonlocal next_news
        if time.monotonic() >= next_news:
            next_news = time.monotonic() + _SECONDS_BETWEEN_NEWS
            stage, done, planned = study.progress
            pipe.send(Headway(done / max(1, planned), f"{done:,} of {planned:,} {stage}"))
        return stop.is_set()

    name = question.model.name
    try:
        study = Study(question.model.model(), question.plan, should_stop)
        record = study.run()
    except GpssError as error:
        pipe.send(Answer([problem_of(each, name) for each in error.diagnostics]))
    except ValueError as error:
        pipe.send(Answer([Problem("error", str(error))]))
    else:
        pipe.send(Headway(1.0, "Drawing the curves"))
        pipe.send(_answer(record, name))


def _answer(record: ExperimentRecord, name: str) -> Answer:
    """The experiment's results as the page shows them. `name` is that of the model's text."""
    from gpss.reports.drawing import page_chart

    failures = (failure.error for failure in record.failures[:_MOST_FAILURES])
    return Answer(
        problems=[
            *(Problem("warning", alert) for alert in experiment_text.alerts(record)),
            *(problem_of(each, name) for each in (*failures, *record.warnings)),
            *(Problem("finding", sentence) for sentence in experiment_text.verdict(record)),
        ],
        summary=experiment_text.summary(record),
        listings=list(map(_listing, tables(record))),
        curves=[(chart, page_chart(chart).element) for chart in experiment_charts(record)],
        report=experiment_text.experiment_report(record),
        csv=as_csv(experiment_rows(record)),
    )


def _listing(table: Table) -> Listing:
    """The table for the page. With several measures, each interval goes under its mean."""
    keys, notes = table.keys, list(table.notes)
    headings, rows = list(table.headings), table.rows[:_MOST_ROWS]
    # After its keys, a row has a mean and an interval for each measure, and then a remark.
    if len(headings) > keys + 2:
        notes.insert(0, f"Under each mean is its {headings[keys + 1].lower()}.")
        headings = [*headings[:keys], *headings[keys::2]]
        rows = [[*row[:keys], *_stacked(row[keys:-1]), row[-1]] for row in rows]
    if rest := len(table.rows[_MOST_ROWS:]):
        notes.append(f"{rest:,} more rows are in the report that can be saved.")
    words = [*range(keys), len(headings)]  # the keys, and the remark, which has no heading
    return Listing(table.title, [*headings, ""], rows, note=" ".join(notes), words=words)


def _stacked(cells: Sequence[str]) -> list[str]:
    """Each mean and the interval after it, as one cell of two lines."""
    pairs = zip(cells[::2], cells[1::2], strict=True)
    return [f"{mean.strip()}\n{interval.strip()}" for mean, interval in pairs]
