"""What a teacher uses on a whole class: folders, `gpss batch`, bounds and silenced warnings."""

import csv
import json

import pytest

import gpss
from gpss.session import Session
from support import cli

# Arrivals come at 4, 8, 12... and leave at 9, 14, 19... Three have waited 0, 1 and 2.
BLOCKS = """\
 GENERATE 4
 QUEUE Line
 SEIZE Joe
 DEPART Line
 ADVANCE 5
 RELEASE Joe
 TERMINATE 1
"""
CLASS = {
    "lab2.gps": BLOCKS + " START 2\n",
    "lab10.txt": BLOCKS,
    "late/endless.gps": " GENERATE 1\n TERMINATE\n GENERATE 1e14\n TERMINATE 1\n START 1\n",
    "late/fails.GPS": " GENERATE 3\n RELEASE Joe\n TERMINATE 1\n START 1\n",
    "late/other name.gps": BLOCKS.replace("Line", "Wait") + " START 1\n",
    "late/typo.gps": " GENERATE 3\n TERMINAT 1\n START 1\n",
    "notes.txt": "Each model must generate customers.\n",
    "report.txt": "START TIME   END TIME\n 1 GENERATE 3 0 0\n",
    ".git/old.gps": "hidden",
}
MODELS = list(CLASS)[:6]


@pytest.fixture
def folder(tmp_path, monkeypatch):
    for name, text in CLASS.items():
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(text)
    monkeypatch.chdir(tmp_path)
    return tmp_path


def batch(*flags):
    result = cli("batch", ".", "--time-limit", "0.3", "--format", "csv", *flags)
    rows = csv.DictReader(result.stdout.splitlines())
    return {row.pop("file").replace("\\", "/"): row for row in rows}, result


def test_batch_has_a_row_for_each_model_whatever_is_wrong(folder):
    rows, result = batch("--start", "3", "--measure", "QC$Line", "--measure", "QC$Joe")
    assert (list(rows), result.exit_code) == (MODELS, 1)
    outcomes = [row["outcome"] for row in rows.values()]
    assert outcomes == ["ok", "ok", "time limit", "failed", "ok", "error"]
    assert [rows[name]["clock"] for name in (*MODELS[:2], MODELS[3])] == ["14.0", "19.0", "3.0"]
    # A queue that a model lacks, or never uses, is not shown as an empty one.
    assert [row["QC$Line"] for row in rows.values()] == ["3.0", "4.0", "", "", "", ""]
    assert {row["QC$Joe"] for row in rows.values()} == {""}
    assert (rows["late/typo.gps"]["line"], rows["late/fails.GPS"]["line"]) == ("2", "2")


def test_batch_says_when_a_start_is_missing_and_until_needs_none(folder):
    result = cli("batch", "lab*", "--format", "json")
    outcomes = [row["outcome"] for row in json.loads(result.stdout)["models"]]
    assert (outcomes, result.exit_code) == (["no start", "ok"], 1)
    result = cli("batch", "lab2.gps", "lab10.txt", "--until", "50")
    lines = [line.split()[:3] for line in result.stdout.splitlines()[1:]]
    assert (lines, result.exit_code) == (
        [["lab2.gps", "ok", "14"], ["lab10.txt", "until", "50"]],
        0,
    )


def test_batch_survives_a_fault_of_our_own_and_writes_no_file(folder, monkeypatch):
    text = ' GENERATE 1\n OPEN ("out.txt")\n WRITE 1\n CLOSE\n TERMINATE 1\n START 1\n'
    (folder / "writes.gps").write_text(text)
    assert cli("batch", "writes.gps").exit_code == 0
    assert not (folder / "out.txt").exists()
    monkeypatch.setattr(Session, "finish", lambda self: 1 / 0)
    rows, _ = batch()
    assert (rows["lab2.gps"]["code"], len(rows)) == ("internal-error", 7)


def test_check_takes_a_folder_and_gives_json(folder):
    result = cli("check", ".", "--format", "json")
    models = json.loads(result.stdout)["models"]
    assert ([row["file"].replace("\\", "/") for row in models], result.exit_code) == (MODELS, 1)
    assert [row["ok"] for row in models] == [True] * 5 + [False]
    assert [row["has_start"] for row in models[:2]] == [True, False]
    first = models[-1]["diagnostics"][0]
    assert (first["severity"], first["line"], first["column"]) == ("error", 2, 2)
    assert result.stderr == ""
    (folder / "empty").mkdir()
    assert "no-models" in cli("check", "empty").stderr


