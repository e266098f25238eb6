"""The result of `gpss.fit`."""

from __future__ import annotations

import math
from dataclasses import dataclass
from html import escape
from os import PathLike
from typing import Any

from gpss.fitting.fit_reports import HEADINGS, ranking_row
from gpss.fitting.ranking import Candidate
from gpss.reports.charts import Chart, notebook_html, save_charts
from gpss.reports.frames import data_frame
from gpss.source import Diagnostic, printable


@dataclass(frozen=True, kw_only=True, repr=False)
class Fit:
    """The distribution that was chosen for some observations, and the evidence for it."""

    family: str
    """Its name, or `empirical`."""
    parameters: dict[str, float]
    operand: str
    """What draws from it in a model. An empirical one needs the FUNCTION in `statements`."""
    statements: str
    """Lines to paste into a model: any FUNCTION, and then a block that uses the operand."""
    candidates: tuple[Candidate, ...]
    """Every family that was fitted, from the lowest AIC."""
    observations: tuple[float, ...]
    unit: str
    """That of durations and time-stamps. It is empty for plain numbers."""
    by_hour: str | None
    """For gaps between times of day, a whole model of one day's arrivals."""
    rate_varies: bool
    warnings: tuple[Diagnostic, ...]
    charts: tuple[Chart, ...]
    _summary: str
    _ranking: str
    _choice: str

    @property
    def report(self) -> str:
        """What `gpss fit` prints."""
        return "\n\n".join([self._summary, self._ranking, self._conclusion()])

    def _conclusion(self) -> str:
        """The end of the report: the choice, its statements, and any model of arrivals by hour."""
        parts = [self._choice, self.statements]
        if self.rate_varies and self.by_hour:
            parts += ["The rate varies through the day. This model follows it:", self.by_hour]
        return "\n\n".join(parts)

    def frame(self) -> Any:
        """A pandas data frame with a row for each family, and a column for each parameter."""
        names = list(dict.fromkeys(name for each in self.candidates for name in each.parameters))
        columns = ["family", "aic", "distance", "p_value", "rejected", "chosen", *names]
        rows = []
        for each in self.candidates:
            test = (each.aic, each.distance, each.p_value, each.is_rejected)
            parameters = [each.parameters.get(name, math.nan) for name in names]
            rows.append((each.family, *test, each.family == self.family, *parameters))
        return data_frame(columns, rows)

    def plot(self, path: str | PathLike[str]) -> None:
        """Save the charts as PNG, SVG or PDF, according to the end of the file's name."""
        save_charts(self.charts, path)

    def __str__(self) -> str:
        return self.report

    def __repr__(self) -> str:
        return f"<Fit {self.family} to {len(self.observations)} observations: {self.operand}>"

    def _repr_html_(self) -> str:
        def row(tag: str, cells: tuple[str, ...]) -> str:
            return f"<tr>{''.join(f'<{tag}>{escape(cell)}</{tag}>' for cell in cells)}</tr>"

        def text(content: object) -> str:
            return f"<pre>{escape(printable(str(content)))}</pre>"

        rows = [row("th", HEADINGS), *(row("td", ranking_row(each)) for each in self.candidates)]
        return "\n".join(
            [
                text(self._summary),
                *map(text, self.warnings),
                f"<table>{''.join(rows)}</table>",
                notebook_html(self.charts),
                text(self._conclusion()),
            ]
        )
