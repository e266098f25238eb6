"""Statements to a checked, immutable block graph."""

from gpss.check.control import Control
from gpss.check.paths import successors
from gpss.check.program import DIALECTS, Declaration, Program
from gpss.check.settings import Settings
from gpss.check.translation import (
    DIALECT_NAMES,
    ParsedModel,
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
    "ParsedModel",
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
