"""Gathering lines into whole statements."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from typing import TypeAlias

from gpss.check import is_unfinished
from gpss.cli.terminal import read_input_line
from gpss.language import Program, commands, language
from gpss.source import Diagnostic, GpssError

LineReader: TypeAlias = Callable[[bool], str | None]
"""It is told whether the line continues a statement, and gives None at the end of the input."""

# A line that begins with one of these never goes on, whatever the dialect's reader makes of it.
_WHOLE_LINES = ("HELP", "VIEW", "LOAD", "WATCH", commands.End.verb)


def piped_lines(longest: int) -> LineReader:
    """A reader of standard input, which refuses a line of more than `longest` characters."""

    def read_line(_continues: bool) -> str | None:
        line = read_input_line(longest + 1)
        if len(line) > longest:
            message = f"a line of the input is longer than the limit of {longest:,} characters"
            advice = "raise the limit with `--max-file-size`"
            raise GpssError(Diagnostic(message, help=advice, code="file-too-large"))
        return line.rstrip("\r\n") if line else None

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
        if line is None:
            # A statement that was left unfinished is handed on too, so that it gets its error.
            if (text := "\n".join(lines)).strip():
                yield text
            return
        lines.append(line)
        text = "\n".join(lines)
        if _is_whole(text, program()):
            lines.clear()
            if text.strip() or not is_piped:
                yield text


def _is_whole(text: str, program: Program) -> bool:
    """Whether the lines so far can be carried out, or more must be read first."""
    words = text.upper().split()
    if not words or (words[0] in _WHOLE_LINES and not follows_label(words[1:], program)):
        return True
    return not is_unfinished(text, program)


def follows_label(words: Sequence[str], program: Program) -> bool:
    """Whether the words after a line's first are a verb and its operands, as in `Load EQU 5`."""
    return len(words) > 1 and words[0] in language(program.family).verbs
