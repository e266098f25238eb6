"""What `gpss random` prints."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import islice
from typing import TYPE_CHECKING

from gpss.generators.kinds import Generator
from gpss.generators.laws import Law
from gpss.generators.layout import table
from gpss.generators.periods import LONGEST_WALK
from gpss.generators.spectral import PASS_MARK, Lattice, Planes
from gpss.generators.variates import Method, Step

if TYPE_CHECKING:
    from gpss.generators.checks import Outcome


def draws_text(generator: Generator, count: int) -> str:
    """The generator's formula, and a table of its first numbers with their working."""
    draws = enumerate(islice(generator.draws(), count), 1)
    decimals = 4 if generator.headings else 6
    rows = ((number, *draw.working, f"{draw.u:.{decimals}f}") for number, draw in draws)
    return f"{generator.formula}\n\n{table(('i', *generator.headings, 'u'), rows)}"


def period_text(generator: Generator) -> str:
    """The period, and which conditions for the longest one are met."""
    cycle, longest, conditions, remark = generator.period()
    lines = [generator.formula, ""]
    if cycle is None:
        lines.append(f"Period: not found; nothing repeats in the first {LONGEST_WALK:,} numbers")
    else:
        lines.append(f"Period: {cycle.length}")
        if cycle.tail:
            lines.append(f"Steps from the seed into the cycle: {cycle.tail}")
        if longest:
            verdict = "reached" if cycle.length == longest else "not reached"
            lines.append(f"Longest possible: {longest} ({verdict})")
    if remark:
        lines.append(remark)
    if conditions:
        rows = (("yes" if holds else "no", rule) for rule, holds in conditions)
        lines += ["", table(("met", "condition for the longest period"), rows, words=(0, 1))]
    return "\n".join(lines)


def steps_text(law: Law, method: Method, steps: Iterable[Step]) -> str:
    """The method's formula, and a table from uniform numbers to variates."""
    rows = (
        (
            " ".join(f"{u:.4f}" for u in step.uniforms),
            *step.working,
            _variate(step.variate, law.is_continuous),
        )
        for step in steps
    )
    return f"{law}\n{method.formula}\n\n{table(('u', *method.headings, 'x'), rows, words=(0,))}"


def _variate(value: float | None, is_continuous: bool) -> float | str:
    """The cell for a variate. A discrete one is written without the table's four decimals."""
    if value is None:
        return "rejected"
    return value if is_continuous else f"{value:.15g}"


def outcome_text(outcome: Outcome, alpha: float) -> str:
    """One test's hypothesis, working and verdict."""
    verdict = "rejected" if outcome.p_value < alpha else "not rejected"
    p_value = "p < 0.0001" if outcome.p_value < 1e-4 else f"p = {outcome.p_value:.4f}"
    lines = [
        outcome.title,
        f"  Hypothesis: {outcome.hypothesis}",
        *(f"  {line}" for line in outcome.working.split("\n")),
        f"  {outcome.statistic}; critical value {outcome.critical:.4f}; {p_value}",
        f"  Verdict: {verdict} at {100 * alpha:g}%",
    ]
    if outcome.caution:
        lines.append(f"  {outcome.caution}")
    return "\n".join(lines)


def spectral_text(lattice: Lattice, tested: Sequence[Planes]) -> str:
    """The spectral test's figures for each dimension, and its verdict."""
    rows = (
        (each.dimension, each.nu_squared, f"{each.spacing:.3g}", each.number, f"{each.merit:.3g}")
        for each in tested
    )
    lines = [
        "Hypothesis: successive numbers, as points, lie on no widely spaced planes",
        *table(("dimensions", "nu^2", "spacing", "planes", "merit"), rows).split("\n"),
    ]
    if lattice.remark:
        lines.append(lattice.remark)
    if failed := [each for each in tested if each.merit < PASS_MARK]:
        worst = min(failed, key=lambda each: each.merit)
        lines.append(
            f"Verdict: rejected, as a merit is below {PASS_MARK}. In {worst.dimension} dimensions "
            f"all points lie on {worst.number} planes or fewer."
        )
    else:
        lines.append(f"Verdict: not rejected, as every merit is {PASS_MARK} or more")
    return "\n  ".join(["Spectral test", *lines])


def overall_text(outcomes: list[Outcome], alpha: float, fails_spectral: bool = False) -> str:
    """The verdict of all the tests together.

    Sound numbers often fail one test of several, so the level is shared among them (Bonferroni).
    """
    if fails_spectral:
        return "Overall: the generator fails the spectral test, whatever a sample of it may show."
    count, level = len(outcomes), f"{100 * alpha:g}%"
    rejections = sum(outcome.p_value < alpha for outcome in outcomes)
    if not rejections:
        return f"Overall: none of the {count} tests rejects the numbers at {level}."
    tally = f"Overall: rejected by {rejections} of the {count} tests at {level}"
    if min(outcome.p_value for outcome in outcomes) < alpha / count:
        return f"{tally}, which is more than chance explains."
    return (
        f"{tally}, but narrowly (no p is below {alpha / count:.2g}).\n"
        "Sound numbers often do that. Test more of them to be sure."
    )
