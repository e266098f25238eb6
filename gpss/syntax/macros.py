"""The macros of GPSS/H and classic GPSS, which replace text."""

from __future__ import annotations

import re
from collections.abc import Iterator

from gpss.source import Diagnostic, GpssError, closest
from gpss.source.limits import MACRO_DEPTH, STATEMENT_LENGTH
from gpss.source.positions import Expansion
from gpss.syntax.cards import Card, card_at

_PLACEHOLDER = re.compile(r"#([A-J])")
_LONGEST_ARGUMENT = 1_000  # macros that double an argument would soon fill the memory


class Macros:
    """The macros that a model has defined so far."""

    def __init__(self) -> None:
        self.bodies: dict[str, list[str]] = {}
        # For each expansion in progress, how many cards were unread when it began.
        self.open: list[int] = []

    @property
    def too_deep(self) -> bool:
        return len(self.open) > MACRO_DEPTH

    def define(self, name: str, heading: Card, unread: list[Card]) -> None:
        """Take the macro's body, down to its ENDMACRO, from the unread cards."""
        body = self.bodies[name] = []
        while unread:
            text = unread.pop().text
            words = [] if text.startswith("*") else text.upper().split()[:2]
            if words[:1] == ["ENDMACRO"]:
                return
            if words[1:] == ["STARTMACRO"]:
                break
            body.append(text)
        message = f"the macro `{name}` has no ENDMACRO"
        raise GpssError(
            Diagnostic(
                message, heading.origin, "end each macro before the next begins", code="bad-macro"
            )
        )

    def expand(self, name: str, arguments: str, call: Card, unread: list[Card]) -> Iterator[Card]:
        """The cards of a macro's body, with the arguments in place of `#A` to `#J`."""
        if name not in self.bodies:
            meant = closest(name, self.bodies)
            advice = (
                f"did you mean `{meant}`?" if meant else f"define it first: `{name} STARTMACRO`"
            )
            raise GpssError(
                Diagnostic(f"no macro is named `{name}`", call.origin, advice, code="bad-macro")
            )
        # An expansion is over once a card that was waiting behind it has been read.
        self.open = [count for count in self.open if count <= len(unread)]
        self.open.append(len(unread))
        if self.too_deep:
            message = f"macros call each other more than {MACRO_DEPTH} deep"
            raise GpssError(
                Diagnostic(
                    message, call.origin, f"`{name}` may be calling itself", code="bad-macro"
                )
            )
        values = dict(zip("ABCDEFGHIJ", _split(arguments), strict=False))
        if any(len(value) > _LONGEST_ARGUMENT for value in values.values()):
            message = f"an argument of `{name}` is over {_LONGEST_ARGUMENT:,} characters long"
            raise GpssError(
                Diagnostic(message, call.origin, "pass an ampervariable instead", code="bad-macro")
            )
        for line in self.bodies[name]:
            if line.count("#") * max(map(len, values.values())) > STATEMENT_LENGTH:
                message = f"a line of `{name}` would be over {STATEMENT_LENGTH:,} characters long"
                raise GpssError(
                    Diagnostic(
                        message, call.origin, "pass an ampervariable instead", code="bad-macro"
                    )
                )
            text = _PLACEHOLDER.sub(lambda found: values.get(found[1], ""), line)
            yield card_at(Expansion(call.origin.source.name, text, name), call.origin.line)


def _split(arguments: str) -> list[str]:
    """A macro's arguments, split at the commas that are outside brackets and quotes."""
    values, depth = [""], 0
    for piece in re.findall(r"'[^']*'|.", arguments):
        if piece == "(":
            depth += 1
        elif piece == ")":
            depth -= 1
        if piece == "," and depth == 0:
            values.append("")
        else:
            values[-1] += piece
    return values
