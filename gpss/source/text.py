"""A model's text, and places in it."""

from __future__ import annotations

from typing import NamedTuple


class Source:
    """The lines of one file, or of a statement given on its own."""

    def __init__(self, name: str, text: str, *, saved_by_world: bool = False) -> None:
        self.name = name
        self.lines = text.removesuffix("\n").split("\n")
        self.saved_by_world = saved_by_world

    def __repr__(self) -> str:
        return f"Source({self.name!r})"


class Span(NamedTuple):
    """A stretch of one line. Lines count from 1 and columns from 0."""

    source: Source
    line: int
    start: int
    end: int

    @property
    def line_text(self) -> str:
        return self.source.lines[self.line - 1]

    @property
    def text(self) -> str:
        return self.line_text[self.start : self.end]

    @property
    def place(self) -> str:
        return f"{self.source.name}:{self.line}:{self.start + 1}"

    def through(self, last: Span) -> Span:
        """From this span's start to the other's end, or to the end of the line they part on."""
        end = last.end if last.line == self.line else len(self.line_text)
        return Span(self.source, self.line, self.start, end)
