"""Times that are written as the problem states them, and not as GPSS reads them."""

from __future__ import annotations

import re
from collections.abc import Iterator

from gpss.check.lints.survey import Survey, times_of, unwrapped
from gpss.language import (
    Call,
    EntityClass,
    Expr,
    Operation,
    Reading,
    Sna,
    bare,
    blocks,
    walk,
)
from gpss.source import Diagnostic, warning

_PLUS_MINUS = r"(.+?)\s*(?:\+\s*-|-\s*\+)\s*([\w.$&]+)"
_NORMALS = ("NORMAL", "RVNORM")
# With its mean this many deviations above 0, a normal variate is negative once in 160 draws.
_SAFE_DEVIATIONS = 2.5
_GREATEST_RN = 999


def _range(block: blocks.Timed, low: float, high: float) -> str:
    """Advice on how to write a time that lies between two numbers."""
    written = f"{block.verb} {(low + high) / 2:g},{(high - low) / 2:g}"
    return f"a time from {low:g} to {high:g} is `{written}`"


def spreads_as_sums(survey: Survey) -> Iterator[Diagnostic]:
    """`10+-3` for a spread, and `5-10` for a range, are both calculated."""
    for _, block in survey.live(blocks.Timed):
        mean = unwrapped(block.mean)
        if not (isinstance(mean, Operation) and mean.operator in ("+", "-")) or block.modifier:
            continue
        low, high = survey.value(mean.arguments[0]), survey.value(mean.arguments[-1])
        if parts := re.fullmatch(_PLUS_MINUS, mean.span.text):
            advice = (
                f"the mean and the spread are two operands: `{block.verb} {parts[1]},{parts[2]}`"
            )
        elif mean.operator == "-" and low is not None and high is not None and low < high:
            advice = _range(block, low, high)
        else:
            continue
        value = survey.value(mean)
        result = "with no spread" if value is None else f"the constant {value:g}"
        message = f"`{mean.span.text}` is a subtraction, so this time is {result}"
        yield warning(message, mean.span, advice, code="spread-as-sum")


def negative_times(survey: Survey) -> Iterator[Diagnostic]:
    """A spread that is above its mean: a range, a decimal comma, or a normal that is too wide."""
    for _, block in survey.live(blocks.Timed):
        mean, spread = survey.value(block.mean), survey.value(block.modifier)
        if block.modifier and mean is not None and spread is not None and 0 <= mean < spread:
            advice = f"operand B is a half-width: {_range(block, mean, spread)}"
            digits = f"{block.mean.span.text}.{block.modifier.span.text}"
            if digits.replace(".", "", 1).isdigit():
                advice += f"; a fraction has a point: `{block.verb} {digits}`"
            message = f"the spread {spread:g} is above the mean {mean:g}, so a time can be negative"
            yield warning(message, block.modifier.span, advice, code="time-may-be-negative")
        elif (
            isinstance(draw := bare(block.mean), Call)
            and survey.program.library_name(draw) in _NORMALS
        ):
            yield from _wide_normal(survey, draw)


def _wide_normal(survey: Survey, draw: Call) -> Iterator[Diagnostic]:
    """Warn of a normal time whose mean is too few deviations above 0."""
    mean, deviation = (survey.value(argument) for argument in draw.arguments[-2:])
    if mean is not None and deviation and mean < _SAFE_DEVIATIONS * deviation:
        message = (
            f"with a mean of {mean:g} and a deviation of {deviation:g}, "
            "this time is often negative, which stops the run"
        )
        advice = "draw from a distribution that is never negative, such as gamma or lognormal"
        yield warning(message, draw.span, advice, code="time-may-be-negative")


def draws_as_spreads(survey: Survey) -> Iterator[Diagnostic]:
    """Only a bare function as operand B multiplies the mean. Any other value is a half-width."""
    for _, block in survey.live(blocks.Timed):
        if block.modifier is None or block.multiplies:
            continue
        draw = bare(block.modifier)
        is_function = isinstance(draw, Sna) and draw.attribute.kind is EntityClass.FUNCTION
        if is_function or survey.program.draws(draw):
            times = "#" if survey.program.family == "world" else "*"
            product = f"{block.mean.span.text}{times}{draw.span.text}"
            message = "this is the half-width of a uniform spread, and does not multiply the mean"
            advice = f"to multiply, write `{block.verb} ({product})`"
            yield warning(message, block.modifier.span, advice, code="draw-as-spread")


def quotients_of_zero(survey: Survey) -> Iterator[Diagnostic]:
    """In GPSS/H and classic GPSS, `1/2` is 0, and so is `RN1/1000`."""
    if survey.program.family != "h":
        return
    for _, block in survey.live_blocks:
        if Operation not in map(type, block.expressions()):
            continue
        amounts = times_of(block)
        if isinstance(block, blocks.Transfer) and block.share:
            amounts = [block.share]
        elif isinstance(block, blocks.Test):
            amounts = [block.left, block.right]
        for node in walk(*amounts):
            if _is_zero_quotient(survey, node):
                message = f"`{node.span.text}` divides whole numbers, so it is 0"
                advice = "write one of them with a point, as in `1.0/2`"
                if survey.program.dialect == "classic":
                    advice = "use a smaller unit of time, and give a probability in thousandths"
                yield warning(message, node.span, advice, code="fraction-lost")


def _is_zero_quotient(survey: Survey, node: Expr) -> bool:
    """Whether the node is written with `/`, divides whole numbers, and always gives 0."""
    if not (isinstance(node, Operation) and node.operator == "\\" and "/" in node.span.text):
        return False
    dividend, divisor = node.arguments
    greatest = survey.value(dividend)
    if isinstance(dividend, Sna) and dividend.attribute.reading is Reading.THOUSANDTHS:
        greatest = _GREATEST_RN
    return 0 < (greatest or 0) < (survey.value(divisor) or 0)
