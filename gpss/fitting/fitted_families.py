"""The families that are fitted: how each is estimated, evaluated, and written in a model."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from scipy import stats

from gpss.fitting import parameters as estimators
from gpss.fitting.parameters import Estimator, from_least
from gpss.generators.laws import PARAMETERS, scipy_form


@dataclass(frozen=True)
class Family:
    """A family of distributions."""

    name: str
    parameters: tuple[str, ...]
    estimate: Estimator
    frozen: Callable[..., Any]
    """SciPy's distribution for the parameters. They may be arrays, for many at once."""
    world: str
    """The call in GPSS World, with the parameters' names in braces."""
    h: str
    """The same for GPSS/H, which may also take `mean`, `variance` and `spread`."""
    is_count: bool = False
    is_bounded: bool = False
    """It has a largest value."""
    unshifted: str = ""
    """For a family whose first parameter is a shift, the name of the one without it."""


def _continuous(
    name: str, estimate: Estimator, world: str, h: str, is_bounded: bool = False
) -> Family:
    """A family that `gpss random` knows too."""
    frozen = partial(scipy_form, name)
    return Family(name, PARAMETERS[name], estimate, frozen, world, h, is_bounded=is_bounded)


def _shifted(family: Family, estimate: Estimator) -> Family:
    """The family with a constant added to each value."""

    def frozen(shift: Any, *parameters: Any) -> Any:
        plain = family.frozen(*parameters)
        return plain.dist(*plain.args, **{**plain.kwds, "loc": shift})

    if family.is_count:
        world = "{shift}+" + family.world
    else:  # World's continuous distributions take the shift as their second argument
        world = family.world.replace("(1,0,", "(1,{shift},")
    return replace(
        family,
        name=f"shifted-{family.name}",
        parameters=("shift", *family.parameters),
        estimate=estimate,
        frozen=frozen,
        world=world,
        h="{shift}+" + family.h,
        unshifted=family.name,
    )


_EXPONENTIAL = _continuous(
    "exponential", estimators.exponential, "EXPONENTIAL(1,0,{mean})", "RVEXPO(1,{mean})"
)
_GAMMA = _continuous(
    "gamma", estimators.gamma, "GAMMA(1,0,{scale},{shape})", "RVGAMA(1,{shape},{scale})"
)
_WEIBULL = _continuous(
    "weibull", estimators.weibull, "WEIBULL(1,0,{scale},{shape})", "RVWEIB(1,{shape},{scale})"
)
_LOGNORMAL = _continuous(
    "lognormal", estimators.lognormal, "LOGNORMAL(1,0,{mu},{sigma})", "RVLNOR(1,{mean},{variance})"
)
_POISSON = Family(
    "poisson",
    ("mean",),
    estimators.poisson,
    stats.poisson,
    world="POISSON(1,{mean})",
    h="RVPSSN(1,{mean})",
    is_count=True,
)
_GEOMETRIC = Family(
    "geometric",
    ("p",),
    estimators.geometric,
    lambda p: stats.nbinom(1, p),  # the failures before the first success, as in GPSS
    world="GEOMETRIC(1,{p})",
    h="RVGEO(1,{p})",
    is_count=True,
)
_NEGATIVE_BINOMIAL = Family(
    "negative-binomial",
    ("successes", "p"),
    estimators.negative_binomial,
    stats.nbinom,
    world="NEGBINOM(1,{successes},{p})",
    h="RVNBIN(1,{successes},{p})",
    is_count=True,
)
FAMILIES = {
    family.name: family
    for family in (
        _EXPONENTIAL,
        _GAMMA,
        _WEIBULL,
        _LOGNORMAL,
        _continuous("normal", estimators.normal, "NORMAL(1,{mean},{sd})", "RVNORM(1,{mean},{sd})"),
        _continuous(
            "uniform",
            estimators.uniform,
            "UNIFORM(1,{min},{max})",
            "{mean},{spread}",
            is_bounded=True,
        ),
        _continuous(
            "triangular",
            estimators.triangular,
            "TRIANGULAR(1,{min},{max},{mode})",
            "RVTRI(1,{min},{mode},{max})",
            is_bounded=True,
        ),
        _shifted(_EXPONENTIAL, estimators.shifted_exponential),
        _shifted(_GAMMA, estimators.shifted_gamma),
        _shifted(_WEIBULL, estimators.shifted_weibull),
        _shifted(_LOGNORMAL, estimators.shifted_lognormal),
        _POISSON,
        _GEOMETRIC,
        _NEGATIVE_BINOMIAL,
        Family(
            "binomial",
            ("trials", "p"),
            estimators.binomial,
            # A sample without a fit has NaN trials. SciPy needs a whole number, and refuses -1.
            lambda trials, p: stats.binom(np.nan_to_num(trials, nan=-1).astype(int), p),
            world="BINOMIAL(1,{trials},{p})",
            h="RVBIN(1,{trials},{p})",
            is_count=True,
            is_bounded=True,
        ),
        Family(
            "discrete-uniform",
            ("min", "max"),
            estimators.discrete_uniform,
            lambda low, high: stats.randint(low, high + 1),
            world="DUNIFORM(1,{min},{max})",
            h="RVDUNI(1,{min},{max})",
            is_count=True,
            is_bounded=True,
        ),
        _shifted(_POISSON, from_least(estimators.poisson)),
        _shifted(_GEOMETRIC, from_least(estimators.geometric)),
        _shifted(_NEGATIVE_BINOMIAL, from_least(estimators.negative_binomial)),
    )
}


class Distribution(NamedTuple):
    """One member of a family."""

    name: str
    parameters: dict[str, float]

    @property
    def family(self) -> Family:
        return FAMILIES[self.name]

    def frozen(self) -> Any:
        """The same distribution as SciPy's object."""
        return self.family.frozen(*self.parameters.values())
