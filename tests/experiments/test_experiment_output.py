"""The formats, failures, and wrong usage."""

import csv
import io

import pytest

import gpss
from gpss.reports.experiment_text import experiment_report

FAILS_AT_TIMES = """
Risk    EQU       0.25
        GENERATE  ,,,1
        SAVEVALUE U,(Uniform(1,0,1))
        ADVANCE   (X$U-Risk)
        TERMINATE 1
        START     1
"""


def test_the_keys_of_the_json(draw):
    document = draw.json("--measure x$y --vary Shift=0,1 --minimise x$y")
    assert list(document) == [
        "version", "model", "method", "confidence", "seed", "antithetic", "common", "warmup",
        "welch", "scenarios", "differences", "best", "warnings", "failures", "interrupted",
        "constraints", "length", "diagnostics",
    ]  # fmt: skip
    assert [each["set"] for each in document["scenarios"]] == [{"Shift": 0}, {"Shift": 1}]
    assert document["best"] == {"measure": "x$y", "goal": "lowest", "scenario": 0, "contenders": []}
    for each in (*document["scenarios"], *document["differences"]):
        assert list(each) == ["set", "measures", "steady", "feasible", "series"]
        assert list(each["measures"]["x$y"]) == [
            "mean", "stdev", "n", "low", "high", "saved", "autocorrelation", "values", "interval",
            "average", "pooled", "empty", "events", "unit",
        ]  # fmt: skip


def test_the_csv(draw):
    result = draw.run("--measure X$Y --set Scale=0 --vary Shift=1,3 -n 2 --format csv")
    assert list(csv.reader(io.StringIO(result.stdout))) == [
        ["kind", "Shift", "measure", "mean", "stdev", "n", "low", "high"],
        ["scenario", "1.0", "X$Y", "1.0", "0.0", "2", "1.0", "1.0"],
        ["scenario", "3.0", "X$Y", "3.0", "0.0", "2", "3.0", "3.0"],
        ["difference", "3.0", "X$Y", "2.0", "0.0", "2", "2.0", "2.0"],
    ]


def test_a_sweep_is_one_table_with_a_row_for_each_scenario(draw):
    flags = "--measure X$Y --set Scale=0 --vary Shift=2,5,3 -n 2 --maximise X$Y"
    assert draw.run(flags).stdout.split("\n")[1:7] == [
        "Independent replications, common random numbers, seed 1.",
        "",
        "Shift   N   X$Y   95% INTERVAL",
        "2       2     2         [2, 2]",
        "5       2     5         [5, 5]   BEST",
        "3       2     3         [3, 3]",
    ]
    rows = [line.split() for line in draw.run(f"{flags} --differences").stdout.split("\n")]
    assert ["5", "minus", "2", "2", "3", "[3,", "3]"] in rows


def test_a_table_too_wide_for_the_terminal_goes_on_below(queue):
    found = gpss.experiment(queue.path, vary={"Desks": [1, 2, 3]}, n=3, set={"Length": 50}, jobs=1)
    whole, narrow = (experiment_report(found, width=width) for width in (None, 80))
    assert (whole.count("\nDesks"), max(map(len, whole.splitlines())) > 80) == (1, True)
    assert max(map(len, narrow.splitlines()[2:])) <= 80
    assert set(narrow.split()) == set(whole.split())


def test_the_text_says_what_the_figures_mean(queue):
    rows = {line.split()[0]: line for line in queue.run("-n 3").stdout.splitlines() if line}
    assert rows["SR$DESKS"].endswith("in thousandths")
    assert rows["QT$LINE"].endswith("mean of the runs")
    assert "SR$DESKS: in thousandths." in queue.run("-n 3 --vary Desks=1..3").stdout
    assert "pooled totals" in queue.run("-n 3 --average pooled").stdout


def test_each_replications_value_is_given(draw):
    values = [draw.savevalues(number)[0]["U"] for number in (1, 2, 3)]
    assert draw.estimate("X$U", "-n 3")["values"] == values


