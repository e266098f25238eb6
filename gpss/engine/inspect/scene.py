"""A simulation beside its text: which statements act on which of its entities."""

from __future__ import annotations

from collections import defaultdict
from functools import cached_property
from typing import NamedTuple

from gpss.engine import Simulation
from gpss.engine.core.block import Block
from gpss.engine.core.entity import Entity, Resource
from gpss.language import Expr, blocks
from gpss.language.constants import Constants
from gpss.language.routes import Routes
from gpss.source import Span


class EntityId(NamedTuple):
    """An entity, as far as the text of a block shows which it is."""

    kind: str
    number: int | None
    """None if the run computes it."""


def id_of(entity: Entity) -> EntityId:
    return EntityId(entity.kind, entity.number)


class Scene:
    """What the parts of the diagnosis share. The text is studied only if one of them asks."""

    def __init__(self, simulation: Simulation) -> None:
        self.simulation = simulation
        self.machine = simulation.machine
        self.entities = simulation.entities
        self.program = simulation.program
        self._routes: Routes | None = None

    @property
    def routes(self) -> Routes:
        """The routes through the blocks as they are now, for GPSS/H can redefine them."""
        model = tuple(self.simulation.statements)
        if self._routes is None or self._routes.program.blocks != model:
            self._routes = Routes(self.program._replace(blocks=model), self.constants)
        return self._routes

    @cached_property
    def constants(self) -> Constants:
        """The values that the text shows to be fixed."""
        return Constants(self.program)

    def has_warned(self, code: str) -> bool:
        """Whether checking gave a warning with this code."""
        return any(each.code == code for each in self.program.warnings)

    def blocks(self) -> list[Block]:
        """The blocks as they run, with their counts."""
        return self.entities.all("block", Block)

    def resources(self) -> list[Resource]:
        """The facilities, and then the storages."""
        return [*self.entities.all("facility", Resource), *self.entities.all("storage", Resource)]

    def extent(self, number: int) -> Span:
        """The text of the block with this number."""
        model = self.simulation.statements
        return model[max(1, min(number, len(model))) - 1].origin.extent

    def number_of(self, operand: Expr) -> int | None:
        """The number of the entity that an operand names.

        It is 0 for a name that has no number yet, and None if the operand is computed.
        """
        key = self.constants.key(operand)
        if isinstance(key, str):
            cell = self.entities.symbols.get(key)
            return int(cell.content) if cell else 0
        return None if key is None else int(key)

    def acted_on(self, number: int) -> EntityId | None:
        """The entity that a block takes, gives back, opens or closes."""
        block = self.simulation.statements[number - 1]
        kind, operand = next(block.entities(), (None, None))
        return EntityId(kind, self.number_of(operand)) if kind and operand else None

    def takers_and_givers(self) -> tuple[dict[EntityId, list[int]], dict[EntityId, list[int]]]:
        """For each entity, the numbers of the blocks that take it, and of those that give it back.

        An entity that has none gives an empty list.
        """
        takers: dict[EntityId, list[int]] = defaultdict(list)
        givers: dict[EntityId, list[int]] = defaultdict(list)
        for number, block in enumerate(self.simulation.statements, 1):
            if (block.takes or block.gives_back) and (entity := self.acted_on(number)):
                (takers if block.takes else givers)[entity].append(number)
        return takers, givers

    def units_asked(self, number: int) -> float:
        """The fewest units that a transaction may ask for at a block."""
        block = self.simulation.statements[number - 1]
        units = self.constants.value(block.units) if isinstance(block, blocks.Enter) else None
        return 1.0 if units is None else units
