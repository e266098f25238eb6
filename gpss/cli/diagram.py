"""`gpss diagram`: draw a model's blocks."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import click

from gpss.cli import options
from gpss.cli.console import Console
from gpss.cli.root import INTERRUPTED
from gpss.cli.terminal import print_diagnostics
from gpss.loading import Model, program_of
from gpss.reports.picture_files import picture_format
from gpss.results import Snapshot
from gpss.session import Session
from gpss.session.running import require_start
from gpss.source import Diagnostic, GpssError, write_atomically


@click.command(short_help="Draw a model's block diagram.")
@click.argument("model", type=options.FILE)
@click.option(
    "-o",
    "--output",
    type=options.NEW_FILE,
    metavar="FILE",
    help="The picture to write: .svg, .png or .pdf [the model's name, with .svg].",
)
@click.option("--counts", is_flag=True, help="Run the model, and show the counts on the way.")
@click.option("--comments/--no-comments", default=True, help="Show each block's comment [yes].")
@options.setting_options
@options.until_option
@options.reading_options
def command(
    model: Path,
    output: Path | None,
    counts: bool,
    comments: bool,
    settings: dict[str, float | str],
    seed: int | None,
    until: float | None,
    **reading: Any,
) -> None:
    """Draw the blocks of MODEL with the textbooks' symbols, its labels and its comments.

    \b
      gpss diagram barber.gps -o barber.png
      gpss diagram barber.gps -o barber.pdf --counts
    """
    if not counts and (settings or seed is not None or until is not None):
        raise click.UsageError("--set, --seed and --until change only the --counts")
    loaded = options.open_model(model, reading)
    path = output or Path(f"{model.stem}.svg")
    format = picture_format(path)
    options.check_destinations({"--output": path}, loaded)
    program = program_of(loaded)
    if not program.blocks:
        raise GpssError(Diagnostic(f"`{model}` has no blocks to draw", code="no-blocks"))
    print_diagnostics(program.warnings)
    snapshot = _final_state(loaded, settings, seed, until) if counts else None

    from gpss.reports.block_diagram import diagram_file

    write_atomically(path, diagram_file(program, format, snapshot, comments=comments))
    if output is None:
        click.echo(f"wrote {path}", err=True)


class _Quiet(Console):
    """Shows the progress of a run and its warnings, but nothing that it prints."""

    def write(self, text: str, err: bool = False) -> None:
        pass


def _final_state(
    model: Model, settings: dict[str, float | str], seed: int | None, until: float | None
) -> Snapshot:
    """The model's last report. The run writes none of the model's own files."""
    console = _Quiet()
    session = Session(model, set=settings, seed=seed, listener=console, write_files=False)
    if until is None:
        require_start(session)
    console.supervise(session, lambda: session.run(until=until))
    results = session.finish()
    if results.reason == "interrupted":
        click.echo("interrupted", err=True)
        click.get_current_context().exit(INTERRUPTED)
    return results.snapshots[-1]
