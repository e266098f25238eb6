"""An experiment's results in sentences, and as the report for a terminal."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from gpss.reports.experiment_tables import Table, level, tables
from gpss.reports.style import Style
from gpss.results.estimates import ExperimentRecord
from gpss.source import printable

OVERLOAD = "the backlog grows without bound, so there is no steady state"

_GAP = "   "
_MOST_TITLES = 10
_UNITS = {
    "replications": "independent replications",
    "batches": "batch means",
    "cycles": "regenerative cycles",
}


def summary(experiment: ExperimentRecord) -> str:
    """How the experiment was made, in a line."""
    facts = ["antithetic pairs" if experiment.antithetic else _UNITS[experiment.method]]
    if experiment.length:
        to_six_digits = float(f"{experiment.length:.6g}")
        facts[0] += f" up to time {to_six_digits:.12g}"
    if experiment.warmup or experiment.welch:
        facts.append(f"a warm-up of {experiment.warmup:.12g}")
    if experiment.differences:
        facts.append("common random numbers" if experiment.common else "independent scenarios")
    return ", ".join([*facts, f"seed {experiment.seed}"]).capitalize() + "."


def verdict(experiment: ExperimentRecord) -> list[str]:
    """Which scenario is best, or which meet the constraints, in sentences."""
    sure = f"at {level(experiment)} confidence"
    limits = " and ".join(map(str, experiment.constraints))
    best, scenarios = experiment.best, experiment.scenarios
    if best is None:
        return list(_feasibility(experiment, limits, sure)) if limits else []
    winner = scenarios[best.scenario]
    goal = f"{best.goal} {best.measure}" + (f" with {limits}" if limits else "")
    said = [f"Best ({goal}): {winner.title}."]
    rivals = [scenarios[index] for index in best.contenders]
    unmeasured, doubtful, close = [], [], []
    for each in rivals:
        if each.measures[best.measure].n == 0:
            unmeasured.append(each.title)
        elif limits and each.feasible is None:
            doubtful.append(each.title)
        else:
            close.append(each.title)
    if not rivals:
        claim = (
            "No better scenario meets that" if limits else "It is better than every other scenario"
        )
        said.append(f"{claim}, {sure} for all comparisons together.")
    if close:
        said.append(f"These cannot be told from it, {sure}: {some_of(close)}.")
    if doubtful:
        said.append(f"These may be better, but may not meet the limits: {some_of(doubtful)}.")
    if (close or doubtful) and experiment.method == "replications" and not experiment.interrupted:
        said.append("They are so close that it may not matter; a larger --max-n looks further.")
    if unmeasured:
        said.append(f"These gave no value of {best.measure} to compare: {some_of(unmeasured)}.")
    if not winner.steady:
        said.append(f"But it is OVERLOADED: {OVERLOAD}.")
    return said


def _feasibility(experiment: ExperimentRecord, limits: str, sure: str) -> Iterator[str]:
    """Sentences on which scenarios meet the constraints, for when none is named as the best."""
    meeting = [each.title for each in experiment.scenarios if each.feasible]
    doubtful = [each.title for each in experiment.scenarios if each.feasible is None]
    if len(experiment.scenarios) == 1:
        feasible = experiment.scenarios[0].feasible
        state = {True: "met", False: "not met", None: "too close to call"}[feasible]
        yield f"{limits} is {state}, {sure}."
        return
    if meeting:
        yield f"These meet {limits}, {sure}: {some_of(meeting)}."
    else:
        yield f"No scenario {'is known to meet' if doubtful else 'meets'} {limits}, {sure}."
    if doubtful:
        yield f"These are too close to call: {some_of(doubtful)}."


def some_of(titles: Sequence[str]) -> str:
    """The first few titles of scenarios, and how many more there are."""
    rest = f"; and {len(titles) - _MOST_TITLES:,} more" if titles[_MOST_TITLES:] else ""
    return "; ".join(titles[:_MOST_TITLES]) + rest


def alerts(experiment: ExperimentRecord) -> Iterator[str]:
    """What the reader must know before looking at any figure."""
    if experiment.interrupted:
        yield "INTERRUPTED: only what had finished is counted."
    if experiment.failures:
        yield f"{len(experiment.failures)} replication(s) FAILED and are left out."
    if not all(each.steady for each in experiment.scenarios):
        yield f"OVERLOADED{' where marked' if experiment.differences else ''}: {OVERLOAD}."


def experiment_report(
    experiment: ExperimentRecord,
    style: Style | None = None,
    differences: bool = False,
    width: int | None = None,
) -> str:
    """The whole report. A table wider than `width` goes on below, with the rest of its columns."""
    style = style or Style()
    head = [
        style.heading(printable(f"gpss Experiment Report - {experiment.model}")),
        summary(experiment),
        *map(style.alert, alerts(experiment)),
    ]
    laid_out = [list(_lines(each, style, width)) for each in tables(experiment, differences)]
    parts = [head, *laid_out, list(map(printable, verdict(experiment)))]
    return "\n\n".join("\n".join(part) for part in parts if part) + "\n"


def _lines(table: Table, style: Style, width: int | None) -> Iterator[str]:
    """The lines of a table, with its columns aligned, in as many panels as the width calls for."""
    rows = [[*map(printable, row)] for row in ([*table.headings, ""], *table.rows)]
    widths = [max(len(row[column]) for row in rows) for column in range(len(table.headings) + 1)]
    if table.title:
        yield style.name(printable(table.title))
    for panel, columns in enumerate(_panels(table, widths, width)):
        if panel > 0:
            yield ""
        for index, row in enumerate(rows):
            cells = [row[0].ljust(widths[0]), *(row[at].rjust(widths[at]) for at in columns[1:])]
            remark = row[-1] if panel == 0 else ""
            line = _GAP.join([*cells, remark]).rstrip()
            is_heading, is_best = index == 0, index - 1 == table.best
            yield style.heading(line) if is_heading or is_best else line
    yield from map(printable, table.notes)


def _panels(table: Table, widths: Sequence[int], width: int | None) -> list[list[int]]:
    """The columns of each panel. Every panel has the keys, and the first has the remarks too.

    A mean and its interval stay together.
    """
    keys, remarks = list(range(table.keys)), len(table.headings)
    panels = [keys.copy()]
    for mean in range(table.keys, len(table.headings), 2):
        pair = [mean, mean + 1]
        wanted = panels[-1] + pair
        if len(panels) == 1:
            wanted.append(remarks)
        if width and panels[-1] != keys and sum(widths[at] + len(_GAP) for at in wanted) > width:
            panels.append(keys.copy())
        panels[-1] += pair
    return panels
