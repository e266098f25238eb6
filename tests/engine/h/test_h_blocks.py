"""The blocks and SNAs that GPSS/H shares with GPSS World, under its own scan."""

import pytest

from support import run

pytestmark = pytest.mark.parametrize("dialect", ["h", "classic"])


def log(model, dialect):
    """`NOTE MACRO x` prints the clock and x."""
    macro = "NOTE STARTMACRO\n#B BPUTPIC (AC1,#A)\n*:*\n ENDMACRO\n"
    lines = (line.removeprefix(" " * 8) for line in model.splitlines())
    return run(macro + "\n".join(lines), dialect).output.split()


def test_buffer_lets_the_waiter_go_first(dialect):
    model = """
         GENERATE 1,,,2
         SEIZE DESK
        NOTE MACRO XID1
         ADVANCE 5
         RELEASE DESK
         BUFFER
        NOTE MACRO -XID1
         TERMINATE 1
         START 2
    """
    assert log(model, dialect) == ["1:1", "6:2", "6:-1", "11:-2"]


def test_priority_orders_those_who_wait(dialect):
    model = """
         GENERATE 1,,,3
         PRIORITY AC1
         SEIZE DESK
        NOTE MACRO PR
         ADVANCE 5
         RELEASE DESK
         TERMINATE 1
         START 3
    """
    assert log(model, dialect) == ["1:1", "6:3", "11:2"]


def test_a_small_request_passes_a_large_one(dialect):
    model = """
        ROOM STORAGE 3
        NEED FUNCTION XID1,L3
        1,2/2,3/3,1
         GENERATE 1,,,3
         QUEUE ROW
         ENTER ROOM,FN$NEED
        NOTE MACRO XID1
         ADVANCE 5
         LEAVE ROOM,FN$NEED
         TERMINATE 1
         START 3
    """
    assert log(model, dialect) == ["1:1", "3:3", "8:2"]


@pytest.mark.parametrize(
    ("operands", "expected"), [("PR", ["7:0", "14:1"]), ("PR,AWAY,1,RE", ["4:7", "7:0"])]
)
def test_preemption(dialect, operands, expected):
    model = f"""
         GENERATE 1,,,1
         ASSIGN 1,1
         SEIZE DESK
         ADVANCE 10
         RELEASE DESK
        NOTE MACRO P1,AWAY
         TERMINATE 1
         GENERATE 4,,,1,5
         PREEMPT DESK,{operands}
         ADVANCE 3
         RETURN DESK
         TRANSFER ,AWAY
         START 2
    """
    assert log(model, dialect) == expected


@pytest.mark.parametrize(
    ("meeting", "expected"), [("ASSEMBLE 3", ["7:1"]), ("GATHER 3", ["7:1", "7:2", "7:3"])]
)
def test_families(dialect, meeting, expected):
    model = f"""
         GENERATE 1,,,1
         SPLIT 2,WORK,1
        WORK ADVANCE P1*2
         {meeting}
        NOTE MACRO P1
         TERMINATE
         GENERATE 50
         TERMINATE 1
         START 1
    """
    assert log(model, dialect) == expected


def test_match(dialect):
    model = """
         GENERATE 1,,,1
         SPLIT 1,COPY
        ONE MATCH TWO
        NOTE MACRO 1
         TERMINATE 1
        COPY ADVANCE 4
         GATE M ONE
        TWO MATCH ONE
         TERMINATE
         START 1
    """
    assert log(model, dialect) == ["5:1"]


def test_the_link_indicator_lets_the_first_through(dialect):
    model = """
         GENERATE 1,,,3
         LINK ROW,LIFO,SERVE
        SERVE SEIZE DESK
        NOTE MACRO XID1
         ADVANCE 5
         RELEASE DESK
         UNLINK ROW,SERVE,1
         TERMINATE 1
         START 3
    """
    assert log(model, dialect) == ["1:1", "6:3", "11:2"]


def test_transfer_both_takes_whichever_is_free_first(dialect):
    model = """
         GENERATE 1,,,3
         TRANSFER BOTH,,TWO
         SEIZE 1
         ADVANCE 9
         RELEASE 1
         TERMINATE 1
        TWO SEIZE 2
        NOTE MACRO XID1
         ADVANCE 4
         RELEASE 2
         TERMINATE 1
         START 3
    """
    assert log(model, dialect) == ["2:2", "6:3"]


def test_availability(dialect):
    model = """
         GENERATE 1,,,1
         FUNAVAIL DESK
         SUNAVAIL ROOM
         ADVANCE 4
         FAVAIL DESK
         ADVANCE 4
         SAVAIL ROOM
         TERMINATE
         GENERATE 2,,,1
         SEIZE DESK
        NOTE MACRO SV$ROOM
         ENTER ROOM
        NOTE MACRO SV$ROOM
         RELEASE DESK
         TERMINATE 1
         START 1
    """
    assert log(model, dialect) == ["5:0", "9:1"]


def test_groups(dialect):
    model = """
         GENERATE 1,,,3
         ASSIGN 1,AC1*10
         JOIN TEAM
         ADVANCE 10
         EXAMINE TEAM,,OUT
        NOTE MACRO P1
        OUT TERMINATE 1
         GENERATE 5,,,1
         SCAN MAX TEAM,1,,1,2
         REMOVE TEAM,ALL,,1,20
         ALTER TEAM,1,1,P2+G$TEAM
         TERMINATE
         START 3
    """
    assert log(model, dialect) == ["11:32", "13:30"]


def test_searches_and_subroutines(dialect):
    model = """
         GENERATE 1,,,1
         SEIZE 1
         SEIZE 3
         SELECT NU 2,1,3
         TRANSFER SBR,TELL,5
         COUNT U 2,1,3
         INDEX 2,40
         ASSIGN 2,P1
         TRANSFER SBR,TELL,5
         EXECUTE TELL
         TERMINATE 1
        NOTE MACRO P2,TELL
         TRANSFER PH,5,1
         START 1
    """
    assert log(model, dialect) == ["1:2", "1:42", "1:42"]
