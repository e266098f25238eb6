"""Sweeps, differences, the best scenario, and variance reduction."""

import math

import numpy as np
import pytest
from scipy import stats

WORLD = """
Cost    EQU       1
Room    STORAGE   1
        INITIAL   X$Fee,1
        GENERATE  Cost
        TERMINATE 1
        START     1
"""
TYPED = """
         SIMULATE
 COST    SYN        1
         STORAGE    S$ROOM,1
         INITIAL    X$FEE,1
         GENERATE   COST
         TERMINATE  1
         START      1
         END
"""


def means(scenarios, measure):
    return [each["measures"][measure]["mean"] for each in scenarios]


@pytest.mark.parametrize(("dialect", "text"), [("world", WORLD), ("h", TYPED), ("classic", TYPED)])
def test_a_full_factorial_of_a_constant_a_capacity_and_an_initial_value(model, dialect, text):
    total = "AC1+R$Room+X$Fee"
    varied = "--vary Cost=100,200 --vary Room=10,20 --vary Fee=1,2"
    document = model(text).json(f"-n 2 --dialect {dialect} --measure {total} {varied}")
    assert means(document["scenarios"], total) == [111, 112, 121, 122, 211, 212, 221, 222]
    assert means(document["differences"], total) == [1, 10, 11, 100, 101, 110, 111]
    assert document["differences"][-1]["set"] == {"Cost": 200, "Room": 20, "Fee": 2}


def test_set_applies_to_every_scenario(draw):
    document = draw.json("--measure X$Y --set Scale=0 --vary Shift=1,2")
    assert means(document["scenarios"], "X$Y") == [1, 2]


def test_a_name_that_the_model_lacks(draw):
    result = draw.run("--vary Shft=1,2")
    assert (result.exit_code, "SHIFT" in result.stderr) == (1, True)


@pytest.mark.parametrize("flags", ["", "--independent"])
def test_differences_have_the_paired_t_interval(draw, flags):
    flags += " --vary Scale=1,3"
    runs = np.array([[run["Y"] for run in draw.savevalues(k, flags)] for k in range(1, 6)])
    found = draw.json(f"-n 5 --measure X$Y {flags}")["differences"][0]["measures"]["X$Y"]
    interval = stats.ttest_rel(runs[:, 1], runs[:, 0]).confidence_interval()
    assert (found["low"], found["high"]) == pytest.approx(tuple(interval))


def test_common_numbers_report_what_they_saved(draw):
    found = draw.json("--measure X$Y --vary Scale=1,3")["differences"][0]["measures"]["X$Y"]
    assert found["saved"] == {"common": pytest.approx(1 - 2**2 / (1 + 3**2))}


def test_scenarios_stay_in_step_though_the_model_has_one_stream(queue):
    flags = "--measure N$Arrive --vary Service=0.5,1.5"
    assert queue.json(flags)["differences"][0]["measures"]["N$Arrive"]["stdev"] == 0
    apart = queue.json(f"{flags} --independent")["differences"][0]["measures"]["N$Arrive"]
    assert apart["stdev"] == pytest.approx(math.sqrt(2 * 500), rel=0.55)  # 3.5 standard errors


@pytest.mark.parametrize(
    ("goal", "best", "sentence"),
    [("minimise", 1, "Best (lowest X$Y): Shift=1."), ("maximise", 2, "(highest X$Y): Shift=3.")],
)
def test_the_best_scenario(draw, goal, best, sentence):
    flags = f"--vary Shift=2,1,3 --{goal} X$Y"
    assert (draw.json(flags)["best"]["scenario"], draw.json(flags)["best"]["contenders"]) == (
        best,
        [],
    )
    assert sentence in draw.run(flags).stdout


def test_those_that_cannot_be_told_from_the_best(draw):
    flags = "--vary Shift=0,0.001,5 --minimise X$Y --independent --max-n 40"
    best = draw.json(flags)["best"]
    assert {best["scenario"], *best["contenders"]} == {0, 1}
    assert "cannot be told from it" in draw.run(flags).stdout


def test_the_best_allows_for_multiple_comparisons(model):
    tilted = model("""
        Tilt    EQU       0
        Lift    EQU       0
                GENERATE  1
                SAVEVALUE Y,(Tilt#(Lift+Uniform(1,-1,1)))
                TERMINATE 1
                START     1
    """)
    noise = tilted.estimate("X$Y", "--set Tilt=1")
    # A gap of 2.3 standard errors is beyond t = 2.09 for one rival, and within 2.43 for four.
    lift = 2.3 * noise["stdev"] / math.sqrt(20) - noise["mean"]
    flags = f"--set Lift={lift} --minimise X$Y --max-n 20 --vary Tilt="
    assert tilted.json(flags + "0,1")["best"]["contenders"] == []
    assert tilted.json(flags + "0,1,2,3,4")["best"]["contenders"] == [1, 2, 3, 4]


def test_antithetic_pairs_cancel_a_linear_measure(draw):
    found = draw.estimate("X$U", "--antithetic -n 7")
    assert (found["mean"], found["stdev"], found["n"]) == (0.5, 0, 7)
    assert found["saved"] == {"antithetic": 1}


def test_antithetic_pairs_save_seven_eighths_on_a_square(draw):
    found = draw.estimate("X$U^2", "--antithetic -n 500")
    assert found["saved"]["antithetic"] == pytest.approx(7 / 8, abs=0.01)
    assert "antithetic pairs saved" in draw.run("--antithetic --measure X$U^2").stdout


def test_a_control_gives_the_intercept_of_a_regression(draw):
    draws = np.array([draw.savevalues(number)[0]["U"] for number in range(1, 9)])
    line = stats.linregress(draws - 0.5, draws**2)
    found = draw.estimate("X$U^2", "-n 8 --control X$U=0.5")
    half = stats.t.ppf(0.975, 8 - 2) * line.intercept_stderr
    assert (found["mean"], found["high"]) == pytest.approx((line.intercept, line.intercept + half))


def test_a_control_saves_the_square_of_its_correlation(draw):
    found = draw.estimate("X$U^2", "-n 500 --control X$U=0.5")
    assert found["saved"] == {"control": pytest.approx(15 / 16, abs=0.015)}


@pytest.mark.parametrize("useless", ["AC1=1", "X$Y=0.5"], ids=["constant", "repeated"])
def test_a_control_that_adds_nothing_changes_nothing(draw, useless):
    alone = draw.estimate("X$U^2", "--control X$U=0.5")
    both = draw.estimate("X$U^2", f"--control X$U=0.5 --control {useless}")
    assert (both["low"], both["high"]) == pytest.approx((alone["low"], alone["high"]))


def test_a_control_with_a_wrong_mean_draws_a_warning(draw):
    assert "which is far from 5" in draw.run("--measure X$Y --control X$U=5").stderr
