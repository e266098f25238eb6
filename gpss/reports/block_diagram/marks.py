"""What a diagram is made of: outlines and words, placed in pixels with y running downwards."""

from __future__ import annotations

import math
import unicodedata
from collections.abc import Sequence
from typing import NamedTuple, TypeAlias

Point: TypeAlias = tuple[float, float]

INK = "#1c2430"
"""The colour of text on paper. In a page, the page's own takes its place."""


class Pen(NamedTuple):
    """How an outline is drawn. Its name is its class in SVG."""

    name: str
    colour: str = INK
    opacity: float = 0.8
    fill: str = ""
    fill_opacity: float = 0.16
    is_dashed: bool = False


class Font(NamedTuple):
    """How words are written. Its name is their class in SVG."""

    name: str
    size: float = 11
    colour: str = INK
    opacity: float = 1.0
    is_mono: bool = False
    is_bold: bool = False

    def width(self, text: str) -> float:
        """A width in pixels that is no less than the text takes up in the usual fonts."""
        return self.size * sum(map(self._ems, text))

    def _ems(self, letter: str) -> float:
        """A letter's width, as a share of the font's size."""
        if unicodedata.east_asian_width(letter) in "WF":
            return 1.05
        if self.is_mono:
            return 0.61
        if letter in " .,:;'!|ijlftr()":
            return 0.38
        return 0.74 if letter.isupper() or letter in "mwжмшщюы%" or self.is_bold else 0.63


class Outline(NamedTuple):
    """Straight lines from point to point. A curve is many short ones."""

    points: Sequence[Point]
    pen: Pen
    is_closed: bool = False


class Words(NamedTuple):
    """A line of text. The point is on its baseline, at its `start`, `middle` or `end`."""

    at: Point
    text: str
    font: Font
    anchor: str = "start"
    link: int = 0
    """The number of a block that the words lead to."""


class Group(NamedTuple):
    """The marks of one block, or with the number 0 those that lie between blocks."""

    marks: Sequence[Outline | Words]
    origin: Point = (0.0, 0.0)
    """Where the marks' own (0, 0) is."""
    number: int = 0
    line: int = 0
    title: str = ""
    is_faint: bool = False


class Drawing(NamedTuple):
    """A column of a diagram, or several side by side."""

    groups: Sequence[Group]
    width: float
    height: float


def arc(centre: Point, radii: Point, start: float, end: float) -> list[Point]:
    """Part of an ellipse, between angles in degrees that run clockwise from three o'clock."""
    steps = math.ceil(abs(end - start) / 10)
    angles = (math.radians(start + (end - start) * step / steps) for step in range(steps + 1))
    return [
        (centre[0] + radii[0] * math.cos(a), centre[1] + radii[1] * math.sin(a)) for a in angles
    ]


def pill(left: float, top: float, right: float, bottom: float) -> list[Point]:
    """A rectangle with round ends."""
    radius = (bottom - top) / 2
    middle, radii = top + radius, (radius, radius)
    return arc((right - radius, middle), radii, -90, 90) + arc(
        (left + radius, middle), radii, 90, 270
    )


def arrow(points: Sequence[Point], pen: Pen) -> list[Outline]:
    """A line with a head at its last point."""
    (from_x, from_y), (x, y) = points[-2:]
    length = math.hypot(x - from_x, y - from_y)
    along, down = (x - from_x) / length, (y - from_y) / length
    back_x, back_y = x - 6 * along, y - 6 * down
    corners = [(back_x + side * down, back_y - side * along) for side in (2.5, -2.5)]
    head = pen._replace(name="head", fill=pen.colour, fill_opacity=pen.opacity, is_dashed=False)
    return [Outline([*points[:-1], (back_x, back_y)], pen), Outline([(x, y), *corners], head, True)]
