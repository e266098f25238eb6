"""Data files as people keep them."""

import pytest

from gpss.datafiles.observations import observations_in
from gpss.datafiles.reading import Reading
from gpss.datafiles.table_files import table_in_file

TIMES = [3.5, 12.0, 0.25, 1040.5]


@pytest.fixture
def read(tmp_path):
    def observations(text, column=None, mark=None, encoding="utf-8"):
        path = tmp_path / "data.csv"
        path.write_bytes(text.encode(encoding))
        reading = Reading(column=column, decimal=mark)
        return observations_in(table_in_file(path, 10_000, reading), reading)

    return observations


@pytest.mark.parametrize(
    "text",
    [
        "3.5\n12\n0.25\n1040.5",
        "3.5\r\n\r\n12\r\n.25\r\n1.0405e3\r\n\x1a",
        "3,5\r12\r0,25\r1040,5\r",
        "3.5 12 0.25 1040.5",
        "3.5, 12, 0.25, 1040.5",
        "Service times, March 2024\n\nminutes\n3.5\n12\n# lunch\n0.25\n1040.5\n",
        "Time, min\n3,5\n12,0\n0,25\n1040,5\n",
        "time\n3.5 min\n12 min\n0.25 min\n1040.5 min\n",
        'time\n"3.5"\n"12"\n"0.25"\n"1,040.5"\n',
        "n,time\n1,3.5\n2,12\n,\n3,0.25\n4,1040.5\n",
        "n,time\n1.0,3.5\n2.0,12\n3.0,0.25\n4.0,1040.5\n",
        'n,time\n1,"3,5"\n2,12\n3,"0,25"\n4,"1.040,5"\n',
        "Desk 2;;\n;;\nn;who;time\n1;Ann;3,5\n2;Bo;12\n3;Cy;0,25\n4;Di;1\u00a0040,5\n",
        "sep=;\nn;time\n1;3,5\n2;12\n3;0,25\n4;1040,5\n",
        "day\ttime\n2024-03-01\t3.5\n2024-03-02\t12\n2024-03-03\t0.25\n2024-03-04\t1040.5\n",
        " n    time\n 1     3.5\n 2      12\n 3    0.25\n 4  1040.5\n",
        "| n | time |\n|---|---|\n| 1 | 3.5 |\n| 2 | 12 |\n| 3 | 0.25 |\n| 4 | 1040.5 |\n",
        'note,time\n"late,\nagain",3.5\nok,12\nok,0.25\nok,1040.5\n',
    ],
)
def test_forms_that_need_no_option(read, text):
    found = read(text)
    assert (found.values, found.warnings) == (TIMES, [])


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-32", "cp1251", "cp866"]
)
def test_encodings(read, encoding):
    text = "Ожидание;Время обслуживания\n7;3,5\n2;12\n9;0,25\n4;1040,5\n"
    assert read(text, "время обслуживания", encoding=encoding).values == TIMES


@pytest.mark.parametrize("column", ["Durée", "DURÉE", "2"])
def test_a_column_by_name_or_number(read, column):
    text = "Attente;Durée\n7;3,5\n2;12\n9;0,25\n4;1040,5\n"
    found = read(text, column, encoding="cp1252")
    assert (found.values, found.origin, found.warnings) == (TIMES, "in column `Durée`", [])


def test_a_block_of_numbers_is_read_across(read):
    assert read("3.5 12\n0.25 1040.5\n", "all").values == TIMES


@pytest.mark.parametrize(
    ("text", "column", "line", "cause"),
    [
        ("n,time\n1,3.5\n2,\n3,12\n4,NA\n5,.25\n6,1040.5", None, 3, "left out, as are 1 more"),
        ("who,time\nA,3.5\nB,12\nC,.25\nD,1040.5\nTotal,1056.25", None, 6, "as a summary"),
        ("time\nabout 2.5\n3.5\n12\n.25\n1040.5", None, 2, "taken for a heading"),
        ("time\nabout 2.5\n3.5\n12\n.25\n1040.5", "time", 2, "taken for a heading"),
    ],
)
def test_nothing_is_left_out_in_silence(read, text, column, line, cause):
    found = read(text, column)
    (warning,) = found.warnings
    assert (found.values, warning.line) == (TIMES, line)
    assert cause in warning.message


