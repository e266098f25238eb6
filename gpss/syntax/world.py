"""The reader for GPSS World."""

from __future__ import annotations

import re
from collections.abc import Callable
from itertools import pairwise

from gpss.source import Diagnostic, GpssError, warning
from gpss.syntax.cards import Card, Field, cards_of
from gpss.syntax.parse_tree import Expr, Statement, Text
from gpss.syntax.parsers import ParseError, parse
from gpss.syntax.reader import WORD, Heading, Reader, is_comment, remark_after

_LINE_NUMBER = re.compile(r"\s*[0-9]+(\.[0-9]*)?(?=\s|$)")
# Strings and comments are matched only to be passed over. In `X$End`, the word is a name.
_PLUS_MARKS = re.compile(
    r'"[^"]*"|/\*.*?\*/|(?P<unclosed>/\*.*)|;\s*;|;|(?<![\w$*])(BEGIN|END)\b', re.I
)
_FIELD_MARKS = re.compile(r'"[^"]*"|[;()\[\]]|\s+')
_ELSE = re.compile(r"\s*ELSE\b", re.I)
_DEFINITIONS = ("PROCEDURE", "EXPERIMENT")
_LONGEST_LIBRARY_NAME = 30


def _with_operator(statement: Statement, operands: str) -> str:
    """The text of the operands, after the statement's operator if it has one."""
    return f"{statement.operator.name} {operands}".strip() if statement.operator else operands


def _field_end(text: str, start: int, goes_on: Callable[[int, int], bool]) -> int:
    """The column at which the operands end.

    At each run of blanks outside brackets, `goes_on` is given its start and its end, and says
    whether more operands follow.
    """
    depth = 0
    for mark in _FIELD_MARKS.finditer(text, start):
        if mark[0] in ("(", "["):
            depth += 1
        elif mark[0] in (")", "]"):
            depth -= 1
        elif mark[0] == ";" or (mark[0].isspace() and depth <= 0 and not goes_on(*mark.span())):
            return mark.start()
    return len(text)


