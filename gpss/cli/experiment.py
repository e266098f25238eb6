"""`gpss experiment`: its flags, its progress line, and where its results go."""

from __future__ import annotations

import shutil
import sys
import time
from collections.abc import Iterable, Iterator
from functools import partial
from pathlib import Path
from typing import Any

import click

from gpss.cli import options
from gpss.cli.console import Console, terminal_style
from gpss.cli.progress import Progress, SlownessNote
from gpss.cli.root import FAULT, INTERRUPTED
from gpss.cli.terminal import for_excel, print_diagnostics
from gpss.experiments import AVERAGES, METHODS, Plan, Study
from gpss.experiments.command_line import flags_of
from gpss.experiments.plan import range_of
from gpss.experiments.trials import prepared
from gpss.loading import Model
from gpss.reports.experiment_exports import experiment_document, experiment_rows
from gpss.reports.experiment_text import experiment_report
from gpss.reports.exports import as_csv, as_json
from gpss.reports.picture_files import picture_format
from gpss.results.estimates import ExperimentRecord
from gpss.results.run_record import RunRecord
from gpss.session.running import session_around
from gpss.source import Diagnostic, Limits, printable, warning, write_atomically

_FAILURES_SHOWN = 3
_NUMBERS_SHOWN = 20


def _varied(pairs: Iterable[str]) -> dict[str, list[float | str]]:
    """Each name that `--vary` gives, with its values."""
    split = options.split_pairs(pairs, "NAME=V1,V2,... or NAME=FROM..TO[:STEP]")
    return {name: _values(text) for name, text in split.items()}


def _values(text: str) -> list[float | str]:
    """The values of a list such as `1,2,5..8`, with its ranges written out."""
    values: list[float | str] = []
    try:
        for item in text.split(","):
            values += range_of(item) or [options.setting_value(item)]
    except ValueError as error:
        raise click.BadParameter(str(error)) from None
    return values


def _controls(pairs: Iterable[str]) -> dict[str, float]:
    """Each measure that `--control` gives, with its true mean."""
    split = options.split_pairs(pairs, "EXPR=MEAN", at_last_sign=True)
    return {text: options.Finite().convert(mean, None, None) for text, mean in split.items()}


def _warmup(text: str) -> float | str:
    if text.lower() == "auto":
        return "auto"
    return float(options.TIME.convert(text, None, None))


def _confidence(text: str) -> float:
    """The level as a fraction. It may be written as `95%`, `95` or `0.95`."""
    level = float(options.POSITIVE.convert(text.removesuffix("%"), None, None))
    return level / 100.0 if text.endswith("%") or level > 1.0 else level


