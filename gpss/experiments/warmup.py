"""Pilot runs that show how long a model takes to forget that it started empty."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence

import numpy as np

from gpss.experiments import series
from gpss.experiments.dispatch import Dispatcher
from gpss.experiments.estimators import rounded
from gpss.experiments.measures import Measure, measures_for
from gpss.experiments.outcomes import FIRST_PILOT, WORK, Outcome, Setup, details_of, length_of
from gpss.experiments.ratios import Columns, Floats, Form, consecutive
from gpss.experiments.readers import main_statistics_in
from gpss.language import Expr
from gpss.language.constants import Constants
from gpss.results.estimates import Curve
from gpss.source import Diagnostic, GpssError

PILOT_RUNS = 10
_POINTS = 200  # on the curve of a pilot run
_WELCH_WINDOW = 10  # points on each side that are averaged to smooth the curve
_LATE_CUT = 0.9  # of the first half of the curve, which is as far as MSER looks
_CLEAR_DIFFERENCE = 5.0  # standard errors; it is large because MSER has picked the stretch


def trends(setup: Setup, pilot: Outcome) -> tuple[dict[str, Form], dict[str, Expr]]:
    """The forms of the measures that can be followed through a run, and the columns they need.

    The main statistics, if they are wanted, are those that the pilot run came upon.
    """
    measures: list[Measure] = list(setup.measures)
    if setup.wants_main_statistics:
        texts = main_statistics_in([run.final for run in pilot.runs], setup.measures)
        measures += measures_for(setup.program, texts)
    constants = Constants(setup.program)
    forms: dict[str, Form] = {}
    columns: dict[str, Expr] = {}
    for measure in measures:
        if measure.form is None or not measure.columns or constants.value(measure.root) is not None:
            continue
        # A savevalue by itself may be a level and not a total, and then its gains mean nothing.
        if measure.is_average or not measure.reads_savevalue:
            forms[measure.text] = measure.form
            columns |= measure.totals
    return forms, columns


def welch_curves(setups: Sequence[Setup], count: int, dispatcher: Dispatcher) -> list[Curve]:
    """For each scenario, the average over pilot runs of whatever takes longest to settle.

    That is the work in the model, or one of the measures.
    """
    pilots = range(FIRST_PILOT, FIRST_PILOT + count)
    sampled, forms = [], []
    firsts = dispatcher.require("pilot runs", setups, pilots[:1])
    for setup, (first,) in zip(setups, firsts, strict=True):
        found, columns = trends(setup, first)
        forms.append(found)
        sampled.append(
            setup._replace(
                measures=(),
                wants_main_statistics=False,
                watched=columns,
                watches_work=True,
                interval=length_of(first) / _POINTS,
            )
        )
    return list(map(_slowest, sampled, forms, dispatcher.require("pilot runs", sampled, pilots)))


def _slowest(setup: Setup, forms: Mapping[str, Form], pilots: Sequence[Outcome]) -> Curve:
    """The curve of the work in the model, or of a measure that plainly takes longer to settle."""
    runs = details_of(pilots)
    points = min(len(run.readings[WORK]) for run in runs)
    if points < 3:
        message = "the runs differ too much in length to find a warm-up"
        advice = f"give it as a time, as in `--warmup {min(run.end for run in runs) / 10:.3g}`"
        raise GpssError(Diagnostic(message, help=advice, code="warmup-not-found"))
    columns: Columns = {
        key: np.array([run.readings[key][:points] for run in runs]) for key in runs[0].readings
    }
    chosen, averages = "", np.diff(columns[WORK]).mean(axis=0) / setup.interval
    for text, form in forms.items():
        found = consecutive(columns).pooled(form).observations
        if found.size == len(runs) * (points - 1) and np.isfinite(found).all():
            curve = found.reshape(len(runs), -1).mean(axis=0)
            if _clear_cut(curve) > series.mser(averages):
                chosen, averages = text, curve
    start = sum(run.start for run in runs) / len(runs)
    return Curve(
        times=tuple(start + setup.interval * (at + 0.5) for at in range(len(averages))),
        averages=tuple(averages.tolist()),
        smoothed=tuple(series.welch_smoothed(averages, _WELCH_WINDOW)),
        measure=chosen or None,
    )


def _clear_cut(curve: Floats) -> int:
    """How many points MSER drops, or 0 if they do not plainly differ from the rest."""
    cut = series.mser(curve)
    if not cut or series.is_constant(curve):
        return 0
    rest = curve[cut:]
    # Neighbouring points are correlated, so both stretches are worth fewer than they have.
    dropped = max(1.0, cut * series.effective_size(rest) / len(rest))
    error = float(rest.std()) * math.sqrt(1.0 / dropped + 1.0 / series.effective_size(rest))
    return cut if abs(curve[:cut].mean() - rest.mean()) > _CLEAR_DIFFERENCE * error else 0


def chosen_warmup(curves: Iterable[Curve]) -> float:
    """The longest warm-up that MSER finds, since all scenarios are measured over one period."""
    longest = 0.0
    for curve in curves:
        if cut := series.mser(np.array(curve.averages)):
            longest = max(longest, (curve.times[cut - 1] + curve.times[cut]) / 2.0)
    return rounded(longest, 3)


def never_settles(curve: Curve, is_overloaded: bool) -> bool:
    """Whether the curve is still on the move half-way through the run, and not by chance."""
    averages = np.array(curve.averages)
    cut = series.mser(averages) if is_overloaded else _clear_cut(averages)
    half = len(averages) // 2
    return half > 0 and cut >= _LATE_CUT * half
