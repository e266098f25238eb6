"""Models that are driven by a file of arrivals, and the files that a rerun leaves."""

import pickle
import shutil
from datetime import datetime

import openpyxl
import pandas as pd
import pytest

import gpss
from support import MODELS, cli

DESK = """\
 GENERATE {}
 QUEUE Line
 SEIZE Clerk
 DEPART Line
 ADVANCE P$Service
 RELEASE Clerk
 TERMINATE
 START 1
"""
DESK_H = """\
 SIMULATE
 GENERATE 'log.csv',,,,,1PL
 SEIZE CLERK
 ADVANCE {}
 RELEASE CLERK
 TERMINATE
 START 1
 END
"""
# The second waits from 581 to 584, and the third comes to an idle clerk and leaves at 602.5.
LOG = "id,arrived,service (min),remark\n7,09:40,4,late?\n8,09:41,2,\n9,10:00,2.5,n/a\n"


def run(log, operands='"log.csv"', model=DESK, **options):
    return gpss.run(gpss.parse(model.format(operands), data={"log.csv": log}, **options))


def refusal(log, operands='"log.csv"', model=DESK):
    with pytest.raises(gpss.GpssError) as raised:
        run(log, operands, model)
    return raised.value.diagnostics[0]


def codes(results):
    return [warning.code for warning in results.warnings]


@pytest.mark.parametrize(
    "log",
    [
        LOG,
        "Service;Time\n4;580\n2;581\n2,5;600",
        "arrived\tservice\n2024-03-04 10:00\t0:02:30\n2024-03-04 09:41\t0:02:00\n"
        "2024-03-04 09:40\t0:04:00",
        {"at": [580, 581, 600], "service": [4, 2, 2.5]},
        pd.DataFrame(
            {
                "arrived": pd.to_datetime(
                    ["2024-03-04 09:40", "2024-03-04 09:41", "2024-03-04 10:00"]
                ),
                "service": pd.to_timedelta([4, 2, 2.5], unit="min"),
            }
        ),
    ],
    ids=["clock times", "numbers", "stamps, newest first", "lists", "frame"],
)
def test_a_hand_trace(log):
    model = gpss.parse(DESK.format('"log.csv"'), data={"log.csv": log})
    results = gpss.run(pickle.loads(pickle.dumps(model)))
    assert (results.clock, results.value("QT$Line"), results.value("QC$Line")) == (602.5, 1, 3)
    assert not [*model.warnings, *results.warnings]


@pytest.mark.parametrize(
    ("operands", "clock"),
    [
        ('("log.csv"),"Arrived"', 602.5),
        ('"log.csv","arrived in seconds"', 36002.5),
        ('"log.csv","in hours"', 580 / 60 + 8.5),
        ('"log.csv",,0', 22.5),
        ('"log.csv",,,2', 586),
    ],
)
def test_the_other_operands(operands, clock):
    assert run(LOG, operands).clock == pytest.approx(clock)


def test_a_plain_list_and_simultaneous_arrivals_at_time_0():
    results = run([0, 0, 5], model=DESK.replace("P$Service", "2"))
    assert (results.clock, results.value("QM$Line")) == (7, 1)


def test_without_headings_the_columns_are_numbered():
    assert run("1 10\n2 20\n3 5", model=DESK.replace("P$Service", "P2")).clock == 36


def test_text_and_later_times_as_attributes():
    model = """\
 GENERATE "log.csv","came",0
 TEST E (StringCompare(P$Kind,"urgent")),0,Out
 SAVEVALUE Due,P$Promised
Out TERMINATE
 START 1
"""
    log = "came,promised,kind\n08:00:00,09:00:00,usual\n08:10:00,08:40:00,urgent\n"
    assert run(log, model=model).savevalues["DUE"] == 40


def last_value(log, operands='"log.csv","came"'):
    """What the last arrival has in its column `x`."""
    model = " GENERATE {}\n SAVEVALUE Last,P$x\n TERMINATE\n START 1"
    return run(log, operands, model).savevalues["LAST"]


@pytest.mark.parametrize(
    ("cells", "unit", "value"),
    [
        (("45 s", "30 s"), "minutes", 0.5),
        (("5 min", "3 min"), "seconds", 180),
        (("5 min", "30 s"), "minutes", 0.5),
        (("5 kg", "3 kg"), "seconds", 3),
        (("5 m", "3 m"), "seconds", 3),
    ],
)
def test_a_unit_of_time_is_converted_and_any_other_is_not(cells, unit, value):
    log = "came,x\n09:40,{}\n09:41,{}".format(*cells)
    assert last_value(log, f'"log.csv","came in {unit}"') == value


@pytest.mark.parametrize(
    ("log", "value"),
    [
        ("came,x\n11:40 PM,11:55 PM\n11:50 PM,12:10 AM", 1450),
        ("came,x\n11:30 PM,11:45 PM\n11:50 PM,11:55 PM\n12:05 AM,12:20 AM", 1460),
        ("came,x\n01/12/2024 09:40,01/13/2024 09:40", 1440 + 580),
        ("came,x\n2024-03-04T09:40+01:00,2024-03-05", 1440),
        ("day,came,x\n2024-03-04,09:40,2024-03-05 09:40", 1440 + 580),
        ("x,came\n2024-03-04,09:40\n2024-03-05,09:40", 1440),
    ],
)
def test_a_further_time_is_on_the_day_that_goes_with_its_arrival(log, value):
    assert last_value(log) == value


