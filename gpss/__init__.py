"""An open GPSS interpreter. These names are its whole public face; docs/api.md describes them."""

from __future__ import annotations

from importlib import import_module
from typing import TYPE_CHECKING

from gpss.source import Diagnostic, GpssError, Limits

if TYPE_CHECKING:
    from gpss.api import Model, Results, load, parse, run

__all__ = ["Diagnostic", "GpssError", "Limits", "Model", "Results", "load", "parse", "run"]


def __getattr__(name: str) -> object:
    """Each command loads only what it uses."""
    if name not in __all__:
        raise AttributeError(f"module 'gpss' has no attribute {name!r}")
    return getattr(import_module("gpss.api"), name)


def __dir__() -> list[str]:
    return __all__
