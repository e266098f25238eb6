"""Why a facility or a storage is stuck: a deadlock, a leak, or a repair that never ends."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from gpss.engine.core.entity import Resource
from gpss.engine.core.facility import Facility
from gpss.engine.core.faults import shown
from gpss.engine.core.transaction import Transaction
from gpss.engine.inspect.scene import Scene, id_of
from gpss.engine.inspect.stuck import awaited_by, line_length, stuck_resources
from gpss.language import blocks
from gpss.source import Diagnostic, Span, warning

_WAITS_SHOWN = 8
# A resource that stays unavailable is told of only if it has been so for this share of the run, or
# if so many wait for it. Anything less is likely to be a closing time that the model intends.
_LONG_DOWN = 0.25
_MANY_WAITING = 10


class _Wait(NamedTuple):
    """A transaction that holds one resource and waits for another."""

    holder: Transaction
    held: Resource
    awaited: Resource


def jams(scene: Scene) -> Iterator[Diagnostic]:
    """One finding for each cause. What is stuck only behind another resource is not told."""
    stuck = stuck_resources(scene)
    if not stuck:
        return
    scene.machine.disperse()
    waits = _waits(scene, stuck)
    visited: set[Resource] = set()
    # The waits that start from a resource lead to one that is at fault, or else round a circle.
    for resource in stuck:
        path: list[Resource] = []
        while resource not in visited:
            visited.add(resource)
            path.append(resource)
            if resource not in waits:
                yield from _lost(scene, resource)
                break
            resource = waits[resource].awaited
        else:
            if resource in path:
                yield _deadlock(scene, [waits[each] for each in path[path.index(resource) :]])


def _waiters(resource: Resource) -> list[Transaction]:
    """Those who wait for a resource, in its lines or at a test of it."""
    pending = resource.pending.members() if isinstance(resource, Facility) else []
    return [*resource.delay.members(), *pending, *(resource.retry or ())]


def _waits(scene: Scene, stuck: list[Resource]) -> dict[Resource, _Wait]:
    """For each stuck resource, a holder of it that waits for a stuck one, if there is any."""
    among_stuck = set(stuck)
    # For each block, the first transaction in it that waits for a stuck resource.
    waiting = {x.block.number: x for each in stuck for x in reversed(_waiters(each))}
    takers, givers = scene.takers_and_givers()
    waits = {}
    for held in (each for each in stuck if each.available):
        if isinstance(held, Facility):
            holders = [held.owner] if held.owner else []
        else:  # a storage keeps no list of its holders, so they are known by where they are
            inside = scene.routes.between(takers[id_of(held)], set(givers[id_of(held)]))
            holders = [waiting[number] for number in sorted(inside & waiting.keys())]
        for holder in holders:
            if (awaited := awaited_by(holder)) and awaited in among_stuck:
                waits[held] = _Wait(holder, held, awaited)
    return waits


def _deadlock(scene: Scene, circle: list[_Wait]) -> Diagnostic:
    """The finding on a circle of waits, in which each holds what the one before it waits for."""
    notes = []
    for holder, held, awaited in circle[:_WAITS_SHOWN]:
        line = scene.extent(holder.next.number).line
        wanted = "more of it" if awaited is held else awaited.describe()
        notes.append(
            f"transaction {holder.number} holds {held.describe()}, "
            f"and waits on line {line} for {wanted}"
        )
    if len(circle) > _WAITS_SHOWN:
        notes.append(f"the circle has {len(circle) - _WAITS_SHOWN} more")
    times = [wait.held.held_since for wait in circle if isinstance(wait.held, Facility)]
    if len(times) == len(circle):
        notes.append(
            f"they have been held since time {max(times):.6g} of {scene.machine.clock:.6g}"
        )
    names = [wait.held.describe() for wait in circle[:2]]
    subject = " and ".join(names) if len(circle) <= 2 else f"{', '.join(names)} and others"
    return warning(
        f"deadlock: those who hold {subject} wait for each other, for ever",
        scene.extent(circle[0].holder.next.number),
        "take things in the same order everywhere, or give one back before asking for the next; "
        "the report counts the time in the deadlock as busy",
        tuple(notes),
        code="deadlock",
    )


def _lost(scene: Scene, resource: Resource) -> Iterator[Diagnostic]:
    """The finding, if any, on a resource that is not just stuck behind another."""
    count = line_length(resource)
    waiting = f"{count:,} {'waits' if count == 1 else 'wait'} for it"
    if not resource.available:
        share = resource.down_time() / (resource.period() or 1.0)
        if share >= _LONG_DOWN or count >= _MANY_WAITING:
            yield _stays_unavailable(
                scene, resource, f"{waiting}; it was down for {share:.0%} of the run"
            )
        return
    takers, _ = scene.takers_and_givers()
    giver = blocks.Release if isinstance(resource, Facility) else blocks.Leave
    if isinstance(resource, Facility) and (owner := resource.owner):
        fate = "left the model" if owner.block is scene.machine.nowhere else "cannot release it"
        cause = f"transaction {owner.number} took it at time {resource.held_since:.6g} and {fate}"
    else:
        use = f"{shown(resource.content)} of its {shown(resource.capacity)} units are in use"
        cause = f"{use}, and nothing that can still move gets to a {giver.verb}"
    # The text does not show which block took it if that block computes its operand.
    taken_at = takers[id_of(resource)] or [_waiters(resource)[0].next.number]
    yield warning(
        f"{resource.describe()} is never given back, and {waiting}",
        scene.extent(taken_at[0]),
        f"see that every path has a {giver.verb} for all that it takes; more capacity would only "
        "put off the jam",
        (cause,),
        code="never-returned",
    )


def _stays_unavailable(scene: Scene, resource: Resource, state: str) -> Diagnostic:
    """The finding on a resource that is unavailable for good. `state` is its note."""
    opener = blocks.FAvail if isinstance(resource, Facility) else blocks.SAvail
    return warning(
        f"{resource.describe()} has been made unavailable, and nothing will bring it back",
        _closer_of(scene, resource),
        f"let a transaction reach `{opener.verb}` after the time of the repair",
        (state,),
        code="stays-unavailable",
    )


def _closer_of(scene: Scene, resource: Resource) -> Span | None:
    """The block that has made a resource unavailable."""
    for block, statement in zip(scene.blocks(), scene.simulation.statements, strict=True):
        is_closer = isinstance(statement, blocks.FUnavail | blocks.SUnavail)
        if is_closer and scene.acted_on(block.number) in (id_of(resource), (resource.kind, None)):
            return statement.origin.extent
    return None
