"""`gpss text`: print a saved file as plain text."""

from __future__ import annotations

import sys
from pathlib import Path

import click

from gpss.cli import options
from gpss.cli.terminal import print_diagnostics
from gpss.source import Limits, encoding_warnings, printable, read_text


@click.command(short_help="Print a saved model or report as plain text.")
@click.argument("file", type=options.FILE)
@click.option(
    "--max-file-size",
    type=click.IntRange(min=1),
    default=Limits().file_size,
    metavar="N",
    help=f"Limit on bytes in the file [{Limits().file_size:,}].",
)
@options.encoding_option
def command(file: Path, max_file_size: int, encoding: str | None) -> None:
    """Print FILE, a model (.gps) or report (.gpr) saved by GPSS World, as UTF-8 text.

    A text file in another encoding is converted too.
    """
    decoded = read_text(file, max_file_size, encoding=encoding)
    print_diagnostics(encoding_warnings(file, decoded))
    text = decoded.text.rstrip("\n") + "\n"
    if sys.stdout.isatty():
        click.echo(printable(text), nl=False)
    else:
        click.echo(text.encode("utf-8", "replace"), nl=False)
