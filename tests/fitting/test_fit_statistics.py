"""The estimates, the test of fit and the test of independence."""

import math

import numpy as np
import pytest
from scipy import stats

from gpss.fitting.fitted_families import FAMILIES
from gpss.fitting.function_points import empirical_function
from gpss.fitting.independence import dependence
from gpss.fitting.ranking import estimates, with_test
from gpss.fitting.rounding import rounding_step
from gpss.fitting.times import Times

LAWS = {
    "exponential": (stats.expon(scale=5), [5]),
    "gamma": (stats.gamma(2.5, scale=2), [2.5, 2]),
    "weibull": (stats.weibull_min(1.5, scale=5), [1.5, 5]),
    "lognormal": (stats.lognorm(0.6, scale=math.exp(1.4)), [1.4, 0.6]),
    "normal": (stats.norm(12, 2), [12, 2]),
    "uniform": (stats.uniform(2, 7), [2, 9]),
    "triangular": (stats.triang(0.2, 2, 10), [2, 4, 12]),
    "shifted-exponential": (stats.expon(10, 4), [10, 4]),
    "shifted-gamma": (stats.gamma(2, 10, 3), [10, 2, 3]),
    "shifted-weibull": (stats.weibull_min(1.5, 10, 5), [10, 1.5, 5]),
    "shifted-lognormal": (stats.lognorm(0.9, 10, math.exp(1.4)), [10, 1.4, 0.9]),
    "poisson": (stats.poisson(4), [4]),
    "geometric": (stats.geom(0.25, loc=-1), [0.25]),
    "negative-binomial": (stats.nbinom(3, 0.3), [3, 0.3]),
    "binomial": (stats.binom(10, 0.6), [10, 0.6]),
    "discrete-uniform": (stats.randint(2, 10), [2, 9]),
    "shifted-poisson": (stats.poisson(2, loc=1), [1, 2]),
    "shifted-geometric": (stats.geom(0.25), [1, 0.25]),
    "shifted-negative-binomial": (stats.nbinom(2, 0.3, loc=1), [1, 2, 0.3]),
}


def fit_family(times, family, resamples=999, seed=1):
    found = estimates(times, [FAMILIES[family]])
    return with_test(found[0], times, resamples, seed) if found else None


def sample(family, size, seed=1):
    return LAWS[family][0].rvs(size, random_state=np.random.default_rng(seed))


@pytest.mark.parametrize("family", FAMILIES)
def test_estimates_approach_the_truth(family):
    law = fit_family(Times(sample(family, 20_000)), family, resamples=1)
    assert list(law.parameters.values()) == pytest.approx(LAWS[family][1], rel=0.04)


@pytest.mark.parametrize(
    ("family", "scipy"), [("gamma", stats.gamma), ("weibull", stats.weibull_min)]
)
def test_likelihood_is_at_its_maximum(family, scipy):
    times = sample(family, 40)
    shape, _, scale = scipy.fit(times, floc=0)
    fit = fit_family(Times(times), family, resamples=1)
    assert fit.parameters == pytest.approx({"shape": shape, "scale": scale}, rel=1e-3)
    assert fit.aic == pytest.approx(4 - 2 * scipy.logpdf(times, shape, 0, scale).sum(), abs=0.01)


@pytest.mark.parametrize(
    ("family", "decimals"),
    [(family, 0) for family in FAMILIES]
    + [(name, 12) for name, family in FAMILIES.items() if not family.is_count],
)
def test_the_true_family_is_rejected_at_the_level(family, decimals):
    """Tables for known parameters would reject almost no unrounded sample, and most rounded."""
    trials, level = 50, 0.25
    fits = [
        fit_family(Times(times.round(decimals)), family, resamples=19, seed=seed)
        for seed, times in enumerate(sample(family, (trials, 60), seed=trials))
    ]
    p_values = [fit.p_value for fit in fits if fit]
    error = math.sqrt(level * (1 - level) / trials)
    assert np.mean(np.array(p_values) <= level) == pytest.approx(level, abs=3.5 * error)


