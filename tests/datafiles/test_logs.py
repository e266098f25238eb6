"""Durations, dates and time-stamps; gaps and end minus start; and the choice among columns."""

from datetime import datetime, timedelta

import pytest

from gpss import GpssError
from gpss.datafiles.observations import observations_in
from gpss.datafiles.reading import Reading
from gpss.datafiles.table_files import table_in_text
from gpss.source import Source

GAPS = [4, 1, 12, 30]
STAMPS = [datetime(2024, 3, 14, 12, 40) + timedelta(minutes=sum(GAPS[:at])) for at in range(5)]
LOG = """\
ticket,arrived,left,party
1,2024-03-04 08:00:30,2024-03-04 08:03:00,2
2,2024-03-04 08:02:00,2024-03-04 08:09:00,1
3,2024-03-04 08:07:00,2024-03-04 08:10:15,4
4,2024-03-04 08:07:15,2024-03-04 08:20:15,2
"""


def read(text, **options):
    reading = Reading(**options)
    return observations_in(table_in_text(Source("log.csv", text), reading), reading)


def refusal(text, **options):
    with pytest.raises(GpssError) as raised:
        read(text, **options)
    return raised.value.diagnostics[0]


def codes(found):
    return [warning.code for warning in found.warnings]


@pytest.mark.parametrize(
    "form",
    [
        "%Y-%m-%d %H:%M:%S",
        "%Y-%m-%dT%H:%M:%S.000Z",
        "%Y-%m-%dT%H:%M:%S+01:00",
        "%Y-%m-%d %H:%M:%S CET",
        "%Y%m%dT%H%M%S",
        "%Y/%m/%d %H:%M",
        "%d.%m.%Y %H:%M",
        "%d.%m.%Y %H.%M.%S",
        "%d/%m/%y %H:%M",
        "%m/%d/%Y %I:%M:%S %p",
        "%d-%b-%y %H:%M",
        "%d/%b/%Y:%H:%M:%S +0000",
        "%B %d, %Y at %I:%M %p",
        "%a, %d %b %Y %H:%M:%S GMT",
        "%a %b %d %H:%M:%S %Y",
        "%d марта %Y г. %H:%M",
        "%Y年%m月%d日 %H:%M",
        "%H:%M",
        "%I:%M%p",
        "%I.%M %p",
    ],
)
@pytest.mark.parametrize("row", ["{stamp}", '{at},"{stamp}"', "{at};{stamp};ok"])
def test_time_stamps_in_the_usual_spellings(form, row):
    rows = [row.format(at=at, stamp=each.strftime(form)) for at, each in enumerate(STAMPS, 1)]
    found = read("\n".join(rows), gaps=True)
    assert (found.values, found.unit, found.warnings) == (GAPS, "minutes", [])


@pytest.mark.parametrize(
    "cells",
    [
        ["0:03:30", "0:00:45", "1:02:00"],
        ["00:03:30.000", "00:00:45.000", "01:02:00.000"],
        ["3:30", "0:45", "1:02:00"],
        ["3m 30s", "45s", "1h 2m"],
        ["PT3M30S", "PT45S", "PT1H2M"],
        ["0 days 00:03:30", "0 days 00:00:45", "0 days 01:02:00"],
    ],
)
def test_durations_in_the_usual_spellings(cells):
    found = read("\n".join(["length", *cells]))
    assert (found.values, found.warnings) == ([3.5, 0.75, 62], [])


@pytest.mark.parametrize(
    ("heading", "options", "first", "expected"),
    [
        ("length", {}, 3.5, ["data-clock-form"]),
        ("length", {"clock": "h:mm"}, 210, []),
        ("length (h:mm)", {}, 210, []),
        ("length (mm:ss)", {"unit": "seconds"}, 210, []),
    ],
)
def test_two_fields_are_not_read_on_a_silent_guess(heading, options, first, expected):
    found = read(f"{heading}\n3:30\n0:45\n2:10", **options)
    assert (found.values[0], codes(found)) == (first, expected)


def test_mixed_units_are_converted_on_request():
    assert read("t\n5 min\n30 s\n1 h", unit="minutes").values == [5, 0.5, 60]


def test_a_log_with_several_things_to_fit_gets_a_question():
    question = refusal(LOG)
    assert question.code == "data-which-column"
    options = [note.split("`")[1] for note in question.notes]
    assert options == ["--column arrived --gaps", "--start arrived --end left", "--column party"]


def test_each_answer_to_the_question():
    assert read(LOG, column="arrived").values == [1.5, 5, 0.25]
    assert read(LOG, start="arrived", end="3").values == [2.5, 7, 3.25, 13]
    assert read(LOG, column="party").values == [2, 1, 4, 2]


@pytest.mark.parametrize(("heading", "severity"), [("seconds", "note"), ("amount", "warning")])
def test_the_only_numbers_beside_time_stamps_are_fitted_but_not_in_silence(heading, severity):
    found = read(f"at,{heading}\n" + "".join(f"{at},{n}.5\n" for n, at in enumerate(STAMPS)))
    assert found.values == [0.5, 1.5, 2.5, 3.5, 4.5]
    assert [warning.severity for warning in found.warnings] == [severity]


def test_row_numbers_are_never_fitted_unasked():
    rows = "".join(f"{n},about an hour\n" for n in (1, 2, 3, 4, 5, 7, 8))
    assert "count its rows" in refusal("n,length\n" + rows).message


