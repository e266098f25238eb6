"""Following each stay of a transaction in the model, and in its queues and resources."""

from __future__ import annotations

from collections import OrderedDict
from collections.abc import Callable

from gpss.engine import Simulation
from gpss.engine.core.entity import Entity
from gpss.engine.core.transaction import Transaction
from gpss.language.entity_classes import FIRST_NAME_NUMBER
from gpss.results.live import Stay


class _Place:
    """The model or one entity, with the stays in it that have not ended."""

    def __init__(self, kind: str, name: str) -> None:
        self.kind = kind
        self.name = name
        # For each transaction, the start and the units of each of its stays. The oldest come first.
        self.open: OrderedDict[int, list[tuple[float, float]]] = OrderedDict()


class StayLog:
    """Passes on each stay as it ends, and so remembers only those that are going on."""

    def __init__(self, simulation: Simulation, pass_on: Callable[[Stay], None]) -> None:
        self.entities = simulation.entities
        self.machine = simulation.machine
        self.pass_on = pass_on
        self.places: dict[Entity | None, _Place] = {None: _Place("model", "")}
        self.names: dict[str, dict[int, str]] = {}
        self.runs = simulation.runs
        self.run_number = self.runs.run_number  # that of the run to which the open stays belong
        self.machine.hooks.on_stay = self._changed

    def unfinished(self) -> list[Stay]:
        """The stays that are going on, in the order in which they began."""
        stays = [
            Stay(number, place.kind, place.name, start, end=None, units=int(units))
            for place in self.places.values()
            for number, held in place.open.items()
            for start, units in held
        ]
        return sorted(stays, key=lambda stay: (stay.start, stay.transaction))

    def flush(self) -> None:
        """Pass on the stays that are going on as unfinished, and forget them."""
        for stay in self.unfinished():
            self.pass_on(stay)
        for place in self.places.values():
            place.open.clear()

    def _changed(self, x: Transaction, entity: Entity | None, units: float) -> None:
        """The transaction has taken so many units or, if they are negative, given them back."""
        if self.run_number != self.runs.run_number:  # a CLEAR has cut the open stays short
            self.run_number = self.runs.run_number
            self.flush()
        place = self.places.get(entity) or self._new_place(entity)
        if units > 0.0:
            place.open.setdefault(x.number, []).append((self.machine.clock, units))
        else:
            self._end(place, x, -units)

    def _new_place(self, entity: Entity | None) -> _Place:
        assert entity
        kind = "user chain" if entity.kind == "chain" else entity.kind
        self.places[entity] = _Place(kind, self._name(entity))
        return self.places[entity]

    def _name(self, entity: Entity) -> str:
        """The entity's name. The names of its class are gathered again only if it may have one."""
        number = int(entity.number)
        if entity.named_by or entity.kind not in self.names or number in self._given_numbers():
            self.names[entity.kind] = self.entities.names(entity.kind)
        return self.names[entity.kind].get(number, str(number))

    def _given_numbers(self) -> range:
        """The numbers that GPSS World has given to names so far."""
        return range(FIRST_NAME_NUMBER, self.machine.last_name + 1)

    def _end(self, place: _Place, x: Transaction, units: float) -> None:
        """End stays of so many units.

        Any transaction may LEAVE a storage or DEPART a queue. If it holds nothing there itself, it
        ends the stay of the one that it was split from or, failing that, the oldest.
        """
        holders = place.open
        while units > 0.0 and holders:
            number = x.number
            if number not in holders:
                number = x.family if x.family in holders else next(iter(holders))
            held = holders[number]
            start, taken = held[0]
            ended = min(units, taken)
            if ended < taken:
                held[0] = (start, taken - ended)
            elif len(held) > 1:
                del held[0]
            else:
                del holders[number]
            units -= ended
            clock = self.machine.clock
            self.pass_on(Stay(number, place.kind, place.name, start, clock, int(ended)))