def test_until_reports_the_state_at_that_time(folder):
    after = ("-c", "SHOW AC1", "-c", "RESET", "-c", "SHOW 77")
    result = cli("run", "lab2.gps", "--until", "10", "--measure", "FR$Joe", *after)
    shown, note = result.stderr.splitlines()
    assert (result.exit_code, shown) == (0, "10")
    assert note.startswith("stopped at time 10")
    assert "from RESET" in note
    assert result.stdout.endswith("FR$Joe = 600\n")
    assert "INTERRUPTED" not in result.stdout


def test_the_time_limit_is_a_fault_with_a_report(folder):
    result = cli("run", "late/endless.gps", "--time-limit", "0.01", "--format", "json")
    found = json.loads(result.stdout)
    assert (result.exit_code, found["reason"]) == (1, "time limit")
    assert found["reports"][0]["interrupted"]


@pytest.mark.parametrize(
    ("comment", "flags", "is_heard"),
    [
        ("", (), True),
        ("", ("--ignore", "OVERLOAD"), False),
        ("* gpss: ignore no-start, overload", (), False),
        ("; gpss: ignore no-start", (), True),
    ],
)
def test_a_finding_is_silenced_everywhere_alike(folder, comment, flags, is_heard):
    (folder / "busy.gps").write_text(f"{comment}\n{BLOCKS.replace('5', '9')} START 50\n")
    assert ("explain overload" in cli("run", "busy.gps", *flags).stderr) == is_heard
    results = gpss.run(gpss.load("busy.gps", ignore=flags[1:]))
    assert bool(results.warnings) == is_heard


def test_a_comment_silences_its_own_line_and_never_an_error(folder):
    text = " GENERATE 1\n SAVEVALUE 1,1/0{}\n SAVEVALUE 2,2/0\n TERMINATE 1\n START 1\n"
    model = gpss.parse(text.format("  gpss: ignore division-by-zero"), dialect="h")
    assert [warning.line for warning in gpss.run(model).warnings] == [3]
    with pytest.raises(gpss.GpssError, match="Nowhere"):
        gpss.parse(" GENERATE 1\n TRANSFER ,Nowhere", ignore="undefined-label")
    result = cli("check", "lab2.gps", "--ignore", "overlaod")
    assert (result.exit_code, "`overload`" in result.stderr) == (2, True)


@pytest.mark.parametrize(
    ("flags", "is_doubted"),
    [
        (("-c", "SHOW QT/60"), True),
        (("--measure", "FR"), True),
        (("--set", "X=5"), True),
        (("--dialect", "h", "--measure", "QT+1"), True),
        (("--measure", "QT$Line+AC1+N1"), False),
        (("-c", "LOGIC S Door", "-c", 'SHOW "Q"'), False),
        (("-c", "QT EQU 2", "-c", "SHOW QT"), False),
        (("--dialect", "h", "--measure", "QT(LINE)*2"), False),
    ],
)
def test_a_dollar_that_the_shell_has_eaten(folder, flags, is_doubted):
    assert ("explain dollar-eaten" in cli("run", "lab2.gps", *flags).stderr) == is_doubted


def test_quotes_from_cmd_and_an_equals_sign_in_a_string(folder):
    (folder / "titled.gps").write_text(f'Title EQU "x"\n{BLOCKS} START 1,NP\n')
    flags = ("--set", "'Title=\"a=b\"'", "--measure", "'FC$Joe'", "--measure", "Title")
    assert cli("run", "titled.gps", *flags).stdout == "FC$Joe = 2\nTitle  = a=b\n"


def test_the_page_has_the_flags_and_the_samples_and_a_plot_needs_no_interval(folder):
    flags = ("--seed", "3", "-c", "START 1", "--every", "2", "--measure", "Q$Line#7")
    cli("run", "lab2.gps", *flags, "--html", "page.html")
    page = (folder / "page.html").read_text("utf-8")
    assert all(words in page for words in ("--seed 3", "START 1", "from 0 to 7"))
    result = cli("run", "lab2.gps", "--measure", "QC$Line", "--plot", "line.svg")
    assert result.stdout.endswith("QC$Line = 3\n")
    assert "QC$Line" in (folder / "line.svg").read_text("utf-8")
    assert cli("run", "lab2.gps", "--plot", "line.doc").stdout == ""
