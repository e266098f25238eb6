"""Blocks whose partner is missing, as a SEIZE is that has no RELEASE."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from gpss.check.lints.survey import Survey, name_in
from gpss.language import Block, EntityClass, blocks
from gpss.source import Diagnostic, closest, warning

_Counted = blocks.Enter | blocks.Leave | blocks.Queue | blocks.Depart


class Pair(NamedTuple):
    """The blocks that take an entity and give it back, and the words for what they do."""

    taker: type[Block]
    giver: type[Block]
    taken: str
    given: str


PAIRS = {
    EntityClass.FACILITY: Pair(blocks.Seize, blocks.Release, "seized", "released"),
    EntityClass.QUEUE: Pair(blocks.Queue, blocks.Depart, "joined", "departed"),
    EntityClass.STORAGE: Pair(blocks.Enter, blocks.Leave, "entered", "left"),
    EntityClass.CHAIN: Pair(blocks.Link, blocks.Unlink, "linked to", "unlinked"),
}


def units_in(survey: Survey, numbers: list[int]) -> dict[float | str, _Counted]:
    """The blocks by their units: a number or, if the run computes them, their text."""
    found: dict[float | str, _Counted] = {}
    for block in map(survey.routes.block, numbers):
        if isinstance(block, _Counted):
            value = survey.value(block.units)
            found.setdefault(block.units.span.text.upper() if value is None else value, block)
    return found


def unpaired_blocks(survey: Survey) -> Iterator[Diagnostic]:
    """An entity that is taken and never given back, or the other way round."""
    unpaired = [uses for uses in survey.entity_uses if not (uses.takers and uses.givers)]
    never_taken = {name_in(uses.operand): uses for uses in unpaired if uses.givers}
    never_given = {name_in(uses.operand): uses for uses in unpaired if uses.takers}
    for uses in unpaired:
        pair, span, name = PAIRS[uses.kind], uses.operand.span, name_in(uses.operand)
        if uses.takers and name in never_taken:
            continue  # A block of another pair gives it back, and that block gets the warning.
        what = f"{pair.taken} but never {pair.given}"
        advice = f"add `{pair.giver.verb} {span.text}`"
        if uses.givers:
            what = f"{pair.given} but never {pair.taken}"
            advice = f"add `{pair.taker.verb} {span.text}`"
        others = never_taken if uses.takers else never_given
        if name in others:
            taken = PAIRS[others[name].kind]
            advice = f"what `{taken.taker.verb}` takes, `{taken.giver.verb}` gives back"
        elif meant := closest(name, (key for key in others if others[key].kind is uses.kind)):
            advice += f", or is `{meant}` meant?"
        message = f"the {uses.kind} `{span.text}` is {what}"
        yield warning(message, span, advice, code="unpaired-block")


def sets_of_one(survey: Survey) -> Iterator[Diagnostic]:
    """A block that waits for relatives, in a model in which no transaction has any."""
    if any(isinstance(row, blocks.Split | blocks.Adopt) for row in survey.statements):
        return
    for _, block in survey.live(blocks.Meeting):
        count = block.count if isinstance(block, blocks.Assemble | blocks.Gather) else None
        if survey.value(count) != 1:
            message = f"{block.verb} waits for members of one assembly set, and no SPLIT makes any"
            advice = "make the transactions as copies of one, with SPLIT"
            if survey.program.family == "world":
                advice = "to batch strangers, put `ADOPT 1` before it"
            yield warning(message, block.span, advice, code="unpaired-block")
