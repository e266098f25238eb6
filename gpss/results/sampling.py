"""Reading measures while a model runs, without changing what it does."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence

from gpss.engine import Alarm, Simulation
from gpss.engine.core import meter
from gpss.engine.core.data import Cell
from gpss.engine.core.meter import Meter
from gpss.engine.entities import SAVEVALUE_KINDS
from gpss.model import formula
from gpss.results.capture import plain
from gpss.results.snapshot import Datum, Series
from gpss.source import Diagnostic, GpssError

MOST_SAMPLES = 1_000_000
# For each class of entity, its main statistics: the SNA, and the attribute that it reads.
_MAIN = {
    "facility": (("FR", meter.UTILISATION), ("FT", meter.MEAN_TIME)),
    "storage": (("SR", meter.UTILISATION), ("SA", meter.MEAN_CONTENT)),
    "queue": (("QA", meter.MEAN_CONTENT), ("QT", meter.MEAN_TIME), ("QM", meter.MAXIMUM)),
    "chain": (("CA", meter.MEAN_CONTENT), ("CT", meter.MEAN_TIME)),
    "table": (("TB", meter.MEAN), ("TD", meter.DEVIATION)),
    **{kind: ((kind, meter.CONTENT),) for kind in SAVEVALUE_KINDS},
}
_IN_A_ROW = {
    "facility": (("FR", meter.UTILISATION),),
    "storage": (("SR", meter.UTILISATION),),
    "queue": (("Q", meter.CONTENT), ("QA", meter.MEAN_CONTENT), ("QT", meter.MEAN_TIME)),
    "chain": (("CH", meter.CONTENT),),
    "table": (("TB", meter.MEAN),),
    **{kind: ((kind, meter.CONTENT),) for kind in SAVEVALUE_KINDS},
}


def named_entities(simulation: Simulation, kind: str) -> Iterator[tuple[str, Meter]]:
    """Each with what follows the class in its SNAs: `$LINE`, or `3`."""
    if entities := simulation.entities.all(kind, Meter):
        names = simulation.entities.names(kind)
        for entity in entities:
            yield (
                f"${names[entity.number]}" if entity.number in names else str(entity.number),
                entity,
            )


def main_statistics(simulation: Simulation, brief: bool = False) -> dict[str, Datum]:
    """Those of every entity that exists so far, by the SNAs that read them."""
    return {
        sna + suffix: entity.attribute(code)
        for kind, statistics in (_IN_A_ROW if brief else _MAIN).items()
        for suffix, entity in named_entities(simulation, kind)
        for sna, code in statistics
        if not (isinstance(entity, Cell) and entity.other is not None)
    }


class Sampler:
    """Reads the measures, or the main statistics, at each interval. It keeps or passes on the rows."""

    def __init__(
        self,
        simulation: Simulation,
        interval: float,
        measures: Sequence[str],
        pass_on: Callable[[float, dict[str, Datum]], None] | None,
    ) -> None:
        self.simulation = simulation
        self.gauges = {
            text: simulation.gauge(formula(simulation.program, text)) for text in measures
        }
        self.pass_on = pass_on
        self.count = 0
        self.kept: list[tuple[float, dict[str, Datum]]] = []
        simulation.add_alarm(Alarm(interval, self._sample, interval))

    def _sample(self) -> None:
        self.count += 1
        if self.count > MOST_SAMPLES:
            message = f"`--every` would give more than {MOST_SAMPLES:,} rows"
            raise GpssError(Diagnostic(message, help="choose a longer interval"))
        row = {text: self._read(gauge) for text, gauge in self.gauges.items()}
        row = row or main_statistics(self.simulation, brief=True)
        if self.pass_on:
            self.pass_on(self.simulation.clock, row)
        else:
            self.kept.append((self.simulation.clock, row))

    def _read(self, gauge: Callable[[], object]) -> Datum:
        try:
            return plain(gauge())
        except GpssError as error:
            if not error.diagnostics[0].message.startswith("division by zero"):
                raise
            return None

    def series(self) -> Series:
        measures = tuple(dict.fromkeys(measure for _, row in self.kept for measure in row))
        rows = [tuple(map(row.get, measures)) for _, row in self.kept]
        return Series(measures, [time for time, _ in self.kept], rows)
