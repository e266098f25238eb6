"""The probability distributions.

Each has the method of the original systems (Law and Kelton's, where theirs is not known) and, for
streams that ask for it, inversion of a single uniform.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Final

from gpss.randomness.quantiles import (
    binomial_quantile,
    negative_binomial_quantile,
    poisson_quantile,
    special,
)
from gpss.randomness.streams import DrawError, Stream

# Above this mean or count, a method that draws once for each event gives way to inversion.
_MOST_TRIALS: Final = 700.0
_WIDEST_RANGE: Final = 2.0**32


def _require(condition: bool, rule: str) -> None:
    """Refuse the parameters of a draw unless the condition holds."""
    if not condition:
        raise DrawError(rule)


def _require_positive(scale: float, shape: float = 1.0) -> None:
    _require(scale > 0.0, "the scale must be positive")
    _require(shape > 0.0, "the shape must be positive")


def _require_probability(probability: float) -> None:
    _require(0.0 < probability <= 1.0, "the probability must be above 0 and at most 1")


def _normal_quantile(u: float) -> float:
    from statistics import NormalDist

    return NormalDist().inv_cdf(u)


def standard_normal(stream: Stream) -> float:
    """The polar method, which makes two variates at a time."""
    if stream.inverts:
        return _normal_quantile(stream.positive())
    spare = stream.spare
    if spare.is_kept:
        spare.is_kept = False
        return spare.variate
    while True:
        a = 2.0 * stream.uniform() - 1.0
        b = 2.0 * stream.uniform() - 1.0
        w = a * a + b * b
        if 0.0 < w <= 1.0:
            factor = math.sqrt(-2.0 * math.log(w) / w)
            spare.variate = b * factor
            spare.is_kept = True
            return a * factor


def _standard_gamma(stream: Stream, shape: float) -> float:
    if shape == 1.0:
        return -math.log(stream.positive())
    if stream.inverts:
        return special("gammaincinv", shape, stream.positive())
    return _cheng_gamma(stream, shape) if shape > 1.0 else _ahrens_dieter_gamma(stream, shape)


def _cheng_gamma(stream: Stream, shape: float) -> float:
    """Cheng's method of rejection, for a shape above 1."""
    _require(shape < 1e12, "the shape is too large")
    a = 1.0 / math.sqrt(2.0 * shape - 1.0)
    while True:
        u1 = stream.positive()
        u2 = stream.positive()
        v = a * math.log(u1 / (1.0 - u1))
        y = shape * math.exp(v)
        z = u1 * u1 * u2
        w = shape - math.log(4.0) + (shape + 1.0 / a) * v - y
        if w + 1.0 + math.log(4.5) - 4.5 * z >= 0.0 or w >= math.log(z):
            return y


def _ahrens_dieter_gamma(stream: Stream, shape: float) -> float:
    """Ahrens and Dieter's method GS, for a shape below 1."""
    b = (math.e + shape) / math.e
    while True:
        p = b * stream.positive()
        if p <= 1.0:
            y = math.pow(p, 1.0 / shape)
            if stream.uniform() <= math.exp(-y):
                return y
        else:
            y = -math.log((b - p) / shape)
            if stream.uniform() <= math.pow(y, shape - 1.0):
                return y


def _standard_beta(stream: Stream, shape1: float, shape2: float) -> float:
    _require(shape1 > 0.0 and shape2 > 0.0, "both shapes must be positive")
    if stream.inverts:
        return special("betaincinv", shape1, shape2, stream.positive())
    first = _standard_gamma(stream, shape1)
    return first / (first + _standard_gamma(stream, shape2))


def _standard_laplace(stream: Stream) -> float:
    u = stream.positive()
    return math.log(2.0 * u) if u <= 0.5 else -math.log(2.0 * (1.0 - u))


def _odds(stream: Stream) -> float:
    """The ratio u / (1 - u) for a uniform u."""
    u = stream.positive()
    return u / (1.0 - u)


def uniform(stream: Stream, low: float, high: float) -> float:
    _require(low <= high, "the minimum is above the maximum")
    return low + (high - low) * stream.uniform()


def exponential(stream: Stream, locate: float, scale: float) -> float:
    _require(scale > 0.0, "the scale (the mean) must be positive")
    return locate - scale * math.log(stream.positive())


