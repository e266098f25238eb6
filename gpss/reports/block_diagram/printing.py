"""A diagram as PNG or PDF, drawn by Matplotlib."""

from __future__ import annotations

import io
import math
from collections.abc import Iterator, Sequence

from matplotlib.backends.backend_pdf import PdfPages
from matplotlib.colors import to_rgba
from matplotlib.figure import Figure
from matplotlib.patches import Polygon
from matplotlib.transforms import Affine2D

from gpss.reports.block_diagram.marks import INK, Drawing, Outline
from gpss.reports.block_diagram.placing import sheet
from gpss.reports.block_diagram.svg import FAINT
from gpss.reports.drawing import METADATA, saved, styled
from gpss.source import printable

# Lengths on paper are in points, and a scale is the points to one of the diagram's pixels.
_POINTS = 72
_A4 = (595.0, 842.0)
_MARGIN = 30.0
_PRINTED_WIDTH, _PRINTED_HEIGHT = _A4[0] - 2 * _MARGIN, _A4[1] - 3 * _MARGIN
_USUAL_SCALE, _SMALLEST_SCALE = 0.75, 0.5
_MOST_PIXELS, _LONGEST_SIDE = 40e6, 60_000
_ALIGNMENTS = {"start": "left", "middle": "center", "end": "right"}

PAGE_HEIGHT = 1250
"""The height of columns that leaves room on a page for their connectors."""


def png(drawing: Drawing) -> bytes:
    """The drawing as PNG, with two dots to a pixel, or fewer if the picture would be huge."""
    dots = min(
        2.0,
        math.sqrt(_MOST_PIXELS / (drawing.width * drawing.height)),
        _LONGEST_SIDE / max(drawing.width, drawing.height),
    )
    with styled():
        return saved(_cropped(drawing), "png", dpi=dots * _POINTS / _USUAL_SCALE)


def fits_a_page(drawing: Drawing) -> bool:
    """Whether it could still be read if it were shrunk to one page, upright or on its side."""
    short, long = sorted((drawing.width, drawing.height))
    return min(_PRINTED_WIDTH / short, _PRINTED_HEIGHT / long) >= _SMALLEST_SCALE


def cropped_pdf(drawing: Drawing) -> bytes:
    """One page of the drawing's own size, to be put in a report."""
    with styled():
        return saved(_cropped(drawing), "pdf")


def paged_pdf(columns: Sequence[Drawing], name: str) -> bytes:
    """Pages of A4, each with as many columns as can be read."""
    pages, file = list(_pages(columns)), io.BytesIO()
    scale = min(
        _USUAL_SCALE,
        _PRINTED_WIDTH / max(page.width for page in pages),
        _PRINTED_HEIGHT / max(page.height for page in pages),
    )
    with styled(), PdfPages(file, metadata=METADATA["pdf"]) as document:
        for number, page in enumerate(pages, 1):
            figure = _figure(page, _A4, _MARGIN, scale)
            footer = f"{printable(name)}, page {number} of {len(pages)}"
            figure.text(0.5, _MARGIN / _A4[1], footer, color=INK, fontsize=8, ha="center")
            document.savefig(figure)
    return file.getvalue()


def _pages(columns: Sequence[Drawing]) -> Iterator[Drawing]:
    """The columns side by side, as many to a page as fit at the smallest scale."""
    page: list[Drawing] = []
    for column in columns:
        if page and sum(each.width for each in (*page, column)) * _SMALLEST_SCALE > _PRINTED_WIDTH:
            yield sheet(page)
            page = []
        page.append(column)
    yield sheet(page)


def _cropped(drawing: Drawing) -> Figure:
    """A figure of just the drawing's size."""
    size = (drawing.width * _USUAL_SCALE, drawing.height * _USUAL_SCALE)
    return _figure(drawing, size, 0.0, _USUAL_SCALE)


def _figure(drawing: Drawing, size: tuple[float, float], margin: float, scale: float) -> Figure:
    """The drawing at the top left of a figure of that size."""
    figure = Figure((size[0] / _POINTS, size[1] / _POINTS))
    for group in drawing.groups:
        on_paper = Affine2D().translate(*group.origin).scale(scale, -scale)
        on_paper.translate(margin, size[1] - margin).scale(1 / _POINTS)
        place = on_paper + figure.dpi_scale_trans
        strength = FAINT if group.is_faint else 1.0
        for mark in group.marks:
            if isinstance(mark, Outline):
                pen = mark.pen
                polygon = Polygon(
                    mark.points,
                    closed=mark.is_closed,
                    edgecolor=to_rgba(pen.colour, pen.opacity * strength),
                    facecolor=to_rgba(pen.fill or "none", pen.fill_opacity * strength),
                    linewidth=scale,
                    linestyle=(0, (4, 3)) if pen.is_dashed else "-",
                    joinstyle="round",
                    transform=place,
                )
                figure.add_artist(polygon)
            else:
                font = mark.font
                figure.text(
                    *mark.at,
                    mark.text,
                    color=to_rgba(font.colour, font.opacity * strength),
                    fontsize=font.size * scale,
                    fontfamily="monospace" if font.is_mono else "sans-serif",
                    fontweight="bold" if font.is_bold else "normal",
                    horizontalalignment=_ALIGNMENTS[mark.anchor],
                    transform=place,
                )
    return figure
