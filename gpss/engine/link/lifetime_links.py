"""The links for the blocks that make, delay, rank, trace and destroy transactions."""

from __future__ import annotations

from gpss.engine.blocks import timing
from gpss.engine.core.block import Block
from gpss.engine.core.faults import Fault, shown
from gpss.engine.core.transaction import Layout, Transaction
from gpss.engine.expressions import operators
from gpss.engine.expressions.places import PARAMETER_TYPES
from gpss.engine.expressions.value import Computed, Constant, Value
from gpss.engine.link.linker import Act, Linker, links
from gpss.engine.link.values import is_constant
from gpss.language import Expr, Number, Statement, blocks

_USUAL_PARAMETERS = 12  # the halfword parameters of a transaction, unless it asks otherwise


def layout_of(parameters: blocks.ParameterCounts) -> Layout:
    """How many parameters of each type a new transaction has."""
    counts = dict(parameters)
    usual = blocks.usual_type(list(counts))
    counts.setdefault("PH", _USUAL_PARAMETERS)
    return Layout([counts.get(type, 0) for type in PARAMETER_TYPES], PARAMETER_TYPES.index(usual))


def _time(time: Value, linker: Linker) -> Value:
    """The time, truncated if the clock is a whole number."""
    is_zero = isinstance(time, Constant) and time.amount == 0.0
    return operators.Truncate(time) if linker.rules.whole_clock and not is_zero else time


def _interval(block: blocks.Timed, linker: Linker) -> Value:
    """The time that the block draws from its mean and its modifier."""
    mean = linker.values.amount(block.mean)
    if block.modifier is None:
        return _time(mean, linker)
    modifier = linker.values.amount(block.modifier)
    if block.multiplies:
        return _time(operators.Multiply(mean, modifier), linker)
    return linker.rules.spread(linker.values.site(), mean, modifier)


def _priority(node: Expr, linker: Linker) -> Value:
    """A priority, which is checked if the dialect has a highest one."""
    value, highest = linker.values.amount(node), linker.rules.highest_priority
    if highest is None or isinstance(node, Number):  # the checker sees to constants
        return value

    def checked(x: Transaction) -> float:
        if not 0.0 <= (priority := value.number(x)) < highest + 1.0:
            span = f"from 0 to {shown(highest)}"
            message = f"in classic GPSS priorities run {span}, and this is {shown(priority)}"
            raise Fault(message, code="bad-count")
        return priority

    return Computed(checked)


@links(blocks.Generate)
def _generate(block: blocks.Generate, linker: Linker) -> Block:
    """A GENERATE takes its times from its operands or, if it names a file, from that."""
    values, rules = linker.values, linker.rules
    log = None
    if block.file:
        from gpss.engine.link.recorded_arrivals import RecordedArrivals  # few runs need it

        log = RecordedArrivals(block, linker)
    offset = None if log else values.optional(block.offset)
    generate = timing.Generate(
        linker.machine,
        interval=Computed(log.gap) if log else _interval(block, linker),
        offset=_time(offset, linker) if offset else None,
        limit=Computed(log.limit) if log else values.optional(block.limit),
        priority=None if is_constant(block.priority, 0) else _priority(block.priority, linker),
        layout=layout_of(block.parameters) if rules.typed else None,
        earliest=1.0 if rules.whole_clock and not log else 0.0,
    )
    if rules.successor_waits:
        generate.way_out = timing.Exit(linker.machine, generate)
    if log:
        log.attach(generate)
    return generate


@links(blocks.Advance)
def _advance(block: blocks.Advance, linker: Linker) -> Block:
    guarded = linker.rules.advance_refuses_preempted and linker.may_preempt
    return timing.Advance(linker.machine, _interval(block, linker), guarded)


@links(blocks.Terminate)
def _terminate(block: blocks.Terminate, linker: Linker) -> Block:
    count = None if is_constant(block.count, 0) else linker.values.amount(block.count)
    return timing.Terminate(linker.machine, count, linker.rules.forgiving)


@links(blocks.Priority)
def _set_priority(block: blocks.Priority, linker: Linker) -> Block:
    return timing.SetPriority(linker.machine, _priority(block.priority, linker), block.yields)


@links(blocks.Buffer)
def _buffer(_: blocks.Buffer, linker: Linker) -> Block:
    return timing.Buffer(linker.machine)


@links(blocks.Trace, blocks.Untrace)
def _trace(block: Statement, linker: Linker) -> Act:
    def act(x: Transaction) -> None:
        x.traced = isinstance(block, blocks.Trace)
        linker.machine.watching = True

    return act
