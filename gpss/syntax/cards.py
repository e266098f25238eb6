"""Lines on their way to the grammar, each part of which still knows where it was written."""

from __future__ import annotations

import re
from bisect import bisect_right
from collections.abc import Iterator
from typing import NamedTuple

from gpss.source import Source, Span
from gpss.source.positions import Expansion

# A word processor puts these in. Each is replaced by one character, so columns do not move.
_TYPOGRAPHY = str.maketrans(
    dict.fromkeys("\u00a0\u2002\u2003\u2007\u2009\u200b\u202f\u3000\ufeff\f\v", " ")
    | dict.fromkeys("\u2010\u2011\u2012\u2013\u2014\u2212", "-")
    | dict.fromkeys("\u201c\u201d\u201e\u00ab\u00bb", '"')
    | dict.fromkeys("\u2018\u2019\u201a\u2032", "'")
)


class Card(NamedTuple):
    """One line of a model, or of a macro's expansion, and where it stands."""

    text: str
    origin: Span

    @property
    def expanded(self) -> bool:
        """Whether a macro has made the card."""
        return isinstance(self.origin.source, Expansion)

    def span(self, start: int, end: int) -> Span:
        return Span(self.origin.source, self.origin.line, start, end)

    def plain(self, quote: str) -> Card:
        """The card with typographic blanks, dashes and quotes made plain, except inside strings."""
        if self.text.isascii():
            return self
        pieces = re.split(f"({quote}[^{quote}]*{quote})", self.text)
        pieces[::2] = [piece.translate(_TYPOGRAPHY) for piece in pieces[::2]]
        return self._replace(text="".join(pieces))


def card_at(source: Source, number: int) -> Card:
    """The card for a line, counting from 1. Its origin leaves out the blanks at each end."""
    line = source.line(number)
    return Card(line, Span(source, number, len(line) - len(line.lstrip()), len(line.rstrip())))


def cards_of(source: Source) -> Iterator[Card]:
    return (card_at(source, number) for number in range(1, len(source.lines) + 1))


class Field:
    """Text for the grammar, gathered from one card or several."""

    def __init__(self, card: Card, start: int, end: int) -> None:
        self._pieces = [card.text[start:end]]
        self._offsets = [0]  # where each piece starts in the field
        self._origins = [(card, start)]  # and where it starts in the model
        self._length = len(self._pieces[0])

    def add(self, card: Card, start: int, end: int, separator: str = "") -> None:
        """Append those columns of the card, after a separator that is not in the model."""
        self._offsets.append(self._length + len(separator))
        self._origins.append((card, start))
        self._pieces.append(separator + card.text[start:end])
        self._length += len(self._pieces[-1])

    @property
    def text(self) -> str:
        return "".join(self._pieces)

    def span(self, start: int, end: int) -> Span:
        """Where a stretch of the field's text stands in the model."""
        piece = bisect_right(self._offsets, start) - 1
        card, column = self._origins[piece]
        shift = column - self._offsets[piece]
        return card.span(start + shift, end + shift)
