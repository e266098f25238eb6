"""What the text of a program settles before the run."""

import pytest

import gpss
from gpss.language.constants import Constants
from gpss.language.routes import may_be_random
from gpss.loading import program_of


@pytest.mark.parametrize(
    ("dialect", "definition", "value", "is_random"),
    [("h", "", 5, False), ("world", "PROCEDURE Fix(a) RETURN a+RN1;\n", None, True)],
)
def test_only_the_librarys_fix_is_a_truncation(dialect, definition, value, is_random):
    text = f"{definition} GENERATE (FIX(5.5))\n TERMINATE 1"
    program = program_of(gpss.parse(text, dialect=dialect))
    mean = program.blocks[0].mean
    assert (Constants(program).value(mean), may_be_random(mean)) == (value, is_random)
