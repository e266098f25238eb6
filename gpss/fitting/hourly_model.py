"""A model that is ready to run, of one day's arrivals at the observed rate of each hour."""

from __future__ import annotations

from gpss.datafiles.moments import HOUR, unit_name
from gpss.fitting.fitted_families import Distribution
from gpss.fitting.operands import card, fitted_operand, function_sna, point_lines
from gpss.fitting.rates import Rates, clock_text
from gpss.generators.layout import figure

_DIGITS = 5


def hourly_model(rates: Rates, unit: float, dialect: str) -> str:
    """The model's text, with a clock that counts in `unit` seconds.

    It thins a Poisson stream: candidates come at the highest rate, and each is kept with a
    probability of its hour's rate divided by the highest. Drawing each gap at the rate of the
    moment instead would carry the long gaps of a quiet hour on into the rush.
    """
    if dialect == "classic":
        unit = min(unit, 1.0)  # its clock counts whole numbers
    opening, peak = rates.edges[0], max(rates.per_hour)
    ends = [figure((edge - opening) / unit) for edge in rates.edges[1:]]
    shares = [str(round(1000 * rate / peak)) for rate in rates.per_hour]
    candidates = Distribution("exponential", {"mean": float(f"{HOUR / peak / unit:.{_DIGITS}g}")})
    gap = fitted_operand(candidates, dialect, _DIGITS, "GAPS")
    lines = [
        f"* One day's arrivals. The clock counts {unit_name(unit)} from {clock_text(opening)}.",
        *(
            f"*   from {clock_text(edge)} {rate:8.1f} an hour"
            for edge, rate in zip(rates.edges, rates.per_hour, strict=False)
        ),
        "* The end of each period, and its rate in thousandths of the highest:",
        card("SHARE", "FUNCTION", f"AC1,D{len(ends)}"),
        *point_lines(zip(ends, shares, strict=True)),
        *gap.definitions,
        "* Candidates come at the highest rate, and that share of them is kept.",
        card("", "GENERATE", gap.text),
        card("", "TEST L", f"RN1,{function_sna('SHARE', dialect)},SKIP"),
        "* Put here the blocks that an arrival goes through.",
        card("CAME", "TERMINATE"),
        card("SKIP", "TERMINATE"),
        "* The day ends.",
        card("", "GENERATE", ends[-1]),
        card("", "TERMINATE", "1"),
        card("", "START", "1"),
    ]
    if dialect != "world":
        lines = [card("", "SIMULATE"), *lines, card("", "END")]
    return "\n".join(lines)
