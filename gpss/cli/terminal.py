"""The standard streams: their encoding, colour, and what differs on Windows."""

from __future__ import annotations

import errno
import io
import os
import sys
from collections.abc import Iterable
from contextlib import suppress
from typing import TextIO

import click

from gpss.source import Diagnostic

_COLOURS = {"error": "red", "warning": "yellow", "note": "blue", "help": "cyan"}
_ON_WINDOWS = os.name == "nt"
_ENABLE_VIRTUAL_TERMINAL_PROCESSING = 4


def prepare_streams() -> None:
    """Make standard output and standard error fit to take any model's text."""
    for stream in (sys.stdout, sys.stderr):
        if not isinstance(stream, io.TextIOWrapper):
            continue
        # Windows would write a file or a pipe in a code page, which lacks most letters.
        keeps_encoding = stream.isatty() or os.environ.get("PYTHONIOENCODING")
        stream.reconfigure(encoding=None if keeps_encoding else "utf-8", errors="replace")
        if stream.isatty() and not _turn_on_ansi_codes(stream):
            os.environ["TERM"] = "dumb"


def _turn_on_ansi_codes(stream: TextIO) -> bool:
    """Ask Windows' classic console to obey ANSI codes. False if it is too old to do so."""
    if sys.platform == "win32":
        import ctypes
        import msvcrt

        kernel = ctypes.WinDLL("kernel32")
        handle, mode = ctypes.c_void_p(msvcrt.get_osfhandle(stream.fileno())), ctypes.c_ulong()
        if kernel.GetConsoleMode(handle, ctypes.byref(mode)):
            wanted = mode.value | _ENABLE_VIRTUAL_TERMINAL_PROCESSING
            return bool(kernel.SetConsoleMode(handle, wanted))
    return True


def read_input_line(longest: int) -> str:
    """At most so many characters of standard input's next line, or nothing at its end.

    A byte that cannot be decoded is replaced, and PowerShell's byte-order mark is dropped.
    """
    if isinstance(sys.stdin, io.TextIOWrapper) and sys.stdin.errors != "replace":
        with suppress(io.UnsupportedOperation):  # It cannot be changed once it has been read.
            sys.stdin.reconfigure(errors="replace")
    return sys.stdin.readline(longest).lstrip("\ufeff") if sys.stdin else ""


def for_excel(csv: str) -> str:
    """A whole CSV document as it should go to standard output.

    Excel reads UTF-8 only after a byte-order mark, which other programs may take for part of the
    first name. So the mark is added only on Windows, and only to text that needs it.
    """
    is_saved_as_utf8 = not sys.stdout.isatty() and sys.stdout.encoding == "utf-8"
    return f"\ufeff{csv}" if _ON_WINDOWS and is_saved_as_utf8 and not csv.isascii() else csv


def is_closed_pipe(error: OSError) -> bool:
    """Whether the reader of our output has gone. Windows reports that as an invalid argument."""
    on_windows = _ON_WINDOWS and error.errno == errno.EINVAL and error.filename is None
    return on_windows or isinstance(error, BrokenPipeError)


def wants_colour(stream: TextIO) -> bool:
    """Whether the stream is a terminal that shows colour, and the user has not turned that off."""
    return stream.isatty() and not os.environ.get("NO_COLOR") and os.environ.get("TERM") != "dumb"


def print_diagnostics(diagnostics: Iterable[Diagnostic]) -> None:
    """Print errors and warnings on standard error, with a blank line after each."""
    for diagnostic in diagnostics:
        lines = str(diagnostic).split("\n")
        if wants_colour(sys.stderr):
            lines = [_coloured(line) for line in lines]
        click.echo("\n".join(lines) + "\n", err=True)


def _coloured(line: str) -> str:
    """The line with its leading `error:`, `warning:`, `note:` or `help:` in colour."""
    word, colon, rest = line.partition(":")
    if word not in _COLOURS:
        return line
    return click.style(word + colon, fg=_COLOURS[word], bold=True) + rest
