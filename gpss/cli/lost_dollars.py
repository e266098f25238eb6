"""Noticing that the user's shell has eaten the `$NAME` of an SNA.

Outside single quotes, a Unix shell and PowerShell take the `$Line` of `QT$Line` for a variable of
their own, and gpss is given a bare `QT`.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator

from gpss.language import ATTRIBUTES
from gpss.source import Diagnostic, Source, warning

# A word that stands alone: it is not part of an SNA, and is no label, verb or operator, which
# another word would follow.
_BARE_WORD = re.compile(r"(?<![\w$&*'])[A-Z]{1,3}(?![\w$(']|\*\w|\s+[\w(&])")
_STRING_OR_COMMENT = re.compile(r'"[^"]*"|;.*')


def lost_dollars(
    arguments: Iterable[str], read_model: Callable[[], Source]
) -> Iterator[Diagnostic]:
    """A warning for each argument with a bare class of SNA that the model has not made a name."""
    arguments = list(arguments)
    classes = {row.name for row in ATTRIBUTES if not row.is_atomic}
    # The first of several words may be a label that the argument defines, as in `QT EQU 2`.
    statements = [text.upper().split() for text in arguments]
    labels = {words[0] for words in statements if len(words) > 1}
    for text in arguments:
        suspects = [word for word in _BARE_WORD.findall(_code_of(text)) if word in classes - labels]
        if suspects and not _has_name(read_model(), suspects[0]):
            yield warning(
                f"`{suspects[0]}` in `{text}` is a class of SNA with no name after it",
                help=f"if you wrote `{suspects[0]}$Name`, your shell has taken `$Name` for a "
                "variable: put the argument in single quotes",
                code="dollar-eaten",
            )


def _has_name(model: Source, word: str) -> bool:
    """Whether the word stands on its own somewhere in the model."""
    return bool(re.search(rf"(?<![\w$]){word}(?![\w$(*])", _code_of("\n".join(model.lines))))


def _code_of(text: str) -> str:
    """The text in upper case, without its strings and comments."""
    return _STRING_OR_COMMENT.sub("", text.upper())
