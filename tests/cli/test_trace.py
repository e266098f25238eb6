"""`gpss run --trace`, against a simulation by hand."""

import pytest

from support import MODELS, cli

MODEL = """\
         GENERATE  4
 GRAB    SEIZE     JOE
         ADVANCE   5
         RELEASE   JOE
         TERMINATE 1
         START     1
"""
UNTIL_THE_RELEASE = [
    "4.000 1 1 1 enters GENERATE 4",
    "4.000 1 2 2 enters GRAB SEIZE JOE",
    "4.000 1 3 3 enters ADVANCE 5",
    "8.000 2 1 1 enters GENERATE 4",
    "8.000 2 2 2 waits at GRAB SEIZE JOE",
    "9.000 1 4 4 enters RELEASE JOE",
]
# World hands the facility over within the RELEASE; a scan would come to the waiter later.
HAND_OVER = "9.000 2 2 2 enters GRAB SEIZE JOE"
LAST = "9.000 1 5 5 enters TERMINATE 1"


@pytest.fixture
def model(tmp_path):
    (tmp_path / "model.gps").write_text(MODEL)
    return tmp_path / "model.gps"


def moves(*arguments):
    result = cli("run", *arguments)
    assert result.exit_code == 0, result.stderr
    heading, *lines = (" ".join(line.split()) for line in result.stderr.splitlines())
    assert heading == "TIME XACT BLOCK LINE MOVE"
    return lines


@pytest.mark.parametrize(
    ("dialect", "ending"), [("world", [HAND_OVER, LAST]), ("h", [LAST]), ("classic", [LAST])]
)
def test_each_move_has_a_line(model, dialect, ending):
    assert moves(model, "--dialect", dialect, "--trace") == UNTIL_THE_RELEASE + ending


@pytest.mark.parametrize(
    ("flags", "kept"),
    [
        ("--trace-transaction 2", [3, 4]),
        ("--trace-block grab", [1, 4]),
        ("--trace-block 3 --trace-block RELEASE", [2, 5]),
        ("--trace-from 8 --trace-until 8", [3, 4]),
        ("--trace-until 4", [0, 1, 2]),
        ("--trace-transaction 1 --trace-block SEIZE", [1]),
    ],
)
def test_filters_turn_tracing_on_and_combine(model, flags, kept):
    assert moves(model, "--dialect", "h", *flags.split()) == [UNTIL_THE_RELEASE[at] for at in kept]


def test_an_unknown_block_is_refused(model):
    result = cli("run", model, "--trace-block", "GRABB")
    assert (result.exit_code, result.stdout) == (1, "")
    assert "did you mean `GRAB`" in result.stderr


def test_trace_blocks_need_no_flag(model):
    model.write_text(" GENERATE 4\n TRACE\n ADVANCE 1\n UNTRACE\n TERMINATE 1\n START 1\n")
    assert moves(model) == ["4.000 1 3 3 enters ADVANCE 1", "5.000 1 4 4 enters UNTRACE"]


@pytest.mark.parametrize("dialect", ["world", "h", "classic"])
def test_tracing_does_not_change_the_report(dialect):
    arguments = ("run", MODELS / "barber.gps", "--dialect", dialect)
    traced = cli(*arguments, "--trace").stdout
    assert "Simulation Report" in traced
    assert traced == cli(*arguments).stdout
