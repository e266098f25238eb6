"""The root command, which loads only the subcommand asked for, and the exit statuses."""

from __future__ import annotations

import atexit
import errno
import gc
import os
import sys
from importlib import import_module
from importlib.util import find_spec
from typing import TextIO

import click

from gpss.cli.terminal import print_diagnostics
from gpss.source import AccessError, Diagnostic, GpssError

FAULT = 1
INTERRUPTED = 130
CLOSED_PIPE = 141  # as a shell reports a program that SIGPIPE has ended
_OBJECTS_BETWEEN_COLLECTIONS = 100_000

# The help lists these subcommands first, in this order, and then the others by name.
_LISTED_FIRST = ("run", "check", "experiment", "studio", "shell", "examples")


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

    def invoke(self, ctx: click.Context) -> object:
        try:
            return super().invoke(ctx)
        except GpssError as error:
            print_diagnostics(error.diagnostics)
        except AccessError as error:
            print_diagnostics([Diagnostic(error.message, help=error.help)])
        except MemoryError:
            print_diagnostics([Diagnostic("this machine ran out of memory")])
        except KeyboardInterrupt:
            click.echo("interrupted", err=True)
            ctx.exit(INTERRUPTED)
        except BrokenPipeError:
            _discard(sys.stdout, sys.stderr)
            ctx.exit(CLOSED_PIPE)
        except OSError as error:
            if error.errno != errno.ENOSPC:
                raise
            _discard(sys.stdout)
            print_diagnostics([Diagnostic("cannot write the output: the disk is full")])
        raise click.exceptions.Exit(FAULT)


def _discard(*streams: TextIO) -> None:
    """Python would otherwise try to flush them once more at exit, and complain."""
    for stream in streams:
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


@click.group(cls=_Root, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="gpss", message="%(prog)s %(version)s")
def root() -> None:
    """Run and study GPSS models: GPSS World, GPSS/H and classic GPSS."""


def main() -> None:
    # A name that the terminal's encoding lacks must not end the run.
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="replace")
    # Loading makes many objects and no garbage, and at the exit none needs to be looked at.
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    atexit.register(gc.freeze)
    root(prog_name="gpss")