def normal(stream: Stream, mean: float, deviation: float) -> float:
    _require(deviation > 0.0, "the standard deviation must be positive")
    return mean + deviation * standard_normal(stream)


def gamma(stream: Stream, locate: float, scale: float, shape: float) -> float:
    _require_positive(scale, shape)
    return locate + scale * _standard_gamma(stream, shape)


def beta(stream: Stream, low: float, high: float, shape1: float, shape2: float) -> float:
    _require(low < high, "the minimum must be below the maximum")
    return low + (high - low) * _standard_beta(stream, shape1, shape2)


def pearson5(stream: Stream, locate: float, scale: float, shape: float) -> float:
    _require_positive(scale, shape)
    return locate + scale / _standard_gamma(stream, shape)


def pearson6(stream: Stream, locate: float, scale: float, shape1: float, shape2: float) -> float:
    _require_positive(scale)
    share = _standard_beta(stream, shape1, shape2)
    return locate + scale * share / (1.0 - share)


def triangular(stream: Stream, low: float, high: float, mode: float) -> float:
    _require(low <= mode <= high and low < high, "the mode must lie between minimum and maximum")
    u = stream.uniform()
    if u * (high - low) <= mode - low:
        return low + math.sqrt(u * (high - low) * (mode - low))
    return high - math.sqrt((1.0 - u) * (high - low) * (high - mode))


def weibull(stream: Stream, locate: float, scale: float, shape: float) -> float:
    _require_positive(scale, shape)
    return locate + scale * math.pow(-math.log(stream.positive()), 1.0 / shape)


def inverse_weibull(stream: Stream, locate: float, scale: float, shape: float) -> float:
    return locate + 1.0 / weibull(stream, 0.0, scale, shape)


def inverse_gaussian(stream: Stream, locate: float, scale: float, shape: float) -> float:
    """The transformation of Michael, Schucany and Haas."""
    _require_positive(scale, shape)
    if stream.inverts:
        from scipy.stats import invgauss

        return locate + float(invgauss.ppf(stream.positive(), scale / shape, scale=shape))
    z = standard_normal(stream)
    half = scale * z * z / (2.0 * shape)
    root = scale / (1.0 + half + math.sqrt(half * (half + 2.0)))
    return locate + (root if stream.uniform() <= scale / (scale + root) else scale * scale / root)


def lognormal(stream: Stream, locate: float, scale: float, shape: float) -> float:
    _require(shape > 0.0, "the shape must be positive")
    return locate + math.exp(scale + shape * standard_normal(stream))


def pareto(stream: Stream, locate: float, scale: float) -> float:
    _require(locate > 0.0 and scale > 0.0, "the location and the scale must be positive")
    return locate * math.pow(stream.positive(), -1.0 / scale)


def extreme_maximum(stream: Stream, locate: float, scale: float) -> float:
    _require_positive(scale)
    return locate - scale * math.log(-math.log(stream.positive()))


def extreme_minimum(stream: Stream, locate: float, scale: float) -> float:
    return locate - extreme_maximum(stream, 0.0, scale)


def laplace(stream: Stream, locate: float, scale: float) -> float:
    _require_positive(scale)
    return locate + scale * _standard_laplace(stream)


def logistic(stream: Stream, locate: float, scale: float) -> float:
    _require_positive(scale)
    return locate + scale * math.log(_odds(stream))


def log_laplace(stream: Stream, locate: float, scale: float, shape: float) -> float:
    _require_positive(scale, shape)
    return locate + scale * math.exp(_standard_laplace(stream) / shape)


def log_logistic(stream: Stream, locate: float, scale: float, shape: float) -> float:
    _require_positive(scale, shape)
    return locate + scale * math.pow(_odds(stream), 1.0 / shape)


def discrete_uniform(stream: Stream, low: float, high: float) -> float:
    """A whole number between the truncated limits, got by scaling one ordinary fraction."""
    count = float(int(high) - int(low) + 1)
    _require(count >= 1.0, "the minimum is above the maximum")
    _require(count < _WIDEST_RANGE, "the range is too wide")
    return float(int(low) + int(stream.uniform() * count))


