"""Cyrillic letters that pass for Latin ones, which a change of keyboard layout leaves behind."""

from __future__ import annotations

import re

from gpss.language import Language
from gpss.source import Diagnostic, GpssError, Source
from gpss.syntax.cards import Field

_TWINS = str.maketrans("АВЕКМНОРСТХУІаеорсхуі", "ABEKMHOPCTXYIaeopcxyi")
# The types of function whose letters have Cyrillic twins, as in `C24`.
_FUNCTION_TYPES = ("C", "E", "M")


def latin_twin(word: str) -> str:
    """The word with each Cyrillic letter that looks Latin made Latin."""
    return word.translate(_TWINS)


class Lookalikes:
    """Refuses a word that only looks Latin.

    A word that mixes the two alphabets is always a slip. A wholly Cyrillic word is a name like any
    other, unless its Latin twin is a word of the language or is written elsewhere in the model.
    """

    def __init__(self, language: Language, quote: str) -> None:
        self.language = language
        self.quote = quote
        self.latin_words: dict[Source, set[str]] = {}

    def refuse(self, field: Field) -> None:
        """Raise an error for the first such word in the field, outside strings and comments."""
        text, quote = field.text, self.quote
        if text.isascii():
            return
        string, comment = rf"{quote}[^{quote}\n]*{quote}", r"/\*.*?(?:\*/|$)"
        for found in re.finditer(rf"{string}|{comment}|(\w+)", text, re.S):
            word = found[1]
            if not word or word.isascii() or not (twin := latin_twin(word)).isascii():
                continue
            at = next(index for index, letter in enumerate(word) if not letter.isascii())
            span = field.span(found.start() + at, found.start() + at + 1)
            if re.search("[A-Za-z]", word) or self._is_taken(twin.upper(), span.source):
                message = f"the `{word[at]}` in `{word}` is a Cyrillic letter that looks Latin"
                advice = f"retype it in Latin letters: `{twin}`"
                raise GpssError(Diagnostic(message, span, advice, code="lookalike-letter"))

    def _is_taken(self, word: str, source: Source) -> bool:
        """Whether the Latin word already means something."""
        stem = word.rstrip("0123456789")
        attributes = self.language.attributes
        if word in attributes or (stem != word and stem in (*attributes, *_FUNCTION_TYPES)):
            return True
        if source not in self.latin_words:
            self.latin_words[source] = self._reserved_words() | _latin_words(source)
        return word in self.latin_words[source]

    def _reserved_words(self) -> set[str]:
        words = {*self.language.verbs, *self.language.procedures}
        for verb in self.language.verbs.values():
            words.update(verb.operators, *(operand.keywords for operand in verb.operands))
        return words


def _latin_words(source: Source) -> set[str]:
    """The words in Latin letters that the source has outside its comments."""
    code = (line.partition(";")[0] for line in source.lines if not line.lstrip().startswith("*"))
    return {word.upper() for line in code for word in re.findall(r"\w+", line) if word.isascii()}
