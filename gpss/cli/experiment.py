"""`gpss experiment`"""

from __future__ import annotations

from collections.abc import Iterable
from functools import partial
from pathlib import Path
from typing import Any

import click

from gpss.api_experiment import study_of
from gpss.cli import options
from gpss.cli.console import Console, terminal_style
from gpss.cli.progress import Progress
from gpss.cli.root import FAULT, INTERRUPTED
from gpss.cli.terminal import print_diagnostics
from gpss.experiments import METHODS, Plan, Study
from gpss.experiments.trials import prepared
from gpss.loading import Model
from gpss.reports.experiment_text import experiment_document, experiment_report, experiment_rows
from gpss.reports.exports import as_csv, as_json
from gpss.results.estimates import Experiment
from gpss.results.run_record import RunRecord
from gpss.session.running import session_around
from gpss.source import Diagnostic, printable, write_atomically

_FAILURES_SHOWN = 3
_NUMBERS_SHOWN = 20


def _varied(pairs: Iterable[str]) -> dict[str, list[float | str]]:
    split = options.split_pairs(pairs, "NAME=V1,V2,...")
    return {
        name: list(map(options.setting_value, values.split(","))) for name, values in split.items()
    }


def _controls(pairs: Iterable[str]) -> dict[str, float]:
    split = options.split_pairs(pairs, "EXPR=MEAN")
    return {text: options.Finite().convert(mean, None, None) for text, mean in split.items()}


def _warmup(text: str) -> float | str:
    return (
        "auto"
        if text.lower() == "auto"
        else float(options.Finite(min=0.0).convert(text, None, None))
    )


def _confidence(text: str) -> float:
    level = float(options.POSITIVE.convert(text.removesuffix("%"), None, None))
    return level / 100.0 if text.endswith("%") or level > 1.0 else level


@click.command(short_help="Estimate measures with confidence intervals, and compare scenarios.")
@click.argument("model", type=options.FILE)
@click.option("-n", type=int, metavar="N", help="How many replications, pairs or batches [20].")
@click.option(
    "--measure",
    "measures",
    multiple=True,
    metavar="EXPR",
    help="What to estimate, such as QT$LINE [the main statistics].",
)
@click.option(
    "--vary",
    multiple=True,
    metavar="NAME=V1,V2,...",
    callback=options.parsed_by(_varied),
    help="Compare these values of what --set can change.",
)
@click.option(
    "--minimise", "--minimize", metavar="EXPR", help="Name the scenario in which this is lowest."
)
@click.option(
    "--maximise", "--maximize", metavar="EXPR", help="Name the scenario in which this is highest."
)
@click.option(
    "--confidence",
    default="95%",
    metavar="LEVEL",
    callback=options.parsed_by(_confidence),
    help="The level of the intervals [95%].",
)
@click.option(
    "--precision",
    metavar="5%|AMOUNT",
    help="Add replications until each half-width is within this.",
)
@click.option(
    "--max-n",
    type=click.IntRange(min=2),
    default=10_000,
    metavar="N",
    help="The most replications for --precision [10,000].",
)
@click.option(
    "--warmup",
    default="0",
    metavar="TIME|auto",
    callback=options.parsed_by(_warmup),
    help="Reset the statistics at this time.",
)
@click.option(
    "--method",
    type=click.Choice(METHODS),
    default=METHODS[0],
    help="Many runs, or one long run cut into batches or cycles.",
)
@click.option("--antithetic", is_flag=True, help="Pair each run with one on the numbers 1-u.")
@click.option(
    "--control",
    "controls",
    multiple=True,
    metavar="EXPR=MEAN",
    callback=options.parsed_by(_controls),
    help="Correct by a measure whose true mean is known.",
)
@click.option("--independent", is_flag=True, help="Give each scenario its own random numbers.")
@click.option(
    "--only",
    type=click.IntRange(min=1),
    metavar="K",
    help="Make replication K again, and print its standard report.",
)
@click.option("--jobs", type=int, metavar="N", help="How many processes [one for each core].")
@click.option("--cluster", metavar="ADDRESS", help="Run on this Dask scheduler's workers.")
@options.setting_options
@options.output_options
@options.reading_options
def command(
    model: Path,
    settings: dict[str, float | str],
    seed: int | None,
    only: int | None,
    format: str,
    html: Path | None,
    **rest: Any,
) -> None:
    """Run MODEL many times, or once for long, and give each measure with its error bars."""
    asked = {name: value for name, value in rest.items() if name in Plan.__dataclass_fields__}
    try:
        plan = Plan(set=settings, seed=1 if seed is None else seed, **asked)
    except ValueError as error:
        raise click.UsageError(str(error)) from None
    if only and html:
        raise click.UsageError("--only prints a standard report, and writes no page")
    if only and only > 1 and plan.method != "replications":
        raise click.UsageError(f"--method {plan.method} makes one run, so --only must be 1")
    options.check_destination(html, model)
    loaded = options.open_model(model, rest)
    print_diagnostics(loaded.warnings)
    progress = Progress()

    def should_stop() -> bool:
        if progress.is_due():
            done, planned = study.dispatcher.done, study.dispatcher.planned
            progress.show(
                done / max(1, planned), f"{done:,} of {planned:,} {study.dispatcher.stage}"
            )
        return progress.interrupted

    study = study_of(loaded, plan, should_stop)
    if only:
        _repeat(loaded, study, only, format, progress)
        return
    with progress.catching_interrupts():
        experiment = study.run(wants_curves=bool(html))
    print_diagnostics([*experiment.warnings, *_failures(experiment)])
    _print(experiment, format)
    if html:
        from gpss.reports.html import experiment_page

        write_atomically(html, experiment_page(study.setups[0].program, experiment).encode())
    if experiment.interrupted or experiment.failures:
        click.get_current_context().exit(INTERRUPTED if experiment.interrupted else FAULT)


