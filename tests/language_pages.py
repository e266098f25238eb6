"""Makes the pages of docs/language/ that list the language. Run it to write them."""

from itertools import groupby
from pathlib import Path

from gpss.language import ATTRIBUTES, PROCEDURES, language
from gpss.language.descriptions import operand_rows

FOLDER = Path(__file__).parent.parent / "docs" / "language"
_ORIGIN = "Made from `gpss/language` by `python tests/language_pages.py`."
_FAMILIES = {"": "all", "world": "World", "h": "H, classic"}
_FORMS = (
    "Operands in brackets may be left out, and `op` is an operator. "
    "Each example is a whole model, and its comments say what it prints. "
    "`gpss help VERB` shows the same in the terminal. "
    "[Statements](statements.md) has the syntax, and [readings](readings.md) the fine points."
)
_SNAS = """\
An SNA that ends in 1, and `PR`, stand alone. The others are followed by the entity that they read:

| Written | Reads |
|---|---|
| `Q3` | number 3 |
| `Q$LINE` | the one named LINE |
| `Q*2`, `Q*WHICH` | the one whose number is in that parameter of the active transaction |
| `Q(LINE)`, `Q(PH2+1)` | in GPSS/H, a name or any expression |
| `MX$GRID(2,3)`, `GRID[2,3]` | an element of a matrix; the second is World's |

Means run from the last RESET or CLEAR, and are 0 while there is nothing to divide by."""
_PROCEDURES = (
    "Letter case does not matter. [PLUS](plus.md) describes data streams, experiments and "
    "their analysis."
)
_TITLES = {
    "distribution": "Distributions",
    "string": "Strings",
    "query": "Other transactions",
    "stream": "Data streams",
    "control": "Experiments",
    "external": "External programs",
}


def _table(headings, rows):
    lines = [f"| {' | '.join(row)} |" for row in (headings, *rows)]
    return "\n".join([lines[0], "|---" * len(headings) + "|", *lines[1:]])


def _forms(is_block):
    """For each verb, its form in each family that has it, or once if both write it alike."""
    world, h = language("world").verbs, language("h").verbs
    for name in sorted({*world, *h}):
        forms = {"world": world.get(name), "h": h.get(name)}
        if forms["world"] == forms["h"]:
            forms = {"": world[name]}
        forms = {only: verb for only, verb in forms.items() if verb and verb.is_block == is_block}
        if forms:
            yield name, forms


def _link(name):
    return f"[{name}](#{name.lower()})"


def _verbs(is_block):
    """A table of all the verbs, and then a section for each."""
    verbs = dict(_forms(is_block))
    summary = []
    for name, forms in verbs.items():
        only = next(iter(forms)) if len(forms) == 1 else ""
        helps = dict.fromkeys(verb.help for verb in forms.values())
        summary.append((_link(name), " In H and classic: ".join(helps), _FAMILIES[only]))
    yield _table(("Verb", "What it does", "Dialects"), summary)
    shown = {}
    for name, forms in verbs.items():
        yield f"## {name}"
        for only, verb in forms.items():
            where = f" ({_FAMILIES[only]})" if only else ""
            yield f"`{verb.form}`{where}. {verb.help}"
            if rows := operand_rows(verb):
                yield _table(("Operand", "Meaning"), rows)
        for example in dict.fromkeys(verb.example for verb in forms.values() if verb.example):
            if shown.setdefault(example, name) == name:
                yield f"```gpss\n{example}```"
            else:
                yield f"The example of {_link(shown[example])} uses it."


def _attributes():
    kinds = dict.fromkeys(row.kind for row in ATTRIBUTES)
    rows = [
        (f"`{row.written}`", kind, row.help, _FAMILIES[row.only])
        for kind in kinds
        for row in ATTRIBUTES
        if row.kind == kind
    ]
    return _table(("SNA", "Of", "Value", "Dialects"), rows)


def _subject(procedure):
    return list(type(procedure.group)).index(procedure.group)


def _procedures():
    for group, members in groupby(sorted(PROCEDURES, key=_subject), lambda row: row.group):
        rows = [(f"`{row.form}`", row.help, _FAMILIES[row.only]) for row in members]
        title = _TITLES.get(group, group.capitalize())
        yield f"## {title}\n\n" + _table(("Call", "Result", "Dialects"), rows)


def pages():
    parts = {
        "blocks.md": ["# Blocks", _FORMS, *_verbs(is_block=True)],
        "commands.md": ["# Commands", _FORMS, *_verbs(is_block=False)],
        "snas.md": ["# System numerical attributes", _SNAS, _attributes()],
        "procedures.md": ["# Library procedures", _PROCEDURES, *_procedures()],
    }
    return {name: "\n\n".join([*page, _ORIGIN]) + "\n" for name, page in parts.items()}


if __name__ == "__main__":
    for name, text in pages().items():
        (FOLDER / name).write_text(text, encoding="utf-8")
