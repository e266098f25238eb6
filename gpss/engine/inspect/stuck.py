"""Finding the facilities and storages that will never take another transaction.

Every resource that is full or unavailable starts as closed. The search follows all the routes that
the transactions now in the model, and those to come, could take, but does not pass a closed
resource. A resource opens when the search comes to a block that would free it. Where the text does
not show what happens, it is taken to open, so what stays closed is surely stuck.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator

from gpss.engine.blocks.timing import Generate
from gpss.engine.core.entity import Resource
from gpss.engine.core.facility import Facility
from gpss.engine.core.transaction import Transaction
from gpss.engine.inspect.scene import EntityId, Scene, id_of
from gpss.language import ANYWHERE, Block, EntityClass, blocks, commands


def line_length(resource: Resource) -> int:
    """How many wait for a resource, in its lines or at a test of it."""
    pending = resource.pending.size if isinstance(resource, Facility) else 0
    return resource.delay.size + pending + len(resource.retry or ())


def awaited_by(x: Transaction) -> Resource | None:
    """The resource in whose line a transaction stands, or the one that its test reads alone."""
    if x.chain is not None:
        return x.chain.resource
    watched = list(dict.fromkeys(x.watched or ()))
    return watched[0] if len(watched) == 1 and isinstance(watched[0], Resource) else None


def stuck_resources(scene: Scene) -> list[Resource]:
    """The resources that some transaction waits for, and will wait for to the end of any run."""
    resources = scene.resources()
    awaited = [each for each in resources if line_length(each)]
    if all(map(_is_plainly_working, awaited)):
        return []
    closed = _Search(scene, resources).closed_for_ever()
    return [each for each in awaited if id_of(each) in closed]


def _is_plainly_working(resource: Resource) -> bool:
    """Whether it is a facility that changed hands a short while ago, and whose owner is at work."""
    if not (isinstance(resource, Facility) and resource.available):
        return False
    is_recent = resource.machine.clock - resource.held_since < resource.period() / 10
    return resource.owner is None or (resource.owner.scheduled and is_recent)


class _Search:
    """One search for what can still happen."""

    def __init__(self, scene: Scene, resources: list[Resource]) -> None:
        self.scene = scene
        self.routes = scene.routes
        self.resources = {id_of(each): each for each in resources}
        self.unavailable = {id_of(each) for each in resources if not each.available}
        self.full = {id_of(each) for each in resources if _is_full(each)}
        self.seen: set[int] = set()  # blocks that a transaction can enter
        self.to_enter: list[int] = []  # blocks that a transaction can come to
        self.to_check: list[EntityId] = []  # resources that may have opened
        # For each closed resource, the blocks at which it has held up the search.
        self.refusing: defaultdict[EntityId, list[int]] = defaultdict(list)
        # For each resource, the facilities whose owners wait for it.
        self.behind: defaultdict[EntityId, list[EntityId]] = defaultdict(list)

    def closed_for_ever(self) -> set[EntityId]:
        """Make the search, and give the resources that it could not open."""
        self._judge_owners()
        self.to_enter += self._starts()
        while self.to_enter or self.to_check:
            if self.to_enter:
                self._enter(self.to_enter.pop())
            elif not self._is_closed(resource := self.to_check.pop()):
                self.to_enter += self.refusing.pop(resource, ())
                self._free(*self.behind.pop(resource, ()))
        return self.full | self.unavailable

    def _is_closed(self, resource: EntityId) -> bool:
        return resource in self.full or resource in self.unavailable

    def _free(self, *resources: EntityId) -> None:
        """Note that these resources can have room again."""
        self.to_check += self.full.intersection(resources)
        self.full.difference_update(resources)

    def _judge_owners(self) -> None:
        """Only its owner can release a facility, so each opens if its owner can move."""
        for key, facility in self.resources.items():
            if not (isinstance(facility, Facility) and (owner := facility.owner)):
                continue
            awaited = awaited_by(owner)
            is_in_model = owner.block is not self.scene.machine.nowhere
            if awaited and self._is_closed(id_of(awaited)):
                self.behind[id_of(awaited)].append(key)
            elif is_in_model and self._may_release(owner, facility):
                self._free(key)

    def _may_release(self, owner: Transaction, facility: Facility) -> bool:
        """Whether a route from the owner leads to a block that gives the facility back."""
        if not line_length(facility):
            return True  # nobody waits for it, so it is not worth a search
        routes, wanted = self.routes, (id_of(facility), (facility.kind, None))
        waiting = [
            block.number for block in (owner.block, owner.next) if block.number in routes.numbers
        ]
        seen = set(waiting)
        while waiting:
            block = routes.block(number := waiting.pop())
            if number in routes.computed or isinstance(block, blocks.Link):
                return True
            if block.gives_back and self.scene.acted_on(number) in wanted:
                return True
            onward = set(routes.onward[number]) - seen
            seen |= onward
            waiting += onward
        return False

    def _starts(self) -> Iterator[int]:
        """The blocks that transactions may enter next, or that make more of them."""
        arriving = None  # the GENERATEs that have a transaction on its way, found only if needed
        for block in self.scene.blocks():
            if block.content > 0:
                yield from self._onward(block.number)
            if isinstance(block, Generate):
                if block.limit is not None and arriving is None:
                    alive = self.scene.machine.population.alive()
                    arriving = {x.next.number for x in alive if x.unborn}
                if block.limit is None or not block.is_primed or block.number in (arriving or ()):
                    yield block.number
        for command in self.scene.program.commands:
            yield from map(self.scene.program.block_number, command.dispatches)

    def _onward(self, number: int) -> list[int]:
        """The blocks to which the text shows that a block leads. It may lead to any other too."""
        if number in self.routes.computed:
            self._go_anywhere()
        return self.routes.onward[number]

    def _go_anywhere(self) -> None:
        """Search from every block, since a computed destination may be any of them."""
        if ANYWHERE not in self.seen:
            self.seen.add(ANYWHERE)
            self.to_enter += self.routes.numbers

    def _enter(self, number: int) -> None:
        """Go through a block unless it refuses, and open what it would free or make available."""
        if number in self.seen or number not in self.routes.numbers:
            return
        block, target = self.routes.block(number), self.scene.acted_on(number)
        may_refuse = isinstance(block, blocks.Seize | blocks.Enter)
        if target and may_refuse and self._refuses(number, target):
            self.refusing[target].append(number)
            return
        self.seen.add(number)
        self.to_enter += (*self._onward(number), *self.routes.sent[number])
        if isinstance(block, blocks.Displace | commands.Clearing | commands.Capacities):
            self._free(*self.full)
        elif target and isinstance(block, blocks.FAvail | blocks.SAvail):
            opened = self._among(self.unavailable, target)
            self.to_check += opened
            self.unavailable.difference_update(opened)
        elif target and _frees_others(block):
            self._free(*self._among(self.full, target))

    def _refuses(self, number: int, target: EntityId) -> bool:
        """Whether the SEIZE or the ENTER of that number still refuses, so far in the search."""
        if target in self.unavailable:
            return True
        if target not in self.full:
            return False
        resource = self.resources[target]
        return resource.capacity - resource.content < self.scene.units_asked(number)

    @staticmethod
    def _among(resources: set[EntityId], target: EntityId) -> list[EntityId]:
        """Those of the resources that a block with this target may act on."""
        if target.number is None:
            return [each for each in resources if each.kind == target.kind]
        return [target] if target in resources else []


def _frees_others(block: Block) -> bool:
    """Whether the block can free what another transaction holds."""
    if isinstance(block, blocks.FUnavail):
        return block.owner_mode == "RE" or block.owner_exit is not None
    return block.gives_back is EntityClass.STORAGE or (
        isinstance(block, blocks.Preempt) and block.owner_exit is not None
    )


def _is_full(resource: Resource) -> bool:
    """Whether it has no room, or too little for those in its line."""
    if isinstance(resource, Facility):
        return resource.owner is not None
    return resource.content >= resource.capacity or (resource.available and resource.delay.size > 0)
