"""The commands that run a model, start it afresh, and show what it has done."""

from __future__ import annotations

from gpss.language import blocks
from gpss.language.commands.defining import Selection
from gpss.language.entity_classes import EntityClass
from gpss.language.terms import Call, Expr
from gpss.language.verbs import ANY_NUMBER, Block, Command, Role, Statement, may, need

_SPARED = may(
    "the entities to spare, such as F1 or Q2-Q4", Role.SPECIAL, only="h", repeats=ANY_NUMBER
)


class Start(Command):
    """Run until the termination count is used up, and report."""

    verb = "START"
    runs = True
    count: Expr = need("the termination count", Role.WHOLE)
    silent: bool = may("NP: no report", Role.FLAG, words="NP")
    snap: Expr | None = may("the snap interval (H and classic)")
    chains: Expr | None = may("1: report the chains (H and classic)")
    example = blocks.Terminate.example


class Stop(Command):
    """Stop before a transaction enters a block."""

    verb = "STOP"
    only = "world"
    transaction: Expr | None = may("its number, if not any")
    block: Expr | None = may("the block, if not any", EntityClass.BLOCK)
    state: str = may("ON or OFF", Role.WORD, default="ON", words="ON OFF")
    example = """
            GENERATE  10
    Gone    TERMINATE 1
            STOP      2,Gone
            START     5,NP
    * prints Stopped at time 20: transaction 2 is about to enter block 2, TERMINATE 1 (line 2)
            STOP      ,,OFF
            CONTINUE
            SHOW      AC1         ; prints 50
    """


class Continue(Command):
    """Resume a run that was stopped."""

    verb = "CONTINUE"
    only = "world"
    runs = True
    example = Stop.example


class Step(Command):
    """Run for a number of block entries."""

    verb = "STEP"
    only = "world"
    runs = True
    count: Expr = need("how many", Role.WHOLE)
    example = """
            GENERATE  10
            ADVANCE   4
            TERMINATE 1
            STEP      2
    * prints Stopped at time 10: transaction 1 is in block 2, ADVANCE 4 (line 2)
    """


class Conduct(Command):
    """Run a PLUS experiment."""

    verb = "CONDUCT"
    only = "world"
    runs = True
    grammar = "formula"
    call: Call | None = may("the call", Role.SPECIAL)
    example = """
            GENERATE  10
            TERMINATE 1
    EXPERIMENT Twice() BEGIN
       DoCommand("START 1,NP");
       DoCommand("START 2,NP");
    END;
            CONDUCT   Twice()
            SHOW      AC1         ; prints 30
    """


class Halt(Command):
    """Drop the commands that follow."""

    verb = "HALT"
    only = "world"
    example = """
            SHOW      1           ; prints 1
            HALT
            SHOW      2
    """


class Exit(Command):
    """Run no more commands."""

    verb = "EXIT"
    only = "world"
    status: Expr | None = may("ignored")
    example = """
            SHOW      1           ; prints 1
            EXIT
            SHOW      2
    """


class Resetting(Statement):
    """A statement that starts the statistics afresh."""

    spared: tuple[Selection, ...] = _SPARED


class Reset(Resetting, Command):
    """Start the statistics afresh."""

    verb = "RESET"
    example = """
            GENERATE  10
    Gone    TERMINATE 1
            START     5,NP        ; the warm-up
            RESET
            START     2,NP
            SHOW      N$Gone      ; prints 2
    """


class BReset(Resetting, Block):
    """RESET, as a block."""

    verb = "BRESET"
    only = "h"
    example = """
            GENERATE  100,,,1
            BRESET
            ADVANCE   7
            TERMINATE 1
            START     1,NP
            PUTPIC    C1
    Measured for *
    * prints Measured for 7
    """


class Clearing(Statement):
    """A statement that takes the model back to time 0."""

    data: str = may(
        "OFF keeps savevalues, matrices and switches",
        Role.WORD,
        default="ON",
        words="ON OFF",
        only="world",
    )
    spared: tuple[Selection, ...] = _SPARED


class Clear(Clearing, Command):
    """Go back to time 0, with no transactions."""

    verb = "CLEAR"
    example = """
            GENERATE  10
            TERMINATE 1
            START     5,NP
            CLEAR
            START     2,NP
            SHOW      AC1         ; prints 20
    """


class BClear(Clearing, Block):
    """CLEAR, as a block."""

    verb = "BCLEAR"
    only = "h"
    example = """
            INTEGER   &DAYS
            GENERATE  8
            BLET      &DAYS=&DAYS+1
            TEST L    &DAYS,3,LAST
            BCLEAR
    LAST    TERMINATE 1
            START     1,NP
            PUTPIC    (&DAYS,AC1)
    Day * ends at *
    * prints Day 3 ends at 8
    """


class Seeding(Statement):
    """A statement that restarts streams of random numbers."""

    seeds: tuple[Expr | None, ...] = may("the seeds of streams 1, 2, ...", repeats=ANY_NUMBER)


class RMult(Seeding, Command):
    """Seed the random number streams."""

    verb = "RMULT"
    example = """
            RMULT     77
    First   EQU       RN1
            RMULT     77          ; the same numbers come again
            SHOW      RN1-First   ; prints 0
    """


class BRMult(Seeding, Block):
    """RMULT, as a block."""

    verb = "BRMULT"
    only = "h"
    example = """
            GENERATE  1
            BRMULT    500
            SAVEVALUE AC1,RN1
            TERMINATE 1
            START     2,NP
            PUTPIC    (X(2)-X(1))
    The draws differ by *
    * prints The draws differ by 0
    """


class Show(Command):
    """Print the value of an expression."""

    verb = "SHOW"
    only = "world"
    grammar = "formula"
    expression: Expr = need("the expression")
    example = """
            SHOW      (2+3)#4     ; prints 20
    """


class Report(Command):
    """Print the standard report now."""

    verb = "REPORT"
    operands = (may("ignored", Role.IGNORED, repeats=2),)
    example = """
            GENERATE  10
            TERMINATE 1
            START     3,NP
            REPORT
    """


class Print(Block):
    """Print the standard report now."""

    verb = "PRINT"
    only = "h"
    operands = (may("ignored", Role.IGNORED, repeats=4),)
    example = """
            SIMULATE
            GENERATE  60
            PRINT
            TERMINATE 1
            START     2,NP
            END
    """
