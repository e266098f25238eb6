"""Pairs of blocks between which no time can pass, so that they time nothing."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator

from gpss.check.lints.survey import Survey, Uses, unwrapped
from gpss.check.lints.unpaired import PAIRS, units_in
from gpss.language import Block, EntityClass, Reading, Sna, blocks, commands
from gpss.language.constants import Key
from gpss.source import Diagnostic, warning

_LONGEST_INSTANT = 30  # blocks


def stays_of_no_time(survey: Survey) -> Iterator[Diagnostic]:
    """A stay, or a transit time, that ends at the moment at which it begins."""
    if not any(isinstance(block, blocks.Advance) for block in survey.program.blocks):
        return  # a model in which nothing takes time is about something else
    closed = {
        survey.key(row.entity)
        for row in survey.program.blocks
        if isinstance(row, blocks.FUnavail | blocks.SUnavail) and row.entity
    }
    for uses in survey.entity_uses:
        if uses.kind is EntityClass.CHAIN or not survey.reached.issuperset(uses.takers):
            continue
        if units_in(survey, uses.takers).keys() != units_in(survey, uses.givers).keys():
            continue  # some of the units may stay
        givers = set(uses.givers)
        is_instant = [not givers.isdisjoint(_same_instant(survey, each)) for each in uses.takers]
        # To take a server and give it back at once is a way to wait until it is free or open.
        is_barrier = not all(is_instant) or not closed.isdisjoint({None, survey.key(uses.operand)})
        if any(is_instant) and (uses.kind is EntityClass.QUEUE or not is_barrier):
            first = uses.takers[is_instant.index(True)]
            yield _times_nothing(survey.routes.block(first), uses)
    yield from _repairs_of_no_time(survey)
    yield from _transits_of_no_time(survey)


def _same_instant(survey: Survey, number: int) -> Iterator[int]:
    """The blocks that a transaction surely enters next, before any time can pass."""
    for _ in range(_LONGEST_INSTANT):
        onward = survey.routes.onward[number]
        if len(onward) != 1 or number in survey.routes.computed:
            return
        number = onward[0]
        if _may_take_time(survey, survey.routes.block(number)):
            return
        yield number


def _may_take_time(survey: Survey, block: Block) -> bool:
    """Whether a transaction may be delayed before the block, or in it."""
    if isinstance(block, blocks.Transfer):
        return block.mode is not blocks.TransferMode.ALWAYS
    if isinstance(block, blocks.Advance):
        return survey.value(block.mean) != 0
    return block.can_refuse or block.can_hold


def _repairs_of_no_time(survey: Survey) -> Iterator[Diagnostic]:
    """A server that is made available again at the moment at which it is made unavailable."""
    for number, block in survey.live_blocks:
        # To close a facility for an instant is a way to send its owner or its line elsewhere.
        if not isinstance(block, blocks.FUnavail | blocks.SUnavail) or block.dispatches:
            continue
        opener = blocks.FAvail if isinstance(block, blocks.FUnavail) else blocks.SAvail
        for later in map(survey.routes.block, _same_instant(survey, number)):
            if isinstance(later, opener) and later.text.upper() == block.text.upper():
                message = f"nothing between this and {later.verb} takes time, so nobody is stopped"
                advice = f"put the ADVANCE between them: {block.verb}, ADVANCE, {later.verb}"
                yield warning(message, block.origin.extent, advice, code="times-nothing")


def _times_nothing(taker: Block, uses: Uses) -> Diagnostic:
    """The warning for a block whose entity is given back at the moment at which it is taken."""
    pair, name = PAIRS[uses.kind], uses.operand.span.text
    message = f"nothing between this and `{pair.giver.verb} {name}` takes time, so "
    if uses.kind is EntityClass.QUEUE:
        message += "every wait is 0"
        advice = "put the block that makes one wait between them: QUEUE, SEIZE or ENTER, DEPART"
    else:
        message += f"the {uses.kind} is never busy"
        advice = f"put the ADVANCE between them: {taker.verb}, ADVANCE, {pair.giver.verb}"
    return warning(message, taker.origin.extent, advice, code="times-nothing")


def _transits_of_no_time(survey: Survey) -> Iterator[Diagnostic]:
    """A table of M1 or MP that is tabulated at the moment of the GENERATE or the MARK."""
    clocks: defaultdict[Key, set[Key]] = defaultdict(set)  # what each table counts from
    for table in survey.program.commands:
        if not (isinstance(table, commands.Table) and table.label and table.argument):
            continue
        sna = unwrapped(table.argument)
        if isinstance(sna, Sna) and sna.attribute.reading in (Reading.TRANSIT, Reading.SINCE):
            clocks[survey.key(table.label)].add(_mark_of(survey, sna))
    if not clocks:
        return
    for number, block in survey.live_blocks:
        if not isinstance(block, blocks.Generate | blocks.Mark):
            continue
        mark = _mark_of(survey, block.parameter if isinstance(block, blocks.Mark) else None)
        for later in _same_instant(survey, number):
            if len(survey.routes.sources[later]) > 1:
                break
            tabulate = survey.routes.block(later)
            if not isinstance(tabulate, blocks.Tabulate):
                continue
            if clocks.get(survey.key(tabulate.table)) == {mark}:
                message = (
                    f"no time passes from the {block.verb} to here, so this always tabulates 0"
                )
                advice = "put the TABULATE after the blocks whose time is to be measured"
                yield warning(message, tabulate.origin.extent, advice, code="times-nothing")


def _mark_of(survey: Survey, sna: Sna | None) -> Key:
    """The parameter that holds a time, or 0 for the transaction's own mark time."""
    return survey.key(sna.arguments[0]) if sna and sna.arguments else 0.0
