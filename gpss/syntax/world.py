"""The front end for GPSS World."""

from __future__ import annotations

import re

from gpss.source import Diagnostic, GpssError
from gpss.syntax.cards import Card, Field, cards_of
from gpss.syntax.lookalikes import refuse_lookalikes
from gpss.syntax.parsers import ParseError, parse
from gpss.syntax.reader import WORD, Heading, Reader, field_end, is_comment, remark_after
from gpss.syntax.tree import Expr, Statement, Text

_LINE_NUMBER = re.compile(r"\s*[0-9]+(\.[0-9]*)?(?=\s|$)|")
_PLUS_MARKS = re.compile(r'"[^"]*"|/\*|\*/|;\s*;|;|\b(BEGIN|END)\b', re.I)
_ELSE = re.compile(r"\s*ELSE\b", re.I)
_DEFINITIONS = ("PROCEDURE", "EXPERIMENT")


class WorldReader(Reader):
    grammar = "world"
    quote = '"'

    def read_card(self, card: Card) -> None:
        numbered = _LINE_NUMBER.match(card.text)
        start = numbered.end() if numbered else 0
        if card.text[start:].lstrip()[:1] in ("", ";", "*"):
            return
        first = WORD.match(card.text, start)
        second = WORD.match(card.text, first.end()) if first else None
        if first and first[1].upper() in _DEFINITIONS:
            self._read_definition(card, start)
        elif first and self.verb_of(first[1]):
            if second and self._is_meant_as_label(card, first, second):
                self.statements.append(Statement("", card.origin))
                message = f"`{first[1]}` is a word of the language, so it cannot be a label"
                advice = f"choose another name, such as `{first[1]}_`"
                raise GpssError(Diagnostic(message, card.span(*first.span(1)), advice))
            self._read_statement(card, self.heading(card, None, first))
        elif second and self.verb_of(second[1]):
            self._read_statement(card, self.heading(card, first, second))
        else:
            raise self.unknown(card, first)

    def _is_meant_as_label(self, card: Card, first: re.Match[str], second: re.Match[str]) -> bool:
        takes_nothing = self.vocabulary.verbs[first[1].upper()].field == "none"
        more = WORD.match(card.text, second.end())
        return bool(self.verb_of(second[1]) and (takes_nothing or more))

    def _read_statement(self, card: Card, heading: Heading) -> None:
        start = len(card.text) - len(card.text[heading.end :].lstrip())
        end, operands = start, tuple[Expr, ...]()
        if heading.shape.field == "formula":
            end, operands = self._formula(card, start)
        elif heading.shape.field != "none":
            end = field_end(card.text, start, '"', lambda a, b: self._goes_on(card.text, a, b))
            operands = self.parse("operands", Field(card, start, end))
        operator = heading.statement.operator
        written = " ".join([operator.name if operator else "", *card.text[start:end].split()])
        statement = heading.statement._replace(
            operands=operands, remark=remark_after(card, end), text=written.strip()
        )
        if statement.verb == "FUNCTION":
            statement = statement._replace(items=self.points(statement))
        self.finish(statement)
        if statement.verb == "INCLUDE" and isinstance(name := statement.operand(0), Text):
            self.insert(cards_of(self.include(name.value, name.span)), name.span)
        elif statement.verb == "END":
            while self.unread and self.unread[-1].origin.source is card.origin.source:
                if not is_comment(ignored := self.unread.pop()):
                    self._warn_of_ignored(ignored, card)

    def _warn_of_ignored(self, ignored: Card, end: Card) -> None:
        message = f"nothing after the END on line {end.origin.line} is read"
        if not self.diagnostics or self.diagnostics[-1].message != message:
            advice = "move END to the last line, or take it out"
            self.diagnostics.append(Diagnostic(message, ignored.origin, advice, (), "warning"))

    def _goes_on(self, text: str, start: int, end: int) -> bool:
        """Blanks may stand beside a comma, and between a library procedure and its bracket."""
        if text[end : end + 1] == "(":
            word = re.split(r"\W", text[max(0, start - 30) : start])[-1]
            if word.upper() in self.vocabulary.procedures:
                return True
        return "," in (text[start - 1], text[end : end + 1])

    def _formula(self, card: Card, start: int) -> tuple[int, tuple[Expr, ...]]:
        """A formula runs to the `;`, or failing that as far as it makes sense."""
        end = field_end(card.text, start, '"', lambda _start, _end: True)
        try:
            parse(self.grammar, "operands", Field(card, start, end))
        except ParseError as error:
            stop = start + error.position
            complete = card.text.count("(", start, stop) == card.text.count(")", start, stop)
            if complete and start < stop < end and card.text[stop - 1].isspace():
                end = stop
        return end, self.parse("operands", Field(card, start, end))

    def points_on(self, card: Card) -> tuple[tuple[Expr, ...], ...]:
        field = Field(card, 0, field_end(card.text, 0, '"', lambda _start, _end: True))
        refuse_lookalikes(field, '"')
        points: tuple[tuple[Expr, ...], ...] = parse(self.grammar, "items", field)
        return points

    def _read_definition(self, card: Card, start: int) -> None:
        field = self._definition_text(card, start)
        name = re.match(r"\s*\w+\s+(\w+)", field.text)
        self.statements.append(Statement("", card.origin, text=name[1].upper() if name else ""))
        refuse_lookalikes(field, '"')
        self.finish(parse(self.grammar, "procedure", field))

    def _definition_text(self, card: Card, start: int) -> Field:
        """The lines of a PLUS definition, which ends with the end of its one statement."""
        field = Field(card, start, start)
        depth, commenting = 0, False
        while True:
            end, complete = len(card.text), False
            for mark in _PLUS_MARKS.finditer(card.text, start):
                word = mark[0].upper()
                if commenting or word == "/*":
                    commenting = word != "*/"
                    continue
                depth += (word == "BEGIN") - (word == "END")
                closes = depth <= 0 and (word == "END" or word[0] == ";")
                complete = closes and not _ELSE.match(card.text, mark.end())
                # A second `;`, or one that ends the definition, starts a comment.
                if word[0] == ";" and (len(word) > 1 or complete):
                    end = mark.start() + 1
                    break
            field.add(card, start, end, "\n")
            while self.unread and is_comment(self.unread[-1]) and not commenting:
                self.unread.pop()
            if not self.unread or (complete and not _ELSE.match(self.unread[-1].text)):
                return field
            card, start = self.unread.pop().plain('"'), 0
