"""`gpss check`: the mistakes that people make, and what it says of each."""

import pytest

from support import cli

SHOP = """\
        GENERATE  18,6
        QUEUE     LINE
        SEIZE     JOE
        DEPART    LINE
        ADVANCE   16,4
        RELEASE   JOE
DONE    TERMINATE 1
        START     10
"""


@pytest.fixture
def changed(tmp_path):
    def write(old="", new=""):
        assert old in SHOP
        path = tmp_path / "shop.gps"
        path.write_text(SHOP.replace(old, new, 1), encoding="utf-8")
        return path

    return write


WAIT = "ADVANCE   16,4"
# fmt: off
ERRORS = [
    (WAIT, "ADVANSE 16,4", "5:9", "`ADVANSE` is not a block or a command", "`ADVANCE`?"),
    ("DONE    TERMINATE", "DONE TERMNATE", "7:6", "`TERMNATE` is not a block", "`TERMINATE`?"),
    (WAIT, "TRANSFER ,DOME", "5:19", "no block is labelled `DOME`", "`DONE` is on line 7"),
    ("DONE", "CH1", "7:1", "`CH1` is an SNA, so it cannot be a label", "`CH1_`"),
    ("DONE", "Q1", "7:1", "`Q1` is an SNA", "`Q1_`"),
    ("DONE", "DONE:", "7:5", "a label takes no colon", "write `DONE` without it"),
    ("DONE", "DONE 1", "7:1", "`DONE 1` cannot be a label", "`DONE1`"),
    ("DONE", "2DONE", "7:1", "`2DONE` cannot be a label", "a letter followed by"),
    ("DONE", "QUEUE", "7:1", "`QUEUE` is a word of the language", "`QUEUE_`"),
    (WAIT, "DONE ADVANCE 1", "7:1", "`DONE` labels two blocks", "also on line 5"),
    ("SEIZE     JOE", "SEIZE JОE", "3:16", "Cyrillic letter that looks Latin", "`JOE`"),
    ("ADVANCE", "АDVANCE", "5:9", "Cyrillic letter that looks Latin", "`ADVANCE`"),
    (WAIT, "ADVANCE 16 + 4", "5:20", "a blank ends the operands", "in brackets"),
    (WAIT, "ADVANCE 16,5,4,5", "5:22", "at most 2 operand(s)", "a fraction has a point"),
    (WAIT, "The barber works", "5:9", "no block or command", "start it with `;`"),
    (WAIT, "ADVANCE (2*8)", "5:18", "`*` does not multiply", "`#`"),
    (WAIT, "ADVANCE (X$A*2)", "5:18", "`*` does not multiply", "`#`"),
    (WAIT, "ADVANCE (2#8", "5:21", "ends too soon", "a `)` is missing"),
    (WAIT, "ENTER ROOM", "5:15", "no STORAGE is named `ROOM`", "`ROOM STORAGE 2`"),
    (WAIT, "TABULATE TIMES", "5:18", "no TABLE is named `TIMES`", "TIMES TABLE"),
    (WAIT, "TRANSFER DONE", "5:18", "has no destination", "`TRANSFER ,DONE`"),
    (WAIT, "TEST Q$LINE,2", "5:14", "TEST needs an operator", "E, NE, G"),
    (WAIT, "INITIAL Q1,5", "5:17", "INITIAL cannot set this", "X$name"),
    (WAIT, "SEIZE", "5:9", "SEIZE needs operand A", "`SEIZE A`"),
    (WAIT, "ADVANCE CUT", "5:17", "`CUT` has no value", "`CUT EQU 10`"),
    (WAIT, "ADVANCE CUT\n INITIAL X$CUT,5", "5:17", "`CUT` has no value", "write `X$CUT`"),
    (WAIT, "ADVANCE CUT\nCUT FUNCTION RN1,D1\n1,5", "5:17", "has no value", "write `FN$CUT`"),
    (WAIT, "INITIAL CUT,5", "5:17", "no MATRIX is named `CUT`", "`X$CUT`"),
    (WAIT, "ADVANCE (Exponental(1,0,5))", "5:18", "no procedure", "`EXPONENTIAL`?"),
    (WAIT, "ADVANCE (Normal(5,1))", "5:18", "cannot take 2", "NORMAL(Stream,Mean,StdDev)"),
    (WAIT, "CUT FUNCTION RN1,D3\n.5,1/1,2", "5:26", "3 points are declared, and 2", "x,y/x,y"),
    (WAIT, "CUT FUNCTION RN1,D2\n.6,1/.4,2", "6:6", "must increase", "cumulative"),
    (WAIT, "CUT FUNCTION RN1,,(\n.5,1\n1,2", "5:28", "ends too soon", ""),
]
WARNINGS = [
    (WAIT, "ADVANCE 16,4 the haircut", "5:22", "has no `;`", "start a comment with `;`"),
    ("RELEASE   JOE", "ADVANCE 1", "3:19", "`JOE` is seized but never released", "`RELEASE JOE`"),
    ("DEPART    LINE", "ADVANCE 1", "2:19", "`LINE` is joined but never departed", "DEPART LINE"),
    (WAIT, "TRANSFER ,OUT\n ADVANCE 1\nOUT ADVANCE 1", "6:2", "no transaction can reach", "label"),
    ("TERMINATE 1", "TERMINATE", "7:9", "no TERMINATE can end the run", "`TERMINATE 1`"),
    ("START", "GENERATE 5\n START", "8:9", "cannot go on from this block", "TERMINATE"),
    ("GENERATE ", "ADVANCE", "1:9", "the model has no GENERATE", "`GENERATE 10`"),
    ("DONE", "N", "7:1", "`N` is a class of SNA", "`N_`"),
    (WAIT, "QUEUE Q1\n DEPART Q1", "5:15", "`Q1` is an SNA", "`Q1A`"),
    (WAIT, "AGE VARIABLE M1\nT TABLE AGE,0,1,9", "6:9", "not its value", "write `V$AGE`"),
    (WAIT, "TEST L AGE,5\nAGE VARIABLE M1", "5:16", "not its value", "write `V$AGE`"),
    (WAIT, "AGE VARIABLE 1\nAGE VARIABLE 2", "6:1", "replaces the variable on line 5", "rename"),
    ("START     10", "END\n START 10", "9:2", "nothing after the END", "move END"),
]
# fmt: on


