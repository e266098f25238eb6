"""The methods that cut one long run into batches or into regenerative cycles."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence

from gpss.experiments.cuttings import Batches, Cycles
from gpss.experiments.dispatch import Dispatcher, Interrupted
from gpss.experiments.findings import Findings, worst_shortfall
from gpss.experiments.measures import MEANS, Measure, measures_for, reading_within
from gpss.experiments.outcomes import Details, Outcome, Setup, length_of
from gpss.experiments.plan import Plan
from gpss.experiments.ratios import Anchor, anchor_of
from gpss.experiments.readers import main_statistics_in
from gpss.experiments.selection import Selection
from gpss.language import Expr
from gpss.results.backlog import grows

_FEWEST_PARTS = 320  # from which the memory of a run is judged
# A run that is lengthened must end up so many times as long as the tests of trust ask, since it
# has had several chances to pass them by luck.
_MARGIN = 3.0
_SPARE_LENGTH = 1.2  # times what the precision seems to need, which is only an estimate
_SLOWEST_GROWTH, _FASTEST_GROWTH = 1.5, 8.0  # of the length, from one run to the next
_OVERLOADS_IN_A_ROW = 3  # after which a longer run is taken to be of no use


class LongRuns:
    """One run for each scenario, which is made again, and longer, until the precision is met."""

    def __init__(self, plan: Plan, setups: Sequence[Setup], dispatcher: Dispatcher) -> None:
        self.plan = plan
        self.setups = setups
        self.dispatcher = dispatcher
        self.measures = [list(setup.measures) for setup in setups]
        # A power of two, so that the ends of the batches fall exactly on those of their parts.
        self.parts_in_a_batch: int = 2 ** max(0, math.ceil(math.log2(_FEWEST_PARTS / plan.count)))
        self.firsts: list[Outcome] = []

    def run(self) -> Findings:
        """Make the runs at the model's own length and, for a precision, at greater ones."""
        plan = self.plan
        if plan.method == "batches" or plan.wants_main_statistics or plan.precision is not None:
            self._make_first_passes()
        findings, growth = self._make_runs(1.0)
        if plan.precision is None:
            return findings
        # The first length that passes is often a lucky one, whose interval is too narrow. So the
        # answer comes from a later run that passes too.
        stretch, has_passed, overloads = 1.0, False, 0
        while growth > 1.0 or not has_passed:
            has_passed = has_passed or growth <= 1.0
            overloads = overloads + 1 if self._is_overloaded() else 0
            if overloads >= _OVERLOADS_IN_A_ROW:
                break
            if stretch >= plan.max_n:
                shortfall = findings.shortfall and findings.shortfall._replace(spent=stretch)
                return findings._replace(shortfall=shortfall)
            stretch = min(plan.max_n, stretch * min(max(growth, _SLOWEST_GROWTH), _FASTEST_GROWTH))
            try:
                findings, growth = self._make_runs(stretch)
            except Interrupted:
                break  # the last run that was finished stands
        return findings._replace(shortfall=None)

    def _make_first_passes(self) -> None:
        """Learn how long the model runs by itself, and which entities it has."""
        wanted = self.plan.wants_main_statistics
        scouts = [
            setup._replace(measures=(), wants_main_statistics=wanted) for setup in self.setups
        ]
        self.firsts = [first for (first,) in self.dispatcher.require("first passes", scouts, [1])]
        texts = main_statistics_in([each.runs[0].final for each in self.firsts], self.measures[0])
        for setup, measures in zip(self.setups, self.measures, strict=True):
            measures[:0] = measures_for(
                setup.program, (text for text in texts if text[:2] in MEANS)
            )

    def _is_overloaded(self) -> bool:
        found = (outcomes[1].details for outcomes in self.dispatcher.outcomes)
        return any(grows(each, 1) for details in found if details for each in details.backlogs)

    def _make_runs(self, stretch: float) -> tuple[Findings, float]:
        """Run each scenario for `stretch` times the model's own length.

        Give the findings, and the factor by which the runs must still grow, which is 1 if they are
        long enough.
        """
        setups = [self._stretched(index, stretch) for index in range(len(self.setups))]
        anchors = self._anchors(setups)
        watching = list(map(self._watching, setups, self.measures, anchors))
        samples, runs, growth = [], [], 1.0
        for index, (outcome,) in enumerate(self.dispatcher.require("long runs", watching, [1])):
            assert outcome.details
            self.dispatcher.outcomes[index][1] = outcome
            run = self._cut(outcome.details, self.measures[index], anchors[index])
            samples.append(run.samples)
            runs.append(run.verdict)
            growth = max(growth, _MARGIN * run.lacking)
        if shortfall := worst_shortfall(self.plan, samples):
            growth = max(growth, _SPARE_LENGTH * shortfall.factor)
        selection = Selection(self.plan, first_look=1)
        selection.look(samples)
        return Findings(self.measures, samples, selection, shortfall, long_runs=runs), growth

    def _cut(
        self, run: Details, measures: Sequence[Measure], anchors: Mapping[str, Anchor]
    ) -> Batches | Cycles:
        if self.plan.method == "batches":
            return Batches(run, measures, anchors, self.parts_in_a_batch)
        return Cycles(run, measures, anchors)

    def _stretched(self, scenario: int, stretch: float) -> Setup:
        """The setup for a run of that length, with the interval between readings for batches."""
        setup = self.setups[scenario]._replace(measures=(), wants_main_statistics=False)
        if self.plan.method == "cycles" and stretch == 1.0:
            return setup
        first = self.firsts[scenario]
        assert first.details
        length = stretch * length_of(first)
        until = first.details.start + length if stretch > 1.0 else 0.0
        if self.plan.method == "cycles":
            return setup._replace(until=until)
        return setup._replace(
            until=until, interval=length / self.plan.count / self.parts_in_a_batch
        )

    def _anchors(self, setups: Sequence[Setup]) -> list[dict[str, Anchor]]:
        """For each scenario, the estimate of each percentile, which takes a run of its own."""
        if not any(measure.quantiles for measure in self.measures[0]):
            return [{} for _ in setups]
        reading = [
            setup._replace(interval=0.0, measures=[each for each in measures if each.quantiles])
            for setup, measures in zip(setups, self.measures, strict=True)
        ]
        anchors = []
        passes = self.dispatcher.require("first passes", reading, [1])
        for setup, (outcome,) in zip(reading, passes, strict=True):
            final, outlines = outcome.runs[0].final, outcome.runs[0].outlines
            assert outlines
            found = {}
            for measure in setup.measures:
                for each in measure.quantiles:
                    slope = anchor_of([outlines[each.column]], each.share).slope
                    found[each.column] = Anchor(final[each.exact], slope)
            anchors.append(found)
        return anchors

    def _watching(
        self, setup: Setup, measures: Sequence[Measure], anchors: Mapping[str, Anchor]
    ) -> Setup:
        """The setup, with the totals that the measures are made of."""
        columns: dict[str, Expr] = {}
        for measure in measures:
            columns |= measure.totals
            for quantile in measure.quantiles:
                columns |= reading_within(measure, quantile, anchors[quantile.column].value)
        return setup._replace(watched=columns, watches_cycles=self.plan.method == "cycles")
