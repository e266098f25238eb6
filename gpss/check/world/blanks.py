"""Blanks among the operands of GPSS World, where a blank ends an operand just as a comma does.

The reader gives such a line two readings. In World's, `8 4` is `8,4` and `8, 4` is `8,,4`. In the
lenient one, blanks beside a comma are dropped and other text is a comment. We follow World's,
unless World would refuse it or fail on it.
"""

from __future__ import annotations

from collections.abc import Collection

from gpss.check.lines import Line, record_of
from gpss.check.world.world_expressions import WorldExpressions
from gpss.language import Role
from gpss.source import GpssError, Span
from gpss.syntax import parse_tree as tree

# The roles in which a name that nothing defines is of no use.
_NEED_VALUES = (Role.VALUE, Role.MODIFIER, Role.LIMIT, Role.EXIT, Role.DISPATCH, Role.SPECIAL)


class Blanks:
    """Chooses between the two readings. `valued` has the labels and the user variables."""

    def __init__(self, expressions: WorldExpressions, valued: Collection[str]) -> None:
        self.expressions = expressions
        self.valued = valued

    def reading(self, lenient: tree.Statement) -> tree.Statement:
        """The statement as it is to be checked, with a warning if that may surprise."""
        if lenient.spaced is None:
            return lenient
        spaced = lenient.spaced._replace(items=lenient.items)
        places = {node.span: at for at, node in enumerate(lenient.operands) if node}
        operands = [(at, node) for at, node in enumerate(spaced.operands) if node]
        changed = [(at, node) for at, node in operands if places.get(node.span) != at]
        if not changed:
            return lenient
        shifted = next((node for _, node in changed if node.span in places), None)
        follows_world = self._is_sound(spaced, lenient, changed, places)
        if shifted:
            self._warn_of_shift(spaced, lenient, shifted, follows_world)
        elif follows_world:
            self._warn_of_sign(spaced, *changed[0])
        return spaced if follows_world else lenient

    def _is_sound(
        self,
        spaced: tree.Statement,
        lenient: tree.Statement,
        changed: list[tuple[int, tree.Expr]],
        places: dict[Span, int],
    ) -> bool:
        """Whether World's reading makes sense, or is the only one that can be checked."""
        world_warnings = self._warnings_of(spaced)
        if world_warnings is None:
            return False
        lenient_warnings = self._warnings_of(lenient)
        if lenient_warnings is None:
            return True
        verb = self.expressions.language.verbs[spaced.verb]
        for at, node in changed:
            row = verb.operand(at)
            word = node.name if isinstance(node, tree.Name) else ""
            if word in row.keywords:
                continue
            if node.span in places and word in verb.operand(places[node.span]).keywords:
                return False  # the blank has pushed a keyword out of its place
            if row.role is Role.IGNORED or (row.role in _NEED_VALUES and not self._has_value(node)):
                return False
        return world_warnings <= lenient_warnings

    def _has_value(self, node: tree.Expr) -> bool:
        names = (part.name for part in tree.walk(node) if isinstance(part, tree.Name))
        return all(name in self.valued or not self.expressions.is_symbol(name) for name in names)

    def _warnings_of(self, statement: tree.Statement) -> int | None:
        """How many warnings a reading gives, or None if it has an error. No trace is left."""
        expressions = self.expressions
        names, warnings = len(expressions.names), len(expressions.warnings)
        try:
            record_of(Line(statement, expressions.label(statement), expressions))
            return len(expressions.warnings) - warnings
        except GpssError:
            return None
        finally:
            del expressions.warnings[warnings:]
            while len(expressions.names) > names:
                expressions.names.popitem()

    def _warn_of_shift(
        self, spaced: tree.Statement, lenient: tree.Statement, node: tree.Expr, is_followed: bool
    ) -> None:
        closed_up = ",".join(part.strip() for part in lenient.text.split(","))
        message = f"a blank beside a comma skips an operand, so this is `{spaced.text}`"
        if not is_followed:
            message = (
                f"this is read as `{closed_up}`, but in GPSS World a blank beside a comma skips "
                f"an operand, and `{spaced.text}` would not work there"
            )
        advice = f"close it up: `{lenient.verb} {closed_up}`"
        self.expressions.warn(message, node, advice, code="blank-skips-operand")

    def _warn_of_sign(self, spaced: tree.Statement, at: int, node: tree.Expr) -> None:
        """`ADVANCE 10 -3` is two operands, though it looks like a subtraction."""
        before = self.expressions.language.verbs[spaced.verb].operand(at - 1)
        sign = node.span.text[:1]
        if sign == "+" or (sign == "-" and before.role is Role.VALUE):
            message = f"a blank ends the operand before this, so the line is `{spaced.text}`"
            advice = "put an expression in brackets, or a comma between operands"
            self.expressions.warn(message, node, advice, code="blank-ends-operand")
