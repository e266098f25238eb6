"""The tab of plots: watched expressions over time, and histograms. ECharts draws them live."""

from __future__ import annotations

import asyncio
import math
import re
from collections.abc import Sequence
from itertools import pairwise
from typing import Any

from nicegui import ui

from gpss.reports.charts import Bars, Chart, Line
from gpss.reports.numbers import brief
from gpss.studio.messages import Plot
from gpss.studio.panes.widgets import PICTURES, box, button, field, icon_button, on_enter, save_menu
from gpss.studio.workspace import Workspace

_drawing = asyncio.Lock()  # Matplotlib's style is global, so one picture is drawn at a time.
# These colours show well on light and on dark.
_INK, _RULE, _ACCENT, _ALERT = "#808b9b", "#808b9b33", "#3f86dd", "#d9772e"


async def save_picture(chart: Chart, format: str) -> None:
    """Have the browser save the chart, as `--plot` would draw it."""

    def draw() -> bytes:
        from gpss.reports.drawing import picture

        return picture([chart], format)

    name = re.sub(r"\W+", "-", chart.title).strip("-") or "plot"
    async with _drawing:
        ui.download.content(await asyncio.to_thread(draw), f"{name}.{format}")


class PlotsTab:
    """A card for each plot. The cards are made anew only when the list of plots changes."""

    def __init__(self, workspace: Workspace) -> None:
        self.workspace = workspace
        with box("tab-head"):
            self.hint = ui.label().classes("muted")
            self.entry = field("Watch an expression", "such as QT$Line, then Enter")
            on_enter(self.entry, workspace.watch).classes("wide")
        self.offered: Sequence[str] = ()
        self.gallery = box("gallery")
        self.cards: list[_Card] = []

    def refresh(self) -> None:
        workspace = self.workspace
        frame = workspace.steering.frame
        waiting = [Plot(text, "", is_watch=True) for text in workspace.wishes.watches]
        plots = frame.plots if frame.status else waiting
        if [plot.title for plot in plots] != [card.plot.title for card in self.cards]:
            with self.gallery.clear():
                self.cards = [_Card(plot, workspace) for plot in plots]
        for card, plot in zip(self.cards, plots, strict=True):
            card.show(plot)
        self.hint.text = "" if plots else "Name an expression, to plot it over time."
        if workspace.outline.expressions != self.offered:
            self.offered = workspace.outline.expressions
            self.entry.set_autocomplete(list(self.offered))


class _Card:
    """One plot, with its value now."""

    def __init__(self, plot: Plot, workspace: Workspace) -> None:
        self.plot, self.workspace = plot, workspace
        self.drawn: Chart | None = None
        with box("card plot"):
            with box("plot-head"):
                ui.label(plot.title).classes("plot-title")
                self.caption = ui.label().classes("muted caption")
                with icon_button("download", f"Save the plot of {plot.title}") as self.save:
                    save_menu(PICTURES, self._save)
                if plot.is_watch:
                    meaning = f"Stop watching {plot.title}"
                    icon_button("close", meaning, lambda: workspace.unwatch(plot.title))
            self.chart = ui.echart({}, renderer="svg").classes("chart")
            self.empty = ui.label("It is plotted as the model runs.").classes("empty")
            self.again = button("Run again to plot it", workspace.run_or_pause).classes(
                "link again"
            )

    async def _save(self, format: str) -> None:
        if self.plot.chart:
            await save_picture(self.plot.chart, format)

    def show(self, plot: Plot) -> None:
        """Show the plot, or else say what the user must do to get one."""
        self.plot, self.caption.text = plot, plot.caption
        self.chart.visible = self.save.visible = plot.chart is not None
        has_moved = self.workspace.steering.frame.status is not None
        is_over = has_moved and not self.workspace.can_continue
        self.empty.visible = plot.chart is None and not is_over
        self.again.visible = plot.chart is None and is_over
        if plot.chart and plot.chart != self.drawn:
            self.drawn = plot.chart
            self.chart.props["options"] = _options(plot.chart)


def _options(chart: Chart) -> dict[str, Any]:
    """ECharts' description of a line over time, or of a histogram."""
    series: dict[str, Any]
    axis: dict[str, Any] = {
        "axisLabel": {"color": _INK, "hideOverlap": True},
        "axisLine": {"lineStyle": {"color": _INK}},
        "splitLine": {"lineStyle": {"color": _RULE}},
    }
    across = axis | {
        "name": chart.x_title,
        "nameLocation": "middle",
        "nameGap": 24,
        "splitLine": {"show": False},
    }
    upward = axis | {"type": "value", "splitNumber": 4}
    match layer := chart.layers[-1]:
        case Line():
            across |= {"type": "value", "max": layer.x[-1]}
            across["axisLabel"] = axis["axisLabel"] | {"showMaxLabel": False}
            upward["scale"] = not chart.starts_at_zero
            upward["minInterval"] = 1 if layer.is_stepped else 0  # A count has whole ticks.
            points = zip(layer.x, layer.y, strict=True)
            series = {
                "type": "line",
                "data": [(x, None if math.isnan(y) else y) for x, y in points],
                "step": "end" if layer.is_stepped else False,
                "showSymbol": False,
                "lineStyle": {"width": 1.4},
            }
        case Bars():
            classes = [f"{brief(low)} to {brief(high)}" for low, high in pairwise(layer.edges)]
            bars: list[object] = list(layer.heights)
            if layer.has_overflow:
                classes[-1] = f"over {brief(layer.edges[-2])}"
                bars[-1] = {"value": bars[-1], "itemStyle": {"color": _ALERT}}
            across |= {"type": "category", "data": classes}
            upward["minInterval"] = 1
            series = {"type": "bar", "data": bars, "barCategoryGap": "8%"}
        case _:
            raise TypeError(f"a {type(layer).__name__} cannot be drawn live")
    return {
        "animation": False,
        "color": [_ACCENT],
        "grid": {"left": 44, "right": 12, "top": 10, "bottom": 38},
        "tooltip": {"trigger": "axis", "confine": True},
        "xAxis": across,
        "yAxis": upward,
        "series": [series],
    }
