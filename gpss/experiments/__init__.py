"""Replications, estimators and sweeps."""

from gpss.experiments.plan import METHODS, Plan
from gpss.experiments.study import Study

__all__ = ["METHODS", "Plan", "Study"]
