"""A simulation beside its text: which statements act on which of its entities."""

from __future__ import annotations

from collections import defaultdict
from functools import cached_property

from gpss.engine import Simulation
from gpss.engine.core.block import Block
from gpss.engine.core.entity import Entity
from gpss.language import Expr, blocks
from gpss.language.constants import Constants
from gpss.language.routes import Routes
from gpss.source import Span

EntityId = tuple[str, int | None]
"""A class of entity and a number. None is a number that the run computes."""


def id_of(entity: Entity) -> EntityId:
    return entity.kind, entity.number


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
        return Constants(self.program)

    def has_warned(self, code: str) -> bool:
        """Whether checking gave a warning with this code."""
        return any(each.code == code for each in self.program.warnings)

    def blocks(self) -> list[Block]:
        """The blocks as they run, with their counts."""
        return self.entities.all("block", Block)

    def extent(self, number: int) -> Span:
        """The text of the block with this number."""
        model = self.simulation.statements
        return model[max(1, min(number, len(model))) - 1].origin.extent

    def number_of(self, operand: Expr) -> int | None:
        """The number of the entity that an operand names: 0 if its name has none yet."""
        key = self.constants.key(operand)
        if isinstance(key, str):
            cell = self.entities.symbols.get(key)
            return int(cell.content) if cell else 0
        return None if key is None else int(key)

    def acted_on(self, number: int) -> EntityId | None:
        """The entity that a block takes, gives back, opens or closes."""
        block = self.simulation.statements[number - 1]
        kind, operand = next(block.entities(), (None, None))
        return (kind, self.number_of(operand)) if kind and operand else None

    def takers_and_givers(self) -> tuple[dict[EntityId, list[int]], dict[EntityId, list[int]]]:
        """For each entity, the blocks that take it, and those that give it back."""
        takers, givers = (
            defaultdict[EntityId, list[int]](list),
            defaultdict[EntityId, list[int]](list),
        )
        for number, block in enumerate(self.simulation.statements, 1):
            if (block.takes or block.gives_back) and (entity := self.acted_on(number)):
                (takers if block.takes else givers)[entity].append(number)
        return takers, givers

    def units_asked(self, number: int) -> float:
        """The fewest units that a transaction may ask for at a block."""
        block = self.simulation.statements[number - 1]
        units = self.constants.value(block.units) if isinstance(block, blocks.Enter) else None
        return 1.0 if units is None else units
