"""The statements with which GPSS/H reads and writes files and the terminal."""

from __future__ import annotations

from typing import ClassVar

from gpss.language.entity_classes import EntityClass
from gpss.language.records import Record
from gpss.language.terms import Ampervariable, Expr
from gpss.language.verbs import ANY_NUMBER, Block, Command, Role, Statement, may, need

_LIST = "options such as FILE=name, then a list in brackets"
_FILE_EXAMPLE = """
            INTEGER   &N
            VCHAR*20  &WORD
    DATA    FILEDEF   'data.txt'
            PUTSTRING FILE=DATA,('apples')
            PUTSTRING FILE=DATA,('12')
            CLOSE     DATA
            GETSTRING FILE=DATA,&WORD
            GETLIST   FILE=DATA,&N
            PUTPIC    (&N,&WORD)
    Got ** ******
    * prints Got 12 apples
    """
_BLOCK_FILE_EXAMPLE = """
            INTEGER   &N
            VCHAR*20  &WORD
            GENERATE  ,,,1
            BFILEDEF  DATA,'data.txt'
            BPUTSTRING FILE=DATA,('apples')
            BPUTSTRING FILE=DATA,('12')
            BCLOSE    DATA
            BGETSTRING FILE=DATA,&WORD
            BGETLIST  FILE=DATA,&N
            BPUTPIC   (&N,&WORD)
    Got ** ******
            TERMINATE 1
            START     1,NP
    * prints Got 12 apples
    """


class ItemLoop(Record):
    """Items that are read or written for each value of an index: `(&A(&I),&I=1,5)`."""

    index: Ampervariable
    first: Expr
    last: Expr
    step: Expr
    items: tuple[Expr | ItemLoop, ...]


class Transput(Statement):
    """A statement that reads or writes a list of items."""

    only = "h"
    grammar = "transput"
    operands = (need(_LIST, Role.SPECIAL, repeats=ANY_NUMBER),)
    whole_lines: ClassVar[bool] = False
    """Its items are lines of text, and not fields of a line."""
    file: Expr | None
    """The logical name, as a string. None is the terminal."""
    items: tuple[Expr | ItemLoop, ...]


class Output(Transput):
    """A statement that writes."""

    picture: tuple[str, ...]

    @property
    def places(self) -> tuple[Expr, ...]:
        return tuple(item.index for item in self.items if isinstance(item, ItemLoop))


class Input(Transput):
    """A statement that reads."""

    at_end: Expr | None
    """Where to go if there is nothing more to read: a block, or a control statement's label."""
    on_error: Expr | None

    @property
    def places(self) -> tuple[Expr, ...]:
        """All that it names, which is more than it sets."""
        return self.expressions()


class InputCommand(Input, Command):
    """A control statement that reads. The checker finds the distances to its labels."""

    end_jump: int | None = None
    error_jump: int | None = None
    example = _FILE_EXAMPLE

    @property
    def jumps(self) -> tuple[int, ...]:
        return tuple(jump for jump in (self.end_jump, self.error_jump) if jump is not None)


class InputBlock(Input, Block):
    """A block that reads."""

    example = _BLOCK_FILE_EXAMPLE

    @property
    def exits(self) -> tuple[Expr, ...]:
        return tuple(block for block in (self.at_end, self.on_error) if block)


class PutPic(Output, Command):
    """Write values into the picture on the next lines."""

    verb = "PUTPIC"
    operands = (may(_LIST, Role.SPECIAL, repeats=ANY_NUMBER),)
    example = """
            PUTPIC    (3,1.0/8)
    Run * gives *.***
    * prints Run 3 gives 0.125
    """


class BPutPic(Output, Block):
    """PUTPIC, as a block."""

    verb = "BPUTPIC"
    only_notes = True
    operands = PutPic.operands
    example = _BLOCK_FILE_EXAMPLE


class PutString(Output, Command):
    """Write a line."""

    verb = "PUTSTRING"
    whole_lines = True
    example = _FILE_EXAMPLE


class BPutString(Output, Block):
    """PUTSTRING, as a block."""

    verb = "BPUTSTRING"
    only_notes = True
    whole_lines = True
    example = _BLOCK_FILE_EXAMPLE


class GetList(InputCommand):
    """Read values, with options FILE=, END= and ERR=."""

    verb = "GETLIST"


class BGetList(InputBlock):
    """GETLIST, as a block."""

    verb = "BGETLIST"


class GetString(InputCommand):
    """Read a line."""

    verb = "GETSTRING"
    whole_lines = True


class BGetString(InputBlock):
    """GETSTRING, as a block."""

    verb = "BGETSTRING"
    whole_lines = True


class FileNaming(Statement):
    """A statement that says which file a logical name stands for."""

    only = "h"
    name: Expr
    path: Expr


class FileDef(FileNaming, Command):
    """Give a file a logical name."""

    verb = "FILEDEF"
    defines = EntityClass.FILE
    operands = (need("the path, in quotes", Role.SPECIAL),)
    example = _FILE_EXAMPLE


class BFileDef(FileNaming, Block):
    """FILEDEF, as a block."""

    verb = "BFILEDEF"
    operands = (need("the logical name, or the path", Role.SPECIAL), may("the path", Role.SPECIAL))
    example = _BLOCK_FILE_EXAMPLE


class Closing(Statement):
    """A statement that closes files, and so writes those that were written to."""

    only = "h"
    files: tuple[Expr, ...] = need("the files", Role.SPECIAL, repeats=ANY_NUMBER)


class CloseFiles(Closing, Command):
    """Close files."""

    verb = "CLOSE"
    example = _FILE_EXAMPLE


class BClose(Closing, Block):
    """CLOSE, as a block."""

    verb = "BCLOSE"
    example = _BLOCK_FILE_EXAMPLE
