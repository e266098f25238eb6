"""The commands that define entities and give them values."""

from __future__ import annotations

from enum import Enum, StrEnum, auto

from gpss.language import blocks
from gpss.language.entity_classes import EntityClass
from gpss.language.records import Record
from gpss.language.terms import Expr, Place, Sna
from gpss.language.verbs import ANY_NUMBER, Block, Command, Role, Statement, may, need


class Range(Record):
    """The whole numbers from one to another, as in GPSS/H's `X1-X5`."""

    first: Expr
    last: Expr | None = None
    """None if it is just the one number."""


class Selection(Record):
    """One place or, in GPSS/H and classic GPSS, a range of them: `X1-X5`, `MH1(1-3,2)`."""

    first: Sna
    """With no indices, it is a whole matrix."""
    lasts: tuple[Expr | None, ...] = ()
    """For each argument of `first`, where its range ends, if it is one."""

    @property
    def ranges(self) -> list[Range]:
        """The range of each of the SNA's arguments."""
        lasts = self.lasts or [None] * len(self.first.arguments)
        pairs = zip(self.first.arguments, lasts, strict=True)
        return [Range(first=first, last=last) for first, last in pairs]


class Definition(Command):
    """A command that defines something to be evaluated each time that an SNA reads it."""


class Formula(Definition):
    """A definition by one expression."""

    grammar = "formula"
    formula: Expr = need("the expression", Role.SPECIAL)


class Variable(Formula):
    """Define a formula, read as V$name; in H and classic, in whole numbers."""

    verb = "VARIABLE"
    defines = EntityClass.VARIABLE
    example = """
    Cost    VARIABLE  X$Hours#25+10
            INITIAL   X$Hours,2
            SHOW      V$Cost      ; prints 60
    """


class FVariable(Formula):
    """Define a formula, read as V$name."""

    verb = "FVARIABLE"
    defines = EntityClass.VARIABLE
    example = """
    Rate    FVARIABLE 7/2
            SHOW      V$Rate#10   ; prints 35
    """


class BVariable(Formula):
    """Define a condition, read as BV$name."""

    verb = "BVARIABLE"
    defines = EntityClass.BVARIABLE
    example = """
    Quiet   BVARIABLE (Q$Line<3)&(F$Desk=0)
            SHOW      BV$Quiet    ; prints 1
    """


class FunctionType(StrEnum):
    """How a function finds its value. The values are the model's letters."""

    CONTINUOUS = "C"
    DISCRETE = "D"
    DISCRETE_ATTRIBUTE = "E"
    LIST = "L"
    LIST_ATTRIBUTE = "M"

    @property
    def is_list(self) -> bool:
        """Whether the argument is the position of a point."""
        return self in (FunctionType.LIST, FunctionType.LIST_ATTRIBUTE)


class Function(Definition):
    """Define a function, read as FN$name, by the points on the next lines."""

    verb = "FUNCTION"
    defines = EntityClass.FUNCTION
    operands = (
        need("the argument", Role.SPECIAL),
        need("the type (C, D, E, L or M) and the number of points", Role.SPECIAL),
        may("for type S, the classes that it names", Role.SPECIAL, only="h", repeats=ANY_NUMBER),
    )
    argument: Expr
    type: FunctionType
    points: tuple[tuple[Expr, Expr], ...]
    example = """
    Kind    FUNCTION  RN1,D3      ; 1, 2 or 3, with probabilities .2, .5 and .3
    .2,1/.7,2/1,3
    Ramp    FUNCTION  X$Load,C2   ; a straight line
    0,10/100,30
            INITIAL   X$Load,50
            SHOW      FN$Ramp     ; prints 20
    """

    @property
    def stream(self) -> Expr | None:
        """The number of the random stream, if the argument is one."""
        argument = self.argument
        if isinstance(argument, Sna) and argument.attribute.kind is EntityClass.STREAM:
            return argument.arguments[0]
        return None


class Equ(Command):
    """Give a name a value."""

    verb = "EQU"
    only = "world"
    defines = EntityClass.SYMBOL
    grammar = "formula"
    value: Expr = need("the expression")
    example = """
    Gap     EQU       12          ; `--set Gap=9` changes it
            GENERATE  Gap
            TERMINATE 1
            START     2,NP
            SHOW      AC1         ; prints 24
    """


class Let(Command):
    """Set an ampervariable, a savevalue or an element."""

    verb = "LET"
    only = "h"
    grammar = "binding"
    operands = (need("target=value", Role.SPECIAL, repeats=ANY_NUMBER),)
    place: Place
    value: Expr
    example = """
            REAL      &RATE
            LET       &RATE=1.0/4
            PUTPIC    &RATE
    Rate *.**
    * prints Rate 0.25
    """

    @property
    def places(self) -> tuple[Expr, ...]:
        return (self.place,)


