"""What the front ends share: finding a line's label, verb and operator, and saying why not."""

from __future__ import annotations

import re
from collections.abc import Callable, Collection, Iterable, Mapping
from typing import NamedTuple

from gpss.source import Diagnostic, GpssError, Source, Span, closest
from gpss.source.limits import ERRORS_SHOWN, most_lines
from gpss.syntax.cards import Card, Field, card_at, cards_of
from gpss.syntax.lookalikes import latin_twin, refuse_lookalikes
from gpss.syntax.parsers import parse
from gpss.syntax.tree import Expr, Name, Number, Statement

WORD = re.compile(r"""\s*([^\s,;("]+)""")
_MOST_DIGITS = 20
_NAME = re.compile(r"[^\W\d]\w*")
_POINTS = re.compile(r"\s*-?[0-9.]+\s*,")
_POINT_COUNT = re.compile(r"[CDELMS]([0-9]{1,9})")


class Shape(NamedTuple):
    """What a front end must know of a verb. The model's table supplies it."""

    field: str
    """`operands`, another start rule of the grammar, `formula` (blanks are free) or `none`."""
    needs_operands: bool
    operators: tuple[str, ...]
    needs_operator: bool


class Vocabulary(NamedTuple):
    verbs: Mapping[str, Shape]
    procedures: Collection[str]


class Heading(NamedTuple):
    """A line up to its operands, which start at or after column `end`."""

    statement: Statement
    shape: Shape
    end: int


