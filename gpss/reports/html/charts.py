"""Charts as inline SVG, which take their colours and their font from the page."""

from __future__ import annotations

import io
import math
import re
import warnings
from collections.abc import Callable, Sequence
from typing import NamedTuple

import matplotlib.style
from markupsafe import Markup
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator

from gpss.results import TableRow
from gpss.results.estimates import Curve, Estimate
from gpss.source import printable

# Stand-ins for the style sheet's colours.
_INK, _RULE, _ACCENT, _ALERT = "#010101", "#020202", "#030303", "#040404"
_VARIABLES = {_INK: "muted", _RULE: "rule", _ACCENT: "accent", _ALERT: "alert"}
_STYLE = {
    "svg.fonttype": "none",
    "text.parse_math": False,
    "font.size": 9,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.axisbelow": True,
    "axes.edgecolor": _RULE,
    "axes.labelcolor": _INK,
    "grid.color": _RULE,
    "xtick.color": _INK,
    "ytick.color": _INK,
    "xtick.major.size": 2,
    "ytick.major.size": 0,
}
_WIDTH, _HEIGHT = 3.7, 1.9  # inches
_STEPS = (1, 2, 5, 10)
_MOST_BARS = 80
_LONGEST_LABEL = 24


class Chart(NamedTuple):
    title: str
    caption: str
    svg: Markup


def _tick(value: float, _position: int) -> str:
    return f"{value:z,.10g}" if abs(value) < 1e6 else f"{value:.6g}".replace("e+0", "e")


def _svg(draw: Callable[[Axes], None], height: float = _HEIGHT) -> Markup:
    text = io.StringIO()
    with matplotlib.style.context(["default", _STYLE]), warnings.catch_warnings():
        # The browser draws the text, so it is no matter if Matplotlib's font lacks a letter.
        warnings.simplefilter("ignore")
        figure = Figure(figsize=(_WIDTH, height), layout="constrained")
        axes = figure.add_subplot()
        for axis in (axes.xaxis, axes.yaxis):
            axis.set_major_locator(MaxNLocator(4, steps=_STEPS, min_n_ticks=3))
            axis.set_major_formatter(FuncFormatter(_tick))
        draw(axes)
        figure.savefig(text, format="svg", transparent=True)
    svg = re.sub(r"<(metadata|style|clipPath)\b.*?</\1>", "", text.getvalue(), flags=re.S)
    return Markup(re.sub(r"<[^>]+>", _tag, svg[svg.index("<svg") :]))


def _tag(match: re.Match[str]) -> str:
    """Without the random ids and the addresses that a file of its own would need."""
    tag = re.sub(r' (xmlns(:\w+)?|clip-path)="[^"]*"|(?<=<g) id="[^"]*"', "", match[0])
    for colour, variable in _VARIABLES.items():
        tag = tag.replace(colour, f"var(--{variable})")
    return re.sub(r"\s+", " ", re.sub(r"font-family: [^;\"]*;?", "", tag))


def contents(times: Sequence[float], means: Sequence[float], reset: float) -> Markup:
    def draw(axes: Axes) -> None:
        edges = [0.0, *times]
        axes.stairs(means, edges, fill=True, color=_ACCENT, alpha=0.2, linewidth=0)
        axes.stairs(means, edges, baseline=None, color=_ACCENT, linewidth=1)
        if 0.0 < reset < times[-1]:
            axes.axvline(reset, color=_ALERT, linestyle="--", linewidth=1)
        axes.set(xlim=(0, times[-1]), ylim=(0, 1.05 * max(means) or 1), xlabel="time")
        if max(means) > 0.999:
            axes.yaxis.set_major_locator(MaxNLocator(5, steps=_STEPS, integer=True))
        axes.grid(axis="y")

    return _svg(draw)


def histogram(table: TableRow) -> Markup:
    def draw(axes: Axes) -> None:
        classes = table.occupied()
        step = math.ceil(len(classes) / _MOST_BARS)
        starts = classes[::step]
        heights = [sum(table.frequencies[start : start + step]) for start in starts]
        overflow = len(table.frequencies) - 1
        colours = [_ALERT if start + step > overflow else _ACCENT for start in starts]
        middles = [table.upper_limit(start - 1) + step * table.width / 2 for start in starts]
        axes.bar(
            middles, [float(each) for each in heights], 0.9 * step * table.width, color=colours
        )
        axes.yaxis.set_major_locator(MaxNLocator(5, steps=_STEPS, integer=True))
        axes.margins(x=max(0.03, 1.5 / len(starts) - 0.2))  # a lone bar would fill the chart
        axes.grid(axis="y")

    return _svg(draw)


def warm_up(curve: Curve, warmup: float) -> Markup:
    def draw(axes: Axes) -> None:
        axes.plot(curve.times, curve.averages, color=_ACCENT, alpha=0.3, linewidth=0.8)
        axes.plot(curve.times[: len(curve.smoothed)], curve.smoothed, color=_ACCENT, linewidth=1.6)
        if warmup:
            axes.axvline(warmup, color=_ALERT, linestyle="--", linewidth=1)
        axes.set(xlim=(0, None), ylim=(0, None), xlabel="time")
        axes.grid(axis="y")

    return _svg(draw)


def intervals(estimates: Sequence[tuple[str, Estimate]], marks_zero: bool) -> Markup:
    def draw(axes: Axes) -> None:
        for row, (_, estimate) in enumerate(estimates):
            axes.plot([estimate.low, estimate.high], [row, row], color=_ACCENT, linewidth=2)
            axes.plot([estimate.mean], [row], "o", color=_ACCENT, markersize=5)
        if marks_zero:
            axes.axvline(0.0, color=_ALERT, linestyle="--", linewidth=1)
        axes.set_yticks(range(len(estimates)), [_label(title) for title, _ in estimates])
        axes.set_ylim(len(estimates) - 0.5, -0.5)
        axes.grid(axis="x")

    return _svg(draw, 0.45 + 0.26 * len(estimates))


def _label(title: str) -> str:
    half = _LONGEST_LABEL // 2
    short = title if len(title) <= _LONGEST_LABEL else f"{title[: half - 1]}…{title[-half:]}"
    return " ".join(printable(short).split())