def poisson(stream: Stream, mean: float) -> float:
    """A Poisson count: by inversion, or by multiplying uniforms until they fall below e^-mean."""
    _require(0.0 < mean < 1e15, "the mean must be positive, and below 1E15")
    if mean > _MOST_TRIALS:
        return poisson_quantile(mean, stream.uniform())
    floor = math.exp(-mean)
    count = 0.0
    remainder = stream.uniform()
    if stream.inverts:
        mass = floor
        while remainder > mass > 0.0:
            remainder -= mass
            count += 1.0
            mass *= mean / count
        return count
    while remainder >= floor:
        remainder *= stream.uniform()
        count += 1.0
    return count


def binomial(stream: Stream, trials: float, probability: float) -> float:
    _require(0.0 <= trials < 2e9, "the number of trials must be from 0 to 2E9")
    _require(0.0 <= probability <= 1.0, "the probability must be from 0 to 1")
    total = int(trials)
    if stream.inverts or trials > _MOST_TRIALS:
        return binomial_quantile(float(total), probability, stream.uniform())
    successes = 0.0
    for _ in range(total):
        if stream.uniform() <= probability:
            successes += 1.0
    return successes


def geometric(stream: Stream, probability: float) -> float:
    """The failures before the first success."""
    _require_probability(probability)
    u = stream.positive()
    if probability == 1.0:
        return 0.0
    return float(math.floor(math.log(u) / math.log1p(-probability)))


def negative_binomial(stream: Stream, successes: float, probability: float) -> float:
    _require(successes >= 1.0, "the number of successes must be 1 or more")
    _require_probability(probability)
    needed = int(successes)
    if stream.inverts or successes > _MOST_TRIALS:
        return negative_binomial_quantile(float(needed), probability, stream.uniform())
    failures = 0.0
    for _ in range(needed):
        failures += geometric(stream, probability)
    return failures


def h_exponential(stream: Stream, mean: float) -> float:
    """GPSS/H's RVEXPO, which takes the logarithm of 1 - u."""
    _require(mean >= 0.0, "the mean must not be negative")
    return -mean * math.log(1.0 - stream.uniform())


def h_lognormal(stream: Stream, mean: float, variance: float) -> float:
    """GPSS/H's RVLNOR, whose parameters are those of the variate and not of its logarithm."""
    _require(mean > 0.0 and variance > 0.0, "the mean and the variance must be positive")
    log_variance = math.log1p(variance / (mean * mean))
    return lognormal(stream, 0.0, math.log(mean) - log_variance / 2.0, math.sqrt(log_variance))


# gpss/language/distribution_table.py declares the arguments that follow the stream.
DISTRIBUTIONS: Final[dict[str, Callable[..., float]]] = {
    "BETA": beta,
    "BINOMIAL": binomial,
    "DUNIFORM": discrete_uniform,
    "EXPONENTIAL": exponential,
    "EXTVALA": extreme_maximum,
    "EXTVALB": extreme_minimum,
    "GAMMA": gamma,
    "GEOMETRIC": geometric,
    "INVGAUSS": inverse_gaussian,
    "INVWEIBULL": inverse_weibull,
    "LAPLACE": laplace,
    "LOGISTIC": logistic,
    "LOGLAPLACE": log_laplace,
    "LOGLOGIS": log_logistic,
    "LOGNORMAL": lognormal,
    "NEGBINOM": negative_binomial,
    "NORMAL": normal,
    "PARETO": pareto,
    "PEARSON5": pearson5,
    "PEARSON6": pearson6,
    "POISSON": poisson,
    "TRIANGULAR": triangular,
    "UNIFORM": uniform,
    "WEIBULL": weibull,
    "RVBETA": _standard_beta,
    "RVBIN": binomial,
    "RVDUNI": discrete_uniform,
    "RVERL": lambda stream, stages, scale: gamma(stream, 0.0, scale, float(int(stages))),
    "RVEXPO": h_exponential,
    "RVGAMA": lambda stream, shape, scale: gamma(stream, 0.0, scale, shape),
    "RVGEO": geometric,
    "RVLNOR": h_lognormal,
    "RVNBIN": negative_binomial,
    "RVNORM": normal,
    "RVPSSN": poisson,
    "RVTRI": lambda stream, low, mode, high: triangular(stream, low, high, mode),
    "RVUNI": lambda stream, mean, spread: uniform(stream, mean - spread, mean + spread),
    "RVWEIB": lambda stream, shape, scale: weibull(stream, 0.0, scale, shape),
}
