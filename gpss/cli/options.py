"""The options that several subcommands share."""

from __future__ import annotations

import math
import os
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

import click

from gpss.cli.root import Command, together
from gpss.cli.terminal import print_diagnostics
from gpss.language import DIALECTS, Program, blocks
from gpss.loading import Model, load, program_of
from gpss.reports.numbers import brief
from gpss.silencing import known_code
from gpss.source import AccessError, Diagnostic, Limits, encoding_named, read_source

FILE = click.Path(path_type=Path, readable=False)
NEW_FILE = click.Path(dir_okay=False, path_type=Path)

_GPSS_TEXTS = "gpss.texts"  # the key under which Click's context keeps the arguments that are GPSS
_LIMITS = {
    "file_size": "bytes in a file, a string or a stream",
    "cells": "cells of matrices, arrays and tables",
    "entities": "entities of one class",
    "transactions": "live transactions",
    "steps": "steps with the clock standing still",
}


class Finite(click.FloatRange):
    """A range of numbers without infinity and NaN, which Click's own ranges let through."""

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        number = super().convert(value, param, ctx)
        if not math.isfinite(number):
            self.fail(f"{value!r} is not a finite number", param, ctx)
        return number


class Text(click.ParamType[str]):
    """Text without the single quotes round it, which Windows' cmd passes on.

    `check` may change it further, or refuse it with a `ValueError`.
    """

    name = "text"

    def __init__(self, check: Callable[[str], str] = str) -> None:
        self.check = check

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> str:
        text = str(value)
        if len(text) > 1 and text[0] == text[-1] == "'":
            text = text[1:-1]
        try:
            return self.check(text)
        except ValueError as error:
            self.fail(str(error), param, ctx)


class GpssText(Text):
    """A statement, an expression or a setting. `open_model` looks for a `$` that it has lost."""

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> str:
        text = super().convert(value, param, ctx)
        if ctx:
            ctx.meta.setdefault(_GPSS_TEXTS, []).append(text)
        return text


POSITIVE = Finite(min=0.0, min_open=True)
TIME = Finite(min=0.0)
TEXT = Text()
EXPRESSION = GpssText()


def parsed_by(
    parse: Callable[[Any], object],
) -> Callable[[click.Context, click.Parameter, Any], object]:
    """An option's callback that gives what the function makes of the value."""
    return lambda _context, _option, value: parse(value)


def reading_options(command: Command) -> Command:
    """Add the options that say how a model is read, which `open_model` takes."""
    limits = (
        click.option(
            f"--max-{name.replace('_', '-')}",
            type=click.IntRange(min=1),
            metavar="N",
            help=f"Limit on {what} [{Limits._field_defaults[name]:,}].",
        )
        for name, what in _LIMITS.items()
    )
    return together(
        click.option(
            "-c",
            "--command",
            "commands",
            multiple=True,
            type=EXPRESSION,
            metavar="STATEMENT",
            help="Carry this out after the file's own commands.",
        ),
        click.option(
            "--dialect",
            type=click.Choice(DIALECTS, case_sensitive=False),
            help="The dialect, if not the one that the text suggests.",
        ),
        encoding_option,
        click.option(
            "--ignore",
            multiple=True,
            type=Text(known_code),
            metavar="CODE",
            help="Silence the warnings that have this code.",
        ),
        click.option(
            "--allow",
            multiple=True,
            metavar="FOLDER",
            type=click.Path(exists=True, file_okay=False, path_type=Path),
            help="Let the model use files in this folder too.",
        ),
        click.option(
            "--allow-protected",
            is_flag=True,
            help="Let the model write over models, programs and hidden files.",
        ),
        *limits,
    )(command)


def encoding_option(command: Command) -> Command:
    return click.option(
        "--encoding",
        type=Text(encoding_named),
        metavar="NAME",
        help="The encoding of the files, such as cp1250, if it is guessed wrongly.",
    )(command)


def measure_option(help: str) -> Callable[[Command], Command]:
    return click.option(
        "--measure", "measures", multiple=True, type=EXPRESSION, metavar="EXPR", help=help
    )


def until_option(command: Command) -> Command:
    return click.option(
        "--until", type=TIME, metavar="TIME", help="Stop when the model's clock gets here."
    )(command)


def time_limit_option(default: float | None = None) -> Callable[[Command], Command]:
    usual = f" [{default:g}]" if default else ""
    return click.option(
        "--time-limit",
        type=POSITIVE,
        default=default,
        metavar="SECONDS",
        help=f"Give up on a run after so much real time{usual}.",
    )


def time_limit_error(seconds: float, clock: float) -> Diagnostic:
    """What is said of a run that `--time-limit` has stopped."""
    message = f"the run was not over after {seconds:g} s, and was stopped at time {brief(clock)}"
    advice = "see that a TERMINATE lowers the count, shorten the run, or raise `--time-limit`"
    return Diagnostic(message, help=advice, code="time-limit")


