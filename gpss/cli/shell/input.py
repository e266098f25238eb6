"""Gathering lines into whole statements."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterator
from typing import TypeAlias

from gpss.check import is_unfinished
from gpss.language import Program
from gpss.source import Diagnostic, GpssError

LineReader: TypeAlias = Callable[[bool], str | None]
"""It is told whether the line continues a statement, and gives None at the end of the input."""

_WHOLE_LINES = ("HELP", "VIEW", "LOAD", "WATCH", "END")


def piped_lines(longest: int) -> LineReader:
    """A reader of standard input, which refuses a line of more than `longest` characters."""
    if reconfigure := getattr(sys.stdin, "reconfigure", None):
        reconfigure(errors="replace")

    def read_line(_continues: bool) -> str | None:
        line = sys.stdin.readline(longest + 1) if sys.stdin else ""
        if len(line) > longest:
            message = f"a line of the input is longer than the limit of {longest:,} characters"
            advice = "raise the limit with `--max-file-size`"
            raise GpssError(Diagnostic(message, help=advice, code="file-too-large"))
        return line.rstrip("\r\n").lstrip("\ufeff") if line else None

    return read_line


def statements(
    read_line: LineReader, program: Callable[[], Program], is_piped: bool
) -> Iterator[str]:
    """Each statement, with all its lines. Enter alone at the prompt gives an empty one."""
    lines: list[str] = []
    while True:
        try:
            line = read_line(bool(lines))
        except KeyboardInterrupt:
            if is_piped:
                raise
            lines.clear()
            continue
        if line is not None:
            lines.append(line)
        text = "\n".join(lines)
        if line is None or _is_whole(text, program()):
            lines.clear()
            if text.strip() or not (is_piped or line is None):
                yield text
        if line is None:
            return


def _is_whole(text: str, program: Program) -> bool:
    words = text.upper().split()
    return not words or words[0] in _WHOLE_LINES or not is_unfinished(text, program)
