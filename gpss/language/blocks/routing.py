"""The blocks that choose where a transaction goes, or make it wait for a condition."""

from __future__ import annotations

from enum import StrEnum

from gpss.language.entity_classes import EntityClass
from gpss.language.snas import CONDITIONS
from gpss.language.terms import RELATIONS, Expr, Sna
from gpss.language.verbs import Block, Mover, Role, Shape, may, need

_IF_FALSE = may("where to go if it is false", Role.EXIT)


class TransferMode(StrEnum):
    """How a TRANSFER chooses. The values of all but the first two are the model's keywords."""

    ALWAYS = "always"
    CHANCE = "chance"
    BOTH = "BOTH"
    ALL = "ALL"
    PICK = "PICK"
    FUNCTION = "FN"
    PARAMETER = "P"
    SUBROUTINE = "SBR"
    SIMULTANEOUS = "SIM"


class Transfer(Block):
    """Go to another block."""

    verb = "TRANSFER"
    shape = Shape.CHOICE
    can_hold = True
    operands = (
        may("a probability or a mode", Role.SPECIAL, words="BOTH ALL PICK FN P SBR SIM"),
        may("the first choice", Role.SPECIAL),
        may("the second choice", Role.SPECIAL),
        may("the step of mode ALL", default="1"),
    )
    mode: TransferMode
    first: Expr | None
    """None is the following block. In modes FN and P, this is the whole computed destination."""
    second: Expr | None = None
    """None is the following block, but in modes ALL and PICK it leaves only `first`."""
    share: Expr | None = None
    """The probability of going to `second`."""
    step: Expr
    link: Sna | None = None
    """In mode SBR, the parameter that is given this block's number."""
    example = """
            GENERATE  1
            TRANSFER  BOTH,,Lost  ; or `TRANSFER .3,,Lost`, or `TRANSFER ,Lost`
            SEIZE     Desk
            ADVANCE   2.5
            RELEASE   Desk
            TERMINATE 1
    Lost    TERMINATE
            START     2,NP
            SHOW      N$Lost      ; prints 4
    """

    @property
    def spans_blocks(self) -> bool:
        """Whether the choices are all the blocks from `first` to `second`."""
        return self.mode in (TransferMode.ALL, TransferMode.PICK)

    @property
    def exits(self) -> tuple[Expr, ...]:
        return tuple(choice for choice in (self.first, self.second) if choice)

    @property
    def places(self) -> tuple[Expr, ...]:
        return (self.link,) if self.link else ()

    @property
    def falls_through(self) -> bool:
        if self.mode in (TransferMode.CHANCE, TransferMode.BOTH, TransferMode.SIMULTANEOUS):
            return not (self.first and self.second)
        return self.first is None or self.mode is TransferMode.SUBROUTINE


class Conditional(Block):
    """A block that waits for a condition or, if it has somewhere else to go, branches on it."""

    shape = Shape.CHOICE
    needs_operator = True
    operator: str
    otherwise: Expr | None

    @property
    def can_refuse(self) -> bool:
        return self.otherwise is None


class Test(Conditional):
    """Wait for a relation to hold, or branch on it."""

    verb = "TEST"
    operators = RELATIONS
    left: Expr = need("the left side")
    right: Expr = need("the right side")
    otherwise: Expr | None = _IF_FALSE
    example = """
            GENERATE  1
            TEST L    Q$Line,3,Lost   ; without `Lost` it would wait here
            QUEUE     Line
            ADVANCE   100
            DEPART    Line
            TERMINATE 1
    Lost    TERMINATE 1
            START     7,NP
            SHOW      AC1         ; prints 10
    """


class Gate(Conditional):
    """Wait for a condition, or branch on it."""

    verb = "GATE"
    operators = (*CONDITIONS, "M", "NM")
    condition: Expr = need("the entity", Role.SPECIAL)
    """The operator and the entity together, as an expression that is 1 or 0."""
    otherwise: Expr | None = _IF_FALSE
    example = """
            GENERATE  1,,,1
            GATE LS   Door        ; waits until the switch is set
            TERMINATE 1
            GENERATE  30,,,1
            LOGIC S   Door
            TERMINATE
            START     1,NP
            SHOW      AC1         ; prints 30
    """


class Loop(Block):
    """Count a parameter down, and repeat until it is 0."""

    verb = "LOOP"
    shape = Shape.CHOICE
    counter: Sna = need("the parameter", Role.PARAMETER)
    start: Expr | None = may("where the loop starts", Role.EXIT)
    example = """
            GENERATE  ,,,1
            ASSIGN    Coats,3
    Paint   ADVANCE   5
            LOOP      Coats,Paint
            TERMINATE 1
            START     1,NP
            SHOW      AC1         ; prints 15
    """


class Execute(Block):
    """Do what another block does."""

    verb = "EXECUTE"
    block: Expr = need("the block", EntityClass.BLOCK)
    example = """
            GENERATE  ,,,1
    Add     SAVEVALUE Total+,5
            EXECUTE   Add
            TERMINATE 1
            START     1,NP
            SHOW      X$Total     ; prints 10
    """


class Displace(Block):
    """Send another transaction to a block."""

    verb = "DISPLACE"
    only = "world"
    mover = Mover.NONE
    transaction: Expr = need("its number")
    destination: Expr = need("where it goes", Role.DISPATCH)
    time_left: Sna | None = may("its parameter for the time left", Role.PARAMETER)
    otherwise: Expr | None = may("where to go if there is none", Role.EXIT)
    example = """
            GENERATE  ,,,1
            SAVEVALUE Sleeper,XN1
            ADVANCE   100
    Awake   SAVEVALUE Missed,P$Rest
            TERMINATE 1
            GENERATE  30,,,1
            DISPLACE  X$Sleeper,Awake,Rest
            TERMINATE
            START     1,NP
            SHOW      X$Missed    ; prints 70
    """
