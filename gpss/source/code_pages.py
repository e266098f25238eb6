"""Which code page a text is in, when it is not Unicode.

A model is mostly ASCII with a few short comments, which is too little for a general detector. So
its words are read in each likely code page, and scored against the alphabets of the languages that
use that page. charset-normalizer is asked only if none fits, as with Chinese or Japanese.
"""

from __future__ import annotations

import re
from collections import Counter
from itertools import pairwise
from typing import NamedTuple

# The letters outside ASCII that each language uses, roughly from the commonest to the rarest.
_WESTERN = (
    "éèàêçôîùâûœïë",  # French
    "óíáéñúü¿¡",  # Spanish
    "ãçéáíóêõúâàô",  # Portuguese
    "üäöß",  # German
    "èàùòéì",  # Italian
    "óéàèíçòúïü",  # Catalan
    "ëéïèó",  # Dutch
    "äåöé",  # Swedish and Finnish
    "åøæé",  # Danish and Norwegian
)
_CENTRAL = (
    "łężąóśćńź",  # Polish
    "íáěéřžýčšůúňťď",  # Czech
    "áíčýžšéúľťôňäóďĺŕ",  # Slovak
    "éáóöőíüúű",  # Hungarian
    "čšžćđ",  # Croatian, Serbian and Slovene
    "ăîţşâ",  # Romanian
)
_BALTIC = ("ėšųįžūąčę", "āēīšūņļžķģč", "äõüöšž")  # Lithuanian, Latvian and Estonian
_TURKISH = ("ıüşçğöâİ",)
_CYRILLIC = (
    "оеаинтсрвлкмдпуяыьгзбчйхжшюцщэфъё",  # Russian
    "оаниівтерсклудмпязьбгчхцйжюшїєщфґ",  # Ukrainian
    "аиоенрстјвдукмплзгбчшцњжћљхфђџ",  # Serbian
)
_GREEK = ("αοτεινρσπηκμυςλίόάέδγωήύχθώφβξζψϊ",)
_HEBREW = ("יוהלמארתבשנעםדקחפסכןגצטזךףץ",)
_ARABIC = ("اليمونرتبةعدسفهكقأحجطصىخشإضزذثغئءظؤآ",)


class _Page(NamedTuple):
    """A code page, the alphabets that are written in it, and a handicap if it is seldom met."""

    name: str
    alphabets: tuple[str, ...]
    handicap: float


_PAGES = (
    _Page("cp1252", _WESTERN, 0),
    _Page("cp1251", _CYRILLIC, 0),
    _Page("cp866", _CYRILLIC, 1),
    _Page("cp1250", _CENTRAL, 1.5),
    _Page("cp1254", _TURKISH, 2),
    _Page("cp1257", _BALTIC, 3),
    _Page("cp850", _WESTERN, 3),
    _Page("mac-roman", _WESTERN, 3),
    _Page("iso8859-2", _CENTRAL, 3),
    _Page("cp852", _CENTRAL, 4),
    _Page("koi8-u", _CYRILLIC, 5),
    _Page("cp1253", _GREEK, 5),
    _Page("mac-cyrillic", _CYRILLIC, 6),
    _Page("iso8859-5", _CYRILLIC, 6),
    _Page("cp1255", _HEBREW, 8),
    _Page("cp1256", _ARABIC, 8),
)
_MULTI_BYTE_PAGES = ["gb18030", "cp932", "big5"]

# A letter earns from _COMMON_LETTER down to _RARE_LETTER, and anything unlikely costs _MISFIT.
_COMMON_LETTER, _RARE_LETTER, _SIGN, _MISFIT = 2.5, 0.5, 1.5, 4.0
_SIGNS = frozenset("\u00a0–—‘’“”„«»…№±°×·§€£µ²ºª─│═║")
# The lead over any other reading that makes the best one sure.
_SURE_LEAD = 3.0
_BYTES_LOOKED_AT = 200_000
_LONGEST_WORD = 40
_SAMPLE_BYTES = 1_500
_SHORTEST_MULTI_BYTE_SAMPLE = 8

