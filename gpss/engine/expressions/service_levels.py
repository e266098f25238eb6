"""The measures `Percentile` and `Within`, which read the sketch of a queue or a table."""

from __future__ import annotations

from typing import Final, final

from gpss.engine.core.faults import Fault, shown
from gpss.engine.core.queue import Queue
from gpss.engine.core.sketch import Sketch
from gpss.engine.core.table import Table
from gpss.engine.core.transaction import Transaction
from gpss.engine.expressions.references import Reference
from gpss.engine.expressions.value import Value

# The last two serve experiments, which pool runs: how many observations there are, and their list.
READINGS: Final = ("PERCENTILE", "WITHIN", "OBSERVED", "OUTLINE")


@final
class ServiceLevel(Value):
    """One of the `READINGS` of a sketch."""

    def __init__(self, reads: str, which: Reference, level: Value) -> None:
        super().__init__()
        self.reads = reads
        self.which = which
        self.level = level

    def number(self, x: Transaction) -> float:
        sketch, level = self._sketch(x), self.level.number(x)
        if self.reads == "OBSERVED":
            return sketch.count
        if self.reads == "WITHIN":
            return sketch.within(level)
        if not 0.0 <= level <= 100.0:
            raise Fault(
                f"a percentile lies from 0 to 100, and this one is {shown(level)}",
                "for the value that 95% do not exceed, write Percentile(NAME,95)",
                code="bad-percentile",
            )
        return sketch.percentile(level)

    def value(self, x: Transaction) -> object:
        if self.reads == "OUTLINE":
            return self._sketch(x).outline()
        return self.number(x)

    def _sketch(self, x: Transaction) -> Sketch:
        entity = self.which.get(x)
        sketch: Sketch | None = None
        if isinstance(entity, Queue):
            sketch = entity.sketch
        elif isinstance(entity, Table):
            entity.catch_up()
            sketch = entity.sketch
        if sketch is None:
            raise Fault(
                f"the single observations of {entity.describe()} have not been kept",
                "name Percentile and Within as measures before the run, as with `--measure`",
                code="observations-not-kept",
            )
        return sketch
