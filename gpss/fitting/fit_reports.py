"""What `gpss fit` prints."""

from __future__ import annotations

from collections.abc import Sequence

from gpss.datafiles.observations import Observations
from gpss.fitting.independence import Dependence
from gpss.fitting.ranking import ENOUGH_FOR_BOUNDS, LEVEL, MOST_TESTED, RESAMPLES, Candidate
from gpss.fitting.times import Times
from gpss.generators.layout import figure, table

HEADINGS = ("family", "AIC", "D", "p", f"at {LEVEL:.0%}", "parameters")


def summary_text(times: Times, observations: Observations, dependence: Dependence) -> str:
    """What was observed, and whether the observations look independent."""
    mean, least, most = (figure(x, times.digits) for x in (times.mean, times.least, times.most))
    what = f"{times.size} {observations.origin}".strip()
    unit = f" {observations.unit}" if observations.unit else ""
    rounding = f", in steps of {figure(times.rounding, 4)}" if times.rounding else ""
    p_value = "p < 0.001" if dependence.p_value < 0.001 else f"p = {dependence.p_value:.3f}"
    verdict = "rejected" if dependence.p_value <= LEVEL else "not rejected"
    return (
        f"Observations: {what}, from {least} to {most}{unit}{rounding}\n"
        f"Mean {mean}{unit}, deviation {figure(times.deviation, 5)}\n"
        f"Independence: {verdict} at {LEVEL:.0%} "
        f"(rank correlation of neighbours {dependence.correlation:z.3f}; {p_value})"
    )


def ranking_row(candidate: Candidate) -> tuple[str, ...]:
    """The cells under `HEADINGS`."""
    return (
        candidate.family,
        f"{candidate.aic:.1f}",
        f"{candidate.distance:.4f}",
        f"{candidate.p_value:.3f}",
        "rejected" if candidate.is_rejected else "not rejected",
        ", ".join(f"{key}={figure(value, 15)}" for key, value in candidate.parameters.items()),
    )


def ranking_text(times: Times, candidates: Sequence[Candidate]) -> str:
    """The table of the families, and how to read it."""
    lines = [
        table(HEADINGS, map(ranking_row, candidates), words=(0, 4, 5)),
        "",
        "The lowest AIC is best. D is the Kolmogorov-Smirnov distance, and p the share",
        f"of {RESAMPLES} samples from the fit that lie as far from their own fits.",
    ]
    if times.size > MOST_TESTED:
        lines.append(f"D and p are for {MOST_TESTED} of the observations, taken at random.")
    return "\n".join(lines)


def choice_text(
    chosen: Candidate | None, candidates: Sequence[Candidate], size: int, was_asked_for: bool
) -> str:
    """Which distribution is printed, and why any that ranks higher is passed over."""
    if was_asked_for:
        return f"The {chosen.family if chosen else 'empirical'} distribution."
    if chosen is None:
        return "Every family is rejected, so this is the empirical distribution."
    first = next(candidate for candidate in candidates if not candidate.is_rejected)
    if first == chosen:
        return f"The best fit that is not rejected is {chosen.family}."
    if first.distribution.family.is_bounded and size < ENOUGH_FOR_BOUNDS:
        doubt = f"{size} observations cannot show that nothing larger ever occurs"
    else:
        doubt = "by too little to show that there is a least value"
    return f"The {first.family} ranks higher, but {doubt}.\nThe best fit is {chosen.family}."
