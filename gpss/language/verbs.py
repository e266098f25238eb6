"""How a block or a command is declared: its record's base classes, its operands and its traits.

A record's class is the whole declaration. Its docstring is the help, its fields are the operands
in the order in which they are written, and its class attributes are the traits:

    class Seize(Block):
        \"\"\"Take a facility, or wait for it.\"\"\"

        verb = "SEIZE"
        takes = EntityClass.FACILITY
        facility: Expr = need("the facility", EntityClass.FACILITY)
"""

from __future__ import annotations

from collections.abc import Iterator
from enum import Enum, StrEnum, auto
from functools import cached_property
from typing import Any, ClassVar, NamedTuple

from gpss.language.entity_classes import EntityClass
from gpss.language.records import Record
from gpss.language.terms import Expr, Name, Number, walk
from gpss.source.positions import Span

ANY_NUMBER = 10_000
"""As an operand's `repeats`: more than a statement has room for."""


class Role(StrEnum):
    """How an operand is checked, if it does not give the number of an entity."""

    VALUE = "value"
    WHOLE = "whole"
    """A value of which only the whole part counts."""
    MODIFIER = "modifier"
    """A value, except that classic GPSS keeps the fraction of a function here."""
    EXIT = "exit"
    """A block to which the transaction itself may go."""
    DISPATCH = "dispatch"
    """A block to which other transactions are sent."""
    PARAMETER = "parameter"
    """A parameter's name or number. The field is the `Sna` of that parameter."""
    ATTRIBUTE = "attribute"
    """The same, or PR."""
    LIMIT = "limit"
    """A count, or ALL. The field is None for ALL."""
    WORD = "word"
    """One of its keywords. The field is that word."""
    FLAG = "flag"
    """One of its keywords. The field says whether it was given."""
    SYMBOL = "symbol"
    """The name of a user variable."""
    IGNORED = "ignored"
    SPECIAL = "special"
    """The checker has a builder for the statement, which reads this operand itself."""


class Operand(NamedTuple):
    """One operand, as a model writes it."""

    meaning: str
    role: Role | EntityClass
    required: bool
    default: str = ""
    """A number, which the checker fills in, or the keyword that is assumed."""
    keywords: tuple[str, ...] = ()
    only: str = ""
    """The one family of dialects that has it, if both do not."""
    repeats: int = 1
    """How many operands in a row it stands for. If more than one, the field is a tuple."""
    name: str = ""
    """The record's field, unless the statement's builder makes other fields of it."""


def need(
    meaning: str,
    role: Role | EntityClass = Role.VALUE,
    *,
    words: str = "",
    only: str = "",
    repeats: int = 1,
) -> Any:
    """Declare an operand that must be written."""
    return Operand(meaning, role, True, "", tuple(words.split()), only, repeats)


def may(
    meaning: str,
    role: Role | EntityClass = Role.VALUE,
    *,
    default: str = "",
    words: str = "",
    only: str = "",
    repeats: int = 1,
) -> Any:
    """Declare an operand that may be left out. Without a default, the field is then empty."""
    return Operand(meaning, role, False, default, tuple(words.split()), only, repeats)


class Origin(NamedTuple):
    """Where and how a statement is written."""

    span: Span
    """The verb."""
    extent: Span
    """The verb and its operands."""
    text: str = ""
    """The operator and the operands, as written."""
    label: Name | Number | None = None
    """In GPSS/H and classic GPSS, a label that names an entity has become its number."""
    operands: tuple[str, ...] = ()
    """Each operand as written, or empty if it is left out."""

    @property
    def comment(self) -> str:
        """What follows the operands on the line, without the `;` or `*` that marks it."""
        return self.extent.line_text[self.extent.end :].strip().lstrip(";*").strip()


