"""What `gpss fit` prints."""

from __future__ import annotations

from gpss.fitting.independence import Dependence
from gpss.fitting.ranking import LEVEL, MOST_TESTED, RESAMPLES, Fit, Times
from gpss.generators.laws import Law
from gpss.generators.layout import figure, table


def summary_text(times: Times, origin: str, dependence: Dependence) -> str:
    mean, least, most = (figure(x, times.digits) for x in (times.mean, times.least, times.most))
    where = f" in {origin}" if origin else ""
    rounding = f", in steps of {figure(times.rounding, 4)}" if times.rounding else ""
    p_value = "p < 0.001" if dependence.p_value < 0.001 else f"p = {dependence.p_value:.3f}"
    verdict = "rejected" if dependence.p_value <= LEVEL else "not rejected"
    return (
        f"Observations: {times.size}{where}, from {least} to {most}{rounding}\n"
        f"Mean {mean}, deviation {figure(times.deviation, 5)}\n"
        f"Independence: {verdict} at {LEVEL:.0%} "
        f"(rank correlation of neighbours {dependence.correlation:z.3f}; {p_value})"
    )


def ranking_text(times: Times, fits: list[Fit]) -> str:
    rows = (
        (
            fit.law.name,
            f"{fit.aic:.1f}",
            fit.distance,
            f"{fit.p_value:.3f}",
            "rejected" if fit.is_rejected else "not rejected",
            _parameters(fit.law),
        )
        for fit in fits
    )
    headings = ("family", "AIC", "D", "p", f"at {LEVEL:.0%}", "parameters")
    lines = [
        table(headings, rows, words=(0, 4, 5)),
        "",
        "The lowest AIC is best. D is the Kolmogorov-Smirnov distance, and p the share",
        f"of {RESAMPLES} samples from the fit that lie as far from their own fits.",
    ]
    if times.size > MOST_TESTED:
        lines.append(f"D and p are for {MOST_TESTED} of the observations, taken at random.")
    return "\n".join(lines)


def _parameters(law: Law) -> str:
    return ", ".join(f"{key}={figure(value, 15)}" for key, value in law.parameters.items())


def choice_text(fit: Fit | None, was_asked_for: bool, lines: list[str]) -> str:
    if was_asked_for:
        heading = f"The {fit.law.name if fit else 'empirical'} distribution"
    elif fit:
        heading = f"The best fit that is not rejected is {fit.law.name}"
    else:
        heading = "Every family is rejected, so this is the empirical distribution"
    return "\n".join([f"{heading}. For ADVANCE or GENERATE:", "", *lines])
