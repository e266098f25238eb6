"""From a model's text to a checked `Program`. `lines` says how a statement becomes its record."""

from gpss.check import builders, restrictions  # noqa: F401  (they register themselves)
from gpss.check.settings import Settings
from gpss.check.translation import (
    ParsedModel,
    extend,
    formula,
    is_unfinished,
    read_model,
    typed_source,
    with_dialect_hint,
)

__all__ = [
    "ParsedModel",
    "Settings",
    "extend",
    "formula",
    "is_unfinished",
    "read_model",
    "typed_source",
    "with_dialect_hint",
]