def test_a_further_time_needs_a_date_if_the_arrival_has_one():
    with pytest.raises(gpss.GpssError) as raised:
        last_value("came,x\n2024-03-04 09:40,10:30 AM")
    assert raised.value.diagnostics[0].code == "data-unreadable-cell"


def test_equal_durations_are_not_times_of_day():
    rows = "".join(f"2024-03-04 09:4{minute},0:02:00\n" for minute in range(5))
    assert last_value("came,x\n" + rows) == 2


@pytest.mark.parametrize(
    ("log", "clock"),
    [("2024-03-04,09:40\n2024-03-04,10:00", 600), ("t,service\n1,2\n2,4\n3,4\n4,7", 4)],
)
def test_the_column_of_times_is_found(log, clock):
    assert run(log, model=" GENERATE {}\n TERMINATE\n START 1").clock == clock


def test_clear_starts_the_file_again_and_a_count_or_a_timer_may_end_the_run():
    counted = DESK.replace("TERMINATE", "TERMINATE 1").replace(
        "START 1", "START 2\n CLEAR\n START 1"
    )
    assert [each.end_time for each in run(LOG, model=counted).snapshots] == [586, 584]
    timed = DESK.replace("START 1", "GENERATE 700\n TERMINATE 1\n START 1")
    assert run(LOG, model=timed).clock == 700


def test_arrivals_that_are_stuck_at_the_end_are_still_a_fault():
    stuck = DESK.replace(" RELEASE Clerk\n TERMINATE", " LINK Hall,FIFO")
    assert refusal(LOG, model=stuck).code == "standstill"


def test_gpss_h():
    results = run(LOG, "PL(SERVICE)", DESK_H, dialect="h")
    assert (results.clock, codes(results)) == (602.5, [])


@pytest.mark.parametrize("operand", ["PH(SERVICE)", "PL(SERVCE)"])
def test_gpss_h_neither_drops_fractions_nor_reads_zeros_in_silence(operand):
    assert "recorded-parameter" in codes(run(LOG, operand, DESK_H, dialect="h"))


@pytest.mark.parametrize(
    ("log", "operands", "code", "line"),
    [
        (LOG, '"absent.csv"', "recorded-file", 1),
        (LOG, '"../log.csv"', "outside-folder", 1),
        (LOG, '"log.csv",5', "recorded-file", 1),
        (LOG, '"log.csv","came"', "data-which-column", None),
        ("arrived,service\n", '"log.csv"', "data-empty", None),
        ("a,service\n5,1\n9,1\n20,1", '"log.csv"', "data-which-column", 1),
        ("failed,service\n2024-03-01,4\n2024-03-05,6", '"log.csv"', "data-which-column", 1),
        ("time,service\n5,1\n3,1\n9,1", '"log.csv"', "data-order", 3),
        (LOG.replace("09:41", "9.41"), '"log.csv"', "data-unreadable-cell", 3),
        (LOG.replace(",2,", ",two,"), '"log.csv"', "data-unreadable-cell", 3),
    ],
)
def test_a_fault_is_named(log, operands, code, line):
    fault = refusal(log, operands)
    assert (fault.code, fault.line) == (code, line)
    assert "--" not in fault.help.replace("--allow", "")


def test_a_workbook(tmp_path):
    book = openpyxl.Workbook()
    for row in (["arrived", "service"], [datetime(2024, 3, 4, 9, 40), 4.125]):
        book.active.append(row)
    book.save(tmp_path / "log.xlsx")
    assert gpss.run(gpss.parse(DESK.format('"log.xlsx"'), folder=tmp_path)).clock == 584.125


@pytest.mark.parametrize("text", ["580\n585\n", "09:40\n09:45\n", "Arrived\n09:40\n9:45\n"])
def test_the_example_reads_clock_times_and_headings(tmp_path, text):
    model = shutil.copy(MODELS / "recorded_arrivals.gps", tmp_path)
    assert "no file `recorded_arrivals.txt`" in cli("run", model).stderr
    (tmp_path / "recorded_arrivals.txt").write_text(text)
    results = gpss.run(model)
    assert (results.clock, results.value("QC$Line"), codes(results)) == (592, 2, [])


def writer(tmp_path, *blocks):
    lines = ["GENERATE ,,,1", 'OPEN ("out.txt")', *blocks, "CLOSE", "TERMINATE 1", "START 1,NP"]
    (tmp_path / "model.gps").write_text("".join(f" {line}\n" for line in lines))
    return lambda *options: cli("run", tmp_path / "model.gps", *options).stderr


def test_a_rerun_says_that_old_lines_are_kept_and_fresh_drops_them(tmp_path):
    rerun = writer(tmp_path, 'WRITE "a"', "CLOSE", 'OPEN ("out.txt")', "SEEK 2", 'WRITE "b"')
    assert not rerun()
    assert rerun().count("keeps 2 lines from before") == 1
    assert not rerun("--fresh")
    assert (tmp_path / "out.txt").read_text() == "a\nb\n"


def test_lines_that_are_written_over_are_not_old(tmp_path):
    rerun = writer(tmp_path, 'WRITE "a",1,,OFF')
    assert not rerun() + rerun()
    (tmp_path / "out.txt").write_text("x\ny\n")
    assert "keeps 1 line from before" in rerun()


def test_fresh_spares_a_file_that_the_model_reads_first(tmp_path):
    (tmp_path / "out.txt").write_text("x\n")
    assert not writer(tmp_path, "READ Text", 'WRITE "a"')("--fresh")
    assert (tmp_path / "out.txt").read_text() == "x\na\n"
