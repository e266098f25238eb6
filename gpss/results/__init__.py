"""Plain records of a run, which pickle. All that is shown of a run is made from them."""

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
]
