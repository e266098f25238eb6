"""The structure of GPSS/H's control statements: DO, IF and GOTO."""

from __future__ import annotations

from collections.abc import Sequence

from gpss.check.expressions import did_you_mean, fault
from gpss.syntax.tree import Expr, Keyword, Name, Statement

_OPENERS = {"ENDDO": ("DO",), "ELSEIF": ("IF", "ELSEIF"), "ELSE": ("IF", "ELSEIF")}
_OPENERS["ENDIF"] = ("IF", "ELSEIF", "ELSE")


class Control:
    """`partner` takes a DO to its ENDDO and back, and each part of an IF to the next."""

    def __init__(self, commands: Sequence[Statement]) -> None:
        self.partner: dict[int, int] = {}
        self.labels = {
            command.label.name: index
            for index, command in enumerate(commands)
            if isinstance(command.label, Name)
        }
        unclosed: list[int] = []
        for index, command in enumerate(commands):
            if openers := _OPENERS.get(command.verb):
                if not unclosed or commands[unclosed[-1]].verb not in openers:
                    advice = "close each DO with ENDDO and each IF with ENDIF, the inner one first"
                    raise fault(f"this {command.verb} has no {openers[0]}", command, advice)
                self.partner[unclosed[-1]] = index
                self.partner[index] = unclosed.pop()
            if command.verb in ("DO", "IF", "ELSEIF", "ELSE"):
                unclosed.append(index)
            for label in _destinations(command):
                self.index_of(label)
        if unclosed:
            opener = commands[unclosed[-1]]
            closer = "ENDDO" if opener.verb == "DO" else "ENDIF"
            raise fault(f"this {opener.verb} has no {closer}", opener, f"end it with {closer}")

    def index_of(self, label: Expr) -> int:
        name = label.name if isinstance(label, Name) else label.span.text
        if name not in self.labels:
            advice = did_you_mean(name, self.labels, f"put `{name} HERE` where it should go")
            raise fault(f"no control statement is labelled `{name}`", label, advice)
        return self.labels[name]


def _destinations(command: Statement) -> list[Expr]:
    if command.verb == "GOTO":
        return [operand for operand in command.operands if operand]
    if command.verb not in ("GETLIST", "GETSTRING"):
        return []
    return [
        label for key, label in command.items if isinstance(key, Keyword) and key.word != "FILE"
    ]