class WorldReader(Reader):
    """Reads free-form lines, INCLUDEs and PLUS definitions."""

    grammar = "world"
    quote = '"'

    def read_card(self, card: Card) -> None:
        """Read a statement or a PLUS definition. The first word is a label unless it is a verb."""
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
                raise GpssError(
                    Diagnostic(message, card.span(*first.span(1)), advice, code="bad-label")
                )
            self._read_statement(card, self.heading(card, None, first))
        elif second and self.verb_of(second[1]):
            self._read_statement(card, self.heading(card, first, second))
        else:
            raise self.unknown(card, first)

    def _is_meant_as_label(self, card: Card, first: re.Match[str], second: re.Match[str]) -> bool:
        """Whether a line that starts with two verbs has the first as its label."""
        takes_nothing = self.language.verbs[first[1].upper()].field == "none"
        more = WORD.match(card.text, second.end())
        return bool(self.verb_of(second[1]) and (takes_nothing or more))

    def _read_statement(self, card: Card, heading: Heading) -> None:
        """Read the operands, and carry out an INCLUDE or an END."""
        start = len(card.text) - len(card.text[heading.end :].lstrip())
        end, form = start, heading.verb.field
        operands: tuple[Expr, ...] = ()
        if form == "formula":
            end, operands = self._formula(card, start)
        elif form != "none":
            end = _field_end(card.text, start, lambda a, b: self._goes_on(card.text, a, b))
            operands = self.parse("operands", Field(card, start, end))
        written = " ".join(card.text[start:end].split())
        statement = heading.statement._replace(
            operands=operands,
            remark=remark_after(card, end),
            text=_with_operator(heading.statement, written),
        )
        has_more_words = " " in written or statement.remark
        if has_more_words and form not in ("formula", "none"):
            statement = statement._replace(spaced=self._spaced(card, statement, start))
        if statement.verb == "FUNCTION":
            statement = statement._replace(items=self.points(statement))
        self.finish(statement)
        if statement.verb == "INCLUDE" and isinstance(name := statement.operand(0), Text):
            self.insert(cards_of(self.include(name.value, name.span)), name.span)
        elif statement.verb == "END":
            self._skip_rest_of_file(card)

    def _skip_rest_of_file(self, end: Card) -> None:
        """Drop the lines of a file after its END, with a warning unless they are all comments."""
        rest = []
        while self.unread and self.unread[-1].origin.source is end.origin.source:
            rest.append(self.unread.pop())
        if ignored := next((each for each in rest if not is_comment(each)), None):
            message = f"nothing after the END on line {end.origin.line} is read"
            advice = "move END to the last line, or take it out"
            self.diagnostics.append(warning(message, ignored.origin, advice, code="text-after-end"))

    def _spaced(self, card: Card, statement: Statement, start: int) -> Statement | None:
        """The statement as GPSS World reads it: a run of blanks ends an operand, as a comma does.

        The result is None if no blanks stand among the operands, or if that reading has a fault.
        """
        text = card.text
        gaps: list[tuple[int, int]] = []

        def goes_on(gap_start: int, gap_end: int) -> bool:
            if text[gap_end : gap_end + 1] in ("", ";", "*"):
                return False
            if not self._is_before_arguments(text, gap_start, gap_end):
                gaps.append((gap_start, gap_end))
            return True

        end = _field_end(text, start, goes_on)
        if not gaps:
            return None
        field = Field(card, start, gaps[0][0])
        for (_, gap_end), (next_gap_start, _) in pairwise([*gaps, (end, end)]):
            field.add(card, gap_end, next_gap_start, ",")
        try:
            operands = self.parse("operands", field)
        except GpssError:
            return None
        written = _with_operator(statement, field.text)
        return statement._replace(operands=operands, remark=remark_after(card, end), text=written)

    def _goes_on(self, text: str, start: int, end: int) -> bool:
        """Whether the operands go on after these blanks, if blanks do not separate them."""
        is_beside_comma = "," in (text[start - 1], text[end : end + 1])
        return is_beside_comma or self._is_before_arguments(text, start, end)

    def _is_before_arguments(self, text: str, start: int, end: int) -> bool:
        """Whether the blanks stand between a library procedure and its bracket."""
        word = re.split(r"\W", text[max(0, start - _LONGEST_LIBRARY_NAME) : start])[-1]
        return text[end : end + 1] == "(" and word.upper() in self.language.procedures

    def _formula(self, card: Card, start: int) -> tuple[int, tuple[Expr, ...]]:
        """The end of a formula, and its tree. It runs to the `;`, or else as far as it parses."""
        end = _field_end(card.text, start, lambda _start, _end: True)
        try:
            parse(self.grammar, "operands", Field(card, start, end))
        except ParseError as error:
            stop = start + error.position
            complete = card.text.count("(", start, stop) == card.text.count(")", start, stop)
            if complete and start < stop < end and card.text[stop - 1].isspace():
                end = stop
        return end, self.parse("operands", Field(card, start, end))

    def points_on(self, card: Card) -> tuple[tuple[Expr, ...], ...]:
        field = Field(card, 0, _field_end(card.text, 0, lambda _start, _end: True))
        self.lookalikes.refuse(field)
        points: tuple[tuple[Expr, ...], ...] = parse(self.grammar, "items", field)
        return points

    def _read_definition(self, card: Card, start: int) -> None:
        """Read a PROCEDURE or an EXPERIMENT, which may take many lines."""
        field = self._definition_text(card, start)
        name = re.match(r"\s*\w+\s+(\w+)", field.text)
        # If the definition has a fault, this keeps its name known, so that its calls have none.
        self.statements.append(Statement("", card.origin, text=name[1].upper() if name else ""))
        self.lookalikes.refuse(field)
        self.finish(parse(self.grammar, "procedure", field))

    def _definition_text(self, card: Card, start: int) -> Field:
        """The lines of a PLUS definition, which ends with the end of its one statement."""
        field = Field(card, start, start)
        depth = 0  # how many BEGINs are open
        commenting = False  # whether a `/*` is open
        while True:
            code_start, end, complete = start, len(card.text), False
            if commenting:
                comment, closer, _ = card.text.partition("*/")
                code_start, commenting = len(comment + closer), not closer
            for mark in _PLUS_MARKS.finditer(card.text, code_start):
                word = mark[0].upper()
                if word.startswith("/*"):
                    commenting = bool(mark["unclosed"])
                    continue
                if word == "BEGIN":
                    depth += 1
                elif word == "END":
                    depth -= 1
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
            card, start = self.unread.pop().plain(self.quote), 0
