"""Laying the blocks out in columns, in the order of the text, and drawing the ways between them.

A branch to a block of the same column is a line down the left side. Any other ends in a connector
that names its target, as in the textbooks, so that no line crosses from column to column.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence

from gpss.reports.block_diagram.block_rows import (
    BRANCH,
    EXIT_SPACING,
    LABEL_RISE,
    SMALL,
    Row,
    box_width,
    tag,
    tag_width,
)
from gpss.reports.block_diagram.marks import Drawing, Group, Outline, Pen, Words, arrow
from gpss.reports.block_diagram.nodes import Exit, Node

SCREEN_HEIGHT = 1100

_ONWARD = Pen("onward")
_DISPATCH = BRANCH._replace(is_dashed=True)
_MOST_LANES, _LANE_WIDTH = 6, 9
_JOIN = 10  # how far above a block the branches to it join the way in
_BETWEEN_SEGMENTS = 14
_CONTINUATION = 36  # the room for a connector where a segment is cut
_MARGIN = 8
_USUAL_WIDTH = 450
_SHORTEST_COLUMN = 700


def pleasing_height(nodes: Sequence[Node]) -> float:
    """A height of columns that makes the whole somewhat wider than tall, and cuts few segments."""
    segments = list(_segments(nodes))
    heights = [_height(segment) for segment in segments]
    # Columns of this height would make the whole 1.3 times as wide as it is tall.
    even = math.sqrt(sum(heights) * _USUAL_WIDTH / 1.3)
    # What lies between one GENERATE and the next is best kept together, with its branches.
    stretches = [0.0]
    for segment, height in zip(segments, heights, strict=True):
        stretches.append(height + (0.0 if segment[0].node.block.creates else stretches[-1]))
    for longest in (max(stretches), max(heights, default=0.0)):
        if longest <= 1.4 * max(even, _SHORTEST_COLUMN):
            return max(even, longest + 1.0)
    return max(even, _SHORTEST_COLUMN)


def columns(nodes: Sequence[Node], height: float) -> list[Drawing]:
    """The diagram in columns of about that height or less."""
    filled: list[list[Row]] = [[]]
    for segment in _segments(nodes):
        if segment[-1].node is nodes[-1] and _height(segment) < height / 8:
            filled[-1] += segment  # a timer at the end is not worth a column of its own
            break
        room = height - _height(filled[-1])
        # A segment that must be cut anyway may as well start here, if much room is left.
        must_be_cut = _height(segment) > height and room > height / 3
        if _height(segment) > room and not must_be_cut:
            filled.append([])
        for at, row in enumerate(segment):
            is_near_the_end = len(segment) - at <= 2 and at > 0
            if _height([*filled[-1], row]) > height and not is_near_the_end:
                filled.append([])
            filled[-1].append(row)
    return [_Column(rows, nodes).drawing() for rows in filled if rows]


def sheet(drawings: Sequence[Drawing]) -> Drawing:
    """The columns side by side."""
    groups: list[Group] = []
    left = 0.0
    for drawing in drawings:
        for group in drawing.groups:
            groups.append(group._replace(origin=(left + group.origin[0], group.origin[1])))
        left += drawing.width
    return Drawing(groups, left, max((drawing.height for drawing in drawings), default=0.0))


def _segments(nodes: Sequence[Node]) -> Iterator[list[Row]]:
    """The rows in segments, as GPSS calls runs of blocks in which each leads on to the next."""
    width = box_width(nodes)
    segment: list[Row] = []
    for node in nodes:
        segment.append(Row(node, width))
        if not _leads_on(node):
            yield segment
            segment = []
    if segment:
        yield segment


def _steps_down(node: Node) -> Exit | None:
    """A branch to the very next block, which is drawn straight down if nothing else is."""
    ways = (way for way in node.exits if way.target == node.number + 1 and not way.is_of_others)
    return None if node.goes_on else next(ways, None)


def _leads_on(node: Node) -> bool:
    """Whether an arrow goes straight down from the block to the next."""
    return node.goes_on or _steps_down(node) is not None


def _height(rows: Sequence[Row]) -> float:
    return sum(row.height + (0 if _leads_on(row.node) else _BETWEEN_SEGMENTS) for row in rows)


class _Column:
    """Places rows one below another, about the line x = 0, and draws what joins them."""

    def __init__(self, rows: list[Row], nodes: Sequence[Node]) -> None:
        self.rows = {row.node.number: row for row in rows}
        first = rows[0].node.number
        self.is_continued = first > 1 and _leads_on(nodes[first - 2])
        self.targets = {way.target for node in nodes for way in node.exits}
        self.middles: dict[int, float] = {}
        """How far down the centre of each block's symbol is."""
        y = _MARGIN + (18.0 if self.is_continued else 0.0)
        for row in rows:
            self.middles[row.node.number] = y + row.above
            y += _height([row])
        self.bottom = y + (_CONTINUATION if _leads_on(rows[-1].node) else 0)
        self.lanes = self._lanes()
        self.inner_left = max(self._reach(row) for row in rows)
        self.marks: list[Outline | Words] = []

    def drawing(self) -> Drawing:
        """The rows and the lines between them, moved right until all is in the picture."""
        for row in self.rows.values():
            self._draw_way_in(row)
            for at, way in enumerate(self._side_exits(row.node)):
                self._draw_exit(row, at, way)
        self._draw_continuation()
        axis = _MARGIN + self.inner_left + _LANE_WIDTH * max(self.lanes.values(), default=0)
        groups = [Group(self.marks, (axis, 0.0))]
        for number, row in self.rows.items():
            node = row.node
            title = " ".join(filter(None, (node.label, node.heading, node.operands)))
            is_faint = bool(node.counts and node.counts.is_unused)
            origin = (axis, self.middles[number])
            groups.append(Group(row.marks, origin, number, node.line, title, is_faint))
        right = max(row.right for row in self.rows.values())
        return Drawing(groups, axis + right + _MARGIN, self.bottom + _MARGIN)

    def _side_exits(self, node: Node) -> list[Exit]:
        """The branches that leave by the side: all but one that is drawn straight down."""
        return [way for way in node.exits if way is not _steps_down(node)]

    def _top(self, number: int) -> float:
        return self.middles[number] - self.rows[number].symbol.half_height

    def _lanes(self) -> dict[tuple[int, bool], int]:
        """A lane for the branches to each block, counted outwards. Short ones keep close in.

        The key is the target, and whether the line is dashed. A branch with none gets a connector.
        """
        spans: dict[tuple[int, bool], list[float]] = {}
        for number, row in self.rows.items():
            for at, way in enumerate(self._side_exits(row.node)):
                if way.target in self.rows:
                    span = spans.setdefault((way.target, way.is_of_others), [])
                    span += [
                        self._top(way.target) - _JOIN,
                        self.middles[number] + at * EXIT_SPACING,
                    ]
        lanes: dict[tuple[int, bool], int] = {}
        for key, span in sorted(spans.items(), key=lambda item: max(item[1]) - min(item[1])):
            used = {
                lane
                for other, lane in lanes.items()
                if min(spans[other]) <= max(span) + 6 and min(span) <= max(spans[other]) + 6
            }
            lane = min(set(range(1, len(used) + 2)) - used)
            if lane <= _MOST_LANES:
                lanes[key] = lane
        return lanes

    def _reach(self, row: Row) -> float:
        """How far to the left the row goes, with its captions and connectors."""
        reaches = [row.left]
        for way in self._side_exits(row.node):
            has_lane = (way.target, way.is_of_others) in self.lanes
            reaches.append(self._stub_end(row, way) + (0 if has_lane else tag_width(way.name)))
        return max(reaches)

    def _stub_end(self, row: Row, way: Exit) -> float:
        """How far to the left a branch runs before its connector, to leave room for its caption."""
        return row.symbol.half_width + 18 + SMALL.width(way.caption)

    def _draw_way_in(self, row: Row) -> None:
        """The arrow into the top of a block: from the one above, a connector, or its label."""
        number = row.node.number
        top, before = self._top(number), self.rows.get(number - 1)
        if before and _leads_on(before.node):
            start = self.middles[number - 1] + before.symbol.half_height
            entries = row.node.counts.entries if row.node.counts else ""
            if (way := _steps_down(before.node)) and way.caption not in ("", entries):
                self.marks.append(Words((7, start + 8), way.caption, SMALL))
        elif not before and self.is_continued:
            start = _MARGIN + 16
            self.marks += tag((0, start - 8), f"from {number - 1}", number - 1)
        elif row.node.label and not row.node.block.creates:
            self.marks.append(Outline([(-5, top - LABEL_RISE), (0, top - LABEL_RISE)], _ONWARD))
            start = top - LABEL_RISE
        elif number in self.targets:
            start = top - _JOIN
        else:
            return
        self.marks += arrow([(0, start), (0, top)], _ONWARD)

    def _draw_exit(self, row: Row, at: int, way: Exit) -> None:
        """The first exit leaves by the left corner, and the others fork from it lower down."""
        pen = _DISPATCH if way.is_of_others else BRANCH
        x, middle = -row.symbol.half_width, self.middles[row.node.number]
        y = middle + at * EXIT_SPACING
        start = [(x, middle), (x - 5, middle), (x - 5, y)] if at else [(x, y)]
        if way.caption:
            self.marks.append(Words((x - 8, y - 4), way.caption, SMALL, "end"))
        if lane := self.lanes.get((way.target, way.is_of_others)):
            side, join = -self.inner_left - lane * _LANE_WIDTH, self._top(way.target) - _JOIN
            self.marks += arrow([*start, (side, y), (side, join), (-1, join)], pen)
        else:
            end = -self._stub_end(row, way)
            self.marks += arrow([*start, (end, y)], pen)
            self.marks += tag((end - tag_width(way.name) / 2, y), way.name, way.target)

    def _draw_continuation(self) -> None:
        """End the column with a connector to the next block, if it stops in mid-segment."""
        number, last = max(self.rows.items())
        if _leads_on(last.node):
            start = self.middles[number] + last.symbol.half_height
            self.marks += arrow([(0, start), (0, self.bottom - 16)], _ONWARD)
            self.marks += tag((0, self.bottom - 8), f"to {number + 1}", number + 1)
