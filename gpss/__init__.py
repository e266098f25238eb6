"""An open GPSS interpreter. These names are its whole public face; docs/api.md describes them."""

from __future__ import annotations

from importlib import import_module
from typing import TYPE_CHECKING

from gpss.source import Diagnostic, GpssError, Limits

if TYPE_CHECKING:
    from gpss.api import Model, Results, load, parse, run
    from gpss.api_experiment import Estimate, Experiment, experiment

__all__ = [
    "Diagnostic",
    "Estimate",
    "Experiment",
    "GpssError",
    "Limits",
    "Model",
    "Results",
    "experiment",
    "load",
    "parse",
    "run",
]


def __getattr__(name: str) -> object:
    """Each command loads only what it uses."""
    if name not in __all__:
        raise AttributeError(f"module 'gpss' has no attribute {name!r}")
    is_experimental = name in ("Estimate", "Experiment", "experiment")
    return getattr(import_module("gpss.api_experiment" if is_experimental else "gpss.api"), name)


def __dir__() -> list[str]:
    return __all__
