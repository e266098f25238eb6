"""A model's text, and places in it."""

from __future__ import annotations

from typing import NamedTuple


class Source:
    """The lines of one file, or of a statement given on its own."""

    def __init__(self, name: str, text: str, *, saved_by_world: bool = False) -> None:
        self.name = name
        self.lines = text.removesuffix("\n").split("\n")
        self.saved_by_world = saved_by_world

    def line(self, number: int) -> str:
        """The text of a line, counting from 1."""
        return self.lines[number - 1]

    def __repr__(self) -> str:
        return f"Source({self.name!r})"


class Expansion(Source):
    """A line that a macro has made. It stands at the line that called the macro."""

    def __init__(self, name: str, text: str, macro: str) -> None:
        super().__init__(name, text)
        self.macro = macro

    def line(self, number: int) -> str:
        return self.lines[0]


class Span(NamedTuple):
    """A stretch of one line. Lines count from 1 and columns from 0."""

    source: Source
    line: int
    start: int
    end: int

    @property
    def line_text(self) -> str:
        return self.source.line(self.line)

    @property
    def text(self) -> str:
        return self.source.line(self.line)[self.start : self.end]

    @property
    def place(self) -> str:
        """The file, line and column, as editors take them: `shop.gps:12:5`."""
        return f"{self.source.name}:{self.line}:{self.start + 1}"

    def through(self, last: Span) -> Span:
        """The span from this one's start to the other's end, but not past the end of this line."""
        together = last.line == self.line and last.source is self.source
        end = last.end if together else len(self.line_text)
        return Span(self.source, self.line, self.start, end)
