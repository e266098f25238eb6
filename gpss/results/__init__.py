"""A plain snapshot of a run. Everything shown to a person or a program is made from it."""

from gpss.results.capture import capture, plain
from gpss.results.snapshot import (
    BlockRow,
    ChainRow,
    Datum,
    FacilityRow,
    MatrixRow,
    QueueRow,
    Series,
    Snapshot,
    StorageRow,
    TableRow,
    TransactionRow,
    ValueRow,
)

__all__ = [
    "BlockRow",
    "ChainRow",
    "Datum",
    "FacilityRow",
    "MatrixRow",
    "QueueRow",
    "Series",
    "Snapshot",
    "StorageRow",
    "TableRow",
    "TransactionRow",
    "ValueRow",
    "capture",
    "plain",
]
