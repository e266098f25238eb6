"""The reports of GPSS/H and classic GPSS, with figures traced by hand."""

import pytest
from scipy.stats import chisquare

from gpss.reports.h_layout import uniformity
from support import run

# Customers come at 3, 6, 9 and 12, and are served from 3, 8 and 13. The run ends at 14.
SHOP = """
     STORAGE S(ROOM),4
    WAIT QTABLE LINE,0,2,3
     GENERATE 3
     ENTER ROOM
     QUEUE LINE
    CUT SEIZE JOE
     DEPART LINE
     ADVANCE 5
     RELEASE JOE
     LEAVE ROOM
     LINK DONE,FIFO
     GENERATE 14
     TERMINATE 1
     START 1
"""


def rows(text, dialect="h"):
    return [" ".join(line.split()) for line in run(text, dialect).report.splitlines()]


@pytest.mark.parametrize(
    "row",
    [
        "Relative Clock: 14.0000 Absolute Clock: 14.0000",
        "1 4 11 1",
        "3 1 4",
        "CUT 3",
        "JOE 0.786 3 3.667 AVAIL 4",  # busy for 11
        "ROOM 0.339 4 4.750 AVAIL 100.0 4 1.357 2 3",  # 5 + 7 + 5 + 2 = 19
        "LINE 2 0.571 4 1 25.0 2.000 2.667 1 1",  # 0 + 2 + 4 + 2 = 8
        "3 2.0000 2.0000 6.0000 Non-weighted",
        "2.0000 1 33.33 66.67 33.33 1.000 0.000",
        "Overflow 1 33.33 100.00 0.00",
        "Average value of overflow is 4.0000",
        "DONE 2 3.500 0.500 2 2",  # 6 + 1 = 7
        "Simulation complete. Absolute Clock: 14.0000",
    ],
)
def test_h(row):
    assert row in rows(SHOP)


@pytest.mark.parametrize(
    "row",
    [
        "FACILITY AVERAGE NUMBER AVERAGE SEIZING PREEMPTING",
        "4 3",
        "JOE .785 3 3.666 4",
        "ROOM 4 1.357 .339 4 4.750 2 3",
        "LINE 2 .571 4 1 25.0 2.000 2.666 1 1",
    ],
)
def test_classic_cuts_its_figures_off(row):
    assert row in rows(SHOP, "classic")


def test_fifty_blocks_make_a_panel():
    lines = rows(" GENERATE 1\n" + " ADVANCE\n" * 50 + " TERMINATE 1\n START 1")
    assert {"1 1 11 1 21 1 31 1 41 1", "10 1 20 1 30 1 40 1 50 1", "51 1", "52 1"} <= set(lines)


def test_values():
    lines = rows("""
        GRID MATRIX MH,2,2
         INITIAL X(A),5/X(NONE),0/X(B),-7/XL(C),1.5/XB(D),2/LS(OPEN)/MH$GRID(2,1),9
         GENERATE 1
         TERMINATE 1
         START 1
        """)
    at = lines.index("Non-zero Fullword Savevalues: (NAME : VALUE)")
    assert lines[at + 2] == "A: 5, B: -7"
    assert {"C: 1.5000", "D: 2", "OPEN: 1", "Halfword Matrix Savevalue GRID", "2 9 0"} <= set(lines)


def test_a_facility_that_was_unavailable():
    model = """
         GENERATE ,,,1
         SEIZE SAW
         ADVANCE 4
         RELEASE SAW
         ADVANCE 4
         FUNAVAIL SAW
         ADVANCE 2
         TERMINATE 1
         START 1
    """
    assert "SAW 0.400 0.500 0.000 1 4.000 UNAVAIL 80.0" in rows(model)


def test_a_weighted_table_has_both_summaries():
    lines = rows("T TABLE AC1,0,1,W4\n GENERATE 1\n TABULATE T,AC1\n TERMINATE 1\n START 2")
    assert {"2 1.5000 0.7071 3.0000 Non-weighted", "3 1.6667 0.5774 5.0000 Weighted"} <= set(lines)


def test_start_can_ask_for_the_chains():
    text = " GENERATE 1\n TERMINATE 1\n START 1"
    assert [line[:3] for line in rows(f"{text},,,1") if line not in rows(text)][:1] == ["FEC"]


def test_the_streams_that_were_used():
    text = " RMULT ,-500\n GENERATE 1\n SAVEVALUE 1,RN2+RN3\n TERMINATE 1\n START 4"
    assert {"2 ON 500 504 4 N/A", "3 OFF 300000 300004 4 N/A"} <= set(rows(text))
    assert not any("Stream" in line for line in rows(text, "classic"))


@pytest.mark.parametrize("cells", [[10] * 16, [8, 12] * 8, [3, 17] * 8, list(range(5, 21))])
def test_uniformity_is_the_chi_square_tail(cells):
    assert uniformity(cells) == pytest.approx(chisquare(cells).pvalue)
