"""The blocks for GPSS World's data streams, which are numbered lists of lines."""

from __future__ import annotations

from gpss.language.terms import Expr, Sna
from gpss.language.verbs import Block, Mover, Role, may, need

_STREAM = may("the data stream", default="1")
_ON_ERROR = may("where to go on an error", Role.EXIT)


class StreamBlock(Block):
    """A block that acts on a data stream."""

    only = "world"
    mover = Mover.NONE
    stream: Expr
    example = """
            GENERATE  ,,,1
            OPEN      ("")        ; or a file, such as ("times.txt")
            WRITE     "first"
            WRITE     "second"
            SEEK      2
            READ      Line
            CLOSE
            SAVEVALUE Got,P$Line
            TERMINATE 1
            START     1,NP
            SHOW      X$Got       ; prints second
    """


class Open(StreamBlock):
    """Open a data stream."""

    verb = "OPEN"
    file: Expr = need('the file, or "" for memory')
    stream: Expr = _STREAM
    on_error: Expr | None = _ON_ERROR


class Close(StreamBlock):
    """Close a data stream, and write its file."""

    verb = "CLOSE"
    code: Sna | None = may("the parameter for the error code", Role.PARAMETER)
    stream: Expr = _STREAM
    on_error: Expr | None = _ON_ERROR


class Read(StreamBlock):
    """Read a line of a data stream."""

    verb = "READ"
    mover = Mover.ANY
    target: Sna = need("the parameter for it", Role.PARAMETER)
    stream: Expr = _STREAM
    at_end: Expr | None = may("where to go at the end or on an error", Role.EXIT)


class Write(StreamBlock):
    """Write a line to a data stream."""

    verb = "WRITE"
    only_notes = True
    line: Expr = need("the line")
    stream: Expr = _STREAM
    on_error: Expr | None = _ON_ERROR
    inserting: str = may("ON inserts, OFF replaces", Role.WORD, default="ON", words="ON OFF")


class Seek(StreamBlock):
    """Go to a line of a data stream."""

    verb = "SEEK"
    line: Expr = need("the line")
    stream: Expr = _STREAM
