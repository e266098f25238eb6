"""The expressions of GPSS World, in which names stay names until the run."""

from __future__ import annotations

from collections.abc import Collection

from gpss.check.complaints import did_you_mean, fault
from gpss.check.spellings import Expressions, common_type
from gpss.language import (
    RELATIONS,
    Attribute,
    Call,
    EntityClass,
    Experiment,
    Expr,
    Name,
    Number,
    Operation,
    Program,
    Reading,
    Sna,
    ValueType,
    attribute_named,
)
from gpss.source import Span
from gpss.syntax import parse_tree as tree

ANY_ARITY = -1
"""The number of arguments of a procedure that could not be read. Any call of it is accepted."""

_DEFINE = "define it with PROCEDURE; an element of a matrix is written `NAME[row,column]`"
_WHOLE_RESULTS = (*RELATIONS, "AND", "OR", "NOT", "\\", "@")


class WorldExpressions(Expressions):
    """Checks GPSS World's expressions, and gathers the names in them."""

    def __init__(self, program: Program) -> None:
        super().__init__(program)
        self.new_names: dict[str, None] = {}  # in order, so that the latest can be forgotten
        self.arities = {name: len(row.arguments) for name, row in program.procedures.items()}
        self.experiments = {
            name for name, row in program.procedures.items() if isinstance(row, Experiment)
        }
        self.locals: Collection[str] = ()  # the names of the procedure being checked

    def sna_in(self, node: tree.Expr) -> Sna | None:
        """The SNA that the node spells, as `COSTS[1,2]` also does.

        A procedure, or one of its arguments or temporaries, hides an SNA of the same spelling.
        """
        match node:
            case tree.Name() if node.name in self.locals:
                return None
            case tree.Call() if node.name in self.arities:
                return None
            case tree.Element():
                matrix = self.named_value(tree.Name(node.name, node.span))
                arguments = (matrix, *self.values(node.arguments))
                return self.typed_sna(attribute_named("MX"), arguments, node.span)
        return super().sna_in(node)

    def is_symbol(self, word: str) -> bool:
        return word in self.locals or super().is_symbol(word)

    def label(self, statement: tree.Statement) -> Name | Number | None:
        label = statement.label
        return self.named_value(label) if isinstance(label, tree.Name) else label

    def named_value(self, node: tree.Name) -> Name:
        """The name, which is noted and checked the first time that it is met."""
        if node.name not in self.program.names and node.name not in self.new_names:
            self.new_names[node.name] = None
            if node.name not in self.locals:
                self._warn_if_reserved(node)
        return Name(node.name, node.span)

    def _warn_if_reserved(self, node: tree.Name) -> None:
        if node.name in self.language.attributes:
            what = "a class of SNA"
        elif node.name in self.language.verbs:
            what = "a block or a command"
        else:
            return
        message = f"`{node.name}` is {what}, which GPSS World refuses as a name"
        advice = f"choose another name, such as `{node.name}_`"
        self.warn(message, node, advice, code="world-refuses")

    def named_entity(self, node: tree.Name, kind: str) -> Expr:
        return self.named_value(node)

    def typed_sna(self, attribute: Attribute, arguments: tuple[Expr, ...], span: Span) -> Sna:
        holds_anything = attribute.reading in (Reading.STORED, Reading.DEFINED)
        type = ValueType.ANY if holds_anything else attribute.type
        return Sna(attribute.name, arguments, span, type)

    def parameter(self, node: tree.Expr, type: str = "") -> Sna:
        which = self.entity(node, EntityClass.PARAMETER)
        return self.typed_sna(attribute_named("P"), (which,), node.span)

    def call(self, node: tree.Call, conducted: bool = False) -> Expr:
        """A call of the model's own procedure or, failing that, of the library's."""
        if node.name in self.arities:
            wanted = self.arities[node.name]
            if wanted not in (len(node.arguments), ANY_ARITY):
                message = f"`{node.name}` takes {wanted} argument(s), not {len(node.arguments)}"
                advice = "give one for each name in its PROCEDURE line"
                raise fault(message, node, advice, code="wrong-argument-count")
            if node.name in self.experiments and not conducted:
                message = "GPSS World refuses to call an EXPERIMENT other than by CONDUCT"
                self.warn(message, node, "define it with PROCEDURE", code="world-refuses")
            return Call(node.name, self.values(node.arguments), node.span)
        if node.name in self.language.procedures:
            return self.library_call(node)
        advice = did_you_mean(node.name, [*self.arities, *self.language.procedures], _DEFINE)
        if node.name in self.language.attributes:
            advice = f"in GPSS World an SNA is written `{node.name}$NAME`"
        raise fault(f"no procedure is named `{node.name}`", node, advice, code="unknown-procedure")

    def operation(self, node: tree.Operation) -> Expr:
        """An operation and its type."""
        if node.operator == "*":
            advice = "multiply with `#`; a `*` points at a parameter"
            raise fault("`*` does not multiply in GPSS World", node, advice, code="star-multiplies")
        arguments = self.values(node.arguments)
        if node.operator == "(":
            type = arguments[0].type
        elif node.operator in _WHOLE_RESULTS:
            type = ValueType.WHOLE
        elif node.operator in ("/", "^"):
            type = ValueType.REAL
        else:
            type = common_type(arguments)
        return Operation(node.operator, arguments, node.span, type)
