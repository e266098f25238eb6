"""What an experiment must know of a measure, beyond its value at the end of a run.

That is when it has no value, which values it can take, and how it is made of running totals.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field

from gpss.experiments import programs
from gpss.experiments.ratios import Arithmetic, Form, Quantile, Setting, Total, degree, leaves
from gpss.language import (
    Ampervariable,
    Call,
    Expr,
    Name,
    Number,
    Operation,
    Program,
    Sna,
    bare,
    parts,
)
from gpss.source import Diagnostic, GpssError

# For each mean, the count that it is a mean over.
MEANS = {
    "QA": "C1", "FR": "C1", "SA": "C1", "SR": "C1", "CA": "C1",
    "QT": "QC", "QX": "QC", "FT": "FC", "ST": "SC", "CT": "CC", "TB": "TC",
}  # fmt: skip
_CLOCKS = ("C1", "AC1")
_ENTRIES = ("N", "QC", "QZ", "FC", "SC", "CC", "TC")
_THOUSANDTHS = ("FR", "SR")
_HIGHEST = {"FR": 1000.0, "SR": 1000.0, "WITHIN": 1.0}
# What these read is a size or a time, and does not say whether something happened.
_SIZES = (*MEANS, *_CLOCKS, "QM", "SM", "CM", "TD", "R")
_NEVER_NEGATIVE = frozenset({*_SIZES, *_ENTRIES, "Q", "S", "F", "W", "CH", "LS", "BV"} - {"TB"})
_ARITHMETIC = ("+", "-", "#", "/", "^")
_SERVICE_LEVELS = ("PERCENTILE", "WITHIN")
_DEEPEST_VARIABLE = 12  # variables within variables; this also ends a circular one
_ABOVE_ZERO = 1e-300  # as the least that a count must be, this rules out only 0


@dataclass(frozen=True, kw_only=True)
class Measure:
    """An expression to estimate. A run reads it, and its `columns`, into a row."""

    text: str
    root: Expr | None = None
    """None for a main statistic, which a run reads by itself."""
    columns: Mapping[str, Expr] = field(default_factory=dict)
    """The expressions that `needs` and `form` refer to by key. Reading them changes no run."""
    needs: Mapping[str, float] = field(default_factory=dict)
    """The measure has no value in a run in which one of these columns is below its number."""
    form: Form | None = None
    """How it is made of running totals, or None if it is not."""
    outlines: Mapping[str, Call] = field(default_factory=dict)
    """For the column of each percentile, what reads the outline of its observations."""
    lowest: float = -math.inf
    highest: float = math.inf
    tells_events: bool = False
    """It may count something that happens only now and then."""
    in_thousandths: bool = False
    reads_savevalue: bool = False
    """It reads a savevalue that the run can change, and that a RESET leaves as it is."""

    @property
    def is_average(self) -> bool:
        """Whether it is made of totals, and does not grow with the length of the run."""
        return self.form is not None and degree(self.form) == 0

    @property
    def is_constant(self) -> bool:
        """Whether it is a plain number, as the name of a varied storage is."""
        return isinstance(self.root, Number)

    @property
    def totals(self) -> dict[str, Expr]:
        """The columns that are cheap to read often, which a percentile is not."""
        slow = {quantile.exact for quantile in self.quantiles}
        return {key: node for key, node in self.columns.items() if key not in slow}

    @property
    def quantiles(self) -> list[Quantile]:
        """The percentiles in its form."""
        found = leaves(self.form) if self.form is not None else ()
        return [leaf for leaf in found if isinstance(leaf, Quantile)]

    def require_average(self) -> None:
        """Refuse what batches and cycles cannot estimate."""
        if self.form is None:
            raise self.unsuited("it is not made of averages, counts, `+`, `-`, times and `/`")
        if degree(self.form) is None:
            raise self.unsuited("it adds a total to an average")
        if not self.is_average:
            raise self.unsuited("it grows with the length of the run")

    def unsuited(self, why: str) -> GpssError:
        """The error for a measure that batches and cycles cannot estimate."""
        advice = "use an average such as QT$LINE or FR$SERVER, or a rate such as X$LOST/C1"
        message = f"batches and cycles cannot estimate this: {why}"
        span = self.root.span if self.root else None
        return GpssError(Diagnostic(message, span, advice, code="unsuited-measure"))


def measures_for(
    program: Program, texts: Iterable[str], varied: Mapping[str, float | str] = {}
) -> list[Measure]:
    """Check and analyse some expressions. They may name the scenario's `varied` settings."""
    savevalues = programs.Savevalues(program)
    return [
        _Analysis(program, text, savevalues).measure(
            programs.expression_with_settings(program, text, varied)
        )
        for text in texts
    ]


def main_statistics_for(program: Program, texts: Iterable[str]) -> list[Measure]:
    """The measures for some main statistics."""
    savevalues = programs.Savevalues(program)
    return [_main_statistic(program, text, savevalues) for text in texts]


