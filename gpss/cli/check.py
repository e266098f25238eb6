"""`gpss check`"""

from __future__ import annotations

from pathlib import Path
from typing import Any

import click

from gpss.check import DIALECT_NAMES
from gpss.cli import options
from gpss.cli.root import FAULT
from gpss.cli.terminal import print_diagnostics
from gpss.loading import program_of
from gpss.source import Diagnostic, GpssError, Span, printable


@click.command(short_help="Look for mistakes in models, without running them.")
@click.argument("models", nargs=-1, required=True, type=options.FILE, metavar="MODEL...")
@options.reading_options
def command(models: tuple[Path, ...], **reading: Any) -> None:
    """Look for mistakes in each MODEL. The exit status is 1 if any has an error."""
    passed = [_check(path, reading) for path in models]
    if not all(passed):
        click.get_current_context().exit(FAULT)


def _check(path: Path, reading: dict[str, Any]) -> bool:
    try:
        program = program_of(options.open_model(path, reading))
        if not (program.blocks or program.commands or program.procedures):
            advice = "`gpss examples` lists models to start from"
            raise GpssError(
                Diagnostic("the file has no statements", Span(program.source, 1, 0, 0), advice)
            )
    except GpssError as error:
        print_diagnostics(error.diagnostics)
        errors = sum(diagnostic.severity == "error" for diagnostic in error.diagnostics)
        click.echo(printable(f"{path}: {_counted(errors, 'error')}"))
        return False
    print_diagnostics(program.warnings)
    facts = [DIALECT_NAMES[program.dialect], _counted(len(program.blocks), "block")]
    if not any(command.verb in ("START", "CONDUCT") for command in program.commands):
        facts.append('no START: run it with -c "START 1"')
    verdict = _counted(len(program.warnings), "warning") if program.warnings else "ok"
    click.echo(printable(f"{path}: {verdict} ({', '.join(facts)})"))
    return True


def _counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'s' * (count != 1)}"
