"""The root command, which loads only the subcommand asked for, and the exit statuses."""

from __future__ import annotations

import os
import sys
from importlib import import_module

import click

from gpss.cli.terminal import print_diagnostics
from gpss.source import AccessError, Diagnostic, GpssError

FAULT = 1
INTERRUPTED = 130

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
        ctx.exit(FAULT)


@click.group(cls=_Root, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="gpss", message="%(prog)s %(version)s")
def root() -> None:
    """Run and study GPSS models: GPSS World, GPSS/H and classic GPSS."""


def main() -> None:
    # A name that the terminal's encoding lacks must not end the run.
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="replace")
    root(prog_name="gpss")
