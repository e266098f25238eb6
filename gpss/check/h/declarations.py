"""What GPSS/H settles while it compiles: ampervariables, and the types of parameters."""

from __future__ import annotations

from gpss.check.complaints import fault
from gpss.check.h.h_expressions import HExpressions
from gpss.language import PARAMETER_TYPES, Declaration, Number, Verb, commands
from gpss.syntax import parse_tree as tree

_MOST_PARAMETERS = 255
_CLASSIC_PARAMETERS = 12
_LONGEST_STRING = 255


def declare(statement: tree.Statement, expressions: HExpressions) -> None:
    """Carry out an INTEGER, a REAL, a CHAR or a VCHAR."""
    verb = statement.verb
    length = int(statement.operator.name) if statement.operator else 0
    for operand in statement.operands:
        if not isinstance(operand, tree.Ampervariable) or len(operand.arguments) > 1:
            advice = f"write `{verb} &NAME`, or `&NAME(10)` for an array"
            message = "this is not an ampervariable"
            raise fault(message, operand or statement, advice, code="bad-declaration")
        if operand.name in expressions.ampervariables:
            message = f"`{operand.name}` is already declared"
            raise fault(message, operand, "declare it once", code="bad-declaration")
        size = 0
        if operand.arguments:
            size = expressions.numbering.constant(operand.arguments[0], statement)
            if size < 1:
                raise fault("an array needs at least one element", operand, code="bad-declaration")
        expressions.ampervariables[operand.name] = Declaration(verb, size, length)
    if verb in (commands.Char.verb, commands.VChar.verb) and not 1 <= length <= _LONGEST_STRING:
        message = f"{verb} needs a length from 1 to {_LONGEST_STRING}"
        raise fault(message, statement, f"write `{verb}*20 &NAME`", code="bad-declaration")


def parameter_counts(statement: tree.Statement, verb: Verb) -> dict[str, int]:
    """The parameters that a GENERATE or a SPLIT gives its transactions, by their types."""
    first = [row.name for row in verb.operands].index("parameters")
    operands = [operand for operand in statement.operands[first:] if operand]
    usual = "PH"
    if operands and isinstance(last := operands[-1], tree.Name) and last.name in ("F", "H"):
        usual = "P" + last.name  # classic GPSS writes a count, and then the type's letter
        operands = operands[:-1] or [Number(_CLASSIC_PARAMETERS, last.span)]
    counts = {}
    for operand in operands:
        type, count = usual, tree.bare(operand)
        if isinstance(operand, tree.Marked):
            type, count = operand.mark, tree.bare(operand.inner)
        if not (
            isinstance(count, Number)
            and 0 <= count.value <= _MOST_PARAMETERS
            and type in PARAMETER_TYPES
        ):
            advice = f"write up to {_MOST_PARAMETERS} and a type: 4PH, 1PF, 2PL or 3PB"
            raise fault("this is not a count of parameters", operand, advice, code="bad-operand")
        counts[type] = int(count.value)
    return counts
