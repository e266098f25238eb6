"""Statements to a checked, immutable block graph."""

from gpss.model.control import Control
from gpss.model.flow import successors
from gpss.model.program import DIALECTS, Declaration, Program
from gpss.model.settings import Settings
from gpss.model.translation import (
    DIALECT_NAMES,
    Manuscript,
    deep_recursion,
    extend,
    formula,
    read_model,
    typed_source,
    with_dialect_hint,
)

__all__ = [
    "DIALECTS",
    "DIALECT_NAMES",
    "Control",
    "Declaration",
    "Manuscript",
    "Program",
    "Settings",
    "deep_recursion",
    "extend",
    "formula",
    "read_model",
    "successors",
    "typed_source",
    "with_dialect_hint",
]
