"""Reading an expression while a model runs, without changing what the model does."""

from __future__ import annotations

from collections.abc import Callable

from gpss.check import formula
from gpss.engine import Simulation
from gpss.engine.entities import SAVEVALUE_KINDS
from gpss.engine.expressions.service_levels import READINGS
from gpss.engine.inspect.capture import plain
from gpss.language import (
    Call,
    Expr,
    Number,
    Operation,
    PlusProcedure,
    Program,
    Sna,
    Statement,
    key_of,
    language,
    walk,
)
from gpss.results.snapshot import Datum
from gpss.source import Diagnostic, GpssError, Span

# The codes of the faults that only mean that the active transaction has no such value.
_LACKING = ("no-transaction", "missing-parameter")
_DRAWS = "draws random numbers"
# What a library procedure does to a run, by its group.
_EFFECTS = {"distribution": _DRAWS, "stream": "uses a data stream", "control": "gives a command"}
_BORN_AT_FIRST_USE = frozenset(
    ("facility", "queue", "chain", "group", "numeric group", "switch", *SAVEVALUE_KINDS)
)


def _effect(program: Program, part: Expr | Statement) -> str:
    """What reading this part of a measure would do to the run, in words, or else nothing."""
    if isinstance(part, PlusProcedure):
        return "sets a variable" if part.changes_model else ""
    if isinstance(part, Sna):
        return _DRAWS if part.attribute.kind == "stream" else ""
    if isinstance(part, Call) and part.name not in program.procedures:
        routine = language(program.family).procedures.get(part.name)
        return _EFFECTS.get(routine.group, "") if routine else ""
    return ""


class Measure:
    """An expression that can be read at any time, and that leaves no mark on the run.

    An entity comes into being, and a name gets its number, when it is first used. That must be the
    model's doing, so a constant stands in for each entity that the model has not used yet.
    """

    def __init__(self, simulation: Simulation, text: str, of_active: bool = False) -> None:
        """With `of_active`, it may read the active transaction, and has no value without one."""
        self.of_active = of_active
        self.simulation = simulation
        self.root = formula(simulation.program, text)
        reached = list(simulation.program.reached_from(self.root))
        for part in reached:
            if effect := _effect(simulation.program, part):
                message = f"the measure `{text}` {effect}, so reading it would change the run"
                advice = "let a block put the value in a savevalue, and measure that"
                span = self.root.span
                raise GpssError(Diagnostic(message, span, advice, code="measure-changes-run"))
        self.unborn = [node for node in reached if isinstance(node, Sna) and self._is_unborn(node)]
        self.sketched = [node for node in walk(self.root) if self._reads_sketch(node)]
        if self.sketched:
            simulation.machine.hooks.keeps_sketches = True
        self.gauge = self._link()

    def _reads_sketch(self, node: Expr) -> bool:
        """Whether the node is a `Percentile` or a `Within`, and not the model's own procedure."""
        own = self.simulation.program.procedures
        return isinstance(node, Call) and node.name in READINGS and node.name not in own

    def _is_unborn(self, node: Sna) -> bool:
        """Whether the SNA reads an entity that will exist only once the model has used it."""
        entities, kind = self.simulation.entities, node.attribute.numbered_as
        key = key_of(node.arguments[0]) if node.arguments else None
        if kind not in _BORN_AT_FIRST_USE or key is None:
            return False
        if isinstance(key, str):
            key = plain(entities.symbol(key).get())
        return not isinstance(key, float | int) or int(key) not in entities.registry(kind).entities

    def _link(self) -> Callable[[], object]:
        """The way to read the measure. It has no value if nothing can stand in for an entity."""
        # Nothing can stand in within a definition, nor for the entity of a Percentile or a Within.
        in_sketches = {id(part) for node in self.sketched for part in walk(node)}
        replaceable = {id(node) for node in walk(self.root)} - in_sketches
        if any(id(node) not in replaceable for node in self.unborn):
            return lambda: None
        return self.simulation.gauge(self._with_stand_ins(self.root), self.of_active)

    def _with_stand_ins(self, node: Expr) -> Expr:
        """The expression, with the value of an empty entity for each SNA of an unused one."""
        if isinstance(node, Sna) and node in self.unborn:
            return Number(node.attribute.when_unused, node.span)
        if isinstance(node, Sna | Call | Operation):
            return node._replace(arguments=tuple(map(self._with_stand_ins, node.arguments)))
        return node

    def unused(self) -> list[tuple[str, Span]]:
        """The class and the place of each entity that it reads and the model has yet to use."""
        return [(node.attribute.kind, node.span) for node in self.unborn if self._is_unborn(node)]

    def read(self) -> Datum:
        """The value now, or None if there is none yet, as with a mean of nothing."""
        if not all(map(self._is_unborn, self.unborn)):
            self.unborn = list(filter(self._is_unborn, self.unborn))
            self.gauge = self._link()
        try:
            return plain(self.gauge())
        except GpssError as error:
            code = error.diagnostics[0].code
            if code != "division-by-zero" and not (self.of_active and code in _LACKING):
                raise
            return None
