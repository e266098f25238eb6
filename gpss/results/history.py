"""Moved to `gpss.engine.inspect.history`."""

from gpss.engine.inspect.history import MOST_ENTITIES, MOST_POINTS, History

__all__ = ["MOST_ENTITIES", "MOST_POINTS", "History"]
