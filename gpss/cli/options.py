"""The options that several subcommands share."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any, TypeVar

import click

from gpss.api import Model, parsed_model_of
from gpss.check import DIALECTS
from gpss.source import Limits

Command = TypeVar("Command", bound=Callable[..., Any])
FILE = click.Path(path_type=Path, readable=False)

_LIMITS = {
    "file_size": "bytes in a file, a string or a stream",
    "cells": "cells of matrices, arrays and tables",
    "entities": "entities of one class",
    "transactions": "live transactions",
    "steps": "steps with the clock standing still",
}


class Finite(click.FloatRange):
    """Click's own ranges let NaN through."""

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        number = super().convert(value, param, ctx)
        if not math.isfinite(number):
            self.fail(f"{value!r} is not a finite number", param, ctx)
        return number


POSITIVE = Finite(min=0.0, min_open=True)


def parsed_by(
    parse: Callable[[Any], object],
) -> Callable[[click.Context, click.Parameter, Any], object]:
    return lambda _context, _option, value: parse(value)


def _all(*decorators: Callable[[Command], Command]) -> Callable[[Command], Command]:
    def decorate(command: Command) -> Command:
        for decorator in reversed(decorators):
            command = decorator(command)
        return command

    return decorate


def reading_options(command: Command) -> Command:
    """Those that `open_model` takes."""
    limits = (
        click.option(
            f"--max-{name.replace('_', '-')}",
            type=click.IntRange(min=1),
            metavar="N",
            help=f"Limit on {what} [{Limits._field_defaults[name]:,}].",
        )
        for name, what in _LIMITS.items()
    )
    return _all(
        click.option(
            "-c",
            "--command",
            "commands",
            multiple=True,
            metavar="STATEMENT",
            help="Carry this out after the file's own commands.",
        ),
        click.option(
            "--dialect",
            type=click.Choice(DIALECTS, case_sensitive=False),
            help="The dialect, if not the one that the text suggests.",
        ),
        click.option(
            "--allow",
            multiple=True,
            metavar="FOLDER",
            type=click.Path(exists=True, file_okay=False, path_type=Path),
            help="Let the model use files in this folder too.",
        ),
        *limits,
    )(command)


def setting_options(command: Command) -> Command:
    return _all(
        click.option(
            "--set",
            "settings",
            multiple=True,
            metavar="NAME=VALUE",
            callback=parsed_by(_settings),
            help="Change an EQU, a SYN, an INITIAL, a LET or a capacity.",
        ),
        click.option(
            "--seed", type=click.IntRange(min=0), metavar="N", help="Use other random numbers."
        ),
    )(command)


def replay_option(command: Command) -> Command:
    return click.option(
        "--replay",
        type=FILE,
        metavar="FILE",
        help="Take the uniform random numbers from this file, in order.",
    )(command)


def check_randomness(seed: int | None, replay: Path | None) -> None:
    if replay and seed is not None:
        raise click.UsageError("--seed has no effect on the numbers of --replay")


def output_options(command: Command) -> Command:
    return _all(
        click.option(
            "--format",
            "format",
            type=click.Choice(["text", "json", "csv"], case_sensitive=False),
            default="text",
            help="What to print [text].",
        ),
        click.option(
            "--html",
            type=click.Path(dir_okay=False, path_type=Path),
            metavar="FILE",
            help="Also write a page with diagrams.",
        ),
    )(command)


def setting_value(text: str) -> float | str:
    text = text.strip()
    if len(text) > 1 and text[0] == text[-1] and text[0] in "\"'":
        return text[1:-1]
    try:
        return float(Finite().convert(text, None, None))
    except click.BadParameter:
        raise click.BadParameter(f"{text!r} is not a number, nor a string in quotes") from None


def split_pairs(pairs: Iterable[str], form: str) -> dict[str, str]:
    split: dict[str, str] = {}
    for pair in pairs:
        name, _, value = map(str.strip, pair.rpartition("="))
        if not name or not value:
            raise click.BadParameter(f"{pair!r} is not of the form {form}")
        if name.upper() in map(str.upper, split):
            raise click.BadParameter(f"{name} is given twice")
        split[name] = value
    return split


def _settings(pairs: Iterable[str]) -> dict[str, float | str]:
    return {name: setting_value(value) for name, value in split_pairs(pairs, "NAME=VALUE").items()}


def limits_of(reading: dict[str, Any]) -> Limits:
    return Limits(**{name: value for name in _LIMITS if (value := reading[f"max_{name}"])})


def open_model(path: Path, reading: dict[str, Any], unfinished: bool = False) -> Model:
    options = reading["dialect"], reading["commands"], reading["allow"], limits_of(reading)
    return Model(parsed_model_of(path, *options), unfinished)


def check_destination(page: Path | None, *inputs: Path | None) -> None:
    """Before a long run, not after it."""
    if page and not page.parent.is_dir():
        raise click.BadParameter(f"there is no folder {page.parent}", param_hint="--html")
    if (
        page
        and page.exists()
        and any(path and path.exists() and page.samefile(path) for path in inputs)
    ):
        raise click.BadParameter(
            f"the page would replace {page}, which is an input", param_hint="--html"
        )
