"""Each section of GPSS World's report: hand-traced figures, in the columns where World has them."""

import re

import pytest

from support import cli, run

# Arrivals at 2, 4, 6 and 8; the clerk serves from 2 to 7, and from 7 on. The run ends at 9.
SHOP = """
Hall  STORAGE 5
Waits QTABLE Line,0,1,4
Empty TABLE M1,0,1,4
Grid  MATRIX ,1,2
      INITIAL X$Text,"words"
      INITIAL MX$Grid(1,2),2.5
      GENERATE 2
      ASSIGN Size,3
      JOIN Club
      ENTER Hall
      QUEUE Line
      SEIZE Clerk
      DEPART Line
Work  ADVANCE 5
      RELEASE Clerk
      LEAVE Hall
      LINK Rest,FIFO
      GENERATE 9
      JOIN Seen,4
      LOGIC S Done
      SPLIT 1,Out
      TERMINATE 1
Out   TERMINATE Unused
      START 1
"""


@pytest.fixture(scope="module")
def shop(tmp_path_factory):
    path = tmp_path_factory.mktemp("report") / "shop.gps"
    path.write_text(SHOP)
    return path


@pytest.fixture(scope="module")
def report(shop):
    return cli("run", shop, "--matrices").stdout


def section(report, heading):
    (found,) = [part for part in report.split("\n\n\n") if part.lstrip().startswith(heading)]
    return found.rstrip().splitlines()[1:]


def ends(line):
    return [word.end() for word in re.finditer(r"\S+", line)]


@pytest.mark.parametrize(
    ("heading", "words", "last_columns"),
    [
        ("START TIME", "0.000 9.000 17 1 1", [21, 40, 46, 55, 66]),
        ("NAME", "UNUSED UNSPECIFIED", [47]),
        ("NAME", "WORK 8.000", [14, 47]),
        ("LABEL", "WORK 8 ADVANCE 2 1 0", [4, 21, 32, 47, 61, 69]),
        ("LABEL", "5 QUEUE 4 2 0", [21, 30, 47, 61, 69]),
        ("FACILITY", "CLERK 2 0.778 3.500 1 3 0 0 0 2", [6, 23, 32, 44, 47, 56, 61, 66, 72, 79]),
        ("QUEUE", "LINE 2 2 4 1 0.778 1.750 2.333 0", [22, 27, 34, 41, 51, 62, 73, 77]),
        ("STORAGE", "HALL 5 2 0 3 4 1 1.556 0.311 0 0", [22, 27, 31, 37, 46, 50, 59, 66, 71, 76]),
        ("TABLE", "WAITS 1.500 2.121 0", [24, 33, 61]),
        ("TABLE", "1.000 - 2.000 0 50.00", [40, 43, 56, 70, 79]),
        ("USER CHAIN", "REST 1 0 0.222 1 1 2.000", []),
        ("XACT GROUP", "CLUB 4 0", []),
        ("NUMERIC GROUP", "SEEN 1 0", []),
        ("LOGICSWITCH", "DONE 1 0", []),
        ("SAVEVALUE", "TEXT 0 words", [27, 42]),
        ("MATRIX", "1 2 2.500", []),
        ("CEC", "8 0 9.000 2 15 17", [6, 11, 27, 35, 42, 49]),
        ("FEC", "3 0 12.000 3 8 9 SIZE 3.000", [6, 11, 27, 35, 42, 49, 57, 72]),
    ],
)
def test_row(report, heading, words, last_columns):
    (line,) = [line for line in section(report, heading) if line.split() == words.split()]
    assert ends(line)[len(ends(line)) - len(last_columns) :] == last_columns


def test_sections_come_in_order(report):
    headings = [part.split()[0] for part in report.split("\n\n\n")[1:]]
    assert " ".join(headings) == (
        "START NAME LABEL FACILITY QUEUE STORAGE TABLE USER XACT NUMERIC LOGICSWITCH SAVEVALUE "
        "MATRIX CEC FEC"
    )


def test_a_table_runs_from_its_first_class_in_use_to_its_last(report):
    assert [" ".join(line.split()) for line in section(report, "TABLE")] == [
        "WAITS 1.500 2.121 0",
        "_ - 0.000 1 50.00",
        "0.000 - 1.000 0 50.00",
        "1.000 - 2.000 0 50.00",
        "2.000 - _ 1 100.00",
        "EMPTY 0.000 0.000 0",
    ]


def test_future_events_are_in_order_of_time(report):
    assert [line.split()[2] for line in section(report, "FEC")] == ["10.000", "12.000", "18.000"]


def test_matrices_are_left_out_unless_asked_for(shop):
    assert "MATRIX" not in cli("run", shop).stdout


def test_a_report_at_time_0_has_means_of_0():
    report = run(SHOP.replace("START 1", "REPORT")).report
    assert section(report, "START TIME")[0].split() == ["0.000", "0.000", "17", "0", "1"]
    assert " ".join(section(report, "STORAGE")[0].split()) == "HALL 5 5 0 0 0 1 0.000 0.000 0 0"
    assert "FEC" not in report


def test_np_prints_nothing_and_reset_moves_the_start():
    report = run("GENERATE 4\nTERMINATE 1\nSTART 1,NP\nRESET\nSTART 2").report
    assert section(report, "START TIME")[0].split()[:2] == ["4.000", "12.000"]


def test_exact_halves_round_away_from_zero():
    # 13 of 32 observations are 40.625 per cent, and 0.0625 has an exact half in its fourth place.
    model = "Seen TABLE AC1,13,50,3\nINITIAL X1,0.0625\nINITIAL X2,-0.0625\n"
    report = run(model + "GENERATE 1\nTABULATE Seen\nTERMINATE 1\nSTART 32").report
    assert section(report, "TABLE")[1].split()[-1] == "40.63"
    assert [line.split()[-1] for line in section(report, "SAVEVALUE")] == ["0.063", "-0.063"]


def test_a_facility_shows_its_four_chains():
    waits = ["SEIZE Cpu", "PREEMPT Cpu", *["PREEMPT Cpu"] * 2, *["GATE NU Cpu"] * 3]
    waits += ["SEIZE Cpu"] * 4
    model = "".join(f"GENERATE ,,{at},1\n{wait}\nLINK 1,FIFO\n" for at, wait in enumerate(waits, 1))
    report = run(model + "GENERATE 20\nTERMINATE 1\nSTART 1").report
    assert section(report, "FACILITY")[0].split()[-5:] == ["2", "2", "1", "3", "4"]


def test_long_names_and_values_stay_apart():
    name = "A" * 40
    model = f"{name} STORAGE 2000000000\nINITIAL X${name},1E15\nREPORT"
    report = run(model).report
    assert section(report, "STORAGE")[0].split()[:3] == [name, "2000000000", "2000000000"]
    assert section(report, "SAVEVALUE")[0].split() == [name, "0", "1000000000000000.000"]
    assert section(report, "NAME")[0].split() == [name, "10000.000"]


def test_show_and_trace_go_to_standard_error(tmp_path):
    path = tmp_path / "traced.gps"
    path.write_text(
        'GENERATE 4\nTRACE\nADVANCE 1\nUNTRACE\nBUFFER\nTERMINATE 1\nSTART 1\nSHOW "all done"'
    )
    result = cli("run", path)
    assert "all done" in result.stderr
    assert "all done" not in result.stdout
    assert "ADVANCE" in result.stderr
    assert "BUFFER" not in result.stderr
