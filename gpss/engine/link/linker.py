"""The one registry from a record's class to what runs it, and what the links have to work with.

A *link* is a function that is given a record and the `Linker`. It returns a compiled `Block`, or
an `Act`: a plain function of the active transaction, which suits commands and seldom used blocks.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property
from importlib import import_module
from typing import Any, NamedTuple, TypeVar
from weakref import WeakKeyDictionary

from gpss import language
from gpss.engine.blocks.flow import Chance
from gpss.engine.blocks.storing import Action
from gpss.engine.core.block import Block
from gpss.engine.core.faults import Fault
from gpss.engine.core.transaction import Transaction
from gpss.engine.link.values import Values
from gpss.engine.redefinition import replace_block
from gpss.engine.routines.data_streams import DataStreams
from gpss.engine.routines.h_files import LogicalFiles
from gpss.engine.routines.model_files import Files
from gpss.engine.runs import Runs
from gpss.language import Expr, Mover, Name, Number, Operation, Statement, blocks, commands

Act = Callable[[Transaction], object]

_S = TypeVar("_S", bound=Statement)
_Link = Callable[[_S, "Linker"], Block | Act]
_LINKS: dict[type[Statement], _Link[Any]] = {}
# These modules of links are imported only when a record has no link so far, to save start-up time.
# So none of them may give a link to a class whose base has one in another module.
_SELDOM_USED = ("control", "chain", "assembly", "group", "transput", "stream")


class Jump(NamedTuple):
    """What a command's act returns if the command after it is not to come next."""

    distance: int
    """How many commands further on the next one is. It is negative for a jump back."""


def links(*records: type[_S]) -> Callable[[_Link[_S]], _Link[_S]]:
    """Register the link for those classes of record, and for their subclasses that have none."""

    def register(link: _Link[_S]) -> _Link[_S]:
        _LINKS.update(dict.fromkeys(records, link))
        return link

    return register


def link_of(record: type[Statement]) -> _Link[Any]:
    """The link that is registered for the class, or for its nearest base."""
    waiting = list(_SELDOM_USED)
    while not (known := [base for base in record.__mro__ if base in _LINKS]):
        if not waiting:
            raise NotImplementedError(f"{record.verb} has no link; see docs/contributing.md")
        import_module(f"{__package__}.{waiting.pop(0)}_links")
    return _LINKS[known[0]]


class Linker:
    """Links statements for one simulation, and holds the parts that their acts work on."""

    def __init__(self, values: Values, runs: Runs, files: Files) -> None:
        self.values = values
        self.runs = runs
        self.files = files
        self.entities = values.entities
        self.machine = values.machine
        self.rules = values.rules
        self.whereabouts = runs.whereabouts
        self.observer = runs.observer
        self.data_streams = DataStreams(self.entities, files)
        self.logical_files = LogicalFiles(files, self.observer)
        self.real_chances = RealChances()
        self.conducting = False  # a CONDUCT has begun and not ended
        self.has_replaced = False  # a block of the model has been redefined
        # The last value and the step of each DO that has begun.
        self.loops: WeakKeyDictionary[commands.Do, tuple[float, float]] = WeakKeyDictionary()

    def restart(self) -> None:
        """Forget what the acts have noted during a run."""
        self.logical_files.paths.clear()
        if self.rules.typed:  # only GPSS/H has loops, and emptying even this is slow
            self.loops.clear()

    def block(self, record: language.Block) -> Block:
        """The block that transactions enter."""
        linked = link_of(type(record))(record, self)
        return linked if isinstance(linked, Block) else Action(self.machine, linked)

    def command(self, record: Statement) -> Act:
        """What carries out a command, or a block that stands among the commands."""
        if isinstance(record, language.Block):
            return self._replacement(record) if record.replaces else self._temporary_block(record)
        linked = link_of(type(record))(record, self)
        assert not isinstance(linked, Block)
        return linked

    def _temporary_block(self, record: language.Block) -> Act:
        """A block that is no part of the model, and acts once on the active transaction."""
        block, machine, verb, mover = self.block(record), self.machine, record.verb, record.mover

        def act(x: Transaction) -> None:
            may_be_at_rest = mover is Mover.ANY and x.number != 0
            if not (machine.paused or may_be_at_rest or mover is Mover.NONE):
                advice = "STEP, or STOP at a block, leaves one ready to move"
                message = f"{verb} needs an active transaction, and there is none"
                raise Fault(message, advice, code="no-transaction")
            if mover is Mover.NEVER:
                raise Fault(f"{verb} can only be a block of the model", code="block-as-command")
            if block.guarded and not block.accepts(x):
                raise Fault(f"this {verb} refuses transaction {x.number}", code="block-as-command")
            block.place(x.block.number, x.next)
            if not block.execute(x):  # the transaction has come to rest
                machine.paused = False

        return act

    def _replacement(self, record: language.Block) -> Act:
        """A block that takes the place of one of the model's, when its turn comes."""

        def act(_: Transaction) -> None:
            self.has_replaced = True
            replace_block(self.entities.registry("block"), record.replaces, self.block(record))
            for reference in self.values.block_references:
                reference.forget()
            self.whereabouts.statements[record.replaces - 1] = record

        return act

    def mover(self, x: Transaction) -> Transaction:
        """The transaction if it is in motion, or else nobody.

        A block that is given as a command may act for one that is at rest.
        """
        return x if self.machine.at or self.machine.paused else self.machine.nobody

    @cached_property
    def may_preempt(self) -> bool:
        """Whether the program can take a facility from its owner."""
        statements = self.entities.program.statements
        return any(isinstance(row, blocks.Preempt | blocks.FUnavail) for row in statements)


class Realness:
    """What can make an expression real: a number with a point in it, or a name that is real.

    The checker's types cannot say this. They call real whatever is not surely whole, so `X1+300` is
    real to them, though it may well be 300 thousandths. And they give a name no type, since that
    depends on which EQU was carried out last.
    """

    def __init__(self, expression: Expr) -> None:
        self.has_point = False
        self.names: set[str] = set()
        waiting = [expression]
        while waiting:
            node = waiting.pop()
            if isinstance(node, Number) and not node.whole:
                self.has_point = True
            elif isinstance(node, Name):
                self.names.add(node.name)
            elif isinstance(node, Operation) and node.operator in ("(", "+", "-", "#"):
                waiting += node.arguments


class RealChances:
    """Tells each TRANSFER whether its probability is a real number or a whole one.

    A real 1.0 is certainty, while a whole 1 is one in a thousand. The engine keeps every number as
    a float, so the difference is read from the text. A name is as its latest EQU made it, whatever
    PLUS has assigned to it since.
    """

    def __init__(self) -> None:
        self.real_names: set[str] = set()
        self.named: list[tuple[Chance, Realness]] = []  # the TRANSFERs for which names decide

    def add(self, chance: Chance, share: Expr) -> None:
        """Tell a new TRANSFER whether its probability is real, now and after each EQU."""
        realness = Realness(share)
        chance.is_real = self._is_real(realness)
        if realness.names and not realness.has_point:
            self.named.append((chance, realness))

    def note_equ(self, name: str, value: Realness) -> None:
        """Note that an EQU has given the name this value."""
        is_real = self._is_real(value)
        if is_real == (name in self.real_names):
            return
        if is_real:
            self.real_names.add(name)
        else:
            self.real_names.remove(name)
        for chance, realness in self.named:
            chance.is_real = self._is_real(realness)

    def _is_real(self, realness: Realness) -> bool:
        return realness.has_point or not realness.names.isdisjoint(self.real_names)