@pytest.mark.parametrize("seed", range(4))
def test_the_p_value_is_that_of_lilliefors(seed):
    times = sample("exponential", 50, seed)
    fit = fit_family(Times(times), "exponential")
    peer = stats.goodness_of_fit(
        stats.expon,
        times,
        known_params={"loc": 0},
        statistic="ks",
        n_mc_samples=3999,
        random_state=np.random.default_rng(seed),
    )
    assert fit.distance == pytest.approx(peer.statistic, abs=1e-5)
    assert fit.p_value == pytest.approx(peer.pvalue, abs=0.06)


def test_the_true_family_ranks_first_and_a_false_one_is_rejected(fit):
    result = fit(sample("lognormal", 300, seed=2).round(2))
    rows = [line.split() for line in result.stdout.split("\n\n")[1].splitlines()[1:]]
    assert rows[0][0] == "lognormal"
    assert [float(row[1]) for row in rows] == sorted(float(row[1]) for row in rows)
    assert {row[0]: row[4] for row in rows}["exponential"] == "rejected"
    assert "(LOGNORMAL(1,0," in result.stdout
    assert not result.stderr


def test_two_humps_get_the_empirical_distribution(fit):
    times = sample("normal", 80) + np.random.default_rng(2).choice([0, 40], 80)
    assert "Every family is rejected" in fit(times).stdout
    assert "the normal distribution is rejected" in fit(times, "--family normal").stderr


@pytest.mark.parametrize("size", [8, 30, 5000])
def test_the_empirical_function_keeps_the_mean(size):
    times = sample("exponential", size) ** 2
    mean, _ = empirical_function(Times(times)).mean_and_deviation()
    assert mean == pytest.approx(times.mean(), rel=0.01)


@pytest.mark.parametrize(
    ("times", "step"),
    [
        ([3, 7, 8], 1),
        ([0, 15, 45, 20], 5),
        ([0.25, 1.5, 2], 0.25),
        ([0.0167, 0.0333, 0.05, 0.1, 0.1833, 0.6167], 1 / 60),
        ([k / 60 for k in (0, 1, 2, 4, 7, 50)], 1 / 60),
        ([math.sqrt(k) for k in (2, 3, 5, 7, 11)], 0),
    ],
)
def test_rounding_is_found(times, step):
    assert rounding_step(np.array(times, dtype=float)) == pytest.approx(step, rel=1e-3)


@pytest.mark.parametrize(("origin", "unit"), [(1e9, 0.01), (0, 1e-7), (0, 1e12)])
def test_aic_follows_the_unit_and_not_the_origin(origin, unit):
    times = sample("normal", 30)
    plain, moved = (fit_family(Times(x), "normal", 1) for x in (times, origin + unit * times))
    assert moved.aic - plain.aic == pytest.approx(60 * math.log(unit), abs=0.1)


def test_scale_changes_the_unit(fit):
    printed = fit([1, 4, 2, 9, 4], "--scale 60 --family exponential").stdout
    assert "(EXPONENTIAL(1,0,240))" in printed
    assert "positive" in fit([1, 4, 2, 9, 4], "--scale 0", status=2).stderr


def test_waits_in_a_queue_are_not_independent(fit):
    waits = [0.0]
    for service, gap in sample("exponential", (100, 2)):
        waits.append(max(0.0, waits[-1] + 0.9 * service - gap))
    result = fit(waits)
    assert "Independence: rejected" in result.stdout
    assert "do not look independent" in result.stderr


def test_clock_times_are_noticed(fit):
    assert (
        "fit the gaps between them with `--gaps`" in fit(sample("exponential", 30).cumsum()).stderr
    )


@pytest.mark.parametrize("size", [6, 40, 1200])
def test_independent_times_are_seldom_doubted(size):
    samples = sample("exponential", (200, size))
    doubted = np.mean([dependence(Times(times)).p_value <= 0.05 for times in samples])
    assert doubted < 0.05 + 3 * math.sqrt(0.05 * 0.95 / 200)


def test_thin_or_coarse_data_get_a_warning(fit):
    warnings = fit([1, 2, 2, 1, 2, 1, 1], "--no-counts").stderr
    assert "7 observations are too few" in warnings
    assert "rounded too coarsely" in warnings
