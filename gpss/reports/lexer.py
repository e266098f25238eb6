"""Colours for GPSS, through Pygments: in notebooks, LaTeX, documentation and our own pages.

The words come from `gpss.language`, so a new block or SNA is coloured with no change here. The
lexer knows all the dialects at once, and never refuses a line.
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from html import escape
from typing import ClassVar, TypeAlias

from pygments.lexer import Lexer
from pygments.token import (
    STANDARD_TYPES,
    Comment,
    Keyword,
    Name,
    Number,
    Operator,
    Punctuation,
    String,
    Text,
    Whitespace,
    _TokenType,
)

from gpss.language import ATTRIBUTES, FAMILIES, PROCEDURES, Verb, language
from gpss.source import printable

Piece: TypeAlias = tuple[_TokenType, str]

# Where the dialects share a verb, that of GPSS World comes last and so is kept.
_VERBS = {name: verb for family in FAMILIES[::-1] for name, verb in language(family).verbs.items()}
_OPERATORS = {word for verb in _VERBS.values() for word in verb.operators}
_KEYWORDS = {
    word
    for family in FAMILIES
    for verb in language(family).verbs.values()
    for operand in verb.operands
    for word in operand.keywords
}
_PROCEDURES = {procedure.name for procedure in PROCEDURES}
_ATOMIC_SNAS = {row.written for row in ATTRIBUTES if row.is_atomic}
_SNA_CLASSES = {row.written for row in ATTRIBUTES if not row.is_atomic}
# The statements of PLUS belong to the grammar, and have no records of their own.
_PLUS_WORDS = {"BEGIN", "END", "TEMPORARY", "MATRIX", "IF", "THEN", "ELSE", "WHILE", "DO"}
_PLUS_WORDS |= {"GOTO", "RETURN", "PROCEDURE", "EXPERIMENT", "AND", "OR", "NOT"}

_LINE_NUMBER = r"(?:\d+(?:\.\d*)?\s+)?"
_DEFINITION = re.compile(rf"\s*{_LINE_NUMBER}(PROCEDURE|EXPERIMENT)\s", re.IGNORECASE)
_COMMENT_LINE = re.compile(rf"\s*{_LINE_NUMBER}[;*]")
_LEADING = re.compile(rf"\s*{_LINE_NUMBER}")
_WORD = re.compile(r"(?P<word>\w+)(?P<blanks>\s*)")
_POINTS = re.compile(r"\s*[-+]?[\d.]*,")  # the start of a line of a FUNCTION's points
_TOKEN = re.compile(
    r"""(?P<blank>\s+)
    | (?P<operator>'(?:[GL]E?|N?E|AND|OR|NOT)')
    | (?P<string>"[^"]*"|'[^']*')
    | (?P<number>(?:\d+\.?\d*|\.\d+)(?:E[-+]?\d+)?)
    | (?P<word>&?\w+)
    | (?P<punctuation>[,()\[\];:])
    | (?P<other>.)""",
    re.IGNORECASE | re.VERBOSE | re.DOTALL,
)
_TYPES = {
    "blank": Whitespace,
    "operator": Operator.Word,
    "string": String,
    "number": Number,
    "punctuation": Punctuation,
    "other": Operator,
}


class GpssLexer(Lexer):
    """GPSS World, GPSS/H and classic GPSS."""

    name = "GPSS"
    aliases: ClassVar[list[str]] = ["gpss", "gpssh", "gpss-world"]
    filenames: ClassVar[list[str]] = ["*.gps", "*.gpss"]
    mimetypes: ClassVar[list[str]] = ["text/x-gpss"]

    def get_tokens_unprocessed(self, text: str) -> Iterator[tuple[int, _TokenType, str]]:
        """Each piece of the text, with its position and its kind, as Pygments asks for them."""
        position = 0
        lines = text.split("\n")
        for number, pieces in enumerate(coloured(lines), 1):
            if number < len(lines):
                pieces.append((Whitespace, "\n"))
            for kind, piece in pieces:
                yield position, kind, piece
                position += len(piece)


def coloured(lines: Sequence[str]) -> Iterator[list[Piece]]:
    """The pieces of each line, which together are the whole of it."""
    procedure: _Procedure | None = None
    for line in lines:
        if procedure is None and _DEFINITION.match(line):
            procedure = _Procedure()
        if procedure:
            pieces = list(procedure.pieces(line))
            procedure = None if procedure.has_ended else procedure
        else:
            pieces = list(_statement(line))
        yield [(kind, text) for kind, text in pieces if text]


def html_lines(lines: Sequence[str]) -> list[str]:
    """Each line as HTML, with Pygments' short names of classes."""

    def marked(kind: _TokenType, text: str) -> str:
        text = escape(printable(text))
        is_plain = kind in (Text, Whitespace, Name, Punctuation, Operator)
        return text if is_plain else f'<span class="{STANDARD_TYPES[kind]}">{text}</span>'

    return ["".join(marked(*piece) for piece in pieces) for pieces in coloured(lines)]


