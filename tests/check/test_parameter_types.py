"""In GPSS/H, a parameter with no type has that of its own transaction."""

import pytest

from support import run

HALF = " ASSIGN 1,5\n BPUTPIC (P1/2,(P1+2)/2+1)\n*.* *.*\n TERMINATE 1\n"


@pytest.mark.parametrize(
    ("types", "printed"),
    [
        (["1PL"], ["2.5 4.5"]),
        (["1PF"], ["2.0 4.0"]),
        (["1PL", "1PH"], ["2.5 4.5", "2.0 4.0"]),
        (["", "1PL"], ["2.0 4.0", "2.5 4.5"]),
    ],
)
def test_another_generate_does_not_change_a_division(types, printed):
    paths = "".join(f" GENERATE {at},,,1,,{type}\n{HALF}" for at, type in enumerate(types, 1))
    assert run(f"{paths} START {len(types)},NP", "h").output.splitlines() == printed
