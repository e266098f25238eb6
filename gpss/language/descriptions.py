"""What the language says of its own words, as plain text for any kind of help."""

from __future__ import annotations

from string import ascii_uppercase

from gpss.language.snas import Attribute
from gpss.language.verbs import Operand
from gpss.language.vocabulary import Language, Verb


def operand_description(operand: Operand) -> str:
    """The operand's meaning, any keywords that this does not mention, and its default."""
    parts = [operand.meaning]
    if any(word not in operand.meaning for word in operand.keywords):
        parts.append(f"keywords {' '.join(operand.keywords)}")
    if operand.default:
        parts.append(f"default {operand.default}")
    return "; ".join(parts)


def operand_rows(verb: Verb) -> list[tuple[str, str]]:
    """The operator, if there is one, and then each operand, with its letter and description."""
    rows = [("op", " ".join(verb.operators))] if verb.operators else []
    return [*rows, *zip(ascii_uppercase, map(operand_description, verb.operands), strict=False)]


def attribute_form(attribute: Attribute) -> str:
    """How an SNA is written: `AC1`, or `QT$queue`."""
    if attribute.is_atomic:
        return attribute.written
    return f"{attribute.written}${attribute.kind.split()[-1]}"


def attribute_in(word: str, language: Language) -> Attribute | None:
    """The class of an SNA that is written in any way: `Q`, `Q3`, `Q$LINE` or `Q*1`."""
    stem = word.partition("$")[0].partition("*")[0].partition("(")[0]
    return language.attributes.get(stem) or language.attributes.get(stem.rstrip("0123456789"))
