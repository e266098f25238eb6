"""The blocks that store values, search entities and gather statistics."""

from __future__ import annotations

from gpss.language.entity_classes import EntityClass
from gpss.language.snas import CONDITIONS, Attribute
from gpss.language.terms import EXTREMES, RELATIONS, Expr, Name, Place, Sna
from gpss.language.verbs import ANY_NUMBER, Block, Mover, Role, may, need

_SIGNED = "a `+` or `-` after it adds or subtracts"
_QUEUE = need("the queue", EntityClass.QUEUE)
_UNITS = may("how many units", Role.WHOLE, default="1")


class Store(Block):
    """A block that puts a value in a place."""

    only_notes = True
    mover = Mover.NONE
    place: Place
    value: Expr
    sign: int = 0
    """1 adds the value to what is there, -1 subtracts it, and 0 replaces what is there."""

    @property
    def places(self) -> tuple[Expr, ...]:
        return (self.place,)


class Assign(Store):
    """Set a parameter."""

    verb = "ASSIGN"
    mover = Mover.ANY
    operands = (
        need(f"the parameter; {_SIGNED}", Role.SPECIAL),
        need("the value"),
        may("a function to multiply it by", EntityClass.FUNCTION, only="world"),
        may(
            "a function to multiply it by, or the type",
            EntityClass.FUNCTION,
            words="PB PH PF PL",
            only="h",
        ),
        may("the type", Role.WORD, words="PB PH PF PL", only="h"),
    )
    example = """
            GENERATE  ,,,1
            ASSIGN    Weight,7
            ASSIGN    Weight+,2
            ADVANCE   P$Weight
            TERMINATE 1
            START     1,NP
            SHOW      AC1         ; prints 9
    """


class Savevalue(Store):
    """Set a savevalue."""

    verb = "SAVEVALUE"
    operands = (
        need(f"the savevalue; {_SIGNED}", Role.SPECIAL),
        need("the value"),
        may("the type", Role.WORD, default="XF", words="XB XH XF XL H F X", only="h"),
    )
    example = """
            GENERATE  1
            SAVEVALUE Takings+,15
            TERMINATE 1
            START     4,NP
            SHOW      X$Takings   ; prints 60
    """


class MSavevalue(Store):
    """Set an element of a matrix."""

    verb = "MSAVEVALUE"
    operands = (
        need(f"the matrix; {_SIGNED}", Role.SPECIAL),
        need("the row", Role.WHOLE),
        need("the column", Role.WHOLE),
        need("the value"),
        may("the type", Role.WORD, default="MX", words="MB MH MX ML H X", only="h"),
    )
    example = """
    Sales   MATRIX    ,2,3
            GENERATE  1
            MSAVEVALUE Sales+,2,3,10
            TERMINATE 1
            START     4,NP
            SHOW      MX$Sales(2,3)   ; prints 40
    """


class Index(Store):
    """Put a parameter plus a number in parameter 1."""

    verb = "INDEX"
    mover = Mover.ANY
    operands = (need("the parameter", Role.PARAMETER), need("the number"))
    example = """
            GENERATE  ,,,1
            ASSIGN    2,30
            INDEX     2,4
            ADVANCE   P1
            TERMINATE 1
            START     1,NP
            SHOW      AC1         ; prints 34
    """


class BLet(Store):
    """Set an ampervariable, a parameter, a savevalue or an element."""

    verb = "BLET"
    only = "h"
    grammar = "binding"
    operands = (need("target=value", Role.SPECIAL, repeats=ANY_NUMBER),)
    example = """
            INTEGER   &SOLD
            GENERATE  1
            BLET      &SOLD=&SOLD+2
            TERMINATE 1
            START     3,NP
            PUTPIC    &SOLD
    Sold *
    * prints Sold 6
    """


class Mark(Block):
    """Note the time."""

    verb = "MARK"
    only_notes = True
    mover = Mover.ANY
    parameter: Sna | None = may("a parameter, if not the mark time", Role.PARAMETER)
    example = """
            GENERATE  10
            ADVANCE   5
            MARK      Began
            ADVANCE   3
            SAVEVALUE Took,MP$Began
            TERMINATE 1
            START     1,NP
            SHOW      X$Took      ; prints 3
    """


