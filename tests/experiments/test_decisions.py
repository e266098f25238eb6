"""Ranges, limits, runs for the contenders only, and intervals through the run."""

import math

import pytest

from gpss.experiments.plan import range_of

# 2 erlangs on some lines. Erlang's formula gives the losses 0.211, 0.095, 0.037, 0.012 for 3 to 6.
EXCHANGE = """
Lines   STORAGE   1
Call    GENERATE  (Exponential(1,0,1))
        ASSIGN    Talk,(Exponential(2,0,2))
        GATE SNF  Lines,Lost
        ENTER     Lines
        ADVANCE   P$Talk
        LEAVE     Lines
        TERMINATE
Lost    TERMINATE
        GENERATE  150
        TERMINATE 1
        START     1
"""


def sizes(document, measure):
    return [each["measures"][measure]["n"] for each in document["scenarios"]]


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("1..4", [1, 2, 3, 4]),
        ("0.1..0.3:0.1", [0.1, 0.2, 0.3]),
        ("10..1:4", [10, 6, 2]),
        ("-1..1", [-1, 0, 1]),
        ("3..3", [3]),
        ("2.5", None),
        ('"a..b"', None),
    ],
)
def test_a_range(text, values):
    assert range_of(text) == values


def test_a_range_of_a_million_digits_is_refused_without_counting_it():
    with pytest.raises(ValueError, match="more than 10,000 values"):
        range_of("1..1e999999")


def test_ranges_and_values_mix(draw):
    found = draw.json("-n 2 --measure X$Y --vary Shift=0,2..4,10")["scenarios"]
    assert [each["set"]["Shift"] for each in found] == [0, 2, 3, 4, 10]


def test_the_fewest_lines_for_a_loss(model):
    flags = "--vary Lines=3..7 --minimise Lines --subject-to N$Lost/N$Call<=5% --average pooled"
    document = model(EXCHANGE).json(flags)
    assert document["best"] == {
        "measure": "Lines",
        "goal": "lowest",
        "scenario": 2,
        "contenders": [],
    }
    assert [each["feasible"] for each in document["scenarios"]] == [False, False, True, True, True]
    assert document["constraints"] == [
        {"measure": "N$Lost/N$Call", "relation": "<=", "limit": 0.05}
    ]
    assert document["warnings"] == []


@pytest.mark.parametrize(("dialect", "measure"), [("world", "10#Room+AC1"), ("h", "Room")])
def test_the_name_of_a_varied_storage_is_its_capacity(model, dialect, measure):
    shop = model("Room STORAGE 1\n GENERATE 5\n ENTER Room\n TERMINATE 1\n START 1")
    found = shop.json(f"-n 2 --dialect {dialect} --vary Room=2,3 --measure {measure}")["scenarios"]
    assert [each["measures"][measure]["mean"] for each in found] == (
        [25, 35] if "#" in measure else [2, 3]
    )


def test_a_limit_is_met_only_beyond_sampling_error(draw):
    # The mean of X$Y is Shift + 1/2. Ten runs cannot tell 0.55 from 0.5, nor can any tell 0.5.
    flags = "--vary Shift=-0.5,-0.05,0,0.5 --maximise Shift --subject-to X$Y<=0.5 -n 10"
    few = draw.json(f"{flags} --max-n 10")
    assert [each["feasible"] for each in few["scenarios"]] == [True, None, None, False]
    assert (few["best"]["scenario"], few["best"]["contenders"]) == (0, [1, 2])
    assert (
        "may not meet the limits: Shift=-0.05; Shift=0." in draw.run(f"{flags} --max-n 10").stdout
    )
    many = draw.json(f"{flags} --max-n 1000")
    assert (many["best"]["scenario"], many["best"]["contenders"]) == (1, [2])
    assert sizes(many, "X$Y")[2:] == [1000, 10]


def test_limits_with_nothing_to_minimise(draw):
    assert "These meet X$Y>1, at 95% confidence: Shift=1; Shift=2." in (
        draw.run("--vary Shift=0..2 --subject-to X$Y>1").stdout
    )
    assert "X$Y<0 is not met" in draw.run("--subject-to X$Y<0").stdout
    none = "--vary Shift=0..2 --subject-to X$Y>9 --minimise Shift"
    assert (draw.json(none)["best"], "No scenario meets" in draw.run(none).stdout) == (None, True)


def test_further_runs_go_to_the_contenders_only(draw):
    flags = "--vary Shift=5,0.1,0,3 --minimise X$Y --measure X$Y --independent -n 10"
    document = draw.json(flags)
    far, near, best, other = sizes(document, "X$Y")
    assert (document["best"]["scenario"], document["best"]["contenders"]) == (2, [])
    assert (far, other) == (10, 10)
    assert 10 < near == best < 2000
    # They are the replications that a plain experiment makes.
    plain = draw.json(f"--vary Shift=5,0.1,0,3 --measure X$Y --independent -n {best}")
    assert document["scenarios"][2] == plain["scenarios"][2]


def test_scenarios_that_are_the_same_do_not_use_up_the_budget(draw):
    document = draw.json("--vary Shift=1,2 --minimise X$U --measure X$U")
    assert (document["best"]["contenders"], max(sizes(document, "X$U")) < 200) == ([1], True)


def test_the_best_is_not_said_to_beat_a_scenario_that_gave_no_value(queue):
    # With 50 desks nobody waits, so the mean of the waits that are not 0 is a mean of nothing.
    flags = "-n 3 --set Length=100 --vary Desks=1,50 --minimise QX$Line"
    document = queue.json(flags)
    assert (document["best"]["scenario"], document["best"]["contenders"]) == (0, [1])
    assert sizes(document, "QX$Line") == [3, 0]


def test_an_overloaded_best_is_said_to_be_so(queue):
    result = queue.run("-n 5 --set Service=3 --set Length=300 --vary Desks=1..3 --minimise Desks")
    assert "gpss explain overloaded-best" in result.stderr
    assert "But it is OVERLOADED" in result.stdout


def test_intervals_through_the_run(queue):
    flags = "--set Length=40 --measure N$Arrive --measure QT$Line -n 100"
    scenario = queue.json(f"{flags} --every 10")["scenarios"][0]
    assert scenario["series"]["times"] == [10, 20, 30, 40]
    for time, found in zip(
        (10, 20, 30, 40), scenario["series"]["measures"]["N$Arrive"], strict=True
    ):
        assert found["mean"] == pytest.approx(time / 2, abs=3.5 * math.sqrt(time / 2 / 100))
        assert found["high"] - found["mean"] == pytest.approx(1.984 * found["stdev"] / 10, rel=1e-3)
    assert scenario["measures"] == queue.json(flags)["scenarios"][0]["measures"]
    rows = queue.run(f"{flags} --every 20 --format csv").stdout.splitlines()
    assert [(row.split(",")[0], row.split(",")[-1]) for row in rows[:4]] == [
        ("kind", "time"), ("scenario", ""), ("scenario", ""), ("series", "20.0"),
    ]  # fmt: skip


def test_a_series_leaves_out_runs_that_have_ended_or_have_had_no_entry(model):
    late = model("GENERATE 15,10\nQUEUE Line\nADVANCE 1\nDEPART Line\nTERMINATE 1\nSTART 1")
    ends = late.estimate("AC1")["values"]
    series = late.json("--every 2")["scenarios"][0]["series"]
    for at, time in enumerate(series["times"]):
        assert series["measures"]["Q$LINE"][at]["n"] == sum(end >= time for end in ends)
        assert series["measures"]["QT$LINE"][at]["n"] == sum(end - 1 <= time <= end for end in ends)
