"""A parser that has been in the cache reads, and refuses, as a new one does."""

import pytest
from lark import Lark, UnexpectedToken

from gpss.syntax.kept_parsers import parser_from_bytes, parser_to_bytes

GRAMMAR = """
sum: term ("+" term)*
?term: NUMBER | "(" sum ")"
NUMBER: /[0-9]+/
"""


def test_a_kept_parser_is_as_good_as_new():
    new = Lark(GRAMMAR, parser="lalr", start=["sum"])
    kept = parser_from_bytes(parser_to_bytes(new.parser))
    assert kept.parse("1+(2+3)", start="sum") == new.parse("1+(2+3)")
    with pytest.raises(UnexpectedToken) as refused:
        kept.parse("1++", start="sum")
    assert (refused.value.pos_in_stream, refused.value.expected) == (2, {"NUMBER", "LPAR"})
