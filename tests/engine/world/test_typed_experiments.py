"""Which random numbers the first arrivals of an experiment get."""

import pytest

from support import run

# The first fraction of the seed 1 is 0.842366, and that of the seed 2 is 0.636156.
MODEL = """
      GENERATE 5,5
      TERMINATE 1
EXPERIMENT Once() BEGIN DoCommand("RMULT 2"); DoCommand("START 1"); END;
"""


def test_they_are_drawn_before_a_conduct_that_is_typed():
    assert run(MODEL, commands=["CONDUCT Once()"]).value("AC1") == pytest.approx(8.42366)


def test_they_wait_for_the_start_if_the_conduct_is_in_the_model():
    assert run(MODEL + " CONDUCT Once()").value("AC1") == pytest.approx(6.36156)