class Logic(Block):
    """Set (S), reset (R) or invert (I) a switch."""

    verb = "LOGIC"
    operators = ("S", "R", "I")
    needs_operator = True
    mover = Mover.NONE
    operator: str
    switch: Expr = need("the switch", EntityClass.SWITCH)
    example = """
            GENERATE  30
            LOGIC I   Green       ; on, off, on
            TERMINATE 1
            START     3,NP
            SHOW      LS$Green    ; prints 1
    """


class Plus(Block):
    """Evaluate an expression for its effects."""

    verb = "PLUS"
    only = "world"
    mover = Mover.NONE
    expression: Expr = need("the expression")
    result: Sna | None = may("the parameter for its value", Role.PARAMETER)
    example = """
    Total   EQU       0
    PROCEDURE Add(Amount) Total = Total + Amount;
            GENERATE  1
            PLUS      (Add(5))
            TERMINATE 1
            START     3,NP
            SHOW      Total       ; prints 15
    """


class Integration(Block):
    """Switch the integration of a variable on or off."""

    verb = "INTEGRATION"
    only = "world"
    mover = Mover.NONE
    variable: Name = need("the variable", Role.SYMBOL)
    state: str = may("ON or OFF", Role.WORD, default="ON", words="ON OFF")
    example = """
    Level   EQU       0
    Level   INTEGRATE 2           ; rises by 2 in each unit of time
            GENERATE  10
            INTEGRATION Level,OFF
            TERMINATE 1
            START     3,NP
            SHOW      INT(Level+.5)   ; prints 20
    """


class Search(Block):
    """A block that tests each entity of a range, and puts what it finds in a parameter.

    A logical condition has become the relation `attribute NE 0`.
    """

    operators = (*RELATIONS, *EXTREMES, *CONDITIONS)
    needs_operator = True
    operator: str
    result: Sna = need("the parameter for the result", Role.PARAMETER)
    first: Expr = need("the first entity", Role.SPECIAL)
    last: Expr = need("the last entity", Role.SPECIAL)
    reference: Expr | None = may("what a relation compares with")
    attribute: Attribute = may("the class of SNA to compare, such as Q", Role.SPECIAL)


class Count(Search):
    """Count the entities that pass a test."""

    verb = "COUNT"
    mover = Mover.ANY
    example = """
            GENERATE  ,,,1
            SEIZE     2
            COUNT NU  Idle,1,5    ; of facilities 1 to 5
            SAVEVALUE Free,P$Idle
            RELEASE   2
            TERMINATE 1
            START     1,NP
            SHOW      X$Free      ; prints 4
    """


class Select(Search):
    """Find the first entity that passes a test."""

    verb = "SELECT"
    otherwise: Expr | None = may("where to go if there is none", Role.EXIT)
    example = """
            GENERATE  1
            SELECT MIN Lane,1,3,,Q    ; the shortest of queues 1 to 3
            QUEUE     P$Lane
            TERMINATE 1
            START     6,NP
            SHOW      Q3          ; prints 2
    """


class Queue(Block):
    """Join a queue, which gathers statistics of waiting."""

    verb = "QUEUE"
    takes = EntityClass.QUEUE
    queue: Expr = _QUEUE
    units: Expr = _UNITS
    example = """
            GENERATE  ,,,2
            QUEUE     Line
            SEIZE     Barber
            DEPART    Line        ; the waits are 0 and 10
            ADVANCE   10
            RELEASE   Barber
            TERMINATE 1
            START     2,NP
            SHOW      QT$Line     ; prints 5
    """


class Depart(Block):
    """Leave a queue."""

    verb = "DEPART"
    gives_back = EntityClass.QUEUE
    queue: Expr = _QUEUE
    units: Expr = _UNITS
    example = Queue.example


class Tabulate(Block):
    """Add an observation to a table."""

    verb = "TABULATE"
    only_notes = True
    mover = Mover.NONE
    table: Expr = need("the table", EntityClass.TABLE)
    weight: Expr = may("its weight", default="1")
    example = """
    Stay    TABLE     M1,10,10,5
            GENERATE  10,,,3
            ADVANCE   AC1         ; 10, 20 and 30
            TABULATE  Stay
            TERMINATE 1
            START     3,NP
            SHOW      TB$Stay     ; prints 20
    """