def _print(experiment: Experiment, format: str) -> None:
    style = terminal_style()
    if format == "json":
        text = as_json(experiment_document(experiment))
    elif format == "csv":
        text = as_csv(experiment_rows(experiment))
    else:
        text = experiment_report(experiment, style)
    click.echo(text, nl=False, color=style.colour)


def _failures(experiment: Experiment) -> list[Diagnostic]:
    told: list[Diagnostic] = []
    names = []
    for failure in experiment.failures:
        title = experiment.scenarios[failure.scenario].title
        names.append(f"{failure.replication} ({title})" if title else str(failure.replication))
        if len(told) < _FAILURES_SHOWN:
            error, note = failure.error, f"`--only {failure.replication}` makes it again"
            message = f"replication {names[-1]} failed: {error.message}"
            told.append(error._replace(message=message, notes=(*error.notes, note)))
    if others := names[_FAILURES_SHOWN:]:
        listed = ", ".join(others[:_NUMBERS_SHOWN]) + ", ..." * (len(others) > _NUMBERS_SHOWN)
        told.append(
            Diagnostic(
                f"{len(others)} more failed: {listed}",
                help="`--format json` lists each with its error",
            )
        )
    return told


def _repeat(model: Model, study: Study, replication: int, format: str, progress: Progress) -> None:
    try:
        setups = study.warmed_setups()
    finally:
        progress.erase()
    console = Console(format)
    records = []
    for title, setup in zip(study.titles, setups, strict=True):
        for mirrored in (False, True)[: 1 + study.plan.antithetic]:
            words = [f"Replication {replication}", title, "antithetic" * mirrored]
            click.echo(printable(", ".join(filter(None, words))), err=True)
            build = partial(prepared, setup, replication, mirrored)
            records.append(console.run_whole(session_around(model, build, console)))
    console.conclude(RunRecord.joined(records))
