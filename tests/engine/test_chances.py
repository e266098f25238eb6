"""What the probability of a TRANSFER means, and the warning, if any, that it gets."""

from textwrap import dedent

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


def taken_in_each_run(*values, typed=False):
    """How many of five take the chance, in a run for each value that an EQU gives to its name."""
    model = """
              GENERATE  1
              TRANSFER  Share,,Taken
              TERMINATE 1
        Taken TERMINATE 1
    """
    commands = [
        command
        for value in values
        for command in ("RMULT 1", "CLEAR", f"Base EQU {value}", "Share EQU Base", "START 5")
    ]
    if typed:
        calls = "".join(f'DoCommand("{command}");' for command in commands)
        commands = [f"EXPERIMENT Sweep() BEGIN {calls} END;", "CONDUCT Sweep()"]
    results = run(dedent(model) + "\n".join(commands))
    return [snapshot.blocks[3].entries for snapshot in results.snapshots]


@pytest.mark.parametrize("typed", [False, True])
def test_a_name_is_real_or_whole_as_its_latest_equ_made_it(typed):
    assert taken_in_each_run("352", "0.5", "1", "1.0", "352", typed=typed) == [2, 3, 0, 5, 2]