def _main_statistic(program: Program, text: str, savevalues: programs.Savevalues) -> Measure:
    """The measure for a main statistic, such as `QT$LINE`.

    It needs no columns of its own: a run that reads it also reads its count, under a key such as
    `QC$LINE`.
    """
    sna, entity = text[:2], text[2:]
    if sna == "TD":
        return Measure(text=text, needs={f"TC{entity}": 2.0}, lowest=0.0)
    if text.startswith("X"):
        changes = savevalues.is_changing(programs.expression_with_settings(program, text, {}))
        return Measure(text=text, reads_savevalue=changes, tells_events=changes)
    if sna not in MEANS:
        return Measure(text=text, lowest=0.0)
    count = "C1" if MEANS[sna] == "C1" else MEANS[sna] + entity
    return Measure(
        text=text,
        needs={} if count == "C1" else {count: 1.0},
        form=_mean(text, count),
        lowest=0.0 if sna in _NEVER_NEGATIVE else -math.inf,
        highest=_HIGHEST.get(sna, math.inf),
        in_thousandths=sna in _THOUSANDTHS,
    )


def reading_within(measure: Measure, quantile: Quantile, limit: float) -> dict[str, Expr]:
    """The column that a percentile's error is found from, once its estimate is known."""
    outline = measure.outlines[quantile.column]
    arguments = (outline.arguments[0], Number(limit, outline.span))
    return {within_column(quantile.column): Call("WITHIN", arguments, outline.span)}


def within_column(percentile: str) -> str:
    """The key of the column with the share that does not exceed a percentile's estimate."""
    return f"{percentile} within"


def _mean(mean: str, count: str, counts_events: bool = False) -> Arithmetic:
    """A mean as a ratio of totals: the sum that it stands for, over its count."""
    return Arithmetic("/", Total((mean, count), counts_events), Total((count,)))


class _NoForm(Exception):
    """The expression is not made of totals."""


