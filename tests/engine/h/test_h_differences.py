"""Where the scan of the current events chain and GPSS World's waiting lines part ways."""

import pytest

from support import run


def outcomes(world, scan):
    cases = [("world", world), ("h", scan), ("classic", scan)]
    return pytest.mark.parametrize(("dialect", "expected"), cases)


@outcomes(world=21, scan=11)
def test_release_and_seize_again(dialect, expected):
    model = """
         GENERATE ,,1,1
         SEIZE DESK
         ADVANCE 10
         RELEASE DESK
         SEIZE DESK
         RELEASE DESK
         TERMINATE 1
         GENERATE ,,2,1
         SEIZE DESK
         ADVANCE 10
         RELEASE DESK
         TERMINATE
         START 1
    """
    # The waiter is ahead on the chain, but the mover is not stopped by its own RELEASE.
    assert run(model, dialect).clock == expected


@outcomes(world=1, scan=0)
@pytest.mark.parametrize(
    ("take", "give", "sna"), [("SEIZE", "RELEASE", "F"), ("ENTER", "LEAVE", "S")]
)
def test_the_state_just_after_giving_back(take, give, sna, dialect, expected):
    model = f"""
        DESK STORAGE 1
         GENERATE 1,,,2
         {take} DESK
         ADVANCE 10
         {give} DESK
         SAVEVALUE BUSY,{sna}$DESK
         TERMINATE 1
         START 1
    """
    assert run(model, dialect).value("X$BUSY") == expected


@outcomes(world=16, scan=11)
def test_an_urgent_arrival_at_the_instant_of_a_release(dialect, expected):
    model = """
         GENERATE ,,1,1,9
         SEIZE DESK
         ADVANCE 10
         RELEASE DESK
         TERMINATE
         GENERATE ,,2,1
         SEIZE DESK
         ADVANCE 5
         RELEASE DESK
         TERMINATE
         GENERATE ,,11,1,5
         SEIZE DESK
         RELEASE DESK
         TERMINATE 1
         START 1
    """
    assert run(model, dialect).clock == expected


@outcomes(world=3, scan=2)
def test_the_order_of_equal_waiters(dialect, expected):
    """One comes at 2 and is held at a gate until 4; the other comes at 3 and goes straight on."""
    model = """
         GENERATE ,,1,1
         SEIZE DESK
         ADVANCE 3
         LOGIC S DOOR
         ADVANCE 3
         RELEASE DESK
         TERMINATE
         GENERATE ,,2,1
         ASSIGN 1,2
         GATE LS DOOR
         TRANSFER ,LINE
         GENERATE ,,3,1
         ASSIGN 1,3
        LINE SEIZE DESK
         SAVEVALUE FIRST,P1
         RELEASE DESK
         TERMINATE 1
         START 1
    """
    assert run(model, dialect).value("X$FIRST") == expected


def test_waiting_for_the_clock():
    model = """
         GENERATE ,,1,1
         TEST GE AC1,5
         TERMINATE 1
         GENERATE 4
         TERMINATE
         START 1
    """
    assert [run(model, dialect).clock for dialect in ("world", "h", "classic")] == [8, 8, 8]


@outcomes(world=5, scan=9)
def test_a_change_that_does_not_restart_the_scan(dialect, expected):
    model = """
         GENERATE ,,1,1
         TEST E X1,1
         TERMINATE 1
         GENERATE ,,5,1
         SAVEVALUE 1,1
         ADVANCE 4
         TERMINATE
         START 1
    """
    assert run(model, dialect).clock == expected


@outcomes(world=10, scan=2)
def test_a_generate_whose_transaction_is_refused(dialect, expected):
    model = """
         GENERATE 2
         SEIZE DESK
         ADVANCE 100
         RELEASE DESK
         TERMINATE
         GENERATE 21
         TERMINATE 1
         START 1
    """
    assert run(model, dialect).blocks[0].entries == expected


@outcomes(world=2.5, scan=2)
def test_an_untyped_savevalue(dialect, expected):
    model = " GENERATE 1\n SAVEVALUE 1,2.5\n TERMINATE 1\n START 1"
    assert run(model, dialect).value("X1") == expected


def test_each_dialect_has_its_own_random_times():
    model = " GENERATE 18,6\n TERMINATE 1\n START 1"
    assert run(model, "h").clock == pytest.approx(12 + 12 * 0.270295463)
    assert run(model, "classic").clock == 12 + int(13 * 0.270295463)
    assert run(model, "world").clock != pytest.approx(12 + 12 * 0.270295463)