class Statement(Record):
    """A checked block, command or PLUS procedure."""

    verb: ClassVar[str] = ""
    """Empty for a class that only holds what its subclasses share."""
    only: ClassVar[str] = ""
    """The one family of dialects that has it, `world` or `h`, if both do not."""
    operands: ClassVar[tuple[Operand, ...]] = ()
    """Gathered from the fields. A class lists them itself if they are not fields one for one."""
    operators: ClassVar[tuple[str, ...]] = ()
    """The words that may stand between the verb and the operands, for the field `operator`."""
    needs_operator: ClassVar[bool] = False
    grammar: ClassVar[str] = "operands"
    """`formula` if blanks are free in it, or another start rule of GPSS/H's grammar."""
    defines: ClassVar[EntityClass | None] = None
    """The class of entity that its label names."""
    label_optional_in: ClassVar[str] = ""
    """A family of dialects in which it `defines` an entity only if it has a label."""
    example: ClassVar[str] = ""
    """A whole model that uses it. Comments that start with `prints` give all its output."""

    origin: Origin

    def __init_subclass__(cls) -> None:
        super().__init_subclass__()
        declared = [
            value._replace(name=name)
            for name, value in vars(cls).items()
            if isinstance(value, Operand)
        ]
        for operand in declared:
            delattr(cls, operand.name)
        if declared:
            cls.operands = (*cls.operands, *declared)

    @property
    def span(self) -> Span:
        return self.origin.span

    @property
    def text(self) -> str:
        return self.origin.text

    @property
    def label(self) -> Name | Number | None:
        return self.origin.label

    @property
    def exits(self) -> tuple[Expr, ...]:
        """The operands that name a block to which the transaction itself may go."""
        return self._operands_in(Role.EXIT)

    @property
    def dispatches(self) -> tuple[Expr, ...]:
        """The operands that name a block to which it sends other transactions."""
        return self._operands_in(Role.DISPATCH)

    def _operands_in(self, role: Role) -> tuple[Expr, ...]:
        found = (getattr(self, row.name) for row in self.operands if row.role is role and row.name)
        return tuple(operand for operand in found if operand)

    def entities(self) -> Iterator[tuple[EntityClass, Expr]]:
        """The operands that give the number of an entity, each with the entity's class."""
        for row in self.operands:
            if isinstance(row.role, EntityClass) and (operand := getattr(self, row.name, None)):
                yield row.role, operand

    def roots(self) -> Iterator[Expr]:
        """Each whole expression in the statement."""
        return _roots(self)

    def expressions(self) -> Iterator[Expr]:
        """Every node of every expression in the statement."""
        return iter(self._nodes)

    @cached_property
    def _nodes(self) -> tuple[Expr, ...]:
        return tuple(node for root in self.roots() for node in walk(root))


def _roots(value: object) -> Iterator[Expr]:
    """The expressions in a field, which may hold them in tuples and records."""
    if isinstance(value, Expr):
        yield value
    elif isinstance(value, Record):
        for name in value.fields:
            yield from _roots(getattr(value, name))
    elif type(value) is tuple:
        for member in value:
            yield from _roots(member)


class Shape(StrEnum):
    """How a block is drawn in a diagram."""

    PLAIN = "plain"
    SOURCE = "source"
    SINK = "sink"
    DELAY = "delay"
    CHOICE = "choice"


class Mover(Enum):
    """What transaction a block needs if it is typed as a command."""

    NONE = auto()
    ANY = auto()
    """The last active one, even if it has come to rest."""
    READY = auto()
    """One that is about to move."""
    NEVER = auto()
    """It can only be a block of the model."""


class Block(Statement):
    """A statement that transactions enter."""

    shape: ClassVar[Shape] = Shape.PLAIN
    takes: ClassVar[EntityClass | None] = None
    """The class of the `entity` that a transaction takes or joins here."""
    gives_back: ClassVar[EntityClass | None] = None
    """The class of the `entity` that a transaction gives back or leaves here."""
    creates: ClassVar[bool] = False
    """Transactions start here, and none can enter."""
    can_hold: ClassVar[bool] = False
    """A transaction may rest in it for the block's own sake, and not because the next refuses."""
    only_notes: ClassVar[bool] = False
    """It stores or writes a value, and neither moves nor delays any transaction."""
    mover: ClassVar[Mover] = Mover.READY

    replaces: int = 0
    """For a block that GPSS/H redefines between runs, the number of the block that it replaces."""

    @property
    def entity(self) -> Expr | None:
        """The first operand that gives the number of an entity."""
        return next((operand for _, operand in self.entities()), None)

    @property
    def can_refuse(self) -> bool:
        """Whether a transaction may have to wait before it, in the previous block."""
        return False

    @property
    def falls_through(self) -> bool:
        """Whether a transaction may go on from it to the following block."""
        return True


class Unreadable(Block):
    """Keeps the place of a block that has an error, so that the others keep their numbers."""

    creates = True  # for all that is known, so nothing after it is called unreachable


class Command(Statement):
    """A statement that is carried out once, in its turn. GPSS/H calls it a control statement."""

    runs: ClassVar[bool] = False
    """It makes transactions move."""

    @property
    def jumps(self) -> tuple[int, ...]:
        """Where control may go other than on, each as a distance in commands from this one."""
        return ()


def stand_in(span: Span) -> Statement:
    """A statement with no verb, on which to lay a fault that belongs to no real one."""
    return Statement(origin=Origin(span, span))
