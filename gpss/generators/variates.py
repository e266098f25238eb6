"""Uniform numbers turned into variates by the textbook methods, with the working kept."""

from __future__ import annotations

import math
from bisect import bisect_left
from collections.abc import Callable, Iterator
from itertools import accumulate, islice
from typing import NamedTuple

from gpss.datafiles.numerals import fault, parse
from gpss.generators.kinds import SettingError
from gpss.generators.laws import Law

METHODS = ("inversion", "convolution", "box-muller", "rejection")

_BATCH = 1024  # SciPy costs nearly as much for one number as for a thousand
_MOST_TRIES = 100_000
_MOST_STAGES = 1000
_LARGEST_POISSON_MEAN = 700  # exp(-mean) underflows soon after
_NORMAL_TERMS = 12


class Step(NamedTuple):
    """The uniform numbers that one try used, its working, and what it gave."""

    uniforms: tuple[float, ...]
    working: tuple[float | str, ...]
    variate: float | None
    """None for a rejected candidate."""


class Method(NamedTuple):
    """A way to make variates: its formula, the names of its working, and its steps."""

    formula: str
    headings: tuple[str, ...]
    steps: Callable[[Iterator[float]], Iterator[Step]]


def choose_method(law: Law, name: str | None) -> Method:
    """The method of that name for the distribution, or else its usual one."""
    offered = _OFFERED.get(law.name, {"inversion": _inversion})
    if name is not None and name not in offered:
        raise SettingError(f"the methods for {law.name} are: {', '.join(offered)}")
    return offered[name or next(iter(offered))](law)


def transform(method: Method, uniforms: Iterator[float], count: int | None) -> Iterator[Step]:
    """The steps to `count` variates, or to as many as the uniforms give."""
    made = tries = 0
    for step in method.steps(uniforms):
        if step.variate is None:
            tries += 1
            if tries == _MOST_TRIES:
                raise _stuck()
        elif math.isfinite(step.variate):
            made, tries = made + 1, 0
        else:
            raise fault(
                f"variate {made + 1} is infinite, from u = {' '.join(map(str, step.uniforms))}",
                advice="this method needs numbers strictly between 0 and 1",
                code="random-no-variate",
            )
        yield step
        if made == count:
            return
    if count is not None:
        message = f"the uniform numbers ran out after {made} of the {count} variates"
        raise fault(message, code="random-too-few")
    if made == 0:
        raise fault(
            "the uniform numbers ran out before the first variate",
            advice=f"give more of them: {method.formula}",
            code="random-too-few",
        )


def _stuck() -> Exception:
    """The error for a method that keeps using numbers and gives nothing."""
    return fault(
        f"{_MOST_TRIES:,} tries in a row gave no variate",
        advice="use `--method inversion`, or a generator with a longer period",
        code="random-no-variate",
    )


def _groups(uniforms: Iterator[float], size: int) -> Iterator[tuple[float, ...]]:
    """The numbers, so many at a time. An incomplete last group is dropped."""
    while len(group := tuple(islice(uniforms, size))) == size:
        yield group


def _log(u: float) -> float:
    """The logarithm, with minus infinity for 0, which `transform` then reports."""
    return math.log(u) if u > 0.0 else -math.inf


def _inversion(law: Law) -> Method:
    """Solve F(x) = u."""

    def steps(uniforms: Iterator[float]) -> Iterator[Step]:
        import numpy as np

        frozen = law.frozen()
        least = float(frozen.support()[0])  # SciPy puts a count's quantile 0 below its range
        while batch := list(islice(uniforms, _BATCH)):
            with np.errstate(all="ignore"):
                quantiles = frozen.ppf(batch).tolist()
            for u, x in zip(batch, quantiles, strict=True):
                yield Step((u,), (), max(x, least))

    formulas = {
        "uniform": "x = min + (max - min) u",
        "exponential": "x = -mean ln(1 - u)",
        "weibull": "x = scale (-ln(1 - u))^(1 / shape)",
    }
    return Method(formulas.get(law.name, "x is the least value with F(x) >= u"), (), steps)


def _table_lookup(law: Law) -> Method:
    """Inversion for a distribution that is given as a table."""
    points = sorted(
        (value, mass)
        for key, mass in law.parameters.items()
        if mass > 0 and (value := parse(key, "point")) is not None
    )
    # Rounded, so that u = .9 is not beyond .2 + .7.
    limits = [round(total, 12) for total in accumulate(mass for _, mass in points)]
    limits[-1] = 1.0

    def steps(uniforms: Iterator[float]) -> Iterator[Step]:
        for u in uniforms:
            index = bisect_left(limits, u)
            yield Step((u,), (limits[index],), points[index][0])

    return Method("x is the least value with F(x) >= u", ("F(x)",), steps)