def _statement(line: str) -> Iterator[Piece]:
    """A line outside PLUS: a label, a verb, an operator, operands and a comment."""
    if _COMMENT_LINE.match(line):
        yield Comment.Single, line
        return
    if _POINTS.match(line):
        yield from _operands(line, has_free_blanks=True)
        return
    leading = _LEADING.match(line)
    at = leading.end() if leading else 0
    first = _WORD.match(line, at)
    second = _WORD.match(line, first.end()) if first else None
    has_label = _may_be_label(first) and _verb(second) is not None
    word = second if has_label else first
    verb = _verb(word)
    if not (first and word and verb):
        yield Text, line
        return
    yield Comment.Special if line[:at].strip() else Whitespace, line[:at]
    if has_label:
        yield Name.Label, first["word"]
        yield Whitespace, first["blanks"]
    yield Keyword if verb.is_block else Keyword.Declaration, word["word"]
    yield Whitespace, word["blanks"]
    at = word.end()
    operator = _WORD.match(line, at) if verb.operators else None
    if operator and operator["blanks"] and operator["word"].upper() in _OPERATORS:
        yield Operator.Word, operator["word"]
        yield Whitespace, operator["blanks"]
        at = operator.end()
    if verb.field == "none":
        yield Comment.Single, line[at:]
    else:
        yield from _operands(line[at:], has_free_blanks=verb.field == "formula")


def _verb(word: re.Match[str] | None) -> Verb | None:
    return _VERBS.get(word["word"].upper()) if word else None


def _may_be_label(word: re.Match[str] | None) -> bool:
    """Whether some dialect lacks it as a verb. GPSS/H's HERE, say, is a label in GPSS World."""
    verb = _verb(word)
    return verb is None or verb.record.only != ""


def _operands(text: str, has_free_blanks: bool) -> Iterator[Piece]:
    """The operands, and the comment that a `;` or a blank outside brackets starts."""
    depth = 0
    for token in _TOKEN.finditer(text):
        before, after = text[token.start() - 1], text[token.end() : token.end() + 1]
        is_between_parts = before in ",=" or after in ",=("
        ends_field = token["blank"] and not (depth or has_free_blanks or is_between_parts)
        if token[0] == ";" or ends_field:
            yield Whitespace, token["blank"] or ""
            yield Comment.Single, text[token.end() if ends_field else token.start() :]
            return
        if token[0] == "(":
            depth += 1
        elif token[0] == ")":
            depth -= 1
        yield _type(token, _KEYWORDS, Keyword.Constant), token[0]


def _type(token: re.Match[str], keywords: set[str], keyword_type: _TokenType) -> _TokenType:
    """The colour of a token in an expression. A word is an SNA or a call by what follows it."""
    if token.lastgroup != "word":
        return _TYPES[token.lastgroup or "other"]
    word, text = token[0].upper(), token.string
    following = text[token.end() : token.end() + 1]
    if text[token.start() - 1 : token.start()] == "$":
        return Name
    if word.startswith("&"):
        return Name.Variable
    is_numbered = word[-1].isdigit() and word.rstrip("0123456789") in _SNA_CLASSES
    has_entity = word in _SNA_CLASSES and following in ("$", "*", "(")
    if word in _ATOMIC_SNAS or is_numbered or has_entity:
        return Name.Builtin
    if following == "(" and word in _PROCEDURES:
        return Name.Function
    return keyword_type if word in keywords else Name


class _Procedure:
    """Follows a PLUS definition from line to line, to the `;` that ends it."""

    def __init__(self) -> None:
        self.depth = 0
        self.is_in_comment = False
        self.has_ended = False

    def pieces(self, line: str) -> Iterator[Piece]:
        """The pieces of the definition's next line."""
        at = 0
        while at < len(line):
            if self.is_in_comment or line.startswith("/*", at):
                end = line.find("*/", at if self.is_in_comment else at + 2)
                self.is_in_comment = end < 0
                end = len(line) if end < 0 else end + 2
                yield Comment.Multiline, line[at:end]
                at = end
            elif (self.has_ended and not line[at].isspace()) or (
                at == 0 and _COMMENT_LINE.match(line)
            ):
                yield Comment.Single, line[at:]
                return
            elif token := _TOKEN.match(line, at):
                self._follow(token[0].upper(), line[token.end() :])
                yield _type(token, _PLUS_WORDS, Keyword.Reserved), token[0]
                at = token.end()

    def _follow(self, word: str, rest_of_line: str) -> None:
        """Note how deep in BEGINs the text is, and whether the definition ends with this word."""
        if word == "BEGIN":
            self.depth += 1
        elif word == "END":
            self.depth -= 1
        lacks_its_semicolon = word == "END" and not rest_of_line.lstrip().startswith(";")
        if self.depth <= 0 and (word == ";" or lacks_its_semicolon):
            self.has_ended = True
