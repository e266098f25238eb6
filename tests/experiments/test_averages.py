"""Means of nothing, the two ways to average, and service levels."""

import math

import numpy as np
import pytest

# On some days one job comes, and holds everything for 10.
SELDOM = """
Room    STORAGE   1
Stays   TABLE     M1,5,5,4
Share   VARIABLE  N$Done/N$Job
        GENERATE  ,,,1
        TRANSFER  0.5,,Idle
Job     QUEUE     Line
        SEIZE     Crane
        ENTER     Room
        SPLIT     1,Wake
        LINK      Shelf,FIFO
Back    DEPART    Line
        RELEASE   Crane
        LEAVE     Room
        TABULATE  Stays
Done    TERMINATE
Wake    ADVANCE   10
        UNLINK    Shelf,Back,1
Idle    TERMINATE
        GENERATE  100
        TERMINATE 1
        START     1
"""
# A day brings one customer or five at once, who wait 0, 1, 2, 3 and 4.
CROWDS = """
        GENERATE  ,,,1
        SPLIT     (4#(Uniform(1,0,1)<0.5)),Come
Come    QUEUE     Line
        SEIZE     Clerk
        DEPART    Line
        ADVANCE   1
        RELEASE   Clerk
        TERMINATE
        GENERATE  30
        TERMINATE 1
        START     1
"""
# Two are inside at all times after the first two arrivals, and one leaves in each unit of time.
PRICED = """
        INITIAL   X$Rent,500
        GENERATE  1
        QUEUE     Inside
        ADVANCE   2
        DEPART    Inside
Done    TERMINATE
        GENERATE  110.5
        TERMINATE 1
        START     1
"""
AFTER_WARM_UP = "-n 2 --warmup 10.5 --ignore identical-replications"


def test_a_run_with_no_entries_is_left_out(model):
    truths = {
        "FT$Crane": 10, "QT$Line": 10, "QX$Line": 10, "ST$Room": 10, "CT$Shelf": 10, "TB$Stays": 10,
        "Percentile(Line,50)": 10, "Within(Stays,10)": 1, "V$Share": 1, "ABS(QT$Line)+1": 11,
    }  # fmt: skip
    flags = " ".join(f"--measure {text}" for text in (*truths, "N$Job", "QT$Line#QC$Line"))
    found = model(SELDOM).json(flags)["scenarios"][0]["measures"]
    jobs = found["N$Job"]["values"]
    assert 0 < sum(jobs) < 20
    for text, truth in truths.items():
        assert (found[text]["n"], found[text]["empty"]) == (sum(jobs), 20 - sum(jobs)), text
        assert found[text]["values"] == [truth if job else None for job in jobs], text
    # A sum of waits is rightly 0 on such a day.
    assert found["QT$Line#QC$Line"]["values"] == [10 * job for job in jobs]


def test_the_main_statistics_leave_such_runs_out_too(model):
    seldom = model(SELDOM)
    found = seldom.json()["scenarios"][0]["measures"]
    assert [found[text]["mean"] for text in ("FT$CRANE", "QT$LINE", "CT$SHELF", "TB$STAYS")] == [
        10
    ] * 4
    assert (found["FR$CRANE"]["n"], found["TD$STAYS"]["n"]) == (20, 0)
    assert "with no entries left out" in seldom.run().stdout


def test_a_ratio_that_gpss_h_would_take_as_0(model):
    text = (
        " GENERATE ,,,1\n TRANSFER .5,,4\n ADVANCE\n TERMINATE\n GENERATE 5\n TERMINATE 1\n START 1"
    )
    document = model(text).json("--dialect h --measure N1/N3")
    found = document["scenarios"][0]["measures"]["N1/N3"]
    assert (found["mean"], 0 < found["empty"] < 20) == (1, True)


def test_the_mean_of_the_runs_and_the_pooled_totals(model):
    crowds = model(CROWDS)
    counts = np.array(crowds.estimate("N$Come", "-n 40")["values"])
    waits = np.where(counts == 5, 10.0, 0.0)
    ratio = waits.sum() / counts.sum()

    runs = crowds.estimate("QT$Line", "-n 40")
    assert (runs["mean"], runs["pooled"]) == pytest.approx(((waits / counts).mean(), ratio))
    assert crowds.codes("-n 40 --measure QT$Line") == ["two-averages"]
    assert crowds.codes("-n 40 --measure QT$Line --average runs") == []

    advised = crowds.advised("-n 40 --measure QT$Line")
    pooled = advised["scenarios"][0]["measures"]["QT$Line"]
    deviation = np.std(waits - ratio * counts, ddof=1) / counts.mean()
    assert (pooled["mean"], pooled["stdev"]) == pytest.approx((ratio, deviation))
    assert (pooled["average"], pooled["values"], advised["warnings"]) == (
        "pooled",
        runs["values"],
        [],
    )


