"""What an expression or a block's test can depend on, as bits that are added up with `|`.

The engine asks this before it lets one evaluation stand for many. The answer holds only until
`Machine.run` returns, since a command may then change a definition.
"""

from __future__ import annotations

import math
from typing import Final

from mypy_extensions import i64

from gpss.engine.core.transaction import SLOTS, Transaction

NOTHING: Final = 0
STATE: Final = 1  # entities or the clock, which announce their changes
NAMES: Final = 2  # user variables that a procedure assigns, which announce nothing
# The transaction's own attributes: its priority, each parameter that has a slot, and the others.
PRIORITY: Final = 4
FIRST_SLOT: Final = 8
OTHER_OWN: Final = 512
OWN: Final = 1020  # any of those
ANYTHING: Final = 2047  # also random numbers and procedures, whose every use has an effect


def of_slot(slot: i64) -> i64:
    """The bit for the parameter that is kept in that slot."""
    bit: i64 = FIRST_SLOT
    return bit << slot if slot < SLOTS else OTHER_OWN


def own_values(x: Transaction, dependence: i64) -> tuple[float, ...] | None:
    """The transaction's attributes among those bits, or None if they are not all at hand."""
    if dependence & OTHER_OWN != 0 or x.boxed is not None:
        return None
    values = [x.priority] if dependence & PRIORITY != 0 else []
    for slot in range(i64(SLOTS)):
        if dependence & of_slot(slot) != 0:
            value = x.unboxed(slot)
            values.append(value if value == value else math.inf)  # a NaN would equal nothing
    return tuple(values)


def is_shared(dependence: i64) -> bool:
    """Whether the value is the same for every transaction, at any one moment."""
    return dependence & ~(STATE | NAMES) == 0


def is_steady(dependence: i64) -> bool:
    """Whether the value stays the same for a transaction while it waits, unless it is altered."""
    return dependence & ~OWN == 0
