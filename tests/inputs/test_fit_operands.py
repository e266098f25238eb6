"""What `gpss fit` prints runs in a model, and gives back the distribution that it reports."""

import math
import re

import numpy as np
import pytest
from scipy import stats

import gpss
from gpss.cli.fit import command as fit_command

DIALECTS = ["world", "h", "classic"]
DRAWS = 3000
CLASSES, WIDTH = 40, 10
TIMES = np.random.default_rng(1).gamma(9, 15, 30).round(1)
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
}


def simulated(printed, dialect):
    """The table of the times that the printed lines give."""
    *definitions, advance = printed.split("GENERATE:\n\n")[1].splitlines()
    lines = [
        *definitions,
        f" TAKEN TABLE      M1,{WIDTH},{WIDTH},{CLASSES}",
        f"       GENERATE   ,,,{DRAWS}",
        advance,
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


def test_every_family_is_covered():
    (option,) = (each for each in fit_command.params if each.name == "family")
    assert set(option.type.choices) == {*FAMILIES, "empirical"}


@pytest.mark.parametrize("dialect", DIALECTS)
@pytest.mark.parametrize("family", FAMILIES)
def test_a_fitted_operand(fit, family, dialect):
    printed = fit(TIMES, f"--family {family} --dialect {dialect}").stdout
    (row,) = (line for line in printed.splitlines() if line.startswith(family))
    law = FAMILIES[family](*map(float, re.findall(r"=([\d.]+)", row)))
    table = simulated(printed, dialect)
    assert table.mean == pytest.approx(law.mean(), abs=4 * law.std() / math.sqrt(DRAWS))
    deviation_error = law.std() * math.sqrt((law.stats("k") + 2) / (4 * DRAWS))
    assert table.stdev == pytest.approx(law.std(), abs=4 * deviation_error)
    assert distance(table, law.cdf, dialect) < stats.kstwo.isf(0.0001, DRAWS)


@pytest.mark.parametrize("dialect", DIALECTS)
@pytest.mark.parametrize(
    ("times", "joining"),
    [(TIMES, 0.5 / len(TIMES)), (np.array([15, 45, 15, 95, 45, 15] * 3), 0)],
    ids=["joined by lines", "recurring values"],
)
def test_an_empirical_function(fit, times, joining, dialect):
    table = simulated(fit(times, f"--family empirical --dialect {dialect}").stdout, dialect)
    assert table.mean == pytest.approx(times.mean(), abs=4 * times.std() / math.sqrt(DRAWS))
    observed = stats.ecdf(times).cdf.evaluate
    assert distance(table, observed, dialect) < joining + stats.kstwo.isf(0.0001, DRAWS)


def test_the_whole_clock_does_not_shorten_the_times(fit):
    result = fit([1, 4, 2, 0.5, 2.5], "--family exponential --dialect classic")
    assert "too fine for the whole-number clock" in result.stderr
    # An exponential time of mean m, rounded, has the mean 1 / (2 sinh(1 / 2m)).
    expected = pytest.approx(0.5 / math.sinh(0.25), abs=4 * 2 / math.sqrt(DRAWS))
    assert simulated(result.stdout, "classic").mean == expected


@pytest.mark.parametrize("dialect", DIALECTS)
def test_a_wide_normal_gives_no_negative_time(fit, dialect):
    result = fit([10, 200, 30, 5, 90], f"--family normal --dialect {dialect}")
    assert "times are negative" in result.stderr
    assert simulated(result.stdout, dialect).mean > 67  # the mean of the observations
