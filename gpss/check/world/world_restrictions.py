"""What GPSS World does not allow, by its Reference Manual.

If such a statement has a plain meaning, we run it. The warning then tells the author that the
model will not run in GPSS World.
"""

from __future__ import annotations

from gpss.check.complaints import Located, fault
from gpss.check.lines import restricts
from gpss.check.world.world_builders import WorldLine
from gpss.language import (
    EXTREMES,
    Call,
    EntityClass,
    Number,
    Role,
    Sna,
    Statement,
    Text,
    Unspecified,
    blocks,
    commands,
    walk,
)
from gpss.syntax import parse_tree as tree

_SEEDS = 7
_MOST_SEARCHED = 32_767
_WORLD_SPELLINGS = {
    "FU": "U", "FNU": "NU", "FI": "I", "FNI": "NI", "BUFFER": "BU", "YIELD": "BU",
}  # fmt: skip
# The operands that must be plain numbers. START's count should be too, but a name there is how a
# model lets `--set` choose the length of its run, so it passes without a warning.
_CONSTANT_OPERANDS: dict[type[Statement], str] = {
    commands.Matrix: "BCDEFG",
    commands.QTable: "BCD",
    commands.RMult: "ABCDEFG",
    commands.Step: "A",
    commands.Storage: "A",
    commands.Table: "BCD",
}


def _refused(line: WorldLine, what: str, where: Located, help: str) -> None:
    """Warn that GPSS World would not take a part of the statement."""
    line.expressions.warn(f"GPSS World refuses {what}", where, help, code="world-refuses")


@restricts(Statement, only="world")
def _operand_forms(statement: Statement, line: WorldLine) -> None:
    """Some commands take only numbers, and elsewhere an expression needs brackets."""
    for letter in _CONSTANT_OPERANDS.get(type(statement), ""):
        node = line.written(letter)
        if node and not isinstance(node, Number | Text):
            what = f"anything but a number as operand {letter} of {statement.verb}"
            _refused(line, what, node, "write the number itself if the model must also run there")
            return
    if statement.grammar == "formula":
        return
    for index, node in enumerate(line.statement.operands):
        if node and line.verb.operand(index).role is not Role.IGNORED and _is_bare(node, line):
            advice = f"write `({node.span.text})`"
            _refused(line, "an expression as an operand, unless it is in brackets", node, advice)


def _is_bare(node: tree.Expr, line: WorldLine) -> bool:
    """Whether the operand is a calculation or a call, with no brackets round it."""
    if isinstance(node, tree.Call):
        return line.expressions.is_symbol(node.name)
    if isinstance(node, tree.Operation):
        return node.operator != "("
    return isinstance(node, tree.Element)


@restricts(Statement, only="world")
def _degenerate_draws(statement: Statement, line: WorldLine) -> None:
    """Constant arguments at the very edge of what a distribution allows."""
    for node in statement.expressions():
        if isinstance(node, Call) and node.name not in line.expressions.arities:
            given = [each.value if isinstance(each, Number) else None for each in node.arguments]
            match node.name, given:
                case "UNIFORM", [_, float(low), high] if low == high:
                    _refused(line, "equal limits of UNIFORM", node, f"write {low:g} in its place")
                case "TRIANGULAR", [_, low, high, float(mode)] if mode in (low, high):
                    advice = "move the mode a little towards the other end"
                    _refused(line, "a mode at either end of TRIANGULAR", node, advice)
                case "BINOMIAL", [_, 0.0, _]:
                    _refused(line, "BINOMIAL with no trials", node, "write 0 in its place")


@restricts(blocks.Gate, only="world")
def _gate(_: blocks.Gate, line: WorldLine) -> None:
    _check_condition(line)


@restricts(blocks.Search, only="world")
def _search(block: blocks.Search, line: WorldLine) -> None:
    """COUNT and SELECT have only GPSS World's conditions, and COUNT has a longest range."""
    _check_condition(line)
    first, last = block.first, block.last
    if not (isinstance(first, Number) and isinstance(last, Number)):
        return
    if isinstance(block, blocks.Count) and last.value - first.value >= _MOST_SEARCHED:
        _refused(line, f"to count over {_MOST_SEARCHED:,} entities", last, "split the range")


def _check_condition(line: WorldLine) -> None:
    """Warn of a condition of GATE, COUNT or SELECT that only GPSS/H has."""
    word, where = line.operator, line.statement.operator or line
    if word in _WORLD_SPELLINGS:
        _refused(line, f"the condition {word}", where, f"write {_WORLD_SPELLINGS[word]}")
    elif word in ("FS", "FNS"):
        _refused(line, f"the condition {word}", where, "test NU and FV, or U and FNV")


