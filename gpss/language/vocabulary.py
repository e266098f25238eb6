"""The words of one family of dialects, gathered from the records and the tables."""

from __future__ import annotations

import re
from collections.abc import Iterator
from functools import cache
from string import ascii_uppercase
from typing import NamedTuple

from gpss.language import blocks, commands
from gpss.language.distribution_table import DISTRIBUTIONS
from gpss.language.entity_classes import EntityClass
from gpss.language.procedures import LIBRARY
from gpss.language.snas import ATTRIBUTES
from gpss.language.verbs import ANY_NUMBER, Block, Operand, Statement

FAMILIES = ("world", "h")
PROCEDURES = (*LIBRARY, *DISTRIBUTIONS)
STATEMENTS: tuple[type[Statement], ...] = tuple(
    member
    for member in (*vars(blocks).values(), *vars(commands).values())
    if isinstance(member, type) and issubclass(member, Statement) and member.verb
)
"""The class of every block and command."""


class Verb(NamedTuple):
    """A block or a command, as one family of dialects writes it."""

    name: str
    record: type[Statement]
    operands: tuple[Operand, ...]
    """One for each letter. If the last `repeats` any number of times, it stands once."""
    defines: EntityClass | None
    """The class of entity that its label names, if it must have a label."""

    @property
    def help(self) -> str:
        """The first line of the record's docstring."""
        return (self.record.__doc__ or "").partition("\n")[0]

    @property
    def example(self) -> str:
        """The record's example, moved to the margin."""
        return re.sub(r"(?m)^    ", "", self.record.example).lstrip("\n")

    @property
    def is_block(self) -> bool:
        return issubclass(self.record, Block)

    @property
    def operators(self) -> tuple[str, ...]:
        return self.record.operators

    @property
    def field(self) -> str:
        """The record's `grammar`, or `none` if it has no operands."""
        return self.record.grammar if self.operands else "none"

    @property
    def needs_operands(self) -> bool:
        return any(operand.required for operand in self.operands)

    @property
    def most_operands(self) -> int:
        is_list = any(operand.repeats == ANY_NUMBER for operand in self.operands)
        return ANY_NUMBER if is_list else len(self.operands)

    def operand(self, index: int) -> Operand:
        """The operand in that place, counting from 0."""
        return self.operands[index if index < len(self.operands) else -1]

    @property
    def form(self) -> str:
        """How it is written, such as `TEST op A,B,[C]`."""
        words = ["name", self.name] if self.defines else [self.name]
        if self.operators:
            words.append("op" if self.record.needs_operator else "[op]")
        letters = [
            letter if operand.required else f"[{letter}]"
            for letter, operand in zip(ascii_uppercase, self.operands, strict=False)
        ]
        if self.most_operands == ANY_NUMBER and self.field == "operands":
            letters.append("...")
        return " ".join([*words, ",".join(letters)]).rstrip()


class Language:
    """The words of one family of dialects: `world`, or `h`, which covers classic GPSS."""

    def __init__(self, family: str) -> None:
        self.family = family
        self.verbs = {row.verb: self._verb(row) for row in STATEMENTS if self._has(row.only)}
        self.attributes = {row.written: row for row in ATTRIBUTES if self._has(row.only)}
        self.procedures = {row.name: row for row in PROCEDURES if self._has(row.only)}

    def _has(self, only: str) -> bool:
        """Whether this family has a word or an operand whose `only` is that."""
        return only in ("", self.family)

    def _verb(self, record: type[Statement]) -> Verb:
        defines = None if record.label_optional_in == self.family else record.defines
        return Verb(record.verb, record, tuple(self._operands(record)), defines)

    def _operands(self, record: type[Statement]) -> Iterator[Operand]:
        """The record's operands in this family, one for each letter."""
        for operand in record.operands:
            if self._has(operand.only):
                yield from [operand] * (1 if operand.repeats == ANY_NUMBER else operand.repeats)

    @property
    def classes(self) -> list[str]:
        """The SNAs that an entity must follow, longest first, as a pattern needs them."""
        names = (name for name, row in self.attributes.items() if not row.is_atomic)
        return sorted(names, key=lambda name: (-len(name), name))


@cache
def language(family: str) -> Language:
    """The words of the family `world` or `h`, which are gathered only once."""
    return Language(family)
