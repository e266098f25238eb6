"""Filling a template. Whatever comes from a model is escaped, and has no control characters."""

from __future__ import annotations

from pathlib import Path, PurePath

from jinja2 import Environment, FileSystemLoader, StrictUndefined
from markupsafe import Markup

from gpss.check import DIALECT_NAMES, Program
from gpss.reports.numbers import brief
from gpss.source import Source, printable

_FOLDER = Path(__file__).parent


def number(value: float, digits: int = 4) -> str:
    """To so many digits, but a large one whole, with its thousands set apart."""
    if 10.0**digits / 10.0 <= abs(value) < 1e15:
        return f"{value:,.0f}"
    return f"{value:.{digits}g}" if value else "0"


def percent(share: float) -> str:
    return f"{share:.1%}"


def _as_text(value: object) -> object:
    return printable(value) if isinstance(value, str) and not isinstance(value, Markup) else value


def _sources(program: Program) -> list[Source]:
    """The model's file, then those that it includes, and each statement given with `-c`."""
    statements = (*program.blocks, *program.procedures.values(), *program.commands)
    others = (statement.span.source for statement in statements)
    distinct = {
        (each.name, id(each.lines)): each for each in others if each.name != program.source.name
    }
    return [program.source, *distinct.values()]


def render(template: str, program: Program, **facts: object) -> str:
    environment = Environment(
        loader=FileSystemLoader(_FOLDER),
        autoescape=True,
        finalize=_as_text,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {"brief": brief, "number": number, "percent": percent}
    return environment.get_template(template).render(
        name=PurePath(program.source.name).name,
        dialect=DIALECT_NAMES[program.dialect],
        # A page gets passed around, so it does not tell where the model was kept.
        sources=[(PurePath(each.name).name, each.lines) for each in _sources(program)],
        **facts,
    )
