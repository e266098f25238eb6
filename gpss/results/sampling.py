"""Reading measures while a model runs, without changing what it does."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from itertools import chain

from gpss.check import Program, formula
from gpss.engine import Alarm, Simulation
from gpss.engine.core import entity as readings
from gpss.engine.core.cells import Cell
from gpss.engine.core.entity import Entity
from gpss.engine.entities import SAVEVALUE_KINDS
from gpss.engine.link.values import kind_of
from gpss.language import attribute_named, language
from gpss.results.capture import plain
from gpss.results.snapshot import Datum, Series
from gpss.source import Diagnostic, GpssError
from gpss.syntax.tree import Call, Expr, Number, Operation, Sna, Statement, key_of, walk

MOST_SAMPLES = 1_000_000
# For each class of entity, its main statistics: the SNA, and the attribute that it reads.
_MAIN = {
    "facility": (("FR", readings.UTILISATION), ("FT", readings.MEAN_TIME)),
    "storage": (("SR", readings.UTILISATION), ("SA", readings.MEAN_CONTENT)),
    "queue": (("QA", readings.MEAN_CONTENT), ("QT", readings.MEAN_TIME), ("QM", readings.MAXIMUM)),
    "chain": (("CA", readings.MEAN_CONTENT), ("CT", readings.MEAN_TIME)),
    "table": (("TB", readings.MEAN), ("TD", readings.DEVIATION)),
    **{kind: ((kind, readings.CONTENT),) for kind in SAVEVALUE_KINDS},
}
_IN_A_ROW = {
    "facility": (("FR", readings.UTILISATION),),
    "storage": (("SR", readings.UTILISATION),),
    "queue": (("Q", readings.CONTENT), ("QA", readings.MEAN_CONTENT), ("QT", readings.MEAN_TIME)),
    "chain": (("CH", readings.CONTENT),),
    "table": (("TB", readings.MEAN),),
    **{kind: ((kind, readings.CONTENT),) for kind in SAVEVALUE_KINDS},
}
_DEFINERS = {"FN": ("FUNCTION",), "V": ("VARIABLE", "FVARIABLE"), "BV": ("BVARIABLE",)}
_DRAWS = "draws random numbers"
# By the group of a library procedure.
_EFFECTS = {"distribution": _DRAWS, "stream": "uses a data stream", "control": "gives a command"}
_BORN_AT_FIRST_USE = frozenset(
    ("facility", "queue", "chain", "group", "numeric group", "switch", *SAVEVALUE_KINDS)
)
_TRUE_WHEN_UNUSED = ("available", "seizable", "not content", "not preempted")


def named_entities(simulation: Simulation, kind: str) -> Iterator[tuple[str, Entity]]:
    """Each with what follows the class in its SNAs: `$LINE`, or `3`."""
    if entities := simulation.entities.all(kind, Entity):
        names = simulation.entities.names(kind)
        for entity in entities:
            yield (
                f"${names[entity.number]}" if entity.number in names else str(entity.number),
                entity,
            )


def main_statistics(simulation: Simulation, brief: bool = False) -> dict[str, Datum]:
    """Those of every entity that exists so far, by the SNAs that read them."""
    return {
        sna + suffix: entity.attribute(code)
        for kind, statistics in (_IN_A_ROW if brief else _MAIN).items()
        for suffix, entity in named_entities(simulation, kind)
        for sna, code in statistics
        if not (isinstance(entity, Cell) and entity.other is not None)
    }


def _reached(program: Program, root: Expr) -> Iterator[Expr | Statement]:
    """The expression's nodes, and the definitions and the nodes that reading it may come to."""
    waiting, seen = list(walk(root)), set()
    while waiting:
        yield (node := waiting.pop())
        for definition in _definitions(program, node):
            if id(definition) not in seen:
                seen.add(id(definition))
                yield definition
                waiting += definition.expressions()


def _definitions(program: Program, node: Expr) -> list[Statement]:
    if isinstance(node, Call) and node.name in program.procedures:
        return [program.procedures[node.name]]
    if not (isinstance(node, Sna) and node.name in _DEFINERS):
        return []
    wanted = key_of(node.arguments[0])
    rows = (row for row in program.commands if row.verb in _DEFINERS[node.name])
    return [row for row in rows if wanted is None or wanted == key_of(row.label)]


