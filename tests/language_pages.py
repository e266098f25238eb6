"""Makes the pages of docs/language/ that list the language. Run it to write them."""

from itertools import groupby
from pathlib import Path
from string import ascii_uppercase

from gpss.language import ATTRIBUTES, PROCEDURES, language

FOLDER = Path(__file__).parent.parent / "docs" / "language"
_ORIGIN = "Made from the table in `gpss/language` by `python tests/language_pages.py`."
_FAMILIES = {"": "all", "world": "World", "h": "H, classic"}
_FORMS = (
    "Operands in brackets may be left out, and `op` is an operator. "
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


def _operand(letter, operand):
    unsaid = [word for word in operand.keywords if word not in operand.meaning]
    words = f" (`{'`, `'.join(operand.keywords)}`)" if unsaid else ""
    default = f"; default {operand.default}" if operand.default else ""
    return f"**{letter}** {operand.meaning}{words}{default}"


def _verbs(is_block):
    world, h = language("world").verbs, language("h").verbs
    rows = []
    for name in sorted({*world, *h}):
        forms = {"world": world.get(name), "h": h.get(name)}
        for only, verb in ({"": world[name]} if forms["world"] == forms["h"] else forms).items():
            if verb and verb.is_block == is_block:
                parts = [f"**op** {' '.join(verb.operators)}"] if verb.operators else []
                parts += map(_operand, ascii_uppercase, verb.operands)
                rows.append((only, (f"`{verb.form}`", verb.help, "<br>".join(parts))))
    for family, title in (
        ("", "In every dialect"),
        ("world", "In GPSS World"),
        ("h", "In GPSS/H and classic GPSS"),
    ):
        chosen = [row for only, row in rows if only == family]
        yield f"## {title}\n\n" + _table(("Form", "What it does", "Operands"), chosen)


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
