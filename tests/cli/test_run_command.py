"""`gpss run`: its flags and its exit statuses. The figures are traced by hand."""

import json
import os
import subprocess
import sys

import pytest

from support import COMMAND, MODELS, cli, process

# Arrivals at 4, 8, 12...; with a service of 10, they leave at 14, 24 and 34.
SLOW_SERVER = """\
Service EQU 10
        GENERATE 4
        QUEUE Line
        SEIZE Joe
        DEPART Line
        ADVANCE Service
        RELEASE Joe
        TERMINATE 1
"""
RANDOM_H = """\
         SIMULATE
 SPREAD  FUNCTION  RN2,C2
0,1/1,9
 TWICE   VARIABLE  2*FN(SPREAD)
         GENERATE  6,3
         QUEUE     LINE
         SEIZE     JOE
         DEPART    LINE
         ADVANCE   FN(SPREAD)
         RELEASE   JOE
         TERMINATE 1
         START     40
         END
"""


@pytest.fixture
def saved(tmp_path):
    def save(text, name="model.gps"):
        (tmp_path / name).write_text(text, encoding="utf-8")
        return tmp_path / name

    return save


def document(*arguments):
    result = cli("run", *arguments, "--format", "json")
    assert result.exit_code == 0, result.stderr
    return json.loads(result.stdout)


def test_commands_follow_the_files_own_in_order(saved):
    model = saved(SLOW_SERVER + " START 1\n")
    found = document(model, "-c", "START 2", "-c", "SHOW AC1")
    assert [report["end_time"] for report in found["reports"]] == [14, 34]
    assert found["journal"] == ["34"]


def test_a_model_with_no_start_is_told_how_to_run(saved):
    result = cli("run", saved(SLOW_SERVER))
    assert (result.exit_code, result.stdout) == (1, "")
    assert '-c "START 1"' in result.stderr


def test_set_changes_a_constant(saved):
    found = document(saved(SLOW_SERVER), "-c", "START 3", "--set", "service=2.5")
    assert found["reports"][0]["end_time"] == 12 + 2.5


def test_a_seed_chooses_the_numbers():
    first, again, other = (document(MODELS / "barber.gps", "--seed", n) for n in (1, 1, 2))
    assert first == again
    assert first["reports"][0]["queues"] != other["reports"][0]["queues"]


def test_replayed_numbers_are_used_in_order_and_can_run_out(saved):
    model = saved(" GENERATE ,,,1\nBack ADVANCE 10,5\n SPLIT 1,Back\n TERMINATE 1\n")
    numbers = saved("0.25 0.5 0.9\n", "numbers.txt")
    found = document(model, "--replay", numbers, "-c", "START 2")
    assert found["reports"][0]["end_time"] == 7.5 + 10
    result = cli("run", model, "--replay", numbers, "-c", "START 9")
    assert (result.exit_code, result.stdout) == (1, "")
    assert "numbers.txt" in result.stderr
    assert "model.gps:2" in result.stderr


@pytest.mark.parametrize(
    ("arguments", "status", "words"),
    [
        (["--set", "Service"], 2, "NAME=VALUE"),
        (["--set", "Service=nan"], 2, "not a number"),
        (["--set", "Service=1", "--set", "SERVICE=2"], 2, "twice"),
        (["--set", "Servise=1"], 1, "did you mean `SERVICE`"),
        (["--seed", "-1"], 2, "--seed"),
        (["--seed", "1", "--replay", "x"], 2, "no effect"),
        (["--replay", "missing.txt"], 1, "cannot read"),
        (["--every", "0"], 2, "--every"),
        (["--every", "5", "--measure", "Q$Lime"], 1, "LIME"),
        (["--trace-from", "5", "--trace-until", "0"], 2, "later than"),
        (["--format", "xml"], 2, "--format"),
        (["--html", "no/such/page.html"], 2, "no folder"),
        (["-c", "STRAT 1"], 1, "did you mean `START`"),
        (["--set", "Service=-1"], 1, "model.gps:6"),
    ],
)
def test_bad_input_has_a_status_and_a_cause(saved, arguments, status, words):
    result = cli("run", saved(SLOW_SERVER + " START 1\n"), *arguments)
    assert (result.exit_code, result.stdout) == (status, "")
    assert words in result.stderr


def test_a_page_does_not_replace_the_model(saved):
    model = saved(SLOW_SERVER)
    assert cli("run", model, "--html", model).exit_code == 2
    assert model.read_text() == SLOW_SERVER


def test_rows_are_read_after_the_events_of_their_time(saved):
    measures = ["--measure", "Q$Line", "--measure", "FV$Joe", "--measure", "10/FC$Joe"]
    found = document(saved(SLOW_SERVER), "-c", "START 1", "--every", 2, *measures)["samples"]
    assert found["times"] == [2, 4, 6, 8, 10, 12, 14]
    assert [row[0] for row in found["rows"]] == [0, 0, 0, 1, 1, 2, 2]
    assert [row[1:] for row in found["rows"][:2]] == [[1, None], [1, 10]]


