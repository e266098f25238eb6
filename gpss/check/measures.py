"""`Percentile(NAME,95)` and `Within(NAME,20)`, which a measure may use and a model may not."""

from __future__ import annotations

from typing import TYPE_CHECKING

from gpss.language import attribute_named
from gpss.source import Diagnostic, GpssError
from gpss.syntax.tree import Call, Expr, Name, Number, Sna, bare, key_of

if TYPE_CHECKING:
    from gpss.check.expressions import Expressions

MEASURES = ("PERCENTILE", "WITHIN")


def _fault(message: str, node: Expr, help: str) -> GpssError:
    return GpssError(Diagnostic(message, node.span, help, code="measure-subject"))


def measure_call(expressions: Expressions, call: Call) -> Expr:
    """The call, with the count of its table or queue (TC or QC) as its first argument."""
    if len(call.arguments) != 2:
        raise _fault(f"{call.name} takes two arguments", call, "write `Percentile(LINE,95)`")
    subject, level = bare(call.arguments[0]), expressions.value(call.arguments[1])
    program = expressions.program
    if isinstance(subject, Number) or (
        isinstance(subject, Name) and expressions.is_symbol(subject.name)
    ):
        tables = [row.label for row in program.commands if row.verb.endswith("TABLE")]
        queues = [row.operand(0) for row in program.blocks if row.verb == "QUEUE"]
        written = subject.span.text.upper()
        for name, kind, known in (("TC", "table", tables), ("QC", "queue", queues)):
            keys = {key_of(node) for node in known}
            names = {node.span.text.upper() for node in known if node}
            is_numbered = isinstance(subject, Number) and subject.value in keys
            if written in names or is_numbered or (kind == "queue" and None in keys):
                entity = expressions.entity(subject, kind)
                return call._replace(arguments=(Sna(name, (entity,), subject.span), level))
        there = sorted({node.span.text.upper() for node in (*tables, *queues) if node})
        advice = f"the model has {', '.join(there)}" if there else "add a QUEUE and a DEPART"
        raise _fault(f"`{written}` is not a queue or a table", subject, advice)
    sna = expressions.value(subject)
    kind = attribute_named(sna.name).kind if isinstance(sna, Sna) else ""
    if not isinstance(sna, Sna) or kind not in ("table", "queue"):
        raise _fault("this is not a queue or a table", subject, "give its name")
    return call._replace(arguments=(sna._replace(name="TC" if kind == "table" else "QC"), level))
