"""Giving a model's constants other values, without editing it."""

from __future__ import annotations

import math
import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from gpss.check.complaints import did_you_mean
from gpss.language import commands
from gpss.source import Diagnostic, GpssError
from gpss.syntax import parse_tree as tree
from gpss.syntax.parse_tree import Expr, Name, Number, Statement

Settings = Mapping[str, float | str]

_NAMING = (commands.Equ.verb, commands.Syn.verb)
_STORING = (commands.Initial.verb, commands.Let.verb)  # operand A is the place, and B the value


class _Constant(NamedTuple):
    """A place where the model gives a value that a setting may replace."""

    full_name: str
    at: int
    """The index of the statement."""
    item: int | None
    """The index of the item, if the statement is a list."""


def apply_settings(statements: Sequence[Statement], settings: Settings) -> list[Statement]:
    """The statements, with each setting in the first one that gives that name a value."""
    changed = list(statements)
    for written, value in settings.items():
        constant = _constant_named(written, changed)
        if not isinstance(value, str) and not math.isfinite(value):
            raise _bad_setting(f"`{written}` cannot be set to {value}")
        changed[constant.at] = _with_value(changed[constant.at], constant.item, value)
    return changed


def _constant_named(written: str, statements: Sequence[Statement]) -> _Constant:
    """The first place where that name is given a value. A full spelling outranks a bare name."""
    name = _canonical(written)
    found = [
        _Constant(spellings[0], at, item)
        for at, statement in enumerate(statements)
        for spellings, item in _constants(statement)
        if name in spellings
    ]
    found = [each for each in found if each.full_name == name] or found
    if not found:
        raise _bad_setting(f"the model sets nothing named `{written}`", _offer(name, statements))
    if len(meanings := sorted({each.full_name for each in found})) > 1:
        advice = f"say which: {' or '.join(meanings)}"
        raise _bad_setting(f"`{written}` names more than one thing", advice)
    return found[0]


def _bad_setting(message: str, advice: str = "") -> GpssError:
    return GpssError(Diagnostic(message, help=advice, code="bad-setting"))


def settable_names(statements: Sequence[Statement]) -> list[str]:
    """The names that a setting may have, each as short as it can be without being ambiguous."""
    found = {spellings for row in statements for spellings, _ in _constants(row)}
    shared = Counter(spellings[-1] for spellings in found)
    return sorted(names[-1] if shared[names[-1]] == 1 else names[0] for names in found)


def _offer(name: str, statements: Sequence[Statement]) -> str:
    """Advice on what can be set."""
    names = settable_names(statements)
    settable = "what can be set is an EQU, a SYN, an INITIAL, a LET or a storage's capacity"
    return did_you_mean(name, names, f"it sets {', '.join(names)}" if names else settable)


def _canonical(written: str) -> str:
    """The one spelling of a setting's name: `x(stock)` is `X$STOCK`."""
    return re.sub(r"^(\w+)\((\w+)\)$", r"\1$\2", written.strip().upper())


def _spellings(place: Expr) -> tuple[str, ...]:
    """The names by which a place may be set: its full spelling, and then any bare name."""
    match place:
        case tree.Qualified():
            return f"{place.prefix}${place.name}", place.name
        case tree.Call(arguments=(Name() as name,)):
            return f"{place.name}${name.name}", name.name
        case tree.Ampervariable(arguments=()):
            return place.name, place.name[1:]
    return (_canonical(place.span.text),)


def _constants(statement: Statement) -> Iterator[tuple[tuple[str, ...], int | None]]:
    """The spellings of what the statement sets, each with its item's index if it is in a list."""
    label = statement.label
    if statement.verb in _NAMING and isinstance(label, Name):
        yield (label.name,), None
    elif statement.verb == commands.Storage.verb and isinstance(label, Name):
        yield (f"S${label.name}", label.name), None
    elif statement.verb == commands.Storage.verb and isinstance(label, Number):
        yield (f"S{label.value:g}",), None
    elif statement.verb in (commands.Storage.verb, *_STORING):
        if place := statement.operand(0):
            yield _spellings(place), None
        for index, item in enumerate(statement.items):
            yield _spellings(item[0]), index


def _with_value(statement: Statement, item: int | None, value: float | str) -> Statement:
    """The statement with that value in place of its own, or of that item's."""
    span = statement.span
    node: Expr
    if isinstance(value, str):
        node = tree.Text(value, span)
    else:
        node = Number(float(value), span, float(value).is_integer())
    if item is not None:
        items = list(statement.items)
        items[item] = (items[item][0], node)
        return statement._replace(items=tuple(items))
    at = 1 if statement.verb in _STORING else 0
    operands = (*statement.operands[:at], node, *statement.operands[at + 1 :])
    if statement.spaced:  # text after a blank was the old value, or a comment
        statement = statement._replace(spaced=None, remark=None)
    return statement._replace(operands=operands)
