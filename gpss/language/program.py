"""A checked model: its blocks, the ways between them, its commands and its names."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from enum import Enum, auto
from typing import NamedTuple

from gpss.language.blocks import Execute, Generate, Terminate, Transfer
from gpss.language.commands import Definition
from gpss.language.distribution_table import DISTRIBUTIONS
from gpss.language.plus_steps import PlusProcedure
from gpss.language.terms import Call, Expr, Name, Number, Sna, bare, key_of, walk
from gpss.language.value_types import ValueType
from gpss.language.verbs import Block, Statement
from gpss.source import Diagnostic, Folder, Limits, Source

DIALECTS = ("world", "h", "classic")
DIALECT_NAMES = {"world": "GPSS World", "h": "GPSS/H", "classic": "classic GPSS"}
ANYWHERE = 0
"""As the number of a block: one that is computed during the run."""
_DISTRIBUTION_NAMES = frozenset(row.name for row in DISTRIBUTIONS)


def family_of(dialect: str) -> str:
    """`world`, or `h`, which covers classic GPSS."""
    return "world" if dialect == "world" else "h"


class Declaration(NamedTuple):
    """An ampervariable."""

    type: str
    """INTEGER, REAL, CHAR or VCHAR."""
    size: int
    """0 unless it is an array."""
    length: int
    """For a string, the number of its characters."""

    @property
    def value_type(self) -> ValueType:
        numeric = {"INTEGER": ValueType.WHOLE, "REAL": ValueType.REAL}
        return numeric.get(self.type, ValueType.TEXT)

    @property
    def is_padded(self) -> bool:
        """Whether it is a string that blanks fill out to its length."""
        return self.type == "CHAR"


class Way(Enum):
    """How one block leads to another."""

    NEXT = auto()
    EXIT = auto()
    """The transaction itself branches."""
    DISPATCH = auto()
    """Copies, or other transactions, are sent."""
    PERFORMS = auto()
    """An EXECUTE does that block's work."""


class Edge(NamedTuple):
    """A way from one block to another, as far as the text shows."""

    target: int
    """It may be `ANYWHERE`, or a number that no block has."""
    way: Way


class Program(NamedTuple):
    """A checked model, which never changes and can be pickled."""

    source: Source
    dialect: str
    folder: Folder
    limits: Limits
    translator: Callable[[Program, Source], Program]
    """The checker's way to add statements, which the engine uses without importing it."""
    blocks: tuple[Block, ...] = ()
    """Block n is at index n - 1."""
    commands: tuple[Statement, ...] = ()
    """A block among them is run once, unless it `replaces` one of the model's."""
    procedures: Mapping[str, PlusProcedure] = {}
    labels: Mapping[str, int] = {}
    """The number of each labelled block."""
    names: frozenset[str] = frozenset()
    """World's one table of names."""
    numbers: Mapping[str, Mapping[str, int]] = {}
    """For H and classic, the numbers of the names in each class."""
    constants: Mapping[str, int] = {}
    """For H and classic, the names that stand for a number wherever they are written."""
    whole_variables: frozenset[int] = frozenset()
    """For H and classic, the numbers of the variables that calculate in whole numbers."""
    ampervariables: Mapping[str, Declaration] = {}
    parameter_type: str = "PH"
    """The type in which a parameter is numbered if it is named without one."""
    usual_types: tuple[str, ...] = ("PH",)
    """The types that such a parameter has in the model's various transactions."""
    late_blocks: Mapping[int, int] = {}
    """For classic blocks that follow a START, how many STARTs they miss."""
    warnings: tuple[Diagnostic, ...] = ()

    @property
    def family(self) -> str:
        return family_of(self.dialect)

    @property
    def statements(self) -> tuple[Statement, ...]:
        return (*self.blocks, *self.commands, *self.procedures.values())

    @property
    def can_count_down(self) -> bool:
        """Whether any TERMINATE may lower the termination count."""
        return any(isinstance(row, Terminate) and row.counts_down for row in self.statements)

    @property
    def ends_with_its_log(self) -> bool:
        """Whether it has recorded arrivals, and no GENERATE that goes on when they are over."""
        sources = [block for block in self.blocks if isinstance(block, Generate)]
        return any(row.file for row in sources) and all(row.file or row.limit for row in sources)

    def extended(self, source: Source) -> Program:
        """The program with the source's names and procedures, and with only its commands."""
        return self.translator(self, source)

    def block_number(self, operand: Expr) -> int:
        """The block that an operand names, or `ANYWHERE`."""
        operand = bare(operand)
        if isinstance(operand, Number):
            return int(operand.value)
        return self.labels.get(operand.name, ANYWHERE) if isinstance(operand, Name) else ANYWHERE

    def edges(self, number: int) -> list[Edge]:
        """The ways out of the block with that number. The one to the next block comes first."""
        block = self.blocks[number - 1]
        edges = [Edge(number + 1, Way.NEXT)] if block.falls_through else []
        if block.exits:
            exits = list(map(self.block_number, block.exits))
            if isinstance(block, Transfer) and block.spans_blocks and block.second:
                exits = self._spanned(block, number, exits)
            edges += [Edge(target, Way.EXIT) for target in exits]
        for operand in block.dispatches:
            edges.append(Edge(self.block_number(operand), Way.DISPATCH))
        if isinstance(block, Execute):
            edges.append(Edge(self.block_number(block.block), Way.PERFORMS))
        return edges

    def _spanned(self, transfer: Transfer, number: int, ends: list[int]) -> list[int]:
        """The blocks that a TRANSFER in mode ALL or PICK chooses from, but for the next one."""
        if ANYWHERE in ends:
            return ends
        step = max(1, int(transfer.step.value)) if isinstance(transfer.step, Number) else 1
        first = ends[0] if transfer.first else number + 1 + step
        return list(range(max(1, first), min(ends[-1], len(self.blocks)) + 1, step))

    def library_name(self, call: Call) -> str:
        """The name of the library's procedure that is called. It is empty for the model's own."""
        return "" if call.name in self.procedures else call.name

    def draws(self, node: Expr) -> bool:
        """Whether the node is a call of one of the library's distributions."""
        return isinstance(node, Call) and self.library_name(node) in _DISTRIBUTION_NAMES

    def definitions(self, node: Expr) -> list[Statement]:
        """The functions, variables or procedure that an SNA or a call may stand for."""
        if isinstance(node, Call) and node.name in self.procedures:
            return [self.procedures[node.name]]
        if not (isinstance(node, Sna) and node.arguments):
            return []
        kind, wanted = node.attribute.kind, key_of(node.arguments[0])
        return [
            row
            for row in self.commands
            if isinstance(row, Definition) and row.defines is kind
            if wanted is None or wanted == key_of(row.label)
        ]

    def reached_from(self, root: Expr) -> Iterator[Expr | Statement]:
        """The expression's nodes, and the definitions and the nodes that reading it may come to."""
        waiting, seen = list(walk(root)), set()
        while waiting:
            yield (node := waiting.pop())
            for definition in self.definitions(node):
                if definition not in seen:
                    seen.add(definition)
                    yield definition
                    waiting += definition.expressions()
