"""Warnings that an experiment as a whole does not do what its author is likely to think."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence

import numpy as np

from gpss.experiments.estimators import rounded
from gpss.experiments.findings import HOPELESS, Findings
from gpss.experiments.outcomes import Details
from gpss.experiments.plan import Plan
from gpss.experiments.trust import Command, listed
from gpss.results.estimates import Best, Estimate, Scenario
from gpss.source import Diagnostic, warning

_SPARE_BUDGET = 1.2  # times what seems to be needed, which is only an estimate


class DesignFaults:
    """Finds the warnings about all the scenarios together. `runs` are their examined runs."""

    def __init__(
        self,
        plan: Plan,
        findings: Findings,
        scenarios: Sequence[Scenario],
        runs: Sequence[Details],
        command: Command,
    ) -> None:
        self.plan = plan
        self.findings = findings
        self.scenarios = scenarios
        self.runs = runs
        self.command = command
        self.measures = [each for each in findings.measures[0] if not each.is_constant]

    def all(self, best: Best | None, warmup: float) -> Iterator[Diagnostic]:
        """Every warning of this kind. `warmup` is the time that was used."""
        if not self.runs:
            return
        yield from self._ignored()
        yield from self._always_zero()
        yield from self._identical_replications()
        yield from self._idle_names()
        yield from self._thousandths()
        yield from self._short_of_precision()
        if warmup and self.plan.method == "replications":
            yield from self._unreset_savevalues()
        if best and not self.scenarios[best.scenario].steady:
            yield warning(
                f"the best scenario, {self.scenarios[best.scenario].title}, is overloaded",
                help="it may look good only because the run ends before its work is done; "
                "rule such scenarios out with a limit, as in `--subject-to 'QT$LINE<=10'`",
                code="overloaded-best",
            )

    def _ignored(self) -> Iterator[Diagnostic]:
        """Warn of what was asked for, or is in the model, and has no effect."""
        if not self.findings.measures[0]:
            yield warning(
                "the model has no entity to report on",
                help=f"say what to measure, as in: {self.command(measures=['AC1'])}",
                code="nothing-to-measure",
            )
        if self.plan.method == "cycles" and self.plan.n is not None:
            yield warning(
                "n has no effect: every complete cycle of the run is used",
                help=f"leave it out: {self.command(n=None)}",
                code="flag-without-effect",
            )
        if self.plan.every and not any(self.findings.timelines):
            end = max(run.end for run in self.runs)
            yield warning(
                f"`--every` gives nothing: the runs end by time {end:g}",
                help=f"choose a shorter interval: {self.command(every=rounded(end / 10, 1))}",
                code="flag-without-effect",
            )
        if dropped := max(run.dropped_runs for run in self.runs):
            yield warning(
                f"only the last of the model's {dropped + 1} runs is measured: "
                "a CLEAR or a RESET wipes out what each earlier START gathered",
                help="keep one START, and compare settings with `--vary NAME=V1,V2`; "
                "if the first is a warm-up, write it with `,NP` and follow it with RESET",
                code="only-last-start",
            )

    def _estimates(self, text: str) -> list[Estimate]:
        return [scenario.measures[text] for scenario in self.scenarios]

    def _always_zero(self) -> Iterator[Diagnostic]:
        for text in self.plan.named_measures:
            if all(each.mean == each.high == each.stdev == 0.0 for each in self._estimates(text)):
                yield warning(
                    f"`{text}` is 0 in every observation",
                    help="see that its class suits the name: QT needs a queue, and FR a "
                    f"facility; to list the main statistics: {self.command(measures=())}",
                    code="always-zero",
                )

    def _identical_replications(self) -> Iterator[Diagnostic]:
        """Warn if no measure differs between replications, so that no interval has a width."""
        found = [each for measure in self.measures for each in self._estimates(measure.text)]
        if self.plan.method != "replications" or not found:
            return
        if not all(each.stdev == 0.0 for each in found):
            return
        if not any(run.is_random for run in self.runs):
            yield warning(
                "every replication is identical, because the model draws no random numbers",
                help="give a time a spread, as in `ADVANCE 16,4`, or just use `gpss run`",
                code="identical-replications",
            )
        elif not self.plan.antithetic and any(each.low == each.high != 0.0 for each in found):
            yield warning(
                "every replication is identical in "
                + listed([each.text for each in self.measures]),
                help="that does not prove that it never varies; to look harder: "
                + self.command(n=10 * self.plan.count),
                code="identical-replications",
            )

    def _idle_names(self) -> Iterator[Diagnostic]:
        """Warn of each varied name whose values all give the same replications."""
        if not self.measures:
            return
        for name, values in self.plan.vary.items():
            # The scenarios are grouped so that those of a group differ only in this name.
            alike: dict[tuple[object, ...], list[int]] = {}
            for index, scenario in enumerate(self.scenarios):
                others = tuple(value for key, value in scenario.set.items() if key != name)
                alike.setdefault(others, []).append(index)
            pairs = [(group[0], other) for group in alike.values() for other in group[1:]]
            if len(values) > 1 and all(self._agree(*pair) for pair in pairs):
                yield warning(
                    f"varying {name} changed nothing: every replication gives the same measures",
                    help=f"see that the model uses {name}, and does not set it again; "
                    "or all its values may lie beyond where it matters: try others with `--vary`",
                    code="vary-without-effect",
                )

    def _agree(self, first: int, second: int) -> bool:
        """Whether two scenarios have replications in common, and the same values in them all."""
        for measure in self.measures:
            ours, theirs = (self.findings.samples[at][measure.text].raw for at in (first, second))
            shared = min(len(ours), len(theirs))
            if not shared or not np.array_equal(ours[:shared], theirs[:shared], equal_nan=True):
                return False
        return True

    def _thousandths(self) -> Iterator[Diagnostic]:
        """Warn of limits on FR and SR that are written as shares or as percentages."""
        in_thousandths = {each.text for each in self.measures if each.in_thousandths}
        for at, constraint in enumerate(self.plan.constraints):
            if constraint.measure in in_thousandths and 0.0 < constraint.limit <= 1.0:
                mended = list(self.plan.subject_to)
                mended[at] = f"{constraint.measure}{constraint.relation}{1000 * constraint.limit:g}"
                yield warning(
                    f"`{constraint.measure}` is in thousandths, so a limit of "
                    f"{constraint.limit:g} means {constraint.limit / 1000:.2%}",
                    help=f"for {100 * constraint.limit:g}%: {self.command(subject_to=mended)}",
                    code="limit-in-thousandths",
                )

    def _short_of_precision(self) -> Iterator[Diagnostic]:
        """Warn if the budget ran out before the precision was reached, and say what it needs."""
        if not self.findings.shortfall:
            return
        factor, measure, spent = self.findings.shortfall
        if factor < HOPELESS:
            needed = math.ceil(spent * factor)
            budget = math.ceil(_SPARE_BUDGET * needed)
            advice = f"about {needed:,} are needed: {self.command(max_n=budget)}"
        else:
            advice = "ask for less; for a mean near 0, give an amount, as in `--precision 0.01`"
        effort = (
            f"{spent:,.0f} replications do"
            if self.plan.method == "replications"
            else f"a run of {spent:,.0f} times the model's length does"
        )
        yield warning(
            f"{effort} not give the precision asked for `{measure}`",
            help=advice,
            code="precision-not-reached",
        )

    def _unreset_savevalues(self) -> Iterator[Diagnostic]:
        """Warn of measures whose savevalues still hold what they counted during the warm-up.

        Pooled totals are taken from the end of the warm-up, and so are spared.
        """
        averages = self.scenarios[0].measures
        texts = [
            each.text
            for each in self.measures
            if each.reads_savevalue and averages[each.text].average != "pooled"
        ]
        if texts:
            yield warning(
                "the end of the warm-up does not reset savevalues, so it counts in "
                + listed(texts),
                help="count with a block's entries, as in `--measure N$LABEL`; "
                "for a rate or a ratio, `--average pooled` leaves the warm-up out",
                code="savevalue-not-reset",
            )
