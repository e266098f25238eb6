"""The charts of one run: measures and contents over time, and the histograms of its tables."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise

from gpss.language import commands
from gpss.reports.charts import Bars, Chart, Layer, Line, Mark, Steps
from gpss.reports.figures import number
from gpss.results import ChainRow, Datum, QueueRow, Series, Snapshot, StorageRow, TableRow

MOST_CHARTS = 12
_MOST_BARS = 80
_MOST_RUNS = 6
_LARGEST_DRAWN = 1e300  # beyond this, Matplotlib's arithmetic for an axis may overflow


def run_charts(
    snapshot: Snapshot, history: Series | None = None, samples: Series | None = None
) -> list[Chart]:
    """What `--plot` draws: the samples or, if there are none, the contents and the histograms."""
    if charts := sample_charts(samples):
        return charts
    return [*content_charts(snapshot, history), *table_charts(snapshot)[:MOST_CHARTS]]


def sample_charts(samples: Series | None) -> list[Chart]:
    """A chart over time for each sampled measure that has been a number."""
    if samples is None:
        return []
    charts = []
    for column, measure in enumerate(samples.measures):
        values = [_as_number(row[column]) for row in samples.rows]
        if known := [value for value in values if not math.isnan(value)]:
            least, most = min(known), max(known)
            are_whole = all(value % 1 == 0 for value in known)
            lines = _lines(samples.times, values, are_whole)
            caption = f"from {number(least)} to {number(most)}, last {number(known[-1])}"
            charts.append(
                Chart(measure, "Time", measure, lines, caption, starts_at_zero=least < most / 2)
            )
    return charts


def _as_number(value: Datum) -> float:
    """The value or, if it is no number that can be drawn, NaN, which leaves a gap."""
    if isinstance(value, int | float) and abs(value) <= _LARGEST_DRAWN:
        return float(value)
    return math.nan


def _lines(times: Sequence[float], values: Sequence[float], are_whole: bool) -> list[Line]:
    """A line for each of the last runs. A CLEAR starts a run, and sets the clock back."""
    starts = [0, *(at for at in range(1, len(times)) if times[at] <= times[at - 1])]
    lines = []
    for run, (start, end) in enumerate(pairwise([*starts, len(times)]), 1):
        label = f"run {run}" if len(starts) > 1 else ""
        lines.append(Line(times[start:end], values[start:end], label, is_stepped=are_whole))
    return lines[-_MOST_RUNS:]


def content_charts(snapshot: Snapshot, history: Series | None) -> list[Chart]:
    """The contents over time of the longest queues and user chains and the busiest storages."""
    if history is None or not history.rows:
        return []
    columns = {measure: at for at, measure in enumerate(history.measures)}
    charts = []
    for kind, sna, row in _holders(snapshot):
        column = columns.get(sna + row.name if row.name.isdigit() else f"{sna}${row.name}")
        if column is None:
            continue
        means = [float(each[column] or 0.0) for each in history.rows]
        layers: list[Layer] = [Steps([0.0, *history.times], means)]
        if 0.0 < snapshot.start_time < history.times[-1]:
            layers.append(Mark(x=snapshot.start_time, label=commands.Reset.verb))
        caption = f"mean {number(row.mean_content)}, maximum {row.maximum:,}"
        # In a long run, each step of the history is the mean of an interval.
        is_exact = all(abs(mean - round(mean)) < 1e-6 for mean in means)
        title = f"{kind} {row.name}"
        y_title = f"{'Contents' if is_exact else 'Mean contents'} of {row.name}"
        charts.append(Chart(title, "Time", y_title, layers, caption, starts_at_zero=True))
    return charts


def _holders(snapshot: Snapshot) -> Iterator[tuple[str, str, QueueRow | ChainRow | StorageRow]]:
    """The queues, user chains and storages to be drawn, each with its title and its contents' SNA.

    If there are too many, storages get a third of the charts, and any that the others do not need.
    """
    storages = sorted(snapshot.storages, key=lambda row: -row.utilisation)
    lines: list[QueueRow | ChainRow] = [*snapshot.queues, *snapshot.user_chains]
    lines.sort(key=lambda row: -row.mean_content)
    lines = lines[: max(MOST_CHARTS - len(storages), MOST_CHARTS * 2 // 3)]
    for line in lines:
        yield ("Queue", "Q", line) if isinstance(line, QueueRow) else ("User chain", "CH", line)
    for storage in storages[: MOST_CHARTS - len(lines)]:
        yield "Storage", "S", storage


def table_charts(snapshot: Snapshot) -> list[Chart]:
    """A histogram for each table that is not empty."""
    return [table_chart(table) for table in snapshot.tables if table.occupied()]


def table_chart(table: TableRow) -> Chart:
    """The histogram of a table that is not empty. Many narrow classes are merged."""
    classes = table.occupied()
    merged = math.ceil(len(classes) / _MOST_BARS)
    starts = classes[::merged]
    heights = [float(sum(table.frequencies[start : start + merged])) for start in starts]
    edges = [table.upper_limit(start - 1) for start in (*starts, starts[-1] + merged)]
    caption = (
        f"{table.entries:,} entries, mean {number(table.mean)}, deviation {number(table.stdev)}"
    )
    if above := table.frequencies[-1]:
        caption += f"; {above:,} above {number(table.upper_limit(len(table.frequencies) - 2))}"
    bars = Bars(edges, heights, has_overflow=above > 0)
    return Chart(f"Table {table.name}", f"Value in {table.name}", "Frequency", [bars], caption)
