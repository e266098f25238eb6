"""The block diagram of a model, with the textbooks' symbols.

`nodes` reads the program, `placing` lays it out in columns of `marks`, and `svg` and `printing`
turn those into an element of a page or a file.
"""

from __future__ import annotations

from pathlib import PurePath

from gpss.language import Program
from gpss.reports.block_diagram import placing, svg
from gpss.reports.block_diagram.nodes import nodes_of
from gpss.results import Snapshot

__all__ = ["diagram_columns", "diagram_file"]


def diagram_columns(
    program: Program,
    snapshot: Snapshot | None = None,
    *,
    comments: bool = True,
    live: bool = False,
    height: float = placing.SCREEN_HEIGHT,
) -> list[str]:
    """An SVG element for each column, for a page to arrange. They take its colour of text.

    Each block is a `<g class="block" data-block="3" data-line="7">`, which holds a
    `<path class="symbol">`. A snapshot adds the counts. `live` only makes room for them: each block
    then has an empty `<text class="entries">` and `<text class="held">` for a script to fill.
    A `height` of `math.inf` gives one column.
    """
    nodes = nodes_of(program, snapshot, comments, has_counts=live or snapshot is not None)
    return [svg.element(column) for column in placing.columns(nodes, height)]


def diagram_file(
    program: Program, format: str, snapshot: Snapshot | None = None, *, comments: bool = True
) -> bytes:
    """The whole diagram as PNG, SVG or PDF. A PDF that is too large for one page gets several."""
    nodes = nodes_of(program, snapshot, comments, has_counts=snapshot is not None)
    whole = placing.sheet(placing.columns(nodes, placing.pleasing_height(nodes)))
    if format == "svg":
        return svg.document(whole).encode()
    from gpss.reports.block_diagram import printing

    if format == "png":
        return printing.png(whole)
    if printing.fits_a_page(whole):
        return printing.cropped_pdf(whole)
    columns = placing.columns(nodes, printing.PAGE_HEIGHT)
    return printing.paged_pdf(columns, PurePath(program.source.name).name)
