"""Stays in a facility, a storage or a queue at whose end not all is given back."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import islice

from gpss.check.lints.survey import Survey, Uses
from gpss.check.lints.unpaired import PAIRS, units_in
from gpss.language import EntityClass, blocks
from gpss.source import Diagnostic, warning

# Following each stay could take time in the square of the model's size, so it has an allowance.
_STEPS_FOR_A_BLOCK = 20
_LONGEST_EXIT = 30  # blocks


def unbalanced_stays(survey: Survey) -> Iterator[Diagnostic]:
    """Warn of a branch that skips the block which gives back, or of a pair whose units differ."""
    allowance = _STEPS_FOR_A_BLOCK * len(survey.program.blocks)
    for uses in survey.entity_uses:
        if uses.takers and uses.givers and uses.kind is not EntityClass.CHAIN and allowance > 0:
            # The blocks in which a transaction may be while it holds the entity.
            inside = survey.routes.between(uses.takers, set(uses.givers))
            allowance -= len(inside)
            if not all(_is_easy_to_follow(survey, number, uses.kind) for number in inside):
                continue
            yield from _branches_out(survey, uses, inside)
            if units_in(survey, uses.takers).keys() != units_in(survey, uses.givers).keys():
                # The blocks in which it may be after giving it back, and before taking it again.
                after = survey.routes.between(uses.givers, set(uses.takers))
                allowance -= len(after)
                yield from _units_differ(survey, uses, inside, after)


def _is_easy_to_follow(survey: Survey, number: int, kind: EntityClass) -> bool:
    """Whether the text shows where a holder goes from a block, with no copy to act for it."""
    block = survey.routes.block(number)
    hands_on = isinstance(block, blocks.Split) and kind is not EntityClass.FACILITY
    return not (hands_on or isinstance(block, blocks.Link) or number in survey.routes.computed)


def _branches_out(survey: Survey, uses: Uses, inside: set[int]) -> Iterator[Diagnostic]:
    """A choice of which one way gives the entity back, and another cannot."""
    routes = survey.routes
    takers = set(uses.takers)
    # Go backwards from the blocks that give it back, to find those from which that can be done.
    returning, waiting = set(uses.givers), list(uses.givers)
    while waiting:
        found = (set(routes.sources[waiting.pop()]) & inside) - returning
        returning |= found
        waiting += found - takers
    # Where others come in, a test may be there just to tell them from the holders.
    joins = [each for each in inside - takers if not inside.issuperset(routes.sources[each])]
    shared = survey.routes.between(joins, {*uses.givers, *takers})
    for number in sorted(inside & returning & survey.reached):
        block = routes.block(number)
        is_chance = isinstance(block, blocks.Transfer) and block.share is not None
        lost = [each for each in routes.onward[number] if each not in returning]
        if is_chance and len(takers) == 1:  # rework that is sent back to take it once more
            lost += takers.intersection(routes.onward[number])
        if lost and (is_chance or number not in shared) and not _ends_run(survey, lost[0]):
            giver, name = routes.block(uses.givers[0]), uses.operand.span.text
            message = (
                f"the {uses.kind} `{name}` is never {PAIRS[uses.kind].given} by a transaction "
                f"that goes from here to line {routes.block(lost[0]).span.line}"
            )
            advice = f"put `{giver.verb} {name}` on that path too, or branch before it is taken"
            yield warning(message, block.origin.extent, advice, code="not-given-back")
            return


def _ends_run(survey: Survey, number: int) -> bool:
    """Whether a block leads straight to a TERMINATE that ends the run, as with START 1."""
    path = [number, *islice(survey.routes.straight_from(number), _LONGEST_EXIT)]
    block = survey.routes.block(path[-1])
    return isinstance(block, blocks.Terminate) and block.counts_down and survey.counts == [1]


def _units_differ(
    survey: Survey, uses: Uses, inside: set[int], after: set[int]
) -> Iterator[Diagnostic]:
    """Units that are taken in one block and given back in one, in different numbers."""
    routes = survey.routes
    takers, givers = set(uses.takers), set(uses.givers)
    from_inside = {each for number in inside for each in routes.onward[number]}
    from_after = {each for number in after for each in routes.onward[number]}
    if from_inside & takers or from_after & givers or not givers <= from_inside:
        return  # they are taken or given back bit by bit, or by other transactions
    taken, given = units_in(survey, uses.takers), units_in(survey, uses.givers)
    if len(given) != 1:
        return
    ((amount, giver),) = given.items()
    taker = next(block for units, block in taken.items() if units != amount)
    if isinstance(amount, float):
        is_default = taker.units.span == taker.span
        units = "1" if is_default else taker.units.span.text
        name = uses.operand.span.text
        message = (
            f"{taker.verb} on line {taker.span.line} counts {units} for the {uses.kind} `{name}`, "
            f"and this counts {amount:g}"
        )
        advice = f"give both the same units: `{giver.verb} {name},{units}`"
        yield warning(message, giver.origin.extent, advice, code="not-given-back")
