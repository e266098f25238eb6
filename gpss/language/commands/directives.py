"""The statements that leave nothing to do in the run: they are obeyed or refused before it."""

from __future__ import annotations

from gpss.language.commands.control_statements import Goto
from gpss.language.entity_classes import EntityClass
from gpss.language.verbs import ANY_NUMBER, Block, Command, Role, Statement, may, need


class Directive(Command):
    """A command that has done all its work once the model is read and checked."""


class Simulate(Directive):
    """Accepted, and not needed."""

    verb = "SIMULATE"
    operands = (may("ignored", Role.IGNORED, repeats=ANY_NUMBER),)
    example = """
            SIMULATE
            GENERATE  10
            TERMINATE 1
            START     3,NP
            END
    """


class End(Directive):
    """End the model's text."""

    verb = "END"
    example = Simulate.example


class Include(Directive):
    """Insert the statements of a file."""

    verb = "INCLUDE"
    only = "world"
    operands = (need("its name, in quotes", Role.SPECIAL),)
    example = """
            GENERATE  10
            TERMINATE 1
            INCLUDE   "commands.txt"  ; a file beside the model, with its START
    """


class HDirective(Directive):
    """A directive that only GPSS/H and classic GPSS have."""

    only = "h"


class Here(HDirective):
    """Carry a label for GOTO."""

    verb = "HERE"
    example = Goto.example


class Declaring(HDirective):
    """A statement that declares ampervariables."""

    operands = (
        need(
            "the ampervariables, each array with its size in brackets",
            Role.IGNORED,
            repeats=ANY_NUMBER,
        ),
    )
    example = """
            INTEGER   &N,&COUNTS(3)
            REAL      &MEAN
            CHAR*1    &GRADE
            VCHAR*20  &TITLE
            LET       &TITLE='Mean'
            LET       &MEAN=2.5
            PUTPIC    (&TITLE,&MEAN)
    **** *.*
    * prints Mean 2.5
    """


class Integer(Declaring):
    """Declare whole-number ampervariables."""

    verb = "INTEGER"


class Real(Declaring):
    """Declare real ampervariables."""

    verb = "REAL"


class Char(Declaring):
    """CHAR*n declares strings of fixed length."""

    verb = "CHAR"


class VChar(Declaring):
    """VCHAR*n declares strings of varying length."""

    verb = "VCHAR"


class Naming(HDirective):
    """A statement that gives a name its number."""

    defines = EntityClass.SYMBOL
    example = """
    GAP     SYN       12
    DESK    EQU       3,F
            GENERATE  GAP
            SEIZE     DESK
            RELEASE   DESK
            TERMINATE 1
            START     2,NP
            PUTPIC    (FC(3),AC1)
    Served * by **
    * prints Served 2 by 24
    """


class EquNumber(Naming):
    """Fix the number of an entity."""

    verb = "EQU"
    operands = (
        need(
            "the number, then classes such as F or Q, each with an optional count",
            Role.IGNORED,
            repeats=ANY_NUMBER,
        ),
    )


class Syn(Naming):
    """Name a whole-number constant."""

    verb = "SYN"
    operands = (need("the number", Role.IGNORED, repeats=ANY_NUMBER),)


class Picture(HDirective):
    """Name a picture for PUTPIC."""

    verb = "PICTURE"
    defines = EntityClass.PICTURE
    grammar = "transput"
    operands = (may("LINES=n", Role.IGNORED, repeats=ANY_NUMBER),)
    example = """
    ROW     PICTURE   LINES=1
    Total ***
            PUTPIC    PICTURE=ROW,(125)
    * prints Total 125
    """


class OperCol(HDirective):
    """Set the last column in which operands may start."""

    verb = "OPERCOL"
    operands = (need("the column", Role.IGNORED, repeats=ANY_NUMBER),)
    example = """
            OPERCOL   40
            GENERATE                  10
            TERMINATE                 1
            START     3,NP
    """


class Needless(HDirective):
    """A statement that steers the listing or the memory of other systems."""

    example = """
            JOB
            REALLOCATE COM,32000
            NOXREF
            UNLIST
            UNLISTCSECHO
            LIST
            PAGE
            PUTSTRING ('nothing else happens')
    * prints nothing else happens
    """


class Job(Needless):
    """Accepted, and not needed. A file can hold only one job."""

    verb = "JOB"


class Listing(Needless):
    """Accepted, and not needed."""

    verb = "LIST"


class NoXref(Needless):
    """Accepted, and not needed."""

    verb = "NOXREF"


class Page(Needless):
    """Accepted, and not needed."""

    verb = "PAGE"


class Reallocate(Needless):
    """Accepted, and not needed."""

    verb = "REALLOCATE"


class Unlist(Needless):
    """Accepted, and not needed."""

    verb = "UNLIST"


class UnlistCsEcho(Needless):
    """Accepted, and not needed."""

    verb = "UNLISTCSECHO"


class Refused(Statement):
    """A statement that calls an external program. The checker refuses it, so it has no example."""

    only = "h"
    operands = (may("ignored", Role.IGNORED, repeats=ANY_NUMBER),)


class CallExternal(Refused, Command):
    """Refused: it calls an external program."""

    verb = "CALL"


class External(Refused, Command):
    """Refused: it calls an external program."""

    verb = "EXTERNAL"


class BCall(Refused, Block):
    """Refused: it calls an external program."""

    verb = "BCALL"


class Help(Refused, Block):
    """Refused: it calls an external program."""

    verb = "HELP"
