"""How the compiled core calls the rest of the engine. A hook that is None costs next to nothing."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import TYPE_CHECKING, Final, final

from gpss.engine.core.transaction import Transaction

if TYPE_CHECKING:
    from gpss.engine.core.block import Block
    from gpss.engine.core.entity import Entity


@final
class TraceFilter:
    """Which moves a trace shows. An empty set of transactions or of blocks means any."""

    def __init__(self, transactions: set[int], blocks: set[int], start: float, end: float) -> None:
        self.transactions: Final = transactions
        self.blocks: Final = blocks
        self.start = start
        self.end = end

    def shows(self, x: Transaction, block: Block, clock: float) -> bool:
        return (
            self.start <= clock <= self.end
            and (len(self.transactions) == 0 or x.number in self.transactions)
            and (len(self.blocks) == 0 or block.number in self.blocks)
        )


EVERY_MOVE: Final = TraceFilter(set(), set(), 0.0, math.inf)


@final
class Hooks:
    """The functions that a machine calls. They are set from outside, and outlast a restart."""

    def __init__(self) -> None:
        self.name_of: Callable[[str, int], str] = lambda kind, number: str(number)
        self.warn: Callable[[str, str, str], None] = lambda message, help, code: None
        # Called many times a second. True halts the run.
        self.poll: Callable[[], bool] = lambda: False
        # Told of a block entry (True) or a refusal (False): of those that `tracing` shows, and of
        # all those of a transaction that has passed a TRACE block.
        self.trace: Callable[[Transaction, Block, bool], None] | None = None
        self.tracing: TraceFilter | None = None
        # Asked before each move. True stops the run.
        self.should_stop: Callable[[Transaction], bool] | None = None
        # Called between two moves, before the clock can advance.
        self.after_move: Callable[[], None] | None = None
        self.on_arrival: Callable[[], None] | None = None
        # Told of the units with which a stay begins, or, negated, ends. No entity means the model.
        self.on_stay: Callable[[Transaction, Entity | None, float], None] | None = None
        # Queues and tables that are made from now on keep the distribution of their observations.
        self.keeps_sketches = False

    def moved(self, x: Transaction, block: Block, entered: bool, clock: float) -> None:
        """Pass a block entry or a refusal on to the trace, if the trace wants it."""
        is_shown = x.traced or (self.tracing is not None and self.tracing.shows(x, block, clock))
        if is_shown and self.trace is not None:
            self.trace(x, block, entered)

    def stay(self, x: Transaction, entity: Entity | None, units: float) -> None:
        """Pass the beginning or the end of a stay on to `on_stay`."""
        if self.on_stay is not None:
            self.on_stay(x, entity, units)

    def sees_refusals(self) -> bool:
        """Whether each refusal can be seen from outside, so that none may be skipped."""
        return self.tracing is not None or self.should_stop is not None
