"""One block's part of a column: its symbol, the words in it, and the notes beside it."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence

from gpss.reports.block_diagram.marks import Font, Outline, Pen, Point, Words, pill
from gpss.reports.block_diagram.nodes import Node
from gpss.reports.block_diagram.symbols import EMBLEM_WIDTH, symbol_of

BRANCH = Pen("branch", colour="#3f83d4", opacity=1.0)
SMALL = Font("caption", size=10, opacity=0.8)
EXIT_SPACING = 19
LABEL_RISE = 21  # how far above its block a label stands

_TAG = Pen("tag", colour=BRANCH.colour, opacity=1.0, fill=BRANCH.colour)
_LABEL = Font("label", size=10, is_mono=True, is_bold=True)
_VERB = Font("verb", size=10.5, is_mono=True, is_bold=True)
_OPERANDS = Font("operands", is_mono=True)
_COMMENT = Font("comment", size=10.5, opacity=0.72)
_NUMBER = Font("number", size=9, opacity=0.55)
_ENTRIES = Font("entries", size=10, opacity=0.8)
_STATISTIC = Font("statistic", size=10.5)
_INSIDE = Font("held", size=10.5, is_bold=True)
_WAITING = _INSIDE._replace(name="held waiting", colour="#d2601a")
_NARROWEST_BOX, _WIDEST_BOX = 104, 160
_WIDEST_NOTE = 160
_ROOM_FOR_HELD = _INSIDE.width("99,999 waiting")
_MOST_LINES = 4
_LONGEST_NOTE = 400  # more letters than those lines can hold
_LINE_HEIGHT = 13


def box_width(nodes: Sequence[Node]) -> float:
    """The width that the boxes share: enough for the operands of most, within limits."""
    needs = (_OPERANDS.width(node.operands) + 12 for node in nodes if not node.exits)
    return max(
        (need for need in needs if _NARROWEST_BOX < need <= _WIDEST_BOX), default=_NARROWEST_BOX
    )


def tag(centre: Point, label: str, link: int = 0) -> list[Outline | Words]:
    """A label in a frame. It looks the same at its block and at the connectors that lead there."""
    (x, y), half = centre, tag_width(label) / 2
    frame = Outline(pill(x - half, y - 7.5, x + half, y + 7.5), _TAG, True)
    return [frame, Words((x, y + 3.5), label, _LABEL, "middle", link)]


def tag_width(label: str) -> float:
    return _LABEL.width(label) + 12


class Row:
    """The marks of a block, about the centre of its symbol, and how far they reach from there."""

    def __init__(self, node: Node, width: float) -> None:
        self.node = node
        self.symbol = symbol = symbol_of(node.block, width)
        self.marks: list[Outline | Words] = [*symbol.outlines]
        is_inside = _OPERANDS.width(node.operands) <= symbol.room
        self._write_inside(node.operands if is_inside else "")
        self._write_above()
        notes = list(self._notes("" if is_inside and symbol.room else node.operands))
        start = (width / 2 + EMBLEM_WIDTH if symbol.room else symbol.half_width) + 7
        top = -min(symbol.half_height, _LINE_HEIGHT * len(notes) / 2)
        for at, (text, font) in enumerate(notes):
            self.marks.append(Words((start, top + 10 + _LINE_HEIGHT * at), text, font))

        # An empty note is one that a live diagram fills in later.
        widths = [font.width(text) if text else _ROOM_FOR_HELD for text, font in notes]
        # These four are distances from the centre of the symbol.
        self.right = start + max(widths, default=0)
        self.left = max(symbol.half_width + 24, tag_width(node.label) + 10)
        self.above = symbol.half_height + (35 if node.label else 20)
        last_exit = EXIT_SPACING * (len(node.exits) - 1) + 8
        self.below = max(symbol.half_height, top + _LINE_HEIGHT * len(notes) - 10, last_exit)
        self.height = self.above + self.below

    def _write_inside(self, operands: str) -> None:
        """Write the verb in the symbol, and the operands under it, if the symbol has room."""
        if not self.symbol.room:
            return
        middle = self.symbol.lowered
        verb_at = middle - 3 if operands else max(middle, 0) + 4
        self.marks.append(Words((0, verb_at), self.node.heading, _VERB, "middle"))
        if operands:
            self.marks.append(Words((0, middle + 10), operands, _OPERANDS, "middle"))

    def _write_above(self) -> None:
        """The block's number at its corner, and its label and its entries by the way in."""
        node, top = self.node, -self.symbol.half_height
        # The caption of a branch stands just above the middle of the left side.
        side = min(-self.symbol.half_width, *(x for x, _ in self.symbol.outlines[0].points))
        corner = (side - 4, min(top + 7, -17) if node.exits else top + 7)
        self.marks.append(Words(corner, str(node.number), _NUMBER, "end"))
        if node.label:
            self.marks += tag((-5 - tag_width(node.label) / 2, top - LABEL_RISE), node.label)
        if node.counts:
            self.marks.append(Words((7, top - 5), node.counts.entries, _ENTRIES))

    def _notes(self, operands: str) -> Iterator[tuple[str, Font]]:
        """The lines beside the symbol. `operands` are those that found no room inside."""
        node = self.node
        if not self.symbol.room:
            yield from _wrapped(f"{node.heading} {operands}", _VERB)
        else:
            yield from _wrapped(operands, _OPERANDS)
        yield from _wrapped(node.comment, _COMMENT)
        if counts := node.counts:
            if counts.statistic:
                yield counts.statistic, _STATISTIC
            if counts.held or not counts.entries:
                yield counts.held, _WAITING if counts.is_waiting else _INSIDE


def _wrapped(text: str, font: Font) -> Iterator[tuple[str, Font]]:
    """The text in a few lines, broken after blanks and commas where it can be."""
    lines = [""]
    for piece in re.findall(r"[^ ,(]*[ ,(]*", text[:_LONGEST_NOTE]):
        # A piece that is too long for a line may be broken at any letter.
        parts = list(piece) if font.width(piece.rstrip()) > _WIDEST_NOTE else [piece]
        for part in parts:
            if font.width((lines[-1] + part).rstrip()) > _WIDEST_NOTE:
                lines.append("")
            lines[-1] += part
    if len(lines) > _MOST_LINES:
        lines[_MOST_LINES - 1 :] = [lines[_MOST_LINES - 1][:-1] + "…"]
    return ((line.rstrip(), font) for line in lines if line.strip())
