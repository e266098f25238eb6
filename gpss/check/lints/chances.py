"""Probabilities and shares in the wrong unit: fractions, per cent and thousandths."""

from __future__ import annotations

import math
from collections.abc import Iterator

from gpss.check.lints.steady_tests import comparisons
from gpss.check.lints.survey import Survey, times_of, unwrapped
from gpss.language import (
    Call,
    Expr,
    Name,
    Number,
    Operation,
    Reading,
    Sna,
    bare,
    blocks,
    walk,
)
from gpss.source import Diagnostic, warning

_THOUSAND = 1000
_HUNDRED = 100
_FLOAT_ERROR = 1e-9
_ROUNDING_ALLOWED = 0.05  # as a share of the probability


def transfer_probabilities(survey: Survey) -> Iterator[Diagnostic]:
    """A TRANSFER whose operand A gives another chance than it seems to."""
    for _, block in survey.live(blocks.Transfer):
        if block.share and (share := survey.value(block.share)) is not None:
            yield from _probability(survey, block, block.share, share)


def _probability(
    survey: Survey, transfer: blocks.Transfer, operand: Expr, share: float
) -> Iterator[Diagnostic]:
    """The warning for one TRANSFER, if it needs any. `share` is the value of its operand A."""
    is_world, span = survey.program.family == "world", operand.span
    written = transfer.origin.operands
    if len(written) > 1 and written[0] == "0" and written[1].isdigit():
        message = "a comma parts operands, so the probability is 0"
        destinations = written[2:]
        if len(destinations) < 2:  # a lone one is where that share goes, so it is operand C
            destinations = ("", *destinations)
        mended = ",".join([f"0.{written[1]}", *destinations])
        advice = f"a fraction has a point: `{transfer.verb} {mended}`"
        yield warning(message, span, advice, code="decimal-comma")
    elif 1 <= share <= _HUNDRED and share.is_integer() and not _is_fraction(survey, operand):
        if not span.text.startswith("0"):  # as in 050, which shows that thousandths are meant
            message = (
                f"a whole number counts in thousandths, so this chance is {share / _THOUSAND:g}"
            )
            advice = f"for {share:g} per cent write {share / _HUNDRED:g}"
            if share in (1, _HUNDRED):
                advice = "for certainty write 1000"
            advice += f"; if thousandths are meant, write {share / _THOUSAND:g}"
            yield warning(message, span, advice, code="probability-in-thousandths")
    elif share > _THOUSAND:
        message = "a whole number counts in thousandths, so this is above certainty"
        yield warning(message, span, "write a fraction", code="probability-in-thousandths")
    elif is_world and 0 < share < 1:
        drawn = math.ceil(share * _THOUSAND - _FLOAT_ERROR) / _THOUSAND
        if drawn > share * (1 + _ROUNDING_ALLOWED):
            message = f"GPSS World's generator rounds the probability {share:g} up to {drawn:g}"
            rare = transfer.second.span.text if transfer.second else "LABEL"
            advice = f"`TEST GE (Uniform(1,0,1)),{span.text},{rare}` draws millionths"
            yield warning(message, span, advice, code="probability-rounded")


def _is_fraction(survey: Survey, operand: Expr) -> bool:
    """Whether a number in the operand, or in the value of its name, is written with a point."""
    if isinstance(bare(operand), Name):
        operand = survey.constants.setting(operand) or operand
    return any(isinstance(node, Number) and not node.whole for node in walk(operand))


def commas_in_tests(survey: Survey) -> Iterator[Diagnostic]:
    """`TEST L X$Share,0,5` compares with 0, and goes to block 5."""
    for _, block in survey.live(blocks.Test):
        if len(block.origin.operands) < 3:
            continue
        level, digits = block.origin.operands[1:3]
        if level == "0" and digits.isdigit():
            message = f"a comma parts operands, so this compares with 0 and goes to block {digits}"
            advice = f"a fraction has a point: `0.{digits}`; give a block a label to go to it"
            yield warning(message, block.right.span, advice, code="decimal-comma")


