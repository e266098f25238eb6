"""The rows of a snapshot. Their fields are the keys of the JSON, and docs/output.md lists them."""

# Annotations are not postponed here, since NamedTuple would compile each one at every start.
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple, TypeAlias

Datum: TypeAlias = float | str | None
"""None is UNSPECIFIED."""


class BlockRow(NamedTuple):
    """A block, with its counts."""

    number: int
    label: str
    verb: str
    operands: str
    line: int
    entries: int
    current: int
    retry: int


class FacilityRow(NamedTuple):
    """The state and the statistics of a facility."""

    name: str
    number: int
    entries: int
    utilisation: float
    mean_time: float
    available: bool
    owner: int
    """The number of the transaction that has it, or 0 if it is idle."""
    seizer: int
    """The one that came through SEIZE, even if it is preempted now, or 0."""
    preemptor: int
    """The owner if it holds as a preemptor, or 0."""
    pending: int
    interrupted: int
    retry: int
    delayed: int
    availability: float
    utilisation_available: float
    utilisation_unavailable: float


class StorageRow(NamedTuple):
    """The state and the statistics of a storage."""

    name: str
    number: int
    capacity: int
    content: int
    minimum: int
    maximum: int
    entries: int
    mean_content: float
    utilisation: float
    mean_time: float
    available: bool
    retry: int
    delayed: int
    availability: float
    utilisation_available: float
    utilisation_unavailable: float


class QueueRow(NamedTuple):
    """The state and the statistics of a queue."""

    name: str
    number: int
    content: int
    maximum: int
    entries: int
    zero_entries: int
    mean_content: float
    mean_time: float
    mean_nonzero_time: float
    table: int
    """The number of its QTABLE, or 0."""
    retry: int


class TableRow(NamedTuple):
    """The statistics and the frequencies of a table."""

    name: str
    number: int
    entries: int
    mean: float
    stdev: float
    first_limit: float
    width: float
    frequencies: tuple[int, ...]
    """The first class and the last are open-ended."""
    overflow_mean: float
    unweighted: tuple[float, float, float] | None
    """The entries, mean and deviation of a weighted table, without its weights."""
    retry: int

    def upper_limit(self, index: int) -> float:
        """The upper limit of a class. The classes count from 0."""
        return self.first_limit + index * self.width

    def occupied(self) -> range:
        """The classes from the first to the last that is not empty."""
        used = [index for index, frequency in enumerate(self.frequencies) if frequency]
        return range(used[0], used[-1] + 1) if used else range(0)


class ChainRow(NamedTuple):
    """The state and the statistics of a user chain."""

    name: str
    number: int
    content: int
    maximum: int
    entries: int
    mean_content: float
    mean_time: float
    retry: int


class ValueRow(NamedTuple):
    """A savevalue, a switch, or a group with its size."""

    name: str
    number: int
    sna: str
    """The class of SNA that reads it."""
    value: Datum
    retry: int


class MatrixRow(NamedTuple):
    """A matrix, with all its elements."""

    name: str
    number: int
    sna: str
    shape: tuple[int, ...]
    values: tuple[Datum, ...]
    """The last index varies fastest."""
    retry: int

    def nested(self) -> list[Any]:
        """The values as lists within lists, one level for each index."""
        items: list[Any] = list(self.values)
        for size in reversed(self.shape[1:]):
            items = [items[start : start + size] for start in range(0, len(items), size)]
        return items


class TransactionRow(NamedTuple):
    """A transaction. `current` and `next` are the numbers of blocks."""

    number: int
    priority: int
    mark_time: float
    due: float | None
    """The time of its event, or None if it is not on the future events chain."""
    assembly_set: int
    current: int
    next: int
    parameters: dict[str, Datum]


class StreamRow(NamedTuple):
    """How much a stream of random numbers has been used."""

    number: int
    antithetic: bool
    first_position: int
    draws: int
    cells: tuple[int, ...]
    """The draws in each sixteenth of the interval from 0 to 1."""


class Snapshot(NamedTuple):
    """The state of a simulation at one time: all that a standard report shows."""

    model: str
    dialect: str
    interrupted: bool
    start_time: float
    end_time: float
    names: dict[str, Datum]
    blocks: tuple[BlockRow, ...]
    facilities: tuple[FacilityRow, ...]
    storages: tuple[StorageRow, ...]
    queues: tuple[QueueRow, ...]
    tables: tuple[TableRow, ...]
    user_chains: tuple[ChainRow, ...]
    groups: tuple[ValueRow, ...]
    switches: tuple[ValueRow, ...]
    savevalues: tuple[ValueRow, ...]
    matrices: tuple[MatrixRow, ...]
    current_events: tuple[TransactionRow, ...]
    future_events: tuple[TransactionRow, ...]
    streams: tuple[StreamRow, ...]


class Series(NamedTuple):
    """Measures read at intervals. A reading is None where it cannot be computed yet."""

    measures: tuple[str, ...]
    times: list[float]
    rows: list[tuple[Datum, ...]]

    @classmethod
    def of(cls, readings: Sequence[tuple[float, Mapping[str, Datum]]]) -> "Series":
        """The series of some readings, each a time and its values. Their measures may differ."""
        measures = tuple(dict.fromkeys(measure for _, row in readings for measure in row))
        rows = [tuple(map(row.get, measures)) for _, row in readings]
        return cls(measures, [time for time, _ in readings], rows)
