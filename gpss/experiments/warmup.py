"""Pilot runs that show how long a model takes to forget that it started empty."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from gpss.experiments import estimators
from gpss.experiments.dispatch import Dispatcher
from gpss.experiments.plan import Plan
from gpss.experiments.trials import Outcome, Setup, cut_up
from gpss.results.estimates import Curve
from gpss.source import Diagnostic, GpssError, warning

_PILOT_RUNS = 10
_FIRST_PILOT = 1 << 40  # so that the runs that choose the warm-up are not those that it is used in
_POINTS = 200
_WELCH_WINDOW = 10


def welch_curves(plan: Plan, setups: Sequence[Setup], dispatcher: Dispatcher) -> list[Curve]:
    """For each scenario, the work in the model over time, averaged across pilot runs."""
    count = _PILOT_RUNS if plan.method == "replications" else 1
    pilots = range(_FIRST_PILOT, _FIRST_PILOT + count)
    firsts = dispatcher.require("pilot runs", setups, pilots[:1])
    sampled = [
        cut_up(setup, first, _POINTS)._replace(samples_work=True)
        for setup, (first,) in zip(setups, firsts, strict=True)
    ]
    return list(map(_curve, sampled, dispatcher.require("pilot runs", sampled, pilots)))


def _curve(setup: Setup, runs: Sequence[Outcome]) -> Curve:
    points = min(len(run.readings) for run in runs)
    if points < 3:
        message = "the runs differ too much in length to find a warm-up"
        raise GpssError(Diagnostic(message, help="give it as a time"))
    averages = np.diff([run.readings[:points] for run in runs]).mean(axis=0) / setup.interval
    start = sum(run.start for run in runs) / len(runs)
    return Curve(
        times=tuple(start + setup.interval * (at + 0.5) for at in range(len(averages))),
        averages=tuple(averages.tolist()),
        smoothed=tuple(estimators.welch_smoothed(averages, _WELCH_WINDOW)),
    )


def chosen_warmup(curves: Sequence[Curve], dispatcher: Dispatcher) -> float:
    """The longest that MSER finds, since the scenarios must be measured over the same period."""
    longest = 0.0
    for curve, title in zip(curves, dispatcher.titles, strict=True):
        if cut := estimators.mser(np.array(curve.averages)):
            longest = max(longest, (curve.times[cut - 1] + curve.times[cut]) / 2.0)
        if cut >= 0.9 * (len(curve.times) // 2):
            unsettled = warning(
                "the model has not settled by half-way through the run",
                help="lengthen the run; if it never settles, the model is overloaded",
            )
            dispatcher.warnings.append(
                unsettled._replace(notes=(f"with {title}",) if title else ())
            )
    return float(f"{longest:.3g}")
