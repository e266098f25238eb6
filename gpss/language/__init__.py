"""The one table of the language: every block, command, SNA and library procedure.

The front ends, the checker, the hints and the reference pages are all made from it.
"""

from functools import cache

from gpss.language.blocks import BLOCKS
from gpss.language.commands import COMMANDS
from gpss.language.procedures import PROCEDURES, Procedure
from gpss.language.snas import ATTRIBUTES, Attribute
from gpss.language.verbs import Operand, Verb
from gpss.syntax import Vocabulary

__all__ = [
    "ATTRIBUTES",
    "BLOCKS",
    "COMMANDS",
    "PROCEDURES",
    "Attribute",
    "Language",
    "Operand",
    "Procedure",
    "Verb",
    "attribute_named",
    "language",
]


class Language:
    """The rows of the table that belong to one family: `world`, or `h` (which covers classic)."""

    def __init__(self, family: str) -> None:
        self.verbs = {row.name: row for row in (*BLOCKS, *COMMANDS) if row.only in ("", family)}
        self.attributes = {row.name: row for row in ATTRIBUTES if row.only in ("", family)}
        self.procedures = {row.name: row for row in PROCEDURES if row.only in ("", family)}
        shapes = {name: verb.shape for name, verb in self.verbs.items()}
        self.vocabulary = Vocabulary(shapes, self.procedures)


@cache
def language(family: str) -> Language:
    return Language(family)


def attribute_named(name: str) -> Attribute:
    """The row for an SNA of a checked program, in any dialect."""
    return _CHECKED[name]


# World's MB would clash with the byte matrices of GPSS/H, so the checker renames it.
_CHECKED = {"MEMBER" if row.reads == "matching" else row.name: row for row in ATTRIBUTES}
_CHECKED["MATCH"] = _CHECKED["MEMBER"]  # the condition of GATE M
