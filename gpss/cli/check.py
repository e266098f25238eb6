"""`gpss check`: look for mistakes in models, without running them."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

import click

from gpss.cli import options
from gpss.cli.model_paths import models_among
from gpss.cli.root import FAULT
from gpss.cli.terminal import print_diagnostics
from gpss.language import DIALECT_NAMES, Program
from gpss.loading import Model, program_of, starts_itself
from gpss.reports.logs import counted
from gpss.source import Diagnostic, GpssError, Span, printable


class _Verdict(NamedTuple):
    """What checking one file has found. It has no program if it has errors."""

    path: Path
    program: Program | None
    diagnostics: Sequence[Diagnostic]

    def number_of(self, severity: str) -> int:
        return sum(diagnostic.severity == severity for diagnostic in self.diagnostics)


@click.command(short_help="Look for mistakes in models, without running them.")
@click.argument("paths", nargs=-1, required=True, type=options.FILE, metavar="PATH...")
@options.format_option("text", "json")
@options.reading_options
def command(paths: tuple[Path, ...], format: str, **reading: Any) -> None:
    """Look for mistakes in each model. A PATH is a model, or a folder with models in or below it.

    The exit status is 1 if any has an error.
    """
    verdicts = []
    for path in models_among(paths):
        verdicts.append(_check(path, reading))
        if format == "text":
            print_diagnostics(verdicts[-1].diagnostics)
            click.echo(printable(f"{path}: {_in_words(verdicts[-1])}"))
    if format == "json":
        from gpss.reports.exports import as_json

        click.echo(as_json({"models": [*map(_fields, verdicts)]}), nl=False)
    elif len(verdicts) > 1:
        click.echo(f"\n{_totals(verdicts)}", err=True)
    if not all(verdict.program for verdict in verdicts):
        click.get_current_context().exit(FAULT)


def _check(path: Path, reading: dict[str, Any]) -> _Verdict:
    """Check one model, and the files of recorded arrivals that it names."""
    try:
        model = options.open_model(path, reading)
    except GpssError as error:
        return _Verdict(path, None, error.diagnostics)
    program = program_of(model)
    if not (program.blocks or program.commands or program.procedures):
        span, advice = Span(program.source, 1, 0, 0), "`gpss examples` lists models to start from"
        emptiness = Diagnostic("the file has no statements", span, advice, code="no-blocks")
        return _Verdict(path, None, [emptiness])
    try:
        return _Verdict(path, program, [*program.warnings, *_warnings_of_arrival_files(model)])
    except GpssError as error:
        return _Verdict(path, None, [*program.warnings, *error.diagnostics])


def _warnings_of_arrival_files(model: Model) -> Sequence[Diagnostic]:
    """Read the model's files of recorded arrivals as a run would, and raise the same errors."""
    if not options.arrival_files(program_of(model)):
        return ()
    # A session reads them as it is made. It is slow to import, and few models have such a file.
    from gpss.session import Listener, Session

    warnings: list[Diagnostic] = []

    class Collector(Listener):
        """Keeps the session's warnings."""

        def warn(self, warning: Diagnostic) -> None:
            warnings.append(warning)

    Session(model, listener=Collector(), write_files=False)
    return warnings


def _in_words(verdict: _Verdict) -> str:
    """The verdict as its line has it, such as `ok (GPSS World, 9 blocks)`."""
    program = verdict.program
    if program is None:
        return counted(verdict.number_of("error"), "error")
    facts = [DIALECT_NAMES[program.dialect], counted(len(program.blocks), "block")]
    if not starts_itself(program):
        facts.append('no START: run it with -c "START 1"')
    warnings = verdict.number_of("warning")
    outcome = counted(warnings, "warning") if warnings else "ok"
    return f"{outcome} ({', '.join(facts)})"


def _totals(verdicts: Sequence[_Verdict]) -> str:
    """The last line for several models: how many are sound, doubtful and wrong."""
    passed = [verdict for verdict in verdicts if verdict.program]
    doubtful = sum(verdict.number_of("warning") > 0 for verdict in passed)
    sound, wrong = len(passed) - doubtful, len(verdicts) - len(passed)
    return f"{len(verdicts)} models: {sound} ok, {doubtful} with warnings, {wrong} with errors"


def _fields(verdict: _Verdict) -> dict[str, object]:
    """A verdict as JSON has it."""
    from gpss.reports.exports import diagnostic_fields

    program = verdict.program
    return {
        "file": str(verdict.path),
        "ok": program is not None,
        "dialect": program.dialect if program else None,
        "blocks": len(program.blocks) if program else None,
        "has_start": starts_itself(program) if program else None,
        "errors": verdict.number_of("error"),
        "warnings": verdict.number_of("warning"),
        "diagnostics": [*map(diagnostic_fields, verdict.diagnostics)],
    }
