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
_REPORT_TAG = (8003).to_bytes(4, "little")
_SIMULATION_TAG = (7014).to_bytes(4, "little")
_TITLE_ROOM = 1000
_CTRL_Z = "\x1a"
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
    TEXT = "plain text"
    SAVED_MODEL = "a model saved by GPSS World"
    REPORT = "a simulation report"


class Decoded(NamedTuple):
    text: str
    """Lines end in a bare line feed."""
    kind: Kind
    encoding: str


class NotTextError(Exception):
    """The file holds no text. The message says what it is instead: "a PDF document"."""


def decode(data: bytes) -> Decoded:
    for signature, description in _SIGNATURES:
        if data.startswith(signature):
            raise NotTextError(description)
    rtf = _RTF_START.search(data)
    if rtf and _is_container(data[: rtf.start()]):
        text, kind, encoding = _rtf_text(data[rtf.start() :]), Kind.SAVED_MODEL, "utf-8"
    else:
        encoding = _encoding(data)
        text, kind = data.decode(encoding, "replace"), Kind.TEXT
    text = _LINE_END.sub("\n", text.rstrip("\x00").partition(_CTRL_Z)[0].lstrip("\ufeff"))
    if "\x00" in text or (_CTRL_Z.encode() in data and b"\x00" in data and _is_8_bit(encoding)):
        raise NotTextError("a binary file")
    if data.startswith(_REPORT_TAG) or _REPORT_TITLE.match(text[:_TITLE_ROOM]):
        kind = Kind.REPORT
    return Decoded(text, kind, encoding)


def _is_8_bit(encoding: str) -> bool:
    return not encoding.startswith("utf")


def _is_container(header: bytes) -> bool:
    """Whether these bytes are GPSS World's settings, perhaps with their NULs turned to blanks."""
    return not header.strip(codecs.BOM_UTF8) or b"\x00" in header or b" " * 500 in header


def _rtf_text(rtf: bytes) -> str:
    from striprtf.striprtf import rtf_to_text

    try:
        text: str = rtf_to_text(rtf.decode("latin-1"), errors="replace")
    except (ValueError, LookupError, TypeError, OverflowError) as error:
        raise NotTextError("a damaged RTF document") from error
    # RTF escapes are UTF-16 units, which come in pairs outside the basic plane.
    return text.encode("utf-16", "surrogatepass").decode("utf-16", "replace")


def _encoding(data: bytes) -> str:
    for mark, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return encoding
    # In UTF-16 every other byte of Latin text is zero.
    even, odd = data[0::2].count(0), data[1::2].count(0)
    if max(even, odd) > max(len(data) // 10, 8 * min(even, odd)):
        return "utf-16-be" if even > odd else "utf-16-le"
    try:
        data.decode("utf-8")
    except UnicodeDecodeError:
        return _code_page(data)
    return "utf-8"


def _code_page(data: bytes) -> str:
    """The code page in which the bytes above 127 read best as words.

    A model is mostly ASCII with a few short comments, too little for charset-normalizer.
    """
    words = re.findall(rb"[A-Za-z\x80-\xff]+", data[:200_000])
    sample = b" ".join(word[:40] for word in words if not word.isascii())
    return max(("cp1252", "cp1251", "cp866"), key=lambda page: _sense(sample, page))


def _sense(sample: bytes, code_page: str) -> int:
    """Cyrillic letters come in runs, accented ones stand beside plain Latin, and signs are rare."""
    text = sample.decode(code_page, "replace")
    cyrillic = sum(map(len, re.findall("(?<![A-Za-z])[А-ЯЁ]*[а-яё]*(?<=[А-яЁё]{2})", text)))
    accented = len(re.findall("(?<=[A-Za-z])[À-ÖØ-öø-ÿ]|[À-ÖØ-öø-ÿ](?=[A-Za-z])", text))
    typography = len(re.findall("[\u00a0–—‘’“”«»№±°]", text))
    lookalikes = len(re.findall("(?<=[A-Z])[АВЕКМНОРСТХ]|[АВЕКМНОРСТХ](?=[A-Z])", text))
    return 2 * (cyrillic + accented + typography) + 3 * lookalikes
