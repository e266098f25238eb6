"""The main statistics of a simulation's entities, under the SNAs that read them."""

from __future__ import annotations

from collections.abc import Iterator

from gpss.engine import Simulation
from gpss.engine.core import entity as readings
from gpss.engine.core.cells import Cell
from gpss.engine.core.entity import Entity
from gpss.engine.entities import SAVEVALUE_KINDS
from gpss.results.snapshot import Datum

# For each class of entity, its main statistics: the SNA, and the attribute that it reads.
_MAIN = {
    "facility": (("FR", readings.UTILISATION), ("FT", readings.MEAN_TIME)),
    "storage": (("SR", readings.UTILISATION), ("SA", readings.MEAN_CONTENT)),
    "queue": (("QA", readings.MEAN_CONTENT), ("QT", readings.MEAN_TIME), ("QM", readings.MAXIMUM)),
    "chain": (("CA", readings.MEAN_CONTENT), ("CT", readings.MEAN_TIME)),
    "table": (("TB", readings.MEAN), ("TD", readings.DEVIATION)),
    **{kind: ((kind, readings.CONTENT),) for kind in SAVEVALUE_KINDS},
}
# The fewer statistics that fit in a row of `--every`.
_IN_A_ROW = {
    "facility": (("FR", readings.UTILISATION),),
    "storage": (("SR", readings.UTILISATION),),
    "queue": (("Q", readings.CONTENT), ("QA", readings.MEAN_CONTENT), ("QT", readings.MEAN_TIME)),
    "chain": (("CH", readings.CONTENT),),
    "table": (("TB", readings.MEAN),),
    **{kind: ((kind, readings.CONTENT),) for kind in SAVEVALUE_KINDS},
}


def named_entities(simulation: Simulation, kind: str) -> Iterator[tuple[str, Entity]]:
    """The entities of a class, each with what follows the class in its SNAs: `$LINE`, or `3`."""
    if entities := simulation.entities.all(kind, Entity):
        names = simulation.entities.names(kind)
        for entity in entities:
            number = entity.number
            suffix = f"${names[number]}" if number in names else str(number)
            yield suffix, entity


def main_statistics(simulation: Simulation, brief: bool = False) -> dict[str, Datum]:
    """The main statistics of every entity that exists so far, under the SNAs that read them.

    A savevalue that holds no number is left out. `brief` asks for the fewer that fit in a row.
    """
    return {
        sna + suffix: entity.attribute(code)
        for kind, statistics in (_IN_A_ROW if brief else _MAIN).items()
        for suffix, entity in named_entities(simulation, kind)
        for sna, code in statistics
        if not (isinstance(entity, Cell) and entity.other is not None)
    }
