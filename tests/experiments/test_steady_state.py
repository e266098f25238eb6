"""Warm-up, batches and cycles, and the warnings that there is no steady state to find."""

import math

import pytest
from scipy import stats

import support

# Arrivals each minute who stay 100: the content climbs to 100 at time 100, and then holds.
RAMP = """
        GENERATE  1
        QUEUE     Inside
        ADVANCE   100
        DEPART    Inside
        SAVEVALUE Gone+,1
        TERMINATE
        GENERATE  2000
        TERMINATE 1
        START     1
"""
DETERMINISTIC = "--ignore identical-replications"
# Every 6 hours, some units spend one hour in the queue.
AREAS = """
Area    FUNCTION  X$Visits,L5
1,14/2,10/3,11/4,6/5,15
Begin   GENERATE  6,,1
        SAVEVALUE Visits+,1
        ASSIGN    Units,FN$Area
        QUEUE     Line,P$Units
        ADVANCE   1
        DEPART    Line,P$Units
        TERMINATE
        GENERATE  30
        TERMINATE 1
        START     1
"""


def errors_from(estimate, expected):
    return abs(estimate["mean"] - expected) / estimate["stdev"] * math.sqrt(estimate["n"])


def test_a_warm_up_leaves_out_the_start(model):
    ramp = model(RAMP)
    assert ramp.estimate("QA$Inside", "-n 2")["mean"] == pytest.approx(100 - 5050 / 2000)
    assert ramp.estimate("QA$Inside", "-n 2 --warmup 100")["mean"] == pytest.approx(100)


@pytest.mark.parametrize("method", ["replications", "batches"])
def test_mser_finds_where_the_ramp_ends(model, method):
    document = model(RAMP).json(
        f"-n 2 --warmup auto --measure QA$Inside --method {method} {DETERMINISTIC}"
    )
    assert document["warmup"] == 100
    assert document["scenarios"][0]["measures"]["QA$Inside"]["mean"] == pytest.approx(100)
    assert document["warnings"] == []


def test_welchs_averages_trace_the_ramp(model):
    (curve,) = model(RAMP).json("-n 2 --warmup auto --measure C1")["welch"]
    assert curve["times"] == pytest.approx(range(5, 2000, 10))
    averages = [10 * step + 4.5 for step in range(10)] + [100] * 190
    assert curve["averages"] == pytest.approx(averages)
    assert curve["smoothed"][10] == pytest.approx(sum(averages[:21]) / 21)


def test_a_model_that_never_settles_is_told_so(queue):
    assert "has not settled" in queue.run("--warmup auto --set Service=4 -n 2").stderr


def test_a_warm_up_longer_than_the_run_is_an_error(queue):
    result = queue.run("--warmup 5000")
    assert (result.exit_code, "before the warm-up was over" in result.stderr) == (1, True)


@pytest.mark.parametrize("flags", ["", "--measure X$Gone", "--measure V$Rate"])
def test_a_savevalue_that_counts_the_warm_up_draws_a_warning(model, flags):
    ramp = model(RAMP + "Rate VARIABLE X$Gone/C1")
    assert "does not reset savevalues" in ramp.run(f"-n 2 --warmup 100 {flags}").stderr
    assert ramp.run(f"-n 2 {flags} {DETERMINISTIC}").stderr == ""


def test_the_textbook_batch_means(model):
    found = model(AREAS).estimate("QA$Line", "--method batches -n 5")
    assert (round(found["mean"], 3), round(found["stdev"], 3), found["n"]) == (1.867, 0.594, 5)
    assert found["high"] - found["mean"] == pytest.approx(2.776 * 0.594 / math.sqrt(5), abs=0.001)
    # About their mean the areas are 2.8, -1.2, -0.2, -5.2 and 3.8.
    assert found["autocorrelation"] == pytest.approx(-21.84 / 50.8)


def test_batches_follow_the_warm_up(model):
    found = model(AREAS).estimate("QA$Line", "--method batches -n 3 --warmup 12")
    assert (found["mean"], found["stdev"]) == pytest.approx((32 / 18, stats.tstd([11, 6, 15]) / 6))


def test_batches_follow_the_models_own_reset(model):
    text = AREAS.replace("GENERATE  30", "GENERATE  6").replace("START     1", "START 2,NP")
    found = model(text + "RESET\nSTART 3").estimate("QA$Line", "--method batches -n 3")
    assert (found["mean"], found["n"]) == pytest.approx((32 / 18, 3))


def test_short_batches_fail_the_autocorrelation_check(queue):
    flags = "--method batches --measure QA$Line --set Length=20000"
    assert "autocorrelation of the batch means is high" in queue.run(f"{flags} -n 2000").stderr
    assert queue.run(flags).stderr == ""


def test_cycles_use_the_ratio_estimator(model):
    # The complete cycles hold the areas 14, 10, 11 and 6, and last 2, 3, 4 and 5.
    text = AREAS.replace("GENERATE  6,,1", "GENERATE  (N$Begin+1),,1,5")
    uneven = model(text.replace("GENERATE  30", "GENERATE  17"))
    document = uneven.json("--method cycles --measure QA$Line")
    found, ratio = document["scenarios"][0]["measures"]["QA$Line"], 41 / 14
    residuals = [area - ratio * length for area, length in ((14, 2), (10, 3), (11, 4), (6, 5))]
    assert (found["mean"], found["n"]) == pytest.approx((ratio, 4))
    assert found["stdev"] == pytest.approx(stats.tstd(residuals) / 3.5)
    assert document["warnings"] == ["the run has only 4 complete cycles, too few to trust"]
    counted = uneven.json("--method cycles --measure QA$Line -n 2")
    assert counted["scenarios"] == document["scenarios"]
    assert counted["warnings"][0].startswith("n has no effect")


