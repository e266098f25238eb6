"""The blocks for user chains, on which transactions wait, and for groups, which only list them."""

from __future__ import annotations

from enum import Enum, auto
from typing import ClassVar

from gpss.language.entity_classes import EntityClass
from gpss.language.terms import EXTREMES, RELATIONS, Expr, Sna
from gpss.language.verbs import Block, Mover, Role, may, need

_CHAIN = need("the chain", EntityClass.CHAIN)
_GROUP = need("the group", EntityClass.GROUP)
_IF_NONE = may("where to go if there is none", Role.EXIT)
_IF_TOO_FEW = may("where to go if there are none, or too few", Role.EXIT)
_HOW_MANY = may("how many at most", Role.LIMIT, default="ALL", words="ALL")
_TESTED = may("the parameter to test, or PR", Role.ATTRIBUTE, words="PR")
_REFERENCE = may("what to compare it with")


class ChainOrder(Enum):
    """Where LINK puts a transaction on its chain."""

    FIFO = auto()
    LIFO = auto()
    BY_KEY = auto()


class Link(Block):
    """Wait on a user chain."""

    verb = "LINK"
    takes = EntityClass.CHAIN
    can_hold = True
    chain: Expr = _CHAIN
    key: Expr | None = need(
        "the order: FIFO, LIFO, a parameter (least first) or another value (greatest first)",
        Role.SPECIAL,
        words="FIFO LIFO",
    )
    bypass: Expr | None = may("where to go while the link indicator is off", Role.EXIT)
    order: ChainOrder
    example = """
            GENERATE  1,,,3
            LINK      Stack,LIFO
    Out     SAVEVALUE Waited,M1
            TERMINATE 1
            GENERATE  10
            UNLINK    Stack,Out,1 ; takes the one that came last, at 3
            TERMINATE
            START     1,NP
            SHOW      X$Waited    ; prints 7
    """

    @property
    def falls_through(self) -> bool:
        return False


class Choosing(Block):
    """A block that picks those members whose `tested` stands in a relation to `reference`."""

    operators: ClassVar[tuple[str, ...]] = RELATIONS + EXTREMES
    operator: str
    """Empty if none is written, which means E."""
    tested: Sna | None
    reference: Expr | None
    otherwise: Expr | None


class Unlink(Choosing):
    """Take transactions off a user chain."""

    verb = "UNLINK"
    operators = RELATIONS
    gives_back = EntityClass.CHAIN
    mover = Mover.NONE
    chain: Expr = _CHAIN
    destination: Expr = need("where they go", Role.DISPATCH)
    limit: Expr | None = _HOW_MANY
    tested: Sna | None = may(
        "BACK, a Boolean variable, or a parameter to test", Role.SPECIAL, words="BACK"
    )
    reference: Expr | None = _REFERENCE
    otherwise: Expr | None = _IF_NONE
    from_back: bool
    example = Link.example

    @property
    def is_boolean(self) -> bool:
        """Whether `tested` is a Boolean variable, which is compared with nothing."""
        return self.tested is not None and self.tested.attribute.kind is EntityClass.BVARIABLE


class Join(Block):
    """Join a group, or add a number to one."""

    verb = "JOIN"
    group: Expr = _GROUP
    number: Expr | None = may("the number")
    example = """
            GENERATE  1
            JOIN      Inside
            ADVANCE   3.5
            REMOVE    Inside
            TERMINATE 1
            START     1,NP
            SHOW      GT$Inside   ; prints 3
    """


class Remove(Choosing):
    """Leave a group, or take members out of it."""

    verb = "REMOVE"
    group: Expr = _GROUP
    limit: Expr | None = _HOW_MANY
    number: Expr | None = may("the number to take out of a numeric group")
    tested: Sna | None = _TESTED
    reference: Expr | None = _REFERENCE
    otherwise: Expr | None = _IF_TOO_FEW
    chooses: bool
    """It picks members, and does not just take out the number or the transaction itself."""
    example = Join.example


class Examine(Block):
    """Test membership of a group."""

    verb = "EXAMINE"
    group: Expr = _GROUP
    number: Expr | None = may("the number to look for, if not the transaction")
    otherwise: Expr = need("where to go if it is no member", Role.EXIT)
    example = """
            GENERATE  1
            EXAMINE   Seen,(AC1@3),New
            TERMINATE 1
    New     JOIN      Seen,(AC1@3)    ; only 1, 2 and 0 are ever new
            TERMINATE 1
            START     10,NP
            SHOW      N$New       ; prints 3
    """


class Scan(Choosing):
    """Find a member of a group, and copy an attribute of it."""

    verb = "SCAN"
    group: Expr = _GROUP
    tested: Sna | None = _TESTED
    reference: Expr | None = _REFERENCE
    source: Sna | None = may("the parameter to copy, or PR", Role.ATTRIBUTE, words="PR")
    target: Sna | None = may("the parameter to copy it to", Role.PARAMETER)
    otherwise: Expr | None = _IF_NONE
    example = """
            GENERATE  1,,,3
            ASSIGN    Size,(AC1#10)
            JOIN      Orders
            ADVANCE   100
            TERMINATE
            GENERATE  5
            SCAN MAX  Orders,Size,,Size,Found
            SAVEVALUE Largest,P$Found
            TERMINATE 1
            START     1,NP
            SHOW      X$Largest   ; prints 30
    """


class Alter(Choosing):
    """Change an attribute of a group's members."""

    verb = "ALTER"
    mover = Mover.NONE
    group: Expr = _GROUP
    limit: Expr | None = _HOW_MANY
    target: Sna = need("the parameter to set, or PR", Role.ATTRIBUTE, words="PR")
    value: Expr = need("its new value")
    tested: Sna | None = _TESTED
    reference: Expr | None = _REFERENCE
    otherwise: Expr | None = _IF_TOO_FEW
    example = """
            GENERATE  1,,,3
            JOIN      Goods
            ADVANCE   10
            SAVEVALUE Takings+,P$Price
            TERMINATE 1
            GENERATE  5,,,1
            ALTER     Goods,ALL,Price,20
            TERMINATE
            START     3,NP
            SHOW      X$Takings   ; prints 60
    """

    @property
    def places(self) -> tuple[Expr, ...]:
        return (self.target,)
