"""`gpss shell`: GPSS World's command window, for every dialect."""

from __future__ import annotations

import sys
from pathlib import Path
from typing import Any

import click

from gpss.cli import options
from gpss.cli.root import FAULT
from gpss.cli.shell.input import piped_lines, statements
from gpss.cli.shell.window import Window


@click.command(short_help="Step through a model, and look inside it.")
@click.argument("model", type=options.FILE, required=False)
@options.setting_options
@options.replay_option
@options.reading_options
def command(
    model: Path | None,
    settings: dict[str, float | str],
    seed: int | None,
    replay: Path | None,
    commands: tuple[str, ...],
    **reading: Any,
) -> None:
    """Load MODEL without starting it, and carry out the commands that are typed or piped in."""
    options.check_randomness(seed, replay)
    window = Window(model, settings, seed, replay, reading | {"commands": ()})
    is_piped = not (sys.stdin and sys.stdin.isatty())
    if is_piped:
        read_line = piped_lines(options.limits_of(reading).file_size)
    else:
        from gpss.cli.shell.prompt import typed_lines

        read_line = typed_lines(window)
        click.echo("HELP lists the commands. EXIT or Ctrl-D leaves.", err=True)
    for text in commands:
        if not window.is_over:
            window.obey(text)
    typed = statements(read_line, lambda: window.program, is_piped)
    while not window.is_over and (entered := next(typed, None)) is not None:
        window.obey(entered)
        if is_piped and window.console.progress.interrupted:
            raise KeyboardInterrupt  # nobody is there to type CONTINUE
    window.session.close()
    if is_piped and window.has_failed:
        click.get_current_context().exit(FAULT)
