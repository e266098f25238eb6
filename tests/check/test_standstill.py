"""A run that can no longer move says who waits for what."""

import pytest

from support import failure

pytestmark = pytest.mark.parametrize("dialect", ["world", "h", "classic"])


def test_a_deadlock(dialect):
    model = """\
         GENERATE ,,1,1
         SEIZE SAW
         ADVANCE 5
         SEIZE DRILL
         TERMINATE 1
         GENERATE ,,2,1
         SEIZE DRILL
         SEIZE SAW
         TERMINATE 1
         START 1
    """
    error = failure(model, dialect)
    assert (error.message, error.line) == ("no transaction can move any more", 4)
    assert error.notes == (
        "at time 6, with a termination count of 1 left",
        "transaction 1 waits at SEIZE on line 4 for facility DRILL, which transaction 2 owns",
        "transaction 2 waits at SEIZE on line 8 for facility SAW, which transaction 1 owns",
    )


@pytest.mark.parametrize(
    ("blocks", "note"),
    [
        ("ENTER ROOM,2\n ENTER ROOM", "for storage ROOM, which has 2 of its 2 units in use"),
        ("FUNAVAIL SAW\n SEIZE SAW", "for facility SAW, which is unavailable"),
        ("ADVANCE 1\n LINK ROW,FIFO", "for an UNLINK of chain ROW"),
        ("ADVANCE 1\n ASSEMBLE 2", "for more of assembly set 1"),
        ("ADVANCE 1\n GATE LS DOOR", "for a change in switch DOOR"),
        ("ADVANCE 1\n TEST G Q$LINE,0", "for a change in queue LINE"),
    ],
)
def test_what_is_waited_for(dialect, blocks, note):
    error = failure(f"ROOM STORAGE 2\n GENERATE ,,,1\n {blocks}\n TERMINATE 1\n START 1", dialect)
    assert error.line == 4
    assert error.notes[1].endswith(note)


def test_a_crowd_is_counted(dialect):
    error = failure(" GENERATE 1,,,10\n ADVANCE 1\n GATE LS 1\n TERMINATE 1\n START 1", dialect)
    assert error.notes[1].startswith("transactions 1, 2, 3, 4 and 6 more wait at GATE on line 3")


def test_nobody_is_left(dialect):
    error = failure(" GENERATE 1,,,3\n TERMINATE 1\n START 5", dialect)
    assert (error.message, error.line) == ("no transactions are left, so the run cannot end", 3)
    assert error.notes == ("at time 3, with a termination count of 2 left",)
