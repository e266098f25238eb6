"""Drawing charts with Matplotlib: as files for a report, and as SVG inside a page."""

from __future__ import annotations

import io
import math
import re
import textwrap
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from itertools import pairwise
from typing import Any, NamedTuple

import matplotlib.style
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator

from gpss.reports.charts import Bars, Chart, Dots, Intervals, Line, Mark, Steps, thinned
from gpss.source import printable

# The colours on paper, by the names of the style sheet's variables that replace them in a page.
COLOURS = {
    "ink": "#1c2430",
    "muted": "#5d6878",
    "rule": "#dde1e7",
    "accent": "#2563b0",
    "alert": "#bf500a",
}
_SERIES = (COLOURS["accent"], COLOURS["alert"], "#1b9e77", "#a855b8", "#b8960c", "#7f8c9b")
# Lines differ in their dashes too, so that they can be told apart in black and white.
_DASHES = ("-", "--", "-.", ":", (0, (5, 1)))
_STYLE: dict[Any, Any] = {
    "svg.fonttype": "none",
    "svg.hashsalt": "gpss",
    "pdf.fonttype": 42,
    "text.parse_math": False,
    "text.color": COLOURS["ink"],
    "font.size": 9,
    "legend.frameon": False,
    "legend.fontsize": 8,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.axisbelow": True,
    "axes.edgecolor": COLOURS["muted"],
    "axes.linewidth": 0.6,
    "axes.labelcolor": COLOURS["ink"],
    "grid.color": COLOURS["rule"],
    "xtick.color": COLOURS["muted"],
    "ytick.color": COLOURS["muted"],
    "xtick.major.size": 2,
    "ytick.major.size": 0,
}
# No date, so that the same results give the same file.
METADATA: dict[str, dict[str, Any]] = {
    "png": {"Software": None},
    "svg": {"Date": None, "Creator": None},
    "pdf": {"CreationDate": None, "Creator": "gpss"},
}
_TICK_STEPS = (1, 2, 5, 10)
_MOST_POINTS = 3000
_LONGEST_LABEL = 28
_MOST_IN_ONE_COLUMN = 3
_DPI = 200


class _Size(NamedTuple):
    """The size of one chart, in inches."""

    width: float
    height: float


_ALONE = _Size(6.3, 3.6)  # as wide as the text of an A4 or letter page
_STACKED = _Size(6.3, 2.5)
_IN_A_GRID = _Size(4.2, 2.7)
_IN_A_PAGE = _Size(3.9, 2.2)


class PageChart(NamedTuple):
    """A chart for a page: the element to show, and two files that the reader can save."""

    element: str
    svg: bytes
    png: bytes


@contextmanager
def styled() -> Iterator[None]:
    """Draw in our style, whatever the user's own settings of Matplotlib are."""
    with matplotlib.style.context(["default", _STYLE]), warnings.catch_warnings():
        # Matplotlib warns of each letter that its font lacks, and of axes without extent.
        warnings.simplefilter("ignore")
        yield


def saved(figure: Figure, format: str, dpi: float = _DPI) -> bytes:
    """The figure as the contents of a file."""
    file = io.BytesIO()
    figure.savefig(file, format=format, dpi=dpi, metadata=METADATA[format])
    return file.getvalue()


def picture(charts: Sequence[Chart], format: str) -> bytes:
    """A file with a titled panel for each chart."""
    columns = 1 if len(charts) <= _MOST_IN_ONE_COLUMN else 2
    with styled():
        return saved(_panels(charts, columns), format)


def notebook_picture(charts: Sequence[Chart]) -> tuple[bytes, int]:
    """A PNG with the charts two abreast, and the width in pixels at which to show it."""
    with styled():
        figure = _panels(charts, min(len(charts), 2))
        return saved(figure, "png", dpi=150), round(figure.get_figwidth() * 96)


def page_chart(chart: Chart) -> PageChart:
    """The chart without its title, which the page gives."""
    # Matplotlib makes its ids from the salt, and those of a page's charts must differ.
    with styled(), matplotlib.rc_context({"svg.hashsalt": None}):
        figure = Figure((_IN_A_PAGE.width, _height(chart, _IN_A_PAGE)), layout="constrained")
        _draw(chart, figure.add_subplot(), _IN_A_PAGE)
        svg = saved(figure, "svg")
        figure.set_layout_engine("none")  # the layout is the slow part, and is now known
        return PageChart(_element(svg.decode()), svg, saved(figure, "png", dpi=300))


