"""`gpss run`: run a model, and print its report."""

from __future__ import annotations

import math
from contextlib import ExitStack
from pathlib import Path
from typing import Any

import click

from gpss.cli import options
from gpss.cli.console import Console
from gpss.cli.root import FAULT, INTERRUPTED
from gpss.cli.terminal import print_diagnostics
from gpss.reports.numbers import brief
from gpss.session import Results, Session
from gpss.session.finished import record_of
from gpss.session.running import command_left, program_in, require_start
from gpss.source import printable, replacing, write_atomically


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
@options.until_option
@options.time_limit_option()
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
@click.option(
    "--records",
    type=options.NEW_FILE,
    metavar="FILE",
    help="Also write a CSV with a row for each stay of a transaction.",
)
@click.option(
    "--plot",
    type=options.NEW_FILE,
    metavar="FILE",
    help="Also draw the measures, or the contents, over time: .png, .svg or .pdf.",
)
@click.option("--fresh", is_flag=True, help="Start each file that the model writes empty.")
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
    records: Path | None,
    plot: Path | None,
    **rest: Any,
) -> None:
    """Run MODEL, a file in GPSS World's language, GPSS/H or classic GPSS, and print its report."""
    options.check_randomness(seed, replay)
    trace = _trace_filters(rest)
    if plot:
        from gpss.reports.picture_files import picture_format

        picture_format(plot)
    loaded = options.open_model(model, rest)
    options.check_destinations(
        {"--html": html, "--records": records, "--plot": plot}, loaded, replay
    )
    console = Console(format, matrices, rest["ignore"], options.limits_of(rest).file_size)
    session = Session(
        loaded,
        set=settings,
        seed=seed,
        replay=replay,
        listener=console,
        keep=bool(html or plot) or format != "text",
    )
    print_diagnostics(program_in(session).warnings)
    require_start(session, until)
    if trace or rest["trace"]:
        session.trace(**trace)
    session.measure(measures)
    # A plot shows the samples if there are any, and otherwise the contents of the entities.
    takes_samples = every or (plot and measures)
    if takes_samples:
        session.sample(every or "auto", measures)
    if html or (plot and not takes_samples):
        session.keep_history()

    with ExitStack() as files:
        if records:
            from gpss.cli.record_file import RecordFile

            file = files.enter_context(replacing(records))
            console.write_stay = RecordFile(file, program_in(session)).write
            session.keep_records()
        console.supervise(session, lambda: session.run(until=until, time_limit=time_limit))
        results = session.finish()
    record = record_of(results, needs_events=console.format != "text")
    console.conclude(record, prints_measures=not every)
    if html:
        write_atomically(html, results.to_html().encode())
    if plot:
        results.plot(plot)
    _say_how_it_ended(session, results, time_limit or 0.0)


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


def _say_how_it_ended(session: Session, results: Results, time_limit: float) -> None:
    """Say so if the run was cut short, and exit with the status that goes with that."""
    context, clock = click.get_current_context(), brief(results.clock)
    if results.reason == "until":
        text = f"stopped at time {clock}, as --until asks"
        if left := command_left(session):
            text += f"; the commands from {left.verb} at {left.span.place} on were not carried out"
        click.echo(printable(text), err=True)
    elif results.reason == "time limit":
        print_diagnostics([options.time_limit_error(time_limit, results.clock)])
        context.exit(FAULT)
    elif results.reason == "interrupted":
        click.echo("interrupted", err=True)
        context.exit(INTERRUPTED)
