"""Blocks, entities and values that a model uses and does not define."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence

from gpss.check.lints.survey import Survey, name_in, times_of
from gpss.language import (
    Command,
    EntityClass,
    Expr,
    Number,
    PlusProcedure,
    Sna,
    Statement,
    bare,
    commands,
    key_of,
)
from gpss.language.constants import Key
from gpss.source import Diagnostic, closest
from gpss.source.limits import ERRORS_SHOWN

# What an operand needs, if that is not an entity of some class.
_TIME = "time"  # a name as a time needs a value
_WHOLE_MATRIX = "whole matrix"  # a bare name in an INITIAL needs to be a matrix
# For each class of entity that must be defined, an example of its definition.
_DEFINED_BY: dict[str, str] = {
    EntityClass.STORAGE: "NAME STORAGE 2",
    EntityClass.TABLE: "NAME TABLE M1,0,10,20",
    EntityClass.FUNCTION: "NAME FUNCTION RN1,D2",
    EntityClass.VARIABLE: "NAME VARIABLE expression",
    EntityClass.BVARIABLE: "NAME BVARIABLE condition",
    EntityClass.MATRIX: "NAME MATRIX ,rows,columns",
    **{type: f"NAME MATRIX {type},rows,columns" for type in ("MX", "MH", "MB", "ML")},
}
# These statements use what they name only if something else uses them.
_LATENT = (commands.Definition, commands.Histogram, PlusProcedure)


def undefined(survey: Survey) -> Iterator[Diagnostic]:
    """An error for each thing that is used and not defined.

    GPSS World finds these only if a transaction gets there. So in that dialect it is a warning if
    the use may never be reached, or the definition may still come.
    """
    told: set[tuple[str, Key]] = set()
    runs = any(isinstance(row, Command) and row.runs for row in survey.program.commands)
    for number, statement in enumerate(survey.statements, 1):
        for kind, operand in _references(survey, statement, survey.nodes[number - 1]):
            key = key_of(operand)
            if key is None or (kind, key) in told or len(told) > ERRORS_SHOWN:
                continue
            if found := _missing(survey, kind, key, operand):
                told.add((kind, key))
                is_dead = number <= len(survey.program.blocks) and number not in survey.reached
                is_latent = isinstance(statement, _LATENT)
                may_come = survey.may_grow and kind != EntityClass.BLOCK
                may_come |= kind == _TIME and not runs
                lenient = (is_dead or is_latent or may_come) and survey.program.family == "world"
                yield found._replace(severity="warning" if lenient else "error")


def _references(
    survey: Survey, statement: Statement, nodes: Sequence[Expr]
) -> Iterator[tuple[str, Expr]]:
    """The operands whose subjects must exist, each with its class, `_TIME` or `_WHOLE_MATRIX`."""
    for operand in (*statement.exits, *statement.dispatches):
        yield EntityClass.BLOCK, bare(operand)
    for named, operand in statement.entities():
        if named in _DEFINED_BY or named == EntityClass.BLOCK:
            yield named, bare(operand)
    for time in times_of(statement):
        if not isinstance(time, Number):
            yield _TIME, bare(time)
    for node in nodes:
        if isinstance(node, Sna) and node.arguments:
            kind: str = node.attribute.kind
            if kind is EntityClass.MATRIX and len(node.arguments) == 1:
                kind = _WHOLE_MATRIX
            elif kind is EntityClass.MATRIX and survey.program.family == "h":
                kind = node.name
            yield kind, node.arguments[0]


def _missing(survey: Survey, kind: str, key: str | float, operand: Expr) -> Diagnostic | None:
    """The error, if what the operand names does not exist. `kind` is as `_references` gives it."""
    if key in survey.valued or (survey.unreadable and name_in(operand) in survey.unreadable):
        return None
    span = operand.span
    if kind == EntityClass.BLOCK:
        return _missing_block(survey, key, operand)
    if kind == _TIME and isinstance(key, str) and key not in survey.program.labels:
        if survey.may_grow:
            return None
        advice = survey.how_to_read(key) or f"give it one with `{key} EQU 10`"
        return Diagnostic(f"`{key}` has no value", span, advice, code="undefined-name")
    matrices = survey.defined[EntityClass.MATRIX]
    if kind == _WHOLE_MATRIX and isinstance(key, str) and key not in matrices:
        is_prefixed = key[0] == "X" and EntityClass.SAVEVALUE in survey.classes.get(key[1:], ())
        name = key[1:] if is_prefixed else key
        advice = f"a savevalue is written `X${name}`; a bare name here means a whole matrix"
        return Diagnostic(f"no MATRIX is named `{key}`", span, advice, code="undefined-entity")
    is_optional = kind == EntityClass.STORAGE and survey.program.family == "h"
    if kind not in _DEFINED_BY or is_optional or key in survey.defined[kind]:
        return None
    if survey.program.family == "world" and not isinstance(key, str):
        return None  # an EQU may have given a name that number
    return _missing_entity(survey, kind, key, operand)


def _missing_entity(survey: Survey, kind: str, key: str | float, operand: Expr) -> Diagnostic:
    """The error for an entity that nothing defines."""
    name = name_in(operand)
    if not isinstance(key, str) and name not in survey.program.numbers.get(kind, ()):
        name = f"{key:g}"
    names = [name for name in survey.defined[kind] if isinstance(name, str)]
    meant = closest(name, names or survey.program.numbers.get(kind, {}).keys() - {name})
    example = _DEFINED_BY[kind].replace("NAME", name)
    advice = f"did you mean `{meant}`?" if meant else f"define it, as in `{example}`"
    if kind == EntityClass.STORAGE and EntityClass.FACILITY in survey.classes.get(name, ()):
        advice += "; the facility of that name is another thing, which SEIZE and RELEASE use"
    what = f"numbered {name}" if name.isdigit() else f"named `{name}`"
    title = f"{kind} matrix" if kind.isupper() else kind.upper()
    return Diagnostic(f"no {title} is {what}", operand.span, advice, code="undefined-entity")


def _missing_block(survey: Survey, key: str | float, operand: Expr) -> Diagnostic | None:
    """The error, if no block has that label or number."""
    labels, model = survey.program.labels, survey.program.blocks
    if not isinstance(key, str):
        if 1 <= key < len(model) + 1 or survey.unreadable:
            return None
        message = f"there is no block {key:g}"
        advice = f"the blocks are numbered from 1 to {len(model)}"
        if re.search(r"[\s,]0,$", operand.span.line_text[: operand.span.start]):
            advice = f"if a fraction is meant, it has a point: `0.{operand.span.text}`"
    elif key in labels:
        return None
    else:
        message = f"no block is labelled `{key}`"
        advice = f"put `{key}` before the block that is meant"
        if meant := closest(key, labels):
            advice = f"`{meant}` is on line {model[labels[meant] - 1].span.line}"
    return Diagnostic(message, operand.span, advice, code="undefined-label")
