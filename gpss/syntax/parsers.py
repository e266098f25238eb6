"""The Lark parsers, and their complaints put into words."""

from __future__ import annotations

import re
import sys
import zlib
from contextlib import suppress
from functools import cache
from typing import Any

import lark
from lark import Lark, Token, Tree, UnexpectedInput, UnexpectedToken
from lark.parser_frontends import ParsingFrontend

from gpss.language import language
from gpss.source import Diagnostic, GpssError, shipped
from gpss.source.cache import read_cached, write_cached
from gpss.source.limits import EXPRESSION_DEPTH, STATEMENT_LENGTH
from gpss.syntax.building import TreeBuilder
from gpss.syntax.cards import Field
from gpss.syntax.kept_parsers import parser_from_bytes, parser_to_bytes

_START_RULES = {
    "world": ["operands", "items", "procedure"],
    "h": ["operands", "items", "binding", "transput"],
}
# These patterns are seldom needed, so they are not compiled at each start.
PLUS_OR_MINUS = r"±|\+/-"
_NUMERAL = r"([0-9]{1,15}(?:\.[0-9]{1,15})?)"
_INTERVAL = rf"{_NUMERAL}(?:\.\.\.?|…|~){_NUMERAL}"
_PER_CENT = rf"{_NUMERAL}%(?!\w)"
_SIGNS = {
    **dict.fromkeys("×·", "`#` in GPSS World and `*` in GPSS/H"),
    "÷": "`/`",
    "≤": "`<=` or `'LE'`",
    "≥": "`>=` or `'GE'`",
    "≠": "`'NE'`",
}


class ParseError(GpssError):
    """Text that the grammar does not take. `position` is where in the field the grammar gave up."""

    position = 0


def _any_of(words: list[str]) -> str:
    """A pattern for any of the words, with common beginnings shared, so that it compiles fast."""
    endings: dict[str, list[str]] = {}
    for word in filter(None, words):
        endings.setdefault(word[0], []).append(word[1:])
    last_letters = "".join(letter for letter, rests in endings.items() if rests == [""])
    choices = [
        f"{letter}(?:{_any_of(rests)}){'?' if '' in rests else ''}"
        for letter, rests in endings.items()
        if rests != [""]
    ]
    return "|".join([*choices, f"[{last_letters}]"] if last_letters else choices)


@cache
def _parser(name: str) -> ParsingFrontend:
    """Building the tables takes longer than most runs, so they are kept in the user's cache."""
    grammar = (shipped("grammar") / f"{name}.lark").read_text("utf-8")
    grammar += f"SNA_CLASS: /{_any_of(language(name).classes)}/i\n"
    version = f"{grammar} {_START_RULES[name]} {lark.__version__} {sys.version}"
    entry = f"{name}-{zlib.crc32(version.encode()):08x}.parser"
    if kept := read_cached(entry):
        with suppress(Exception):  # A damaged entry can fail in any way, and is then made anew.
            return parser_from_bytes(kept)
    parser = Lark(grammar, parser="lalr", start=_START_RULES[name]).parser
    write_cached(entry, parser_to_bytes(parser))
    return parser


def parse(grammar: str, rule: str, field: Field) -> Any:
    """The field as the tree's nodes: what `TreeBuilder` makes of that rule."""
    text = field.text
    if len(text) > STATEMENT_LENGTH:
        message = f"this statement is over {STATEMENT_LENGTH:,} characters long"
        raise GpssError(
            Diagnostic(
                message, field.span(0, 1), "split it into several", code="statement-too-large"
            )
        )
    try:
        tree = _parser(grammar).parse(text, start=rule)
    except UnexpectedInput as complaint:
        raise _explained(complaint, field, rule) from None
    if len(text) > EXPRESSION_DEPTH and _depth(tree) > EXPRESSION_DEPTH:
        message = f"this is nested more than {EXPRESSION_DEPTH} levels deep"
        advice = "split it, giving its parts names of their own"
        raise GpssError(
            Diagnostic(message, field.span(0, len(text)), advice, code="statement-too-large")
        )
    return TreeBuilder(field).transform(tree)


def _depth(tree: Tree[Token]) -> int:
    """The number of levels in the tree, found without recursion."""
    depth, level = 0, [tree]
    while level:
        depth += 1
        level = [child for node in level for child in node.children if isinstance(child, Tree)]
    return depth


def _explained(complaint: UnexpectedInput, field: Field, rule: str) -> ParseError:
    """Lark's complaint as an error that points at the unexpected text."""
    text = field.text.rstrip()
    start = complaint.pos_in_stream or 0
    found, expected = text[start : start + 1], set()
    if isinstance(complaint, UnexpectedToken):
        found, expected = str(complaint.token), complaint.accepts or set()
        if complaint.token.type == "$END":
            found, start = "", len(text)
    message = f"`{found}` is not expected here" if found else "this statement ends too soon"
    advice = _notation_advice(text) or _advice(text[:start], found, expected, rule)
    error = ParseError(
        Diagnostic(
            message, field.span(start, start + max(1, len(found))), advice, code="bad-syntax"
        )
    )
    error.position = start
    return error


def _notation_advice(text: str) -> str:
    """How to write what the text says in the notation of a textbook, if it has any."""
    if re.search(PLUS_OR_MINUS, text):
        return f"the mean and the spread are two operands: `{re.sub(PLUS_OR_MINUS, ',', text)}`"
    if ends := re.fullmatch(_INTERVAL, text):
        low, high = float(ends[1]), float(ends[2])
        return f"give the mean and the spread: `{(low + high) / 2:g},{abs(high - low) / 2:g}`"
    if share := re.search(_PER_CENT, text):
        fraction = f"{float(share[1]) / 100:g}"
        return f"write it as a fraction: `{text[: share.start()]}{fraction}{text[share.end() :]}`"
    sign = next((sign for sign in _SIGNS if sign in text), "")
    return f"`{sign}` is written {_SIGNS[sign]}" if sign else ""


def _advice(before: str, found: str, expected: set[str], rule: str) -> str:
    """The likeliest mend, from the text before the fault, what was found and what would fit."""
    unclosed = before.count("(") - before.count(")")
    if found in ('"', "'") or found[:1] in ('"', "'"):
        return "a string is written \"like this\" in GPSS World and 'like this' in GPSS/H"
    if found == ")" and unclosed <= 0:
        return "no `(` matches this bracket"
    if found == "!" or before[-1:] + found[:1] in ("==", "<>"):
        return "equal is `=` or `'E'`, and not equal is `'NE'`"
    if found == "#":
        return "`#` multiplies in GPSS World, and `*` in GPSS/H"
    if before[-1:].isdigit() and found[:1].isalpha():
        return "a name must begin with a letter"
    if "THEN" in expected:
        return "write `IF (condition) THEN statement;`"
    if "SEMICOLON" in expected:
        return "the statement before this needs a `;` at its end"
    if unclosed > 0 and "CLOSE" in expected:
        return "a `)` is missing, or an operator or a comma before this"
    if rule == "procedure":
        return "each BEGIN needs an `END;`, and comments in PLUS are written /* like this */"
    if rule == "items":
        return "write pairs with a comma inside and a slash between: `0.4,10/1.0,25`"
    if rule == "binding":
        return "write the target, `=` and the value, with no blanks: `&N=5`"
    return "operands are numbers, names, SNAs or expressions, with commas between them"