def _panels(charts: Sequence[Chart], columns: int) -> Figure:
    """A figure with the charts in so many columns, each under its title and its caption."""
    size = _IN_A_GRID
    if columns == 1:
        size = _STACKED if len(charts) > 1 else _ALONE
    rows = [charts[start : start + columns] for start in range(0, len(charts), columns)]
    heights = [0.35 + max(_height(chart, size) for chart in row) for row in rows]
    figure = Figure((columns * size.width, sum(heights)), layout="constrained")
    grid = figure.add_gridspec(len(rows), columns, height_ratios=heights, hspace=0.06, wspace=0.05)
    for at, chart in enumerate(charts):
        axes = figure.add_subplot(grid[divmod(at, columns)])
        _draw(chart, axes, size)
        _write_title(chart, axes, size)
    return figure


def _write_title(chart: Chart, axes: Axes, size: _Size) -> None:
    """Write the caption just above the axes, and the title above that."""
    letters_in_a_line = round(size.width * 14)
    caption = textwrap.fill(printable(chart.caption), letters_in_a_line)
    room_for_caption = 6 + 11 * len(caption.splitlines())  # in points
    title = _shortened(chart.title, round(size.width * 10))
    axes.set_title(title, loc="left", fontsize=10, fontweight="bold", pad=room_for_caption)
    axes.annotate(
        caption,
        xy=(0, 1),
        xycoords="axes fraction",
        xytext=(0, 5),
        textcoords="offset points",
        color=COLOURS["muted"],
        fontsize=8,
        verticalalignment="bottom",
    )


def _height(chart: Chart, size: _Size) -> float:
    """A chart of intervals is as tall as its rows need."""
    rows = sum(len(layer.rows) for layer in chart.layers if isinstance(layer, Intervals))
    return 0.75 + 0.26 * rows if rows else size.height


