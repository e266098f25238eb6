"""A checked model, and the conventions of its statements.

Checking leaves one spelling for each idea, whatever the dialect:

- Every SNA is an `Sna`, and so is every parameter, savevalue or element that is written to.
- ASSIGN, SAVEVALUE, MSAVEVALUE, INDEX, LET and BLET have two operands, a place and a value.
- INITIAL and STORAGE have `items` of a place and a value; `..` joins the ends of a range.
- `#` multiplies, and `\\` divides whole numbers.
- In H and classic, names have become numbers. In World they get theirs during the run.
"""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

from gpss.source import Diagnostic, Folder, Limits, Source
from gpss.syntax.tree import Statement

DIALECTS = ("world", "h", "classic")


class Declaration(NamedTuple):
    """An ampervariable."""

    type: str
    size: int
    """0 unless it is an array."""
    length: int


class Program(NamedTuple):
    source: Source
    dialect: str
    folder: Folder
    limits: Limits
    blocks: tuple[Statement, ...] = ()
    """Block n is at index n - 1."""
    commands: tuple[Statement, ...] = ()
    """A block among them is run once or, if its label is a number, replaces that block."""
    procedures: Mapping[str, Statement] = {}
    labels: Mapping[str, int] = {}
    names: frozenset[str] = frozenset()
    """World's one table of names."""
    numbers: Mapping[str, Mapping[str, int]] = {}
    """For H and classic, the numbers of the names in each class."""
    constants: Mapping[str, int] = {}
    whole_variables: frozenset[int] = frozenset()
    ampervariables: Mapping[str, Declaration] = {}
    parameter_type: str = "PH"
    """The type of a parameter that is named without one."""
    late_blocks: Mapping[int, int] = {}
    """For classic blocks that follow a START, how many STARTs they miss."""
    warnings: tuple[Diagnostic, ...] = ()

    @property
    def family(self) -> str:
        return "world" if self.dialect == "world" else "h"
