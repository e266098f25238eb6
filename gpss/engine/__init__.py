"""Runs a program. It prints nothing and has no global state: an `Observer` hears what happens."""

from gpss.engine.observer import Alarm, Move, Observer
from gpss.engine.simulation import Simulation

__all__ = ["Alarm", "Move", "Observer", "Simulation"]
