"""Bounds that turn a hang or exhausted memory into an error. docs/limits.md explains each."""

from __future__ import annotations

from typing import NamedTuple

# These protect the stack or stop endless expansion, so no flag raises them.
EXPRESSION_DEPTH = 200
INCLUDE_DEPTH = 10
MACRO_DEPTH = 20
CALL_DEPTH = 1_000
STACK_DEPTH = 10_000  # levels of expression, summed over the calls in progress
STATEMENT_LENGTH = 100_000  # characters in the operands, a line of points or a PLUS definition
ERRORS_SHOWN = 50

_LINES = 100_000
_BYTES_PER_LINE = 200


def most_lines(file_size: int) -> int:
    """A line costs far more memory than its bytes, so a model's lines are counted too."""
    return max(_LINES, file_size // _BYTES_PER_LINE)


class Limits(NamedTuple):
    """The bounds that a user may raise, each with `--max-NAME`."""

    file_size: int = 20_000_000
    """Bytes in a file, in a model with its INCLUDEs and macros, or in a string or stream."""
    cells: int = 10_000_000
    """Elements of all matrices and arrays, and classes of all tables, together."""
    entities: int = 1_000_000
    """Entities of one class, and members of a numeric group."""
    transactions: int = 2_000_000
    """Transactions alive at once."""
    steps: int = 50_000_000
    """Block entries, PLUS steps and control statements with the clock standing still."""
