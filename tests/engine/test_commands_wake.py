"""A command between two runs wakes those whose tests read what it has changed."""

import pytest

from support import run


@pytest.mark.parametrize("dialect", ["world", "h"])
@pytest.mark.parametrize(
    ("condition", "command"),
    [
        ("TEST G R$ROOM,1", "ROOM STORAGE 3"),
        ("GATE SNF ROOM", "ROOM STORAGE 3"),
        ("TEST E X1,5", " INITIAL X1,5"),
        ("GATE LS 1", " INITIAL LS1"),
        ("TEST E MX$GRID(1,1),0", "GRID MATRIX MX,2,2"),
        ("TEST E MX$GRID(1,1),5", " INITIAL MX$GRID(1,1),5"),
        ("TEST E QC1,0", " RESET"),
        ("TEST E QM1,0", " RESET"),
        ("TEST E TC$STAYS,0", " RESET"),
        ("TEST E N$FIRST,0", " RESET"),
        ("TEST E V$LIMIT,X1", "LIMIT VARIABLE 0"),
    ],
)
def test_the_waiter_passes_as_the_second_run_begins(dialect, condition, command):
    results = run(
        f"""
ROOM  STORAGE 1
GRID  MATRIX MX,2,2
STAYS TABLE M1,0,1,2
LIMIT VARIABLE 9
      GENERATE ,,1,1
FIRST ENTER ROOM
      QUEUE 1
      DEPART 1
      TABULATE STAYS
      MSAVEVALUE GRID,1,1,1
      {condition}
      SAVEVALUE WHEN,AC1
      TERMINATE
      GENERATE 10
      LOGIC I 9
      TERMINATE 1
      START 1,NP
{command}
      START 1,NP
""",
        dialect,
    )
    assert results.value("X$WHEN") == 10
