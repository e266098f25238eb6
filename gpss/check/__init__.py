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
from gpss.language import DIALECT_NAMES, DIALECTS, Program
from gpss.source.stack import deep_recursion

__all__ = [
    "DIALECTS",
    "DIALECT_NAMES",
    "ParsedModel",
    "Program",
    "Settings",
    "deep_recursion",
    "extend",
    "formula",
    "is_unfinished",
    "read_model",
    "typed_source",
    "with_dialect_hint",
]
