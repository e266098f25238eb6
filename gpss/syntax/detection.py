"""Telling a model's dialect from its text. Comments, points and pictures are no evidence."""

from __future__ import annotations

import re
from itertools import islice
from typing import NamedTuple

from gpss.language import Language, Reading, language
from gpss.source import Source
from gpss.source.limits import most_lines
from gpss.syntax.cards import cards_of
from gpss.syntax.h import picture_lines
from gpss.syntax.reader import is_comment

_DEFINITIONS = (
    "FUNCTION", "VARIABLE", "FVARIABLE", "BVARIABLE", "TABLE", "QTABLE", "STORAGE", "MATRIX",
)  # fmt: skip
_MACRO_VERBS = ("STARTMACRO", "MACRO")
_WITH_OPERATOR = ("TEST", "GATE", "LOGIC", "SELECT", "COUNT")
# The start of a long text is evidence enough, and some of the patterns would be slow on all of it.
_LONGEST_LINE = 500
_LONGEST_FORM = 120
_LONGEST_PROCEDURE_NAME = 40
_LONGEST_H_LABEL = 8
# Forms of a verb that both families have, but only one of them takes.
_H_FORMS = {
    "ASSIGN": r".*,.*,P[BHFL]",
    "EQU": r"[0-9]+,[A-Z]{1,2}(,.*)?",
    "GENERATE": r"([^,(]*,){5,}[^,]+",
    "INITIAL": r".*/(X[BHFL]?|LS|M[BHLX])[0-9$].*|(X[BHL]|M[BHL])[0-9].*",
    "MATRIX": r"(M[BHLX]|H),.*",
    "MSAVEVALUE": r"([^,]*,){4}(M[BHLX]|H)",
    "SAVEVALUE": r".*,.*,(X[BHFL]|H)",
}
_WORLD_FORMS = {"CLEAR": r"ON|OFF", "EQU": r"[-0-9]*\.[0-9]*|\(.*", "MATRIX": r",.*"}
_WORLD_OPERAND = re.compile(r"(?<![\w$])XN1\b|\[|\^(?!=)|\\")
_H_OPERAND = re.compile(
    r"(?<![\w)\]])&[A-Z]|(?<![\w$])(RV[A-Z]+\(|FRN\d|XID1|[0-9]+P[BHFL]\b)|[,(+*/-]_$"
)
_PREFIX = re.compile(r"(?<![\w$])([A-Z]+)([($])")
_CALL = re.compile(r"\b(\w+)\(")


class _Line(NamedTuple):
    """A statement, split into its fields as well as can be done without knowing the dialect."""

    number: str
    """The line number of GPSS World, or the entity's number in GPSS/H, if either is written."""
    label: str
    verb: str
    operands: str
    """All that follows the verb, up to a `;`."""
    text: str


def detect_dialect(source: Source) -> str:
    """The dialect, `world` or `h`. What is valid in classic GPSS is valid in H, and runs as H."""
    if source.saved_by_world:
        return "world"
    world, h = language("world"), language("h")
    lines = _lines(source, world, h)
    verbs = {line.verb for line in lines}
    if "STARTMACRO" in verbs:
        return "h"
    if any(_only_world(line, world, h) for line in lines):
        return "world"
    if any(_only_h(line, world, h) for line in lines) or _redefines_a_block(lines, h):
        return "h"
    if any(_unlike_h(line, h) for line in lines) or "SIMULATE" not in verbs:
        return "world"
    unmarked = any(_has_unmarked_comment(line) for line in lines)
    return "h" if "END" in verbs or unmarked else "world"


def _lines(source: Source, world: Language, h: Language) -> list[_Line]:
    """The statements, down to the first PLUS definition, without comments and pictures."""
    verbs, shared = {*world.verbs, *h.verbs, *_MACRO_VERBS}, world.verbs.keys() & h.verbs.keys()
    lines = []
    picture = 0  # how many lines of picture are still to come
    for card in islice(cards_of(source), most_lines(0)):
        card = card._replace(text=card.text[:_LONGEST_LINE]).plain('"')
        text = card.text.upper()
        if picture or is_comment(card):
            picture = max(0, picture - 1)
            continue
        words = text.partition(";")[0].split()
        if words[:1] in (["PROCEDURE"], ["EXPERIMENT"]) and _is_procedure_heading(words):
            lines.append(_Line(number="", label="", verb="PROCEDURE", operands="", text=text))
            break
        number = words.pop(0) if words and words[0].isdigit() else ""
        words = [word.partition("*")[0] if "CHAR*" in word else word for word in words]
        # A verb of one dialect may be a label in the other. One that both have is taken for a label
        # only if it starts in column 1 and the second verb has operands.
        labelled = len(words) > 1 and words[1] in verbs
        if labelled and words[0] in shared and words[1] not in _MACRO_VERBS:
            labelled = len(words) > 2 and not text[0].isspace()
        label = words.pop(0) if labelled else ""
        if words and words[0] in verbs:
            lines.append(_Line(number, label, words[0], " ".join(words[1:]), text))
            if words[0] in ("PUTPIC", "BPUTPIC", "PICTURE"):
                picture = picture_lines(text)
    return lines


