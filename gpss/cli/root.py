"""The root command, which loads only the subcommand asked for, and the exit statuses."""

from __future__ import annotations

import errno
import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from importlib import import_module
from importlib.util import find_spec
from typing import Any, TextIO, TypeVar

import click

from gpss.cli.terminal import is_closed_pipe, print_diagnostics
from gpss.source import AccessError, Diagnostic, GpssError

Command = TypeVar("Command", bound=Callable[..., Any])

FAULT = 1
INTERRUPTED = 130
CLOSED_PIPE = 141  # as a shell reports a program that SIGPIPE has ended

# The help lists these subcommands first, in this order, and then the others by name.
_LISTED_FIRST = ("run", "check", "experiment", "studio", "shell", "examples")


def together(*decorators: Callable[[Command], Command]) -> Callable[[Command], Command]:
    """One decorator that adds several options to a subcommand, in their order."""

    def decorate(command: Command) -> Command:
        for decorator in reversed(decorators):
            command = decorator(command)
        return command

    return decorate


def _subcommand(name: str) -> click.Command | None:
    """Load `gpss NAME`, which is the Click command called `command` in gpss.cli.NAME."""
    module = f"gpss.cli.{name}"
    if not name.isidentifier() or name.startswith("_") or find_spec(module) is None:
        return None
    command = getattr(import_module(module), "command", None)
    return command if isinstance(command, click.Command) else None


class _Root(click.Group):
    """The group of all subcommands. It turns their failures into messages and exit statuses."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        import pkgutil

        modules = pkgutil.iter_modules([os.path.dirname(__file__)])
        names = {module.name for module in modules if _subcommand(module.name)}
        return [name for name in _LISTED_FIRST if name in names] + sorted(names - {*_LISTED_FIRST})

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        command = _subcommand(cmd_name)
        if command is None and os.path.isfile(cmd_name):
            raise click.UsageError(f"To run a model, use: gpss run {cmd_name}")
        return command

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        with _failures_as_statuses():  # --help and --version print from here.
            return super().parse_args(ctx, args)

    def invoke(self, ctx: click.Context) -> object:
        with _failures_as_statuses():
            return super().invoke(ctx)


@contextmanager
def _failures_as_statuses() -> Iterator[None]:
    """Turn each failure that is not a bug of ours into its message and its exit status."""
    status = FAULT
    try:
        yield
        return
    except GpssError as error:
        print_diagnostics(error.diagnostics)
    except AccessError as error:
        print_diagnostics([error.diagnostic()])
    except MemoryError:
        print_diagnostics([Diagnostic("this machine ran out of memory", code="out-of-memory")])
    except KeyboardInterrupt:
        click.echo("interrupted", err=True)
        status = INTERRUPTED
    except OSError as error:
        if is_closed_pipe(error):
            _discard(sys.stdout, sys.stderr)
            status = CLOSED_PIPE
        elif error.errno == errno.ENOSPC:
            _discard(sys.stdout)
            message = "cannot write the output: the disk is full"
            print_diagnostics([Diagnostic(message, code="unusable-file")])
        else:
            raise
    raise click.exceptions.Exit(status)


def _discard(*streams: TextIO) -> None:
    """Send the streams nowhere. Python would otherwise flush them at exit, and complain."""
    for stream in streams:
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


def _print_version(context: click.Context, _option: click.Parameter, is_given: bool) -> None:
    if is_given:
        from gpss.cli.version import version_text

        click.echo(version_text())
        context.exit()


@click.group(cls=_Root, context_settings={"help_option_names": ["-h", "--help"]})
@click.option(
    "--version",
    is_flag=True,
    is_eager=True,
    expose_value=False,
    callback=_print_version,
    help="Show the version, and whether the engine is compiled.",
)
def root() -> None:
    """Run and study GPSS models: GPSS World, GPSS/H and classic GPSS."""
