"""The entities of one class, by number."""

from __future__ import annotations

from collections.abc import Callable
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
        """For an operand that is computed, and so is looked up again and again."""
        if 0 <= number < len(self.listed):
            listed = self.listed[number]
            if listed is not None:
                return listed
        return self._list(number)

    def _list(self, number: i64) -> Entity:
        entity = self.fetch(number)
        if number < _LISTED:
            gap: list[Entity | None] = [None]
            self.listed.extend(gap * (number + 1 - len(self.listed)))
            self.listed[number] = entity
        return entity

    def fetch(self, number: i64) -> Entity:
        entity = self.entities.get(number)
        if entity is not None:
            return entity
        if self.is_declared and number > 0:
            name = self.machine.name_of(self.kind, number)
            if self.kind == "block":
                raise Fault(f"there is no block {name}", f"the last is {len(self.entities)}")
            verb = "MATRIX" if self.kind[0] == "M" else self.kind.upper()
            raise Fault(f"no {verb} {name} is defined", f"define it with {verb}, before the START")
        return self.define(number)

    def define(self, number: i64) -> Entity:
        if number in self.entities:
            return self.entities[number]
        if number < 1:
            raise Fault(
                f"there is no {self.kind} {number}: numbers start at 1",
                "a word such as Q1, S2 or F3 is an SNA, and stands for its value, not for a name",
            )
        if len(self.entities) >= self.machine.most_entities:
            raise Fault(
                f"the limit of {len(self.entities):,} entities of the class {self.kind} is reached",
                "raise the limit with `--max-entities`",
            )
        entity = self.entities[number] = self.make(number)
        return entity

    def ordered(self) -> list[Entity]:
        return [self.entities[number] for number in sorted(self.entities)]
