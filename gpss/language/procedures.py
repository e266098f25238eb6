"""The library procedures, but for the distributions, which have a module of their own."""

from __future__ import annotations

from enum import StrEnum
from functools import partial

from gpss.language.records import Record
from gpss.language.value_types import ValueType


class Subject(StrEnum):
    """What a library procedure deals with."""

    MATHEMATICS = "mathematics"
    DISTRIBUTION = "distribution"
    STRING = "string"
    QUERY = "query"
    STREAM = "stream"
    CONTROL = "control"
    EXTERNAL = "external"
    """It calls an external program, so the checker refuses it."""


class Procedure(Record):
    """A procedure of the library."""

    name: str
    arguments: tuple[str, ...]
    """A last one of `...` stands for any number more."""
    help: str
    group: Subject
    only: str
    """The one family of dialects that has it, if both do not."""
    type: ValueType

    @property
    def form(self) -> str:
        """How a call is written, such as `LEFT(Text,Count)`."""
        return f"{self.name}({','.join(self.arguments)})"

    def takes(self, count: int) -> bool:
        """Whether it can be called with so many arguments."""
        if self.arguments[-1:] == ("...",):
            return count >= len(self.arguments) - 1
        return count == len(self.arguments)


def split_form(form: str) -> tuple[str, tuple[str, ...]]:
    """The name and the arguments in a form such as `LEFT(Text,Count)`."""
    name, _, arguments = form.removesuffix(")").partition("(")
    return name, tuple(arguments.split(","))


def _procedure(
    only: str, form: str, group: Subject, help: str, type: ValueType = ValueType.REAL
) -> Procedure:
    name, arguments = split_form(form)
    return Procedure(name=name, arguments=arguments, help=help, group=group, only=only, type=type)


# Each row begins with the dialects that have the procedure.
_both, _world, _h = (partial(_procedure, only) for only in ("", "world", "h"))
_G, _WHOLE, _TEXT, _ANY = Subject, ValueType.WHOLE, ValueType.TEXT, ValueType.ANY

