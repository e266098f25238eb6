"""What a run tells that no SNA gives, and so no case file can check, traced by hand."""

import pytest

import gpss
from support import failure, run

# 1 unit is in use from 2 to 6, and 3 units from 6 to 16. The storage is down from 4 to 8 and from
# 14 on. The last line gives the commands that come after a first run of 10.
DOWN_TIMES = """
ROOM  STORAGE 4
      GENERATE ,,2,1
      ENTER ROOM
      ADVANCE 2
      SUNAVAIL ROOM
      ADVANCE 2
      SAVAIL ROOM
      ENTER ROOM,2
      SUNAVAIL ROOM
      ADVANCE 2
      SAVAIL ROOM
      ADVANCE 6
      SUNAVAIL ROOM
      ADVANCE 2
      LEAVE ROOM,3
      TERMINATE
      GENERATE 5
      TERMINATE 1
      START 2,NP
"""


@pytest.mark.parametrize(
    ("commands", "availability", "while_up", "while_down", "minimum"),
    [
        ([], 6 / 10, (2 + 6) / 24, (2 + 6) / 16, 0),
        (["START 2"], 10 / 20, (2 + 18) / 40, (2 + 6 + 6) / 40, 0),
        (["RESET", "START 1"], 4 / 5, 12 / 16, 3 / 4, 3),
        (["RESET", "START 2"], 4 / 10, 12 / 16, 6 / 24, 0),
        (["START 1", "RESET", "START 1"], 0, 0, 3 / 20, 0),
        (["START 1", "CLEAR", "START 2"], 6 / 10, (2 + 6) / 24, (2 + 6) / 16, 0),
    ],
)
def test_use_while_up_and_while_down(commands, availability, while_up, while_down, minimum):
    row = run(DOWN_TIMES, "h", commands=commands).storages["ROOM"]
    figures = (row.availability, row.utilisation_available, row.utilisation_unavailable)
    assert figures == pytest.approx((availability, while_up, while_down))
    assert row.minimum == minimum


def test_the_classes_of_a_table_include_their_upper_limits():
    model = """
        Ages  TABLE (AC1/2),1,2,4
              GENERATE 1,,,14
              TABULATE Ages,2
              TERMINATE 1
              START 14
    """
    # The values go from 0.5 to 7 in halves, and the classes end at 1, 3 and 5.
    row = run(model).tables["AGES"]
    assert row.frequencies == (4, 8, 8, 8)
    assert row.overflow_mean == (5.5 + 7) / 2


def test_a_waiter_counts_on_each_retry_chain_until_it_has_tried_again():
    model = """
              GENERATE ,,1,3
              TEST G Q$One,Q$Two
              TERMINATE
              GENERATE ,,2,1,5
              QUEUE {queue}
              TERMINATE 1
              START 1
    """
    for queue in ("One", "Other"):
        queues = run(model.format(queue=queue)).queues
        assert (queues["ONE"].retry, queues["TWO"].retry) == (3, 3)
    queues = run(model.format(queue="One"), commands=["STEP 6"]).queues
    assert (queues["ONE"].retry, queues["TWO"].retry) == (0, 0)


@pytest.mark.parametrize(
    ("source", "is_open"),
    [("1", True), ("1,,,900", True), ("(1+0#AC1),,,900", True), (",,,900", False)],
)
def test_a_fixed_population_is_no_growing_backlog(source, is_open):
    model = f"""
              GENERATE {source}
              QUEUE Row
              SEIZE Desk
              DEPART Row
              ADVANCE 3
              RELEASE Desk
              TERMINATE 1
              START 200
    """
    assert bool(run(model).warnings) == is_open


def test_the_current_events_of_a_scan_are_the_refused_but_not_the_linked():
    model = """
      GENERATE 1,,,2
      ADVANCE 0
      SEIZE DESK
      LINK LIST,FIFO
      GENERATE ,,3,1,5
      GATE LS DOOR
      TERMINATE
      GENERATE ,,9,1
      TERMINATE 1
      START 1
"""
    session = gpss.Session(gpss.parse(model, dialect="h"))
    session.run()
    # Transaction 1 is linked. Number 2 waits at the gate, and number 4 for the desk.
    assert [row.number for row in session.snapshot(chains=True).current_events] == [2, 4]


def test_use_while_down_allows_for_a_new_capacity():
    # By time 10 it has been down for 4, with 8 of 16 units used. Then 5 more, with 3 of 8 used.
    model = DOWN_TIMES.replace("ADVANCE 6", "ADVANCE 2").replace("2\n      LEAVE", "9\n      LEAVE")
    row = run(model, "h", commands=["ROOM STORAGE 8", "START 1"]).storages["ROOM"]
    assert row.utilisation_unavailable == pytest.approx((8 + 15) / (16 + 40))
    assert row.utilisation_available == pytest.approx(8 / 24)
    assert row.utilisation == pytest.approx((16 + 15) / (40 + 40))
    row = run(model, "h", commands=["ROOM STORAGE 8", "RESET", "START 1"]).storages["ROOM"]
    assert (row.utilisation, row.utilisation_unavailable) == pytest.approx((3 / 8, 3 / 8))


def test_a_fixed_population_may_all_come_to_wait():
    model = """
              GENERATE ,,,900
              ADVANCE XN1
              QUEUE Row
              SEIZE Desk
              DEPART Row
              ADVANCE 3
              RELEASE Desk
              TERMINATE 1
              START 200
    """
    results = run(model)
    assert (results.queues["ROW"].content, results.warnings) == (400, ())


def test_only_a_relative_of_the_owner_is_told_that_split_passes_no_ownership():
    end = "\n ADVANCE 9\n TERMINATE\n{} RELEASE Desk\n TERMINATE 1\n START 1"
    relative = failure(" GENERATE 1\n SEIZE Desk\n SPLIT 1,Give" + end.format("Give"))
    stranger = failure(" GENERATE 1\n SEIZE Desk" + end.format(" GENERATE 2\n"))
    assert ("SPLIT" in relative.help, "SPLIT" in stranger.help) == (True, False)


def test_a_copy_of_a_traced_transaction_is_traced():
    moved = []
    listener = gpss.Listener()
    listener.moved = lambda move: moved.append((move.transaction, move.verb))
    model = " GENERATE ,,,1\n TRACE\n SPLIT 1\n TERMINATE 1\n START 2"
    gpss.Session(gpss.parse(model), listener=listener).run()
    assert moved == [(1, "SPLIT"), (1, "TERMINATE"), (2, "TERMINATE")]
