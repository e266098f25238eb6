"""What the readers share: finding a line's label, verb and operator, and saying why not."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable
from typing import NamedTuple

from gpss.language import Language, Verb
from gpss.source import Diagnostic, GpssError, Source, Span, closest
from gpss.source.limits import ERRORS_SHOWN, most_lines
from gpss.syntax.cards import Card, Field, card_at, cards_of
from gpss.syntax.lookalikes import Lookalikes, latin_twin
from gpss.syntax.parse_tree import Expr, Name, Number, Statement
from gpss.syntax.parsers import parse

WORD = re.compile(r"""\s*([^\s,;("]+)""")
_MOST_DIGITS = 20  # of a number as a label; many more would make it infinite
_NAME = re.compile(r"[^\W\d]\w*")
_POINTS = re.compile(r"\s*-?[0-9.]+\s*,")
_POINT_COUNT = re.compile(r"[CDELMS]([0-9]{1,9})")


class Heading(NamedTuple):
    """A line up to its operands, which start at or after column `end`."""

    statement: Statement
    verb: Verb
    end: int


class Reader:
    """Turns a source into statements, and gathers its faults instead of stopping at the first."""

    grammar = ""
    """The family of dialects whose grammar reads the operands."""
    quote = ""
    """The character that encloses a string."""

    def __init__(
        self, language: Language, include: Callable[[str, Span], Source], size_limit: int
    ) -> None:
        self.language = language
        self.lookalikes = Lookalikes(language, self.quote)
        self.include = include
        self.size_limit = size_limit
        self.statements: list[Statement] = []
        self.diagnostics: list[Diagnostic] = []
        self.unread: list[Card] = []  # the next one is last
        self.size = 0  # the characters so far, with those of INCLUDEs and macros
        self.lines = 0
        self.failures = 0
        self.abandoned = False  # a limit has stopped the reading
        self.colon_labels: set[str] = set()  # those whose colon has been reported

    def read(self, source: Source) -> list[Statement]:
        """All the statements of the source. Its faults are left in `diagnostics`."""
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
        """Read an expression that is given on its own."""
        card = card_at(source, 1).plain(self.quote)
        expressions = self.parse("operands", Field(card, 0, len(card.text)))
        if len(expressions) != 1:
            raise GpssError(
                Diagnostic("this is more than one expression", card.origin, code="bad-syntax")
            )
        return expressions[0]

    def read_card(self, card: Card) -> None:
        """Read the statement that starts on the card, and any cards that belong to it."""
        raise NotImplementedError

    def verb_of(self, word: str) -> str | None:
        """The verb that the word spells, if it spells one."""
        return word.upper() if word.upper() in self.language.verbs else None

    def insert(self, cards: Iterable[Card], cause: Span | None = None) -> None:
        """Put cards before those still unread. `cause` is the INCLUDE or the macro's call."""
        inserted, line_limit = [], most_lines(self.size_limit)
        for card in cards:
            inserted.append(card)
            self.size += len(card.text) + 1
            self.lines += 1
            if self.lines > line_limit or (cause and self.size > self.size_limit):
                self.abandoned = True
                limit = f"{self.size_limit:,} characters"
                if self.lines > line_limit:
                    limit = f"{line_limit:,} lines"
                message = f"here the model grows past the limit of {limit}"
                advice = "raise the limit with `--max-file-size`"
                raise GpssError(
                    Diagnostic(message, cause or card.origin, advice, code="model-too-large")
                )
        self.unread += reversed(inserted)

    def heading(self, card: Card, label: re.Match[str] | None, word: re.Match[str]) -> Heading:
        """Read the label, the verb and the operator."""
        verb = self.language.verbs[self.verb_of(word[1]) or ""]
        statement = Statement(verb.name, card.span(*word.span(1)), self._label(card, label))
        # A statement with no verb holds the place until `finish`. If the operands have a fault, it
        # keeps the label known, so that each use of the label is not a further error.
        self.statements.append(Statement("", statement.span, statement.label))
        if not verb.record.operators:
            return Heading(statement, verb, word.end())
        after = WORD.match(card.text, word.end())
        if after and after[1].upper() in verb.operators:
            # An operator that may be left out could also be a name, unless an operand follows it.
            followed = card.text[after.end() :].lstrip()[:1] not in ("", ",", ";")
            if verb.record.needs_operator or (followed and card.text[after.end()].isspace()):
                operator = Name(after[1].upper(), card.span(*after.span(1)))
                return Heading(statement._replace(operator=operator), verb, after.end())
        if verb.record.needs_operator:
            span = card.span(*after.span(1)) if after else statement.span
            self.lookalikes.refuse(Field(card, *(after or word).span(1)))
            advice = f"put one of {', '.join(verb.operators)} and a blank after {verb.name}"
            message = f"{verb.name} needs an operator"
            raise GpssError(Diagnostic(message, span, advice, code="missing-operator"))
        return Heading(statement, verb, word.end())

    def _label(self, card: Card, word: re.Match[str] | None) -> Name | Number | None:
        """The label that the word spells. A colon or a look-alike is reported, and passed over."""
        if word is None:
            return None
        name = word[1].removesuffix(":")
        span = card.span(word.start(1), word.start(1) + len(name))
        if word[1].isascii() and word[1].isdigit():
            return Number(float(name[:_MOST_DIGITS]), span)
        if not _NAME.fullmatch(name):
            advice = "a label is a letter followed by letters, digits or `_`"
            raise GpssError(
                Diagnostic(f"`{word[1]}` cannot be a label", span, advice, code="bad-label")
            )
        if name != word[1] and name.upper() not in self.colon_labels:
            self.colon_labels.add(name.upper())
            advice = f"write `{name}` without it, on the same line as its statement"
            note = "`Label:` is the private dialect of some other GPSS tools"
            colon = card.span(span.end, span.end + 1)
            self.diagnostics.append(
                Diagnostic("a label takes no colon", colon, advice, (note,), code="bad-label")
            )
        try:
            self.lookalikes.refuse(Field(card, *word.span(1)))
        except GpssError as error:
            self.diagnostics += error.diagnostics
            name = latin_twin(name)
        return Name(name.upper(), span)

    def finish(self, statement: Statement) -> None:
        """Put the whole statement in the place that its heading has kept."""
        self.statements[-1] = statement

    def parse(self, rule: str, field: Field) -> tuple[Expr, ...]:
        """Parse a field by a rule of the grammar, unless it has a letter that only looks Latin."""
        self.lookalikes.refuse(field)
        parsed: tuple[Expr, ...] = parse(self.grammar, rule, field)
        return parsed

    def points(self, function: Statement) -> tuple[tuple[Expr, ...], ...]:
        """The pairs on the lines after a FUNCTION, until it has them all or a statement comes."""
        declared = declared_points(function)
        points: list[tuple[Expr, ...]] = []
        while self.unread and (declared is None or len(points) < declared):
            card = self.unread[-1].plain(self.quote)
            if is_comment(card):
                self.unread.pop()
                continue
            words = card.text.split()
            starts_with_pair = "," in words[0].rstrip(",")
            # A verb may stand after a line number and a label.
            if not starts_with_pair and any(self.verb_of(word) for word in words[:3]):
                break
            self.unread.pop()
            points += self.points_on(card)
        return tuple(points)

    def points_on(self, card: Card) -> tuple[tuple[Expr, ...], ...]:
        """The points of a function that are on one card."""
        raise NotImplementedError

    def unknown(self, card: Card, first: re.Match[str] | None) -> GpssError:
        """The fault in a line that has no verb."""
        if first is None or _POINTS.match(card.text):
            advice = "start a comment with `;`"
            if first:
                advice = "if these are a function's points, its FUNCTION declares fewer of them"
            return GpssError(
                Diagnostic("this is not a statement", card.origin, advice, code="not-a-statement")
            )
        second = WORD.match(card.text, first.end())
        third = WORD.match(card.text, second.end()) if second else None
        name = first[1].removesuffix(":")
        # If the third word is a verb, the first two may be one label with a blank in it.
        is_split = bool(second and third and third[1].upper() in self.language.verbs)
        if second and is_split and _NAME.fullmatch(name + second[1]):
            name += second[1]
        label = Name(name.upper(), card.span(*first.span(1)))
        self.statements.append(Statement("", label.span, label))
        if first[1].endswith(":") and _NAME.fullmatch(name) and not second:
            self._label(card, first)  # which reports the colon
            return GpssError()
        if second and is_split:
            span = card.span(first.start(1), second.end(1))
            advice = f"a label is one word, such as `{name}`; a comment starts with `;`"
            return GpssError(
                Diagnostic(f"`{span.text}` cannot be a label", span, advice, code="bad-label")
            )
        suspects = [first, second] if second else [first]
        if third:  # then the first word is more likely a label
            suspects.reverse()
        return self._misspelt_verb(card, suspects)

    def _misspelt_verb(self, card: Card, suspects: list[re.Match[str]]) -> GpssError:
        """The error for the first of the words that is nearly a verb, or else for the line."""
        for word in suspects:
            span, twin = card.span(*word.span(1)), latin_twin(word[1].upper())
            if self.verb_of(twin):
                self.lookalikes.refuse(Field(card, *word.span(1)))
            if meant := closest(twin, self.language.verbs):
                message = f"`{word[1]}` is not a block or a command"
                return GpssError(
                    Diagnostic(message, span, f"did you mean `{meant}`?", code="unknown-verb")
                )
        advice = "a statement is `[label] VERB operands`; if this is a comment, start it with `;`"
        return GpssError(
            Diagnostic(
                "this line has no block or command", card.origin, advice, code="not-a-statement"
            )
        )


def declared_points(function: Statement) -> int | None:
    """How many points a FUNCTION says that it has, if that can be read."""
    kind = function.operand(1) or (function.spaced and function.spaced.operand(1))
    declared = _POINT_COUNT.fullmatch(kind.name) if isinstance(kind, Name) else None
    return int(declared[1]) if declared else None


def is_comment(card: Card) -> bool:
    """Whether the whole line is a comment, or blank."""
    return card.text.lstrip()[:1] in ("", "*", ";")


def remark_after(card: Card, end: int) -> Span | None:
    """The text between the end of the operands and the `;`, if there is any."""
    rest = card.text[end:].partition(";")[0]
    if not (remark := rest.strip()):
        return None
    start = end + rest.index(remark)
    return card.span(start, start + len(remark))
