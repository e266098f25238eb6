"""The limits that keep a faulty model from running for ever or filling the memory."""

from __future__ import annotations

from typing import Final, final

from mypy_extensions import i64

from gpss.engine.core.faults import Fault, Halted
from gpss.engine.core.hooks import Hooks
from gpss.source.limits import Limits

_INTERVAL: Final = 20_000
_HUGE: Final = 1 << 61


@final
class Supervisor:
    """Looks in on a run after every so much work. Work is block entries plus `steps`."""

    def __init__(self, limits: Limits, hooks: Hooks) -> None:
        self.hooks: Final = hooks
        self.most_steps: i64 = min(limits.steps, _HUGE)
        self.most_transactions: i64 = min(limits.transactions, _HUGE)
        self.most_entities = limits.entities
        self.most_cells = limits.cells
        self.interval: i64 = min(limits.steps, _INTERVAL)
        self.cells = 0
        self.steps: i64 = 0  # work that is no block entry, such as PLUS statements and commands
        self.next_visit: i64 = 0
        self.still_clock = 0.0  # the time at the last visit
        self.still_since: i64 = 0  # the work that had been done when that time was first seen

    def visit(self, moves: i64, clock: float) -> None:
        """Let the user interrupt, and stop a run in which time no longer passes."""
        work = moves + self.steps
        self.next_visit = work + self.interval
        if self.hooks.poll():
            raise Halted
        if clock != self.still_clock:
            self.still_clock = clock
            self.still_since = work
        elif work - self.still_since > self.most_steps:
            raise Fault(
                f"the clock has stood still for more than {self.most_steps:,} steps",
                "look for a loop with no ADVANCE or no way out; `--max-steps` raises the limit",
                code="limit-reached",
            )

    def restart(self) -> None:
        """Forget all the work and all the cells so far."""
        self.steps = self.next_visit = self.still_since = 0
        self.cells = 0
        self.still_clock = 0.0

    def forgive(self, moves: i64) -> None:
        """Count from now how long the clock stands still."""
        self.still_since = moves + self.steps

    def reserve_cells(self, count: int) -> None:
        """Allow for so many more cells of matrices and tables, or for fewer if it is negative."""
        if self.cells + count > self.most_cells:
            raise Fault(
                f"matrices, arrays and tables would hold more than {self.most_cells:,} cells",
                "make it smaller, or raise the limit with `--max-cells`",
                code="limit-reached",
            )
        self.cells += count