def test_the_ticks_of_a_timer_begin_no_cycles(queue, model):
    ticking = model(queue.text.replace("START     1", "START     1000"))
    found = ticking.estimate("QT$Line", "--method cycles --set Length=1")
    assert found == queue.estimate("QT$Line", "--method cycles")


@pytest.mark.parametrize("method", ["batches", "cycles"])
def test_a_long_run_estimates_the_mm1_queue(queue, method):
    theory = {
        "QT$Line": 1, "QA$Line": 0.5, "QX$Line": 2, "SR$Desks": 500, "ST$Desks": 1,
        "1-QZ$Line/QC$Line": 0.5, "N$Arrive/C1": 0.5, "QT$Line+Service": 2, "-QA$Line#2": -1,
    }  # fmt: skip
    measures = " ".join(f"--measure={text}" for text in theory)
    document = queue.json(f"--method {method} --set Length=40000 {measures}")
    for text, found in document["scenarios"][0]["measures"].items():
        assert errors_from(found, theory[text]) < 3.5, text


@pytest.mark.parametrize("dialect", ["h", "classic"])
@pytest.mark.parametrize("flags", ["--warmup auto", "--method batches", "--method cycles"])
def test_the_other_dialects_reach_a_steady_state(model, dialect, flags):
    barber = model((support.MODELS / "barber_schriber.gps").read_text().replace("480", "48000"))
    assert errors_from(barber.estimate("FR$Joe", f"--dialect {dialect} {flags}"), 16000 / 18) < 3.5


@pytest.mark.parametrize("method", ["batches", "cycles"])
def test_long_runs_compare_scenarios(queue, method):
    flags = f"--method {method} --set Length=20000 --vary Desks=1,2 --minimise QT$Line"
    document = queue.json(flags)
    assert errors_from(document["differences"][0]["measures"]["QT$Line"], 1 / 15 - 1) < 3.5
    assert (document["best"]["scenario"], document["best"]["contenders"]) == (1, [])
    assert document["common"] == (method == "batches")


@pytest.mark.parametrize(
    ("measure", "why"),
    [("QM$Line", "not made of averages"), ("N$Arrive", "grows"), ("QT$Line+N$Arrive", "adds")],
)
def test_a_measure_that_batches_cannot_estimate(queue, measure, why):
    result = queue.run(f"--method batches --measure {measure}")
    assert (result.exit_code, why in result.stderr) == (1, True)


def test_batches_do_not_take_a_changing_name_for_a_constant(model):
    rising = model("Y EQU 0\nY INTEGRATE (1)\nGENERATE 10\nTERMINATE 1\nSTART 1")
    assert "changes during the run" in rising.run("--method batches --measure Y").stderr


def test_a_run_in_which_no_time_passes_cannot_be_cut_up(model):
    instant = model("GENERATE ,,,1\nQUEUE 1\nTERMINATE 1\nSTART 1")
    assert "no time passes" in instant.run("--method batches").stderr


@pytest.mark.parametrize("flags", ["--warmup 100 -n 5", "--method batches"])
def test_an_overload_gets_a_warning_and_no_steady_state_interval(queue, flags):
    flags += " --set Service=3 --measure QT$Line"
    result = queue.run(flags)
    assert "queue LINE grows without bound" in result.stderr
    assert "OVERLOADED" in result.stdout
    assert result.stdout.splitlines()[-1].split()[4:6] == ["-", "-"]
    assert queue.run(f"{flags} --format csv").stdout.endswith(",,\n")
    assert queue.json(flags)["scenarios"][0]["steady"] is False


def test_an_overload_shows_without_a_queue_block(model):
    jam = model("GENERATE 1\nSEIZE 1\nADVANCE 2\nRELEASE 1\nTERMINATE 1\nSTART 100")
    assert "backlog in the model grows without bound" in jam.run("-n 2").stderr


def test_unfinished_work_draws_a_warning(model):
    result = model(RAMP.replace("2000", "800")).run("-n 2")
    assert "much of the work in queue INSIDE is unfinished" in result.stderr
    assert "without bound" not in result.stderr


@pytest.mark.parametrize(
    "text",
    [
        RAMP,
        "GENERATE ,,,50\nBack QUEUE 1\nSEIZE 1\nDEPART 1\nADVANCE 1\nRELEASE 1\nTRANSFER ,Back\n"
        "GENERATE 20\nTERMINATE 1\nSTART 1",
        "GENERATE 10\nQUEUE 1,500\nADVANCE 5\nDEPART 1,500\nTERMINATE\n"
        "GENERATE 101\nTERMINATE 1\nSTART 1",
        "GENERATE 1\nQUEUE Tally\nTERMINATE 1\nSTART 100",
    ],
    ids=["a plateau", "a closed population", "many units", "a queue used as a counter"],
)
def test_a_full_queue_need_not_be_an_overload(text):
    assert support.run(text).warnings == ()
