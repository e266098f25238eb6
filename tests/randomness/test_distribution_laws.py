"""Each distribution against SciPy's, by the original method and by inversion."""

import math

import numpy as np
import pytest
from scipy import stats

from gpss.language import PROCEDURES
from gpss.randomness import DrawError, LehmerStream, PcgStream, WorldStream
from gpss.randomness.distributions import DISTRIBUTIONS
from support import run

LAWS = [
    ("BETA", (2, 7, 0.6, 3), stats.beta(0.6, 3, 2, 5)),
    ("BINOMIAL", (12, 0.3), stats.binom(12, 0.3)),
    ("BINOMIAL", (5000, 0.3), stats.binom(5000, 0.3)),
    ("DUNIFORM", (-2, 7), stats.randint(-2, 8)),
    ("EXPONENTIAL", (2, 3), stats.expon(2, 3)),
    ("EXTVALA", (2, 3), stats.gumbel_r(2, 3)),
    ("EXTVALB", (2, 3), stats.gumbel_l(2, 3)),
    ("GAMMA", (2, 3, 0.4), stats.gamma(0.4, 2, 3)),
    ("GAMMA", (2, 3, 1), stats.gamma(1, 2, 3)),
    ("GAMMA", (2, 3, 4.5), stats.gamma(4.5, 2, 3)),
    ("GEOMETRIC", (0.2,), stats.geom(0.2, -1)),
    ("INVGAUSS", (2, 3, 5), stats.invgauss(3 / 5, 2, 5)),
    ("INVWEIBULL", (2, 3, 4), stats.invweibull(4, 2, 1 / 3)),
    ("LAPLACE", (2, 3), stats.laplace(2, 3)),
    ("LOGISTIC", (2, 3), stats.logistic(2, 3)),
    ("LOGLAPLACE", (2, 3, 4), stats.loglaplace(4, 2, 3)),
    ("LOGLOGIS", (2, 3, 4), stats.fisk(4, 2, 3)),
    ("LOGNORMAL", (2, 1.5, 0.5), stats.lognorm(0.5, 2, math.exp(1.5))),
    ("NEGBINOM", (4, 0.3), stats.nbinom(4, 0.3)),
    ("NEGBINOM", (900, 0.3), stats.nbinom(900, 0.3)),
    ("NORMAL", (2, 3), stats.norm(2, 3)),
    ("PARETO", (2, 3), stats.pareto(3, 0, 2)),
    ("PEARSON5", (2, 3, 4), stats.invgamma(4, 2, 3)),
    ("PEARSON6", (2, 3, 4, 6), stats.betaprime(4, 6, 2, 3)),
    ("POISSON", (3.5,), stats.poisson(3.5)),
    ("POISSON", (2000,), stats.poisson(2000)),
    ("TRIANGULAR", (2, 10, 4), stats.triang(0.25, 2, 8)),
    ("UNIFORM", (2, 7), stats.uniform(2, 5)),
    ("WEIBULL", (2, 3, 1.5), stats.weibull_min(1.5, 2, 3)),
    ("RVBETA", (2, 5), stats.beta(2, 5)),
    ("RVBIN", (12, 0.3), stats.binom(12, 0.3)),
    ("RVDUNI", (3, 9), stats.randint(3, 10)),
    ("RVERL", (3, 2), stats.erlang(3, 0, 2)),
    ("RVEXPO", (3,), stats.expon(0, 3)),
    ("RVGAMA", (2.5, 4), stats.gamma(2.5, 0, 4)),
    ("RVGEO", (0.2,), stats.geom(0.2, -1)),
    # Mean 2 and variance 4: the logarithm has variance ln 2, and the median is the root of 2.
    ("RVLNOR", (2, 4), stats.lognorm(math.sqrt(math.log(2)), 0, math.sqrt(2))),
    ("RVNBIN", (4, 0.3), stats.nbinom(4, 0.3)),
    ("RVNORM", (2, 3), stats.norm(2, 3)),
    ("RVPSSN", (3.5,), stats.poisson(3.5)),
    ("RVTRI", (2, 4, 10), stats.triang(0.25, 2, 8)),
    ("RVUNI", (5, 3), stats.uniform(2, 6)),
    ("RVWEIB", (1.5, 3), stats.weibull_min(1.5, 0, 3)),
]
each_law = pytest.mark.parametrize(
    ("name", "parameters", "law"), LAWS, ids=[f"{name}{given}" for name, given, _ in LAWS]
)


def _draws(name, parameters, stream, count):
    return np.array([DISTRIBUTIONS[name](stream, *map(float, parameters)) for _ in range(count)])


def _legacy_stream(name):
    return LehmerStream(100_000) if name.startswith("RV") else WorldStream(1)


def test_each_distribution_has_a_law():
    declared = {row.name for row in PROCEDURES if row.group == "distribution"}
    assert {name for name, _, _ in LAWS} == declared == set(DISTRIBUTIONS)


@each_law
def test_original_method(name, parameters, law):
    sample = _draws(name, parameters, _legacy_stream(name), 4000)
    levels = law.cdf(sample)
    if hasattr(law, "pmf"):  # spread each step of the distribution function evenly
        levels -= law.pmf(sample) * np.random.default_rng(1).random(len(sample))
    assert stats.kstest(levels, "uniform").pvalue > 0.001


@each_law
def test_inversion_gives_the_quantile_of_one_uniform(name, parameters, law):
    twin = PcgStream(5)
    uniforms = np.array([twin.uniform() for _ in range(40)])
    sample = _draws(name, parameters, PcgStream(5), 40)
    # A method may rise or fall with u, so long as it keeps to one direction.
    assert any(np.allclose(sample, law.ppf(u), rtol=1e-6) for u in (uniforms, 1 - uniforms))


@each_law
def test_a_model_passes_its_arguments_in_order(name, parameters, law):
    call = f"{name}(1,{','.join(map(str, parameters))})"
    results = run("REPORT", "h" if name.startswith("RV") else "world")
    expected = _draws(name, parameters, _legacy_stream(name), 3)
    assert [results.value(call) for _ in expected] == list(expected)


@each_law
def test_impossible_parameters_are_refused(name, parameters, law):
    with pytest.raises(DrawError):
        _draws(name, (*parameters[:-1], -9), _legacy_stream(name), 1)