def test_rows_in_text_have_the_main_statistics_and_precede_the_report(saved):
    lines = cli("run", saved(SLOW_SERVER), "-c", "START 1", "--every", 10).stdout.splitlines()
    assert lines[0].split() == ["TIME", "FR$JOE", "Q$LINE", "QA$LINE", "QT$LINE"]
    assert lines[1].split() == ["10", "600", "1", "0.2", "1"]
    assert "Simulation Report" in lines[3]


@pytest.mark.parametrize(
    ("text", "measures"),
    [
        ((MODELS / "barber.gps").read_text(), ["FR$Barber", "Q7", "X9+Q$Barber"]),
        (SLOW_SERVER + "Use VARIABLE FR$Joe\n START 2\n RESET\n START 2\n", ["V$Use"]),
        (RANDOM_H, ["QA(LINE)", "Q9"]),
        (RANDOM_H, []),
    ],
    ids=["world", "variable", "h", "main statistics"],
)
def test_sampling_does_not_change_the_results(saved, text, measures):
    flags = [word for measure in measures for word in ("--measure", measure)]
    sampled = document(saved(text), "--every", 0.7, *flags)
    assert len(sampled["samples"]["times"]) > 50
    assert sampled["reports"] == document(saved(text))["reports"]


def test_sampling_starts_again_when_a_block_clears_the_model(saved):
    model = saved("""\
         SIMULATE
         INTEGER   &ROUND
         GENERATE  25
         TEST E    &ROUND,0,DONE
         BLET      &ROUND=1
         BCLEAR
 DONE    TERMINATE 1
         START     2
         END
""")
    found = document(model, "--every", 10, "--measure", "AC1")
    assert found["samples"]["times"] == [10, 20, 10, 20, 30, 40, 50]


DEFINITIONS = """\
Toss FUNCTION RN1,C2
0,0/1,1
Twice VARIABLE 2#FN$Toss
Calls EQU 0
PROCEDURE Draw(Mean) RETURN Exponential(1,0,Mean);
PROCEDURE Counted(Unused) BEGIN Calls = Calls + 1; RETURN Calls; END;
PROCEDURE Double(Amount) BEGIN TEMPORARY Sum; Sum = Amount + Amount; RETURN Sum; END;
 START 1
"""


@pytest.mark.parametrize(
    ("text", "measure", "words"),
    [
        *(
            (SLOW_SERVER + DEFINITIONS, measure, "draws random numbers")
            for measure in ("RN1", "Uniform(1,0,1)", "FN$Toss", "1+V$Twice", "Draw(1)")
        ),
        (SLOW_SERVER + DEFINITIONS, "Counted(0)", "sets a variable"),
        *((RANDOM_H, each, "draws random numbers") for each in ("FRN1", "RVEXPO(1,2)", "V(TWICE)")),
    ],
    ids=lambda value: value if len(value) < 30 else "",
)
def test_a_measure_that_would_change_the_run_is_refused(saved, text, measure, words):
    result = cli("run", saved(text), "--every", 5, "--measure", measure)
    assert (result.exit_code, result.stdout) == (1, "")
    assert words in result.stderr


def test_a_measure_may_call_a_procedure_that_changes_nothing(saved):
    found = document(saved(SLOW_SERVER + DEFINITIONS), "--every", 5, "--measure", "Double(AC1)")
    assert found["samples"]["rows"] == [[10], [20]]


@pytest.mark.skipif(os.name != "posix", reason="needs POSIX pipes")
@pytest.mark.parametrize("flags", [["--every", "1"], ["--trace"]])
def test_a_closed_pipe_ends_the_run_quietly(saved, flags):
    command = [*COMMAND, "run", saved(SLOW_SERVER), "-c", "START 100000", *flags]
    errors = subprocess.STDOUT if "--trace" in flags else subprocess.PIPE
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=errors) as running:
        assert b"TIME" in running.stdout.readline()
        running.stdout.close()
        assert running.wait(120) == 141
        assert not (running.stderr and running.stderr.read())


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs /dev/full")
def test_a_full_disk_is_an_error():
    with open("/dev/full", "w") as full:
        streams = {"capture_output": False, "stdout": full, "stderr": subprocess.PIPE}
        result = process("run", MODELS / "barber.gps", **streams)
    assert result.returncode == 1
    assert result.stderr.startswith("error: cannot write the output: the disk is full\n")


def test_a_plain_run_loads_no_heavy_library():
    command = [sys.executable, "-X", "importtime", *COMMAND[1:], "run", MODELS / "barber.gps"]
    result = subprocess.run(command, capture_output=True, text=True, check=True)
    loaded = {line.split("|")[-1].strip() for line in result.stderr.splitlines()}
    assert "click" in loaded
    assert not loaded & {"numpy", "scipy", "matplotlib", "jinja2", "rich", "prompt_toolkit"}
