"""The form of a row in the table of blocks and commands."""

from __future__ import annotations

from typing import NamedTuple

from gpss.syntax import Shape

RELATIONS = ("E", "NE", "G", "GE", "L", "LE")
EXTREMES = ("MIN", "MAX")
# For each logical condition, the class of entity that it asks about.
CONDITIONS = (
    dict.fromkeys(("U", "NU", "I", "NI", "FV", "FNV", "FU", "FNU", "FI", "FNI"), "facility")
    | dict.fromkeys(("FS", "FNS"), "facility")
    | dict.fromkeys(("SE", "SNE", "SF", "SNF", "SV", "SNV"), "storage")
    | dict.fromkeys(("LS", "LR"), "switch")
)


class Operand(NamedTuple):
    meaning: str
    role: str = "value"
    """`value`, a class of entity, `class` (of SNA), `word` (a keyword only) or `special`."""
    required: bool = False
    default: str = ""
    keywords: tuple[str, ...] = ()


class Verb(NamedTuple):
    name: str
    help: str
    operands: tuple[Operand, ...] = ()
    is_block: bool = False
    only: str = ""
    """The one family of dialects that has it, if both do not."""
    operators: tuple[str, ...] = ()
    needs_operator: bool = False
    defines: str = ""
    """The class of entity that its label names."""
    field: str = "operands"

    @property
    def shape(self) -> Shape:
        required = any(operand.required for operand in self.operands)
        field = self.field if self.operands else "none"
        return Shape(field, required, self.operators, self.needs_operator)

    @property
    def form(self) -> str:
        letters = [
            letter if operand.required else f"[{letter}]"
            for letter, operand in zip("ABCDEFGHIJKLMNOP", self.operands, strict=False)
        ]
        operator = ("op" if self.needs_operator else "[op]") if self.operators else ""
        words = ["name" if self.defines else "", self.name, operator, ",".join(letters)]
        return " ".join(filter(None, words))


def need(meaning: str, role: str = "value", words: str = "") -> Operand:
    return Operand(meaning, role, True, "", tuple(words.split()))


def may(meaning: str, role: str = "value", default: str = "", words: str = "") -> Operand:
    return Operand(meaning, role, False, default, tuple(words.split()))
