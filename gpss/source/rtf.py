"""The visible text of an RTF document, by the RTF specification (version 1.9.1).

GPSS World saves models as RTF. The libraries that strip RTF keep hidden and deleted text, which
would change a model's numbers, and they misread the default font and its character set.
"""

from __future__ import annotations

import codecs
import re
from dataclasses import dataclass, replace

_TOKEN = re.compile(
    rb"\\(?P<word>[A-Za-z]{1,32})(?P<number>-?[0-9]{1,10})? ?"
    rb"|\\'(?P<hex>[0-9A-Fa-f]{2})"
    rb"|\\(?P<symbol>.)"
    rb"|(?P<brace>[{}])"
    rb"|(?P<text>[^\\{}\r\n]+)",
    re.S,
)
_DEEPEST = 10_000  # groups within groups

# The control words and symbols that stand for a character.
_CHARACTERS = {
    **dict.fromkeys(("par", "line", "row", "sect", "page", "\n", "\r"), "\n"),
    **dict.fromkeys(("tab", "cell", "nestcell"), "\t"),
    **dict.fromkeys(("emspace", "enspace", "qmspace"), " "),
    "emdash": "—",
    "endash": "–",
    "bullet": "•",
    "~": "\u00a0",
    "_": "-",
    "lquote": "‘",
    "rquote": "’",
    "ldblquote": "“",
    "rdblquote": "”",
}
# The groups that are not part of the document's body. Newer ones are marked with \* instead.
_OUTSIDE_THE_BODY = re.compile(
    r"\*|(color|file|rev)tbl|stylesheet|list(override)?table|info|pict|nonshppict|object|fldinst"
    r"|(header|footer)[lrf]?|footnote|annotation|a?ftn(sep|sepc|cn)|pntext|listtext|xe|tc|txe|rxe"
)
_DOCUMENT_CODE_PAGES = {"ansi": "cp1252", "mac": "mac-roman", "pc": "cp437", "pca": "cp850"}
# A font whose \fcharset is not here, such as 1 (the default), has the document's code page.
_CHARSETS = {
    0: "cp1252",
    77: "mac-roman",
    88: "mac-latin2",
    89: "mac-cyrillic",
    128: "cp932",
    129: "cp949",
    130: "johab",
    134: "cp936",
    136: "cp950",
    161: "cp1253",
    162: "cp1254",
    163: "cp1258",
    177: "cp1255",
    178: "cp1256",
    186: "cp1257",
    204: "cp1251",
    222: "cp874",
    238: "cp1250",
    254: "cp437",
    255: "cp850",
}
_NUMBERED_CODE_PAGES = {10000: "mac-roman", 10007: "mac-cyrillic", 20866: "koi8-r"}


class DamagedRtfError(Exception):
    """The bytes begin as RTF, but no program would have written them."""


@dataclass
class _Group:
    """The settings in force between a pair of braces. An inner group starts with a copy."""

    font: int | None = None
    """None stands for the document's default font."""
    hidden: bool = False
    deleted: bool = False
    is_skipped: bool = False
    is_font_table: bool = False
    fallback_length: int = 1
    """How many characters follow each Unicode escape, for readers that do not know Unicode."""

    @property
    def is_visible(self) -> bool:
        return not (self.hidden or self.deleted or self.is_skipped or self.is_font_table)


def rtf_text(data: bytes, encoding: str | None = None) -> str:
    """The text of the document at the start of the data. `encoding` outranks what it declares."""
    reader = _Reader(encoding)
    reader.read(data)
    # Unicode escapes are UTF-16 units, which come in pairs outside the basic plane.
    return "".join(reader.pieces).encode("utf-16", "surrogatepass").decode("utf-16", "replace")


