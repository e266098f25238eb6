"""The blocks for assembly sets: a transaction and the copies that are made of it."""

from __future__ import annotations

from gpss.language.blocks.lifetime import PARAMETER_COUNTS, ParameterCounts
from gpss.language.entity_classes import EntityClass
from gpss.language.terms import Expr, Sna
from gpss.language.verbs import Block, Mover, Role, Shape, may, need


class Split(Block):
    """Make copies in the same assembly set."""

    verb = "SPLIT"
    shape = Shape.CHOICE
    count: Expr = need("how many", Role.WHOLE)
    destination: Expr | None = may("where they go", Role.DISPATCH)
    serial: Sna | None = may("a parameter for serial numbers", Role.PARAMETER)
    parameters: ParameterCounts = PARAMETER_COUNTS
    example = """
            GENERATE  ,,,1
            SPLIT     2,,Part     ; three parts, numbered 1, 2 and 3
            ADVANCE   (P$Part#10)
            ASSEMBLE  3           ; one goes on when all have come
            TERMINATE 1
            START     1,NP
            SHOW      AC1         ; prints 30
    """


class Meeting(Block):
    """A block in which a transaction waits for other members of its assembly set."""

    can_hold = True
    mover = Mover.NEVER


class Assemble(Meeting):
    """Merge members of an assembly set into the first to arrive."""

    verb = "ASSEMBLE"
    count: Expr = need("how many", Role.WHOLE)
    example = Split.example


class Gather(Meeting):
    """Hold members of an assembly set until enough have come."""

    verb = "GATHER"
    count: Expr = need("how many", Role.WHOLE)
    example = """
            GENERATE  ,,,1
            SPLIT     2,,Part
            ADVANCE   (P$Part#10)
            GATHER    3           ; all three go on together
            SAVEVALUE Times+,AC1
            TERMINATE 1
            START     3,NP
            SHOW      X$Times     ; prints 90
    """


class Match(Meeting):
    """Wait for a member of the same set at another MATCH."""

    verb = "MATCH"
    conjugate: Expr = need("that block", EntityClass.BLOCK)
    example = """
            GENERATE  ,,,1
            SPLIT     1,Slow
    Here    MATCH     There       ; waits for its copy
            TERMINATE 1
    Slow    ADVANCE   25
    There   MATCH     Here
            TERMINATE
            START     1,NP
            SHOW      AC1         ; prints 25
    """


class Adopt(Block):
    """Move the transaction to another assembly set."""

    verb = "ADOPT"
    only = "world"
    mover = Mover.ANY
    assembly_set: Expr = need("the set")
    example = """
            GENERATE  10
            ADOPT     1           ; strangers become one set
            ASSEMBLE  4           ; and make batches of four
            TERMINATE 1
            START     1,NP
            SHOW      AC1         ; prints 40
    """