def _erlang_sum(law: Law) -> Method:
    """Add the exponential times of the stages."""
    stages, rate = int(law.parameters["stages"]), law.parameters["rate"]
    if stages > _MOST_STAGES:
        raise SettingError(f"above {_MOST_STAGES} stages, use --method inversion")

    def steps(uniforms: Iterator[float]) -> Iterator[Step]:
        for group in _groups(uniforms, stages):
            logarithm = sum(map(_log, group))
            yield Step(group, (logarithm,), -logarithm / rate)

    return Method(f"x = -ln(product of {stages} uniforms) / rate", ("ln(product)",), steps)


def _normal_sum(law: Law) -> Method:
    """Add twelve uniform numbers, whose sum has a variance of 1."""
    mean, deviation = law.parameters.values()

    def steps(uniforms: Iterator[float]) -> Iterator[Step]:
        for group in _groups(uniforms, _NORMAL_TERMS):
            z = sum(group) - _NORMAL_TERMS / 2
            yield Step(group, (z,), mean + deviation * z)

    return Method("z = (sum of 12 uniforms) - 6, nearly normal; x = mean + sd z", ("z",), steps)


def _poisson_product(law: Law) -> Method:
    """Count the exponential gaps that fit into one unit of time."""
    mean = law.parameters["mean"]
    if mean > _LARGEST_POISSON_MEAN:
        raise SettingError(f"above a mean of {_LARGEST_POISSON_MEAN}, use --method inversion")
    floor = math.exp(-mean)

    def steps(uniforms: Iterator[float]) -> Iterator[Step]:
        used, product = [], 1.0
        for u in uniforms:
            used.append(u)
            product *= u
            if product < floor:
                yield Step(tuple(used), (f"{product:.4g}",), len(used) - 1.0)
                used, product = [], 1.0
            elif len(used) == _MOST_TRIES:
                raise _stuck()

    formula = f"multiply uniforms until below exp(-mean) = {floor:.4g}; x = their number - 1"
    return Method(formula, ("product",), steps)


def _box_muller(law: Law) -> Method:
    """Turn each pair of uniform numbers into a pair of normal ones."""
    mean, deviation = law.parameters.values()

    def steps(uniforms: Iterator[float]) -> Iterator[Step]:
        for pair in _groups(uniforms, 2):
            radius = math.sqrt(-2.0 * _log(pair[0]))
            for wave in (math.cos, math.sin):
                z = radius * wave(math.tau * pair[1])
                yield Step(pair, (wave.__name__, z), mean + deviation * z)

    formula = "z = sqrt(-2 ln u1) cos(2 pi u2), then the same with sin; x = mean + sd z"
    return Method(formula, ("with", "z"), steps)


def _rejection(law: Law) -> Method:
    """Points in the rectangle around the density, kept if they lie under it."""
    if law.name == "beta":
        first, second = law.parameters.values()
        if min(first, second) < 1:
            raise SettingError("rejection needs a bounded density: both shapes must be 1 or more")
        low, high = 0.0, 1.0
        mode = (first - 1) / (first + second - 2) if first + second > 2 else 0.5
    else:
        low, mode, high = law.parameters.values()
    frozen = law.frozen()
    peak = float(frozen.pdf(mode))

    def steps(uniforms: Iterator[float]) -> Iterator[Step]:
        pairs = _groups(uniforms, 2)
        while batch := list(islice(pairs, _BATCH)):
            candidates = [low + (high - low) * pair[0] for pair in batch]
            shares = (frozen.pdf(candidates) / peak).tolist()
            for pair, y, share in zip(batch, candidates, shares, strict=True):
                yield Step(pair, (y, share), y if pair[1] <= share else None)

    formula = f"y = {low:g} + {high - low:g} u1 is kept if u2 <= f(y) / M, where M = {peak:.6g}"
    return Method(formula, ("y", "f(y)/M"), steps)


# The first method of each is its default.
_OFFERED: dict[str, dict[str, Callable[[Law], Method]]] = {
    "erlang": {"convolution": _erlang_sum, "inversion": _inversion},
    "normal": {"box-muller": _box_muller, "convolution": _normal_sum, "inversion": _inversion},
    "triangular": {"inversion": _inversion, "rejection": _rejection},
    "beta": {"inversion": _inversion, "rejection": _rejection},
    "poisson": {"inversion": _inversion, "convolution": _poisson_product},
    "discrete": {"inversion": _table_lookup},
}
