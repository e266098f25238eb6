"""What the probability of a TRANSFER means, and the warning, if any, that it gets."""

import pytest

from support import run

ROUNDED, ABOVE_ONE, THOUSANDTHS = (
    f"probability-{words}" for words in ("rounded", "above-one", "in-thousandths")
)


# GPSS World's first stream draws the thousandths 638, 428, 989, 351 and 301.
@pytest.mark.parametrize(
    ("operand", "taken", "codes"),
    [
        ("(0.0#X1)", 0, []),
        ("(0.0004+X1)", 0, [ROUNDED]),
        ("(0.001+X1)", 0, []),
        ("(0.5+X1)", 3, []),
        ("1.0", 5, []),
        ("(X1+1)", 0, [THOUSANDTHS]),
        ("(X1+2)", 0, []),
        ("(X1+1.5)", 5, [ABOVE_ONE]),
        ("(X1+351)", 1, []),
        ("(X1+352)", 2, []),
        ("(X1+1000)", 5, []),
    ],
)
def test_in_gpss_world(operand, taken, codes):
    results = run(f"""
              GENERATE  1
              TRANSFER  {operand},,Taken
              TERMINATE 1
        Taken TERMINATE 1
              START     5,NP
    """)
    assert results.value("N$Taken") == taken
    assert [each.code for each in results.warnings if each.code.startswith("probability")] == codes