class Initial(Command):
    """Set savevalues, switches, elements or a whole matrix."""

    verb = "INITIAL"
    grammar = "items"
    operands = (
        need("what to set", Role.SPECIAL, only="world"),
        may("the value", default="1", words="UNSPECIFIED", only="world"),
        need("X(name),value/LS(name)/...", Role.SPECIAL, only="h"),
    )
    settings: tuple[tuple[Selection, Expr], ...]
    example = """
            INITIAL   X$Stock,500
            INITIAL   LS$Door
            SHOW      X$Stock+LS$Door ; prints 501
    """

    @property
    def places(self) -> tuple[Expr, ...]:
        return tuple(selection.first for selection, _ in self.settings)


class Capacities(Statement):
    """A statement that sets the capacities of storages."""

    grammar = "items"
    capacities: tuple[tuple[Range, Expr], ...]
    """The numbers of the storages, each range with its capacity."""


class Storage(Capacities, Command):
    """Define a storage."""

    verb = "STORAGE"
    defines = EntityClass.STORAGE
    label_optional_in = "h"
    operands = (
        need("the capacity", Role.WHOLE, only="world"),
        need("a capacity, or with no label S(name),capacity/...", Role.SPECIAL, only="h"),
    )
    example = blocks.Enter.example


class BStorage(Capacities, Block):
    """STORAGE, as a block."""

    verb = "BSTORAGE"
    only = "h"
    operands = (need("S(name),capacity/...", Role.SPECIAL),)
    example = """
            STORAGE   S(DESKS),2
            GENERATE  60
            BSTORAGE  S(DESKS),5
            TERMINATE 1
            START     1,NP
            PUTPIC    R(DESKS)
    Free *
    * prints Free 5
    """


class Matrix(Command):
    """Define a matrix."""

    verb = "MATRIX"
    defines = EntityClass.MATRIX
    operands = (
        may("ignored", Role.IGNORED, only="world"),
        need("the type", Role.WORD, words="MB MH MX ML H X", only="h"),
        need("the rows"),
        may("the columns", default="1", only="world"),
        need("the columns", only="h"),
        may("a further dimension", default="1", only="world", repeats=4),
    )
    type: str
    """The name of the SNA that reads it, such as MX."""
    sizes: tuple[Expr, ...]
    example = blocks.MSavevalue.example


class TableMode(Enum):
    """What a TABLE counts in its classes."""

    VALUE = auto()
    DIFFERENCE = auto()
    """The change of the argument since the last TABULATE."""
    INTERARRIVAL = auto()
    RATE = auto()
    """The number of TABULATEs in each interval."""


class Histogram(Command):
    """A command that defines a frequency table."""

    defines = EntityClass.TABLE
    first_limit: Expr
    width: Expr
    classes: Expr


_FIRST_LIMIT = need("the upper limit of the first class")
_WIDTH = need("the width of a class")


class Table(Histogram):
    """Define a frequency table."""

    verb = "TABLE"
    operands = (
        may("what to observe", only="world"),
        need(
            "what to observe (with `-` after it, its change), IA or RT",
            Role.SPECIAL,
            words="IA RT",
            only="h",
        ),
        _FIRST_LIMIT,
        _WIDTH,
        need("the number of classes", Role.WHOLE, only="world"),
        need("the number of classes, after W if weighted", Role.SPECIAL, only="h"),
        may("the interval of mode RT", only="h"),
    )
    argument: Expr | None
    mode: TableMode = TableMode.VALUE
    interval: Expr | None = None
    weighted: bool = False
    example = blocks.Tabulate.example


class QTable(Histogram):
    """Define a table of the stays in a queue."""

    verb = "QTABLE"
    queue: Expr = need("the queue", EntityClass.QUEUE)
    first_limit: Expr = _FIRST_LIMIT
    width: Expr = _WIDTH
    classes: Expr = need("the number of classes", Role.WHOLE)
    example = """
    Waits   QTABLE    Line,0,5,10
            GENERATE  10
            QUEUE     Line
            ADVANCE   4
            DEPART    Line        ; no TABULATE is needed
            TERMINATE 1
            START     3,NP
            SHOW      TB$Waits    ; prints 4
    """


class Integrate(Command):
    """Integrate a variable as the clock advances."""

    verb = "INTEGRATE"
    only = "world"
    defines = EntityClass.SYMBOL
    derivative: Expr = need("the derivative")
    threshold: Expr | None = may("a threshold")
    arrival: Expr | None = may("where its crossing sends a new transaction", Role.DISPATCH)
    second_threshold: Expr | None = may("a second threshold")
    second_arrival: Expr | None = may("where its crossing sends one", Role.DISPATCH)
    example = """
    Level   EQU       0
    Level   INTEGRATE 4,100,Full  ; a tank fills at 4 a minute
    Full    TERMINATE 1
            START     1,NP
            SHOW      INT(AC1+.5) ; prints 25
    """

    @property
    def crossings(self) -> list[tuple[Expr, Expr]]:
        """Each threshold, with the block to which its crossing sends a new transaction."""
        pairs = (self.threshold, self.arrival), (self.second_threshold, self.second_arrival)
        return [(level, block) for level, block in pairs if level and block]
