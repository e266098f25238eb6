"""The entities of one class, by number."""

from __future__ import annotations

from collections.abc import Callable, Container
from typing import TYPE_CHECKING, Final, final

from mypy_extensions import i64

from gpss.engine.core.entity import Entity
from gpss.engine.core.faults import Fault

if TYPE_CHECKING:
    from gpss.engine.core.machine import Machine

# Low numbers, and World's from 10000, are looked up in a list, which needs no boxed key.
_LISTED: Final = 12_000


@final
class Registry:
    """Finds the entities of one class, and makes those that need no definition."""

    def __init__(
        self, machine: Machine, kind: str, make: Callable[[int], Entity], is_declared: bool
    ) -> None:
        self.machine = machine
        self.kind = kind
        self.make = make
        self.is_declared = is_declared  # otherwise an entity comes into being at its first use
        self.entities: dict[int, Entity] = {}
        self.listed: list[Entity | None] = []

    def find(self, number: i64) -> Entity:
        """As `fetch`, but quicker for an operand that is computed, and so is looked up often."""
        if 0 <= number < len(self.listed):
            listed = self.listed[number]
            if listed is not None:
                return listed
        return self._list(number)

    def _list(self, number: i64) -> Entity:
        """Fetch an entity, and keep it in the list if its number is low enough."""
        entity = self.fetch(number)
        if number < _LISTED:
            gap: list[Entity | None] = [None]
            self.listed.extend(gap * (number + 1 - len(self.listed)))
            self.listed[number] = entity
        return entity

    def fetch(self, number: i64) -> Entity:
        """The entity of that number, which is made now if its class allows that."""
        entity = self.entities.get(number)
        if entity is not None:
            return entity
        if self.is_declared and number > 0:
            name = self.machine.hooks.name_of(self.kind, number)
            if self.kind == "block":
                raise Fault(
                    f"there is no block {name}",
                    f"the last is {len(self.entities)}",
                    code="no-such-entity",
                )
            verb = "MATRIX" if self.kind[0] == "M" else self.kind.upper()
            raise Fault(
                f"no {verb} {name} is defined",
                f"define it with {verb}, before the START",
                code="no-such-entity",
            )
        return self.define(number)

    def define(self, number: i64) -> Entity:
        """The entity of that number, which is made now if it does not exist."""
        if number in self.entities:
            return self.entities[number]
        if number < 1:
            raise Fault(
                f"there is no {self.kind} {number}: numbers start at 1",
                "a word such as Q1, S2 or F3 is an SNA, and stands for its value, not for a name",
                code="no-such-entity",
            )
        if len(self.entities) >= self.machine.supervisor.most_entities:
            raise Fault(
                f"the limit of {len(self.entities):,} entities of the class {self.kind} is reached",
                "raise the limit with `--max-entities`",
                code="limit-reached",
            )
        entity = self.entities[number] = self.make(number)
        return entity

    def ordered(self) -> list[Entity]:
        """All the entities, by rising number."""
        return [self.entities[number] for number in sorted(self.entities)]

    def reset(self, spared: Container[Entity]) -> None:
        """Begin a new period of measurement for all but those that are spared."""
        for entity in self.ordered():
            if entity not in spared:
                entity.reset()
                entity.announce()

    def clear(self, spared: Container[Entity]) -> None:
        """Empty all but those that are spared."""
        for entity in self.entities.values():
            if entity not in spared:
                entity.clear()

    def restart(self) -> None:
        """Drop all the entities. Blocks are made only by linking, so they are emptied instead."""
        if self.kind == "block":
            self.clear(())
        else:
            self.entities.clear()
            self.listed.clear()
