"""The statistical SNAs are reals in GPSS/H, and are cut to whole numbers in classic GPSS."""

import pytest

from support import run

# Customers come at 3, 6, 9 and 12, and are served from 3, 8 and 13. The SNA is read at 14.
SHOP = """
     STORAGE S(ROOM),4
    WAIT QTABLE LINE,0,2,3
     GENERATE 3
     ENTER ROOM
     QUEUE LINE
     SEIZE JOE
     DEPART LINE
    CUT ADVANCE 5
     RELEASE JOE
     LEAVE ROOM
     LINK DONE,FIFO
     GENERATE 14,,,,7
     SAVEVALUE 1,{},XL
     TERMINATE 1
     START 1
"""
TRACED = {
    "F$JOE": 1, "FC$JOE": 3, "FR$JOE": 11000 / 14, "FT$JOE": 11 / 3,
    "S$ROOM": 2, "R$ROOM": 2, "SA$ROOM": 19 / 14, "SC$ROOM": 4, "SM$ROOM": 3,
    "SR$ROOM": 19000 / 56, "ST$ROOM": 19 / 4,
    "Q$LINE": 1, "QA$LINE": 8 / 14, "QC$LINE": 4, "QM$LINE": 2, "QT$LINE": 2, "QX$LINE": 8 / 3,
    "QZ$LINE": 1, "TB$WAIT": 2, "TC$WAIT": 3, "TD$WAIT": 2,
    "CH$DONE": 2, "CA$DONE": 7 / 14, "CC$DONE": 2, "CM$DONE": 2, "CT$DONE": 7 / 2,
    "N$CUT": 3, "W$CUT": 1, "C1": 14, "M1": 0, "TG1": 1, "PR": 7, "XID1": 2,
}  # fmt: skip


@pytest.mark.parametrize("sna", TRACED)
def test_attribute(sna):
    assert run(SHOP.format(sna), "h").value("XL1") == pytest.approx(TRACED[sna])
    assert run(SHOP.format(sna), "classic").value("XL1") == int(TRACED[sna])


def test_trace_marks_change_nothing():
    results = run(" GENERATE 2\n TRACE\n ADVANCE 1\n UNTRACE\n TERMINATE 1\n START 1", "h")
    assert (results.clock, results.blocks[3].entries) == (3, 1)
