"""Parsing a field, with the parser's complaints put into words."""

from __future__ import annotations

import re
from typing import Any

from gpss.source import Diagnostic, GpssError
from gpss.source.limits import EXPRESSION_DEPTH, STATEMENT_LENGTH
from gpss.syntax.building import TreeBuilder
from gpss.syntax.cards import Field
from gpss.syntax.grammars import parser_for
from gpss.syntax.table_parser import UnexpectedTextError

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


def parse(grammar: str, rule: str, field: Field) -> Any:
    """Parse the field by a start rule of a family's grammar, into the nodes of `parse_tree`."""
    text = field.text
    if len(text) > STATEMENT_LENGTH:
        message = f"this statement is over {STATEMENT_LENGTH:,} characters long"
        raise GpssError(
            Diagnostic(
                message, field.span(0, 1), "split it into several", code="statement-too-large"
            )
        )
    parser = parser_for(grammar)
    try:
        # Each level takes a character, so only a long text needs to have its depth measured.
        if len(text) <= EXPRESSION_DEPTH or parser.parse(text, rule, _depth) <= EXPRESSION_DEPTH:
            return parser.parse(text, rule, TreeBuilder(field).build)
    except UnexpectedTextError as complaint:
        raise _explained(complaint, field, rule) from None
    message = f"this is nested more than {EXPRESSION_DEPTH} levels deep"
    advice = "split it, giving its parts names of their own"
    raise GpssError(
        Diagnostic(message, field.span(0, len(text)), advice, code="statement-too-large")
    )


def _depth(_node: str, children: list[object]) -> int:
    """Stands in for `TreeBuilder.build`, and gives the number of a node's levels."""
    return 1 + max((child for child in children if isinstance(child, int)), default=0)


def _explained(complaint: UnexpectedTextError, field: Field, rule: str) -> ParseError:
    """The parser's complaint as an error that points at the unexpected text."""
    text, found, expected = field.text.rstrip(), complaint.found, complaint.expected
    start = min(complaint.position, len(text))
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
    if found.startswith(('"', "'")):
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
