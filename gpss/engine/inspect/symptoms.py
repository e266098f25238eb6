"""The diagnosis after a run: what the state of a simulation shows to be amiss.

It only reads, so it changes no digit, and it costs nothing while the run goes on.
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from gpss.engine import Simulation
from gpss.engine.inspect.jams import jams
from gpss.engine.inspect.overloads import arrivals_held_back, overloads
from gpss.engine.inspect.related_seeds import related_streams
from gpss.engine.inspect.scene import Scene
from gpss.engine.inspect.table_faults import table_faults
from gpss.engine.inspect.untimely_ends import services_of_no_time, untimely_ends
from gpss.source import Diagnostic

_MOST_OF_A_KIND = 3


class _Moment(NamedTuple):
    """A point in the life of a simulation. If two are equal, nothing has moved between them."""

    run_number: int
    moves: int
    clock: float


class Diagnosis:
    """The findings on one simulation. The terminal, the page and the API all show this one list."""

    def __init__(self, simulation: Simulation) -> None:
        self.simulation = simulation
        self.scene = Scene(simulation)
        self.reports = 0  # how many the model has asked for
        self.earlier: list[Diagnostic] = []  # the findings on runs that a CLEAR has ended
        # The findings at the latest report that ended a START, with its number and its moment.
        self.reported: list[Diagnostic] = []
        self.reported_number = 0
        self.reported_at: _Moment | None = None

    def _now(self) -> _Moment:
        simulation = self.simulation
        return _Moment(simulation.runs.run_number, simulation.machine.moves, simulation.clock)

    def note_report(self) -> None:
        """Diagnose a run that has ended, since a CLEAR or a RESET may wipe out the evidence."""
        self.reports += 1
        if not self.simulation.runs.unfinished:
            self.earlier = self._of_ended_runs(is_last=False)
            self.reported, self.reported_number = self._present(), self.reports
            self.reported_at = self._now()

    def findings(self) -> list[Diagnostic]:
        """The findings on the present state and on earlier runs. Each is told once."""
        present = self.reported if self._now() == self.reported_at else self._present()
        return _each_once([*present, *self._of_ended_runs(is_last=True)])

    def _of_ended_runs(self, is_last: bool) -> list[Diagnostic]:
        """The findings on runs before the latest CLEAR, each with the number of its report."""
        if self.reported_at and self.reported_at.run_number == self.simulation.runs.run_number:
            return self.earlier
        is_only = is_last and self.reports == 1
        where = () if is_only else (f"this was found at report {self.reported_number}",)
        ended = (each._replace(notes=(*each.notes, *where)) for each in self.reported)
        return _each_once([*self.earlier, *ended])

    def _present(self) -> list[Diagnostic]:
        """The findings on the present state, without those that another finding explains.

        A jam explains the lines behind it, and either explains what the tables then show.
        """
        scene = self.scene
        if not scene.simulation.machine.moves:
            return []
        found = list(jams(scene)) or list(overloads(scene))
        found = found or [
            *arrivals_held_back(scene),
            *untimely_ends(scene),
            *services_of_no_time(scene),
        ]
        if not found and not scene.has_warned("ends-early"):
            found = list(table_faults(scene))
        found += related_streams(scene)
        return [each for each in found if not was_foreseen(each, scene.program.warnings)]


def was_foreseen(found: Diagnostic, told: Iterable[Diagnostic]) -> bool:
    """Whether checking has already told of that kind of fault on that line."""
    place = (found.code, found.file, found.line)
    return any((each.code, each.file, each.line) == place for each in told)


def _each_once(found: list[Diagnostic]) -> list[Diagnostic]:
    """One finding of a kind for each line, and only the first few lines of each kind."""
    kinds: dict[str, dict[object, Diagnostic]] = {}
    for each in found:
        places = kinds.setdefault(each.code, {})
        if len(places) < (1 if each.code == "related-streams" else _MOST_OF_A_KIND):
            places.setdefault((each.file, each.line), each)
    return [each for places in kinds.values() for each in places.values()]
