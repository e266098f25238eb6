"""Cyrillic letters that pass for Latin ones, which a change of keyboard layout leaves behind."""

from __future__ import annotations

import re

from gpss.source import Diagnostic, GpssError
from gpss.syntax.cards import Field

_TWINS = str.maketrans("АВЕКМНОРСТХУІаеорсхуі", "ABEKMHOPCTXYIaeopcxyi")


def latin_twin(word: str) -> str:
    return word.translate(_TWINS)


def refuse_lookalikes(field: Field, quote: str) -> None:
    """A name that is plainly in another alphabet is left alone."""
    text = field.text
    if text.isascii():
        return
    for word in re.finditer(rf"{quote}[^{quote}\n]*{quote}|/\*.*?(?:\*/|$)|(\w+)", text, re.S):
        if word[1] and not word[1].isascii() and (twin := latin_twin(word[1])).isascii():
            at = next(index for index, letter in enumerate(word[1]) if not letter.isascii())
            message = f"the `{word[1][at]}` in `{word[1]}` is a Cyrillic letter that looks Latin"
            span = field.span(word.start() + at, word.start() + at + 1)
            raise GpssError(Diagnostic(message, span, f"retype it in Latin letters: `{twin}`"))
