"""Distributions named on the command line, such as `normal:mean=10,sd=2`."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any, NamedTuple

from gpss.datafiles.numerals import parse
from gpss.generators.kinds import SettingError
from gpss.generators.layout import figure

_LARGEST_PARAMETER = 1e15
_LARGEST_COUNT = 1e9
_LARGEST = {
    "erlang.stages": _LARGEST_COUNT,
    "poisson.mean": _LARGEST_COUNT,
    "lognormal.mu": 700.0,  # exp(mu) overflows soon after
}
# The parameters that may be 0 or negative, beside all those of the triangular distribution.
_SIGNED = frozenset({"uniform.min", "uniform.max", "normal.mean", "lognormal.mu"})

PARAMETERS = {
    "uniform": ("min", "max"),
    "exponential": ("mean",),
    "erlang": ("stages", "rate"),
    "gamma": ("shape", "scale"),
    "weibull": ("shape", "scale"),
    "normal": ("mean", "sd"),
    "lognormal": ("mu", "sigma"),
    "triangular": ("min", "mode", "max"),
    "beta": ("shape1", "shape2"),
    "poisson": ("mean",),
}


class Law(NamedTuple):
    """A distribution, by its family's name and its parameters."""

    name: str
    parameters: dict[str, float]
    """For `discrete`, the probability of each value."""

    @property
    def is_continuous(self) -> bool:
        return self.name not in ("poisson", "discrete")

    def __str__(self) -> str:
        listed = ", ".join(f"{key}={figure(value)}" for key, value in self.parameters.items())
        return f"{self.name}({listed})"

    def frozen(self) -> Any:
        """The same distribution as SciPy's object."""
        return scipy_form(self.name, *self.parameters.values())


def scipy_form(name: str, *parameters: Any) -> Any:
    """SciPy's distribution for the family of that name, with parameters as in `PARAMETERS`.

    They may be arrays, for many distributions of one family at once.
    """
    from scipy import stats  # slow to load, and `gpss random draw` has no use for it

    forms: dict[str, Callable[..., Any]] = {
        "uniform": lambda low, high: stats.uniform(low, high - low),
        "exponential": lambda mean: stats.expon(scale=mean),
        "erlang": lambda stages, rate: stats.gamma(stages, scale=1 / rate),
        "gamma": lambda shape, scale: stats.gamma(shape, scale=scale),
        "weibull": lambda shape, scale: stats.weibull_min(shape, scale=scale),
        "normal": stats.norm,
        "lognormal": lambda mu, sigma: stats.lognorm(sigma, scale=math.e**mu),
        "triangular": lambda low, mode, high: stats.triang(
            (mode - low) / (high - low), low, high - low
        ),
        "beta": stats.beta,
        "poisson": stats.poisson,
    }
    return forms[name](*parameters)


STANDARD_UNIFORM = Law("uniform", {"min": 0.0, "max": 1.0})


def parse_law(text: str) -> Law:
    """The distribution that the text names. A slip in it is a SettingError."""
    name, _, listed = text.lower().replace(" ", "").partition(":")
    if name not in PARAMETERS and name != "discrete":
        raise SettingError(f"`{name}` is not one of {', '.join(PARAMETERS)}, discrete")
    if name == "uniform" and not listed:
        return STANDARD_UNIFORM
    keys = PARAMETERS.get(name)
    form = ",".join(f"{key}=N" for key in keys) if keys else "VALUE=PROBABILITY,..."
    misspelt = SettingError(f"write it as {name}:{form}, with a point for decimals")
    given: dict[str, float] = {}
    for item in listed.split(","):
        key, _, written = item.partition("=")
        value = parse(written, "point")
        if value is None or key in given:
            raise misspelt
        given[key] = value
    if keys is None:  # a discrete distribution, whose keys are its values
        if any(parse(key, "point") is None for key in given):
            raise misspelt
        if min(given.values()) < 0 or not math.isclose(sum(given.values()), 1.0, abs_tol=1e-6):
            raise SettingError("the probabilities must add up to 1, and none may be negative")
        return Law(name, given)
    if name == "exponential" and set(given) == {"rate"}:
        _check(Law(name, given))
        given = {"mean": 1 / given["rate"]}
    if set(given) != set(keys):
        raise misspelt
    law = Law(name, {key: given[key] for key in keys})
    _check(law)
    return law


def _check(law: Law) -> None:
    """Refuse parameters that describe no distribution, or that SciPy cannot work with."""
    name, given = law
    for key, value in given.items():
        if value <= 0 and name != "triangular" and f"{name}.{key}" not in _SIGNED:
            raise SettingError(f"`{key}` must be positive")
        largest = _LARGEST.get(f"{name}.{key}", _LARGEST_PARAMETER)
        if abs(value) > largest:
            raise SettingError(f"`{key}` is too large: the limit is {largest:g}")
        if 0 < abs(value) < 1 / _LARGEST_PARAMETER:
            raise SettingError(f"`{key}` is too close to 0")
    if "min" in given and given["min"] >= given["max"]:
        raise SettingError("`min` must be below `max`")
    if "mode" in given and not given["min"] <= given["mode"] <= given["max"]:
        raise SettingError("`mode` must lie between `min` and `max`")
    if not given.get("stages", 1.0).is_integer():
        raise SettingError("`stages` must be a whole number")