def format_option(*formats: str) -> Callable[[Command], Command]:
    return click.option(
        "--format",
        "format",
        type=click.Choice(formats, case_sensitive=False),
        default="text",
        help="What to print [text].",
    )


def setting_options(command: Command) -> Command:
    """Add `--set` and `--seed`."""
    return together(
        click.option(
            "--set",
            "settings",
            multiple=True,
            type=EXPRESSION,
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
    """Refuse `--seed` together with `--replay`."""
    if replay and seed is not None:
        raise click.UsageError("--seed has no effect on the numbers of --replay")


def output_options(command: Command) -> Command:
    """Add `--format` and `--html`."""
    return together(
        format_option("text", "json", "csv"),
        click.option(
            "--html",
            type=NEW_FILE,
            metavar="FILE",
            help="Also write a page with diagrams.",
        ),
    )(command)


def setting_value(text: str) -> float | str:
    """The number that the text spells, or the string that it holds in quotes."""
    text = text.strip()
    if len(text) > 1 and text[0] == text[-1] and text[0] in "\"'":
        return text[1:-1]
    try:
        return float(Finite().convert(text, None, None))
    except click.BadParameter:
        raise click.BadParameter(f"{text!r} is not a number, nor a string in quotes") from None


def split_pairs(pairs: Iterable[str], form: str, at_last_sign: bool = False) -> dict[str, str]:
    """Each pair's name and value. `form` shows the user what a pair should look like.

    The value starts after the first `=`. With `at_last_sign` it starts after the last, for a name
    that is an expression and may hold one of its own.
    """
    split: dict[str, str] = {}
    for pair in pairs:
        parts = pair.rpartition("=") if at_last_sign else pair.partition("=")
        name, _, value = map(str.strip, parts)
        if not name or not value:
            raise click.BadParameter(f"{pair!r} is not of the form {form}")
        if name.upper() in map(str.upper, split):
            raise click.BadParameter(f"{name} is given twice")
        split[name] = value
    return split


def _settings(pairs: Iterable[str]) -> dict[str, float | str]:
    """Each name that `--set` gives, with its value."""
    return {name: setting_value(value) for name, value in split_pairs(pairs, "NAME=VALUE").items()}


def limits_of(reading: dict[str, Any]) -> Limits:
    """The limits that the `--max-...` options give, and the usual ones for the rest."""
    return Limits(**{name: value for name in _LIMITS if (value := reading[f"max_{name}"])})


def loading_arguments(reading: dict[str, Any]) -> dict[str, Any]:
    """The arguments of `gpss.load` that the reading options give."""
    names = ("dialect", "commands", "allow", "encoding", "allow_protected", "ignore")
    arguments = {name: reading[name] for name in names}
    return arguments | {"limits": limits_of(reading), "fresh": reading.get("fresh", False)}


def open_model(path: Path, reading: dict[str, Any], unfinished: bool = False) -> Model:
    """Load a model as the reading options say."""
    # The arguments are taken away, so that a folder of models gets a warning about them only once.
    if texts := click.get_current_context().meta.pop(_GPSS_TEXTS, ()):
        from gpss.cli.lost_dollars import lost_dollars

        doubts = lost_dollars(texts, lambda: read_source(path, limits_of(reading).file_size))
        print_diagnostics(each for each in doubts if each.code not in reading["ignore"])
    return load(path, unfinished=unfinished, **loading_arguments(reading))


def arrival_files(program: Program) -> list[str]:
    """The files of recorded arrivals that the program's GENERATE blocks name."""
    return [each.file for each in program.blocks if isinstance(each, blocks.Generate) and each.file]


def check_destinations(
    files: Mapping[str, Path | None], model: Model, replay: Path | None = None
) -> None:
    """Refuse, before a long run, a file that has no folder or that would replace another.

    `files` has each flag that names a file to write, with its value.
    """
    flags: dict[Path, str] = {}
    for flag, file in files.items():
        if file is None:
            continue
        if not os.path.isdir(file.parent):
            raise click.BadParameter(f"there is no folder {file.parent}", param_hint=flag)
        if os.path.exists(file) and any(map(file.samefile, _inputs(model, replay))):
            raise click.BadParameter(f"it would replace {file}, which is an input", param_hint=flag)
        first_flag = flags.setdefault(file.absolute(), flag)
        if first_flag != flag:
            raise click.UsageError(f"{first_flag} and {flag} name the same file")


def _inputs(model: Model, replay: Path | None) -> list[Path]:
    """The existing files that a run is known to read: the model's text, arrivals and numbers."""
    program = program_of(model)
    paths = [*program.folder.model_files, replay]
    for name in arrival_files(program):
        with suppress(AccessError):  # The run reports a name that cannot be used.
            paths.append(program.folder.locate(name))
    return [path for path in paths if path and os.path.exists(path)]
