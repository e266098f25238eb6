"""`gpss fit`: from observed times or counts to an operand for a model."""

from __future__ import annotations

import math
from pathlib import Path
from typing import Any

import click

from gpss.api_fit import fit
from gpss.cli.terminal import print_diagnostics
from gpss.datafiles.moments import UNITS
from gpss.datafiles.numerals import fault
from gpss.fitting.family_names import FAMILY_NAMES
from gpss.reports.picture_files import picture_format
from gpss.source import Limits
from gpss.source.decoding import encoding_named


@click.command(
    short_help="Fit a distribution to observed times or counts.",
    epilog=f"Families: {', '.join(FAMILY_NAMES)}.",
)
@click.argument("data", type=click.Path(path_type=Path))
@click.option("--column", metavar="NAME|N|all", help="Where the values are, if there is a choice.")
@click.option(
    "--gaps/--no-gaps",
    default=None,
    help="Fit the gaps between times of arrival.  [default: for dates and times of day]",
)
@click.option("--start", metavar="NAME|N", help="With --end: fit each end minus its start.")
@click.option("--end", metavar="NAME|N", help="The column of the times at which things ended.")
@click.option("--sheet", metavar="NAME|N", help="The sheet of a workbook, if there is a choice.")
@click.option(
    "--unit",
    type=click.Choice(list(UNITS)),
    help="The unit for h:mm:ss and time-stamps.  [default: minutes]",
)
@click.option(
    "--scale", default=1.0, metavar="FACTOR", help="Multiply the times: 60 for minutes to seconds."
)
@click.option("--above", type=float, metavar="X", help="Fit only the values above this.")
@click.option("--below", type=float, metavar="X", help="Fit only the values below this.")
@click.option(
    "--counts/--no-counts",
    default=None,
    help="Whether whole numbers are counts or rounded times.  [default: try both]",
)
@click.option(
    "--family",
    type=click.Choice(FAMILY_NAMES),
    metavar="NAME",
    help="The one to print.  [default: the best that is not rejected]",
)
@click.option(
    "--dialect",
    type=click.Choice(["world", "h", "classic"]),
    default="world",
    show_default=True,
    help="The dialect to write the operand in.",
)
@click.option("--by-hour", is_flag=True, help="Print only a model of the arrivals by hour.")
@click.option(
    "--plot",
    type=click.Path(dir_okay=False, path_type=Path),
    metavar="FILE",
    help="Draw the histogram with the fit, and a Q-Q plot (.png, .svg or .pdf).",
)
@click.option(
    "--decimal",
    type=click.Choice(["point", "comma"]),
    help="The decimal mark, if the file leaves it in doubt.",
)
@click.option(
    "--dates",
    type=click.Choice(["dmy", "mdy", "ymd"]),
    help="The order of day, month and year, if in doubt.",
)
@click.option("--clock", type=click.Choice(["h:mm", "m:ss"]), help="What a time like 3:58 means.")
@click.option("--encoding", metavar="NAME", help="The file's encoding, if it is guessed wrongly.")
@click.option(
    "--max-file-size",
    type=click.IntRange(1),
    default=Limits().file_size,
    show_default=True,
    metavar="BYTES",
    help="The largest file to read.",
)
def command(
    data: Path, by_hour: bool, plot: Path | None, max_file_size: int, **options: Any
) -> None:
    """Fit a distribution to observed times or counts, and print its operand.

    DATA is a text file, a CSV file or a workbook. It may hold durations, counts, or the times at
    which things arrived and left.

    \b
      gpss fit calls.csv --column duration --dialect h
      gpss fit log.xlsx --column arrived --gaps --plot gaps.png
      gpss fit log.csv --start served --end left
    """
    _check_options(options, by_hour)
    if plot:
        picture_format(plot)
    if by_hour:
        options["gaps"] = True
    fitted = fit(data, limits=Limits(file_size=max_file_size), **options)
    if not by_hour:
        click.echo(fitted.report)
        print_diagnostics(fitted.warnings)
    elif fitted.by_hour:
        click.echo(fitted.by_hour)
        print_diagnostics(each for each in fitted.warnings if each.code.startswith("data-"))
    else:
        advice = "give a column of time-stamps, or of clock times such as 09:40"
        raise fault("these data do not say the time of day", None, advice, code="fit-impossible")
    if plot:
        fitted.plot(plot)


def _check_options(options: dict[str, Any], by_hour: bool) -> None:
    """Refuse the values and the combinations of flags that make no sense, before any reading."""
    if not 0 < options["scale"] < math.inf:
        raise click.UsageError("--scale must be a positive number")
    try:
        encoding_named(options["encoding"] or "utf-8")
    except ValueError as error:
        raise click.BadParameter(str(error), param_hint="--encoding") from None
    if (options["start"] is None) != (options["end"] is None):
        raise click.UsageError("give --start and --end together")
    reads_one_column = options["column"] is not None or options["gaps"] or by_hour
    if options["start"] is not None and reads_one_column:
        raise click.UsageError("--start and --end do not go with --column, --gaps or --by-hour")
