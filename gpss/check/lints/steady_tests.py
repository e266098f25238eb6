"""Tests that always come out the same way."""

from __future__ import annotations

import operator
from collections import Counter
from collections.abc import Callable, Iterator
from itertools import chain

from gpss.check.lints.survey import Survey, written_entity
from gpss.language import RELATIONS, EntityClass, Expr, Operation, Reading, Sna, bare, blocks
from gpss.language.constants import Key
from gpss.source import Diagnostic, warning

_HOLDS: dict[str, Callable[[float, float], bool]] = {
    "E": operator.eq,
    "NE": operator.ne,
    "G": operator.gt,
    "GE": operator.ge,
    "L": operator.lt,
    "LE": operator.le,
}
# The opposite of each relation, and of each GATE's condition that is false for an unused entity.
_OPPOSITE = {
    "E": "NE",
    "NE": "E",
    "G": "LE",
    "GE": "L",
    "L": "GE",
    "LE": "G",
    "U": "NU",
    "FU": "FNU",
    "FNS": "FS",
    "SF": "SNF",
    "SNE": "SE",
}
_YES_OR_NO = (Reading.AVAILABLE, Reading.PREEMPTED, Reading.SEIZABLE)


def comparisons(survey: Survey) -> Iterator[tuple[str, Expr, Expr]]:
    """Every relation in the model, in a TEST or in an expression, with its two sides."""
    for statement, nodes in survey.live_statements:
        if isinstance(statement, blocks.Test):
            yield statement.operator, statement.left, statement.right
        for node in nodes:
            if isinstance(node, Operation) and node.operator in RELATIONS:
                yield node.operator, node.arguments[0], node.arguments[1]


def foregone_tests(survey: Survey) -> Iterator[Diagnostic]:
    """An SNA that is compared with a number which it can never reach."""
    for relation, left, right in comparisons(survey):
        sna, level = bare(left), survey.value(right)
        if not isinstance(sna, Sna) or level is None or level <= 1 or not _is_yes_or_no(sna):
            continue
        outcome = "true" if _HOLDS[relation](0, level) else "false"
        message = f"`{sna.span.text}` is only ever 0 or 1, so this is always {outcome}"
        advice = "compare it with 0 or 1; Q counts those in a queue, and S the units in a storage"
        yield warning(message, sna.span, advice, code="foregone-test")


def _is_yes_or_no(sna: Sna) -> bool:
    row = sna.attribute
    holds_one = row.kind in (EntityClass.FACILITY, EntityClass.SWITCH)
    is_state = holds_one and row.reading is Reading.CONTENT
    return is_state or row.truth is not None or row.reading in _YES_OR_NO


def reversed_tests(survey: Survey) -> Iterator[Diagnostic]:
    """A test that lets a transaction into an entity only when others are already in it.

    A transaction goes on if the test is true. Many read `TEST G Q$Line,5,Lost` as "if the line is
    above 5, go to Lost", and then nobody ever joins it.
    """
    tests = survey.live(blocks.Conditional)
    if not tests:
        return
    takers = Counter(
        (block.takes, survey.key(block.entity))
        for _, block in survey.live_blocks
        if block.takes and block.entity
    )
    for number, block in tests:
        if not (sna := _fails_at_first(survey, block)):
            continue
        kind, key = sna.attribute.kind, survey.key(sna.arguments[0])
        if not isinstance(kind, EntityClass) or takers[kind, key] != 1 or takers[kind, None]:
            continue
        if not survey.routes.computed and _leads_to_taker(survey, number, kind, key):
            message = (
                f"a transaction goes on only if this is true, and it cannot be until one has "
                f"gone on: the {kind} `{written_entity(sna)}` stays empty"
            )
            opposite = f"{block.verb} {_OPPOSITE[block.operator]} {','.join(block.origin.operands)}"
            advice = f"state when it may go on: `{opposite}`"
            yield warning(message, block.origin.extent, advice, code="foregone-test")


def _fails_at_first(survey: Survey, block: blocks.Conditional) -> Sna | None:
    """The SNA that the block tests, if the test is false while that SNA's entity is empty."""
    if isinstance(block, blocks.Gate) and isinstance(block.condition, Sna):
        return block.condition if block.operator in _OPPOSITE else None
    if isinstance(block, blocks.Test) and isinstance(sna := bare(block.left), Sna):
        level = survey.value(block.right)
        if sna.attribute.reading is Reading.CONTENT and level is not None:
            return None if _HOLDS[block.operator](sna.attribute.when_unused, level) else sna
    return None


def _leads_to_taker(survey: Survey, number: int, kind: EntityClass, key: Key) -> bool:
    """Whether the block that takes the entity can be reached only by passing this test."""
    routes, first = survey.routes, number + 1
    if routes.sources.get(first) != [number]:
        return False
    for block in map(routes.block, chain([first], routes.straight_from(first))):
        if block.takes is kind and block.entity and survey.key(block.entity) == key:
            return True
        if isinstance(block, blocks.Conditional):
            break
    return False


def idle_choices(survey: Survey) -> Iterator[Diagnostic]:
    """A TRANSFER by chance whose two ways lead to the same block."""
    for number, block in survey.live(blocks.Transfer):
        onward = survey.routes.onward[number]
        if block.share and len(onward) == 2 and onward[0] == onward[1]:
            message = "both ways lead to the same block, so this chooses nothing"
            advice = f"`{block.verb} .3,,There` sends 30% to There, and the rest to the next block"
            yield warning(message, block.origin.extent, advice, code="foregone-test")
