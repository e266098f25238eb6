"""The symbol of each block, after those that textbooks have used since Gordon and Schriber.

A symbol is drawn about the point (0, 0) at its centre. Most are a box with an emblem at the right:
a triangle for a facility, a half circle for a storage, a circle for a queue. The emblem stands at
the bottom where a transaction takes the entity, and hangs from the top where it gives it back.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from gpss.language import Block, EntityClass, Shape, blocks
from gpss.reports.block_diagram.marks import Outline, Pen, Point, arc, pill

EMBLEM_WIDTH = 24
_HALF_HEIGHT = 17
_GREY, _BLUE, _AMBER, _GREEN, _VIOLET = "#8a94a3", "#3f83d4", "#e0a020", "#2fa36b", "#9b6fd0"
_TINTS = {
    EntityClass.FACILITY: _BLUE,
    EntityClass.STORAGE: _BLUE,
    EntityClass.QUEUE: _AMBER,
    EntityClass.CHAIN: _AMBER,
}

Form = Callable[[float, float], list[Point]]
"""The corners of a body, given half its width and half its height."""


def _box(x: float, y: float) -> list[Point]:
    return [(-x, -y), (x, -y), (x, y), (-x, y)]


def _dome(x: float, y: float) -> list[Point]:
    return [*arc((0, 2), (x, y + 2), 180, 360), (x, y), (-x, y)]


def _circle(x: float, y: float) -> list[Point]:
    return arc((0, 0), (x, y), 0, 360)


def _diamond(x: float, y: float) -> list[Point]:
    return [(0, -y), (x, 0), (0, y), (-x, 0)]


def _rounded(x: float, y: float) -> list[Point]:
    return pill(-x, -y, x, y)


def _hexagon(x: float, y: float) -> list[Point]:
    return [(10 - x, -y), (x - 10, -y), (x, 0), (x - 10, y), (10 - x, y), (-x, 0)]


def _widening(x: float, y: float) -> list[Point]:
    return [(12 - x, -y), (x - 12, -y), (x + 4, y), (-x - 4, y)]


def _narrowing(x: float, y: float) -> list[Point]:
    return [(across, -down) for across, down in _widening(x, y)]


def _hourglass(x: float, y: float) -> list[Point]:
    return [(-x, -y), (x, -y), (x - 9, 0), (x, y), (-x, y), (9 - x, 0)]


# Each emblem is a list of outlines, from the bottom right corner of the box.
_TRIANGLE: list[list[Point]] = [[(0, 0), (12, -22), (24, 0)]]
_DOUBLE_TRIANGLE: list[list[Point]] = [*_TRIANGLE, [(6, -3.5), (12, -14.5), (18, -3.5)]]
_HALF_CIRCLE = [arc((12, 0), (12, 16), 180, 360)]
_CIRCLE = [arc((11, -11), (11, 11), 0, 360)]
_LINKS = [pill(0, -11, 15, -1), pill(9, -11, 24, -1)]
_SQUARE: list[list[Point]] = [[(0, 0), (0, -16), (16, -16), (16, 0)]]
_BARS: list[list[Point]] = [
    [(left, 0), (left, -height), (left + 7, -height), (left + 7, 0)]
    for left, height in ((0, 12), (7, 22), (14, 8))
]
_CLOCK: list[list[Point]] = [*_CIRCLE, [(11, -19), (11, -11), (17, -11), (11, -11)]]
_ENTITY_EMBLEMS = {
    EntityClass.FACILITY: _TRIANGLE,
    EntityClass.STORAGE: _HALF_CIRCLE,
    EntityClass.QUEUE: _CIRCLE,
    EntityClass.CHAIN: _LINKS,
}
# These blocks have an emblem of their own.
_EMBLEMS: dict[type[Block], list[list[Point]]] = {
    blocks.Preempt: _DOUBLE_TRIANGLE,
    blocks.Return: _DOUBLE_TRIANGLE,
    blocks.Logic: _SQUARE,
    blocks.Tabulate: _BARS,
    blocks.Mark: _CLOCK,
}
_FORMS: dict[type[Block], tuple[Form, str]] = {
    blocks.Split: (_widening, _VIOLET),
    blocks.Assemble: (_narrowing, _VIOLET),
    blocks.Gather: (_hourglass, _VIOLET),
    blocks.Match: (_hourglass, _VIOLET),
    blocks.Examine: (_diamond, _GREY),
    blocks.Loop: (_hexagon, _GREY),
    blocks.Select: (_hexagon, _GREY),
    blocks.Count: (_hexagon, _GREY),
    blocks.Assign: (_rounded, ""),
    blocks.Savevalue: (_rounded, ""),
    blocks.MSavevalue: (_rounded, ""),
    blocks.BLet: (_rounded, ""),
}
_SHAPES: dict[Shape, tuple[Form, str]] = {
    Shape.SOURCE: (_dome, _GREY),
    Shape.SINK: (_circle, _GREY),
    Shape.DELAY: (_box, _GREEN),
    Shape.CHOICE: (_diamond, _GREY),
}


class Symbol(NamedTuple):
    """A block's symbol, and the room that it has for words."""

    outlines: list[Outline]
    half_width: float
    half_height: float
    room: float
    """How wide the operands may be inside it. With none, even the verb stands beside it."""
    lowered: float = 0.0
    """How far below its centre the words stand."""


def _form_and_tint(block: Block) -> tuple[Form, str]:
    """These go by the block's class, or else by its shape, or else by the entity that it uses."""
    for record in type(block).__mro__:
        if record in _FORMS:
            return _FORMS[record]
    if block.shape in _SHAPES:
        return _SHAPES[block.shape]
    kind = block.takes or block.gives_back
    return _box, _TINTS.get(kind, "") if kind else ""


def symbol_of(block: Block, width: float) -> Symbol:
    """The symbol of the block, in a diagram whose boxes have that width."""
    kind = block.takes or block.gives_back
    form, tint = _form_and_tint(block)
    pen, detail = Pen("symbol", fill=tint), Pen("emblem", fill=tint)
    x, y = width / 2, _HALF_HEIGHT
    if form is _circle:
        cross = [[(-10, -10), (10, 10)], [(10, -10), (-10, 10)]]
        lines = [Outline(line, Pen("emblem")) for line in cross]
        circle = Outline(_circle(14, 14), pen, is_closed=True)
        return Symbol([circle, *lines], half_width=14, half_height=14, room=0)
    if form is _diamond:
        diamond = Outline(_diamond(x + 8, 27), pen, is_closed=True)
        return Symbol([diamond], half_width=x + 8, half_height=27, room=0.6 * width + 6, lowered=-2)
    if form is _dome:
        dome = Outline(_dome(x, 22), pen, is_closed=True)
        return Symbol([dome], half_width=x, half_height=22, room=width - 10, lowered=5)
    outlines = [Outline(form(x, y), pen, is_closed=True)]
    emblem = _EMBLEMS.get(type(block)) or (_ENTITY_EMBLEMS.get(kind, []) if kind else [])
    up = -1 if block.gives_back else 1
    for points in emblem:
        placed = [(x + across, up * (y + down)) for across, down in points]
        outlines.append(Outline(placed, detail, is_closed=True))
    # A slanted side is further in at its middle, which is where a branch leaves it.
    half_width = x - 4 if form in (_widening, _narrowing, _hourglass) else x
    return Symbol(outlines, half_width, half_height=y, room=width - (10 if form is _box else 20))