def _draw(chart: Chart, axes: Axes, size: _Size) -> None:
    """Draw the layers in turn, each series in the next colour, and title the axes."""
    for axis, ticks in ((axes.xaxis, round(size.width * 1.2)), (axes.yaxis, 5)):
        axis.set_major_locator(MaxNLocator(ticks, steps=_TICK_STEPS, min_n_ticks=3))
        axis.set_major_formatter(FuncFormatter(_tick))
    axes.set_xlabel(_shortened(chart.x_title, round(size.width * 12)))
    letters = round(size.height * 10)
    axes.set_ylabel(textwrap.fill(_shortened(chart.y_title, 2 * letters), letters))
    axes.grid(axis="y")
    series = lines = 0
    for layer in chart.layers:
        colour = _SERIES[series % len(_SERIES)]
        if isinstance(layer, Line):
            _draw_line(layer, axes, colour, _DASHES[lines % len(_DASHES)])
            if layer.is_faint:
                continue  # the next layer is to have the same colour and dashes
            lines += 1
        elif isinstance(layer, Dots):
            axes.plot(layer.x, layer.y, "o", color=colour, markersize=2.5, label=_label(layer))
        elif isinstance(layer, Steps):
            _draw_steps(layer, axes, colour)
        elif isinstance(layer, Bars):
            _draw_bars(layer, axes, colour)
        elif isinstance(layer, Intervals):
            _draw_intervals(layer, axes, colour)
        else:
            _draw_mark(layer, axes)
            continue  # a mark has a colour of its own
        series += 1
    if any(isinstance(layer, Dots) for layer in chart.layers):
        axes.margins(x=0.03)
    if chart.starts_at_zero and axes.dataLim.y0 >= 0:
        axes.set_ylim(0, 1.06 * axes.dataLim.y1 if 0 < axes.dataLim.y1 < math.inf else 1)
    if labels := axes.get_legend_handles_labels()[1]:
        axes.legend(ncols=1 + len(labels) // 5)


def _draw_line(line: Line, axes: Axes, colour: str, dashes: Any) -> None:
    """Draw the line, with fewer points if it has very many, and its band."""
    points = list(thinned(line.x, line.y, _MOST_POINTS))
    axes.plot(
        [x for x, _ in points],
        [y for _, y in points],
        color=colour,
        label=_label(line),
        linestyle=dashes,
        linewidth=0.8 if line.is_faint or len(points) > 500 else 1.4,
        alpha=0.3 if line.is_faint else 1.0,
        marker="o" if line.has_dots or len(points) == 1 else "",
        markersize=3.5,
        drawstyle="steps-post" if line.is_stepped else "default",
    )
    if len(line.low):
        axes.fill_between(line.x, line.low, line.high, color=colour, alpha=0.18, linewidth=0)
    axes.margins(x=0.04 if line.has_dots else 0.0)
    if line.has_dots and _are_whole(line.x):
        axes.locator_params("x", integer=True)
    if line.is_stepped:
        axes.locator_params("y", integer=True, min_n_ticks=2)


def _draw_steps(steps: Steps, axes: Axes, colour: str) -> None:
    axes.stairs(steps.heights, steps.edges, fill=True, color=colour, alpha=0.2, linewidth=0)
    axes.stairs(
        steps.heights, steps.edges, baseline=None, color=colour, linewidth=1, label=_label(steps)
    )
    axes.set_xlim(steps.edges[0], steps.edges[-1])
    if max(steps.heights) > 0.999:  # contents that reach 1 get whole numbers on their axis
        axes.locator_params("y", integer=True, min_n_ticks=2)


def _draw_bars(bars: Bars, axes: Axes, colour: str) -> None:
    widths = [right - left for left, right in pairwise(bars.edges)]
    middles = [left + width / 2 for left, width in zip(bars.edges, widths, strict=False)]
    colours = [colour] * len(widths)
    if bars.has_overflow:
        colours[-1] = COLOURS["alert"]
    widths = [0.92 * width for width in widths]
    axes.bar(middles, bars.heights, widths, color=colours, alpha=0.75, label=_label(bars))
    axes.margins(x=max(0.03, 1.5 / len(widths) - 0.2))  # a lone bar would fill the chart
    if _are_whole(bars.heights):
        axes.locator_params("y", integer=True, min_n_ticks=2)
    if _are_whole(middles):
        axes.locator_params("x", integer=True)


def _draw_intervals(intervals: Intervals, axes: Axes, colour: str) -> None:
    """Draw each interval as a bar with a dot at its mean, the first at the top."""
    for at, row in enumerate(intervals.rows):
        axes.plot([row.low, row.high], [at, at], "-|", color=colour, linewidth=1.6)
        axes.plot([row.mean], [at], "o", color=colour, markersize=5)
    labels = [_shortened(row.label, _LONGEST_LABEL) for row in intervals.rows]
    axes.set_yticks(range(len(labels)), labels)
    axes.set_ylim(len(labels) - 0.5, -0.5)
    axes.grid(False, axis="y")
    axes.grid(axis="x")


def _draw_mark(mark: Mark, axes: Axes) -> None:
    style: dict[str, Any] = {"color": COLOURS["alert"], "linestyle": "--", "linewidth": 1}
    if mark.x is not None:
        axes.axvline(mark.x, label=_label(mark), **style)
    if mark.y is not None:
        axes.axhline(mark.y, label=_label(mark), **style)


def _are_whole(values: Sequence[float]) -> bool:
    return all(value % 1 == 0 for value in values)


def _label(layer: Line | Dots | Steps | Bars | Mark) -> str:
    return _shortened(layer.label, _LONGEST_LABEL)


def _shortened(text: str, most: int) -> str:
    """The text on one line, and without its middle if it has more than `most` letters."""
    text = " ".join(printable(text).split())
    return text if len(text) <= most else f"{text[: most // 2 - 1]}…{text[-(most // 2) :]}"


def _tick(value: float, _position: int) -> str:
    """The text of a number on an axis, such as `12,500` or `2e6`."""
    return f"{value:z,.10g}" if abs(value) < 1e6 else f"{value:.6g}".replace("e+0", "e")


def _element(svg: str) -> str:
    """An SVG file as an element that takes its colours and its font from the page around it."""
    svg = re.sub(r"<(metadata|style|clipPath)\b.*?</\1>", "", svg, flags=re.S)
    return re.sub(r"<[^>]+>", _page_tag, svg[svg.index("<svg") :])


def _page_tag(match: re.Match[str]) -> str:
    """A tag without the addresses that only a file needs, or the ids that charts would share."""
    tag = re.sub(r' (xmlns(:\w+)?|clip-path)="[^"]*"|(?<=<g) id="[^"]*"', "", match[0])
    tag = tag.replace("fill: #ffffff", "fill: none")
    for variable, colour in COLOURS.items():
        tag = tag.replace(colour, f"var(--{variable})")
    return re.sub(r"\s+", " ", re.sub(r"font-family: [^;\"]*;?", "", tag))
