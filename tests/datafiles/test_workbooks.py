"""Workbooks, and tables that Python hands over."""

from datetime import date, datetime, time, timedelta

import numpy as np
import openpyxl
import pandas as pd
import pytest

from gpss import GpssError
from gpss.datafiles.observations import observations_in
from gpss.datafiles.reading import Reading
from gpss.datafiles.table_files import table_in_data, table_in_file

MINUTES = [3.5, 950, 1.125, 12, 0.25]
STAMPS = [datetime(2024, 3, 4) + timedelta(minutes=sum(MINUTES[:at])) for at in range(6)]


@pytest.fixture
def read(tmp_path):
    def observations(sheets, change=lambda book: None, **options):
        book = openpyxl.Workbook()
        book.remove(book.active)
        for name, rows in (sheets if isinstance(sheets, dict) else {"Data": sheets}).items():
            sheet = book.create_sheet(name)
            for row in rows:
                sheet.append(row if isinstance(row, list) else [row])
        change(book)
        book.save(tmp_path / "book.xlsx")
        reading = Reading(**options)
        return observations_in(table_in_file(tmp_path / "book.xlsx", 10**6, reading), reading)

    return observations


@pytest.mark.parametrize(
    "rows",
    [
        MINUTES,
        ["Calls of March", [], [None, "#", "minutes"], *([None, *x] for x in enumerate(MINUTES))],
        ["minutes", *(str(each).replace(".", ",") for each in MINUTES)],
        ["length", *(timedelta(minutes=each) for each in MINUTES)],
        ["length", *((datetime.min + timedelta(minutes=each)).time() for each in MINUTES)],
        ["arrived", *STAMPS],
        [["day", "at"], *([each.date(), each.time()] for each in STAMPS)],
        ["n;minutes", *(f"{at};{each}" for at, each in enumerate(MINUTES))],
    ],
    ids=["bare", "titled", "text", "durations", "clock", "stamps", "day and time", "pasted CSV"],
)
def test_what_a_sheet_may_hold(read, rows):
    gaps = True if rows[0] == ["day", "at"] else None
    found = read(rows, gaps=gaps)
    assert (found.values, found.warnings) == (MINUTES, [])


def test_three_decimals_in_a_numeric_cell_are_not_thousands(read):
    assert read([950, 1.125, 2]).values == [950, 1.125, 2]


def test_a_duration_of_more_than_a_day_that_is_shown_as_a_clock(read):
    def as_clock(book):
        for (cell,) in book.active:
            cell.number_format = "h:mm:ss"

    assert read([1.5, 0.25, 0.125], as_clock, unit="hours").values == [36, 6, 3]


def test_the_date_system_of_old_macintoshes(read):
    def in_1904(book):
        book.epoch = openpyxl.utils.datetime.CALENDAR_MAC_1904

    assert read(STAMPS, in_1904).values == MINUTES


def test_notes_and_hidden_sheets_are_passed_over(read):
    def hide(book):
        book["Old"].sheet_state = "hidden"

    sheets = {"Notes": [["Made on", date(2024, 3, 4)]], "Old": [1, 5, 2, 6, 3], "Data": MINUTES}
    assert read(sheets, hide).values == MINUTES


def test_two_sheets_of_figures_get_a_question(read):
    sheets = {"March": [1, 5, 2, 6, 3], "April": MINUTES}
    with pytest.raises(GpssError, match="`--sheet`: `March`, `April`"):
        read(sheets)
    assert read(sheets, sheet="april").values == read(sheets, sheet="2").values == MINUTES


def test_a_faulty_cell_is_named_by_its_sheet_and_row(read):
    with pytest.raises(GpssError, match=r"(?s)`soon` is not a number.*book.xlsx\[Data\]:5"):
        read([[], "minutes", 1, 5, "soon", 2])


def test_a_stray_cell_in_the_far_corner_does_not_fill_the_memory(read):
    with pytest.raises(GpssError, match="column XFD and row 1048576"):
        read(MINUTES, lambda book: book.active.cell(1048576, 16384, "x"))


@pytest.mark.parametrize(
    "data",
    [
        MINUTES,
        iter(MINUTES),
        np.array(MINUTES),
        pd.Series(MINUTES, name="minutes"),
        pd.DataFrame(MINUTES),
        pd.DataFrame({"who": list("abcde"), "length": pd.to_timedelta(MINUTES, unit="min")}),
        pd.DataFrame({"who": list("abcdef")}, index=pd.DatetimeIndex(STAMPS, tz="Europe/Paris")),
        np.array(STAMPS, dtype="datetime64[ns]"),
        {"arrived": STAMPS},
        [{"arrived": each, "who": "x"} for each in STAMPS],
        [("who", "length"), *(("x", timedelta(minutes=each)) for each in MINUTES)],
    ],
    ids=lambda data: type(data).__name__,
)
def test_what_python_may_hand_over(data):
    found = observations_in(table_in_data(data), Reading())
    assert (found.values, found.warnings) == (MINUTES, [])


@pytest.mark.parametrize("missing", [None, float("nan"), pd.NA])
def test_a_missing_value_from_python_is_not_dropped_in_silence(missing):
    found = observations_in(table_in_data([missing, *MINUTES]), Reading())
    assert (found.values, [each.code for each in found.warnings]) == (MINUTES, ["data-left-out"])


@pytest.mark.parametrize("holder", [np.array, pd.Series, pd.DataFrame])
def test_single_precision_adds_no_digits(holder):
    data = holder([0.1, 2.7, 1.3], dtype="float32")
    assert observations_in(table_in_data(data), Reading()).values == [0.1, 2.7, 1.3]


def test_times_of_day_from_python():
    times = [time(9, 40), time(9, 41, 30), time(10, 0)]
    assert observations_in(table_in_data(times), Reading(gaps=True)).values == [1.5, 18.5]
