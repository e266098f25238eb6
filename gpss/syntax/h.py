"""The reader for GPSS/H and, with cards cut at column 71, for classic GPSS."""

from __future__ import annotations

import re
from collections.abc import Callable

from gpss.language import Language
from gpss.source import Diagnostic, GpssError, Source, Span, warning
from gpss.syntax.cards import Card, Field
from gpss.syntax.macros import Macros
from gpss.syntax.parse_tree import Expr, Name, Number, Operation, Statement
from gpss.syntax.parsers import parse
from gpss.syntax.reader import WORD, Heading, Reader, remark_after

_OPERANDS = re.compile(r"(?:'[^']*'|[^\s;])*")
_CHARACTERS = re.compile(r"(V?CHAR)\*([0-9]{1,3})")
_FIXED_POINTS = re.compile(r"[-0-9. ]+")
_PICTURED = ("PUTPIC", "BPUTPIC", "PICTURE")
# The verbs of classic GPSS's report editor, whose cards may follow a REPORT.
_EDITOR = {
    "COMMENT", "EJECT", "ENDGRAPH", "ENDREPORT", "FORMAT", "GRAPH", "INCLUDE", "ORIGIN", "OUTPUT",
    "SPACE", "STATEMENT", "TEXT", "TITLE", "X", "Y",
}  # fmt: skip
# The error for each word of the macro language, if it is the first on its line.
_STRAYS = {
    "ENDMACRO": "this ENDMACRO has no STARTMACRO",
    "STARTMACRO": "STARTMACRO needs the name of a macro as its label",
    "MACRO": "MACRO needs the name of a macro as its label",
}
_MACRO_FORM = "`NAME STARTMACRO` ... `ENDMACRO` defines one, and `NAME MACRO a,b` uses it"
_CARD_WIDTH = 71
_POINT_WIDTH = 6
_DECIDING_LETTERS = 4
_LABEL_COLUMNS = 3  # a label usually starts within these, and a verb after them
# An operand that may be left out must start by the operand column, which OPERCOL can move.
_USUAL_OPERAND_COLUMN, _LEAST_OPERAND_COLUMN, _GREATEST_OPERAND_COLUMN = 25, 10, 60
_MACRO_SLACK = 8  # an argument longer than its `#A` pushes the rest of the line to the right


def picture_lines(text: str) -> int:
    """How many lines of picture seem to follow a statement that has not been parsed."""
    count = re.search(r"LINES=([0-9]{1,6})", text)
    if count:
        return int(count[1])
    return 0 if "PICTURE=" in text else 1