def test_service_levels_of_a_day_and_of_all_customers(model):
    crowds = model(CROWDS)
    counts = crowds.estimate("N$Come")["values"]
    everyone = [wait for count in counts for wait in range(int(count))]
    assert crowds.estimate("Percentile(Line,80)")["values"] == [3 * (n == 5) for n in counts]
    assert crowds.estimate("Within(Line,1)")["values"] == [0.4 if n == 5 else 1 for n in counts]
    assert crowds.estimate("Percentile(Line,90)", "--average pooled")["mean"] == pytest.approx(
        np.percentile(everyone, 90, method="inverted_cdf")
    )
    assert crowds.estimate("Within(Line,1)", "--average pooled")["mean"] == pytest.approx(
        np.mean(np.array(everyone) <= 1)
    )


def test_pooling_leaves_out_what_the_warm_up_counted(model):
    # Ten are inside at the reset, and count as entries though only part of their stay is seen.
    steady = model("""
        GENERATE  1
        QUEUE     Inside
        ADVANCE   10
        DEPART    Inside
        SAVEVALUE Gone+,1
        TERMINATE
        GENERATE  120.5
        TERMINATE 1
        START     1
    """)
    flags = "-n 2 --warmup 20.5"
    assert steady.estimate("QT$Inside", flags)["mean"] == pytest.approx(1000 / 110)
    assert steady.estimate("QT$Inside", f"{flags} --average pooled")["mean"] == pytest.approx(10)
    assert steady.estimate("X$Gone/C1", f"{flags} --average pooled")["mean"] == pytest.approx(1)


@pytest.mark.parametrize("flags", ["--method batches", "--method cycles", "--average pooled -n 10"])
def test_service_levels_of_the_mm1_queue(queue, flags):
    # At the load 1/2, P(wait > t) = exp(-t/2) / 2.
    truths = {"Percentile(Line,90)": 2 * math.log(5), "Within(Line,2)": 1 - math.exp(-1) / 2}
    measures = " ".join(f"--measure {text}" for text in truths)
    length = 20_000 if "method" in flags else 2000
    document = queue.json(f"{flags} {measures} --set Length={length} --confidence 99.9%")
    for text, found in document["scenarios"][0]["measures"].items():
        assert 0.5 * truths[text] < found["low"] < truths[text] < found["high"] < 1.7 * truths[text]


@pytest.mark.parametrize("flags", ["", "--average pooled", "--method batches"])
def test_a_savevalue_that_only_initial_sets_is_a_constant(model, flags):
    document = model(PRICED).json(f"{AFTER_WARM_UP} --measure X$Rent#QA$Inside {flags}")
    found = document["scenarios"][0]["measures"]["X$Rent#QA$Inside"]
    assert (found["mean"], document["warnings"]) == (pytest.approx(500 * 2), [])


def test_a_fixed_cost_is_not_taken_for_a_total_that_gained_nothing(model):
    priced, each = model(PRICED), "(X$Rent+2#N$Done)/N$Done"
    pooled = priced.estimate(each, f"{AFTER_WARM_UP} --average pooled")
    assert pooled["mean"] == pytest.approx(500 / 100 + 2)
    assert priced.run(f"--method batches --measure {each}").exit_code == 1


def test_a_constant_among_the_main_statistics_is_not_blamed_on_the_warm_up(model):
    assert model(PRICED).codes(f"{AFTER_WARM_UP} --average runs") == []


@pytest.mark.parametrize(
    ("dialect", "before", "counted", "read"),
    [("world", "Gone EQU 7", "Gone", "X7"), ("world", "Gone EQU 7", "7", "X$Gone"),
     ("h", "", "Gone", "X1"), ("h", "Gone EQU 7,X", "7", "X$Gone")],
)  # fmt: skip
def test_a_savevalue_that_is_counted_under_another_name_is_a_total(
    model, dialect, before, counted, read
):
    counter = model(f"{before}\n GENERATE 2\n SAVEVALUE {counted}+,3\n TERMINATE 1\n START 40")
    found = counter.estimate(f"{read}/C1", f"--dialect {dialect} --method batches -n 4")
    assert found["mean"] == pytest.approx(3 / 2, rel=0.03)