def _is_procedure_heading(words: list[str]) -> bool:
    """Whether a name and a bracket follow the first word, as they seldom do in a comment."""
    return "(" in "".join(words[1:3])[:_LONGEST_PROCEDURE_NAME]


def _field(line: _Line) -> str:
    """The operands, without an operator before them or a comment after, and with empty strings."""
    first, second, *_ = *line.operands.split(), "", ""
    field = second if line.verb in _WITH_OPERATOR else first
    return re.sub(r"""'[^']*'|"[^"]*\"""", "''", field)


def _only_world(line: _Line, world: Language, h: Language) -> bool:
    """Whether the line has something that GPSS/H does not."""
    field = _field(line)
    calls = [name for name in _CALL.findall(field) if name not in h.procedures]
    return (
        line.verb == "PROCEDURE"
        or any(name in world.procedures for name in calls)
        or bool(re.search(r"[\w)]#(?![A-J]\b)", field))
        or bool(line.number and (line.label or line.verb not in _DEFINITIONS))
    )


def _has_form(line: _Line, forms: dict[str, str]) -> bool:
    """Whether the operands match the pattern that the table has for the verb."""
    outer = re.sub(r"\([^()]*\)", "()", _field(line))[:_LONGEST_FORM]
    return line.verb in forms and bool(re.fullmatch(forms[line.verb], outer))


def _has_h_sna(field: str, world: Language, h: Language) -> bool:
    """Whether an SNA has its entity in brackets, or is one of GPSS/H's typed values."""
    for prefix, mark in _PREFIX.findall(field):
        row = h.attributes.get(prefix)
        if row and not row.is_atomic:
            is_typed = row.reading is Reading.STORED and prefix not in world.attributes
            if mark == "(" or is_typed:
                return True
    return False


def _only_h(line: _Line, world: Language, h: Language) -> bool:
    """Whether the line has something that GPSS World does not."""
    unlabelled = line.verb == "STORAGE" and not (line.label or line.number)
    # In column 1 a word such as IF or DO more likely begins a comment that lacks its `;`.
    h_verb = line.verb not in world.verbs and (bool(line.label) or line.text[0].isspace())
    if line.verb in h.verbs and h.verbs[line.verb].field == "none":
        h_verb = h_verb and len(line.operands.split()) < 2
    return (
        h_verb
        or _has_form(line, _H_FORMS)
        or bool(_H_OPERAND.search(_field(line)))
        or _has_h_sna(_field(line), world, h)
        or (unlabelled and "," in _field(line))
        or bool(line.number and line.verb in _DEFINITIONS and _field(line))
    )


def _redefines_a_block(lines: list[_Line], h: Language) -> bool:
    """Whether a labelled block is written again after a START, as only GPSS/H allows."""
    labelled: set[tuple[str, str]] = set()  # the label and the verb of each block before any START
    has_started = False
    for line in lines:
        if line.verb == "START":
            has_started = True
        elif has_started:
            if (line.label, line.verb) in labelled:
                return True
        elif line.label and line.verb in h.verbs and h.verbs[line.verb].is_block:
            labelled.add((line.label, line.verb))
    return False


def _unlike_h(line: _Line, h: Language) -> bool:
    """Whether the line is unusual for GPSS/H, though it may not be wrong."""
    in_column_one = not line.label and not line.text[0].isspace()
    return (
        in_column_one
        or len(line.label) > _LONGEST_H_LABEL
        or "_" in line.label
        or line.verb not in h.verbs
        or _has_form(line, _WORLD_FORMS)
        or bool(_WORLD_OPERAND.search(_field(line)))
    )


def _has_unmarked_comment(line: _Line) -> bool:
    """Whether words follow the operands of a common block with no `;`, as is usual in GPSS/H."""
    rest = line.operands.partition(_field(line) or " ")[2]
    simple = line.verb in ("GENERATE", "ADVANCE", "SEIZE", "RELEASE", "QUEUE", "DEPART")
    return simple and _field(line)[-1:].isalnum() and rest.strip()[:1].isalpha()
