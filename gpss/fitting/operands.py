"""A fitted or empirical distribution as GPSS text, in each dialect."""

from __future__ import annotations

import math
import textwrap
from typing import NamedTuple

from gpss.fitting.function_points import Function, empirical_function, tabulated_function
from gpss.fitting.ranking import Times
from gpss.generators.laws import Law
from gpss.generators.layout import figure
from gpss.source import Diagnostic, warning

_NAME = "TIMES"  # five letters, the most that classic GPSS allows
_CARD_WIDTH = 71
_NEVER = 1e-12
_NOTICEABLE = 1e-3
_FEWEST_TICKS = 5  # rounding then adds less than 0.2% to the deviation

_CALLS = {
    "world": {
        "exponential": "EXPONENTIAL(1,0,{mean})",
        "gamma": "GAMMA(1,0,{scale},{shape})",
        "weibull": "WEIBULL(1,0,{scale},{shape})",
        "lognormal": "LOGNORMAL(1,0,{mu},{sigma})",
        "normal": "NORMAL(1,{mean},{sd})",
        "uniform": "UNIFORM(1,{min},{max})",
        "triangular": "TRIANGULAR(1,{min},{max},{mode})",
    },
    "h": {
        "exponential": "RVEXPO(1,{mean})",
        "gamma": "RVGAMA(1,{shape},{scale})",
        "weibull": "RVWEIB(1,{shape},{scale})",
        "lognormal": "RVLNOR(1,{mean},{variance})",
        "normal": "RVNORM(1,{mean},{sd})",
        "uniform": "{mean},{spread}",
        "triangular": "RVTRI(1,{min},{mode},{max})",
    },
}


class Snippet(NamedTuple):
    """Lines to paste into a model, the last of them an ADVANCE."""

    lines: list[str]
    warnings: list[Diagnostic]


def snippet(law: Law | None, times: Times, dialect: str) -> Snippet:
    """Without a law, the observations stand for themselves."""
    if law is None:
        return _function_snippet(empirical_function(times), times, dialect)
    frozen = law.frozen()
    negative = float(frozen.cdf(0.0))
    if dialect == "classic":
        lines, warnings = _function_snippet(tabulated_function(law), times, dialect)
    else:
        derived = {"mean": frozen.mean(), "variance": frozen.var()}
        derived["spread"] = min(math.sqrt(3) * frozen.std(), frozen.mean())
        arguments = {
            key: figure(value, times.digits + 1)
            for key, value in (derived | law.parameters).items()
        }
        operand = _CALLS[dialect][law.name].format_map(arguments)
        if negative > _NEVER:
            operand = f"ABS({operand})"
        lines = [_card("", "ADVANCE", f"({operand})" if dialect == "world" else operand)]
        warnings = []
    if negative > _NOTICEABLE:
        remedy = "the FUNCTION gives 0 instead" if dialect == "classic" else "ABS drops their sign"
        message = f"{negative:.1%} of this {law.name} distribution's times are negative; {remedy}"
        warnings.append(warning(message, help="`--family gamma` has no negative times"))
    return Snippet(lines, warnings)


def _function_snippet(function: Function, times: Times, dialect: str) -> Snippet:
    mean, deviation = function.mean_and_deviation()
    lines = [f"* Mean {figure(mean, times.digits)}, deviation {figure(deviation, 4)}"]
    values, warnings = function.values, []
    if dialect == "classic" and not (function.kind == "D" and all(values % 1 == 0)):
        lines.append("* Each value has 0.5 added, as the clock drops fractions")
        values = values + 0.5
        if deviation < _FEWEST_TICKS:
            message = "these times are too fine for the whole-number clock of classic GPSS"
            advice = "give the model a smaller unit of time: `--scale 60` turns minutes to seconds"
            warnings.append(warning(message, help=advice))
    digits = 12 if function.kind == "D" else times.digits
    points = [
        f"{figure(probability)},{figure(value, digits)}"
        for probability, value in zip(function.probabilities, values, strict=True)
    ]
    lines.append(_card(_NAME, "FUNCTION", f"RN1,{function.kind}{len(points)}"))
    rows = textwrap.wrap(" ".join(points), _CARD_WIDTH, break_long_words=False)
    lines += [row.replace(" ", "/") for row in rows]
    lines.append(_card("", "ADVANCE", f"FN({_NAME})" if dialect == "h" else f"FN${_NAME}"))
    return Snippet(lines, warnings)


def _card(label: str, operation: str, operands: str) -> str:
    """In the columns of classic GPSS, which the other dialects accept too."""
    return f" {label:<6}{operation:<11}{operands}"