def _effect(program: Program, part: Expr | Statement) -> str:
    """What reading it would do to the run, if anything."""
    if isinstance(part, Statement):
        declared = (step.operands for step in part.steps() if step.kind in ("TEMPORARY", "MATRIX"))
        own = {getattr(node, "name", None) for node in chain(part.operands, *declared)}
        targets = (step.operands[0] for step in part.steps() if step.kind == "ASSIGN")
        places = (node.arguments[0] if isinstance(node, Sna) else node for node in targets)
        return "sets a variable" * any(key_of(place) not in own for place in places)
    if isinstance(part, Sna):
        return _DRAWS * (attribute_named(part.name).kind == "stream")
    if isinstance(part, Call) and part.name not in program.procedures:
        routine = language(program.family).procedures.get(part.name)
        return _EFFECTS.get(routine.group, "") if routine else ""
    return ""


class _Measure:
    """An entity comes into being, and a name gets its number, at its first use: not at ours."""

    def __init__(self, simulation: Simulation, text: str) -> None:
        self.simulation = simulation
        self.root = formula(simulation.program, text)
        reached = list(_reached(simulation.program, self.root))
        if effect := next(filter(None, (_effect(simulation.program, x) for x in reached)), ""):
            message = f"the measure `{text}` {effect}, so reading it would change the run"
            advice = "let a block put the value in a savevalue, and measure that"
            raise GpssError(Diagnostic(message, self.root.span, advice))
        self.unborn = [node for node in reached if isinstance(node, Sna) and self._is_unborn(node)]
        self.gauge = self._link()

    def _is_unborn(self, node: Sna) -> bool:
        entities, kind = self.simulation.entities, kind_of(node.name)
        key = key_of(node.arguments[0]) if node.arguments else None
        if kind not in _BORN_AT_FIRST_USE or key is None:
            return False
        if isinstance(key, str):
            key = plain(entities.symbol(key).get())
        return not isinstance(key, float | int) or int(key) not in entities.registry(kind).entities

    def _link(self) -> Callable[[], object]:
        if any(node not in walk(self.root) for node in self.unborn):
            return lambda: None
        return self.simulation.gauge(self._with_stand_ins(self.root))

    def _with_stand_ins(self, node: Expr) -> Expr:
        if isinstance(node, Sna) and node in self.unborn:
            reads = attribute_named(node.name).reads
            return Number(float(reads in _TRUE_WHEN_UNUSED), node.span)
        if isinstance(node, Sna | Call | Operation):
            return node._replace(arguments=tuple(map(self._with_stand_ins, node.arguments)))
        return node

    def read(self) -> Datum:
        if not all(map(self._is_unborn, self.unborn)):
            self.unborn = list(filter(self._is_unborn, self.unborn))
            self.gauge = self._link()
        try:
            return plain(self.gauge())
        except GpssError as error:
            if not error.diagnostics[0].message.startswith("division by zero"):
                raise
            return None


class Sampler:
    """Reads the measures, or the main statistics, at each interval, and keeps or passes on rows."""

    def __init__(
        self,
        simulation: Simulation,
        interval: float,
        measures: Sequence[str],
        pass_on: Callable[[float, dict[str, Datum]], None] | None,
    ) -> None:
        self.simulation = simulation
        self.measures = {text: _Measure(simulation, text) for text in measures}
        self.pass_on = pass_on
        self.count = 0
        self.kept: list[tuple[float, dict[str, Datum]]] = []
        simulation.add_alarm(Alarm(interval, self._sample, interval))

    def _sample(self) -> None:
        self.count += 1
        if self.count > MOST_SAMPLES:
            message = f"`--every` would give more than {MOST_SAMPLES:,} rows"
            raise GpssError(Diagnostic(message, help="choose a longer interval"))
        row = {text: measure.read() for text, measure in self.measures.items()}
        row = row or main_statistics(self.simulation, brief=True)
        if self.pass_on:
            self.pass_on(self.simulation.clock, row)
        else:
            self.kept.append((self.simulation.clock, row))

    def series(self) -> Series:
        measures = tuple(dict.fromkeys(measure for _, row in self.kept for measure in row))
        rows = [tuple(map(row.get, measures)) for _, row in self.kept]
        return Series(measures, [time for time, _ in self.kept], rows)
