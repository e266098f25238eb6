"""How each dialect's report rounds a half."""

import pytest

from gpss.reports.numbers import fixed, percentage
from support import run


@pytest.mark.parametrize(
    ("value", "decimals", "text"),
    [
        (40.625, 2, "40.63"),
        (-0.0625, 3, "-0.063"),
        (0.5, 0, "1"),
        (20.055, 2, "20.06"),  # just under the half, but a half to 17 digits
        (1.0005, 3, "1.000"),  # 1.0004999999999999 to 17 digits
        (0.00005, 3, "0.000"),
        (-0.0001, 3, "0.000"),
    ],
)
def test_world_rounds_17_digits_and_then_a_half_away_from_zero(value, decimals, text):
    assert fixed(value, decimals) == text


def test_a_cumulative_percentage_rounds_every_half_up():
    assert percentage(201, 20_000) == "1.01"
    assert percentage(2, 3) == "66.67"
    assert percentage(1, 3) == "33.33"


def test_h_rounds_a_half_to_the_even_digit():
    model = """
         SIMULATE
         GENERATE   ,,,1
         SEIZE      DESK
         ADVANCE    2.0625
         RELEASE    DESK
         SAVEVALUE  1,0.03125,XL
         TERMINATE  1
         START      1
         END
"""
    words = run(model, dialect="h").report.split()
    assert "2.062" in words
    assert "0.0312" in words
