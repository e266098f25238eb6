"""Blanks among the operands of GPSS World, where a blank ends an operand just as a comma does.

The reader gives such a line two readings. In World's, `8 4` is `8,4` and `8, 4` is `8,,4`. In the
lenient one, blanks beside a comma are dropped and other text is a comment. We follow World's,
unless World would refuse it or fail on it.
"""

from __future__ import annotations

from collections.abc import Iterable

from gpss.check.lines import Line, record_of
from gpss.check.world.world_expressions import WorldExpressions
from gpss.language import EntityClass, Operand, Role, blocks
from gpss.source import GpssError, Span
from gpss.syntax import parse_tree as tree


class Blanks:
    """Chooses between the two readings of each of a model's statements."""

    def __init__(self, expressions: WorldExpressions, model: Iterable[tree.Statement]) -> None:
        self.expressions = expressions
        program, verbs = expressions.program, expressions.language.verbs
        self.valued = set(program.labels)  # the names with values: labels and user variables
        self.functions = set[str]()
        for statement in model:
            defines = verbs[statement.verb].defines if statement.verb in verbs else None
            if defines is EntityClass.SYMBOL:
                self.valued.add(statement.name)
            elif defines is EntityClass.FUNCTION:
                self.functions.add(statement.name)
            for step in statement.steps():
                if step.kind is tree.StepKind.ASSIGN and isinstance(step.operands[0], tree.Name):
                    self.valued.add(step.operands[0].name)

    def reading(self, lenient: tree.Statement) -> tree.Statement:
        """The statement as it is to be checked, with a warning if that may surprise."""
        if lenient.spaced is None:
            return lenient
        spaced = lenient.spaced._replace(items=lenient.items)
        # An operand has changed if the lenient reading has it in another place, or not at all.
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
            self._warn_of_surprise(spaced, *changed[0])
        return spaced if follows_world else lenient

    def _is_sound(
        self,
        spaced: tree.Statement,
        lenient: tree.Statement,
        changed: list[tuple[int, tree.Expr]],
        places: dict[Span, int],
    ) -> bool:
        """Whether World's reading makes sense, or is the only one that can be checked.

        `changed` has the operands in which it differs, with their indexes. `places` has the index
        of each operand in the lenient reading.
        """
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
            if not self._fits(node, row):
                return False
        return world_warnings <= lenient_warnings

    def _fits(self, node: tree.Expr, operand: Operand) -> bool:
        """Whether the names in the node mean anything as that operand."""
        if operand.role is Role.IGNORED:
            return False
        if operand.role in (Role.PARAMETER, Role.ATTRIBUTE):
            return True
        if operand.role is EntityClass.FUNCTION and isinstance(node, tree.Name):
            return node.name in self.functions or self._is_known(node.name)
        names = (part.name for part in tree.walk(node) if isinstance(part, tree.Name))
        return all(name in self.valued or self._is_known(name) for name in names)

    def _is_known(self, word: str) -> bool:
        """Whether the word is an SNA, or a name from before these statements."""
        return word in self.expressions.program.names or not self.expressions.is_symbol(word)

    def _warnings_of(self, statement: tree.Statement) -> int | None:
        """How many warnings a reading gives, or None if it has an error. No trace is left."""
        expressions = self.expressions
        names, warnings = len(expressions.new_names), len(expressions.warnings)
        try:
            record_of(Line(statement, expressions.label(statement), expressions))
            return len(expressions.warnings) - warnings
        except GpssError:
            return None
        finally:
            del expressions.warnings[warnings:]
            while len(expressions.new_names) > names:
                expressions.new_names.popitem()

    def _warn_of_shift(
        self, spaced: tree.Statement, lenient: tree.Statement, node: tree.Expr, is_followed: bool
    ) -> None:
        """Warn that a blank beside a comma moves the node to a later place in GPSS World."""
        closed_up = ",".join(part.strip() for part in lenient.text.split(","))
        message = f"a blank beside a comma skips an operand, so this is `{spaced.text}`"
        if not is_followed:
            message = (
                f"this is read as `{closed_up}`, but in GPSS World a blank beside a comma skips "
                f"an operand, and `{spaced.text}` would not work there"
            )
        advice = f"close it up: `{lenient.verb} {closed_up}`"
        self.expressions.warn(message, node, advice, code="blank-skips-operand")

    def _warn_of_surprise(self, spaced: tree.Statement, at: int, node: tree.Expr) -> None:
        """Warn if an operand after a blank looks like a part of a sum, or like a comment."""
        verb = self.expressions.language.verbs[spaced.verb]
        sign = node.span.text[:1]
        is_term = sign == "+" or (sign == "-" and verb.operand(at - 1).role is Role.VALUE)
        is_label = isinstance(node, tree.Name) and node.name in self.expressions.program.labels
        is_time = issubclass(verb.record, blocks.Timed)
        if is_term or (is_label and is_time):
            message = f"a blank ends the operand before this, so the line is `{spaced.text}`"
            advice = "put an expression in brackets, and a `;` before a comment"
            self.expressions.warn(message, node, advice, code="blank-ends-operand")
