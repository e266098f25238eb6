"""All the entities and names of one simulation."""

from __future__ import annotations

from collections.abc import Callable, Collection
from functools import partial
from typing import TypeVar, cast

from gpss.engine.core.cells import Cell, Matrix
from gpss.engine.core.entity import Entity, ParameterKey
from gpss.engine.core.facility import Facility
from gpss.engine.core.groups import Group
from gpss.engine.core.machine import Machine
from gpss.engine.core.queue import Queue
from gpss.engine.core.registry import Registry
from gpss.engine.core.storage import Storage
from gpss.engine.core.table import Table
from gpss.engine.core.transaction import SLOTS
from gpss.engine.core.user_chain import UserChain
from gpss.engine.expressions.functions import Definition
from gpss.engine.expressions.places import PARAMETER_TYPES
from gpss.engine.rules import Rules
from gpss.language import Program

# Each type of savevalue and of matrix is a class of its own, which has the name of its SNA.
SAVEVALUE_KINDS = ("X", "XF", "XH", "XB", "XL")
MATRIX_KINDS = ("MX", "MH", "MB", "ML")
_FORMULAS = ("function", "variable", "bvariable")
_MEASURED = ("block", "facility", "storage", "queue", "table", "chain")
_DATA = (*SAVEVALUE_KINDS, *MATRIX_KINDS, "switch")

Found = TypeVar("Found", bound=Entity)


class Entities:
    """A registry for each class of entity, made at its first use, and the table of names."""

    def __init__(self, machine: Machine, program: Program, rules: Rules) -> None:
        self.machine = machine
        self.program = program
        # An entity of these classes must be defined. Any other comes into being at its first use.
        self.declared = {"block", "table", *_FORMULAS, *MATRIX_KINDS}
        if not rules.forgiving:
            self.declared.add("storage")
        self.registries: dict[str, Registry] = {}
        self.symbols: dict[str, Cell] = {}
        self.titles: dict[tuple[str, int], str] = {}  # the labels of defining commands
        self.arrays: dict[str, Matrix] = {}  # the ampervariables of GPSS/H
        self.before_reset: Callable[[], None] = lambda: None  # also called before a CLEAR

    def registry(self, kind: str) -> Registry:
        """The registry for a class of entity."""
        if kind not in self.registries:
            kind = str(kind)  # a plain string, though an `EntityClass` finds it too
            is_declared = kind in self.declared
            self.registries[kind] = Registry(self.machine, kind, self._maker(kind), is_declared)
        return self.registries[kind]

    def _maker(self, kind: str) -> Callable[[int], Entity]:
        """What makes a new entity of this class, given its number."""
        if kind == "facility":
            return self._facility
        if kind in ("parameter", *PARAMETER_TYPES):
            return partial(self._parameter, kind)
        simple = {"storage": Storage, "queue": Queue, "table": Table, "chain": UserChain}
        if kind in simple:
            return partial(simple[kind], self.machine)
        classes = (
            dict.fromkeys((*SAVEVALUE_KINDS, "switch"), Cell)
            | dict.fromkeys(MATRIX_KINDS, Matrix)
            | dict.fromkeys(_FORMULAS, Definition)
            | dict.fromkeys(("group", "numeric group"), Group)
        )
        return partial(classes.get(kind, Entity), self.machine, kind)

    def _facility(self, number: int) -> Entity:
        """A new facility, which the machine must know of too."""
        self.machine.facilities.append(Facility(self.machine, number))
        return self.machine.facilities[-1]

    def _parameter(self, kind: str, number: int) -> Entity:
        """A new parameter. The first few that a model uses get a slot in each transaction."""
        slotted = self.machine.population.slotted
        key = ParameterKey(self.machine, kind, number, len(slotted))
        if len(slotted) < SLOTS:
            slotted.append(key)
        return key

    def all(self, kind: str, _class: type[Found]) -> list[Found]:
        """The entities of a class that exist so far, in order of number. `_class` is for mypy."""
        registry = self.registries.get(kind)
        return cast(list[Found], registry.ordered() if registry else [])

    def symbol(self, name: str) -> Cell:
        """The cell that holds a name's value."""
        if name not in self.symbols:
            cell = self.symbols[name] = Cell(self.machine, "symbol", 0, name)
            if name in self.program.labels:
                cell.content, cell.is_label = float(self.program.labels[name]), True
            else:
                cell.forget()
        return self.symbols[name]

    def names(self, kind: str) -> dict[int, str]:
        """The names that the entities of a class are known by, under their numbers."""
        if kind == "block":
            return {number: name for name, number in self.program.labels.items()}
        names = {number: name for name, number in self.program.numbers.get(kind, {}).items()}
        # In GPSS World, a name that is given no value gets a number of its own at its first use.
        for name, cell in self.symbols.items():
            if not cell.is_given and cell.other is None:
                names[int(cell.content)] = name
        # An entity also has the name by which it was first reached, while that keeps its value.
        for entity in self.all(kind, Entity):
            by = entity.named_by
            if isinstance(by, Cell) and by.name in self.symbols and by.content == entity.number:
                names[entity.number] = by.name
        for (titled_kind, number), title in self.titles.items():
            if titled_kind == kind:
                names[number] = title
        return names

    def name_of(self, kind: str, number: int) -> str:
        """The name of an entity or, if it has none, its number."""
        return self.names(kind).get(number, str(number))

    def _registries(self, kinds: Collection[str]) -> list[Registry]:
        """The registries that exist so far for these classes of entity."""
        return [self.registries[kind] for kind in kinds if kind in self.registries]

    def reset(self, spared: Collection[Entity] = ()) -> None:
        """Begin a new period of measurement, as RESET does."""
        self.before_reset()
        self.machine.begin_period()
        # Before the first move, only a table can hold statistics: a command may have filled it.
        for registry in self._registries(_MEASURED if self.machine.moves else ("table",)):
            registry.reset(spared)

    def clear(self, keeps_data: bool, spared: Collection[Entity] = ()) -> None:
        """Take out every transaction and go back to time 0, as CLEAR does."""
        self.before_reset()
        self.machine.clear()
        for registry in self._registries((*_MEASURED, "group", "numeric group")):
            registry.clear(())
        if not keeps_data:
            for registry in self._registries(_DATA):
                registry.clear(spared)

    def restart(self) -> None:
        """Forget every entity and value that a run has made. The machine must have restarted."""
        for registry in self.registries.values():
            registry.restart()
        for cell in self.symbols.values():
            cell.forget()
        self.titles.clear()

    def is_empty(self) -> bool:
        """Whether no facility, storage, queue or user chain holds anything."""
        for kind in ("facility", "storage", "queue", "chain"):
            registry = self.registries.get(kind)
            if registry and any(entity.content for entity in registry.entities.values()):
                return False
        return True
