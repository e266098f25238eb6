"""The blocks that make, delay, rank, trace and destroy transactions."""

from __future__ import annotations

import re
from collections.abc import Sequence

from gpss.language.entity_classes import EntityClass
from gpss.language.terms import Expr, Number, Sna, Text, bare
from gpss.language.verbs import Block, Mover, Role, Shape, may, need

ParameterCounts = tuple[tuple[str, int], ...]
"""In GPSS/H and classic GPSS, the types of a transaction's parameters, each with their number."""

PARAMETER_COUNTS = may(
    "a count of parameters, such as 4PH or 2PL", Role.SPECIAL, only="h", repeats=4
)
_NUMERAL = re.compile(r"[-+0-9.Ee\s]*")
_SPREAD = "the half-width of a uniform spread, or a function to multiply by"


def usual_type(types: Sequence[str]) -> str:
    """The type that `P1` has in a transaction whose parameters are of these types."""
    return "PH" if "PH" in types or not types else types[0]


class Timed(Block):
    """A block that draws a time from a mean and a modifier."""

    mean: Expr
    modifier: Expr | None

    @property
    def multiplies(self) -> bool:
        """Whether the modifier is a bare function, which multiplies the mean and is no spread."""
        modifier = self.modifier
        return isinstance(modifier, Sna) and modifier.attribute.kind is EntityClass.FUNCTION


class Generate(Timed):
    """Make transactions."""

    verb = "GENERATE"
    shape = Shape.SOURCE
    creates = True
    mover = Mover.NEVER
    mean: Expr = may("the mean time between arrivals, or a file of recorded arrivals", default="0")
    modifier: Expr | None = may(f"{_SPREAD}; or the file's column of times", Role.MODIFIER)
    offset: Expr | None = may("the time of the first arrival")
    limit: Expr | None = may("how many to make", Role.WHOLE)
    priority: Expr = may("their priority", Role.WHOLE, default="0")
    parameters: ParameterCounts = PARAMETER_COUNTS
    example = """
            GENERATE  10,,5       ; one at 5, and then one every 10
            TERMINATE 1
            START     3,NP
            SHOW      AC1         ; prints 25
    """

    @property
    def file(self) -> str:
        """The file of recorded arrivals, if operand A is a string that is not a numeral."""
        mean = bare(self.mean)
        return mean.value if isinstance(mean, Text) and not _NUMERAL.fullmatch(mean.value) else ""


class Advance(Timed):
    """Hold the transaction for a time."""

    verb = "ADVANCE"
    shape = Shape.DELAY
    can_hold = True
    mean: Expr = may("the mean time", default="0")
    modifier: Expr | None = may(_SPREAD, Role.MODIFIER)
    example = """
            GENERATE  10
            ADVANCE   4           ; `4,1` would be from 3 to 5
            TERMINATE 1
            START     1,NP
            SHOW      AC1         ; prints 14
    """


class Terminate(Block):
    """Destroy the transaction."""

    verb = "TERMINATE"
    shape = Shape.SINK
    count: Expr = may("what to take off the termination count", Role.WHOLE, default="0")
    example = """
            GENERATE  7
    Gone    TERMINATE             ; customers do not end the run
            GENERATE  480
            TERMINATE 1           ; the timer does
            START     1,NP
            SHOW      N$Gone      ; prints 68
    """

    @property
    def falls_through(self) -> bool:
        return False

    @property
    def counts_down(self) -> bool:
        """Whether it may lower the termination count."""
        return not (isinstance(self.count, Number) and self.count.value < 1)


class Priority(Block):
    """Change the priority."""

    verb = "PRIORITY"
    priority: Expr = need("the priority", Role.WHOLE)
    yields: bool = may("BU: let others move first", Role.FLAG, words="BU BUFFER YIELD")
    example = """
            GENERATE  1
            PRIORITY  5           ; served before those of priority 0 to 4
            SAVEVALUE Rank,PR
            TERMINATE 1
            START     1,NP
            SHOW      X$Rank      ; prints 5
    """


class Buffer(Block):
    """Let other transactions move first."""

    verb = "BUFFER"
    example = """
            GENERATE  ,,,1
            SPLIT     1,Copy
            BUFFER                ; the copy moves before its parent goes on
            SAVEVALUE Seen,N$Copy
    Copy    TERMINATE 1
            START     2,NP
            SHOW      X$Seen      ; prints 1
    """


class Trace(Block):
    """Log each move of the transaction."""

    verb = "TRACE"
    mover = Mover.ANY
    example = """
            GENERATE  10
            TRACE                 ; its moves are logged from here
            ADVANCE   4
            UNTRACE               ; to here
            TERMINATE 1
            START     1,NP
            SHOW      AC1         ; prints 14
    """


class Untrace(Block):
    """Stop logging the transaction."""

    verb = "UNTRACE"
    mover = Mover.ANY
    example = Trace.example