@pytest.mark.parametrize(
    "last_rows",
    [
        ["Mean,264", "Std dev,518"],
        ["Mean,264", "Standard deviation,518", "Variance,268000"],
        ["Average time,264"],
        ["Total,1056.25", "Exported by the front desk"],
    ],
)
def test_summaries_are_not_observations(read, last_rows):
    found = read("\n".join(["who,time\nA,3.5\nB,12\nC,.25\nD,1040.5", *last_rows]))
    assert (found.values, len(found.warnings)) == (TIMES, len(last_rows))


@pytest.mark.parametrize(
    ("text", "mark", "values"),
    [
        ("t\n1,250\n2,500\n", "comma", [1.25, 2.5]),
        ("t;\n1,250;\n2,500;\n", "point", [1250, 2500]),
        ("12,5\n7,25\n", "comma", [12.5, 7.25]),
        ("950\n1.250\n", "comma", [950, 1250]),
    ],
)
def test_the_decimal_option_settles_a_doubt(read, text, mark, values):
    assert read(text, mark=mark).values == values


@pytest.mark.parametrize(
    ("text", "options", "expected"),
    [
        ("12,5\n7,25\n3,1\n", "", ["data.csv:1:1", "may be one number or two", "--decimal"]),
        ("t\n1,250\n2,500\n", "", ["data.csv:2:1", "may be 1.250 or 1250", "--decimal"]),
        ("950\n1.250\n", "", ["data.csv:2:1", "may be 1.250 or 1250"]),
        ("a;t\nx;1.5\ny;2,5\n", "", ["data.csv:3:3", "the same decimal mark"]),
        ("wait,work\n7,1.5\n2,2.5\n", "", ["2 columns of numbers", "1 (`wait`), 2 (`work`)"]),
        ("wait,Work\n7,1.5\n2,2.5\n", "--column wrk", ["did you mean `Work`?"]),
        ("t,t\n7,1.5\n2,2.5\n", "--column t", ["2 columns are named `t`"]),
        ("a,t\nx,1.5\ny,2,5\nz,3.5\n", "", ["data.csv:3:1", "3 cells where the table has 2"]),
        ('a,t\nx,1.5\n"y,2.5\nz,3.5\n', "", ["data.csv:3:1", "never closed"]),
        ("t\n1.5\n2.5\n3.O\n4.5\n", "", ["data.csv:4:1", "`3.O` is not a number"]),
        ("t\n#DIV/0!\n2.5\n4.5\n", "", ["data.csv:2:1", "is not a number"]),
        ("t\n1.5\n-1\n", "", ["data.csv:3:1", "negative"]),
        ("t\n1.5\n2.5\n2:15\n", "", ["data.csv:4:1", "all as numbers, or all as h:mm:ss"]),
        ("t\n5 min\n30 s\n", "", ["data.csv:3:1", "not written like `5 min`"]),
        ("time\n", "", ["holds no column of numbers"]),
        ("", "", ["holds no column of numbers"]),
        ("PK\x03\x04", "", ["as a workbook", "save it again"]),
        ("<table><tr><td>1", "", ["HTML or XML"]),
        ("1\n2\n3\n", "", ["needs 5 observations or more, and there are 3"]),
        ("4\n" * 9, "", ["every observation is 4"]),
        ("1\n" * 9, "--max-file-size 5", ["--max-file-size"]),
    ],
)
def test_a_refusal_names_its_cause(fit, text, options, expected):
    result = fit(text, options, status=1)
    assert not result.stdout
    for part in expected:
        assert part in result.stderr


def test_a_file_cannot_command_the_terminal(fit):
    assert "\x07" not in fit("ti\x1b]0;\x07me\n\n1\n7\n2\n9\n4\n").output
    assert "\x1b" not in fit("1\n7\n2\x1b]0;x\n9\n4\n", status=1).output
