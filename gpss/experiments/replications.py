"""The method of independent replications, with as many as the precision needs."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from gpss.check import formula
from gpss.experiments import estimators
from gpss.experiments.dispatch import Dispatcher
from gpss.experiments.estimators import Samples
from gpss.experiments.plan import Plan
from gpss.experiments.ratios import variable_of, variables
from gpss.experiments.trials import Outcome, Setup
from gpss.source import Diagnostic, warning
from gpss.syntax.tree import Expr, Sna, walk

_FASTEST_GROWTH = 4  # a variance from few runs is too rough to plan far ahead on
_HOPELESS = 1e6  # times as many runs


def replications(plan: Plan, setups: Sequence[Setup], dispatcher: Dispatcher) -> list[Samples]:
    setups = [
        setup._replace(antithetic=plan.antithetic, wants_main_statistics=not plan.measures)
        for setup in setups
    ]
    made, wanted = 0, plan.count
    while made < wanted:
        dispatcher.replicate(setups, range(made + 1, wanted + 1))
        made, shown = wanted, _shown(plan, dispatcher)
        samples = [_samples(plan, shown, outcomes) for outcomes in dispatcher.outcomes]
        shortfall, widest = max(_shortfalls(plan, samples), default=(0.0, ""))
        if not shortfall or dispatcher.failures or dispatcher.workers.should_stop():
            break
        needed = max(math.ceil(made * shortfall), made + made // 10 + 1)
        wanted = min(plan.max_n, _FASTEST_GROWTH * made, needed)
        if wanted <= made:
            dispatcher.warnings.append(_out_of_budget(made, shortfall, widest))
    if setups[0].warmup:
        dispatcher.warnings.extend(_unreset_savevalues(setups[0], shown))
    return samples


def _shown(plan: Plan, dispatcher: Dispatcher) -> list[str]:
    """The measures to report: those asked for, or else the main statistics of any run."""
    if plan.measures:
        return plan.named_measures
    runs = (
        run for each in dispatcher.outcomes_in_order() for outcome in each for run in outcome.runs
    )
    return list(dict.fromkeys([*(text for run in runs for text in run), *plan.named_measures]))


def _samples(plan: Plan, shown: Sequence[str], outcomes: Mapping[int, Outcome]) -> Samples:
    ids = sorted(outcomes)
    samples = {}
    for text in dict.fromkeys((*shown, *plan.controls)):
        # An entity that a run never used has statistics of 0.
        runs = [[run.get(text, 0.0) for run in outcomes[number].runs] for number in ids]
        samples[text] = estimators.paired_up(np.reshape(runs, (len(ids), 1 + plan.antithetic)), ids)
    if plan.controls:
        errors = np.column_stack(
            [samples[text].values - mean for text, mean in plan.controls.items()]
        )
        samples = {
            text: sample if text in plan.controls else estimators.controlled(sample, errors)
            for text, sample in samples.items()
        }
    return {text: samples[text] for text in shown}


def _shortfalls(plan: Plan, samples: Sequence[Samples]) -> Iterator[tuple[float, str]]:
    """For each interval that is too wide, how many times the runs it needs, and its measure."""
    for scenario in samples if plan.precision is not None else ():
        for text, sample in scenario.items():
            found = estimators.estimate(sample, plan.confidence)
            half, allowed = found.high - found.mean, plan.half_width(found.mean)
            if half > allowed:
                within_reach = half < allowed * math.sqrt(_HOPELESS)
                yield (half / allowed) ** 2 if within_reach else _HOPELESS, text


def _out_of_budget(made: int, shortfall: float, measure: str) -> Diagnostic:
    return warning(
        f"{made:,} replications do not give the precision asked for `{measure}`",
        help=f"about {math.ceil(made * shortfall):,} are needed; raise the budget with `--max-n`"
        if shortfall < _HOPELESS
        else "ask for less; for a mean near 0, give an amount and not a percentage",
    )


def _unreset_savevalues(setup: Setup, shown: Sequence[str]) -> Iterator[Diagnostic]:
    formulas = variables(setup.program)

    def reads_one(expression: Expr, within: frozenset[object]) -> bool:
        for node in walk(expression):
            if isinstance(node, Sna) and node.name[0] == "X" and node.name not in ("XN1", "XID1"):
                return True
            key = variable_of(node)
            if key in formulas and key not in within and reads_one(formulas[key], within | {key}):
                return True
        return False

    texts = [
        f"`{text}`"
        for text in shown
        if reads_one(setup.measures.get(text) or formula(setup.program, text), frozenset())
    ]
    if texts:
        yield warning(
            f"the end of the warm-up does not reset savevalues, so it counts in {', '.join(texts)}",
            help="count with a block's entries, N$label, or use `--method batches`",
        )
