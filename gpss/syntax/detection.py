"""Telling a model's dialect from its text. Comments, points and pictures are no evidence."""

from __future__ import annotations

import re
from collections.abc import Collection
from typing import NamedTuple

from gpss.source import Source
from gpss.syntax.cards import cards_of
from gpss.syntax.reader import Vocabulary, is_comment

_DEFINITIONS = ("FUNCTION", "VARIABLE", "FVARIABLE", "BVARIABLE", "TABLE", "QTABLE", "STORAGE", "MATRIX")  # fmt: skip
_H_OPERAND = re.compile(
    r"(?<![\w)\]])&[A-Z]|(?<![\w$])(RV[A-Z]+\(|FRN\d|XID1|[0-9]+P[BHFL]\b|(X[BHFL]|M[HL]|P[BHFL])[$(]"
    r"|(F[CNRT]?|S[ACMRT]?|Q[ACMTXZ]?|C[ACHMT]|T[BCD]|BV|LS|RN|[NPRVWX])\()|[,(+*/-]_$"
)
_CALL = re.compile(r"(\w+)\(")


class _Line(NamedTuple):
    number: str
    label: str
    verb: str
    operands: str
    text: str


def detect_dialect(source: Source, world: Vocabulary, h: Vocabulary) -> str:
    """`world` or `h`. What is valid in classic GPSS is valid in H, and runs as H."""
    lines = _lines(source, {*world.verbs, *h.verbs, "STARTMACRO", "MACRO"})
    verbs = {line.verb for line in lines}
    if source.saved_by_world or any(_only_world(line, world, h) for line in lines):
        return "world"
    if any(_only_h(line, world) for line in lines) or _redefines_a_block(lines):
        return "h"
    if any(_unlike_h(line) for line in lines) or "SIMULATE" not in verbs:
        return "world"
    unmarked = any(_has_unmarked_comment(line) for line in lines)
    return "h" if "END" in verbs or unmarked else "world"


def _lines(source: Source, verbs: Collection[str]) -> list[_Line]:
    lines = []
    picture = 0
    for card in cards_of(source):
        text = card.plain('"').text.upper()
        if picture or is_comment(card):
            picture = max(0, picture - 1)
            continue
        words = text.partition(";")[0].split()
        if words[:1] in (["PROCEDURE"], ["EXPERIMENT"]) and "(" in "".join(words[1:3])[:40]:
            lines.append(_Line("", "", "PROCEDURE", "", text))
            break
        number = words.pop(0) if words and words[0].isdigit() else ""
        words = [word.partition("*")[0] if "CHAR*" in word else word for word in words]
        labelled = len(words) > 1 and words[1] in verbs and (words[0] not in verbs or words[2:])
        label = words.pop(0) if labelled and not (words[0] in verbs and text[0].isspace()) else ""
        if words and words[0] in verbs:
            lines.append(_Line(number, label, words[0], " ".join(words[1:]), text))
            if words[0] in ("PUTPIC", "BPUTPIC", "PICTURE"):
                count = re.search(r"LINES=([0-9]{1,6})", text)
                picture = int(count[1]) if count else "PICTURE=" not in text
    return lines


def _field(line: _Line) -> str:
    """The operands alone, without an operator before them or a comment after."""
    words = [*line.operands.split(), "", ""]
    has_operator = line.verb in ("TEST", "GATE", "LOGIC", "SELECT", "COUNT")
    return re.sub(r"""'[^']*'|"[^"]*\"""", "''", words[has_operator])


def _only_world(line: _Line, world: Vocabulary, h: Vocabulary) -> bool:
    field = _field(line)
    calls = [name for name in _CALL.findall(field) if name not in h.procedures]
    return (
        line.verb == "PROCEDURE"
        or any(name in world.procedures for name in calls)
        or bool(re.search(r"[\w)]#(?![A-J]\b)", field))
        or bool(line.number and (line.label or line.verb not in _DEFINITIONS))
    )


def _only_h(line: _Line, world: Vocabulary) -> bool:
    unlabelled = line.verb == "STORAGE" and not (line.label or line.number)
    # In column 1 a word such as IF or DO more likely begins a comment that lacks its `;`.
    h_verb = line.verb not in world.verbs and (bool(line.label) or line.text[0].isspace())
    return (
        h_verb
        or bool(_H_OPERAND.search(_field(line)))
        or (unlabelled and "," in _field(line))
        or bool(line.number and line.verb in _DEFINITIONS and _field(line))
    )


def _redefines_a_block(lines: list[_Line]) -> bool:
    starts = [index for index, line in enumerate(lines) if line.verb == "START"]
    first = starts[0] if starts else len(lines)
    blocks = [(line.label, line.verb) for line in lines]
    before = {block for block in blocks[:first] if block[1] not in (*_DEFINITIONS, "EQU")}
    return any(block[0] and block in before for block in blocks[first:])


def _unlike_h(line: _Line) -> bool:
    in_column_one = not line.label and not line.text[0].isspace()
    return in_column_one or len(line.label) > 8 or "_" in line.label


def _has_unmarked_comment(line: _Line) -> bool:
    rest = line.operands.partition(_field(line) or " ")[2]
    simple = line.verb in ("GENERATE", "ADVANCE", "SEIZE", "RELEASE", "QUEUE", "DEPART")
    return simple and _field(line)[-1:].isalnum() and rest.strip()[:1].isalpha()
