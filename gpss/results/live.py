"""Records of a run in progress: where it stands, its stops, its moves and its transactions."""

# Annotations are not postponed here, since NamedTuple would compile each one at every start.
from typing import Literal, NamedTuple, TypeAlias

from gpss.results.snapshot import TransactionRow

Reason: TypeAlias = Literal[
    "ready",
    "running",
    "step",
    "stop",
    "until",
    "seconds",
    "interrupted",
    "time limit",
    "failed",
    "finished",
    "exited",
]
"""What a session is doing, or why it has paused. docs/api.md explains each."""


class Stop(NamedTuple):
    """A place, a time or a condition at which a session pauses. Only one of them is given."""

    line: int | None = None
    block: int | None = None
    time: float | None = None
    condition: str | None = None

    def __str__(self) -> str:
        if self.condition is not None:
            return f"when {self.condition}"
        if self.time is not None:
            return f"at time {self.time:.10g}"
        return f"at line {self.line}" if self.block is None else f"at block {self.block}"


class Status(NamedTuple):
    """Where a session stands. It costs next to nothing to read."""

    reason: Reason
    stop: Stop | None
    """The stop that was reached, if that is the reason."""
    clock: float
    moves: int
    """The block entries so far."""
    count_left: float | None
    """What is left of the termination count, or None if no START is in progress."""
    progress: float
    """The share of the latest START's count that has been used."""
    transaction: int
    """The number of the active transaction, or 0."""
    block: int
    """The block that the active transaction is in, or 0."""
    next_block: int
    """The block that it is about to try, or 0 if it has come to rest."""

    @property
    def is_cut_short(self) -> bool:
        """Whether the model has begun to run, and has more to do."""
        return self.reason not in ("ready", "finished", "exited")


class Move(NamedTuple):
    """A transaction has entered a block, or the block has refused it."""

    time: float
    transaction: int
    block: int
    entered: bool
    line: int
    label: str
    verb: str
    operands: str


class Stay(NamedTuple):
    """The time that a transaction spent in the model or in one of its entities."""

    transaction: int
    kind: str
    """`model`, `queue`, `facility`, `storage` or `user chain`."""
    name: str
    start: float
    end: float | None
    """None if the stay was unfinished at a CLEAR or at the end."""
    units: int


class Chain(NamedTuple):
    """A chain of transactions, in its order."""

    title: str
    """Such as `Future events chain` or `Delay chain of facility BARBER`."""
    entity: str
    """The entity that keeps it, such as `facility BARBER`, or nothing."""
    size: int
    members: tuple[TransactionRow, ...]
    """The first of them, if there are more than were asked for."""


class TransactionState(NamedTuple):
    """One transaction, with what holds it and what it holds."""

    transaction: TransactionRow
    has_arrived: bool
    """False while it waits to enter its GENERATE."""
    chains: tuple[str, ...]
    """The titles of the chains that it is on."""
    owns: tuple[str, ...]
    """The names of its facilities."""
