"""`gpss compare`: whether a report that GPSS World or GPSS/H saved belongs to a model."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import click

from gpss.cli import options
from gpss.cli.root import FAULT
from gpss.comparison.differences import compare
from gpss.comparison.explaining import termination_count, verdict
from gpss.comparison.report_rows import Report, reports_in
from gpss.language import DIALECT_NAMES
from gpss.language.commands import Start
from gpss.loading import starts_itself
from gpss.reports import Style, standard_report
from gpss.session import Session
from gpss.session.running import program_in, require_start
from gpss.source import Diagnostic, GpssError, printable, read_text


@click.command(short_help="Say whether a saved report belongs to a model.")
@click.argument("model", type=options.FILE)
@click.argument("report", type=options.FILE)
@options.setting_options
@options.time_limit_option()
@options.reading_options
def command(
    model: Path,
    report: Path,
    settings: dict[str, float | str],
    seed: int | None,
    time_limit: float | None,
    **reading: Any,
) -> None:
    """Run MODEL, and compare every figure with REPORT, as GPSS World or GPSS/H saved it.

    The exit status is 0 if they all agree, and 1 if not. A model of World that has no START is run
    for the count that the report shows. The model's own output files are not written.
    """
    saved = _saved_reports(report, reading)
    layout = saved[0].layout

    def open_session(*more_commands: str) -> Session:
        commands = [*reading["commands"], *more_commands]
        loaded = options.open_model(model, reading | {"commands": commands})
        if layout == "h" and loaded.dialect == "world" and not reading["dialect"]:
            # A small model can be valid in both dialects, and the report tells which ran it.
            loaded = options.open_model(model, reading | {"commands": commands, "dialect": "h"})
        return Session(loaded, set=settings, seed=seed, write_files=False)

    session = open_session()
    program = program_in(session)
    if not starts_itself(program) and (count := termination_count(saved[0], program)):
        click.echo(f"The model has no START, and the report shows START {count}.", err=True)
        session = open_session(f"{Start.verb} {count}")
    require_start(session)
    status = session.run(time_limit=time_limit)
    if time_limit and status.reason == "time limit":
        raise GpssError(options.time_limit_error(time_limit, status.clock))

    style = Style(matrices=_shows_matrices(saved))
    snapshots = session.finish().snapshots
    computed = reports_in("".join(standard_report(snapshot, style) for snapshot in snapshots))
    if not computed or computed[0].layout != layout:
        maker = DIALECT_NAMES[layout]
        message = f"`{report}` is a report of {maker}, and `{model}` is in another dialect"
        advice = f"if the model is meant for {maker}, add `--dialect {layout}`"
        raise GpssError(Diagnostic(message, help=advice, code="report-of-another-dialect"))
    found = compare(saved, computed)
    click.echo(printable(verdict(found, saved, computed, str(model), str(report))))
    if found.differences:
        click.get_current_context().exit(FAULT)


def _shows_matrices(reports: list[Report]) -> bool:
    """Whether the reports have a section of matrices, which World prints only on request."""
    titles = (section.title for report in reports for section in report.sections)
    return any(title.startswith("MATRIX") for title in titles)


def _saved_reports(path: Path, reading: dict[str, Any]) -> list[Report]:
    """The standard reports in the file, of which there must be at least one."""
    size_limit = options.limits_of(reading).file_size
    saved = reports_in(read_text(path, size_limit, encoding=reading["encoding"]).text)
    if not saved:
        advice = (
            "give the model first, and then a report: a .gpr file of GPSS World, a listing of "
            "GPSS/H, or the text of either from its START TIME or RELATIVE CLOCK line on"
        )
        message = f"there is no standard report in `{path}`"
        raise GpssError(Diagnostic(message, help=advice, code="no-report"))
    return saved