# fmt: off
LIBRARY = (
    _both("ABS(x)", _G.MATHEMATICS, "The absolute value."),
    _both("COS(x)", _G.MATHEMATICS, "The cosine; angles are in radians."),
    _both("SIN(x)", _G.MATHEMATICS, "The sine."),
    _both("TAN(x)", _G.MATHEMATICS, "The tangent."),
    _both("EXP(x)", _G.MATHEMATICS, "e to the power x."),
    _both("LOG(x)", _G.MATHEMATICS, "The natural logarithm."),
    _world("ATN(x)", _G.MATHEMATICS, "The arctangent."),
    _world("INT(x)", _G.MATHEMATICS, "The whole part, toward zero.", _WHOLE),
    _world("SQR(x)", _G.MATHEMATICS, "The square root."),
    _h("ACOS(x)", _G.MATHEMATICS, "The arccosine."),
    _h("ASIN(x)", _G.MATHEMATICS, "The arcsine."),
    _h("ATAN(x)", _G.MATHEMATICS, "The arctangent."),
    _h("FIX(x)", _G.MATHEMATICS, "The whole part, toward zero.", _WHOLE),
    _h("FLT(x)", _G.MATHEMATICS, "The same number as a real."),
    _h("SQRT(x)", _G.MATHEMATICS, "The square root."),

    _world("ALIGN(Insert,Text,Offset)",
           _G.STRING, "Text overwritten by Insert, which ends at Offset.", _TEXT),
    _world("CATENATE(First,Second)", _G.STRING, "The two joined.", _TEXT),
    _world("COPIES(Text,Count)", _G.STRING, "Text repeated.", _TEXT),
    _world("DATATYPE(Value)", _G.STRING, '"INTEGER", "REAL", "STRING" or "UNSPECIFIED".', _TEXT),
    _world("FIND(Needle,Text)", _G.STRING, "Where Needle starts, counting from 1, or 0.", _WHOLE),
    _world("LEFT(Text,Count)", _G.STRING, "The first characters.", _TEXT),
    _world("LENGTH(Text)", _G.STRING, "The number of characters.", _WHOLE),
    _world("LOWERCASE(Text)", _G.STRING, "In lower case.", _TEXT),
    _world("PLACE(Insert,Text,Offset)",
           _G.STRING, "Text overwritten by Insert, which starts at Offset.", _TEXT),
    _world("POLYCATENATE(First,...)", _G.STRING, "All of them joined.", _TEXT),
    _world("RIGHT(Text,Count)", _G.STRING, "The last characters.", _TEXT),
    _world("STRING(Value)", _G.STRING, "The value as text.", _TEXT),
    _world("STRINGCOMPARE(First,Second)", _G.STRING, "-1, 0 or 1.", _WHOLE),
    _world("SUBSTRING(Text,Offset,Count)", _G.STRING, "A part of Text.", _TEXT),
    _world("TRIM(Text)", _G.STRING, "Without blanks at its ends.", _TEXT),
    _world("UPPERCASE(Text)", _G.STRING, "In upper case.", _TEXT),
    _world("VALUE(Text)", _G.STRING, "The number that it starts with, or 0."),
    _world("WORD(Text,Number)", _G.STRING, "One of its blank-separated words.", _TEXT),
    _h("LEN(Text)", _G.STRING, "The number of characters.", _WHOLE),
    _h("SSG(Text,Offset,...)", _G.STRING, "A part of Text; a third argument is its length.", _TEXT),
    _h("SYM(SNA)", _G.STRING, "The name of the entity that the SNA reads.", _TEXT),

    _world("QUERYXNASSEMBLYSET(Transaction)", _G.QUERY, "Its assembly set.", _WHOLE),
    _world("QUERYXNEXIST(Transaction)", _G.QUERY, "1 if it exists.", _WHOLE),
    _world("QUERYXNM1(Transaction)", _G.QUERY, "Its mark time."),
    _world("QUERYXNPARAMETER(Transaction,Parameter)", _G.QUERY, "One of its parameters.", _ANY),
    _world("QUERYXNPRIORITY(Transaction)", _G.QUERY, "Its priority."),

    _world("OPEN(Stream,File)", _G.STREAM, "Open a data stream; gives the error code.", _WHOLE),
    _world("CLOSE(Stream)",
           _G.STREAM, "Close it and write its file; gives the error code.", _WHOLE),
    _world("READ(Stream)", _G.STREAM, 'The next line, or "" at the end.', _TEXT),
    _world("WRITE(Stream,Text)", _G.STREAM, "Insert a line; gives the error code.", _WHOLE),
    _world("SEEK(Stream,Line)", _G.STREAM, "Go to a line; gives the one it was at.", _WHOLE),

    _world("ANOVA(Matrix,ReplicateDimension,InteractionLimit)",
           _G.CONTROL, "Print an analysis of variance; gives the standard error."),
    _world("DOCOMMAND(Text)", _G.CONTROL, "In an experiment, carry out a command or a block."),
    _world("EFFECTS(Matrix,Relation)", _G.CONTROL,
           'Print the effects in a two-level fraction such as "I=ABC"; gives the standard error.'),
    _world("EXIT(Code)", _G.CONTROL, "Run nothing more."),
    _world("RSM_FITSURFACETODATA"
           "(Runs,Yields,Centre,HalfRange,Goal,BestYields,BestPoint,Move,Optimum)",
           _G.CONTROL, "Fit a response surface; gives a code from 0 to 4."),

    _world("CALL(...)", _G.EXTERNAL, "Refused: it calls an external program."),
    _world("CALL_INTEGER(...)", _G.EXTERNAL, "Refused: it calls an external program."),
    _world("CALL_REAL(...)", _G.EXTERNAL, "Refused: it calls an external program."),
    _world("CALL_STRING(...)", _G.EXTERNAL, "Refused: it calls an external program."),
)
# fmt: on
