"""Matching up GPSS/H's control statements: DO with ENDDO, IF with ENDIF, GOTO with its label."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from gpss.check.complaints import did_you_mean, fault
from gpss.language import Expr, Name, Number, Statement, commands, key_of
from gpss.source import Diagnostic, warning

_OPEN_BRANCHES = (commands.If, commands.ElseIf)
# For each statement that ends a part, the statements that may have begun it.
_OPENERS: dict[type[Statement], tuple[type[Statement], ...]] = {
    commands.EndDo: (commands.Do,),
    commands.ElseIf: _OPEN_BRANCHES,
    commands.Else: _OPEN_BRANCHES,
    commands.EndIf: (*_OPEN_BRANCHES, commands.Else),
}


def with_jumps(script: Sequence[Statement], warnings: list[Diagnostic]) -> list[Statement]:
    """The commands, each told the distance to where it may jump. Doubts are added to `warnings`."""
    labels: dict[str, list[int]] = {}
    for at, row in enumerate(script):
        if isinstance(row.label, Name):
            labels.setdefault(row.label.name, []).append(at)

    def distance(label: Expr | None, start: int) -> int | None:
        """How many commands on from `start` the label is. If several have it, the last counts."""
        if label is None:
            return None
        name = str(key_of(label))
        if name not in labels:
            message = f"no control statement is labelled `{name}`"
            advice = did_you_mean(name, labels, f"put `{name} HERE` where it should go")
            raise fault(message, label, advice, code="undefined-label")
        *others, target = labels[name]
        if others:
            line = script[target].span.line
            message = f"`{name}` labels more than one statement, and this goes to line {line}"
            advice = f"it is also on line {script[others[0]].span.line}; rename one of them"
            warnings.append(warning(message, label.span, advice, code="duplicate-label"))
        return target - start

    linked = list(script)
    for parts in _constructs(script):
        _tie(linked, parts)
    for at, row in enumerate(script):
        if isinstance(row, commands.Goto):
            linked[at] = row.replace(partner=distance(row.destination, at))
        elif isinstance(row, commands.InputCommand):
            linked[at] = row.replace(
                end_jump=distance(row.at_end, at), error_jump=distance(row.on_error, at)
            )
    return linked


def _tie(script: list[Statement], parts: list[int]) -> None:
    """Give each part of a loop or an IF the distance to its last part, and the last to its first.

    An ENDDO is also given its DO, and an IF the condition of each branch with the distance to it.
    """
    first, last = parts[0], parts[-1]
    for at in parts:
        partner = first if at == last else last
        script[at] = script[at].replace(partner=partner - at)
    if isinstance(script[first], commands.Do):
        script[last] = script[last].replace(loop=script[first])
    else:
        branches = tuple((_condition(script[at]), at - first) for at in parts[:-1])
        script[first] = script[first].replace(branches=branches)


def _condition(part: Statement) -> Expr:
    """The condition of an IF or an ELSEIF. That of an ELSE is always true."""
    return part.condition if isinstance(part, _OPEN_BRANCHES) else Number(1.0, part.span)


def _constructs(script: Sequence[Statement]) -> Iterator[list[int]]:
    """For each loop and each IF, where its parts are, down to the ENDDO or the ENDIF."""
    unclosed: list[list[int]] = []
    for at, row in enumerate(script):
        if isinstance(row, commands.Do | commands.If):
            unclosed.append([at])
        elif openers := _OPENERS.get(type(row)):
            if not unclosed or not isinstance(script[unclosed[-1][-1]], openers):
                message = f"this {row.verb} has no {openers[0].verb}"
                advice = "close each DO with ENDDO and each IF with ENDIF, the inner one first"
                raise fault(message, row, advice, code="unmatched-control")
            unclosed[-1].append(at)
            if isinstance(row, commands.EndDo | commands.EndIf):
                yield unclosed.pop()
    if unclosed:
        row = script[unclosed[-1][-1]]
        closer = (commands.EndDo if isinstance(row, commands.Do) else commands.EndIf).verb
        message = f"this {row.verb} has no {closer}"
        raise fault(message, row, f"end it with {closer}", code="unmatched-control")
