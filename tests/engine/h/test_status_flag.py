"""Which blocks set the status change flag, and so make the scan start again from the head."""

import pytest

from support import run

# The watcher is at the head of the chain, and the scan has passed it when the savevalue changes at
# time 5. It sees the change at once only if the scan starts again, and otherwise at time 9.
MODEL = """
ROOM  STORAGE 2
      GENERATE ,,1,1,9
      TEST E X1,1
      TERMINATE 1
      GENERATE ,,2,1
      {before}
      ADVANCE 3
      SAVEVALUE 1,1
      {block}
REST  ADVANCE 4
      TERMINATE
LIST  LINK LIST,FIFO
MEET  ASSEMBLE 2
      TRANSFER ,REST
      START 1
"""


def seen_at(before, block):
    return run(MODEL.format(before=before or "ADVANCE 0", block=block), "h").clock


@pytest.mark.parametrize(
    ("before", "block"),
    [
        ("", "SEIZE DESK"),
        ("", "PREEMPT DESK"),
        ("SEIZE DESK", "RELEASE DESK"),
        ("", "ENTER ROOM"),
        ("ENTER ROOM", "LEAVE ROOM"),
        ("", "FUNAVAIL DESK"),
        ("FUNAVAIL DESK", "FAVAIL DESK"),
        ("", "SUNAVAIL ROOM"),
        ("SUNAVAIL ROOM", "SAVAIL ROOM"),
        ("", "LOGIC S DOOR"),
        ("", "PRIORITY 2"),
        ("", "BUFFER"),
        ("JOIN CLUB", "ALTER CLUB,ALL,PR,2"),
        ("SPLIT 1,LIST", "UNLINK LIST,REST,1"),
        ("SPLIT 1,MEET", "TRANSFER ,MEET"),
    ],
)
def test_a_block_that_sets_the_flag(before, block):
    assert seen_at(before, block) == 5


@pytest.mark.parametrize(
    ("before", "block"),
    [
        ("", "QUEUE ROW"),
        ("", "ASSIGN 1,1"),
        ("", "SPLIT 1,REST"),
        ("", "FAVAIL DESK"),
        ("", "UNLINK LIST,REST,1"),
        ("JOIN CLUB", "ALTER CLUB,ALL,1,2"),
    ],
)
def test_a_block_that_does_not(before, block):
    assert seen_at(before, block) == 9
