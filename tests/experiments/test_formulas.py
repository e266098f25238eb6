"""The statistical formulas of experiments, on small samples whose answers are known."""

import math

import numpy as np
import pytest
from scipy import linalg, optimize, stats

from gpss.experiments import Plan
from gpss.experiments.drift import memory_in
from gpss.experiments.estimators import Sample, differences, numbered
from gpss.experiments.intervals import limits, unpaired_limits
from gpss.experiments.ratios import Arithmetic, Total, anchor_of, consecutive
from gpss.experiments.selection import Selection
from gpss.experiments.warmup import chosen_warmup, never_settles
from gpss.results.estimates import Curve


def errors_above_zero(errors, count):
    """An evenly spread sample whose mean is so many standard errors."""
    spread = np.linspace(-1.0, 1.0, count)
    return {"Y": numbered(spread + errors * stats.sem(spread))}


def curve_of(averages):
    """Welch's averages over periods of length 1."""
    times = tuple(at + 0.5 for at in range(len(averages)))
    return Curve(times=times, averages=tuple(averages), smoothed=())


def test_cycles_lose_degrees_of_freedom_to_a_few_large_ones():
    # The squares of these errors sum to 68, and their fourth powers to 1268.
    errors = np.array([5.0, -5.0] + [1.0, -1.0] * 9)
    half = stats.t.ppf(0.975, 2 * 68**2 / 1268 + 1) * math.sqrt(68 / 19 / 20)
    assert limits(numbered(errors, "cycles"), 0.95)[:2] == pytest.approx((-half, half))


def test_independent_samples_get_welchs_interval():
    wide, narrow = np.array([3.0, 9.0, 20.0]), np.array([4.0, 5.0, 5.5, 6.0, 7.0, 4.5])
    welch = stats.ttest_ind(wide, narrow, equal_var=False).confidence_interval(0.9)
    assert unpaired_limits(numbered(wide), numbered(narrow), 0.9)[:2] == pytest.approx(tuple(welch))


def test_a_difference_pairs_replications_by_their_numbers():
    later = Sample(np.array([11.0, 33.0, 44.0]), np.array([1, 3, 4]))
    first = Sample(np.array([20.0, 30.0, 40.0]), np.array([2, 3, 4]))
    found = differences(later, first, common=True)
    assert (found.ids.tolist(), found.values.tolist()) == ([3, 4], [3, 4])


@pytest.mark.parametrize(
    ("operator", "value", "errors"),
    [
        ("+", 9, [-1, -5, 6]),
        ("-", -3, [-3, 3, 0]),
        ("#", 18, [-9, -18, 27]),  # 6 da + 3 db
        ("/", 0.5, [-5 / 12, 1 / 6, 1 / 4]),  # da / 6 - db / 12
    ],
)
def test_the_delta_method(operator, value, errors):
    # The total a gains 1, 2 and 6, and b gains 7, 2 and 9. Their means are 3 and 6.
    periods = consecutive({"a": np.array([0.0, 1, 3, 9]), "b": np.array([0.0, 7, 9, 18])})
    found = periods.pooled(Arithmetic(operator, Total(("a",)), Total(("b",))))
    assert (found.value, *found.errors) == pytest.approx((value, *errors))


@pytest.mark.parametrize("share", [0.5, 0.9])
def test_a_percentile_rises_with_its_share_as_one_over_the_density(share):
    values = stats.expon.ppf((np.arange(10_000) + 0.5) / 10_000)
    outline = np.column_stack([values, np.ones(10_000)]).ravel()
    found = anchor_of([outline], share)
    assert found.value == pytest.approx(-math.log(1 - share), rel=0.001)
    assert found.slope == pytest.approx(1 / (1 - share), rel=0.05)


@pytest.mark.parametrize(("margin", "standing"), [(0.99, [0, 1, 2]), (1.01, [0])])
@pytest.mark.parametrize(("look", "count", "share"), [(0, 20, 1 / 2), (1, 30, 1 / 4)])
def test_the_chance_of_error_is_shared_among_the_looks(look, count, share, margin, standing):
    # The budget allows looks at 20, 30 and 45 replications, and the best has two rivals.
    selection = Selection(Plan(vary={"A": [1, 2, 3]}, minimise="Y", max_n=45), 20)
    for _ in range(look):
        selection.look([errors_above_zero(0, 20)] * 3)
    rival = errors_above_zero(margin * stats.t.isf(0.05 * share / 2, count - 1), count)
    selection.look([{"Y": numbered(np.zeros(count))}, rival, rival])
    assert selection.standing == standing


@pytest.mark.parametrize(("margin", "verdict"), [(0.99, None), (1.01, True)])
def test_the_chance_of_error_is_shared_among_the_limits_of_every_scenario(margin, verdict):
    selection = Selection(Plan(vary={"A": [1, 2, 3, 4]}, subject_to=["Y>=0"], max_n=20), 20)
    selection.look([errors_above_zero(margin * stats.t.isf(0.05 / 4, 19), 20)] * 4)
    assert selection.feasible(0) is verdict


def test_a_long_memory_shows_in_long_stretches_though_noise_hides_it_in_short_ones():
    # A departure fades by the factor e in 10 parts, and as much noise again lies over it.
    covariance = linalg.toeplitz(np.exp(-np.arange(20) / 10)) + np.eye(20)
    residuals = np.random.default_rng(1).multivariate_normal(np.zeros(20), covariance, 20_000)
    between_halves = covariance[:10, 10:].sum() / covariance[:10, :10].sum()

    def between_means(length):
        """For a process with no noise, over adjacent stretches of so many memories."""
        return (1 - math.exp(-length)) ** 2 / (2 * (length - 1 + math.exp(-length)))

    length = optimize.brentq(lambda each: between_means(each) - between_halves, 0.1, 10)
    assert memory_in(residuals) == pytest.approx(10 / length, rel=0.1)


def test_all_scenarios_take_the_longest_warm_up():
    curves = [curve_of([0.0] * cut + [1.0] * (100 - cut)) for cut in (10, 30, 20)]
    assert chosen_warmup(curves) == 30


@pytest.mark.parametrize(("shift", "is_moving"), [(1.55, False), (1.7, True)])
def test_a_curve_that_wanders_slowly_must_differ_by_more_to_be_unsettled(shift, is_moving):
    # At the lag k the second half has the autocorrelation 1 - 0.19 k, so its 100 points are worth
    # 100 / 5.3 independent ones. Five errors of a difference between two such halves make 1.63.
    restless = [shift + 10, shift - 10] * 50
    wandering = ([1.0] * 10 + [-1.0] * 10) * 5
    assert never_settles(curve_of(restless + wandering), is_overloaded=False) is is_moving
