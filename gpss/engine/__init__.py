"""Runs a program. It prints nothing and has no global state: an `Observer` hears what happens."""

from gpss.engine.core.faults import Halted
from gpss.engine.observer import Alarm, Move, Observer
from gpss.engine.simulation import Simulation

__all__ = ["Alarm", "Halted", "Move", "Observer", "Simulation"]
