"""Checking a measure: an expression about a run, which is given apart from the model.

A measure must not name what the model lacks, and nothing in it is truncated. It may also use
`Percentile(NAME,95)` and `Within(NAME,20)`, which a model may not.
"""

from __future__ import annotations

from gpss.check.complaints import did_you_mean, fault
from gpss.check.h.h_expressions import HExpressions
from gpss.check.spellings import Expressions
from gpss.check.world.world_expressions import WorldExpressions
from gpss.language import (
    Call,
    EntityClass,
    Expr,
    Name,
    Number,
    Program,
    Sna,
    ValueType,
    blocks,
    commands,
    key_of,
    walk,
)
from gpss.syntax import parse_tree as tree

MEASURES = ("PERCENTILE", "WITHIN")
_COUNTS = {EntityClass.TABLE: "TC", EntityClass.QUEUE: "QC"}


class _WorldMeasure(WorldExpressions):
    """GPSS World's expressions with the two measures, unless the model has procedures so named."""

    def call(self, node: tree.Call, conducted: bool = False) -> Expr:
        is_measure = node.name in MEASURES and node.name not in self.arities
        return _measure_call(self, node) if is_measure else super().call(node, conducted)


class _HMeasure(HExpressions):
    """GPSS/H's expressions with the two measures."""

    def call(self, node: tree.Call) -> Expr:
        return _measure_call(self, node) if node.name in MEASURES else super().call(node)


def check_measure(program: Program, written: tree.Expr) -> Expr:
    """The checked expression. A name that the model lacks is an error here, not a new entity."""
    if program.family == "world":
        world = _WorldMeasure(program)
        checked = world.value(written)
        known = set(program.names)
        unknown = set(world.new_names)
    else:
        h = _HMeasure(program)
        h.numbering.surveying = False
        checked = h.formula(written)
        numbers = program.numbers
        known = {name for names in numbers.values() for name in names}
        unknown = {name for kind, name in h.numbering.seen if name not in numbers.get(kind, ())}
        unknown |= {node.name for node in walk(checked) if isinstance(node, Name)}
    if unknown:
        name = min(unknown)
        message = f"the model has nothing of this kind named `{name}`"
        advice = did_you_mean(name, known - {name}, "use the names that the report shows")
        raise fault(message, written, advice, code="undefined-name")
    return checked


def _measure_call(expressions: Expressions, call: tree.Call) -> Expr:
    """The call, with the count of its table or queue (TC or QC) as its first argument."""
    if len(call.arguments) != 2:
        message = f"{call.name} takes two arguments"
        raise fault(message, call, "write `Percentile(LINE,95)`", code="wrong-argument-count")
    subject = tree.bare(call.arguments[0])
    if sna := expressions.sna_in(subject):
        kind, entity = sna.attribute.kind, sna.arguments[:1]
    else:
        kind = _class_named(expressions.program, subject)
        entity = (expressions.entity(subject, kind),)
    if not (isinstance(kind, EntityClass) and kind in _COUNTS):
        message = "this is not a queue or a table"
        raise fault(message, subject, "give its name", code="measure-subject")
    count = Sna(_COUNTS[kind], entity, subject.span, ValueType.WHOLE)
    return Call(call.name, (count, expressions.value(call.arguments[1])), call.span, ValueType.REAL)


def _class_named(program: Program, subject: tree.Expr) -> EntityClass:
    """Whether a name or a number is that of a table or, failing that, of a queue."""
    tables = [row.label for row in program.commands if isinstance(row, commands.Histogram)]
    queues = [row.queue for row in program.blocks if isinstance(row, blocks.Queue)]
    written = subject.span.text.upper()

    def is_subject(node: Expr | None) -> bool:
        if isinstance(subject, Number):
            return key_of(node) == subject.value
        return node is not None and node.span.text.upper() == written

    if any(map(is_subject, tables)):
        return EntityClass.TABLE
    # A QUEUE whose operand is computed may join any queue.
    if any(is_subject(queue) or key_of(queue) is None for queue in queues):
        return EntityClass.QUEUE
    there = sorted({node.span.text.upper() for node in (*tables, *queues) if node})
    advice = f"the model has {', '.join(there)}" if there else "add a QUEUE and a DEPART"
    raise fault(f"`{written}` is not a queue or a table", subject, advice, code="measure-subject")
