"""Telling whether a statement that is being typed has all its lines."""

from __future__ import annotations

from gpss.check import Program, deep_recursion, typed_source
from gpss.language import language
from gpss.source import GpssError, Source
from gpss.syntax import READERS
from gpss.syntax.tree import Name, Statement

_PROBE = "\n RESET"
_PROBES = 100  # more than a picture has lines
_NESTING = {"DO": 1, "IF": 1, "ENDDO": -1, "ENDIF": -1}


def is_unfinished(text: str, program: Program) -> bool:
    """Whether the text needs more lines, as a FUNCTION does before its points.

    The dialect's own reader decides: an unfinished statement swallows those put after it.
    """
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
    """Whether the statement is a FUNCTION with fewer points than its type announces."""
    kind = statement.operand(1)
    count = kind.name[1:10] if statement.verb == "FUNCTION" and isinstance(kind, Name) else ""
    return count.isdecimal() and len(statement.items) < int(count)
