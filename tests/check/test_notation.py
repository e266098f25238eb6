"""Slips of notation get a hint that shows the fix, and other alphabets are no slip."""

import pytest

import gpss
from support import failure, run

END = "\n TERMINATE 1\n START 1"


@pytest.mark.parametrize("dialect", ["world", "h"])
@pytest.mark.parametrize(
    ("line", "fix"),
    [
        (" ADVANCE 10±3", "`10,3`"),
        (" ADVANCE 10+/-3", "`10,3`"),
        (" ADVANCE 7..13", "`10,3`"),
        (" TRANSFER 30%,1,1", "`0.3,1,1`"),
        (" ADVANCE (2×3)", "`#` in GPSS World"),
        (" STORAGE Berths,3", "`Berths STORAGE 3`"),
        (" TABLE Stay,M1,0,5,10", "`Stay TABLE M1,0,5,10`"),
        (" QTABLE Line,0,5,10", "`NAME QTABLE Line,0,5,10`"),
        (" QTABLE Waits,Line,0,5,10", "`Waits QTABLE Line,0,5,10`"),
        (" VARIABLE Cost,X1+2", "`Cost VARIABLE X1+2`"),
        (" EQU Cut 5", "`Cut EQU 5`"),
    ],
)
def test_the_hint_shows_the_fix(line, fix, dialect):
    assert fix in failure(f" GENERATE 1\n{line}{END}", dialect).help


@pytest.mark.parametrize("dialect", ["world", "h"])
@pytest.mark.parametrize("name", ["Касса", "КАССА", "ТО2", "Море"])
def test_a_wholly_cyrillic_word_is_a_name(name, dialect):
    results = run(f" GENERATE 1\n SEIZE {name}\n RELEASE {name}{END}", dialect)
    assert results.facilities[name.upper()].entries == 1


@pytest.mark.parametrize(
    "blocks",
    [
        " SEIZE Кassa",  # two alphabets in one word
        " ADVANCE Р1",  # an SNA
        " ADVANCE Х$Cut",
        " TRANSFER ВОТН,1,1",  # a keyword
        " TRANSFER ,МЕТ1\nMET1 ADVANCE 1",  # a name that is Latin elsewhere
    ],
)
def test_a_word_that_only_looks_latin_is_refused(blocks):
    assert failure(f" GENERATE 1\n{blocks}{END}").code == "lookalike-letter"


def test_a_latin_twin_in_a_comment_does_not_count():
    assert gpss.parse(f" GENERATE 1 ; KACCA\n QUEUE КАССА\n DEPART КАССА{END}").warnings == ()
