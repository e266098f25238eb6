"""What `gpss fit` prints runs in a model, and gives back the distribution that it reports."""

import math

import numpy as np
import pytest
from scipy import stats

import gpss
from gpss.api_fit import fit
from gpss.fitting import fitted_families
from gpss.fitting.family_names import FAMILY_NAMES

DIALECTS = ["world", "h", "classic"]
DRAWS = 1500
CLASSES, WIDTH = 40, 10
TIMES = np.random.default_rng(1).gamma(3, 25, 30).round(1) + 60
FAMILIES = {
    "exponential": lambda mean: stats.expon(scale=mean),
    "gamma": lambda shape, scale: stats.gamma(shape, scale=scale),
    "weibull": lambda shape, scale: stats.weibull_min(shape, scale=scale),
    "lognormal": lambda mu, sigma: stats.lognorm(sigma, scale=math.exp(mu)),
    "normal": stats.norm,
    "uniform": lambda low, high: stats.uniform(low, high - low),
    "triangular": lambda low, mode, high: stats.triang(
        (mode - low) / (high - low), low, high - low
    ),
    "shifted-exponential": lambda shift, mean: stats.expon(shift, mean),
    "shifted-gamma": lambda shift, shape, scale: stats.gamma(shape, shift, scale),
    "shifted-weibull": lambda shift, shape, scale: stats.weibull_min(shape, shift, scale),
    "shifted-lognormal": lambda shift, mu, sigma: stats.lognorm(sigma, shift, math.exp(mu)),
}
COUNTS = {
    "poisson": stats.poisson(4),
    "geometric": stats.geom(0.3, loc=-1),
    "negative-binomial": stats.nbinom(3, 0.4),
    "binomial": stats.binom(10, 0.7),
    "discrete-uniform": stats.randint(2, 8),
    "shifted-poisson": stats.poisson(2, loc=3),
    "shifted-geometric": stats.geom(0.3),
    "shifted-negative-binomial": stats.nbinom(2, 0.3, loc=1),
}


def simulated(fitted, dialect):
    """The table of the times that the fit's operand gives."""
    *definitions, _ = fitted.statements.splitlines()
    lines = [
        *definitions,
        f" TAKEN TABLE      M1,{WIDTH},{WIDTH},{CLASSES}",
        f"       GENERATE   ,,,{DRAWS}",
        f"       ADVANCE    {fitted.operand}",
        "       TABULATE   TAKEN",
        "       TERMINATE  1",
        f"       START      {DRAWS}",
    ]
    if dialect != "world":
        lines = ["       SIMULATE", *lines, "       END"]
    table = gpss.run(gpss.parse("\n".join(lines) + "\n", dialect=dialect)).tables["TAKEN"]
    assert table.entries == DRAWS
    return table


def distance(table, cdf, dialect):
    """That of Kolmogorov and Smirnov, at the upper limits of the classes."""
    limits = WIDTH * np.arange(1, CLASSES) + (0.5 if dialect == "classic" else 0)
    return np.abs(np.cumsum(table.frequencies)[:-1] / DRAWS - cdf(limits)).max()


@pytest.fixture(autouse=True)
def _few_resamples(monkeypatch):
    """The p-values play no part here."""
    monkeypatch.setattr("gpss.fitting.ranking._bootstrap", lambda *_: (0.0, 1.0))


def test_every_family_is_covered():
    assert (
        set(FAMILY_NAMES)
        == {*FAMILIES, *COUNTS, "empirical"}
        == {*fitted_families.FAMILIES, "empirical"}
    )


@pytest.mark.parametrize("dialect", DIALECTS)
@pytest.mark.parametrize("family", FAMILIES)
def test_a_fitted_operand(family, dialect):
    fitted = fit(TIMES, family=family, dialect=dialect)
    law = FAMILIES[family](*fitted.parameters.values())
    table = simulated(fitted, dialect)
    assert table.mean == pytest.approx(law.mean(), abs=4 * law.std() / math.sqrt(DRAWS))
    deviation_error = law.std() * math.sqrt((law.stats("k") + 2) / (4 * DRAWS))
    assert table.stdev == pytest.approx(law.std(), abs=4 * deviation_error)
    assert distance(table, law.cdf, dialect) < stats.kstwo.isf(0.0001, DRAWS)


@pytest.mark.parametrize("dialect", DIALECTS)
@pytest.mark.parametrize("family", COUNTS)
def test_an_operand_for_counts(family, dialect):
    counts = COUNTS[family].rvs(400, random_state=np.random.default_rng(1))
    fitted = fit(counts, family=family, dialect=dialect)
    table = simulated(fitted, dialect)
    assert table.mean == pytest.approx(counts.mean(), abs=5 * counts.std() / math.sqrt(DRAWS))
    assert table.stdev == pytest.approx(counts.std(), rel=0.15)
    assert fitted.statements.endswith(f"ASSIGN     1,{fitted.operand}")


@pytest.mark.parametrize("dialect", DIALECTS)
@pytest.mark.parametrize(
    ("times", "joining"),
    [(TIMES, 0.5 / len(TIMES)), (np.array([15, 45, 15, 95, 45, 15] * 3), 0)],
    ids=["joined by lines", "recurring values"],
)
def test_an_empirical_function(times, joining, dialect):
    table = simulated(fit(times, family="empirical", dialect=dialect), dialect)
    assert table.mean == pytest.approx(times.mean(), abs=4 * times.std() / math.sqrt(DRAWS))
    observed = stats.ecdf(times).cdf.evaluate
    assert distance(table, observed, dialect) < joining + stats.kstwo.isf(0.0001, DRAWS)


def test_the_whole_clock_does_not_shorten_the_times():
    fitted = fit([1, 4, 2, 0.5, 2.5], family="exponential", dialect="classic")
    assert "fit-coarse" in [warning.code for warning in fitted.warnings]
    # An exponential time of mean m, rounded, has the mean 1 / (2 sinh(1 / 2m)).
    expected = pytest.approx(0.5 / math.sinh(0.25), abs=4 * 2 / math.sqrt(DRAWS))
    assert simulated(fitted, "classic").mean == expected


@pytest.mark.parametrize("dialect", DIALECTS)
def test_a_wide_normal_gives_no_negative_time(dialect):
    fitted = fit([10, 200, 30, 5, 90], family="normal", dialect=dialect)
    assert "fit-negative" in [warning.code for warning in fitted.warnings]
    assert simulated(fitted, dialect).mean > 67  # the mean of the observations
