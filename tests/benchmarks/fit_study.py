"""How often `gpss fit` raises a false alarm on sound data.

python tests/benchmarks/fit_study.py
"""

import numpy as np

from gpss.datafiles.moments import DAY, HOUR
from gpss.fitting.fitted_families import FAMILIES, Distribution
from gpss.fitting.ranking import estimates, with_test
from gpss.fitting.rates import hourly_rates
from gpss.fitting.strays import stray_warnings
from gpss.fitting.times import Times

SAMPLES, SIZE, RESAMPLES = 200, 50, 99
PARAMETERS = {
    "exponential": [5],
    "gamma": [2.5, 2],
    "weibull": [1.5, 5],
    "lognormal": [1.4, 0.6],
    "normal": [12, 2],
    "uniform": [2, 9],
    "triangular": [2, 4, 12],
    "shifted-exponential": [10, 4],
    "shifted-gamma": [10, 2, 3],
    "shifted-weibull": [10, 1.5, 5],
    "shifted-lognormal": [10, 1.4, 0.9],
    "poisson": [4],
    "geometric": [0.25],
    "negative-binomial": [3, 0.3],
    "binomial": [10, 0.6],
    "discrete-uniform": [2, 9],
}


def study(name, random):
    """The shares of samples in which the true family is rejected, and in which strays are seen."""
    family = FAMILIES[name]
    law = Distribution(name, dict(zip(family.parameters, PARAMETERS[name], strict=True))).frozen()
    rejected, strays = [], []
    for seed, values in enumerate(law.rvs((SAMPLES, SIZE), random_state=random)):
        times = Times(values.round(2).tolist())
        for estimate in estimates(times, [family]):
            rejected.append(with_test(estimate, times, RESAMPLES, seed).is_rejected)
        strays.append(bool(stray_warnings(times, lambda _: None, family.is_count, False)))
    return np.mean(rejected), np.mean(strays)


def steady_log(random):
    """Five days of eight hours, with ten arrivals an hour."""
    days = (day * DAY + random.uniform(9 * HOUR, 17 * HOUR, random.poisson(80)) for day in range(5))
    return np.concatenate(list(days)).round().tolist()


def main():
    random = np.random.default_rng(1)
    print(f"{'family':<22}rejected  strays")
    for name in PARAMETERS:
        rejected, strays = study(name, random)
        print(f"{name:<22}{rejected:8.1%}{strays:8.1%}", flush=True)
    doubted = np.mean([hourly_rates(steady_log(random)).vary for _ in range(2000)])
    print(f"a constant rate is said to vary in {doubted:.1%}")


if __name__ == "__main__":
    main()