# Accented letters stand among plain ones, and the letters of other scripts stand apart from them.
_ODD_IN_LATIN = re.compile(r"(?=[^\W\x00-\x7f]{3})|(?<!\w)[^\W\x00-\x7f]{2}(?!\w)")
_ODD_IN_OTHER_SCRIPTS = re.compile(r"(?<=[A-Za-z])[^\W\x00-\x7f]|[^\W\x00-\x7f](?=[A-Za-z])")
# A Cyrillic capital that looks like a Latin one is a common slip in a verb or a name.
_LOOKALIKE = re.compile("(?<=[A-Z])[АВЕКМНОРСТХ]|[АВЕКМНОРСТХ](?=[A-Z])")
# Korean has two bytes for each syllable, and its commonest syllables are all in this range.
_KOREAN = re.compile(rb"(?:[A-Za-z ]*+[\xb0-\xc8][\xa1-\xfe]){6,}+[A-Za-z]*")
_FIRST_GREEK_LETTER = "\u0370"


class Guess(NamedTuple):
    """The likeliest code page. It is not sure if another reading is almost as good."""

    encoding: str
    is_sure: bool


def guess_code_page(data: bytes) -> Guess:
    """The code page in which the bytes above 127 read best as words."""
    lines = b"\n".join(line for line in data.splitlines() if not line.isascii())[:_BYTES_LOOKED_AT]
    words = dict.fromkeys(re.findall(rb"[A-Za-z\x80-\xff]+", lines))
    sample = b" ".join(word[:_LONGEST_WORD] for word in words if not word.isascii())
    if _KOREAN.fullmatch(sample):
        return Guess("cp949", is_sure=False)
    sample = sample[:_SAMPLE_BYTES]
    texts = {page.name: sample.decode(page.name, "replace") for page in _PAGES}
    scores = {page.name: _score(texts[page.name], page) for page in _PAGES}
    best = max(scores, key=scores.__getitem__)
    high_bytes = sum(byte > 127 for byte in sample)
    fits = scores[best] > high_bytes * _RARE_LETTER
    if not fits and high_bytes >= _SHORTEST_MULTI_BYTE_SAMPLE:
        return Guess(_multi_byte_page(lines) or best, is_sure=False)
    rivals = [score for name, score in scores.items() if texts[name] != texts[best]]
    return Guess(best, fits and all(scores[best] - score >= _SURE_LEAD for score in rivals))


def _score(text: str, page: _Page) -> float:
    """How much the text looks like words of some language that is written in the page."""
    counts = Counter(letter for letter in text if not letter.isascii())
    letters = max(
        sum(count * _worth(letter, alphabet) for letter, count in counts.items())
        for alphabet in page.alphabets
    )
    is_latin = page.alphabets[0][0] < _FIRST_GREEK_LETTER
    if is_latin:
        oddities = len(_ODD_IN_LATIN.findall(text))
    else:
        mended, lookalikes = _LOOKALIKE.subn("A", text)
        oddities = len(_ODD_IN_OTHER_SCRIPTS.findall(mended))
        letters += _RARE_LETTER * lookalikes
    # A capital seldom follows a small letter.
    oddities += sum(first.islower() and second.isupper() for first, second in pairwise(text))
    return letters - _MISFIT * oddities - page.handicap


def _worth(letter: str, alphabet: str) -> float:
    """The score of one character: more for a commoner letter, and a cost for a foreign one."""
    rank = max(alphabet.find(letter), alphabet.find(letter.lower()))
    if rank < 0:
        return _SIGN if letter in _SIGNS else -_MISFIT
    return _COMMON_LETTER - (_COMMON_LETTER - _RARE_LETTER) * rank / len(alphabet)


def _multi_byte_page(lines: bytes) -> str | None:
    """The code page of Chinese or Japanese in which the lines make sense, if any."""
    from charset_normalizer import from_bytes

    match = from_bytes(lines, cp_isolation=_MULTI_BYTE_PAGES, preemptive_behaviour=False).best()
    return match.encoding if match else None
