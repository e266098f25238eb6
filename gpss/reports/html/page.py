"""Filling a template. Whatever comes from a model is escaped, and has no control characters."""

from __future__ import annotations

import re
from collections.abc import Sequence
from pathlib import Path, PurePath
from typing import NamedTuple

from jinja2 import Environment, FileSystemLoader, StrictUndefined
from markupsafe import Markup

from gpss.language import DIALECT_NAMES, Program
from gpss.reports.charts import Chart, data_address
from gpss.reports.figures import number, percent
from gpss.reports.lexer import html_lines
from gpss.reports.numbers import brief
from gpss.source import Source, printable

_FOLDER = Path(__file__).parent


def _as_text(value: object) -> object:
    """What a template prints for a value: a string loses its control characters."""
    return printable(value) if isinstance(value, str) and not isinstance(value, Markup) else value


def _sources(program: Program) -> list[Source]:
    """The model's file, then those that it includes, and each statement given with `-c`."""
    statements = (*program.blocks, *program.procedures.values(), *program.commands)
    others = (statement.span.source for statement in statements)
    distinct = {
        (each.name, id(each.lines)): each for each in others if each.name != program.source.name
    }
    return [program.source, *distinct.values()]


def _coloured(source: Source) -> list[Markup]:
    """Each line of the source as HTML, with its colours."""
    return [Markup(line) for line in html_lines(source.lines)]


class _Drawn(NamedTuple):
    """A picture as an element of the page, and the files that it can be saved as."""

    element: Markup
    files: dict[str, str]
    """The address of each, by its name."""


def _drawn(chart: Chart) -> _Drawn:
    """Draw a chart for the page. Its files are named after its title."""
    from gpss.reports.drawing import page_chart

    element, svg, png = page_chart(chart)
    stem = "-".join(re.findall(r"\w+", chart.title.lower()))[:60] or "chart"
    files = {
        f"{stem}.png": data_address(png, "png"),
        f"{stem}.svg": data_address(svg, "svg"),
    }
    return _Drawn(Markup(element), files)


def render(template: str, program: Program, options: Sequence[str] = (), **facts: object) -> str:
    """A whole page. `options` are those of the command line that shaped its results."""
    environment = Environment(
        loader=FileSystemLoader(_FOLDER),
        autoescape=True,
        finalize=_as_text,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {"brief": brief, "number": number, "percent": percent, "drawn": _drawn}
    return environment.get_template(template).render(
        name=PurePath(program.source.name).name,
        dialect=DIALECT_NAMES[program.dialect],
        # A page gets passed around, so it does not tell where the model was kept.
        sources=[(PurePath(each.name).name, _coloured(each)) for each in _sources(program)],
        options=options,
        **facts,
    )
