"""A diagram as SVG. Every colour and font is an attribute, so it needs no style sheet."""

from __future__ import annotations

from html import escape

from gpss.reports.block_diagram.marks import INK, Drawing, Group, Outline, Words

FAINT = 0.5
_SANS = "system-ui, 'Segoe UI', Arial, 'DejaVu Sans', sans-serif"
_MONO = "Menlo, Consolas, 'DejaVu Sans Mono', monospace"


def element(drawing: Drawing) -> str:
    """An element for a page. What is black on paper takes the page's colour of text."""
    return _svg(drawing, "currentColor", ' class="block-diagram"', "")


def document(drawing: Drawing) -> str:
    """The text of an SVG file, with a white background."""
    paper = '<rect width="100%" height="100%" fill="#fff"/>'
    svg = _svg(drawing, INK, ' xmlns="http://www.w3.org/2000/svg"', paper)
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{svg}\n'


def _svg(drawing: Drawing, ink: str, attributes: str, background: str) -> str:
    """The `<svg>` element. `ink` is the colour that stands for `INK`."""
    width, height = round(drawing.width), round(drawing.height)
    groups = "\n".join(_group(group, ink) for group in drawing.groups)
    return (
        f'<svg{attributes} width="{width}" height="{height}" viewBox="0 0 {width} {height}" '
        f'font-family="{_SANS}" stroke-linejoin="round">{background}\n{groups}\n</svg>'
    )


def _group(group: Group, ink: str) -> str:
    """A block's group carries its number and its line, for links and for scripts."""
    attributes = f'transform="translate({_point(group.origin)})"'
    title = ""
    if group.number:
        kind = "block unused" if group.is_faint else "block"
        attributes += f' id="B{group.number}" class="{kind}" data-block="{group.number}"'
        attributes += f' data-line="{group.line}"'
        title = f"<title>{escape(group.title)}</title>"
    if group.is_faint:
        attributes += f' opacity="{FAINT}"'
    marks = (
        _path(mark, ink) if isinstance(mark, Outline) else _text(mark, ink) for mark in group.marks
    )
    return f"<g {attributes}>{title}{' '.join(marks)}</g>"


def _path(outline: Outline, ink: str) -> str:
    pen = outline.pen
    steps = "M" + " ".join(map(_point, outline.points)) + ("Z" if outline.is_closed else "")
    stroke = f'stroke="{pen.colour.replace(INK, ink)}" stroke-opacity="{pen.opacity}"'
    fill = 'fill="none"'
    if pen.fill:
        fill = f'fill="{pen.fill.replace(INK, ink)}" fill-opacity="{pen.fill_opacity}"'
    dashes = ' stroke-dasharray="4 3"' if pen.is_dashed else ""
    return f'<path class="{pen.name}" d="{steps}" {stroke} {fill}{dashes}/>'


def _text(words: Words, ink: str) -> str:
    """A line of text, inside a link if it leads to a block."""
    font, (x, y) = words.font, words.at
    attributes = f'class="{font.name}" x="{x:.1f}" y="{y:.1f}" font-size="{font.size}"'
    attributes += f' fill="{font.colour.replace(INK, ink)}"'
    for is_needed, attribute in (
        (font.opacity < 1, f'fill-opacity="{font.opacity}"'),
        (font.is_mono, f'font-family="{_MONO}"'),
        (font.is_bold, 'font-weight="bold"'),
        (words.anchor != "start", f'text-anchor="{words.anchor}"'),
    ):
        if is_needed:
            attributes += f" {attribute}"
    # XML has no way to write these two code points.
    content = escape(words.text).replace("\ufffe", "\ufffd").replace("\uffff", "\ufffd")
    text = f"<text {attributes}>{content}</text>"
    return f'<a href="#B{words.link}">{text}</a>' if words.link else text


def _point(point: tuple[float, float]) -> str:
    return ",".join(f"{round(each, 1):zg}" for each in point)
