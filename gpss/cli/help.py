"""`gpss help`: a short page on a block, a command, an SNA or a procedure."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from textwrap import fill, indent

import click

from gpss.language import DIALECT_NAMES, DIALECTS, FAMILIES, Language, Verb, family_of, language
from gpss.language.descriptions import attribute_form, attribute_in, operand_rows
from gpss.source import closest, printable

_WIDTH = 88
_LISTS = ("BLOCKS", "COMMANDS", "SNAS", "PROCEDURES")


@click.command("help")
@click.argument("word", required=False)
@click.option("--dialect", type=click.Choice(DIALECTS), help="Only what this dialect has.")
@click.pass_context
def command(context: click.Context, word: str | None, dialect: str | None) -> None:
    """Describe a block, a command, an SNA or a procedure, with an example.

    WORD may also be BLOCKS, COMMANDS, SNAS or PROCEDURES, for a list of them.
    """
    families: Sequence[str] = FAMILIES
    if dialect:
        families = [family_of(dialect)]
    languages = [language(family) for family in families]
    if word is None:
        click.echo(_overview(languages))
        return
    pages = {each.family: "\n\n".join(_pages(word.upper(), each)) for each in languages}
    if len(set(pages.values())) > 1:
        titled = (f"In {DIALECT_NAMES[name]}:\n\n{page}" for name, page in pages.items() if page)
        click.echo("\n\n".join(titled))
    elif page := pages[families[0]]:
        click.echo(page)
    else:
        _help_on_other(word, context, languages)
    verbs = (each.verbs[word.upper()] for each in languages if word.upper() in each.verbs)
    for example in dict.fromkeys(_example(verb) for verb in verbs if verb.example):
        click.echo(f"\n{example}")


def _overview(languages: list[Language]) -> str:
    """The names of all the verbs, and how to ask for more."""
    verbs = [verb for each in languages for verb in each.verbs.values()]
    sections = [
        _names("Blocks", {verb.name for verb in verbs if verb.is_block}),
        _names("Commands", {verb.name for verb in verbs if not verb.is_block}),
        "`gpss help SEIZE` describes one, with an example. `gpss help BLOCKS` gives a line for\n"
        "each, as do COMMANDS, SNAS and PROCEDURES. `gpss --help` lists what gpss itself does.",
    ]
    return "\n\n".join(sections)


def _names(title: str, names: set[str]) -> str:
    """A title, and under it the names in order."""
    return f"{title}\n{indent(fill(' '.join(sorted(names)), _WIDTH - 2), '  ')}"


def _pages(word: str, words: Language) -> Iterator[str]:
    """A page for each thing that the word means in that family of dialects."""
    if word in _LISTS:
        yield _table(_listed(word, words))
    if verb := words.verbs.get(word):
        yield _verb_page(verb)
    if attribute := attribute_in(word, words):
        yield f"{attribute_form(attribute)}\n\nAn SNA of the {attribute.kind}. {attribute.help}"
    if procedure := words.procedures.get(word):
        yield f"{procedure.form}\n\n{fill(procedure.help, _WIDTH)}"


def _listed(subject: str, words: Language) -> list[tuple[str, str]]:
    """Each name of one of the `_LISTS`, with its line of help."""
    if subject == "SNAS":
        return [(attribute_form(row), row.help) for row in words.attributes.values()]
    if subject == "PROCEDURES":
        return sorted((row.name, row.help) for row in words.procedures.values())
    verbs = (verb for verb in words.verbs.values() if verb.is_block == (subject == "BLOCKS"))
    return sorted((verb.name, verb.help) for verb in verbs)


def _verb_page(verb: Verb) -> str:
    parts = [verb.form, f"{'Block' if verb.is_block else 'Command'}. {verb.help}"]
    if rows := operand_rows(verb):
        parts.append(_table(rows))
    return "\n\n".join(parts)


def _example(verb: Verb) -> str:
    dialect = DIALECT_NAMES[verb.record.only or "world"]
    return f"For example, in {dialect}:\n\n{indent(verb.example.rstrip(), '    ')}"


def _table(rows: list[tuple[str, str]]) -> str:
    """Two columns, of which the second is filled to the width of a terminal."""
    width = max(len(name) for name, _ in rows)
    margin = " " * (width + 4)
    return "\n".join(
        fill(text, _WIDTH, initial_indent=f"  {name:<{width}}  ", subsequent_indent=margin)
        for name, text in rows
    )


def _help_on_other(word: str, context: click.Context, languages: list[Language]) -> None:
    """Give the help of a subcommand such as `run`, or say what else may have been meant."""
    from gpss.explanations import explanations

    root = context.find_root()
    group = root.command
    if isinstance(group, click.Group) and (found := group.get_command(root, word.lower())):
        click.echo(found.get_help(click.Context(found, root, word.lower())))
        return
    known = [name for each in languages for name in (*each.verbs, *each.procedures, *_LISTS)]
    advice = "`gpss help` lists the words."
    if word.lower() in explanations():
        advice = f"It is the code of a message: try `gpss explain {word.lower()}`."
    elif meant := closest(word.upper(), known):
        advice = f"Did you mean {meant}?"
    raise click.UsageError(f"There is no help on `{printable(word)}`. {advice}")
