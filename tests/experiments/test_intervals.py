"""Intervals that are not Student's, against SciPy's and against their published formulas."""

import math
from dataclasses import replace

import numpy as np
import pytest
from scipy import signal, stats

from gpss.experiments import series
from gpss.experiments.estimators import numbered
from gpss.experiments.intervals import limits

EVENT = """
Chance  EQU       0.3
        GENERATE  ,,,1
        TEST L    (Uniform(1,0,1)),Chance,Fine
Late    SAVEVALUE Late,1
Fine    TERMINATE 1
        START     1
"""


def autoregression(correlation, count, seed):
    noise = np.random.default_rng(seed).normal(size=count)
    return signal.lfilter([1.0], [1.0, -correlation], noise)


@pytest.mark.parametrize("chance", [0, 0.3, 1])
@pytest.mark.parametrize(("measure", "scale"), [("N$Late", 1), ("X$Late", 1), ("100#N$Late", 100)])
def test_a_proportion_gets_exact_limits(model, chance, measure, scale):
    found = model(EVENT).estimate(measure, f"--set Chance={chance}")
    exact = stats.binomtest(round(20 * found["mean"] / scale), 20).proportion_ci()
    assert (found["low"], found["high"]) == pytest.approx((scale * exact.low, scale * exact.high))


def test_equal_outcomes_do_not_end_a_search_for_precision(model):
    found = model(EVENT).estimate("N$Late", "--set Chance=1 --precision 5%")
    assert found["n"] >= math.log(0.025) / math.log(0.95)


def test_a_savevalue_that_no_block_sets_is_no_proportion(model):
    found = model(f"INITIAL X$Open,1\n{EVENT}").json()["scenarios"][0]["measures"]["X$OPEN"]
    assert (found["low"], found["high"]) == (1, 1)


def test_too_few_events_are_said_until_there_are_enough(model):
    rare = model(EVENT)
    flags = "--set Chance=0.02 --measure N$Late -n 10"
    assert rare.codes(flags) == ["few-events"]
    assert "too few events" in rare.run(flags).stdout
    assert rare.advised(flags)["warnings"] == []


def test_a_rate_of_events_that_never_came_has_poissons_upper_limit(model):
    calls = model(EVENT.replace(",,,1", "1").replace("START     1", "START     50"))
    found = calls.estimate("N$Late/N$Fine", "--set Chance=1e-9 -n 200")
    assert (found["low"], found["high"]) == pytest.approx((0, -math.log(0.025) / 10_000), rel=0.02)


def test_a_few_separate_events_get_about_poissons_limits():
    values = np.array([2.0] * 4 + [0.0] * 996)
    low, high, method = limits(replace(numbered(values), lowest=0.0), 0.95)
    garwood = stats.chi2.ppf(0.025, 8) / 2, stats.chi2.ppf(0.975, 10) / 2
    assert (method, (low, high)) == ("gamma", pytest.approx(2 * np.array(garwood) / 1000, rel=0.01))


def test_no_limit_passes_a_bound(queue):
    found = queue.json("-n 2 --set Length=40 --confidence 99.99%")["scenarios"][0]["measures"]
    assert [found[text]["low"] for text in ("SR$DESKS", "QA$LINE", "QT$LINE")] == [0, 0, 0]
    assert found["SR$DESKS"]["high"] == 1000


def test_batches_are_adjusted_for_correlation_and_skew():
    values = np.exp(0.4 * autoregression(0.6, 40, seed=5))
    correlation = series.autocorrelation(values) + 1 / 40
    error = stats.sem(values) * math.sqrt((1 + correlation) / (1 - correlation))
    beta, t = stats.skew(values, bias=False) / 6 / math.sqrt(40), stats.t.ppf(0.975, 39)
    willink = (np.cbrt(1 + 6 * beta * (-t - beta)) - 1) / (2 * beta)
    assert (correlation > 0.2, beta > 0) == (True, True)
    low, high, _ = limits(numbered(values, "batches"), 0.95)
    assert (low, high) == pytest.approx(
        (values.mean() - t * error, values.mean() - willink * error)
    )


def test_skewed_replications_are_covered_more_often_than_by_student():
    samples = np.random.default_rng(1).lognormal(0, 1, (600, 30))
    ours = np.array([limits(numbered(each), 0.95)[:2] for each in samples])
    students = np.array(stats.ttest_1samp(samples, 0, axis=1).confidence_interval()).T
    truth = math.exp(0.5)
    held = [np.mean((ends[:, 0] < truth) & (truth < ends[:, 1])) for ends in (ours, students)]
    assert held[0] >= 0.9 > held[1]


@pytest.mark.parametrize("correlation", [0, 0.8])
def test_the_effective_size_of_an_autoregression(correlation):
    expected = 20_000 * (1 - correlation) / (1 + correlation)
    found = series.effective_size(autoregression(correlation, 20_000, seed=1))
    assert found == pytest.approx(expected, rel=0.2)


def test_dependence_is_told_from_a_heavy_tail():
    wild = np.random.default_rng(2).pareto(0.7, 4000)
    assert not series.are_dependent(wild)
    assert series.are_dependent(wild * np.repeat([1, 3] * 10, 200))
