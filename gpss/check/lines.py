"""From one statement as it is written to its record.

The operands are checked by the roles that the record declares for them. If that gives every
field, nothing more is needed. Otherwise a *builder*, registered with `builds`, makes the record.
Then each function that `restricts` that class of record looks at the result.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import cache
from string import ascii_uppercase
from typing import Any, Generic, TypeVar, cast

from gpss.check.complaints import fault
from gpss.check.spellings import Expressions
from gpss.language import (
    EntityClass,
    Expr,
    Name,
    Number,
    Operand,
    Origin,
    Role,
    Sna,
    Statement,
    commands,
    language,
)
from gpss.source import Span
from gpss.syntax import parse_tree as tree

_E = TypeVar("_E", bound=Expressions, covariant=True)
_S = TypeVar("_S", bound=Statement)
_F = TypeVar("_F", bound=Callable[..., object])

# For these verbs an operand too many is only a warning, since a model that ran must keep running.
_DROP_EXTRA_OPERANDS = (commands.Conduct, commands.Goto, commands.Include, commands.Storage)


class Line(Generic[_E]):
    """A statement that is being checked. Its operands are asked for by their letters."""

    def __init__(
        self, written: tree.Statement, label: Name | Number | None, expressions: _E
    ) -> None:
        self.expressions = expressions
        self.verb = expressions.language.verbs[written.verb]
        self.statement = _without_last_blanks(written)
        self.span = written.span
        self.origin = origin_of(self.statement, label)
        self.operator = written.operator.name if written.operator else ""
        if len(self.statement.operands) > len(self.verb.operands):
            self._check_extra_operands()
        count = max(len(self.statement.operands), len(self.verb.operands))
        self._checked = [self._check(index) for index in range(count)]

    @property
    def is_world(self) -> bool:
        return self.expressions.program.family == "world"

    def written(self, letter: str) -> tree.Expr | None:
        """The operand as it was parsed, or None if it is left out."""
        return self.statement.operand(ascii_uppercase.index(letter))

    def given(self, letter: str) -> tree.Expr:
        """The operand as it was parsed. It is an error if it is left out."""
        operand = self.written(letter)
        if operand is None:
            advice = f"it is written `{self.verb.form}`"
            message = f"this {self.verb.name} needs operand {letter}"
            raise fault(message, self, advice, code="missing-operand")
        return operand

    def word(self, letter: str) -> str:
        """The operand's keyword, if it is written as one."""
        index = ascii_uppercase.index(letter)
        return self._keyword(index) if index < len(self.verb.operands) else ""

    def optional(self, letter: str) -> Expr | None:
        """The checked operand or its default. None if it has neither, or is a keyword."""
        checked = self._checked[ascii_uppercase.index(letter)]
        return checked if isinstance(checked, Expr) else None

    def value(self, letter: str) -> Expr:
        """The checked operand, which is required or has a default."""
        return cast(Expr, self.optional(letter))

    def record(self, **fields: Any) -> Statement:
        """The verb's record. The fields that are not given are the operands of their names."""
        record = self.verb.record
        found: dict[str, Any] = {"origin": self.origin}
        if record.operators:
            found["operator"] = self.operator
        for row in record.operands:  # these are left empty if only the other family has them
            if row.name and row.only not in ("", self.expressions.program.family):
                found[row.name] = () if row.repeats > 1 else row.default
        for index, checked in enumerate(self._checked):
            row = self.verb.operand(index)
            if row.name and row.role is not Role.SPECIAL:
                found[row.name] = tuple(self._checked) if row.repeats > 1 else checked
        return record(**found | fields)

    def _check_extra_operands(self) -> None:
        """Refuse operands beyond the last that the verb takes, or drop them with a warning."""
        verb = self.verb
        extra = next(filter(None, self.statement.operands[verb.most_operands :]), None)
        if extra:
            message = f"{verb.name} takes at most {verb.most_operands} operand(s)"
            advice = f"it is written `{verb.form}`; a fraction has a point"
            is_special = all(row.role is Role.SPECIAL for row in verb.operands)
            if not (verb.record in _DROP_EXTRA_OPERANDS and is_special):
                raise fault(message, extra, advice, code="too-many-operands")
            message += ", so this has no effect"
            self.expressions.warn(message, extra, "leave it out", code="ignored-operand")
            kept = self.statement.operands[: verb.most_operands]
            self.statement = self.statement._replace(operands=kept)

    def _keyword(self, index: int) -> str:
        """The operand in that place, if it is one of its keywords."""
        node = self.statement.operand(index)
        keywords = self.verb.operand(index).keywords
        return node.name if isinstance(node, tree.Name) and node.name in keywords else ""

    def _check(self, index: int) -> Expr | str | bool | None:
        """The operand in that place, checked by its role, as the value of the record's field."""
        node, row = self.statement.operand(index), self.verb.operand(index)
        if node is None:
            return self._left_out(index, row)
        word, expressions = self._keyword(index) if row.keywords else "", self.expressions
        if isinstance(row.role, EntityClass):
            return None if word else expressions.entity(node, row.role.value)
        match row.role:
            case Role.WORD | Role.FLAG if not word:
                message = f"`{node.span.text}` cannot be this operand"
                advice = f"it can be {' or '.join(row.keywords)}"
                raise fault(message, node, advice, code="bad-operand")
            case Role.WORD:
                return word
            case Role.FLAG:
                return True
            case Role.ATTRIBUTE if word:
                return cast(Sna, expressions.sna_in(node))
            case Role.SPECIAL | Role.IGNORED:
                return None
            case _ if word:  # a keyword in the place of a value, such as ALL
                return None
            case Role.VALUE:
                return expressions.value(node)
            case Role.WHOLE | Role.LIMIT:
                return expressions.whole(node)
            case Role.MODIFIER:
                return expressions.modifier(node)
            case Role.PARAMETER | Role.ATTRIBUTE:
                return expressions.parameter(node)
            case Role.EXIT | Role.DISPATCH:
                return expressions.entity(node, EntityClass.BLOCK)
            case Role.SYMBOL:
                if not (isinstance(node, tree.Name) and expressions.is_symbol(node.name)):
                    message = "this must be the name of a variable"
                    raise fault(message, node, "use INTEGRATE's label", code="bad-operand")
                return expressions.named_value(node)

    def _left_out(self, index: int, row: Operand) -> Expr | str | bool | None:
        """The default or empty value of an operand that is left out. It must not be required."""
        verb = self.verb
        if row.required and not self.statement.items and index < len(verb.operands):
            message = f"{verb.name} needs operand {ascii_uppercase[index]}, {row.meaning}"
            advice = f"it is written `{verb.form}`, with commas and no blanks between operands"
            raise fault(message, self, advice, code="missing-operand")
        if row.role is Role.WORD:
            return row.default
        if row.role is Role.FLAG:
            return False
        return Number(float(row.default), self.span) if row.default.isdigit() else None


