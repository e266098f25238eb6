"""The blocks for facilities, which serve one transaction at a time, and for storages."""

from __future__ import annotations

from gpss.language.entity_classes import EntityClass
from gpss.language.terms import Expr, Sna
from gpss.language.verbs import Block, Mover, Role, may, need

_FACILITY = need("the facility", EntityClass.FACILITY)
_STORAGE = need("the storage", EntityClass.STORAGE)
_UNITS = may("how many units", Role.WHOLE, default="1")
_OWNER_EXIT = may("where the owner goes", Role.DISPATCH)
_TIME_LEFT = may("its parameter for the time left", Role.PARAMETER)


class Claim(Block):
    """A block before which a transaction waits until it can have a facility or a storage."""

    @property
    def can_refuse(self) -> bool:
        return True


class Seize(Claim):
    """Take a facility, or wait for it."""

    verb = "SEIZE"
    takes = EntityClass.FACILITY
    facility: Expr = _FACILITY
    example = """
            GENERATE  ,,,2
            SEIZE     Barber      ; the second customer waits here
            ADVANCE   10
            RELEASE   Barber
            TERMINATE 1
            START     2,NP
            SHOW      AC1         ; prints 20
    """


class Release(Block):
    """Give up a facility."""

    verb = "RELEASE"
    gives_back = EntityClass.FACILITY
    facility: Expr = _FACILITY
    example = Seize.example


class Preempt(Claim):
    """Take a facility from its owner."""

    verb = "PREEMPT"
    takes = EntityClass.FACILITY
    facility: Expr = _FACILITY
    by_priority: bool = may("PR: only from a lower priority", Role.FLAG, words="PR")
    owner_exit: Expr | None = _OWNER_EXIT
    time_left: Sna | None = _TIME_LEFT
    removes: bool = may("RE: the owner gives up its claim", Role.FLAG, words="RE")
    example = """
            GENERATE  ,,,1
            SEIZE     Doctor
            ADVANCE   10          ; interrupted for 3
            RELEASE   Doctor
            TERMINATE 1
            GENERATE  4,,,1
            PREEMPT   Doctor
            ADVANCE   3
            RETURN    Doctor
            TERMINATE
            START     1,NP
            SHOW      AC1         ; prints 13
    """


class Return(Block):
    """Give up a preempted facility."""

    verb = "RETURN"
    gives_back = EntityClass.FACILITY
    facility: Expr = _FACILITY
    example = Preempt.example


class FUnavail(Block):
    """Make a facility unavailable."""

    verb = "FUNAVAIL"
    mover = Mover.NONE
    facility: Expr = _FACILITY
    owner_mode: str = may("the owner gives up (RE) or continues (CO)", Role.WORD, words="RE CO")
    owner_exit: Expr | None = _OWNER_EXIT
    time_left: Sna | None = _TIME_LEFT
    preempted_mode: str = may(
        "the preempted give up (RE) or continue (CO)", Role.WORD, words="RE CO"
    )
    preempted_exit: Expr | None = may("where they go", Role.DISPATCH)
    waiting_mode: str = may("those waiting give up (RE) or continue (CO)", Role.WORD, words="RE CO")
    waiting_exit: Expr | None = may("where they go", Role.DISPATCH)
    example = """
            GENERATE  ,,,1
            SEIZE     Lathe
            ADVANCE   10          ; stands still during the repair
            RELEASE   Lathe
            TERMINATE 1
            GENERATE  4,,,1
            FUNAVAIL  Lathe
            ADVANCE   30
            FAVAIL    Lathe
            TERMINATE
            START     1,NP
            SHOW      AC1         ; prints 40
    """


class FAvail(Block):
    """Make a facility available."""

    verb = "FAVAIL"
    mover = Mover.NONE
    facility: Expr = _FACILITY
    example = FUnavail.example


class Enter(Claim):
    """Take units of a storage, or wait for them."""

    verb = "ENTER"
    takes = EntityClass.STORAGE
    storage: Expr = _STORAGE
    units: Expr = _UNITS
    example = """
    Tellers STORAGE   2
            GENERATE  ,,,3
            ENTER     Tellers     ; the third customer waits here
            ADVANCE   10
            LEAVE     Tellers
            TERMINATE 1
            START     3,NP
            SHOW      AC1         ; prints 20
    """


class Leave(Block):
    """Give back units of a storage."""

    verb = "LEAVE"
    gives_back = EntityClass.STORAGE
    mover = Mover.NONE
    storage: Expr = _STORAGE
    units: Expr = _UNITS
    example = Enter.example


class SUnavail(Block):
    """Make a storage unavailable."""

    verb = "SUNAVAIL"
    mover = Mover.NONE
    storage: Expr = _STORAGE
    example = """
    Shop    STORAGE   5
            GENERATE  ,,,1
            SUNAVAIL  Shop
            ADVANCE   60
            SAVAIL    Shop
            TERMINATE
            GENERATE  10,,,1
            ENTER     Shop        ; waits until it opens
            LEAVE     Shop
            TERMINATE 1
            START     1,NP
            SHOW      AC1         ; prints 60
    """


class SAvail(Block):
    """Make a storage available."""

    verb = "SAVAIL"
    mover = Mover.NONE
    storage: Expr = _STORAGE
    example = SUnavail.example
