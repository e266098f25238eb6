"""Moved to `gpss.engine.inspect.statistics`."""

from gpss.engine.inspect.statistics import main_statistics

__all__ = ["main_statistics"]
