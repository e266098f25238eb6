"""Reading a simulation for an experiment: at its end, at equal intervals, or as cycles begin."""

from __future__ import annotations

import math
from array import array
from collections.abc import Callable, Iterable, Mapping
from typing import cast

from gpss.engine import Alarm, Simulation
from gpss.engine.core.block import Block
from gpss.engine.inspect.measure import Measure as Sampled
from gpss.engine.inspect.statistics import main_statistics, named_entities
from gpss.engine.inspect.workload import work_so_far
from gpss.experiments import programs
from gpss.experiments.measures import Measure
from gpss.experiments.outcomes import CLOCK, UNDER_WAY, WORK, Row, Setup
from gpss.language import Expr
from gpss.source import Diagnostic, GpssError

Gauge = Callable[[], object]

_MOST_TIMES = 10_000
_LARGEST = 1e75  # Welch's interval takes a fourth power of the values, which must not overflow
_ENTRIES = {"facility": "FC", "queue": "QC", "chain": "CC", "table": "TC"}


def _number(text: str, value: object) -> float:
    """The value, if it is one that can be averaged."""
    if isinstance(value, float) and abs(value) < _LARGEST:
        return value
    problem = (
        f"{value:g}, which is too large to average" if isinstance(value, float) else "not a number"
    )
    advice = "measure an expression that gives a number, such as `--measure AC1`"
    raise GpssError(Diagnostic(f"`{text}` is {problem}", help=advice, code="measure-not-a-number"))


def _quiet_gauge(simulation: Simulation, expression: Expr) -> Gauge:
    """A gauge that gives 0 until the model has used the names in the expression.

    In GPSS World a name gets its number at its first use. If a reading were that use, it would
    change the numbers of the model's entities.
    """
    gauge = simulation.gauge(expression)
    names = [simulation.entities.symbol(name) for name in programs.entity_names(expression)]

    def read() -> object:
        for name in names:
            if name.other is not None:
                return 0.0
        return gauge()

    return read if names else gauge


class RowReader:
    """Reads the setup's measures, and the columns that they need."""

    def __init__(self, simulation: Simulation, setup: Setup) -> None:
        self.simulation = simulation
        self.wants_main_statistics = setup.wants_main_statistics
        self.roots = [
            (measure.text, tuple(measure.needs.items()), simulation.gauge(measure.root))
            for measure in setup.measures
            if measure.root
        ]
        # Totals serve to pool and to tell what one event is worth, which few measures need.
        columns = [
            (measure.text, key, column)
            for measure in setup.measures
            for key, column in measure.columns.items()
            if setup.pools or measure.needs or measure.tells_events
        ]
        self.gauges = [(text, key, simulation.gauge(node)) for text, key, node in columns]
        self.quiet = [(text, key, _quiet_gauge(simulation, node)) for text, key, node in columns]
        self.outliners = {
            key: simulation.gauge(call)
            for measure in setup.measures
            for key, call in measure.outlines.items()
        }

    def columns(self, brief: bool = False) -> Row:
        """Read all but the measures themselves, which does not change the run.

        With `brief`, the main statistics are those that `gpss run --every` shows.
        """
        row = self._main_statistics(brief) if self.wants_main_statistics else {}
        for text, key, gauge in self.quiet:
            row[key] = _number(text, gauge())
        return row

    def final(self) -> Row:
        """The whole row, at the end of a run. A measure that has no value is not read."""
        row = self._main_statistics(brief=False) if self.wants_main_statistics else {}
        for text, key, gauge in self.gauges:
            row[key] = _number(text, gauge())
        for text, needs, gauge in self.roots:
            row[text] = _number(text, gauge()) if not needs or _are_met(needs, row) else 0.0
        return row

    def outlines(self) -> dict[str, array[float]] | None:
        """The outline of the observations of each percentile, or None if there is none."""
        if not self.outliners:
            return None
        return {key: array("d", cast(list[float], read())) for key, read in self.outliners.items()}

    def _main_statistics(self, brief: bool) -> Row:
        """The main statistics, with the counts that they are means over."""
        found = main_statistics(self.simulation, brief)
        row = {text: _number(text, value) for text, value in found.items()}
        for kind, sna in _ENTRIES.items():
            for suffix, entity in named_entities(self.simulation, kind):
                row[sna + suffix] = entity.entries
        row["C1"] = self.simulation.elapsed
        return row


def _are_met(needs: Iterable[tuple[str, float]], row: Row) -> bool:
    """Whether the counts that a measure needs are there, so that it has a value."""
    return all(row[key] >= least for key, least in needs)


