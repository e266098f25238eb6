"""Putting a run's faults into words: the line, the clock, the transaction and the cause."""

from __future__ import annotations

from collections.abc import Sequence

from gpss import language
from gpss.engine.core.block import Block
from gpss.engine.core.chain import Chain
from gpss.engine.core.facility import Facility
from gpss.engine.core.faults import Fault, shown
from gpss.engine.core.machine import Machine
from gpss.engine.core.storage import Storage
from gpss.engine.core.transaction import Transaction
from gpss.engine.core.user_chain import UserChain
from gpss.engine.entities import Entities
from gpss.language import Statement
from gpss.randomness import DrawError
from gpss.source import AccessError, Diagnostic, Span

FAULTS = (Fault, DrawError, AccessError, ArithmeticError, RecursionError, ValueError)
"""The exceptions that stand for an error in a run, and that `cause_of` can put into words."""
_BLOCKS_SHOWN = 3
_GROUPS_SHOWN = 10
_NUMBERS_SHOWN = 4


def cause_of(error: Exception) -> Fault:
    """Any of the `FAULTS`, as a fault with a message, a help and a code."""
    if isinstance(error, Fault):
        return error
    if isinstance(error, DrawError):
        return Fault(str(error), code="bad-draw")
    if isinstance(error, AccessError):
        return Fault(error.message, error.help, code=error.code)
    if isinstance(error, RecursionError):
        return Fault("definitions or procedures are nested too deeply", code="nested-too-deeply")
    message = "a calculation gives a result that is too large, or has none"
    return Fault(message, code="bad-calculation")


def describe(
    error: Exception, entities: Entities, blocks: Sequence[language.Block], command: Statement
) -> Diagnostic:
    """The fault, at the block that was at work, or else at the command."""
    machine, fault = entities.machine, cause_of(error)
    block = blocks[machine.at - 1] if 0 < machine.at <= len(blocks) else None
    context = f"at time {shown(machine.clock)}"
    if block:
        who = f"transaction {machine.active.number}, " if machine.active.number else ""
        context += f", {who}block {machine.at} ({block.verb})"
    span = (block or command).origin.extent
    notes = [context]
    if isinstance(machine.blamed, Span):
        notes.append(f"reached from {span.place}")
        span = machine.blamed
    if machine.population.count() >= machine.supervisor.most_transactions:
        notes += _fullest_blocks(entities, blocks)
    return Diagnostic(fault.message, span, fault.help, tuple(notes), code=fault.code)


def _fullest_blocks(entities: Entities, blocks: Sequence[language.Block]) -> list[str]:
    """Notes on the blocks that hold the most transactions."""
    fullest = sorted(entities.all("block", Block), key=lambda block: -block.content)
    notes = []
    for block in fullest[:_BLOCKS_SHOWN]:
        if block.content <= 1:
            break
        here, *after = blocks[block.number - 1 : block.number + 1]
        where = f"block {block.number}, {here.verb} on line {here.span.line}"
        note = f"{block.content:,.0f} are in {where}"
        if after and block.following.guarded and not here.can_hold:
            note += f", waiting at {after[0].verb} {after[0].text}"
        notes.append(note)
    return notes


def standstill(
    entities: Entities, blocks: Sequence[language.Block], command: Statement
) -> Diagnostic:
    """The error for a run in which no event is left. Its notes say who waits for what."""
    machine = entities.machine
    waiting = _waiting_groups(machine)
    left = shown(machine.countdown)
    notes = [f"at time {shown(machine.clock)}, with a termination count of {left} left"]
    span = command.origin.extent
    for (number, _), group in list(waiting.items())[:_GROUPS_SHOWN]:
        block = blocks[min(number, len(blocks)) - 1]
        if len(notes) == 1:  # the error points to where the first group waits
            span = block.origin.extent
        where = f"{block.verb} on line {block.span.line}"
        notes.append(f"{_who(group)} at {where} {_reason(group[0], machine)}")
    if not waiting:
        advice = "make more transactions, give START a smaller count, or add a timer"
        message = "no transactions are left, so the run cannot end"
        return Diagnostic(message, span, advice, tuple(notes), code="no-transactions-left")
    advice = "see that what each waits for is given back or changed, and take things in one order"
    if any(chain and chain.resource and chain.resource.available for _, chain in waiting):
        advice = f"this is a deadlock: {advice}"
    return Diagnostic(
        "no transaction can move any more", span, advice, tuple(notes), code="standstill"
    )


def _waiting_groups(machine: Machine) -> dict[tuple[int, Chain | None], list[Transaction]]:
    """All the transactions, grouped by the block at which they wait and the chain they are on.

    One that has been refused waits at the block that refused it, and any other at its own.
    """
    groups: dict[tuple[int, Chain | None], list[Transaction]] = {}
    for x in sorted(machine.population.alive(), key=lambda x: x.number):
        is_held = x.suspended or (x.chain is not None and x.chain.keeper is not None)
        block = x.block if is_held else x.next
        groups.setdefault((block.number, x.chain), []).append(x)
    return groups


def _who(group: list[Transaction]) -> str:
    """The start of a sentence about transactions that wait."""
    if len(group) == 1:
        return f"transaction {group[0].number} waits"
    numbers = ", ".join(str(x.number) for x in group[:_NUMBERS_SHOWN])
    if len(group) > _NUMBERS_SHOWN:
        numbers += f" and {len(group) - _NUMBERS_SHOWN:,} more"
    return f"transactions {numbers} wait"


def _reason(x: Transaction, machine: Machine) -> str:
    """The end of that sentence, which says what the transaction waits for."""
    resource = x.chain.resource if x.chain else None
    if resource and not resource.available:
        return f"for {resource.describe()}, which is unavailable"
    if isinstance(resource, Facility) and resource.owner:
        return f"for {resource.describe()}, which transaction {resource.owner.number} owns"
    if isinstance(resource, Storage):
        use = f"{shown(resource.content)} of its {shown(resource.capacity)} units in use"
        return f"for {resource.describe()}, which has {use}"
    if x.suspended:
        lost = (each.describe() for each in machine.facilities if each.claim_of(x))
        return f"to get back {' and '.join(lost)}"
    if x.chain is not None and isinstance(x.chain.keeper, UserChain):
        return f"for an UNLINK of {x.chain.keeper.describe()}"
    if x.chain is not None:
        return f"for more of assembly set {x.family}"
    watched = dict.fromkeys(entity.describe() for entity in x.watched or [] if entity.number)
    if not watched and machine.each_instant in (x.watched or []):
        return "for the clock, which moves only when an event is due"
    return f"for a change in {' or '.join(watched)}" if watched else "for its condition"
