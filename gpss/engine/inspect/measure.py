"""Reading an expression while a model runs, without changing what the model does."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from itertools import chain

from gpss.check import Program, formula
from gpss.engine import Simulation
from gpss.engine.entities import SAVEVALUE_KINDS
from gpss.engine.expressions.service_levels import READINGS
from gpss.engine.inspect.capture import plain
from gpss.engine.link.values import kind_of
from gpss.language import attribute_named, language
from gpss.results.snapshot import Datum
from gpss.source import Diagnostic, GpssError, Span
from gpss.syntax.tree import Call, Expr, Number, Operation, Sna, Statement, key_of, walk

_DEFINERS = {"FN": ("FUNCTION",), "V": ("VARIABLE", "FVARIABLE"), "BV": ("BVARIABLE",)}
_DRAWS = "draws random numbers"
# By the group of a library procedure.
_EFFECTS = {"distribution": _DRAWS, "stream": "uses a data stream", "control": "gives a command"}
_BORN_AT_FIRST_USE = frozenset(
    ("facility", "queue", "chain", "group", "numeric group", "switch", *SAVEVALUE_KINDS)
)
_TRUE_WHEN_UNUSED = ("available", "seizable", "not content", "not preempted")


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
    """The procedure, functions or variables that the node may stand for."""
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
        return "sets a variable" if any(key_of(place) not in own for place in places) else ""
    if isinstance(part, Sna):
        return _DRAWS if attribute_named(part.name).kind == "stream" else ""
    if isinstance(part, Call) and part.name not in program.procedures:
        routine = language(program.family).procedures.get(part.name)
        return _EFFECTS.get(routine.group, "") if routine else ""
    return ""


class Measure:
    """An expression that can be read at any time, and that leaves no mark on the run.

    An entity comes into being, and a name gets its number, when it is first used. That must be the
    model's doing, so a constant stands in for each entity that the model has not used yet.
    """

    def __init__(self, simulation: Simulation, text: str) -> None:
        self.simulation = simulation
        self.root = formula(simulation.program, text)
        reached = list(_reached(simulation.program, self.root))
        if effect := next(filter(None, (_effect(simulation.program, x) for x in reached)), ""):
            message = f"the measure `{text}` {effect}, so reading it would change the run"
            advice = "let a block put the value in a savevalue, and measure that"
            raise GpssError(Diagnostic(message, self.root.span, advice, code="measure-changes-run"))
        self.unborn = [node for node in reached if isinstance(node, Sna) and self._is_unborn(node)]
        self.sketched = [node for node in walk(self.root) if self._reads_sketch(node)]
        if self.sketched:
            simulation.machine.keeps_sketches = True
        self.gauge = self._link()

    def _reads_sketch(self, node: Expr) -> bool:
        """Whether the node is a `Percentile` or a `Within`, and not the model's own procedure."""
        own = self.simulation.program.procedures
        return isinstance(node, Call) and node.name in READINGS and node.name not in own

    def _is_unborn(self, node: Sna) -> bool:
        """Whether the SNA reads an entity that will exist only once the model has used it."""
        entities, kind = self.simulation.entities, kind_of(node.name)
        key = key_of(node.arguments[0]) if node.arguments else None
        if kind not in _BORN_AT_FIRST_USE or key is None:
            return False
        if isinstance(key, str):
            key = plain(entities.symbol(key).get())
        return not isinstance(key, float | int) or int(key) not in entities.registry(kind).entities

    def _link(self) -> Callable[[], object]:
        """The way to read the measure. It has no value if nothing can stand in for an entity."""
        needs_itself = {id(part) for node in self.sketched for part in walk(node)}
        written = {id(node) for node in walk(self.root)} - needs_itself
        if any(id(node) not in written for node in self.unborn):
            return lambda: None
        return self.simulation.gauge(self._with_stand_ins(self.root))

    def _with_stand_ins(self, node: Expr) -> Expr:
        """The expression, with the value of an empty entity for each SNA of an unused one."""
        if isinstance(node, Sna) and node in self.unborn:
            reads = attribute_named(node.name).reads
            return Number(float(reads in _TRUE_WHEN_UNUSED), node.span)
        if isinstance(node, Sna | Call | Operation):
            return node._replace(arguments=tuple(map(self._with_stand_ins, node.arguments)))
        return node

    def unused(self) -> list[tuple[str, Span]]:
        """The class and the place of each entity that it reads and the model has yet to use."""
        return [
            (attribute_named(node.name).kind, node.span)
            for node in self.unborn
            if self._is_unborn(node)
        ]

    def read(self) -> Datum:
        """The value now, or None if there is none yet, as with a mean of nothing."""
        if not all(map(self._is_unborn, self.unborn)):
            self.unborn = list(filter(self._is_unborn, self.unborn))
            self.gauge = self._link()
        try:
            return plain(self.gauge())
        except GpssError as error:
            if error.diagnostics[0].code != "division-by-zero":
                raise
            return None