@click.command(short_help="Estimate measures with confidence intervals, and compare scenarios.")
@click.argument("model", type=options.FILE)
@click.option("-n", type=int, metavar="N", help="How many replications, pairs or batches [20].")
@options.measure_option("What to estimate, such as QT$LINE [the main statistics].")
@click.option(
    "--vary",
    multiple=True,
    type=options.EXPRESSION,
    metavar="NAME=VALUES",
    callback=options.parsed_by(_varied),
    help="Compare values of what --set can change: 1,2,5 or 1..8 or 0.5..2:0.25.",
)
@click.option(
    "--minimise",
    "--minimize",
    type=options.EXPRESSION,
    metavar="EXPR",
    help="Find the scenario in which this is lowest.",
)
@click.option(
    "--maximise",
    "--maximize",
    type=options.EXPRESSION,
    metavar="EXPR",
    help="Find the scenario in which this is highest.",
)
@click.option(
    "--subject-to",
    multiple=True,
    type=options.EXPRESSION,
    metavar="EXPR<=VALUE",
    help="Choose only among scenarios whose mean meets this limit.",
)
@click.option("--differences", is_flag=True, help="Add rows for each scenario minus the first.")
@click.option(
    "--every", type=options.POSITIVE, metavar="TIME", help="Also give intervals through the run."
)
@click.option(
    "--average",
    type=click.Choice(AVERAGES, case_sensitive=False),
    help="For ratios and means per entry: the mean of the runs, or pooled totals [runs].",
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
    type=options.TEXT,
    metavar="5%|AMOUNT",
    help="Add replications, or lengthen the run, until each half-width is within this.",
)
@click.option(
    "--max-n",
    type=click.IntRange(min=2),
    default=10_000,
    metavar="N",
    help="The most replications of a scenario, or times the run's length [10,000].",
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
    type=options.EXPRESSION,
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
@click.option(
    "--plot",
    type=options.NEW_FILE,
    metavar="FILE",
    help="Also draw the results, as PNG, SVG or PDF.",
)
@options.reading_options
def command(
    model: Path,
    settings: dict[str, float | str],
    seed: int | None,
    only: int | None,
    format: str,
    html: Path | None,
    plot: Path | None,
    differences: bool,
    **rest: Any,
) -> None:
    """Run MODEL many times, or once for long, and give each measure with its error bars."""
    asked = {name: value for name, value in rest.items() if name in Plan.__dataclass_fields__}
    try:
        plan = Plan(set=settings, seed=1 if seed is None else seed, **asked)
    except ValueError as error:
        raise click.UsageError(str(error)) from None
    if only and (html or plot):
        raise click.UsageError("--only prints a standard report, and writes no page or picture")
    if only and only > 1 and plan.method != "replications":
        raise click.UsageError(f"--method {plan.method} makes one run, so --only must be 1")
    if plot:
        picture_format(plot)
    loaded = options.open_model(model, rest)
    options.check_destinations({"--html": html, "--plot": plot}, loaded)
    print_diagnostics(loaded.warnings)
    progress = Progress()
    # The work is done in other processes, so this one's processor time would not show it.
    slowness = SlownessNote(rest["ignore"], time.monotonic)

    def should_stop() -> bool:
        if progress.is_due():
            if note := slowness.due():
                progress.erase()
                print_diagnostics([note])
            stage, done, planned = study.progress
            progress.show(done / max(1, planned), f"{done:,} of {planned:,} {stage}")
        return progress.interrupted

    study = Study(loaded, plan, should_stop, list(_reading_flags(rest)))
    if only:
        _repeat(loaded, study, only, format, progress)
        return
    with progress.catching_interrupts():
        experiment = study.run(wants_curves=bool(html))
    print_diagnostics([*experiment.warnings, *_failures(experiment)])
    _print(experiment, format, differences)
    _draw(study, experiment, html, plot)
    if experiment.interrupted or experiment.failures:
        click.get_current_context().exit(INTERRUPTED if progress.interrupted else FAULT)


def _reading_flags(given: dict[str, Any]) -> Iterator[str]:
    """The flags that say how the model is read, for the commands that warnings suggest."""
    limits = (f"max_{name}" for name in Limits._fields)
    for name in ("dialect", "encoding", "allow", "ignore", *limits):
        values = given.get(name) or ()
        for value in values if isinstance(values, tuple) else [values]:
            yield from ("--" + name.replace("_", "-"), str(value))


def _print(experiment: ExperimentRecord, format: str, differences: bool) -> None:
    style = terminal_style()
    if format == "json":
        text = as_json(experiment_document(experiment))
    elif format == "csv":
        text = for_excel(as_csv(experiment_rows(experiment)))
    else:
        width = shutil.get_terminal_size().columns if sys.stdout.isatty() else None
        text = experiment_report(experiment, style, differences, width)
    click.echo(text, nl=False, color=style.colour)


def _draw(study: Study, experiment: ExperimentRecord, html: Path | None, plot: Path | None) -> None:
    """Write the page and the picture that are asked for. Their libraries are slow to load."""
    if html:
        from gpss.reports.html import experiment_page

        flags = [" ".join(words) for words in flags_of(study.plan, jobs=None, cluster=None)]
        write_atomically(html, experiment_page(study.setups[0].program, experiment, flags).encode())
    if plot:
        from gpss.reports.charts import save_charts
        from gpss.reports.experiment_charts import experiment_charts

        if charts := experiment_charts(experiment):
            save_charts(charts, plot)
        else:
            message = f"there is no estimate to draw, so `{plot.name}` is not written"
            print_diagnostics([warning(message, code="nothing-to-measure")])


def _failures(experiment: ExperimentRecord) -> list[Diagnostic]:
    """The errors of the first few replications that failed, and the numbers of the rest."""
    names = []
    for failure in experiment.failures:
        title = experiment.scenarios[failure.scenario].title
        names.append(f"{failure.replication} ({title})" if title else str(failure.replication))
    told = []
    for name, failure in zip(names[:_FAILURES_SHOWN], experiment.failures, strict=False):
        error, note = failure.error, f"`--only {failure.replication}` makes it again"
        message = f"replication {name} failed: {error.message}"
        told.append(error._replace(message=message, notes=(*error.notes, note)))
    if others := names[_FAILURES_SHOWN:]:
        listed = ", ".join(others[:_NUMBERS_SHOWN])
        if len(others) > _NUMBERS_SHOWN:
            listed += ", ..."
        told.append(
            Diagnostic(
                f"{len(others)} more failed: {listed}",
                help="`--format json` lists each with its error",
                code="replications-failed",
            )
        )
    return told


def _repeat(model: Model, study: Study, replication: int, format: str, progress: Progress) -> None:
    """Make one replication of each scenario again, and print its standard report."""
    try:
        setups = study.warmed_setups()
    finally:
        progress.erase()
    console = Console(format)
    records = []
    mirrorings = (False, True) if study.plan.antithetic else (False,)
    for title, setup in zip(study.titles, setups, strict=True):
        for mirrored in mirrorings:
            words = [f"Replication {replication}", title, "antithetic" if mirrored else ""]
            click.echo(printable(", ".join(filter(None, words))), err=True)
            build = partial(prepared, setup, replication, mirrored)
            records.append(console.run_whole(session_around(model, build, console)))
    console.conclude(RunRecord.joined(records))
