"""An open GPSS interpreter. These names are its whole public face; docs/api.md describes them."""

from __future__ import annotations

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from gpss.api import run
    from gpss.api_experiment import Estimate, Experiment, experiment
    from gpss.api_fit import fit
    from gpss.fitting.outcome import Fit
    from gpss.loading import Model, load, parse
    from gpss.session import Listener, Results, Session
    from gpss.source import Diagnostic, GpssError, Limits

__all__ = [
    "Diagnostic",
    "Estimate",
    "Experiment",
    "Fit",
    "GpssError",
    "Limits",
    "Listener",
    "Model",
    "Results",
    "Session",
    "experiment",
    "fit",
    "load",
    "parse",
    "run",
]
_MODULES = {
    "gpss.api": ("run",),
    "gpss.api_experiment": ("Estimate", "Experiment", "experiment"),
    "gpss.api_fit": ("fit",),
    "gpss.fitting.outcome": ("Fit",),
    "gpss.loading": ("Model", "load", "parse"),
    "gpss.session": ("Listener", "Results", "Session"),
    "gpss.source": ("Diagnostic", "GpssError", "Limits"),
}


def __getattr__(name: str) -> object:
    """Import a name when it is first asked for, so that each command loads only what it uses."""
    for module, names in _MODULES.items():
        if name in names:
            return getattr(import_module(module), name)
    raise AttributeError(f"module 'gpss' has no attribute {name!r}")


def load_ipython_extension(shell: object) -> None:
    """What `%load_ext gpss` calls, to provide the `%%gpss` cell."""
    import_module("gpss.notebook").register(shell)


def __dir__() -> list[str]:
    return __all__