class Reader:
    """Turns a source into statements, and gathers its faults instead of stopping at the first."""

    grammar = ""
    quote = ""

    def __init__(
        self, vocabulary: Vocabulary, include: Callable[[str, Span], Source], size_limit: int
    ) -> None:
        self.vocabulary = vocabulary
        self.include = include
        self.size_limit = size_limit
        self.statements: list[Statement] = []
        self.diagnostics: list[Diagnostic] = []
        self.unread: list[Card] = []  # the next one is last
        self.size = 0
        self.lines = 0
        self.failures = 0
        self.abandoned = False  # a limit has stopped the reading
        self.colon_labels: set[str] = set()

    def read(self, source: Source) -> list[Statement]:
        self.insert(cards_of(source))
        while self.unread and not self.abandoned:
            card = self.unread.pop().plain(self.quote)
            if not is_comment(card):
                try:
                    self.read_card(card)
                except GpssError as error:
                    self.diagnostics += error.diagnostics
                    self.failures += 1
                    self.abandoned |= self.failures > ERRORS_SHOWN
                    self.recover(card)
        return self.statements

    def recover(self, card: Card) -> None:
        """Skip the lines that belong to a faulty one, since each would be another error."""
        while self.unread and _POINTS.match(self.unread[-1].text):
            self.unread.pop()

    def read_expression(self, source: Source) -> Expr:
        card = card_at(source, 1).plain(self.quote)
        expressions = self.parse("operands", Field(card, 0, len(card.text)))
        if len(expressions) != 1:
            raise GpssError(Diagnostic("this is more than one expression", card.origin))
        return expressions[0]

    def read_card(self, card: Card) -> None:
        raise NotImplementedError

    def verb_of(self, word: str) -> str | None:
        return word.upper() if word.upper() in self.vocabulary.verbs else None

    def insert(self, cards: Iterable[Card], cause: Span | None = None) -> None:
        inserted, lines = [], most_lines(self.size_limit)
        for card in cards:
            inserted.append(card)
            self.size += len(card.text) + 1
            self.lines += 1
            if self.lines > lines or (cause and self.size > self.size_limit):
                self.abandoned = True
                limit = f"{self.size_limit:,} characters"
                limit = f"{lines:,} lines" if self.lines > lines else limit
                message = f"here the model grows past the limit of {limit}"
                advice = "raise the limit with `--max-file-size`"
                raise GpssError(Diagnostic(message, cause or card.origin, advice))
        self.unread += reversed(inserted)

    def heading(self, card: Card, label: re.Match[str] | None, word: re.Match[str]) -> Heading:
        verb = self.verb_of(word[1]) or ""
        shape = self.vocabulary.verbs[verb]
        statement = Statement(verb, card.span(*word.span(1)), self._label(card, label))
        # Until its operands are read it stands for its label, so that one fault is reported once.
        self.statements.append(statement._replace(verb=""))
        after = WORD.match(card.text, word.end())
        if after and after[1].upper() in shape.operators:
            followed = card.text[after.end() :].lstrip()[:1] not in ("", ",", ";")
            if shape.needs_operator or (followed and card.text[after.end()].isspace()):
                operator = Name(after[1].upper(), card.span(*after.span(1)))
                return Heading(statement._replace(operator=operator), shape, after.end())
        if shape.needs_operator:
            span = card.span(*after.span(1)) if after else statement.span
            refuse_lookalikes(Field(card, *(after or word).span(1)), self.quote)
            advice = f"put one of {', '.join(shape.operators)} and a blank after {verb}"
            raise GpssError(Diagnostic(f"{verb} needs an operator", span, advice))
        return Heading(statement, shape, word.end())

    def _label(self, card: Card, word: re.Match[str] | None) -> Name | Number | None:
        if word is None:
            return None
        name = word[1].removesuffix(":")
        span = card.span(word.start(1), word.start(1) + len(name))
        if word[1].isascii() and word[1].isdigit():
            return Number(float(name[:_MOST_DIGITS]), span)
        if not _NAME.fullmatch(name):
            advice = "a label is a letter followed by letters, digits or `_`"
            raise GpssError(Diagnostic(f"`{word[1]}` cannot be a label", span, advice))
        if name != word[1] and name.upper() not in self.colon_labels:
            self.colon_labels.add(name.upper())
            advice = f"write `{name}` without it, on the same line as its statement"
            note = "`Label:` is the private dialect of some other GPSS tools"
            colon = card.span(span.end, span.end + 1)
            self.diagnostics.append(Diagnostic("a label takes no colon", colon, advice, (note,)))
        try:
            refuse_lookalikes(Field(card, *word.span(1)), '"')
        except GpssError as error:
            self.diagnostics += error.diagnostics
            name = latin_twin(name)
        return Name(name.upper(), span)

    def finish(self, statement: Statement) -> None:
        self.statements[-1] = statement

    def parse(self, rule: str, field: Field) -> tuple[Expr, ...]:
        refuse_lookalikes(field, self.quote)
        parsed: tuple[Expr, ...] = parse(self.grammar, rule, field)
        return parsed

    def points(self, function: Statement) -> tuple[tuple[Expr, ...], ...]:
        """The pairs on the lines after a FUNCTION."""
        kind = function.operand(1)
        declared = _POINT_COUNT.fullmatch(kind.name) if isinstance(kind, Name) else None
        points: list[tuple[Expr, ...]] = []
        while self.unread and not (declared and len(points) >= int(declared[1])):
            card = self.unread[-1].plain(self.quote)
            if any(self.verb_of(word) for word in card.text.split()[:3]) and not (
                is_comment(card) or "," in card.text.split()[0].rstrip(",")
            ):
                break
            self.unread.pop()
            if not is_comment(card):
                points += self.points_on(card)
        return tuple(points)

    def points_on(self, card: Card) -> tuple[tuple[Expr, ...], ...]:
        raise NotImplementedError

    def unknown(self, card: Card, first: re.Match[str] | None) -> GpssError:
        """The fault in a line that has no verb."""
        if first is None or _POINTS.match(card.text):
            advice = "if these are a function's points, its FUNCTION declares fewer of them"
            advice = advice if first else "start a comment with `;`"
            return GpssError(Diagnostic("this is not a statement", card.origin, advice))
        second = WORD.match(card.text, first.end())
        third = WORD.match(card.text, second.end()) if second else None
        name = first[1].removesuffix(":")
        is_split = bool(second and third and third[1].upper() in self.vocabulary.verbs)
        if second and is_split and _NAME.fullmatch(name + second[1]):
            name += second[1]
        label = Name(name.upper(), card.span(*first.span(1)))
        self.statements.append(Statement("", label.span, label))
        if first[1].endswith(":") and _NAME.fullmatch(name) and not second:
            self._label(card, first)
            return GpssError()
        if second and is_split:
            span = card.span(first.start(1), second.end(1))
            advice = f"a label is one word, such as `{name}`; a comment starts with `;`"
            return GpssError(Diagnostic(f"`{span.text}` cannot be a label", span, advice))
        words = [first, second] if second else [first]
        if third:
            words.reverse()
        for word in words:
            span, twin = card.span(*word.span(1)), latin_twin(word[1].upper())
            if self.verb_of(twin):
                refuse_lookalikes(Field(card, *word.span(1)), self.quote)
            if meant := closest(twin, self.vocabulary.verbs):
                message = f"`{word[1]}` is not a block or a command"
                return GpssError(Diagnostic(message, span, f"did you mean `{meant}`?"))
        advice = "a statement is `[label] VERB operands`; if this is a comment, start it with `;`"
        return GpssError(Diagnostic("this line has no block or command", card.origin, advice))


def is_comment(card: Card) -> bool:
    return card.text.lstrip()[:1] in ("", "*", ";")


def field_end(text: str, start: int, quote: str, goes_on: Callable[[int, int], bool]) -> int:
    """Where the operands end. `goes_on` is asked of each run of blanks outside brackets."""
    depth = 0
    for mark in re.compile(rf"{quote}[^{quote}]*{quote}|[;()\[\]]|\s+").finditer(text, start):
        depth += (mark[0] in ("(", "[")) - (mark[0] in (")", "]"))
        if mark[0] == ";" or (mark[0].isspace() and depth <= 0 and not goes_on(*mark.span())):
            return mark.start()
    return len(text)


def remark_after(card: Card, end: int) -> Span | None:
    rest = card.text[end:].partition(";")[0]
    start = end + len(rest) - len(rest.lstrip())
    return card.span(start, start + len(rest.strip())) if rest.strip() else None
