"""Silencing warnings by their codes, with `--ignore` or with a comment in the model.

`; gpss: ignore CODE` after a statement silences that code on its line. On a line of its own in the
model's file, it silences the code everywhere. An error cannot be silenced.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator

from gpss.source import Diagnostic, Source, Span, closest, warning

_COMMENT = re.compile(r"\bgpss:\s*ignore\s+([\w-]+(?:\s*,\s*[\w-]+)*)", re.IGNORECASE)
_COMMENT_MARKS = " \t;*/"


class Silencer:
    """Knows which warnings the user does not want to see for one model."""

    def __init__(self, source: Source, codes: Iterable[str] = ()) -> None:
        self.source = source
        self.everywhere = {known_code(code) for code in codes}
        self.comments: list[tuple[Span, list[str]]] = []  # where codes are listed, and which
        for number, line in enumerate(source.lines, 1):
            if ":" in line and (found := _COMMENT.search(line)):
                self.comments.append((Span(source, number, *found.span(1)), _codes(found)))
                if not line[: found.start()].strip(_COMMENT_MARKS):
                    self.everywhere.update(_codes(found))

    def silences(self, diagnostic: Diagnostic) -> bool:
        """Whether this is a warning whose code is ignored everywhere, or on its line."""
        if diagnostic.severity == "error":
            return False
        on_its_lines = (_COMMENT.search(line) for line in self._lines_of(diagnostic.span))
        codes = {code for found in on_its_lines if found for code in _codes(found)}
        return diagnostic.code in self.everywhere | codes

    def heard(self, diagnostics: Iterable[Diagnostic]) -> tuple[Diagnostic, ...]:
        """The diagnostics that are not silenced."""
        return tuple(each for each in diagnostics if not self.silences(each))

    def _lines_of(self, span: Span | None) -> Iterator[str]:
        """The span's line and, if a macro made that, the line that called the macro."""
        if span:
            yield span.line_text
            if span.source.name == self.source.name and span.line <= len(self.source.lines):
                yield self.source.line(span.line)

    def unknown_codes(self) -> Iterator[Diagnostic]:
        """A warning for each code that a comment lists and no diagnostic has."""
        for span, codes in self.comments:
            for code in codes:
                try:
                    known_code(code)
                except ValueError as error:
                    yield warning(str(error), span, code="unknown-code")


def _codes(comment: re.Match[str]) -> list[str]:
    return [code.strip().lower() for code in comment[1].split(",")]


def known_code(code: str) -> str:
    """The code in lower case. It is a `ValueError` if no warning has it."""
    from gpss.explanations import explanations

    if code.lower() in explanations():
        return code.lower()
    meant = closest(code.lower(), explanations())
    advice = f"did you mean `{meant}`?" if meant else "`gpss explain` lists the codes"
    raise ValueError(f"no warning has the code `{code}`; {advice}")
