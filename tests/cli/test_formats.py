"""`gpss run --format json` and `csv`. Their keys are a promise, which docs/output.md makes."""

import csv
import io
import json
import re

import pytest

from gpss.results import snapshot
from support import ROOT, cli

# Arrivals at 4, 8, 12...; the second leaves at 24, having waited from 8 to 14.
MODEL = """\
Waits QTABLE Line,0,5,4
Grid MATRIX ,1,2
 INITIAL MX$Grid(1,2),-7
 GENERATE 4
 QUEUE Line
 SEIZE Joe
 DEPART Line
 ADVANCE 10
 RELEASE Joe
 TERMINATE 1
 START 2
"""
HOSTILE = ["=1+1", "+1", "-1+2", "@SUM(A1)", "  =1", "\t=1"]


@pytest.fixture
def printed(tmp_path):
    def run(text, *flags):
        (tmp_path / "model.gps").write_text(text, encoding="utf-8")
        result = cli("run", tmp_path / "model.gps", *flags)
        assert result.exit_code == 0, result.stderr
        return result

    return run


def rows(result):
    return list(csv.DictReader(io.StringIO(result.stdout)))


def test_json_has_the_figures(printed):
    found = json.loads(printed(MODEL, "--format", "json").stdout)
    assert list(found) == [
        "version",
        "reports",
        "output",
        "journal",
        "samples",
        "measures",
        "reason",
        "warnings",
    ]
    assert (found["version"], found["samples"]) == (1, None)
    (report,) = found["reports"]
    assert (report["end_time"], report["interrupted"]) == (24, False)
    assert report["facilities"][0]["utilisation"] == pytest.approx(20 / 24)
    assert report["tables"][0]["frequencies"] == [1, 0, 1, 0]
    assert report["matrices"][0]["values"] == [0, -7]


def test_every_key_of_the_json_is_documented():
    documented = set(re.findall(r"`(\w+)`", (ROOT / "docs" / "output.md").read_text()))
    keys = {key for row in vars(snapshot).values() for key in getattr(row, "_fields", ())}
    assert "utilisation" in keys
    assert keys <= documented


def test_csv_has_one_value_to_a_row(printed):
    table = rows(printed(MODEL, "--format", "csv", "--every", "10", "--measure", "Q$Line"))
    assert list(table[0]) == ["report", "time", "section", "name", "statistic", "value"]
    values = {tuple(row.values())[:5]: row["value"] for row in table}
    assert len(values) == len(table)
    assert values["", "20.0", "samples", "Q$Line", "value"] == "3.0"
    assert values["1", "24.0", "tables", "WAITS", "frequency_3"] == "1"
    assert values["1", "24.0", "matrices", "GRID", "MX(1,2)"] == "-7.0"
    assert values["1", "24.0", "blocks", "7", "entries"] == "2"


@pytest.mark.parametrize("format", ["json", "csv"])
def test_a_run_that_asks_for_no_report_gives_its_final_state(printed, format):
    assert "JOE" in printed(MODEL.replace("START 2", "START 2,NP"), "--format", format).stdout


def test_what_the_model_prints_does_not_spoil_the_data(printed):
    model = "  GENERATE 4\n  TERMINATE 1\n  START 1,NP\n  PUTSTRING ('all done')\n  END\n"
    assert json.loads(printed(model, "--format", "json").stdout)["output"].strip() == "all done"
    result = printed(model, "--format", "csv")
    assert "all done" in result.stderr
    assert "all done" not in result.stdout


def test_a_spreadsheet_finds_no_formula(printed):
    settings = "".join(f' INITIAL X{at},"{text}"\n' for at, text in enumerate(HOSTILE, 1))
    table = rows(printed(settings + MODEL, "--format", "csv"))
    saved = [row for row in table if (row["section"], row["statistic"]) == ("savevalues", "value")]
    assert [row["value"] for row in saved] == [f"'{text}" for text in HOSTILE]


@pytest.mark.parametrize("format", ["text", "json", "csv"])
def test_control_characters_do_not_reach_the_terminal(printed, format):
    text = "a\x1b]0;title\x07\x9b\u202eb"
    flags = ["--set", f'Word="{text}"', "--every", "10", "--measure", "Word", "--trace"]
    model = 'Word EQU "x"\n SHOW Word\n' + MODEL.replace(" QUEUE", " ASSIGN 1,Word\n QUEUE")
    result = printed(model, "--format", format, *flags)
    assert "title" in result.stdout
    assert (result.stdout + result.stderr).replace("\n", "").isprintable()
    if format == "json":
        assert json.loads(result.stdout)["reports"][0]["names"]["WORD"] == text
