"""Experiments: many runs of a model, or one long run, made into estimates with intervals.

A `Study` carries out a `Plan`. Its method, in `replications` or `long_runs`, sends setups through
`dispatch` to `workers`, where `trials` makes the runs. The readings that come back become samples,
the samples get `intervals`, and `trust` and `design_faults` say what cannot be relied on.
"""

from gpss.experiments.plan import AVERAGES, METHODS, Plan
from gpss.experiments.study import Study

__all__ = ["AVERAGES", "METHODS", "Plan", "Study"]