class _Reader:
    """One pass over a document, which gathers its text in `pieces`."""

    def __init__(self, encoding: str | None) -> None:
        self.forced_encoding = encoding
        self.code_page = "cp1252"
        self.font_code_pages: dict[int | None, str | None] = {}
        self.default_font: int | None = None
        self.may_be_utf8 = False
        self.group = _Group()
        self.outer_groups: list[_Group] = []
        self.fallback_left = 0  # how many characters after a Unicode escape are still to skip
        self.pieces: list[str] = []
        # A character may take several bytes, so bytes wait here until their run ends.
        self.undecoded = bytearray()

    def read(self, data: bytes) -> None:
        """Take in the tokens, down to the brace that closes the document."""
        position = 0
        while token := _TOKEN.search(data, position):
            position = token.end()
            if token["text"]:
                self._add_bytes(token["text"])
            elif token["hex"]:
                self._add_bytes(bytes([int(token["hex"], 16)]))
            elif token["symbol"] in (b"\\", b"{", b"}"):
                self._add_bytes(token["symbol"])
            elif token["brace"]:
                self._brace(opens=token["brace"] == b"{")
                if not self.outer_groups:
                    break
            else:
                word = (token["word"] or token["symbol"]).decode("latin-1")
                number = int(token["number"]) if token["number"] else None
                if word == "bin":
                    position += max(0, number or 0)
                self._control(word, number)
        self._decode()

    def _add_bytes(self, data: bytes) -> None:
        """Keep the bytes for decoding, but for those that only stand in for a Unicode escape."""
        skipped = min(self.fallback_left, len(data))
        self.fallback_left -= skipped
        if self.group.is_visible:
            self.undecoded += data[skipped:]

    def _decode(self) -> None:
        """Turn the waiting bytes into text, before the font can change."""
        if not self.undecoded:
            return
        font = self.default_font if self.group.font is None else self.group.font
        declared = self.font_code_pages.get(font) or self.code_page
        if self.may_be_utf8 and "\ufffd" not in self.undecoded.decode("utf-8", "replace"):
            declared = "utf-8"
        self.pieces.append(self.undecoded.decode(self.forced_encoding or declared, "replace"))
        self.undecoded.clear()

    def _brace(self, opens: bool) -> None:
        """Begin a group with a copy of the settings, or end it and go back to the outer ones."""
        self._decode()
        self.fallback_left = 0
        if not opens:
            self.group = self.outer_groups.pop()
        elif len(self.outer_groups) < _DEEPEST:
            self.outer_groups.append(self.group)
            self.group = replace(self.group)
        else:
            raise DamagedRtfError

    def _control(self, word: str, number: int | None) -> None:
        """Obey a control word or a control symbol. Those that only change looks are ignored."""
        self._decode()
        if self.fallback_left:
            self.fallback_left -= 1
        elif self.group.is_skipped or _OUTSIDE_THE_BODY.fullmatch(word):
            self.group.is_skipped = True
        elif word in _CHARACTERS:
            self._add_character(_CHARACTERS[word])
        elif word == "u" and number is not None:
            self._add_character(chr(number % 0x10000))
            self.fallback_left = self.group.fallback_length
        else:
            self._set_for_group(word, number)
            self._set_for_document(word, number)

    def _add_character(self, character: str) -> None:
        if self.group.is_visible:
            self.pieces.append(character)

    def _set_for_group(self, word: str, number: int | None) -> None:
        """Obey a control word whose effect ends with its group."""
        group = self.group
        if word == "f":
            group.font = number
        elif word == "plain":
            group.font, group.hidden, group.deleted = None, False, False
        elif word == "v":
            group.hidden = number != 0
        elif word == "deleted":
            group.deleted = number != 0
        elif word == "uc":
            group.fallback_length = max(0, number or 0)
        elif word == "fonttbl":
            group.is_font_table = True

    def _set_for_document(self, word: str, number: int | None) -> None:
        """Obey a control word that says how the document or a font is encoded."""
        if word in _DOCUMENT_CODE_PAGES:
            self.code_page = _DOCUMENT_CODE_PAGES[word]
        elif word == "ansicpg":
            self.code_page = _numbered_code_page(number) or self.code_page
        elif word == "urtf":  # Windows' own editing control writes this for RTF in UTF-8.
            self.may_be_utf8 = True
        elif word == "deff":
            self.default_font = number
        elif word == "fcharset" and self.group.is_font_table:
            self.font_code_pages[self.group.font] = _CHARSETS.get(number or 0)
        elif word == "cpg" and self.group.is_font_table:
            self.font_code_pages[self.group.font] = _numbered_code_page(number)


def _numbered_code_page(number: int | None) -> str | None:
    """Python's name for one of Windows' code pages, or None if Python does not know it."""
    try:
        return codecs.lookup(_NUMBERED_CODE_PAGES.get(number or 0, f"cp{number}")).name
    except LookupError:
        return None
