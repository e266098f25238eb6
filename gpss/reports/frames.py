"""Results as pandas data frames. Nothing else in gpss needs pandas."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from importlib import import_module
from typing import Any


def data_frame(columns: Sequence[str], rows: Iterable[Sequence[object]]) -> Any:
    """A `pandas.DataFrame` of the rows."""
    try:
        pandas = import_module("pandas")
    except ImportError as error:
        raise ImportError("a data frame needs pandas: pip install pandas") from error
    return pandas.DataFrame([tuple(row) for row in rows], columns=list(columns))