def test_dates_that_could_be_either_way_round():
    text = "01/02/2024 10:00\n02/02/2024 10:00\n03/02/2024 10:00"
    assert refusal(text).code == "data-date-order"
    assert read(text, dates="dmy", unit="days").values == [1, 1]
    assert read(text, dates="mdy", unit="days").values == [31, 29]
    assert read(text + "\n13/02/2024 10:00", unit="days").values == [1, 1, 10]
    assert read("01/02/2024 10:00\n01/02/2024 10:07").values == [7]
    assert refusal("13/02/2024 10:00\n02/13/2024 10:00").line == 2


def test_a_date_in_a_column_of_its_own_need_not_be_repeated():
    found = read("date;time\n04.03.2024;23:50\n;23:55\n06.03.2024;00:05", gaps=True)
    assert (found.values, found.warnings) == ([5, 1450], [])


def test_dates_alone_give_days():
    found = read("failed\n2024-02-27\n2024-03-01\n2024-03-11")
    assert (found.values, found.unit) == ([3, 10], "days")


def test_the_start_of_summer_time_makes_no_gap():
    assert read("2024-03-31T01:55+01:00\n2024-03-31T03:05+02:00").values == [10]
    assert refusal("2024-03-31 01:55 CET\n2024-03-31 03:05 CEST").line == 2


def test_the_newest_may_be_on_top():
    assert read("\n".join(f"{each:%H:%M}" for each in STAMPS[::-1]), gaps=True).values == GAPS


def test_clock_times_run_on_past_midnight():
    found = read("23:50\n23:58\n00:03\n00:10", gaps=True)
    assert (found.values, codes(found)) == ([8, 5, 7], ["data-order"])
    assert read("in,out\n23:50,00:10\n08:00,08:30", start="in", end="out").values == [20, 30]


@pytest.mark.parametrize(
    ("cells", "seconds"),
    [
        (["0:12.5", "0:31.0", "1:02.5"], [18.5, 31.5]),
        (["58:10", "59:30", "1:00:12"], [80, 42]),
        (["09:40", "09:41:30", "09:45"], [90, 210]),
    ],
    ids=["tenths of a second", "past the hour", "times of day"],
)
def test_all_readings_of_a_stopwatch_are_read_alike(cells, seconds):
    assert read("\n".join(cells), gaps=True, unit="seconds").values == seconds


def test_a_range_of_times_is_not_a_time_in_another_zone():
    assert refusal("08:50\n08:55\n09:00-09:20", gaps=True).code == "data-unreadable-cell"
    assert refusal("09:00-09:20\n09:20-09:45\n09:45-10:30", gaps=True).code == "data-empty"


@pytest.mark.parametrize("day", ["Oct 4, 2024", "Sept 4, 2024", "Sat 5 Oct 2024"])
def test_a_month_or_a_weekday_after_the_time_is_no_zone(day):
    assert read(f"9:40 AM {day}\n9:45 AM {day}\n9:55 AM {day}").values == [5, 10]


def test_a_12_hour_clock_without_pm_is_refused():
    assert "12-hour clock" in refusal("12:40\n12:55\n1:05\n1:20", gaps=True).message


def test_rising_clock_times_are_taken_for_times_of_day_with_a_warning():
    text = "time\n0:01:00\n0:02:00\n0:04:00\n0:09:00"
    assert (read(text).values, codes(read(text))) == ([1, 2, 5], ["data-clock-form"])
    assert read(text, gaps=False).values == [1, 2, 4, 9]


def test_the_nights_of_a_shop_are_no_gaps():
    times = (f"2024-03-0{day} {hour}:00" for day in (4, 5, 6) for hour in range(9, 17))
    found = read("\n".join(times))
    assert (found.values, codes(found)) == ([60] * 21, ["data-left-out"])


def test_gaps_between_plain_numbers():
    assert read("1000.1\n1000.3\n1002", gaps=True).values == [0.2, 1.7]
    assert codes(read("5\n9\n7\n12", gaps=True)) == ["data-order"]


def test_dates_that_have_lost_their_format_are_noticed():
    found = read("45355.25\n45355.5\n45356", gaps=True)
    assert (found.values, codes(found)) == ([0.25, 0.5], ["data-unit"])


def test_a_stay_without_an_end_is_left_out_with_a_warning():
    found = read("in,out\n1,4\n2,\n3,9.5", start="in", end="out")
    assert (found.values, [warning.line for warning in found.warnings]) == ([3, 6.5], [3])


@pytest.mark.parametrize(
    ("text", "options", "line", "cause"),
    [
        (LOG, {"start": "left", "end": "arrived"}, 2, "exchange `--start` and `--end`"),
        (LOG.replace("08:09:00", "08:01:00"), {"start": "2", "end": "3"}, 3, "before the start"),
        (LOG.replace("04 08:07:00", "44 08:07:00"), {"column": "2"}, 4, "not a date or a time"),
        (LOG.replace("2024-03-04 08:07:00", "08:07:00"), {"column": "2"}, 4, "has no date"),
        ("t\n0:03:00\n0:04:00\n0:61:00\n0:02:00", {}, 4, "not a duration"),
        ("t\n0:03:00\n0:04:00\n12\n0:02:00", {}, 4, "not a duration"),
    ],
)
def test_a_faulty_cell_is_pointed_at(text, options, line, cause):
    fault = refusal(text, **options)
    assert fault.line == line
    assert cause in str(fault)
