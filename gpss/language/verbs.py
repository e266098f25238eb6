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

from collections.abc import Iterable, Iterator
from enum import Enum, StrEnum, auto
from functools import cached_property
from typing import Any, ClassVar, NamedTuple, get_args

from gpss.language.entity_classes import EntityClass
from gpss.language.records import Record
from gpss.language.terms import Expr, Name, Number, walk
from gpss.source.positions import Span

ANY_NUMBER = 10_000
"""As an operand's `repeats`: more than a statement has room for."""
_EXPRESSIONS = frozenset(get_args(Expr))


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
    # The names of the fields that are operands. The traits below are asked for very often.
    _by_role: ClassVar[dict[Role | EntityClass, list[str]]] = {}
    _entity_fields: ClassVar[list[tuple[EntityClass, str]]] = []

    origin: Origin

    def __init_subclass__(cls) -> None:
        """Move what `need` and `may` have declared from the fields to `operands`."""
        declared = [
            value._replace(name=name)
            for name, value in vars(cls).items()
            if isinstance(value, Operand)
        ]
        for operand in declared:
            delattr(cls, operand.name)
        if declared:
            cls.operands = (*cls.operands, *declared)
        super().__init_subclass__()  # Only now are the values in the class all defaults.
        cls._by_role, cls._entity_fields = {}, []
        for row in cls.operands:
            if row.name and isinstance(row.role, EntityClass):
                cls._entity_fields.append((row.role, row.name))
            elif row.name:
                cls._by_role.setdefault(row.role, []).append(row.name)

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

    @property
    def places(self) -> tuple[Expr, ...]:
        """The parameters, savevalues and variables into which it may put a value."""
        return self._operands_in(Role.PARAMETER)

    def _operands_in(self, role: Role) -> tuple[Expr, ...]:
        """The operands that have that role, without those that were left out."""
        if role not in self._by_role:
            return ()
        return tuple([operand for name in self._by_role[role] if (operand := getattr(self, name))])

    def entities(self) -> Iterator[tuple[EntityClass, Expr]]:
        """The operands that give the number of an entity, each with the entity's class."""
        for kind, name in self._entity_fields:
            if operand := getattr(self, name):
                yield kind, operand

    def roots(self) -> list[Expr]:
        """Each whole expression in the statement."""
        return _roots([self])

    def expressions(self) -> tuple[Expr, ...]:
        """Every node of every expression in the statement."""
        return self._nodes

    @cached_property
    def _nodes(self) -> tuple[Expr, ...]:
        return tuple(walk(*self.roots()))


def _roots(values: Iterable[object]) -> list[Expr]:
    """The expressions among the values, and in their tuples and records."""
    found: list[Any] = []
    for value in values:
        if type(value) in _EXPRESSIONS:
            found.append(value)
        elif type(value) is tuple:
            found += _roots(value)
        elif isinstance(value, Record):
            found += _roots([getattr(value, name) for name in value.fields])
    return found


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

    @cached_property
    def entity(self) -> Expr | None:
        """The first operand that gives the number of an entity."""
        for _, operand in self.entities():
            return operand
        return None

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

    creates = True  # It may be a GENERATE, so nothing after it is called unreachable.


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
