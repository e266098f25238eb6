"""Lines that grow for as long as the run lasts, and arrivals that a busy server holds back."""

from __future__ import annotations

import math
from collections.abc import Iterator

from gpss.engine.blocks.timing import Generate
from gpss.engine.core.entity import Occupied, Resource
from gpss.engine.core.facility import Facility
from gpss.engine.core.transaction import Transaction
from gpss.engine.inspect.scene import EntityId, Scene, id_of
from gpss.engine.inspect.stuck import awaited_by
from gpss.engine.inspect.workload import backlogs_by_line
from gpss.language import blocks
from gpss.results.backlog import grows, overload_warning
from gpss.source import Diagnostic, warning

_FEWEST_WAITING = 10  # a single run says too little of a shorter line
_OFTEN_FULL = 0.5  # a utilisation
_ALWAYS_AVAILABLE = 0.995  # a share of the time that would be shown as 100%


def overloads(scene: Scene) -> Iterator[Diagnostic]:
    """A finding for each place where work piles up, the fullest first."""
    growing = [
        (line, backlog)
        for line, backlog in backlogs_by_line(scene.simulation)
        if backlog.left >= _FEWEST_WAITING and grows(backlog, runs=1)
    ]
    if not growing:
        return
    takers, givers = scene.takers_and_givers()
    for line, backlog in sorted(growing, key=lambda pair: -pair[1].left):
        found = overload_warning(backlog)
        joins: list[int] = []
        if line:
            # This stands for any line whose number a block works out.
            computed = EntityId(line.kind, None)
            joins = takers[id_of(line)] or takers[computed]
            if not (givers[id_of(line)] or givers[computed]):
                continue  # checking has told that nothing ever leaves this line
        if backlog.is_abandoned:
            yield found._replace(span=scene.extent(joins[0]) if joins else None)
        elif server := _server_of(scene, line, backlog.left):
            yield _at_server(scene, found, server)
        else:
            inside = scene.routes.between(joins, set(givers[id_of(line)])) if line else set()
            yield _at_fullest_block(scene, found, inside)


def _server_of(scene: Scene, line: Occupied | None, left: float) -> Resource | None:
    """The facility or the storage that a line is for, if a third or more of it wait there."""
    for resource in sorted(scene.resources(), key=lambda each: -each.delay.size):
        last = resource.delay.tail
        if last is None or float(resource.delay.size) < left / 3:
            break
        if line is None or line is last.queue or line in (last.other_queues or ()):
            return resource
    return None


def _at_server(scene: Scene, found: Diagnostic, server: Resource) -> Diagnostic:
    """The finding of an overload, pointed at the block where they wait for the server."""
    owner = server.owner if isinstance(server, Facility) else None
    is_long_held = scene.machine.clock - server.held_since > server.period() / 2
    if owner and is_long_held and not (owner.scheduled or owner.suspended):
        return _kept_by_waiter(scene, server, owner)
    available, use, _ = server.availability()
    note = f"they wait for {server.describe()}, whose utilisation is {use:.0%}"
    if available < _ALWAYS_AVAILABLE:
        note += f" while it is available, which is {available:.0%} of the time"
    assert server.delay.tail
    return found._replace(span=scene.extent(server.delay.tail.next.number), notes=(note,))


def _kept_by_waiter(scene: Scene, facility: Resource, owner: Transaction) -> Diagnostic:
    """The finding on a facility whose owner has itself been waiting for most of the run."""
    waits_at = owner.next if owner.watched is not None or awaited_by(owner) else owner.block
    return warning(
        f"{facility.describe()} has not been given back since time {facility.held_since:.6g}, "
        f"and {facility.delay.size:,} wait for it",
        scene.extent(waits_at.number),
        "if only those behind it can end that wait, this is a deadlock: release it before waiting",
        (f"its owner, transaction {owner.number}, waits here",),
        code="never-returned",
    )


def _at_fullest_block(scene: Scene, found: Diagnostic, among: set[int]) -> Diagnostic:
    """The finding of an overload with no one server to blame, pointed at the fullest block.

    `among` are the blocks to choose from. If it is empty, all of them are.
    """
    model = scene.simulation.statements
    candidates = [block for block in scene.blocks() if not among or block.number in among]
    fullest = max(candidates, key=lambda block: block.content)
    statement, number = model[fullest.number - 1], fullest.number
    is_held_here = statement.can_hold and not isinstance(statement, blocks.Advance)
    if not is_held_here and number < len(model) and model[number].can_refuse:
        number += 1
    return found._replace(
        span=scene.extent(number),
        help="transactions come here faster than they go on, so waits depend on the length of the "
        "run; see that what they wait for does happen, and often enough",
    )


def arrivals_held_back(scene: Scene) -> Iterator[Diagnostic]:
    """A finding for each GENERATE whose arrivals are thinned out by a busy server just after it.

    In GPSS/H and classic GPSS, a GENERATE makes nobody while its last transaction is stuck in it,
    so no line ever forms.
    """
    model = scene.simulation.statements
    for block, source, claim in zip(scene.blocks(), model, model[1:], strict=False):
        if not (isinstance(block, Generate) and block.way_out and isinstance(claim, blocks.Claim)):
            continue
        assert isinstance(source, blocks.Generate)
        if source.limit is None and _is_thinned(scene, block, source):
            yield warning(
                "arrivals are held back: no more are made while one waits in this block",
                source.origin.extent,
                f"put a QUEUE, or `ADVANCE 0`, between this and the {claim.verb}",
                code="arrivals-held-back",
            )


def _is_thinned(scene: Scene, block: Generate, source: blocks.Generate) -> bool:
    """Whether far fewer came than the mean gives or, if that is unknown, the server is busy."""
    mean, offset = (scene.constants.value(time) for time in (source.mean, source.offset))
    if mean is not None and not source.multiplies:
        began = scene.simulation.runs.began_late.get(block.number, 0.0) + (offset or 0)
        expected = (scene.machine.clock - began) / mean if mean else 0.0
        # The shortfall must be over 5%, and more than a standard deviation of a Poisson count.
        return block.made < min(0.95 * expected, expected - math.sqrt(max(expected, 0.0)) - 1)
    target = scene.acted_on(block.number + 1)
    servers = scene.entities.all(target.kind, Resource) if target else []
    return block.made >= _FEWEST_WAITING and any(
        id_of(server) == target and server.utilisation() >= _OFTEN_FULL for server in servers
    )
