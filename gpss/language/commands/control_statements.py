"""GPSS/H's loops and branches. Each jump is a distance in commands, found by the checker."""

from __future__ import annotations

from gpss.language.terms import Ampervariable, Expr, Name
from gpss.language.verbs import ANY_NUMBER, Command, Role, need


class Jumping(Command):
    """A control statement that may go on somewhere other than at the next."""

    only = "h"
    partner: int = 0
    """The distance to the other end of a loop or of an IF, or to a GOTO's label."""

    @property
    def jumps(self) -> tuple[int, ...]:
        return (self.partner,)


class Do(Jumping):
    """Repeat the statements up to ENDDO."""

    verb = "DO"
    grammar = "binding"
    operands = (need("&I=first,last[,step]", Role.SPECIAL, repeats=ANY_NUMBER),)
    counter: Ampervariable
    first: Expr
    last: Expr
    step: Expr
    example = """
            INTEGER   &I
            DO        &I=1,2
            PUTPIC    &I
    Run *
            ENDDO
    * prints Run 1
    * prints Run 2
    """

    @property
    def places(self) -> tuple[Expr, ...]:
        return (self.counter,)


class EndDo(Jumping):
    """End a DO."""

    verb = "ENDDO"
    loop: Do | None = None
    example = Do.example


class Branch(Jumping):
    """A part of an IF. Its partner is the ENDIF, whose own is the IF."""

    example = """
            INTEGER   &N
            LET       &N=5
            IF        (&N<3)
            PUTSTRING ('few')
            ELSEIF    (&N<10)
            PUTSTRING ('some')
            ELSE
            PUTSTRING ('many')
            ENDIF
    * prints some
    """


class If(Branch):
    """Run the statements up to ENDIF on a condition."""

    verb = "IF"
    condition: Expr = need("the condition")
    branches: tuple[tuple[Expr, int], ...] = ()
    """Each condition in turn, with the distance to its part. An ELSE has the condition 1."""


class ElseIf(Branch):
    """Begin another branch of an IF."""

    verb = "ELSEIF"
    condition: Expr = need("the condition")


class Else(Branch):
    """Begin the last branch of an IF."""

    verb = "ELSE"


class EndIf(Branch):
    """End an IF."""

    verb = "ENDIF"


class Goto(Jumping):
    """Go to a labelled control statement."""

    verb = "GOTO"
    destination: Name = need("the label", Role.SPECIAL)
    example = """
            GOTO      LAST
            PUTSTRING ('skipped')
    LAST    HERE
            PUTSTRING ('done')
    * prints done
    """
