"""`gpss explain`: what the code of an error or a warning means, with an example."""

from __future__ import annotations

from itertools import groupby
from textwrap import fill, indent

import click

from gpss.explanations import PLAIN_RUN, Explanation, explanations
from gpss.source import closest, printable

_WIDTH = 88


@click.command("explain")
@click.argument("code", required=False)
def command(code: str | None) -> None:
    """Explain the CODE of an error or a warning, or list all codes."""
    pages = explanations()
    if code is None:
        click.echo(_index())
    elif page := pages.get(code.lower()):
        click.echo(_page(page))
    else:
        likely = closest(code.lower(), pages)
        advice = f"Did you mean {likely}?" if likely else "`gpss explain` lists the codes."
        raise click.UsageError(f"There is no code `{printable(code)}`. {advice}")


def _index() -> str:
    """Each code with its title, under the name of its subject."""
    pages = explanations().values()
    width = max(len(page.code) for page in pages)
    sections = []
    for subject, group in groupby(pages, key=lambda page: page.subject):
        rows = [f"  {page.code:<{width}}  {page.title}" for page in group]
        sections.append("\n".join([subject.replace("_", " ").capitalize(), *rows]))
    return "\n\n".join(sections)


def _page(page: Explanation) -> str:
    """A code's title and text, then a model that gets it and the same model mended."""
    parts = [f"{page.code}: {page.title}"]
    parts += [_paragraph(paragraph) for paragraph in page.text.strip().split("\n\n")]
    if page.wrong:
        parts += ["For example:", *_example(page.wrong, page.command)]
    if page.right or page.right_command:
        parts += ["Mended:", *_example(page.right, page.right_command or page.command)]
    return "\n\n".join(parts)


def _paragraph(text: str) -> str:
    """Prose is filled to the width of a terminal. Indented lines are code, and stay as they are."""
    return text if text.startswith(" ") else fill(text, _WIDTH, break_on_hyphens=False)


def _example(model: str, command: str) -> list[str]:
    """The model, and its command line if that is more than a plain run."""
    parts = [indent(model.strip("\n"), "    ")] if model else []
    return parts if command == PLAIN_RUN else [*parts, f"    $ gpss {command}"]
