"""Errors and warnings: what is wrong, where, and how to mend it."""

from __future__ import annotations

import unicodedata
from collections.abc import Iterable
from typing import NamedTuple

from gpss.source.positions import Expansion, Span

_WIDEST_EXCERPT = 160
_LONGEST_MESSAGE = 600
_INVISIBLE = frozenset({"Cc", "Cs", "Zl", "Zp"})
_DIRECTION_MARKS = frozenset("\u202a\u202b\u202c\u202d\u202e\u2066\u2067\u2068\u2069")


def printable(text: str) -> str:
    """The text with its control characters replaced, so that it cannot command a terminal."""
    if text.replace("\n", "").replace("\t", "").isprintable():
        return text
    return "".join("\ufffd" if _is_control(character) else character for character in text)


def _is_control(character: str) -> bool:
    return character not in "\n\t" and (
        unicodedata.category(character) in _INVISIBLE or character in _DIRECTION_MARKS
    )


def closest(word: str, candidates: Iterable[str]) -> str | None:
    """The candidate that the word is most likely a misspelling of."""
    from difflib import get_close_matches

    matches = get_close_matches(word[:64], list(candidates), n=1, cutoff=0.7)
    return matches[0] if matches else None


class Diagnostic(NamedTuple):
    """One error or warning. `str` gives it as the command line prints it."""

    message: str
    span: Span | None = None
    help: str = ""
    notes: tuple[str, ...] = ()
    severity: str = "error"
    code: str = ""
    """The kind of fault, such as `undefined-label`. Messages may be reworded, but codes stay."""

    @property
    def file(self) -> str | None:
        return self.span.source.name if self.span else None

    @property
    def line(self) -> int | None:
        return self.span.line if self.span else None

    def __str__(self) -> str:
        lines = [f"{self.severity}: {_shortened(self.message)}"]
        if self.span:
            lines += _excerpt(self.span)
            if isinstance(source := self.span.source, Expansion):
                lines.append(f"note: the macro `{source.macro}` makes this line here")
        lines += [f"note: {_shortened(note)}" for note in self.notes]
        if self.help:
            lines.append(f"help: {_shortened(self.help)}")
        if self.code:
            lines.append(f"more: gpss explain {self.code}")
        return printable("\n".join(lines))


def warning(
    message: str,
    span: Span | None = None,
    help: str = "",
    notes: tuple[str, ...] = (),
    *,
    code: str = "",
) -> Diagnostic:
    """A diagnostic for something doubtful, which does not stop the work."""
    return Diagnostic(message, span, help, notes, "warning", code)


def _shortened(text: str) -> str:
    """The text with its middle cut out, if it is too long to read."""
    half = _LONGEST_MESSAGE // 2
    return text if len(text) <= _LONGEST_MESSAGE else f"{text[:half]}...{text[-half:]}"


def _excerpt(span: Span) -> list[str]:
    """The place, the line as it was written, and carets under the span."""
    first = max(0, span.start - _WIDEST_EXCERPT // 2) if span.end > _WIDEST_EXCERPT else 0
    shown = span.line_text[first : first + _WIDEST_EXCERPT]
    start = len(shown[: span.start - first].expandtabs())
    end = len(shown[: span.end - first].expandtabs())
    margin = " " * len(str(span.line))
    return [
        f"{margin}--> {span.place}",
        f"{margin} |",
        f"{span.line} | {shown.expandtabs().rstrip()}",
        f"{margin} | {' ' * start}{'^' * max(1, end - start)}",
    ]


class GpssError(Exception):
    """A fault in a model, its data or its run. `diagnostics` holds every one that was found."""

    def __init__(self, *diagnostics: Diagnostic) -> None:
        super().__init__(*diagnostics)
        self.diagnostics = diagnostics

    def __str__(self) -> str:
        return "\n\n".join(map(str, self.diagnostics))
