"""The generator of GPSS/H: x(n) = 266301881 * 742938285^n mod (2^31 - 1)."""

import math

import pytest

from support import failure, run

MODULUS = 2**31 - 1
PUBLISHED = [0.270295463, 0.499353978, 0.739770847, 0.204092596, 0.120667079]


def after(position):
    return 266301881 * pow(742938285, position + 1, MODULUS) % MODULUS / MODULUS


def drawn(expression, count=1, before=""):
    text = f" INTEGER &I\n{before}\n DO &I=1,{count}\n PUTPIC ({expression})\n*.*********\n ENDDO"
    return [float(word) for word in run(text, "h").output.split()]


def test_the_first_values_of_stream_one():
    assert drawn("FRN1", 5) == PUBLISHED
    assert drawn("RN1", 5) == [270, 499, 739, 204, 120]


@pytest.mark.parametrize(
    ("expression", "before", "expected"),
    [
        ("FRN3", "", after(300_000)),
        ("FRN(2)", " RMULT ,500", after(500)),
        ("FRN1", " RMULT ,500", PUBLISHED[0]),
        ("FRN1", " RMULT -100000", 1 - PUBLISHED[0]),
        ("RVEXPO(1,10)", "", -10 * math.log(1 - PUBLISHED[0])),
        ("FN1", "1 FUNCTION RN(1),C2\n0,0/1,2", 2 * PUBLISHED[0]),
    ],
)
def test_first_draw(expression, before, expected):
    assert drawn(expression, before=before) == [pytest.approx(expected, abs=1e-8)]


def test_a_spread_and_a_fractional_transfer_draw_from_stream_one():
    model = """
         GENERATE ,,,1
         ADVANCE 18,6
         TRANSFER .5,,LOW
         TERMINATE
        LOW BRMULT 100000
         ADVANCE 10,5
         TERMINATE 1
         START 1
    """
    assert run(model, "h").clock == pytest.approx(12 + 12 * PUBLISHED[0] + 5 + 10 * PUBLISHED[0])


def test_a_spent_generate_still_draws_one_gap():
    model = " GENERATE 10,5,,1\n BLET XL1=FRN1\n TERMINATE 1\n START 1"
    assert run(model, "h").value("XL1") == pytest.approx(PUBLISHED[2])


@pytest.mark.parametrize(
    ("call", "mean", "deviation"),
    [
        ("RVBETA(1,2,3)", 0.4, 0.2), ("RVBIN(1,10,.2)", 2, 1.265), ("RVDUNI(1,1,6)", 3.5, 1.708),
        ("RVERL(1,4,2)", 8, 4), ("RVEXPO(1,3)", 3, 3), ("RVGAMA(1,2.25,2)", 4.5, 3),
        ("RVGEO(1,.25)", 3, 3.464), ("RVLNOR(1,10,4)", 10, 2), ("RVNBIN(1,3,.5)", 3, 2.449),
        ("RVNORM(1,10,2)", 10, 2), ("RVPSSN(1,4)", 4, 2), ("RVTRI(1,0,3,9)", 4, 1.871),
        ("RVUNI(1,10,3)", 10, 1.732), ("RVWEIB(1,2,5)", 4.431, 2.316),
    ],
)  # fmt: skip
def test_moments_of_the_variates(call, mean, deviation):
    count = 2000
    text = f"T TABLE {call},0,1,2\n GENERATE 1\n TABULATE T\n TERMINATE 1\n START {count}"
    table = run(text, "h").tables["T"]
    assert table.mean == pytest.approx(mean, abs=4 * deviation / math.sqrt(count))
    assert table.stdev == pytest.approx(deviation, rel=0.12)


@pytest.mark.parametrize(("statement", "message"), [(" RMULT 0", "0"), (" ADVANCE 1,2", "spread")])
def test_faults(statement, message):
    error = failure(f" GENERATE 1\n{statement}\n TERMINATE 1\n START 1", "h")
    assert error.line == 2
    assert message in error.message
