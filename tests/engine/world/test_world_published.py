"""Figures that GPSS World itself has printed, and rules that its reports have shown."""

import pytest

from support import run

ONE_SERVER = """
    GENERATE {}
    QUEUE Line
    SEIZE Server
    DEPART Line
    ADVANCE {}
    RELEASE Server
    TERMINATE 1
    START {}
"""


@pytest.mark.parametrize(
    ("arrivals", "service", "count", "end", "next_arrival"),
    [("150,10", "30,10", 1, 194.467, "312.402"), ("5,3", "8,3", 50, 411.017, "411.249")],
)
def test_published_run(arrivals, service, count, end, next_arrival):
    results = run(ONE_SERVER.format(arrivals, service, count))
    assert results.clock == pytest.approx(end, abs=5e-4)
    assert results.report.partition("FEC XN")[2].splitlines()[1].split()[2] == next_arrival


def test_an_entity_first_reached_through_an_equ_takes_that_name():
    results = run("""
        Lathe EQU 3
        Drill EQU 4
        GENERATE 1
        SEIZE Lathe
        SEIZE 4
        RELEASE Drill
        RELEASE 3
        TERMINATE 1
        START 1
    """)
    assert {name: row.number for name, row in results.facilities.items()} == {"LATHE": 3, "4": 4}


def test_a_woken_transaction_counts_in_retry_until_it_has_moved():
    model = """
        GENERATE ,,,1
        TEST GE Q$Line,1
        TERMINATE 1
        GENERATE ,,5,1
        QUEUE Line
        TERMINATE 1
        START {}
    """
    assert [run(model.format(count)).queues["LINE"].retry for count in (1, 2)] == [1, 0]


def test_an_arrival_that_is_due_and_has_not_moved_shows_its_time_as_m1():
    report = run("""
        GENERATE ,,7,1
        TERMINATE
        GENERATE ,,7,1,1
        TERMINATE 1
        START 1
    """).report
    row = report.partition("CEC XN")[2].splitlines()[1]
    assert row.split() == ["1", "0", "7.000", "1", "0", "1"]


def test_simultaneous_events_are_drawn_from_stream_1():
    # Stream 1 begins with the bytes 0x7E and 0xDA, which pick index 2 of 3 and then 0 of 2.
    arrivals = "GENERATE ,,5,1\nTRANSFER ,Note\n" * 3
    model = arrivals + "Note SAVEVALUE 1,(10#X1+XN1)\nTERMINATE 1\nSTART 3"
    assert run(model).value("X1") == 312


def test_a_random_function_is_sampled_by_the_alias_method():
    # u is 0.842, which inversion would turn into 20. The next byte, 0xF5, picks the second cell,
    # whose cut is 0.4 and whose alias is the first.
    model = "Pick FUNCTION RN1,D2\n.8,10/1,20\nSHOW FN$Pick"
    assert run(model).journal == ("10",)


@pytest.mark.parametrize(
    ("points", "mean"), [("D3\n.1,1/.7,2/.9,10", 4.3), ("C3\n0,0/.25,4/1,8", 5.0)]
)
@pytest.mark.parametrize("seed", [None, 3])
def test_a_random_function_has_its_mean(points, mean, seed):
    model = f"Pick FUNCTION RN2,{points}\nSeen TABLE FN$Pick,0,1,2\n"
    model += "GENERATE 1\nTABULATE Seen\nTERMINATE 1\nSTART 4000"
    table = run(model, seed=seed).tables["SEEN"]
    assert table.mean == pytest.approx(mean, abs=4 * table.stdev / 4000**0.5)
