"""A fitted or empirical distribution as GPSS text, in each dialect."""

from __future__ import annotations

import math
import textwrap
from collections.abc import Iterable
from typing import NamedTuple

from gpss.fitting.fitted_families import Distribution
from gpss.fitting.function_points import Function, tabulated_function
from gpss.generators.layout import figure
from gpss.source import Diagnostic, warning

_CARD_WIDTH = 71
_EXACT_DIGITS = 12  # enough to write observed values as they were given
_NEVER = 1e-12  # a smaller chance of a negative time needs no ABS
_NOTICEABLE = 1e-3  # and a larger one than this gets a warning
_FEWEST_TICKS = 5  # rounding then adds less than 0.2% to the deviation


class Operand(NamedTuple):
    """An operand that draws from a distribution, and the lines that define its FUNCTION, if any."""

    text: str
    definitions: list[str]
    warnings: list[Diagnostic]


def fitted_operand(distribution: Distribution, dialect: str, digits: int, name: str) -> Operand:
    """A call of the dialect's library or, in classic GPSS, a FUNCTION that has the name."""
    frozen = distribution.frozen()
    negative = float(frozen.cdf(-_NEVER))
    if dialect == "classic":
        operand = function_operand(tabulated_function(distribution), dialect, digits, name)
    else:
        # GPSS/H takes some distributions by their mean and their spread, before any shift.
        mean = frozen.mean() - distribution.parameters.get("shift", 0.0)
        spread = min(math.sqrt(3) * frozen.std(), mean)
        values = {"mean": mean, "variance": frozen.var(), "spread": spread}
        values |= distribution.parameters
        form = distribution.family.world if dialect == "world" else distribution.family.h
        call = form.format_map({key: figure(value, digits + 1) for key, value in values.items()})
        if negative > _NEVER:
            call = f"ABS({call})"
        operand = Operand(f"({call})" if dialect == "world" else call, [], [])
    if negative > _NOTICEABLE:
        remedy = "the FUNCTION gives 0 instead" if dialect == "classic" else "ABS drops their sign"
        message = f"{negative:.1%} of this {distribution.name} distribution's times are negative"
        advice = "`--family gamma` has no negative times"
        operand.warnings.append(warning(f"{message}; {remedy}", help=advice, code="fit-negative"))
    return operand


def function_operand(function: Function, dialect: str, digits: int, name: str) -> Operand:
    """A FUNCTION of a random number. In classic GPSS its name may have five letters at most."""
    mean, deviation = function.mean_and_deviation()
    lines = [f"* Mean {figure(mean, digits)}, deviation {figure(deviation, 4)}"]
    values, warnings = function.values, []
    if dialect == "classic" and not (function.kind == "D" and all(values % 1 == 0)):
        lines.append("* Each value has 0.5 added, as the clock drops fractions")
        values = values + 0.5
        if deviation < _FEWEST_TICKS:
            message = "these times are too fine for the whole-number clock of classic GPSS"
            advice = "give the model a smaller unit of time: `--scale 60` turns minutes to seconds"
            warnings.append(warning(message, help=advice, code="fit-coarse"))
    if function.kind == "D":
        digits = _EXACT_DIGITS
    points = [
        (figure(probability), figure(value, digits))
        for probability, value in zip(function.probabilities, values, strict=True)
    ]
    lines.append(card(name, "FUNCTION", f"RN1,{function.kind}{len(points)}"))
    return Operand(function_sna(name, dialect), lines + point_lines(points), warnings)


def function_sna(name: str, dialect: str) -> str:
    """The SNA that reads a function."""
    return f"FN({name})" if dialect == "h" else f"FN${name}"


def point_lines(points: Iterable[tuple[str, str]]) -> list[str]:
    """The lines that follow a FUNCTION, each short enough for a card."""
    pairs = " ".join(f"{x},{y}" for x, y in points)
    rows = textwrap.wrap(pairs, _CARD_WIDTH, break_long_words=False)
    return [row.replace(" ", "/") for row in rows]


def card(label: str, operation: str, operands: str = "") -> str:
    """A statement in the columns of classic GPSS, which the other dialects accept too."""
    return f" {label:<6}{operation:<11}{operands}".rstrip()
