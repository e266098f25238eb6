"""The contents of queues, user chains and storages over a run of any length, in bounded memory."""

from __future__ import annotations

import math
from itertools import islice, pairwise
from typing import NamedTuple

from gpss.engine import Alarm, Simulation
from gpss.engine.core.entity import Occupied
from gpss.engine.inspect.statistics import named_entities
from gpss.results.snapshot import Datum, Series

MOST_POINTS = 400
MOST_ENTITIES = 300  # of each class
_SNAS = {"queue": "Q", "chain": "CH", "storage": "S"}
# Only the last run is kept, so a model that CLEARs again and again is watched less closely.
_RUNS_WATCHED_CLOSELY = 20
_POINTS_OF_LATER_RUNS = 50


class _Point(NamedTuple):
    """One reading of all the entities that are followed."""

    time: float
    areas: tuple[float, ...]
    """The integral of each content since time 0, so that any point can be dropped."""


class _Integral:
    """The integral of an entity's content. Unlike the entity's own, it outlasts a RESET."""

    def __init__(self, entity: Occupied) -> None:
        self.entity = entity
        self.period_start = entity.period_start
        self.earlier = 0.0  # the sum over the periods that a RESET has ended
        self.latest = 0.0  # the last reading in the present period

    def read(self) -> float:
        """The integral of the content from time 0 until now."""
        if self.entity.period_start != self.period_start:
            self.period_start = self.entity.period_start
            self.earlier += self.latest
        self.latest = self.entity.area()
        return self.earlier + self.latest


class History:
    """Follows the contents. It reads after each event at first, and ever more seldom later."""

    def __init__(self, simulation: Simulation) -> None:
        self.simulation = simulation
        self.integrals: dict[Occupied, _Integral] = {}
        self.seen = dict.fromkeys(_SNAS, 0)  # how many entities of each class it has found
        self.points = [_Point(0.0, ())]
        self.spacing = 0.0  # the least time between two readings
        self.runs_watched = 0
        self.run_number: int | None = None  # that of the run to which the points belong
        self.alarm = Alarm(0.0, self._ring)
        simulation.add_alarm(self.alarm)
        simulation.before_reset(self._catch_up)

    def series(self) -> Series:
        """The latest run. A row holds the mean contents since the time before it, or since 0."""
        self._catch_up()
        names = {
            entity: sna + suffix
            for kind, sna in _SNAS.items()
            for suffix, entity in named_entities(self.simulation, kind)
        }
        rows: list[tuple[Datum, ...]] = []
        for before, after in pairwise(self.points):
            areas = zip(self._padded(before), self._padded(after), strict=True)
            duration = after.time - before.time
            rows.append(tuple(max(0.0, end - start) / duration for start, end in areas))
        times = [point.time for point in self.points[1:]]
        return Series(tuple(names[entity] for entity in self.integrals), times, rows)

    def _padded(self, point: _Point) -> tuple[float, ...]:
        """The areas of a point, with 0 for the entities that have appeared since."""
        return point.areas + (0.0,) * (len(self.integrals) - len(point.areas))

    def _catch_up(self) -> None:
        """Take a reading now, before a RESET loses the integrals or the series is made."""
        if self.simulation.clock > 0.0:
            self._ring()

    def _ring(self) -> None:
        """Take a reading, and set the alarm for the next."""
        if self.run_number != self.simulation.runs.run_number:
            self._begin_run()
        self._find_new_entities()
        areas = tuple(each.read() for each in self.integrals.values())
        self._add(_Point(self.simulation.clock, areas))
        # The alarm's first time stays 0, so that it rings at once when a CLEAR has set it back.
        self.alarm.rung, self.alarm.interval = 1, self._next_time()

    def _begin_run(self) -> None:
        """Start again after a CLEAR."""
        self.run_number = self.simulation.runs.run_number
        self.runs_watched += 1
        is_late = self.runs_watched > _RUNS_WATCHED_CLOSELY
        self.spacing = self.points[-1].time / _POINTS_OF_LATER_RUNS if is_late else 0.0
        self.points = [_Point(0.0, ())]
        self.integrals = {entity: _Integral(entity) for entity in self.integrals}

    def _find_new_entities(self) -> None:
        """Begin to follow the entities that have come into being since the last reading."""
        for kind, seen in self.seen.items():
            entities = self.simulation.entities.registry(kind).entities
            if seen < min(len(entities), MOST_ENTITIES):
                for entity in islice(entities.values(), seen, MOST_ENTITIES):
                    assert isinstance(entity, Occupied)
                    self.integrals[entity] = _Integral(entity)
                self.seen[kind] = len(entities)

    def _add(self, point: _Point) -> None:
        """Keep the point, and thin the points out if there are too many."""
        if point.time > self.points[-1].time:
            self.points.append(point)
        if len(self.points) > MOST_POINTS:
            self.spacing = point.time / (MOST_POINTS // 2)
            kept = self.points[:1]
            for each in self.points[1:-1]:
                if each.time - kept[-1].time >= self.spacing:
                    kept.append(each)
            self.points = [*kept, point]

    def _next_time(self) -> float:
        """When to read next: after the spacing, and not before something can have changed."""
        clock, future = self.simulation.clock, self.simulation.machine.future
        event = future.first().due if future.size else math.inf
        if self.simulation.continuous.defined:
            return event  # a pause between events would change the steps of the integration
        earliest = event if future.size else math.nextafter(clock, math.inf)
        return max(clock + self.spacing, earliest)
