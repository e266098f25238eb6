"""The watched expressions of a run, and their values over time in bounded memory."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from gpss.reports.numbers import brief
from gpss.reports.run_charts import sample_charts
from gpss.results import Datum, Series
from gpss.session import Session
from gpss.source import GpssError
from gpss.studio.messages import Plot

_FIRST_INTERVAL = 2.0**-12
_MOST_READINGS = 400
# A model that repeats its run many times is read less often, or it would spend its time on that.
_RUNS_READ_IN_FULL = 10
_MOST_READINGS_LATER = 40


class Watches:
    """Reads the expressions at an interval, which doubles whenever there are too many readings.

    So nobody has to know beforehand how long the run is, or what its unit of time is.
    """

    def __init__(self, session: Session) -> None:
        self.session = session
        self.expressions: tuple[str, ...] = ()
        self.interval = _FIRST_INTERVAL
        self.readings: list[tuple[float, dict[str, Datum]]] = []
        self.runs = 1

    def _set_interval(self) -> None:
        """Have the session tell the time at each interval.

        It samples only the clock, so that a fault in a watch cannot fail the run.
        """
        self.session.sample(self.interval, ["AC1"])

    def choose(self, expressions: Sequence[str]) -> None:
        """Watch these expressions. A run that has never had any is not sampled at all."""
        if expressions and not self.expressions:
            self._set_interval()
        self.expressions = tuple(expressions)

    def read(self, time: float) -> None:
        """Take the reading that is due. A CLEAR sets the clock back, and begins the plots anew."""
        if self.readings and time <= self.readings[-1][0]:
            self.readings.clear()
            self.runs += 1
            self._set_interval()
        self.readings.append((time, self._values()))
        most = _MOST_READINGS if self.runs <= _RUNS_READ_IN_FULL else _MOST_READINGS_LATER
        if len(self.readings) >= most:
            self.readings = self.readings[1::2]
            self.interval *= 2
            self._set_interval()

    def _values(self) -> dict[str, Datum]:
        return {expression: self._value(expression) for expression in self.expressions}

    def _value(self, expression: str) -> Datum:
        """The expression's value now, or None if it cannot be worked out."""
        try:
            return self.session.value(expression)
        except GpssError:
            return None

    def series(self) -> Series | None:
        """The readings, if anything is watched."""
        return Series.of(self.readings) if self.expressions else None

    def plots(self) -> Iterator[Plot]:
        """Each expression with its value now, and with a chart if it has had earlier ones."""
        clock, now = self.session.status.clock, self._values()
        readings = self.readings
        if readings and clock > readings[-1][0]:
            readings = [*readings, (clock, now)]
        times = [time for time, _ in readings]
        for expression, value in now.items():
            rows: list[tuple[Datum, ...]] = [(values.get(expression),) for _, values in readings]
            has_history = sum(row != (None,) for row in rows) > 1
            charts = sample_charts(Series((expression,), times, rows)) if has_history else []
            caption = f"now {brief(value)}"
            if charts:
                caption += f", read every {self.interval:g}"
            yield Plot(expression, caption, next(iter(charts), None), is_watch=True)