class HReader(Reader):
    """Reads cards on which a blank ends the operands, with macros and pictures."""

    grammar = "h"
    quote = "'"

    def __init__(
        self, language: Language, include: Callable[[str, Span], Source], size_limit: int
    ) -> None:
        super().__init__(language, include, size_limit)
        self.macros = Macros()
        self.operand_column = _USUAL_OPERAND_COLUMN
        long_verbs = [verb for verb in language.verbs if len(verb) > _DECIDING_LETTERS]
        beginnings = [verb[:_DECIDING_LETTERS] for verb in long_verbs]
        # The long verbs by their first letters, where no other verb begins with the same.
        self.by_beginning = {
            beginning: verb
            for beginning, verb in zip(beginnings, long_verbs, strict=True)
            if beginnings.count(beginning) == 1
        }

    def verb_of(self, word: str) -> str | None:
        """The verb that the word spells. As in GPSS/H, a long one's first four letters decide."""
        word = word.upper()
        if word in self.language.verbs:
            return word
        if declaration := _CHARACTERS.fullmatch(word):
            return declaration[1]
        return self.by_beginning.get(word[:_DECIDING_LETTERS]) if word.isalpha() else None

    def read_card(self, card: Card) -> None:
        """Read a statement, or define or expand a macro."""
        if card.text.startswith(("//", "/*")):  # these cards were for the mainframe's job control
            return
        first = WORD.match(card.text)
        second = WORD.match(card.text, first.end()) if first else None
        if first and second and second[1].upper() == "STARTMACRO":
            self.macros.define(first[1].upper(), card, self.unread)
        elif first and second and second[1].upper() == "MACRO":
            field, _ = self._field(card, second.end())
            cards = self.macros.expand(first[1].upper(), field.text, card, self.unread)
            try:
                self.insert(cards, card.origin)
            finally:
                self.abandoned |= self.macros.too_deep
        elif first and first[1].upper() in _STRAYS and not (second and self.verb_of(second[1])):
            raise GpssError(
                Diagnostic(_STRAYS[first[1].upper()], card.origin, _MACRO_FORM, code="bad-macro")
            )
        elif first and second and self._is_label(first, second):
            self._read_statement(card, self.heading(card, first, second), second[1].upper())
        elif first and self.verb_of(first[1]):
            self._read_statement(card, self.heading(card, None, first), first[1].upper())
        else:
            raise self.unknown(card, first)

    def recover(self, card: Card) -> None:
        """Skip the picture of a faulty statement too."""
        if any(word in _PICTURED for word in card.text.upper().split()[:2]):
            del self.unread[max(0, len(self.unread) - picture_lines(card.text.upper())) :]
        super().recover(card)

    def _is_label(self, first: re.Match[str], second: re.Match[str]) -> bool:
        """Whether the first word is a label, and the second the verb."""
        if not self.verb_of(second[1]):
            return False
        verbs = self.language.verbs
        if first[1].upper() in verbs:
            return first.start(1) == 0 and second[1].upper() in verbs
        return (
            not self.verb_of(first[1])
            or first.start(1) < _LABEL_COLUMNS
            or second[1].upper() in verbs
        )

    def _field(self, card: Card, after: int) -> tuple[Field, Span | None]:
        """The operands, with the lines that `_` joins on, and the comment after them."""
        field: Field | None = None
        while True:
            start = len(card.text) - len(card.text[after:].lstrip())
            found = _OPERANDS.match(card.text, start)
            end = found.end() if found else start
            continued = card.text[start:end].endswith("_") and bool(self.unread)
            if continued:
                end -= 1  # which leaves out the `_`
            if field is None:
                field = Field(card, start, end)
            else:
                field.add(card, start, end)
            if not continued:
                return field, remark_after(card, end)
            card, after = self.unread.pop().plain(self.quote), 0

    def _has_operands(self, card: Card, heading: Heading) -> bool:
        """Whether the text after the verb is operands. Far to the right, it is a comment."""
        rest = card.text[heading.end :].lstrip()
        column = len(card.text[: len(card.text) - len(rest)].expandtabs()) + 1
        slack = _MACRO_SLACK if card.expanded else 0
        near = column <= self.operand_column + slack
        is_read = heading.verb.field != "none" and heading.statement.verb != "SIMULATE"
        return bool(rest) and is_read and (near or heading.verb.needs_operands)

    def _read_statement(self, card: Card, heading: Heading, spelling: str) -> None:
        """Read the operands, and any cards that go with them. `spelling` is the written verb."""
        statement = heading.statement
        if self._has_operands(card, heading):
            field, remark = self._field(card, heading.end)
            operator = f"{statement.operator.name} " if statement.operator else ""
            statement = statement._replace(remark=remark, text=operator + field.text)
            if field.text:
                statement = self._with_operands(statement, heading.verb.field, field)
        else:
            statement = statement._replace(remark=remark_after(card, heading.end))
        if declaration := _CHARACTERS.fullmatch(spelling):
            # The length in `CHAR*20` is kept in the place of an operator.
            statement = statement._replace(operator=Name(declaration[2], statement.span))
        elif spelling != statement.verb and statement.verb[:_DECIDING_LETTERS] != spelling:
            message = f"`{spelling}` is read as {statement.verb}"
            advice = "in GPSS/H the first four letters decide; spell it out to be sure"
            self.diagnostics.append(warning(message, statement.span, advice, code="misspelt-verb"))
        if statement.verb == "FUNCTION":
            statement = statement._replace(items=self.points(statement))
        elif statement.verb in _PICTURED:
            statement = statement._replace(picture=self._picture(statement))
        self.finish(statement)
        self._obey(statement)

    def _with_operands(self, statement: Statement, rule: str, field: Field) -> Statement:
        """The statement with its field parsed by that rule. `NAME STORAGE 2` is not a list."""
        if rule == "items" and not (statement.verb == "STORAGE" and statement.label):
            self.lookalikes.refuse(field)
            return statement._replace(items=parse(self.grammar, rule, field))
        rule = "operands" if rule in ("items", "formula") else rule
        return statement._replace(operands=self.parse(rule, field))

    def _obey(self, statement: Statement) -> None:
        """Carry out the statements that are addressed to the reader."""
        if statement.verb == "END":
            self.unread.clear()
        elif statement.verb == "OPERCOL" and isinstance(column := statement.operand(0), Number):
            wanted = max(column.value, _LEAST_OPERAND_COLUMN)
            self.operand_column = int(min(wanted, _GREATEST_OPERAND_COLUMN))
        elif statement.verb == "REPORT" and (count := self._editor_cards()):
            self.statements.pop()
            del self.unread[-count:]
            message = "the report editor's cards are skipped, and the standard report is printed"
            advice = "use PUTPIC, or `--format csv`, for a layout of your own"
            self.diagnostics.append(warning(message, statement.span, advice, code="report-editor"))

    def _editor_cards(self) -> int:
        """How many cards after a REPORT are the report editor's."""
        count = 0
        for passed, card in enumerate(reversed(self.unread), 1):
            words = [] if card.text.startswith("*") else card.text.upper().split()[:2]
            if _EDITOR.intersection(words):
                count = passed
                if "ENDREPORT" in words:
                    break
            elif any(word in self.language.verbs for word in words):
                break
        return count

    def _picture(self, statement: Statement) -> tuple[str, ...]:
        """Take the lines of picture that follow the statement."""
        lines: Expr = Number(1, statement.span)
        for operand in statement.operands:
            if isinstance(operand, Operation) and operand.operator == "E":
                key, value = operand.arguments
                if isinstance(key, Name) and key.name == "PICTURE":
                    return ()
                if isinstance(key, Name) and key.name == "LINES":
                    lines = value
        if not isinstance(lines, Number) or not 0 <= lines.value <= len(self.unread):
            advice = "LINES= gives, as a plain number, how many lines of picture follow"
            raise GpssError(
                Diagnostic(
                    "the picture's lines are not there", lines.span, advice, code="bad-picture"
                )
            )
        return tuple(self.unread.pop().text for _ in range(int(lines.value)))

    def points_on(self, card: Card) -> tuple[tuple[Expr, ...], ...]:
        """The points on a card, as `x,y/x,y` or in the classic fields of six columns."""
        text = card.text[: _CARD_WIDTH + 1].rstrip()
        if _FIXED_POINTS.fullmatch(text):
            field = Field(card, 0, _POINT_WIDTH)
            for start in range(_POINT_WIDTH, len(text), _POINT_WIDTH):
                starts_pair = start % (2 * _POINT_WIDTH) == 0
                field.add(card, start, start + _POINT_WIDTH, "/" if starts_pair else ",")
        else:
            field, _ = self._field(card, 0)
        points: tuple[tuple[Expr, ...], ...] = parse(self.grammar, "items", field)
        return points


class ClassicReader(HReader):
    """Reads as GPSS/H does, but ignores the sequence numbers at the end of each card."""

    def read_card(self, card: Card) -> None:
        """Read the card without its sequence number."""
        cut = card._replace(text=card.text[:_CARD_WIDTH])
        if cut.text.strip():
            super().read_card(cut)
