"""The methods that cut one long run into batches or into regenerative cycles."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from gpss.check import formula
from gpss.experiments.dispatch import Dispatcher
from gpss.experiments.estimators import Sample, Samples
from gpss.experiments.plan import Plan
from gpss.experiments.ratios import MEANS, Totals
from gpss.experiments.trials import Setup, cut_up, unnamed
from gpss.source import warning


def long_runs(plan: Plan, setups: Sequence[Setup], dispatcher: Dispatcher) -> list[Samples]:
    """A run is made twice if its length or its entities must be known beforehand."""
    if plan.method == "cycles" and plan.n is not None:
        dispatcher.warnings.append(
            warning("n has no effect: every complete cycle of the run is used")
        )
    # Before any run, so that a measure that does not suit is refused at once.
    totals = [Totals(setup.program, setup.measures) for setup in setups]
    setups = [setup._replace(measures={}) for setup in setups]
    if plan.method == "batches" or not plan.measures:
        scouts = [setup._replace(wants_main_statistics=True) for setup in setups]
        firsts = [first for (first,) in dispatcher.require("first passes", scouts, [1])]
        if plan.method == "batches":
            setups = [cut_up(*pair, plan.count) for pair in zip(setups, firsts, strict=True)]
        if not plan.measures:
            found = [text for first in firsts for text in first.runs[0] if text[:2] in MEANS]
            texts = [*unnamed(found, plan.named_measures), *plan.named_measures]
            totals = [
                Totals(setup.program, {text: formula(setup.program, text) for text in texts})
                for setup in setups
            ]
    reading = [
        setup._replace(totals=each.expressions) for setup, each in zip(setups, totals, strict=True)
    ]
    samples = []
    for index, (outcome,) in enumerate(dispatcher.require("long runs", reading, [1])):
        dispatcher.outcomes[index][1] = outcome
        readings = np.reshape(outcome.readings, (-1, len(totals[index].expressions) or 1))
        observed = totals[index].observations(readings)
        samples.append({text: Sample(each, range(len(each))) for text, each in observed.items()})
    return samples
