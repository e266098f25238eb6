"""What every subcommand needs to know of the terminal."""

from __future__ import annotations

import os
import sys
from collections.abc import Iterable
from typing import TextIO

import click

from gpss.source import Diagnostic

_COLOURS = {"error": "red", "warning": "yellow", "note": "blue", "help": "cyan"}


def wants_colour(stream: TextIO) -> bool:
    return stream.isatty() and not os.environ.get("NO_COLOR") and os.environ.get("TERM") != "dumb"


def print_diagnostics(diagnostics: Iterable[Diagnostic]) -> None:
    for diagnostic in diagnostics:
        lines = str(diagnostic).split("\n")
        if wants_colour(sys.stderr):
            lines = [_coloured(line) for line in lines]
        click.echo("\n".join(lines) + "\n", err=True)


def _coloured(line: str) -> str:
    word, colon, rest = line.partition(":")
    if word not in _COLOURS:
        return line
    return click.style(word + colon, fg=_COLOURS[word], bold=True) + rest
