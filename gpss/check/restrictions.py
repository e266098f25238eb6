"""Operands that do not go together, in any dialect."""

from __future__ import annotations

from gpss.check.builders import AnyLine
from gpss.check.complaints import Located, fault
from gpss.check.lines import restricts
from gpss.language import EXTREMES, Expr, Number, blocks, commands

# Published tables of a distribution often end at .999 or so.
_NEARLY_CERTAIN = 0.99


def warn_of_ignored(line: AnyLine, what: str, where: Located, help: str) -> None:
    """Warn of a part of the statement that has no effect, and that GPSS World does not allow."""
    refusal = ", and GPSS World refuses it" if line.is_world else ""
    line.expressions.warn(f"{what}{refusal}", where, help, code="ignored-operand")


@restricts(blocks.Generate)
def _generate(block: blocks.Generate, line: AnyLine) -> None:
    """With neither a time nor a limit, a GENERATE would never let the clock move."""
    if line.written("A") or block.limit:
        return
    if block.offset is None:
        advice = "`GENERATE 10` makes one every 10, and `GENERATE ,,,1` just one"
        message = "GENERATE needs a time between arrivals, or a limit"
        raise fault(message, line, advice, code="missing-operand")
    message = "this GENERATE makes transactions without end, all at one time"
    if line.is_world:
        message += ", and GPSS World refuses it"
    advice = f"give operand A or D: `GENERATE ,,{block.offset.span.text},1` makes just one"
    line.expressions.warn(message, block.offset, advice, code="missing-operand")


@restricts(blocks.Preempt)
def _preempt(block: blocks.Preempt, line: AnyLine) -> None:
    if block.removes and not block.owner_exit:
        advice = "give, as operand C, the block that the owner is sent to"
        raise fault("RE needs a destination", line.given("E"), advice, code="missing-operand")


@restricts(blocks.FUnavail)
def _funavail(block: blocks.FUnavail, line: AnyLine) -> None:
    """The mode RE removes transactions, so it needs a block to send them to."""
    if block.owner_mode == "RE":
        line.given("C")
    if block.waiting_mode == "RE":
        line.given("H")
    elif block.waiting_exit:
        message = "those waiting can be sent away only with RE"
        raise fault(message, block.waiting_exit, "give RE as operand G", code="operand-conflict")


@restricts(blocks.Unlink)
def _unlink(block: blocks.Unlink, line: AnyLine) -> None:
    """Only a test of a parameter or of PR can have an operator and an operand E."""
    if block.tested and not block.is_boolean:
        return
    advice = "the operator compares the parameter that D names with operand E"
    if block.reference:
        message = "with this operand D, UNLINK takes no operand E"
        raise fault(message, block.reference, advice, code="operand-conflict")
    if line.statement.operator:
        what = "with no parameter as operand D, the operator has no effect"
        warn_of_ignored(line, what, line.statement.operator, advice)


@restricts(blocks.Remove)
def _remove(block: blocks.Remove, line: AnyLine) -> None:
    """A numeric group gives up just one number, and only a transaction group can be tested."""
    if block.number and (test := block.tested or block.reference):
        message = "REMOVE of a number takes no test"
        raise fault(message, test, "leave out C, or D and E", code="operand-conflict")
    if block.reference and not block.tested:
        message = "this REMOVE has nothing to compare with operand E"
        advice = "give a parameter or PR as operand D"
        raise fault(message, block.reference, advice, code="operand-conflict")
    if not block.number:
        _check_test(block, line, "D")
    elif ignored := line.statement.operator or line.written("B"):
        what = "REMOVE takes just the one number out of a numeric group, so this has no effect"
        warn_of_ignored(line, what, ignored, "leave it out, and write a REMOVE for each number")


@restricts(blocks.Alter)
def _alter(block: blocks.Alter, line: AnyLine) -> None:
    _check_test(block, line, "E")


@restricts(blocks.Scan)
def _scan(block: blocks.Scan, line: AnyLine) -> None:
    """SCAN needs something to test, and both ends of a copy or neither."""
    _check_test(block, line, "B")
    if (block.source is None) != (block.target is None):
        what = "SCAN copies nothing unless it has both operands D and E"
        advice = "D is the member's parameter to copy, or PR, and E the parameter to put it in"
        warn_of_ignored(line, what, block.source or block.target or line, advice)


def _check_test(block: blocks.Choosing, line: AnyLine, letter: str) -> None:
    """Warn of a part of a test that is dropped. `letter` is the operand that is tested."""
    if block.tested is None and (ignored := block.reference or line.statement.operator):
        what = f"with no operand {letter} to test, this has no effect"
        warn_of_ignored(line, what, ignored, f"give a parameter or PR as operand {letter}")
    elif block.operator in EXTREMES and block.reference:
        what = f"{block.operator} compares with nothing, so this has no effect"
        warn_of_ignored(line, what, block.reference, "leave it out")


@restricts(blocks.Transfer)
def _transfer(block: blocks.Transfer, line: AnyLine) -> None:
    """A TRANSFER with no mode and no probability has no use for operand C."""
    warn, modes = line.expressions.warn, blocks.TransferMode
    if block.mode is modes.ALWAYS and (ignored := line.written("C")):
        message = "with no operand A, TRANSFER goes to operand B, so this has no effect"
        if block.first:
            advice = "give a probability or a mode, such as BOTH, as operand A"
        else:
            advice = f"to go there, write one comma: `TRANSFER ,{ignored.span.text}`"
        warn(message, ignored, advice, code="ignored-operand")


@restricts(commands.Function)
def _function(function: commands.Function, line: AnyLine) -> None:
    xs = [x for x, _ in function.points]
    if function.type.is_list:
        _check_positions(xs, line)
    elif function.stream:
        _check_probabilities(xs, function.type, line)


def _check_positions(xs: list[Expr], line: AnyLine) -> None:
    """Warn of the first point of a list function whose x is not its position."""
    for position, x in enumerate(xs, 1):
        if isinstance(x, Number) and x.value != position:
            what = f"a list function goes by position, so this x is taken as {position}"
            warn_of_ignored(line, what, x, "number the points 1, 2, 3 and so on, or use type D")
            return


def _check_probabilities(xs: list[Expr], type: commands.FunctionType, line: AnyLine) -> None:
    """The x values of a random function are cumulative probabilities."""
    first, last = xs[0], xs[-1]
    is_discrete = type is not commands.FunctionType.CONTINUOUS
    least_last = 1.0 if line.is_world else _NEARLY_CERTAIN
    advice = "give cumulative probabilities: shares of .2, .3 and .5 are written .2, .5 and 1"
    where: Expr
    if isinstance(last, Number) and last.value > 1.0:
        where, message = last, "a probability cannot be above 1"
    elif isinstance(first, Number) and first.value < 0.0:
        where, message = first, "a probability cannot be below 0"
    elif is_discrete and isinstance(last, Number) and last.value < least_last:
        where = last
        message = f"the probabilities end at {last.value:g}, so the last point gets all the rest"
    else:
        return
    if line.is_world:
        message += "; GPSS World refuses this function"
    line.expressions.warn(message, where, advice, code="function-probabilities")