def _without_last_blanks(written: tree.Statement) -> tree.Statement:
    """The statement without the empty operands that commas at its end have made."""
    count = len(written.operands)
    while count and written.operands[count - 1] is None:
        count -= 1
    is_whole = count == len(written.operands)
    return written if is_whole else written._replace(operands=written.operands[:count])


def origin_of(written: tree.Statement, label: Name | Number | None) -> Origin:
    """Where and how the statement is written."""
    span = written.span
    code = span.line_text[: written.remark.start if written.remark else None]
    last, operands = 0, []
    for node in written.operands:
        operands.append(node.span.text if node else "")
        last = max(last, node.span.end) if node else last
    comment = code.find(";", last)  # after the last operand, since a string may hold a `;`
    end = len((code if comment < 0 else code[:comment]).rstrip())
    extent = Span(span.source, span.line, span.start, max(span.end, end))
    return Origin(span, extent, written.text, label, tuple(operands))


_BUILDERS: dict[tuple[type[Statement], str], Callable[..., Any]] = {}
_RESTRICTIONS: dict[tuple[type[Statement], str], list[Callable[..., object]]] = {}


def builds(record: type[Statement], only: str = "") -> Callable[[_F], _F]:
    """Register the function that makes a `Line` into that class of record, or into a subclass.

    `only` is the family of dialects that it is for, if not both.
    """

    def register(builder: _F) -> _F:
        _BUILDERS[record, only] = builder
        return builder

    return register


def restricts(
    record: type[_S], only: str = ""
) -> Callable[[Callable[[_S, Line[Any]], None]], Callable[[_S, Line[Any]], None]]:
    """Register a function that refuses, or warns of, operands that do not go together."""

    def register(rule: Callable[[_S, Line[Any]], None]) -> Callable[[_S, Line[Any]], None]:
        _RESTRICTIONS.setdefault((record, only), []).append(rule)
        return rule

    return register


@cache
def _steps(verb: str, family: str) -> tuple[Callable[..., Statement], list[Callable[..., object]]]:
    """The most particular builder for a verb's record, and all its restrictions."""
    record = language(family).verbs[verb].record
    keys = [(base, only) for base in record.__mro__ for only in (family, "")]
    builder = next((_BUILDERS[key] for key in keys if key in _BUILDERS), Line.record)
    return builder, [rule for key in keys for rule in _RESTRICTIONS.get(key, ())]


def record_of(line: Line[Expressions]) -> Statement:
    """The line's record, once it has passed its restrictions."""
    builder, restrictions = _steps(line.verb.name, line.expressions.program.family)
    record = builder(line)
    for rule in restrictions:
        rule(record, line)
    return record
