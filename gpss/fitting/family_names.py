"""The names of the families, apart from their mathematics, so that `--help` need not load SciPy."""

FAMILY_NAMES = (
    "exponential",
    "gamma",
    "weibull",
    "lognormal",
    "normal",
    "uniform",
    "triangular",
    "shifted-exponential",
    "shifted-gamma",
    "shifted-weibull",
    "shifted-lognormal",
    "poisson",
    "geometric",
    "negative-binomial",
    "binomial",
    "discrete-uniform",
    "shifted-poisson",
    "shifted-geometric",
    "shifted-negative-binomial",
    "empirical",
)
