"""The root command, which loads only the subcommand asked for, and the exit statuses."""

from __future__ import annotations

import atexit
import errno
import gc
import os
import sys
from importlib import import_module
from typing import TextIO

import click

from gpss.cli.terminal import print_diagnostics
from gpss.source import AccessError, Diagnostic, GpssError

FAULT = 1
INTERRUPTED = 130
CLOSED_PIPE = 141  # as a shell reports a program that SIGPIPE has ended
_OBJECTS_BETWEEN_COLLECTIONS = 100_000

# Each is `command` in the module of that name.
_SUBCOMMANDS = ("run", "check", "experiment", "shell", "examples", "text", "random", "fit")


class _Root(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(_SUBCOMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in _SUBCOMMANDS:
            if os.path.isfile(cmd_name):
                raise click.UsageError(f"To run a model, use: gpss run {cmd_name}")
            return None
        command: click.Command = import_module(f"gpss.cli.{cmd_name}").command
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
