"""Warnings that one scenario's intervals do not mean what they seem to."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from gpss.experiments import intervals
from gpss.experiments.conclusions import mean_backlogs
from gpss.experiments.estimators import rounded
from gpss.experiments.findings import Findings, LongRun
from gpss.experiments.outcomes import WORK, Details
from gpss.experiments.plan import Plan
from gpss.experiments.warmup import never_settles
from gpss.results.backlog import FEWEST_LEFT, grows, overload_warning
from gpss.results.estimates import FEW_EVENTS, Curve, Estimate, Scenario
from gpss.source import Diagnostic, warning

Command = Callable[..., str]
"""Gives the experiment's command line, with the fields of its plan that are named changed."""

_MOST_LISTED = 4
_MUCH_UNFINISHED = 0.1  # of a place's entries
_CORRELATION_LIMIT = 2.576  # standard errors; independent batches pass it 1 time in 200
_IMPLAUSIBLE = 1e-6  # the chance that a control with the right mean is taken for a wrong one
_TOLERATED_GAP = 0.5  # of the half-width, between the two averages
# An interval is too narrow to matter if it spans this share of the range of the measure's means
# and limits over the scenarios.
_NEGLIGIBLE = 0.1
_DOMINATING_SKEW = 0.75  # of the mean; it is 1 if a single run differs from all the others
_FEWEST_YES_OR_NO = 3
_EVENTS_TO_AIM_FOR = 30


class Doubt(NamedTuple):
    """A warning, with a key that is the same wherever the same thing is wrong."""

    key: object
    diagnostic: Diagnostic


def listed(texts: Sequence[str]) -> str:
    """The first few of some measures, as a list for a message."""
    shown = ", ".join(text if text == WORK else f"`{text}`" for text in texts[:_MOST_LISTED])
    left_out = len(texts) - _MOST_LISTED
    return f"{shown} and {left_out} more" if left_out > 0 else shown


