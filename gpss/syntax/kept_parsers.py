"""Turning a Lark parser into bytes for the user's cache, and back.

`Lark.load` would rebuild the parser from a description, in Python, which takes a twentieth of a
short run. The finished parser unpickles several times faster. It suits only the version of Lark
that made it, which is part of its name in the cache.
"""

from __future__ import annotations

import io
import pickle
import re

from lark.parser_frontends import ParsingFrontend
from lark.parsers.lalr_analysis import Reduce, Shift

# A module cannot be pickled, and the parser knows its two actions by their identity. So these are
# written as their places in this list.
_SHARED = (re, Shift, Reduce)


class _Writer(pickle.Pickler):
    """Writes a parser, but for the objects that it shares with Lark itself."""

    def persistent_id(self, thing: object) -> int | None:
        return next((place for place, shared in enumerate(_SHARED) if shared is thing), None)


class _Reader(pickle.Unpickler):
    """Reads what `_Writer` wrote."""

    def persistent_load(self, place: int) -> object:
        return _SHARED[place]


def parser_to_bytes(parser: ParsingFrontend) -> bytes:
    _Writer(written := io.BytesIO(), pickle.HIGHEST_PROTOCOL).dump(parser)
    return written.getvalue()


def parser_from_bytes(kept: bytes) -> ParsingFrontend:
    parser: ParsingFrontend = _Reader(io.BytesIO(kept)).load()
    return parser
