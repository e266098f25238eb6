"""`gpss batch`: run many models into one table."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import click

from gpss.cli import options
from gpss.cli.model_paths import models_among
from gpss.cli.progress import Progress, SlownessNote
from gpss.cli.root import FAULT, INTERRUPTED
from gpss.cli.terminal import for_excel, print_diagnostics
from gpss.language.commands import Start
from gpss.loading import Model, missing_start, program_of, starts_itself
from gpss.reports import batch_table
from gpss.reports.batch_table import BatchRow
from gpss.reports.logs import counted
from gpss.results import Datum
from gpss.session import Listener, Results, Session
from gpss.session.running import program_in
from gpss.source import AccessError, Diagnostic, GpssError, printable

_USUAL_TIME_LIMIT = 10.0
_OUTCOMES = {"finished": "ok", "exited": "ok"}  # any other reason for an end is its own outcome


@click.command(short_help="Run many models, and print a row for each.")
@click.argument("paths", nargs=-1, required=True, type=options.FILE, metavar="PATH...")
@click.option(
    "--start",
    type=click.IntRange(min=1),
    metavar="N",
    help="Give `START N` to the models that have no START.",
)
@options.measure_option("A column of final values, such as QT$LINE.")
@options.until_option
@options.time_limit_option(_USUAL_TIME_LIMIT)
@options.setting_options
@options.format_option("text", "json", "csv")
@options.reading_options
def command(paths: tuple[Path, ...], format: str, **flags: Any) -> None:
    """Run each model, and print its outcome, its first error, its clock and its measures.

    A PATH is a model, or a folder with models in or below it. No model writes a file, and one that
    fails does not stop the rest. The exit status is 1 if any has failed.
    """
    models = models_among(paths)
    batch = _Batch(flags)
    rows: list[BatchRow] = []
    with batch.progress.catching_interrupts():
        for path in models:
            batch.share_done, batch.current = len(rows) / len(models), printable(str(path))
            if batch.poll():
                break
            rows.append(batch.row_of(path))
    _print(rows, list(dict.fromkeys(flags["measures"])), format)
    if batch.progress.interrupted:
        click.echo(f"interrupted after {len(rows)} of {len(models)} models", err=True)
        click.get_current_context().exit(INTERRUPTED)
    outcomes = Counter(row.outcome for row in rows).most_common()
    totals = ", ".join(f"{count} {outcome}" for outcome, count in outcomes)
    click.echo(f"\n{counted(len(rows), 'model')}: {totals}", err=True)
    if any(row.error for row in rows):
        click.get_current_context().exit(FAULT)


def _print(rows: Sequence[BatchRow], measures: Sequence[str], format: str) -> None:
    if format == "json":
        click.echo(batch_table.batch_json(rows), nl=False)
    elif format == "csv":
        click.echo(for_excel(batch_table.batch_csv(rows, measures)), nl=False)
    else:
        click.echo(batch_table.batch_text(rows, measures), nl=False)


class _Batch(Listener):
    """Runs one model after another, and shows which one is running."""

    def __init__(self, flags: dict[str, Any]) -> None:
        self.flags = flags
        self.progress = Progress()
        self.slowness = SlownessNote(flags["ignore"])
        self.share_done = 0.0
        self.current = ""  # the name of the model that is running

    def poll(self) -> bool:
        """Bring the line of progress up to date, and say whether the user has pressed Ctrl-C."""
        if note := self.slowness.due():
            self.progress.erase()
            print_diagnostics([note])
        if self.progress.is_due():
            self.progress.show(self.share_done, self.current)
        return self.progress.interrupted

    def row_of(self, path: Path) -> BatchRow:
        """The row of one model, whatever is wrong with it."""
        row = BatchRow(str(path), "error", measures=dict.fromkeys(self.flags["measures"]))
        try:
            return self._run(self._load(path), row)
        except GpssError as error:
            warnings = tuple(each for each in error.diagnostics if each.severity == "warning")
            return row._replace(error=_first_error(error), warnings=warnings)
        except AccessError as error:
            return row._replace(error=error.diagnostic())
        except MemoryError:
            message = "this machine ran out of memory"
            return row._replace(outcome="failed", error=Diagnostic(message, code="out-of-memory"))
        except Exception as error:  # even a fault of our own must not cost the other models' rows
            message = f"gpss itself has failed on this model: {error!r}"
            return row._replace(outcome="failed", error=Diagnostic(message, code="internal-error"))

    def _load(self, path: Path) -> Model:
        """Read a model, with the START of `--start` if it needs one."""
        model = options.open_model(path, self.flags)
        program = program_of(model)
        if self.flags["start"] and program.blocks and not starts_itself(program):
            commands = (f"{Start.verb} {self.flags['start']}", *self.flags["commands"])
            return options.open_model(path, self.flags | {"commands": commands})
        return model

    def _run(self, model: Model, row: BatchRow) -> BatchRow:
        """Run a model that has been read, and fill in its row."""
        flags = self.flags
        session = Session(
            model,
            set=flags["settings"],
            seed=flags["seed"],
            listener=self,
            keep=False,
            write_files=False,
        )
        program = program_in(session)
        row = row._replace(dialect=program.dialect, warnings=program.warnings)
        if notice := missing_start(program, until=flags["until"]):
            if notice.code != "no-start":
                raise GpssError(notice)
            error = Diagnostic("the model has no START", help="give `--start N`", code="no-start")
            return row._replace(outcome="no start", error=error)
        refusals = _attach(session, flags["measures"])
        try:
            session.run(until=flags["until"], time_limit=flags["time_limit"])
            results = session.finish()
        except GpssError as error:
            clock = session.status.clock
            return row._replace(outcome="failed", clock=clock, error=_first_error(error))
        is_late = results.reason == "time limit"
        return row._replace(
            outcome=_OUTCOMES.get(results.reason, results.reason),
            clock=results.clock,
            measures={**row.measures, **_values_measured(results)},
            warnings=(*row.warnings, *refusals, *results.warnings),
            error=options.time_limit_error(flags["time_limit"], results.clock) if is_late else None,
        )


def _attach(session: Session, measures: Sequence[str]) -> list[Diagnostic]:
    """Measure what can be measured in this model, and give a warning for each of the rest."""
    refusals = []
    for text in measures:
        try:
            session.measure(text)
        except GpssError as error:
            reason = _first_error(error)
            message = f"`{text}` cannot be measured: {reason.message}"
            refusals.append(reason._replace(message=message, severity="warning"))
    return refusals


def _values_measured(results: Results) -> dict[str, Datum]:
    """The final values, but for those of entities that the model never used, which would be 0."""
    unused = {
        finding.span.line_text
        for finding in results.findings
        if finding.code == "unused-measure" and finding.span
    }
    return {text: value for text, value in results.measures.items() if text not in unused}


def _first_error(error: GpssError) -> Diagnostic:
    errors = (each for each in error.diagnostics if each.severity == "error")
    return next(errors, error.diagnostics[0])
