"""`gpss fit`: from observed times to an operand for a model."""

from __future__ import annotations

import math
from pathlib import Path

import click

from gpss.cli.terminal import print_diagnostics
from gpss.datafiles.numerals import Mark, fault, load
from gpss.datafiles.observations import observations_in
from gpss.source import Limits, warning

_FAMILIES = ("exponential", "gamma", "weibull", "lognormal", "normal", "uniform", "triangular")


@click.command(short_help="Fit a distribution to observed times.")
@click.argument("data", type=click.Path(path_type=Path))
@click.option("--column", metavar="NAME|N|all", help="Where the times are, if there is a choice.")
@click.option(
    "--decimal",
    type=click.Choice(["point", "comma"]),
    help="The decimal mark, if the file leaves it in doubt.",
)
@click.option(
    "--scale", default=1.0, metavar="FACTOR", help="Multiply the times: 60 for minutes to seconds."
)
@click.option(
    "--family",
    type=click.Choice([*_FAMILIES, "empirical"]),
    metavar="NAME",
    help=f"The one to print: {', '.join(_FAMILIES)} or empirical.  "
    "[default: the best that is not rejected]",
)
@click.option(
    "--dialect",
    type=click.Choice(["world", "h", "classic"]),
    default="world",
    show_default=True,
    help="The dialect to write the operand in.",
)
@click.option(
    "--max-file-size",
    type=click.IntRange(1),
    default=Limits().file_size,
    show_default=True,
    metavar="BYTES",
    help="The largest file to read.",
)
def command(
    data: Path,
    column: str | None,
    decimal: Mark | None,
    scale: float,
    family: str | None,
    dialect: str,
    max_file_size: int,
) -> None:
    """Fit a distribution to observed times, and print its operand.

    DATA is a text or CSV file of durations: service times, or gaps between arrivals.

    \b
      gpss fit calls.csv --column duration --dialect h
    """
    if not 0 < scale < math.inf:
        raise click.UsageError("--scale must be a positive number")
    values, origin, warnings = observations_in(load(data, max_file_size), column, decimal)
    print_diagnostics(warnings)

    # Only now, as SciPy is slow to load and neither `--help` nor a faulty file needs it.
    from gpss.fitting import fit_reports, independence, operands, ranking

    times = ranking.Times(values, scale)
    dependence = independence.dependence(times)
    fits = ranking.ranked_fits(times)
    if family is None:
        chosen = next((fit for fit in fits if not fit.is_rejected), None)
    else:
        chosen = next((fit for fit in fits if fit.law.name == family), None)
        if chosen is None and family != "empirical":
            advice = "leave out `--family` to see those that do"
            raise fault(f"no {family} distribution fits these times", advice=advice)
    snippet = operands.snippet(chosen.law if chosen else None, times, dialect)

    click.echo(fit_reports.summary_text(times, origin, dependence) + "\n")
    click.echo(fit_reports.ranking_text(times, fits) + "\n")
    click.echo(fit_reports.choice_text(chosen, family is not None, snippet.lines))
    warnings = dependence.warnings() + snippet.warnings
    if family != "empirical":
        warnings += times.warnings()
    if chosen and chosen.is_rejected:
        warnings.append(warning(f"the {family} distribution is rejected for these times"))
    print_diagnostics(warnings)