def test_the_single_quotes_that_cmd_passes_on(draw):
    flags = "--measure {0}X$Y{0} --vary {0}Shift=1,2{0} --minimise {0}X$Y{0} -n 4"
    flags += " --subject-to {0}X$U<=2{0} --control {0}X$U=0.5{0}"
    assert draw.json(flags.format("'")) == draw.json(flags.format(""))


@pytest.mark.parametrize("jobs", [1, 2])
def test_a_failing_replication_is_named_and_left_out(model, jobs):
    risky = model(FAILS_AT_TIMES)
    draws = {k: risky.savevalues(k, "--set Risk=0")[0]["U"] for k in range(1, 21)}
    doomed = [number for number, u in draws.items() if u < 0.25]
    document = risky.json(f"--jobs {jobs}", status=1)
    assert [each["replication"] for each in document["failures"]] == doomed
    assert all("negative" in each["error"] and each["line"] == 5 for each in document["failures"])
    assert document["scenarios"][0]["measures"]["X$U"]["n"] == 20 - len(doomed)

    result = risky.run()
    assert f"replication {doomed[0]} failed: the time" in result.stderr
    assert f"{len(doomed)} replication(s) FAILED" in result.stdout
    assert "is negative" in risky.run(f"--only {doomed[0]}").stderr


def test_differences_pair_only_the_replications_that_both_finished(model):
    document = model(FAILS_AT_TIMES).json("--vary Risk=0,0.25", status=1)
    difference = document["differences"][0]["measures"]["X$U"]
    assert (difference["mean"], difference["stdev"]) == (0, 0)
    assert difference["n"] == 20 - len(document["failures"])


def test_a_model_that_always_fails_gives_one_error(model):
    result = model(FAILS_AT_TIMES).run("--set Risk=2 -n 100000")
    assert (result.exit_code, result.stdout, result.stderr.count("error:")) == (1, "", 1)


def test_a_model_with_no_start(model):
    result = model("GENERATE 1\nTERMINATE 1").run()
    assert (result.exit_code, "has no START" in result.stderr) == (1, True)


@pytest.mark.parametrize(
    ("measure", "words"),
    [("QT$Nope", "NOPE"), ("QT$", "not expected"), ('"a"', "not a number"), ("1e300", "too large")],
)
def test_a_bad_measure(queue, measure, words):
    result = queue.run(f"-n 2 --measure {measure}")
    assert (result.exit_code, words in result.stderr) == (1, True)


@pytest.mark.parametrize(
    "flags",
    [
        "-n 1", "-n x", "-n 99999999999", "--jobs 0", "--seed -1", "--only 0", "--max-n 1",
        "--confidence 100%", "--confidence 0", "--confidence nan", "--method guess",
        "--warmup -1", "--warmup soon", "--warmup inf",
        "--precision 0", "--precision fine", "--precision nan%", "--precision 5% -n 30 --max-n 9",
        "--vary Shift", "--vary Shift=", "--vary Shift=1,,2", "--vary Shift=1,1",
        "--vary Shift=1,2 --vary shift=3", "--vary Shift=1,2 --set SHIFT=3",
        "--minimise X$Y", "--vary Shift=1,2 --minimise X$Y --maximise X$Y",
        "--control X$U", "--control X$U=half", "--control X$U=0.5 -n 2",
        "--method batches --antithetic", "--method batches --every 5",
        "--method batches -n 1000000", "--method batches --only 2",
        "--method cycles --control X$U=0.5", "--method cycles --average runs", "--every 0",
        "--vary Shift=1..x", "--vary Shift=1..2:0", "--vary Shift=0.1..0.5", "--vary Shift=1..1e9",
        "--vary Shift=1..nan", "--subject-to X$U", "--subject-to X$U<=few", "--subject-to X$U=1",
        "--only 1 --plot a.png",
    ],
)  # fmt: skip
def test_wrong_usage(draw, flags):
    result = draw.run(flags)
    assert (result.exit_code, result.stdout) == (2, "")
    assert "Error:" in result.stderr
