"""The text inside a file, whatever saved it. Files are told apart by content, never by name."""

from __future__ import annotations

import codecs
import re
from enum import Enum
from typing import NamedTuple

_RTF_START = re.compile(rb"\{\\u?rtf")
_LINE_END = re.compile(r"\r{0,3}\n|[\r\x85\u2028\u2029]")
_REPORT_TITLE = re.compile(
    r"\s*+[^\n;*]*(Simulation Report - .*?\n\s*(START TIME +END TIME|Relative Clock:)"
    r"|GPSS/H.*?\n\s*LINE# +STMT#)",
    re.S | re.I,
)
# The binary files of GPSS World begin with a number that tells their kind.
_REPORT_TAG = (8003).to_bytes(4, "little")
_SIMULATION_TAG = (7014).to_bytes(4, "little")
_TITLE_ROOM = 1000  # a report's title is within this many characters of its start
_BLANKED_SETTINGS = b" " * 500
_LETTERS_PER_STRAY_BYTE = 4
_CTRL_Z = "\x1a"  # which ends a text file of DOS
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_SIGNATURES = (
    (_SIMULATION_TAG, "a simulation saved by GPSS World (.sim)"),
    (b"%PDF-", "a PDF document"),
    (b"PK\x03\x04", "a zip archive, or a Word or Excel document"),
    (b"\xd0\xcf\x11\xe0", "a Word or Excel document"),
    (b"\x89PNG", "a picture"),
    (b"\xff\xd8\xff", "a picture"),
    (b"\x1f\x8b", "a gzip archive"),
)


class Kind(Enum):
    """What a file with text in it turned out to be."""

    TEXT = "plain text"
    SAVED_MODEL = "a model saved by GPSS World"
    REPORT = "a simulation report"


class Decoded(NamedTuple):
    """The text of a file, and how it was saved."""

    text: str
    """Lines end in a bare line feed."""
    kind: Kind
    encoding: str
    is_guess: bool = False
    """Whether the file would read almost as well in another code page."""


class NotTextError(Exception):
    """The file holds no text. The message says what it is instead: "a PDF document"."""


def encoding_named(name: str) -> str:
    """Python's name for the encoding that a user names. A bare number is a Windows code page."""
    try:
        encoding = codecs.lookup(f"cp{name}" if name.isdigit() else name).name
        # Python also has codecs that are not for files of text, and these fail here.
        b"\xff\xfe\x00\x00".decode(encoding, "replace")
    except (LookupError, ValueError):
        known = "utf-8, utf-16, cp1250, cp1251, cp1252, cp866, koi8-r or gbk"
        raise ValueError(f"{name!r} is not a known encoding, such as {known}") from None
    return encoding


def decode(data: bytes, encoding: str | None = None) -> Decoded:
    """The text in a file's bytes. Only a byte-order mark outranks an `encoding` that is given."""
    for signature, description in _SIGNATURES:
        if data.startswith(signature):
            raise NotTextError(description)
    encoding = encoding and encoding_named(encoding)
    is_sure = True
    rtf = _RTF_START.search(data)
    if rtf and _is_container(data[: rtf.start()]):
        text, kind, encoding = _rtf_text(data[rtf.start() :], encoding), Kind.SAVED_MODEL, "utf-8"
    else:
        encoding = _marked_encoding(data) or encoding or _unmarked_unicode(data)
        if not encoding:
            from gpss.source.code_pages import guess_code_page

            encoding, is_sure = guess_code_page(data)
        text, kind = data.decode(encoding, "replace"), Kind.TEXT
    text = _LINE_END.sub("\n", text.rstrip("\x00").partition(_CTRL_Z)[0].lstrip("\ufeff"))
    # A binary file may have a Ctrl-Z before its first NUL, and then only its bytes show what it is.
    if "\x00" in text or (_CTRL_Z.encode() in data and b"\x00" in data and _is_8_bit(encoding)):
        raise NotTextError("a binary file")
    if data.startswith(_REPORT_TAG) or _REPORT_TITLE.match(text[:_TITLE_ROOM]):
        kind = Kind.REPORT
    return Decoded(text, kind, encoding, is_guess=not is_sure)


def _is_8_bit(encoding: str) -> bool:
    return not encoding.startswith("utf")


def _is_container(header: bytes) -> bool:
    """Whether RTF after these bytes is the file's text, and not just a part of it.

    It is if nothing is before it, or GPSS World's settings, perhaps with blanks for their NULs.
    """
    return not header.strip(codecs.BOM_UTF8) or b"\x00" in header or _BLANKED_SETTINGS in header


def _rtf_text(rtf: bytes, encoding: str | None) -> str:
    from gpss.source.rtf import DamagedRtfError, rtf_text

    try:
        return rtf_text(rtf, encoding)
    except DamagedRtfError as error:
        raise NotTextError("a damaged RTF document") from error


def _marked_encoding(data: bytes) -> str | None:
    """The encoding that a byte-order mark gives, if the data begin with one."""
    return next((encoding for mark, encoding in _BYTE_ORDER_MARKS if data.startswith(mark)), None)


def _unmarked_unicode(data: bytes) -> str | None:
    """The form of Unicode that the bytes are in, or None if they are in a code page."""
    # In UTF-16 every other byte of Latin text is zero.
    even, odd = data[0::2].count(0), data[1::2].count(0)
    more, fewer = max(even, odd), min(even, odd)
    are_common, are_one_sided = more > len(data) // 10, more > 8 * fewer
    if are_common and are_one_sided:
        return "utf-16-be" if even > odd else "utf-16-le"
    if data.isascii():
        return "utf-8"
    # A stray byte, as from a paste, must not spoil every other letter of a file in UTF-8.
    valid = data.decode("utf-8", "ignore")
    stray_bytes = len(data) - len(valid.encode())
    letters = len(valid) - len(valid.encode("ascii", "ignore"))
    return "utf-8" if letters >= _LETTERS_PER_STRAY_BYTE * stray_bytes else None
