"""Choosing the best scenario that meets the constraints, with runs spent only where there is doubt.

As in Kim and Nelson's procedure, the scenarios run side by side on the same random numbers, and
one drops out as soon as another is shown to be better. The data are looked at several times, so
the chance of error is shared out, by Bonferroni's bound, among the looks and the tests.
"""

from __future__ import annotations

import math
from collections.abc import Sequence

from gpss.experiments import estimators, intervals
from gpss.experiments.estimators import Samples
from gpss.experiments.intervals import Limits
from gpss.experiments.plan import Plan
from gpss.results.estimates import Best, Constraint

_GROWTH = 1.5  # of the replications, from one look to the next
_LONGEST_TIE = 100  # replications; scenarios that agree in so many are not run further


def difference_limits(
    plan: Plan, later: estimators.Sample, first: estimators.Sample, confidence: float
) -> Limits:
    """The interval for one scenario's mean minus another's."""
    if plan.method == "cycles":
        return intervals.unpaired_limits(later, first, confidence)
    return intervals.limits(estimators.differences(later, first, common=False), confidence)


class Selection:
    """What is known so far of which scenarios meet the constraints, and which can be the best."""

    def __init__(self, plan: Plan, first_look: int) -> None:
        """`first_look` is how many replications each scenario has at first."""
        self.plan = plan
        self.sizes = [first_look]
        """How many replications the contenders have at each look."""
        while plan.method == "replications" and self.sizes[-1] < plan.max_n:
            self.sizes.append(min(plan.max_n, math.ceil(_GROWTH * self.sizes[-1])))
        count = len(plan.scenarios())
        self.meets: list[list[bool | None]] = [[None] * len(plan.constraints) for _ in range(count)]
        """For each scenario and constraint, whether it is met, or None while that is in doubt."""
        self.standing = list(range(count))
        """The scenarios that have not been shown to fail a constraint, or to be beaten."""
        self.tied: set[int] = set()
        """Those that have given exactly the leader's values for a long time."""
        self.without_value: set[int] = set()
        """Those whose runs gave no value of the goal. They are neither run again nor ruled out."""
        self.looks = 0
        # A wrong choice needs the true best to lose to a rival, or a constraint to be misjudged.
        self.tests = (count - 1 if plan.goal else 0) + count * len(plan.constraints)

    def feasible(self, scenario: int) -> bool | None:
        """Whether it meets every constraint, or None if that is in doubt."""
        verdicts = self.meets[scenario]
        if False in verdicts:
            return False
        return None if None in verdicts else True

    def look(self, samples: Sequence[Samples]) -> None:
        """Settle all that the replications so far can settle."""
        if not self.tests:
            return
        confidence = self._confidence_of_next_look()
        self.looks += 1
        for scenario in self.standing:
            verdicts = self.meets[scenario]
            for at, constraint in enumerate(self.plan.constraints):
                if verdicts[at] is None:
                    verdicts[at] = _judged(constraint, samples[scenario], confidence)
        self.standing = [each for each in self.standing if self.feasible(each) is not False]
        if self.plan.goal:
            self._eliminate(samples, self.plan.goal, confidence)

    def _confidence_of_next_look(self) -> float:
        """The level of each interval at the next look, which is never below the plan's own.

        The first look may spend half of the chance of error, and the later ones share the rest.
        """
        later_looks = len(self.sizes) - 1
        if not later_looks:
            share = 1.0
        elif self.looks == 0:
            share = 0.5
        else:
            share = 0.5 / later_looks
        # Each test can err to one side only, so its interval may have that tail on both.
        tail = (1.0 - self.plan.confidence) * share / self.tests
        return 1.0 - min(2.0 * tail, 1.0 - self.plan.confidence)

    def _ranked(self, samples: Sequence[Samples], goal: str) -> list[int]:
        """Those still standing that have a value of the goal, from the best mean to the worst."""
        sign = -1.0 if self.plan.maximise else 1.0
        means = {
            each: sign * samples[each][goal].mean()
            for each in self.standing
            if goal in samples[each]
        }
        return sorted(
            (each for each in means if not math.isnan(means[each])), key=means.__getitem__
        )

    def _eliminate(self, samples: Sequence[Samples], goal: str, confidence: float) -> None:
        """Drop each scenario that is shown to be worse than the leader.

        The leader has the best mean among the scenarios that are known to meet the constraints.
        """
        ranked = self._ranked(samples, goal)
        leader = next((each for each in ranked if self.feasible(each)), None)
        self.without_value |= set(self.standing) - set(ranked)
        self.standing, self.tied = sorted(ranked), set()
        if leader is None:
            return
        for rival in (each for each in ranked if each != leader):
            ours, theirs = samples[rival][goal], samples[leader][goal]
            gap = difference_limits(self.plan, ours, theirs, confidence)
            is_worse = gap.high < 0.0 if self.plan.maximise else gap.low > 0.0
            if is_worse:
                self.standing.remove(rival)
            elif gap.low == 0.0 == gap.high and len(ours.values) >= _LONGEST_TIE:
                self.tied.add(rival)

    def in_doubt(self) -> list[int]:
        """The scenarios that should have more replications, if the budget allows any."""
        if not self.tests or self.looks >= len(self.sizes):
            return []
        unsure = [each for each in self.standing if self.feasible(each) is None]
        if not self.plan.goal:
            return unsure
        return self.standing if unsure or len(self.standing) - len(self.tied) > 1 else []

    def best(self, samples: Sequence[Samples]) -> Best | None:
        """The leader and its contenders; None if there is no goal, or no scenario can lead."""
        goal = self.plan.goal
        ranked = self._ranked(samples, goal) if goal else []
        leader = next((each for each in ranked if self.feasible(each)), None)
        if not goal or leader is None:
            return None
        return Best(
            measure=goal,
            goal="highest" if self.plan.maximise else "lowest",
            scenario=leader,
            contenders=tuple(sorted({*ranked, *self.without_value} - {leader})),
        )


def _judged(constraint: Constraint, samples: Samples, confidence: float) -> bool | None:
    """Whether the whole interval meets the constraint, or none of it does; otherwise None."""
    if constraint.measure not in samples:
        return None
    low, high, _ = intervals.limits(samples[constraint.measure], confidence)
    if math.isnan(low) or constraint.allows(low) != constraint.allows(high):
        return None
    return constraint.allows(low)
