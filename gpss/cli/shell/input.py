"""Gathering lines into whole statements."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterator
from typing import TypeAlias

from gpss.check import Program, deep_recursion, typed_source
from gpss.language import language
from gpss.source import Diagnostic, GpssError, Source
from gpss.syntax import READERS
from gpss.syntax.tree import Name, Statement

LineReader: TypeAlias = Callable[[bool], str | None]
"""It is told whether the line continues a statement, and gives None at the end of the input."""

_PROBE = "\n RESET"
_PROBES = 100  # more than a picture has lines
_NESTING = {"DO": 1, "IF": 1, "ENDDO": -1, "ENDIF": -1}


def piped_lines(longest: int) -> LineReader:
    if reconfigure := getattr(sys.stdin, "reconfigure", None):
        reconfigure(errors="replace")

    def read_line(_continues: bool) -> str | None:
        line = sys.stdin.readline(longest + 1) if sys.stdin else ""
        if len(line) > longest:
            message = f"a line of the input is longer than the limit of {longest:,} characters"
            raise GpssError(Diagnostic(message, help="raise the limit with `--max-file-size`"))
        return line.rstrip("\r\n").lstrip("\ufeff") if line else None

    return read_line


def statements(
    read_line: LineReader, program: Callable[[], Program], is_piped: bool
) -> Iterator[str]:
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
        if line is None or not _is_unfinished(text, program()):
            lines.clear()
            if text.strip():
                yield text
        if line is None:
            return


def _is_unfinished(text: str, program: Program) -> bool:
    """The dialect's own reader decides: an unfinished statement swallows the lines after it."""
    if text.upper().split()[:1] in ([], ["HELP"], ["VIEW"], ["LOAD"], ["END"]):
        return False
    reader = READERS[program.dialect](
        language(program.family).vocabulary,
        lambda name, _span: Source(name, ""),
        program.limits.file_size,
    )
    try:
        with deep_recursion():
            read = reader.read(typed_source("", text + _PROBE * _PROBES))
    except GpssError:
        return False  # past a limit, which carrying it out will report
    typed = [statement for statement in read if statement.span.line <= text.count("\n") + 1]
    if not typed or typed[-1].verb == "END":
        return False
    return (
        len(read) - len(typed) < _PROBES
        or _lacks_points(typed[-1])
        or sum(_NESTING.get(statement.verb, 0) for statement in typed) > 0
    )


def _lacks_points(statement: Statement) -> bool:
    kind = statement.operand(1)
    count = kind.name[1:10] if statement.verb == "FUNCTION" and isinstance(kind, Name) else ""
    return count.isdecimal() and len(statement.items) < int(count)
