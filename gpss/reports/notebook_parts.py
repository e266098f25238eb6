"""The pieces of HTML from which a run and an experiment are shown in a notebook."""

from __future__ import annotations

from collections.abc import Iterable
from html import escape

from gpss.source import printable


def element(tag: str, text: str) -> str:
    """An element that holds the text as text, whatever characters it has."""
    return f"<{tag}>{escape(printable(text))}</{tag}>"


def table_row(tag: str, cells: Iterable[str]) -> str:
    """A row whose cells have the tag, which is `th` or `td`."""
    return f"<tr>{''.join(element(tag, cell) for cell in cells)}</tr>"


def cell_output(parts: Iterable[str]) -> str:
    """The parts in one element, in which Jupyter does not take `$...$` for a formula."""
    return f'<div class="tex2jax_ignore mathjax_ignore">{"".join(parts)}</div>'