def assert_one_message(text, severity, place, message, advice):
    (diagnostic,) = text.strip().split("\n\n")
    lines = diagnostic.splitlines()
    assert lines[0].startswith(f"{severity}: ")
    assert message in lines[0]
    assert lines[1].endswith(f"shop.gps:{place}")
    lines = [line for line in lines if not line.startswith("more: ")]
    assert lines[-1].startswith("help: ")
    assert advice in lines[-1]


@pytest.mark.parametrize(("old", "new", "place", "message", "advice"), ERRORS)
def test_errors(changed, old, new, place, message, advice):
    result = cli("check", changed(old, new))
    assert_one_message(result.stderr, "error", place, message, advice)
    assert (result.exit_code, result.stdout.endswith("shop.gps: 1 error\n")) == (1, True)


@pytest.mark.parametrize(("old", "new", "place", "message", "advice"), WARNINGS)
def test_warnings(changed, old, new, place, message, advice):
    result = cli("check", changed(old, new))
    assert_one_message(result.stderr, "warning", place, message, advice)
    assert (result.exit_code, "shop.gps: 1 warning" in result.stdout) == (0, True)


def test_a_sound_model(changed):
    result = cli("check", path := changed())
    assert (result.stdout, result.stderr) == (f"{path}: ok (GPSS World, 7 blocks)\n", "")


def test_a_model_without_start(changed):
    assert 'run it with -c "START 1"' in cli("check", changed("START     10")).stdout


def test_run_shows_the_same_warnings(changed):
    path = changed(WAIT, "ADVANCE 16,4 the haircut")
    assert "warning" in cli("run", path).stderr == cli("check", path).stderr


def test_every_file_is_checked(changed, tmp_path):
    (empty := tmp_path / "empty.gps").write_text("; nothing\n")
    result = cli("check", tmp_path / "missing.gps", empty, changed())
    verdicts = [line.rpartition(".gps: ")[2][:7] for line in result.stdout.splitlines()]
    assert (result.exit_code, verdicts) == (1, ["1 error", "1 error", "ok (GPS"])
    assert "no such file" in result.stderr
    assert "has no statements" in result.stderr


@pytest.mark.parametrize(
    ("log", "verdict", "code"),
    [
        (None, "1 error", "recorded-file"),
        ("time,cut\n5,1\n3,1\n", "1 error", "data-order"),
        ("time,cot\n3,1\n5,1\n", "1 warning", "recorded-parameter"),
        ("time,cut\n3,1\n5,1\n", "ok", ""),
    ],
)
def test_a_file_of_recorded_arrivals_is_read_as_a_run_reads_it(tmp_path, log, verdict, code):
    model = tmp_path / "shop.gps"
    model.write_text(' GENERATE "log.csv"\n ADVANCE P$Cut\n TERMINATE 1\n START 2\n')
    if log:
        (tmp_path / "log.csv").write_text(log)
    result = cli("check", model)
    assert result.stdout.startswith(f"{model}: {verdict}")
    assert result.stderr.partition("gpss explain ")[2].strip() == code
