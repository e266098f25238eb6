"""The diagnosis after a run: what the state of a simulation shows to be amiss."""

from __future__ import annotations

from gpss.engine import Simulation
from gpss.engine.inspect.workload import backlog
from gpss.results.backlog import grows, overload_warning
from gpss.source import Diagnostic


def findings(simulation: Simulation) -> list[Diagnostic]:
    """Every finding. The terminal, the page, the JSON and the API all show this one list."""
    return [overload_warning(each) for each in backlog(simulation) if grows(each, runs=1)]
