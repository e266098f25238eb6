"""From an operand to the entity or the block that it stands for.

One that is a number or a name is looked up once, and again only if the name's value changes.
"""

from __future__ import annotations

from typing import Final, cast, final

from mypy_extensions import i64

from gpss.engine.core.block import Block
from gpss.engine.core.cells import Cell
from gpss.engine.core.entity import Entity
from gpss.engine.core.faults import Fault, whole
from gpss.engine.core.registry import Registry
from gpss.engine.core.transaction import Transaction
from gpss.engine.expressions.value import Value

# Each DoCommand links new operands, which a name must not keep alive for ever. At this many it
# forgets them all, and those that are still in use come back.
_MOST_DEPENDENTS: Final = 2_000


class Reference:
    """An operand that stands for an entity. `name` is set if the operand is a bare name."""

    def __init__(
        self, registry: Registry, source: Value, is_fixed: bool, name: Cell | None
    ) -> None:
        self.registry: Final = registry
        self.source: Final = source
        self.is_fixed = is_fixed
        self.name: Final = name
        self.entity: Entity | None = None

    def get(self, x: Transaction) -> Entity:
        """The entity, for a block that acts on it."""
        if self.entity is not None:
            return self.entity
        return self.look_up(x)

    def read(self, x: Transaction) -> Entity:
        """The entity, for an expression or a test that reads it."""
        entity = self.get(x)
        entity.consult()
        return entity

    def dependence(self) -> i64:
        """What the choice of entity depends on, as in core/dependence.py."""
        return self.source.dependence()

    def look_up(self, x: Transaction) -> Entity:
        """Work out the operand, and find the entity of that number."""
        number = whole(self.source.number(x))
        return self._settle(number) if self.is_fixed else self.registry.find(number)

    def _settle(self, number: i64) -> Entity:
        """Keep the entity, and ask the name to say when its value changes."""
        is_new = number not in self.registry.entities
        entity = self.entity = self.registry.fetch(number)
        self.registry.machine.undo_at_restart(self.forget)
        name = self.name
        if name is not None:
            if is_new:
                entity.named_by = name
            if name.dependents is None or len(name.dependents) >= _MOST_DEPENDENTS:
                for dependent in name.dependents or []:
                    dependent.forget()
                name.dependents = []
            name.dependents.append(self)
        return entity

    def forget(self) -> None:
        """Look the entity up again at the next use."""
        self.entity = None


@final
class Destination(Reference):
    """An operand that stands for a block to which a transaction is sent."""

    def __init__(
        self, registry: Registry, source: Value, is_fixed: bool, name: Cell | None
    ) -> None:
        super().__init__(registry, source, is_fixed, name)
        self.target: Block | None = None

    def block(self, x: Transaction) -> Block:
        """The block to which this transaction is sent."""
        target = self.target
        if target is not None:
            return target
        name = self.name
        if name is not None and not name.is_given:
            advice = f"put `{name.name}` before the block that is meant"
            raise Fault(f"no block is labelled `{name.name}`", advice, code="undefined-label")
        target = cast(Block, self.look_up(x))
        if self.is_fixed:
            self.target = target
        return target

    def forget(self) -> None:
        self.entity = None
        self.target = None
