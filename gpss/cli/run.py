"""`gpss run`: run a model, and print its report."""

from __future__ import annotations

import math
from pathlib import Path
from typing import Any

import click

from gpss.cli import options
from gpss.cli.console import Console
from gpss.cli.root import FAULT, INTERRUPTED
from gpss.cli.terminal import print_diagnostics
from gpss.loading import silencer_of
from gpss.reports.numbers import brief
from gpss.session import Results, Session
from gpss.session.finished import record_of
from gpss.session.running import program_in, require_start
from gpss.source import Diagnostic, write_atomically


@click.command(short_help="Run a model and print its standard report.")
@click.argument("model", type=options.FILE)
@options.setting_options
@options.replay_option
@options.measure_option("Print its final value or, with --every, a column. Such as QT$LINE.")
@click.option(
    "--every",
    type=options.POSITIVE,
    metavar="TIME",
    help="Print a row of statistics at each interval.",
)
@options.bounding_options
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
    type=options.TEXT,
    metavar="BLOCK",
    help="Trace only this label, block number or verb.",
)
@click.option("--trace-from", type=options.TIME, metavar="TIME", help="Trace from this time.")
@click.option("--trace-until", type=options.TIME, metavar="TIME", help="Trace up to this time.")
@click.option("--matrices", is_flag=True, help="Add the matrices to a report in World's layout.")
@options.output_options
@options.reading_options
def command(
    model: Path,
    settings: dict[str, float | str],
    seed: int | None,
    replay: Path | None,
    measures: tuple[str, ...],
    every: float | None,
    until: float | None,
    time_limit: float | None,
    matrices: bool,
    format: str,
    html: Path | None,
    **rest: Any,
) -> None:
    """Run MODEL, a file in GPSS World's language, GPSS/H or classic GPSS, and print its report."""
    options.check_randomness(seed, replay)
    trace = _trace_filters(rest)
    options.check_destination(html, model, replay)
    loaded = options.open_model(model, rest)
    console = Console(format, matrices)
    console.longest_line = options.limits_of(rest).file_size
    console.slowness.silencer = silencer_of(loaded)
    keep = bool(html) or format != "text"
    session = Session(loaded, set=settings, seed=seed, replay=replay, listener=console, keep=keep)
    print_diagnostics(program_in(session).warnings)
    if until is None:
        require_start(session)
    if trace or rest["trace"]:
        session.trace(**trace)
    session.measure(measures)
    if every:
        session.sample(every, measures)
    if html:
        session.keep_history()

    console.supervise(session, lambda: session.run(until=until, time_limit=time_limit))
    results = session.finish()
    console.conclude(record_of(results))
    if html:
        write_atomically(html, results.to_html().encode())
    _say_how_it_ended(results, time_limit)


def _trace_filters(flags: dict[str, Any]) -> dict[str, Any]:
    """The arguments of `Session.trace` that the flags give."""
    given = {
        "transactions": flags["trace_transaction"] or None,
        "blocks": flags["trace_block"] or None,
        "start": flags["trace_from"],
        "end": flags["trace_until"],
    }
    filters = {name: value for name, value in given.items() if value is not None}
    if filters.get("start", 0.0) > filters.get("end", math.inf):
        raise click.UsageError("--trace-from is later than --trace-until")
    return filters


def _say_how_it_ended(results: Results, time_limit: float | None) -> None:
    """Say so if the run was cut short, and exit with the status that goes with that."""
    context, clock = click.get_current_context(), brief(results.clock)
    if results.reason == "until":
        click.echo(f"stopped at time {clock}, as --until asks", err=True)
    elif results.reason == "time limit":
        message = f"the run was not over after {time_limit:g} s, and was stopped at time {clock}"
        advice = "see that a TERMINATE lowers the count, shorten the run, or raise `--time-limit`"
        print_diagnostics([Diagnostic(message, help=advice, code="time-limit")])
        context.exit(FAULT)
    elif results.reason == "interrupted":
        click.echo("interrupted", err=True)
        context.exit(INTERRUPTED)