def main_statistics_in(rows: Iterable[Iterable[str]], measures: Iterable[Measure]) -> list[str]:
    """The main statistics among the keys of some rows, in the order of their first appearance.

    Their counts are left out, and so is any statistic that one of the measures names as well.
    """
    others = {"C1"}
    for measure in measures:
        others |= {measure.text, measure.text.upper(), *measure.columns}
    keys = dict.fromkeys(key for row in rows for key in row)
    return [key for key in keys if key not in others and key[:2] not in _ENTRIES.values()]


class AlarmAfterReset(Alarm):
    """An alarm that rings when a run goes on after a reset, and then at each interval.

    It is silent until it is `set`, and until any warm-up is over.
    """

    def __init__(
        self,
        simulation: Simulation,
        ring: Callable[[], None],
        interval: float = math.inf,
        warmup: float = 0.0,
    ) -> None:
        super().__init__(warmup, self._ring, interval)
        self.simulation = simulation
        self.notify = ring
        self.warmup = warmup
        self.is_set = False

    def set(self) -> None:
        self.is_set, self.rung = True, 0

    @property
    def due(self) -> float:
        if not self.is_set:
            return math.inf
        if self.rung:
            return self.first + self.rung * self.interval
        return max(self.warmup, self.simulation.clock)

    def _ring(self) -> None:
        """The intervals are counted from the time of the first ring."""
        if self.rung == 1:
            self.first = self.simulation.clock
        self.notify()


class Watch:
    """Reads the watched columns at equal intervals from the last reset, or as each cycle begins."""

    def __init__(self, simulation: Simulation, setup: Setup) -> None:
        self.simulation = simulation
        self.warmup = setup.warmup
        self.gauges = {key: _quiet_gauge(simulation, node) for key, node in setup.watched.items()}
        self.alarm = AlarmAfterReset(simulation, self._read, setup.interval, setup.warmup)
        self.readings: dict[str, array[float]] = {}
        self.in_warmup: Row = {}
        if setup.watches_work:
            self.gauges[WORK] = lambda: float(work_so_far(simulation))
        if setup.watches_cycles:
            self.gauges[CLOCK] = lambda: simulation.clock
            self.gauges[UNDER_WAY] = self._others_under_way
            self.blocks = simulation.entities.all("block", Block)
            self.timers = programs.timers(setup.program)
            simulation.on_arrival_when_empty(self._begin_cycle)
        else:
            simulation.add_alarm(self.alarm)

    def begin(self, is_wanted: bool) -> None:
        """Drop the readings so far. If none are wanted, the coming run is not read at all."""
        self.in_warmup = {}
        self.readings = {key: array("d") for key in self.gauges} if is_wanted else {}
        self.alarm.is_set, self.alarm.rung = is_wanted, 0

    def begin_again(self) -> None:
        """Start afresh, because the statistics are about to be reset."""
        reached = {key: _number("a total", gauge()) for key, gauge in self.gauges.items()}
        self.begin(is_wanted=True)
        self.in_warmup = reached

    def _others_under_way(self) -> float:
        """How many transactions are in the model, besides the one that has just arrived."""
        return sum([block.content for block in self.blocks]) - 1.0

    def _begin_cycle(self) -> None:
        if self.simulation.clock >= self.warmup and self.simulation.machine.at not in self.timers:
            self._read()

    def _read(self) -> None:
        for key, values in self.readings.items():
            values.append(_number("a total", self.gauges[key]()))


class Timeline:
    """Reads the measures at each multiple of a time, as `gpss run --every` does."""

    def __init__(self, simulation: Simulation, setup: Setup, reader: RowReader) -> None:
        self.reader = reader
        self.samplers = [
            (measure, Sampled(simulation, measure.text))
            for measure in setup.measures
            if not measure.is_constant
        ]
        self.columns: Mapping[str, array[float]] = {}
        self.alarm = Alarm(setup.every, self._read, setup.every)
        simulation.add_alarm(self.alarm)

    def _read(self) -> None:
        """Add a reading to each column. A measure that has no value yet gets NaN."""
        earlier = self.alarm.rung - 1
        if earlier >= _MOST_TIMES:
            message = f"`--every` would give more than {_MOST_TIMES:,} times"
            advice = f"choose a longer interval, as in `--every {100 * self.alarm.interval:g}`"
            raise GpssError(Diagnostic(message, help=advice, code="too-many-times"))
        row = self.reader.columns(brief=True)
        for measure, sampler in self.samplers:
            value = sampler.read() if _are_met(measure.needs.items(), row) else None
            row[measure.text] = math.nan if value is None else _number(measure.text, value)
        # After a CLEAR the times begin again, and an entity that is new was 0 until now.
        known = self.columns if earlier else {}
        self.columns = {key: known.get(key) or array("d", [0.0] * earlier) for key in row}
        for key, value in row.items():
            self.columns[key].append(value)
