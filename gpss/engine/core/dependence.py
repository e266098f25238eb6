"""What an expression or a block's test can depend on, as bits that are added up with `|`.

The engine asks this before it lets one evaluation stand for many. The answer holds only until
`Machine.run` returns, since a command may then change a definition.
"""

from __future__ import annotations

from typing import Final

from mypy_extensions import i64

NOTHING: Final = 0
OWN: Final = 1  # the transaction's own attributes
CHOICE: Final = 2  # its own attributes, but only to choose which entity is read
STATE: Final = 4  # entities or the clock, which announce their changes
NAMES: Final = 8  # user variables that a procedure assigns, which announce nothing
ANYTHING: Final = 31  # also random numbers and procedures, whose every use has an effect


def is_shared(dependence: i64) -> bool:
    """Whether the value is the same for every transaction, at any one moment."""
    return dependence & ~(STATE | NAMES) == 0


def is_steady(dependence: i64) -> bool:
    """Whether the value stays the same for a transaction while it waits, unless it is altered."""
    return dependence & ~OWN == 0