class _Analysis:
    """Takes one measure apart, and names a column for each SNA that the parts need."""

    def __init__(self, program: Program, text: str, savevalues: programs.Savevalues) -> None:
        self.program = program
        self.savevalues = savevalues
        self.text = text
        self.variables = programs.variables(program)
        self.columns: dict[str, Expr] = {}
        self.outlines: dict[str, Call] = {}

    def measure(self, root: Expr) -> Measure:
        """All that can be told of the expression from its text."""
        nodes = list(self._walk(root))
        top = self._opened(root, 0)
        name = top.name if isinstance(top, Sna | Call) else ""
        reads_savevalue = any(map(self.savevalues.is_changing, nodes))
        try:
            form = self._form(root, 0)
        except _NoForm:
            form, self.columns, self.outlines = None, {}, {}
        needs = dict(self._needs(root, 0))
        return Measure(
            text=self.text,
            root=root,
            columns=self.columns,
            needs=needs,
            form=form,
            outlines=self.outlines,
            lowest=0.0 if self._is_never_negative(root) else -math.inf,
            highest=_HIGHEST.get(name, math.inf),
            tells_events=reads_savevalue or any(map(self._tells_events, nodes)),
            in_thousandths=name in _THOUSANDTHS,
            reads_savevalue=reads_savevalue,
        )

    def _opened(self, node: Expr, depth: int) -> Expr:
        """The expression without brackets, and with a variable replaced by its formula."""
        node = bare(node)
        found = self.variables.get(programs.variable_of(node))
        return self._opened(found, depth + 1) if found and depth < _DEEPEST_VARIABLE else node

    def _operands(self, node: Expr) -> tuple[Expr, ...]:
        """What the value is computed from. That leaves out the entity that an SNA names."""
        return () if isinstance(node, Sna) or self._is_service_level(node) else parts(node)

    def _walk(self, root: Expr) -> Iterator[Expr]:
        """Every operand, also those of variables, and each only once."""
        waiting, seen = [root], set()
        while waiting:
            node = self._opened(waiting.pop(), 0)
            if id(node) not in seen:
                seen.add(id(node))
                yield node
                waiting += self._operands(node)

    def _is_service_level(self, node: Expr) -> bool:
        """Whether it calls `Percentile` or `Within`, and no procedure of the model's own."""
        return isinstance(node, Call) and self.program.library_name(node) in _SERVICE_LEVELS

    def _tells_events(self, node: Expr) -> bool:
        """Whether this operand may count or test something. Savevalues are judged apart."""
        if isinstance(node, Sna):
            return node.name not in _SIZES and not programs.is_savevalue(node)
        if isinstance(node, Operation):
            return node.operator not in _ARITHMETIC
        if isinstance(node, Call):
            return node.name == "WITHIN" or node.name in self.program.procedures
        return isinstance(node, Ampervariable)

    def _is_never_negative(self, node: Expr) -> bool:
        """Whether no operand can be negative, and nothing is subtracted."""
        return all(
            (isinstance(each, Number) and each.value >= 0.0)
            or (isinstance(each, Sna) and each.name in _NEVER_NEGATIVE)
            or (isinstance(each, Operation) and each.operator != "-")
            or (isinstance(each, Call) and self._is_never_negative_call(each))
            for each in self._walk(node)
        )

    def _is_never_negative_call(self, node: Call) -> bool:
        """Whether it is a share, or a percentile of a queue's waits and not of a table."""
        if not self._is_service_level(node):
            return False
        counted = node.arguments[0]
        return node.name == "WITHIN" or (isinstance(counted, Sna) and counted.name == "QC")

    def _column(self, node: Expr) -> str:
        """The key under which a run reads the expression."""
        for key, known in self.columns.items():
            if known == node:
                return key
        key = f"{self.text} column {len(self.columns)}"
        self.columns[key] = node
        return key

    def _count_of(self, node: Sna | Call) -> Expr:
        """What a mean, a deviation or a service level is taken over."""
        if isinstance(node, Call):
            return Call("OBSERVED", (node.arguments[0], Number(0.0, node.span)), node.span)
        over = MEANS.get(node.name, "TC")
        count = Sna(over, () if over == "C1" else node.arguments, node.span)
        if node.name == "QX":
            return Operation("-", (count, Sna("QZ", node.arguments, node.span)), node.span)
        return count

    def _is_per_entry(self, node: Expr) -> bool:
        """Whether it is taken over entries and not over time, and so has no value without any."""
        if not isinstance(node, Sna):
            return self._is_service_level(node)
        return node.name == "TD" or (node.name in MEANS and MEANS[node.name] != "C1")

    def _needs(self, node: Expr, depth: int) -> Iterator[tuple[str, float]]:
        """The counts that the value is a mean over or is divided by, with the least each may be."""
        opened = self._opened(node, depth)
        if opened is not bare(node):
            depth += 1
        if isinstance(opened, Sna | Call) and self._is_per_entry(opened):
            least = 2.0 if opened.name == "TD" else _ABOVE_ZERO
            yield self._column(self._count_of(opened)), least
        operands = self._operands(opened)
        if isinstance(opened, Operation) and opened.operator == "#" and self._is_total(opened):
            return  # `QT$LINE#QC$LINE` is a sum of waits, which is rightly 0 with no entries
        if isinstance(opened, Operation) and opened.operator == "/" and self._is_total(operands[1]):
            # Its square is what must be above 0, since a savevalue may be negative.
            square = Operation("#", (operands[1], operands[1]), opened.span)
            yield self._column(square), _ABOVE_ZERO
        for operand in operands:
            yield from self._needs(operand, depth)

    def _is_total(self, node: Expr) -> bool:
        """Whether it grows in step with the run. A scratch analysis keeps its columns apart."""
        try:
            return degree(_Analysis(self.program, "", self.savevalues)._form(node, 0)) == 1
        except _NoForm:
            return False

    def _form(self, node: Expr, depth: int) -> Form:
        """The expression in terms of totals. `depth` counts the variables that have been opened."""
        opened = self._opened(node, depth)
        if opened is not bare(node):
            depth += 1
        match opened:
            case Number():
                return float(opened.value)
            case Name() | Ampervariable():
                return Setting(self._column(opened))
            case Operation(operator="-", arguments=(operand,)):
                return Arithmetic("#", -1.0, self._form(operand, depth))
            case Operation(operator="+" | "-" | "#" | "/", arguments=(left, right)):
                return Arithmetic(
                    opened.operator, self._form(left, depth), self._form(right, depth)
                )
            case Sna() if not programs.names_its_entity(opened):
                raise _NoForm
            case Sna() if opened.name in _CLOCKS:
                return Total((self._column(opened),))
            case Sna() if opened.name in _ENTRIES or self.savevalues.is_changing(opened):
                return Total((self._column(opened),), counts_events=True)
            case Sna() if programs.is_savevalue(opened):
                return Setting(self._column(opened))
            case Sna() if opened.name in MEANS:
                return _mean(self._column(opened), self._column(self._count_of(opened)))
            case Call() if self._is_service_level(opened):
                return self._service_level(opened, depth)
        raise _NoForm

    def _service_level(self, node: Call, depth: int) -> Form:
        """The form of a `Within` whose limit is constant, or of a `Percentile` of a number."""
        counted, level = node.arguments
        count = self._column(self._count_of(node))
        if node.name == "WITHIN":
            if not isinstance(self._opened(level, depth), Number | Name | Ampervariable):
                raise _NoForm
            return _mean(self._column(node), count, counts_events=True)
        percent = self._opened(level, depth)
        if not (isinstance(percent, Number) and 0.0 <= percent.value <= 100.0):
            raise _NoForm
        assert isinstance(counted, Sna)
        column = f"{self.text} percentile {len(self.outlines)}"
        self.outlines[column] = Call("OUTLINE", node.arguments, node.span)
        mean = Sna("QT" if counted.name == "QC" else "TB", counted.arguments, node.span)
        return Quantile(
            column=column,
            exact=self._column(node),
            share=percent.value / 100.0,
            within=_mean(within_column(column), count),
            mean=_mean(self._column(mean), self._column(counted)),
        )
