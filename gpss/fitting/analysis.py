"""From observations to a `Fit`: the families to try, the choice, and what the user must know."""

from __future__ import annotations

from gpss.datafiles.numerals import fault
from gpss.datafiles.observations import Observations
from gpss.fitting import fit_charts, fit_reports, ranking
from gpss.fitting.fitted_families import FAMILIES, Family
from gpss.fitting.function_points import empirical_function
from gpss.fitting.hourly_model import hourly_model
from gpss.fitting.independence import dependence
from gpss.fitting.operands import card, fitted_operand, function_operand
from gpss.fitting.outcome import Fit
from gpss.fitting.ranking import Candidate
from gpss.fitting.rates import Rates, hourly_rates
from gpss.fitting.strays import stray_warnings
from gpss.fitting.times import Times
from gpss.reports.charts import Chart
from gpss.source import Diagnostic, warning

_LARGEST_MEAN_OF_UNNAMED_COUNTS = 20  # whole numbers with a larger mean are taken for times
_LARGEST_COUNT = 1e6


def analysed(
    observations: Observations, family: str | None, counts: bool | None, dialect: str
) -> Fit:
    """The fit of the family asked for, or else of the best.

    `counts` says whether the observations are counts or times. If it is None, the family or the
    table decides, or else both kinds compete.
    """
    times = Times(observations.values, observations.step)
    if counts is None and family in FAMILIES:
        counts = FAMILIES[family].is_count
    families = _families(times, observations, counts)
    candidates = ranking.ranked(times, families, family)
    chosen = _chosen(candidates, times, family)
    are_counts = bool(observations.are_counts and times.are_whole) if counts is None else counts
    # A family of counts may also win for whole numbers that nobody has said are counts.
    is_discrete = are_counts or bool(chosen and chosen.distribution.family.is_count)

    name = "SIZES" if are_counts else "TIMES"
    if chosen:
        operand = fitted_operand(chosen.distribution, dialect, times.digits, name)
    else:
        function = empirical_function(times, are_counts)
        operand = function_operand(function, dialect, times.digits, name)
    if are_counts:
        use, block = "For ASSIGN, SPLIT or ENTER:", card("", "ASSIGN", f"1,{operand.text}")
    else:
        use, block = "For ADVANCE or GENERATE:", card("", "ADVANCE", operand.text)

    rates = hourly_rates(observations.arrivals) if observations.arrivals else None
    neighbours = dependence(times)
    warnings = observations.warnings + stray_warnings(
        times, lambda at: observations.entries[at].span, is_discrete, observations.are_gaps
    )
    # A rate that varies is the cause of any dependence, and the more useful thing to say.
    warnings += rates.warnings() if rates and rates.vary else neighbours.warnings()
    warnings += operand.warnings
    if family != "empirical":
        warnings += times.warnings(is_discrete)
    warnings += _choice_warnings(chosen, is_count_by_chance=is_discrete and not are_counts)
    return Fit(
        family=chosen.family if chosen else "empirical",
        parameters=chosen.parameters if chosen else {},
        operand=operand.text,
        statements="\n".join([*operand.definitions, block]),
        candidates=tuple(candidates),
        observations=tuple(observations.values),
        unit=observations.unit,
        by_hour=hourly_model(rates, observations.unit_seconds, dialect) if rates else None,
        rate_varies=bool(rates and rates.vary),
        warnings=tuple(warnings),
        charts=_charts(times, observations, chosen or next(iter(candidates), None), rates),
        _summary=fit_reports.summary_text(times, observations, neighbours),
        _ranking=fit_reports.ranking_text(times, candidates),
        _choice=f"{fit_reports.choice_text(chosen, candidates, times.size, bool(family))} {use}",
    )


def _families(times: Times, observations: Observations, counts: bool | None) -> list[Family]:
    """The families to try: those of counts, those of times, or both if nothing tells which."""
    could_be_counts = times.are_whole and times.most <= _LARGEST_COUNT
    if counts and not could_be_counts:
        message = f"counts must be whole numbers up to {_LARGEST_COUNT:,.0f}, and these are not"
        advice = "fit them as times, without `--counts` or a family of counts"
        raise fault(message, advice=advice, code="fit-impossible")
    if counts is None:
        are_small = times.mean <= _LARGEST_MEAN_OF_UNNAMED_COUNTS and times.rounding == 1
        if could_be_counts and are_small and observations.are_counts is None:
            return list(FAMILIES.values())
        counts = could_be_counts and bool(observations.are_counts)
    return [family for family in FAMILIES.values() if family.is_count == counts]


def _chosen(candidates: list[Candidate], times: Times, family: str | None) -> Candidate | None:
    """The candidate that is asked for, or else the best. None is the empirical distribution."""
    if family is None:
        return ranking.best(candidates, times.size)
    chosen = next((candidate for candidate in candidates if candidate.family == family), None)
    if chosen is None and family != "empirical":
        advice = "leave out `--family` to see those that do"
        raise fault(
            f"no {family} distribution fits these data", None, advice, code="fit-impossible"
        )
    return chosen


def _choice_warnings(chosen: Candidate | None, is_count_by_chance: bool) -> list[Diagnostic]:
    """A remark if the chosen family is rejected, or is one of counts where none was asked for."""
    if chosen and chosen.is_rejected:
        message = f"the {chosen.family} distribution is rejected for these data"
        return [warning(message, code="fit-rejected")]
    if is_count_by_chance:
        message = "these whole numbers are fitted best as counts"
        advice = "give `--no-counts` if they are rounded times, or `--counts` to confirm"
        return [Diagnostic(message, help=advice, severity="note", code="fit-counts")]
    return []


def _charts(
    times: Times, observations: Observations, shown: Candidate | None, rates: Rates | None
) -> tuple[Chart, ...]:
    """The pictures of the fit, and of any rates by hour.

    `shown` is the chosen family or, if none is chosen, the best, so that one can see how it fails.
    """
    charts = []
    if shown:
        quantity = "Gap" if observations.are_gaps else "Observed value"
        if observations.unit:
            quantity += f" ({observations.unit})"
        charts.append(fit_charts.histogram(times, shown, quantity))
        charts.append(fit_charts.quantile_plot(times, shown.distribution, quantity))
    if rates and len(rates.per_hour) > 1:
        charts.append(fit_charts.rate_chart(rates))
    return tuple(charts)
