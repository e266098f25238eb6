"""The charts of runs and experiments, as plain records. They serve pages, notebooks and `--plot`.

A chart says what is to be drawn, in layers. `gpss.reports.drawing` draws it, and only that module
loads Matplotlib.
"""

from __future__ import annotations

import base64
import html
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import NamedTuple, TypeAlias

from gpss.reports.picture_files import picture_format
from gpss.source import printable, write_atomically


class Line(NamedTuple):
    """Values joined by a line, with a shaded band if `low` and `high` are given. NaN is a gap."""

    x: Sequence[float]
    y: Sequence[float]
    label: str = ""
    low: Sequence[float] = ()
    high: Sequence[float] = ()
    has_dots: bool = False
    is_stepped: bool = False
    """Each value holds until the next."""
    is_faint: bool = False
    """It is the background of the next layer, and has that layer's colour."""


class Dots(NamedTuple):
    """Points that are not joined."""

    x: Sequence[float]
    y: Sequence[float]
    label: str = ""


class Steps(NamedTuple):
    """A shaded staircase. There is one more edge than there are heights."""

    edges: Sequence[float]
    heights: Sequence[float]
    label: str = ""


class Bars(NamedTuple):
    """The bars of a histogram. There is one more edge than there are heights."""

    edges: Sequence[float]
    heights: Sequence[float]
    label: str = ""
    has_overflow: bool = False
    """The last bar has no upper limit, and gets a colour of its own."""


class Interval(NamedTuple):
    """An estimate with its confidence interval."""

    label: str
    mean: float
    low: float
    high: float


class Intervals(NamedTuple):
    """Estimates, one below another."""

    rows: Sequence[Interval]


class Mark(NamedTuple):
    """A dashed line across the whole chart, at a value of `x` or of `y`."""

    x: float | None = None
    y: float | None = None
    label: str = ""


Layer: TypeAlias = Line | Dots | Steps | Bars | Intervals | Mark


@dataclass(frozen=True, repr=False)
class Chart:
    """One pair of titled axes and what is drawn on them. It shows itself in a notebook."""

    title: str
    x_title: str
    y_title: str
    layers: Sequence[Layer]
    caption: str = ""
    starts_at_zero: bool = False
    """The vertical axis begins at 0, unless a value is negative."""

    def save(self, path: str | PathLike[str]) -> None:
        """Write the chart as PNG, SVG or PDF, according to the end of the file's name."""
        save_charts([self], path)

    def _repr_html_(self) -> str:
        return notebook_html([self])

    def __repr__(self) -> str:
        return f"<Chart {self.title!r}>"


def save_charts(charts: Sequence[Chart], path: str | PathLike[str]) -> None:
    """Write one or more charts to one PNG, SVG or PDF file, as panels of a figure."""
    format = picture_format(Path(path))
    from gpss.reports.drawing import picture

    write_atomically(Path(path), picture(charts, format))


def notebook_html(charts: Sequence[Chart]) -> str:
    """The charts as one image, for a `_repr_html_`. It is empty if there are none."""
    if not charts:
        return ""
    from gpss.reports.drawing import notebook_picture

    png, width = notebook_picture(charts)
    titles = html.escape(printable("; ".join(chart.title for chart in charts)))
    return f'<img alt="{titles}" width="{width}" src="{data_address(png, "png")}">'


def data_address(content: bytes, format: str) -> str:
    """An address that holds a PNG or SVG file itself, for a page that must stand alone."""
    media_type = {"png": "image/png", "svg": "image/svg+xml"}[format]
    return f"data:{media_type};base64,{base64.b64encode(content).decode()}"


def thinned(x: Sequence[float], y: Sequence[float], most: int) -> Iterator[tuple[float, float]]:
    """About `most` of the points, chosen so that a line through them keeps every peak.

    The points are taken in stretches, and the lowest and the highest of each are kept, as are the
    very first and the very last.
    """
    stretch = math.ceil(2 * len(x) / most) if len(x) > most else 1
    for start in range(0, len(x), stretch):
        places = range(start, min(start + stretch, len(x)))
        known = [at for at in places if not math.isnan(y[at])] or [start]
        extremes = {min(known, key=y.__getitem__), max(known, key=y.__getitem__)}
        ends = {0, len(x) - 1}.intersection(places)
        for at in sorted(extremes | ends):
            yield x[at], y[at]
