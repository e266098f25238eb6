"""The parser for each family of dialects, whose tables are kept in the user's cache."""

from __future__ import annotations

import marshal
import zlib
from functools import cache

from gpss.language import language
from gpss.source import shipped
from gpss.source.cache import read_cached, write_cached
from gpss.syntax.table_parser import TableParser, Tables

START_RULES = {
    "world": ["operands", "items", "procedure"],
    "h": ["operands", "items", "binding", "transput"],
}
# Raise this with any change to what `Tables` holds, so that older entries are passed over.
_FORMAT = 2
_CHECKSUM_SIZE = 4


def grammar_text(family: str) -> str:
    """The family's grammar, with the terminal that is made from its SNAs."""
    written = (shipped("grammar") / f"{family}.lark").read_text("utf-8")
    return f"{written}SNA_CLASS: /{_any_of(language(family).classes)}/i\n"


def _any_of(words: list[str]) -> str:
    """A pattern for any of the words, with common beginnings shared, so that it compiles fast."""
    endings: dict[str, list[str]] = {}
    for word in filter(None, words):
        endings.setdefault(word[0], []).append(word[1:])
    last_letters = "".join(letter for letter, rests in endings.items() if rests == [""])
    choices = [
        f"{letter}(?:{_any_of(rests)}){'?' if '' in rests else ''}"
        for letter, rests in endings.items()
        if rests != [""]
    ]
    return "|".join([*choices, f"[{last_letters}]"] if last_letters else choices)


@cache
def parser_for(family: str) -> TableParser:
    """The family's parser. Making its tables takes longer than most runs, so it is done once."""
    text, start_rules = grammar_text(family), START_RULES[family]
    version = f"{text} {start_rules} {_FORMAT} {marshal.version}"
    entry = f"{family}-{zlib.crc32(version.encode()):08x}.tables"
    tables = _unpacked(read_cached(entry) or b"")
    if tables is None:
        from gpss.syntax.table_making import make_tables  # Only this needs Lark.

        tables = make_tables(text, start_rules)
        write_cached(entry, _packed(tables))
    return TableParser(tables)


def _packed(tables: Tables) -> bytes:
    """The tables as an entry of the cache, with a checksum before them."""
    data = marshal.dumps(dict(tables))
    return _checksum(data) + data


def _unpacked(entry: bytes) -> Tables | None:
    """The tables in an entry, or None if it is empty or damaged."""
    checksum, data = entry[:_CHECKSUM_SIZE], entry[_CHECKSUM_SIZE:]
    tables: Tables | None = marshal.loads(data) if data and checksum == _checksum(data) else None
    return tables


def _checksum(data: bytes) -> bytes:
    return zlib.crc32(data).to_bytes(_CHECKSUM_SIZE)