def scales_mixed(survey: Survey) -> Iterator[Diagnostic]:
    """A value in thousandths that is compared with a fraction, or the other way round."""
    for _, one, other in comparisons(survey):
        for scaled, level in ((one, other), (other, one)):
            value = survey.value(level)
            if value and value > 0 and (found := _scale_mixed(survey, unwrapped(scaled), value)):
                scale, meant = found
                message = f"`{scaled.span.text}` is {scale}, but is compared with {value:g}"
                yield warning(message, level.span, f"write {meant}", code="wrong-scale")


def _scale_mixed(survey: Survey, scaled: Expr, level: float) -> tuple[str, str] | None:
    """The scale of the value, and the level that was most likely meant, if the two do not agree."""
    reading = scaled.attribute.reading if isinstance(scaled, Sna) else None
    if reading is Reading.THOUSANDTHS and level < 1:
        return "a whole number from 0 to 999", f"{level * _THOUSAND:g} for a chance of {level:g}"
    if reading is Reading.THOUSANDTHS and level > _THOUSAND:
        return "a whole number from 0 to 999", "the chance in thousandths"
    if reading is Reading.UTILISATION and level < _HUNDRED:
        per_cent = level if level > 1 else level * _HUNDRED
        return "in thousandths", f"{per_cent * 10:g} for {per_cent:g} per cent"
    is_fraction = reading is Reading.FRACTION or (
        isinstance(scaled, Call)
        and survey.program.library_name(scaled) == "UNIFORM"
        and [survey.value(bound) for bound in scaled.arguments[1:]] == [0, 1]
    )
    if is_fraction and 1 < level < _THOUSAND:
        unit, whole = ("per cent", _HUNDRED) if level <= _HUNDRED else ("thousandths", _THOUSAND)
        return "a fraction from 0 to 1", f"{level / whole:g} for {level:g} {unit}"
    return None


def unscaled_random_numbers(survey: Survey) -> Iterator[Diagnostic]:
    """A formula from a textbook, such as `5+10#RN1`, that takes RN for a fraction."""
    formulas = dict.fromkeys(
        survey.constants.setting(time) or time
        for _, block in survey.live(blocks.Timed)
        for time in times_of(block)
        if not isinstance(time, Number)
    )
    for formula in formulas:
        nodes = list(walk(formula))
        if any(_may_scale_down(survey, node) for node in nodes):
            continue
        for node in nodes:
            if number := _number_as_fraction(survey, node):
                written = number.span.text
                message = f"`{written}` is a whole number from 0 to 999, and not a fraction"
                advice = _how_to_draw_fraction(survey.program.dialect, written)
                yield warning(message, number.span, advice, code="wrong-scale")


def _how_to_draw_fraction(dialect: str, written: str) -> str:
    """Advice on what to write in place of an SNA such as `RN1`."""
    if dialect == "world":
        stream = written[len("RN") :].removeprefix("$")
        return f"write `Uniform({stream},0,1)`"
    return f"write `F{written}`" if dialect == "h" else "divide the product by 1000"


def _may_scale_down(survey: Survey, node: Expr) -> bool:
    """Whether this part of a formula may turn thousandths into a fraction."""
    if not isinstance(node, Operation):
        return False
    if node.operator == "#":
        return any(0 < abs(survey.value(factor) or 0) < 1 for factor in node.arguments)
    return node.operator in ("/", "\\", "@")


def _number_as_fraction(survey: Survey, node: Expr) -> Sna | None:
    """The random number that this node multiplies, takes from 1, or takes the logarithm of."""
    match node:
        case Operation(operator="#"):
            arguments = node.arguments
        case Call() if survey.program.library_name(node) == "LOG":
            arguments = node.arguments
        case Operation(operator="-", arguments=(Number(value=1), _)):
            arguments = node.arguments
        case _:
            return None
    for argument in map(bare, arguments):
        if isinstance(argument, Sna) and argument.attribute.reading is Reading.THOUSANDTHS:
            return argument
    return None