class ScenarioDoubts:
    """Finds the warnings about the scenario at `index`, each with advice on what to run next."""

    def __init__(
        self,
        plan: Plan,
        findings: Findings,
        scenarios: Sequence[Scenario],
        index: int,
        command: Command,
    ) -> None:
        self.plan = plan
        self.findings = findings
        self.scenarios = scenarios
        self.index = index
        self.command = command
        self.estimates = scenarios[index].measures
        self.samples = findings.samples[index]

    def all(self, runs: Sequence[Details], pilots: Curve | None) -> Iterator[Doubt]:
        """Every doubt. `pilots` is the curve from which an automatic warm-up was chosen."""
        yield from self._backlogs(runs)
        found = [*self._without_value(), *self._wrong_controls()]
        is_steady = self.scenarios[self.index].steady
        if pilots and never_settles(pilots, not is_steady) and not self._was_lengthened():
            message = "the model has not settled by half-way through the run"
            advice = f"if it is not overloaded, {self._longer_run()}"
            found.append(warning(message, help=advice, code="not-settled"))
        if is_steady:  # an overload is the cause of all else
            found += self._unsettled() or self._two_averages()
            found += [*self._few_events(), *self._heavy_tails()]
            if self.findings.long_runs:
                found += self._long_run(self.findings.long_runs[self.index])
        yield from (Doubt(each.code, each) for each in found)

    def _was_lengthened(self) -> bool:
        """Whether the method has already made its one run as long as it needed, or could."""
        return self.plan.method != "replications" and self.plan.precision is not None

    def _longer_run(self) -> str:
        """Advice for a run that is too short. Batches and cycles can lengthen it themselves."""
        plan, measures = self.plan, self.findings.measures[self.index]
        if self._was_lengthened():
            return f"raise the budget: {self.command(max_n=10 * plan.max_n)}"
        if plan.method != "replications":
            return f"let it grow until it can be trusted: {self.command(precision='10%')}"
        named = [each for each in measures if each.text in plan.named_measures]
        if not all(each.is_average or each.is_constant for each in named):
            return "make the model's run several times as long, by its timer or its START"
        # What only replications can do is left out of the advice.
        batches = self.command(
            method="batches",
            precision=plan.precision or "10%",
            n=None,
            antithetic=False,
            controls={},
            every=None,
            average=None,
        )
        return f"lengthen the model's run, or let one run grow until it can be trusted: {batches}"

    def _more_runs(self, factor: float) -> str:
        """Advice for a study that needs about so many times its observations."""
        if self.plan.method != "replications":
            return self._longer_run()
        made = max(len(each.values) for each in self.estimates.values())
        wanted = int(rounded(made * factor, 1))
        return f"make more runs: {self.command(n=wanted, max_n=max(wanted, self.plan.max_n))}"

    def _backlogs(self, runs: Sequence[Details]) -> Iterator[Doubt]:
        """Warn of each place that is overloaded, or holds much work when the runs end."""
        for backlog in mean_backlogs(runs):
            if grows(backlog, len(runs)):
                yield Doubt(("overload", backlog.place), overload_warning(backlog))
            elif backlog.left >= max(FEWEST_LEFT, _MUCH_UNFINISHED * backlog.entries):
                unfinished = warning(
                    f"much of the work in {backlog.place} is unfinished: {backlog.state}",
                    help="their waits are cut short, so mean times are too low; "
                    + self._longer_run(),
                    code="unfinished-work",
                )
                yield Doubt((unfinished.code, backlog.place), unfinished)

    def _without_value(self) -> Iterator[Diagnostic]:
        """Warn of the named measures that have a value in fewer than two runs."""
        texts = [
            text
            for text, each in self.estimates.items()
            if each.empty and each.n < 2 and text in self.plan.named_measures
        ]
        if texts:
            yield warning(
                f"{listed(texts)} has no interval: in (nearly) every run it is a mean of nothing",
                help="see that its class suits the name (QT needs a queue, and FT a facility), "
                f"or {self._more_runs(10)}",
                code="no-entries",
            )

    def _wrong_controls(self) -> Iterator[Diagnostic]:
        """Warn of each control whose stated mean is far outside what the runs have shown."""
        controls = self.findings.controls[self.index] if self.findings.controls else {}
        for text, sample in controls.items():
            known, mean = self.plan.controls[text], sample.mean()
            low, high, _ = intervals.limits(sample, 1.0 - _IMPLAUSIBLE)
            if (known < low or known > high) and not math.isclose(known, mean):
                others = {key: value for key, value in self.plan.controls.items() if key != text}
                yield warning(
                    f"the control `{text}` averages {mean:.6g}, which is far from {known:g}",
                    help="a wrong mean biases every estimate; give its true one, or leave it out: "
                    + self.command(controls=others),
                    code="wrong-control",
                )

    def _unsettled(self) -> list[Diagnostic]:
        """Warn of the measures that the start of the runs still biases after the warm-up."""
        found = self.findings.unsettled[self.index] if self.findings.unsettled else ()
        if not found:
            return []
        drifting = [each.measure for each in found if each.is_seen]
        if drifting:
            sign = f"{listed(drifting)} still drifts"
        else:
            sign = f"{listed([each.measure for each in found])} remembers its start for too long"
        warmups = [each.warmup for each in found if each.warmup is not None]
        if len(warmups) == len(found):
            advice = f"cut off more: {self.command(warmup=max(warmups))}"
        else:
            advice = self._longer_run()
        return [
            warning(
                f"the model has not settled after the warm-up: {sign}",
                help="the interval may miss the long-run average, and more replications will not "
                f"help; {advice}",
                code="not-settled",
            )
        ]

    def _two_averages(self) -> list[Diagnostic]:
        """Warn where the mean of the runs and the ratio of their totals are different answers."""
        apart = [
            (text, each)
            for text, each in self.estimates.items()
            if each.pooled is not None and self.plan.average is None and _is_far(each.pooled, each)
        ]
        if not apart:
            return []
        text, first = apart[0]
        others = f"; so does {listed([text for text, _ in apart[1:]])}" if apart[1:] else ""
        return [
            warning(
                f"`{text}` has two answers: {first.mean:.4g} as the mean of the runs, "
                f"and {first.pooled:.4g} with all their entries pooled{others}",
                help="`--average runs` keeps the first, which describes a typical run. "
                "For what a typical customer meets, or a long-run average: "
                + self.command(average="pooled"),
                code="two-averages",
            )
        ]

    def _few_events(self) -> Iterator[Diagnostic]:
        """Warn of the named measures that count something which hardly ever happened."""
        rare = {
            text: each
            for text, each in self.estimates.items()
            if text in self.plan.named_measures and self._has_few_events(text, each)
        }
        if rare:
            text, first = next(iter(rare.items()))
            events = first.events or 0
            pile = intervals.pile_of(self.samples[text])
            assert pile
            count = len(self.samples[text].seen())
            where = f"all but {events} of the" if events else "all"
            advice = self._more_runs(_EVENTS_TO_AIM_FOR / max(events, 1))
            yield warning(
                f"too few events for {listed(list(rare))}: "
                f"`{text}` is {pile.value:g} in {where} {count:,} observations",
                help=f"its interval is only a rough guide; {advice}",
                code="few-events",
            )

    def _has_few_events(self, text: str, estimate: Estimate) -> bool:
        """Whether the events are too few for the interval, and its width matters."""
        sample = self.samples[text]
        if estimate.events is None or estimate.events >= min(FEW_EVENTS, estimate.n / 2):
            return False
        # The interval of a yes or a no is exact, so it is enough to say when it tells little.
        is_yes_or_no = len(set(sample.seen().tolist())) == 2 and sample.average is None
        is_mostly_yes = estimate.mean > float(sample.seen().max()) / 2.0
        if is_yes_or_no and (is_mostly_yes or estimate.events >= _FEWEST_YES_OR_NO):
            return False
        means = [each.measures[text].mean for each in self.scenarios]
        means = [mean for mean in means if not math.isnan(mean)]
        means += [each.limit for each in self.plan.constraints if each.measure == text]
        is_negligible = estimate.high - estimate.low <= _NEGLIGIBLE * (max(means) - min(means))
        return not is_negligible

    def _heavy_tails(self) -> Iterator[Diagnostic]:
        """Warn of the named measures whose mean rests on one or two extreme runs."""
        texts = [
            text
            for text, sample in self.samples.items()
            if self.estimates[text].interval == "skewed"
            and abs(intervals.skew_of_mean(sample)) > _DOMINATING_SKEW
            and sample.kind == "replications"
            and text in self.plan.named_measures
        ]
        if texts:
            yield warning(
                f"one or two runs outweigh all the others in {listed(texts)}",
                help=f"larger values may still be unseen; {self._more_runs(10)}",
                code="heavy-tail",
            )

    def _long_run(self, run: LongRun) -> Iterator[Diagnostic]:
        """Give the gravest reason, if there is one, not to trust a run in batches or cycles."""
        if run.false_cycles:
            yield warning(
                f"the cycles are not fresh starts: {run.false_cycles}",
                help="they have been grouped into batches, which is better asked for: "
                + self.command(method="batches"),
                code="false-cycles",
            )
        elif run.has_few_cycles:
            yield warning(
                f"the run has only {run.cycles:,} complete cycles, too few to trust",
                help="a cycle starts when an arrival finds all empty, and none should fill "
                f"more than a thirtieth of the run; {self._longer_run()}",
                code="short-run",
            )
        elif run.too_short_for:
            yield warning(
                f"the run is too short for {listed(run.too_short_for)}, "
                "whose autocorrelation lasts about as long as a batch",
                help=f"the interval may be too narrow; {self._longer_run()}",
                code="short-run",
            )
        elif correlated := [text for text, each in self.estimates.items() if _is_correlated(each)]:
            fewer = f"use fewer batches: {self.command(n=None)}"
            yield warning(
                f"the autocorrelation of the batch means is high for {listed(correlated)}",
                help="the interval may be too narrow; "
                + (fewer if self.plan.count > Plan().count else self._longer_run()),
                code="short-run",
            )


def _is_far(value: float, estimate: Estimate) -> bool:
    """Whether the value is far from the estimate, beside the reach of its interval on that side."""
    reach = estimate.high - estimate.mean if value > estimate.mean else estimate.mean - estimate.low
    gap = abs(value - estimate.mean)
    return gap > _TOLERATED_GAP * reach and gap > 1e-9 * abs(value)


def _is_correlated(estimate: Estimate) -> bool:
    """Whether successive batch means are more alike than independent ones would be.

    The autocorrelation of n independent values has the mean -1/n, and about the variance 1/n.
    """
    if not estimate.autocorrelation:
        return False
    return (estimate.autocorrelation + 1 / estimate.n) * math.sqrt(estimate.n) > _CORRELATION_LIMIT