@restricts(blocks.Priority, only="world")
def _priority(_: blocks.Priority, line: WorldLine) -> None:
    if (word := line.word("B")) in _WORLD_SPELLINGS:
        _refused(line, f"the word {word} here", line.given("B"), f"write {_WORLD_SPELLINGS[word]}")


@restricts(blocks.Generate, only="world")
def _generate(block: blocks.Generate, line: WorldLine) -> None:
    """No operand of a GENERATE may read a parameter."""
    for node in block.expressions():
        if isinstance(node, Sna) and node.attribute.kind is EntityClass.PARAMETER:
            advice = "a new transaction has no parameters yet; keep the value in a savevalue"
            _refused(line, "a parameter in an operand of GENERATE", node, advice)
            return


@restricts(blocks.Choosing, only="world")
def _choosing(block: blocks.Choosing, line: WorldLine) -> None:
    """A tested parameter needs something to be compared with."""
    tested = block.tested
    if tested is None or block.reference or block.operator in EXTREMES:
        return
    if isinstance(block, blocks.Alter | blocks.Remove) or (
        isinstance(block, blocks.Unlink) and block.operator and not block.is_boolean
    ):
        advice = "give it as the next operand; here it is taken from the entering transaction"
        _refused(line, "this test, which has nothing to compare with", tested, advice)


@restricts(blocks.Scan, only="world")
def _scan(block: blocks.Scan, line: WorldLine) -> None:
    if block.source is None and block.target is None:
        advice = "give a member's parameter, or PR, as D, and a parameter to copy it to as E"
        _refused(line, "a SCAN without operands D and E", line, advice)


@restricts(blocks.Link, only="world")
def _link(block: blocks.Link, line: WorldLine) -> None:
    """The order of a chain must be a keyword or an SNA."""
    node = line.given("B")
    is_name = isinstance(node, tree.Name) and line.expressions.is_symbol(node.name)
    if block.key and (is_name or isinstance(node, Number)):
        advice = f"write `P{'$' if is_name else ''}{node.span.text}`"
        _refused(line, "a bare name or number as the order of a chain", node, advice)


@restricts(commands.Matrix, only="world")
def _matrix(_: commands.Matrix, line: WorldLine) -> None:
    if not line.written("C"):
        advice = "give the rows and the columns, as in `NAME MATRIX ,5,1`"
        _refused(line, "a matrix without operand C", line, advice)


@restricts(commands.RMult, only="world")
def _seeds(command: commands.RMult, line: WorldLine) -> None:
    if extra := next(filter(None, command.seeds[_SEEDS:]), None):
        advice = "a later stream starts from its own number"
        _refused(line, f"more than {_SEEDS} seeds", extra, advice)


@restricts(commands.Initial, only="world")
def _initial(command: commands.Initial, line: WorldLine) -> None:
    """The value must be a number, a string or a name, and a switch cannot be UNSPECIFIED."""
    selection, value = command.settings[0]
    is_plain = isinstance(line.written("B"), Number | Text | tree.Name | None)
    if isinstance(value, Unspecified) and selection.first.attribute.kind is EntityClass.SWITCH:
        _refused(line, "UNSPECIFIED for a switch", value, "give it 0 or 1")
    elif isinstance(value, Sna) or not is_plain:
        advice = f"name the value first, as in `Value_ EQU {value.span.text}`, and give that name"
        _refused(line, "an SNA or an expression as the value of INITIAL", value, advice)


@restricts(commands.Integrate)
def _integrate(command: commands.Integrate, line: WorldLine) -> None:
    """A threshold and its block come together."""
    for pair in ("BC", "DE"):
        if any(map(line.written, pair)):
            for letter in pair:
                line.given(letter)


@restricts(commands.Function, only="world")
def _function(function: commands.Function, line: WorldLine) -> None:
    """The manual's rules for the points of each type of function."""
    types, first = commands.FunctionType, function.points[0][0]
    if function.stream and function.type.is_list:
        advice = "use type D or E, with cumulative probabilities"
        message = "a list function cannot be random"
        raise fault(message, line.given("B"), advice, code="function-points")
    starts_late = isinstance(first, Number) and first.value > 0.0
    if function.stream and function.type is types.CONTINUOUS and starts_late:
        advice = "begin with the point `0,y`, where y is the least value"
        _refused(line, "a random C function whose first x is not 0", first, advice)
    if function.type not in (types.DISCRETE_ATTRIBUTE, types.LIST_ATTRIBUTE):
        nodes = (node for _, y in function.points for node in walk(y))
        if sna := next((node for node in nodes if isinstance(node, Sna)), None):
            what = f"an SNA as a y of a function of type {function.type}"
            _refused(line, what, sna, "types E and M take SNAs")
