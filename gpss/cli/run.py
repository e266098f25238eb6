"""`gpss run`"""

from __future__ import annotations

import math
from pathlib import Path
from typing import Any

import click

from gpss.api import missing_start, program_of, random_source
from gpss.cli import options
from gpss.cli.console import Console
from gpss.cli.root import INTERRUPTED
from gpss.cli.terminal import print_diagnostics
from gpss.engine import Simulation
from gpss.results.backlog import grows, overload_warnings
from gpss.source import GpssError, write_atomically


@click.command(short_help="Run a model and print its standard report.")
@click.argument("model", type=options.FILE)
@options.setting_options
@options.replay_option
@click.option(
    "--every",
    type=options.POSITIVE,
    metavar="TIME",
    help="Print a row of statistics at each interval.",
)
@click.option(
    "--measure",
    "measures",
    multiple=True,
    metavar="EXPR",
    help="A column for --every, such as QA$LINE.",
)
@click.option("--trace", is_flag=True, help="Print each move, on standard error.")
@click.option(
    "--trace-transaction",
    multiple=True,
    type=click.IntRange(min=1),
    metavar="N",
    help="Trace only this transaction.",
)
@click.option(
    "--trace-block",
    multiple=True,
    metavar="BLOCK",
    help="Trace only this label, block number or verb.",
)
@click.option(
    "--trace-from", type=options.Finite(min=0.0), metavar="TIME", help="Trace from this time."
)
@click.option(
    "--trace-until", type=options.Finite(min=0.0), metavar="TIME", help="Trace up to this time."
)
@click.option("--matrices", is_flag=True, help="Add the matrices to a report in World's layout.")
@options.output_options
@options.reading_options
def command(
    model: Path,
    settings: dict[str, float | str],
    seed: int | None,
    replay: Path | None,
    every: float | None,
    measures: tuple[str, ...],
    matrices: bool,
    format: str,
    html: Path | None,
    **rest: Any,
) -> None:
    """Run MODEL, a file in GPSS World's language, GPSS/H or classic GPSS, and print its report."""
    if measures and not every:
        raise click.UsageError("--measure needs --every; for a final value, use -c 'SHOW expr'")
    options.check_randomness(seed, replay)
    if (rest["trace_from"] or 0.0) > (
        math.inf if rest["trace_until"] is None else rest["trace_until"]
    ):
        raise click.UsageError("--trace-from is later than --trace-until")
    options.check_destination(html, model, replay)
    program = program_of(options.open_model(model, rest), settings)
    notice = missing_start(program)
    print_diagnostics(program.warnings)
    if notice and notice.severity == "error":
        raise GpssError(notice)
    print_diagnostics([notice] if notice else [])

    console = Console(format, matrices, keeps=bool(html))
    simulation = Simulation(program, console, random_source(seed, replay, program.limits))
    console.attach(simulation)
    console.trace(
        rest["trace"],
        rest["trace_transaction"],
        rest["trace_block"],
        rest["trace_from"],
        rest["trace_until"],
    )
    if every:
        console.sample(every, measures)
    if html:
        from gpss.results.history import History

        history = History(simulation)
    console.run()
    console.conclude()
    print_diagnostics(overload_warnings(simulation))
    if html:
        from gpss.reports.html import run_page

        overloads = [backlog for backlog in console.backlogs if grows(backlog, runs=1)]
        page = run_page(program, console.snapshots, history.series(), overloads)
        write_atomically(html, page.encode())
    if simulation.interrupted:
        click.echo("interrupted", err=True)
        click.get_current_context().exit(INTERRUPTED)
