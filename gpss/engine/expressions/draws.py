"""Expressions that draw random numbers."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Final, final

from mypy_extensions import i64

from gpss.engine.core.faults import Fault, finite, shown, whole
from gpss.engine.core.machine import Machine
from gpss.engine.core.transaction import Transaction
from gpss.engine.expressions.references import Reference
from gpss.engine.expressions.value import Value
from gpss.randomness.distributions import exponential, h_exponential, normal, uniform
from gpss.randomness.streams import Stream


@final
class DrawSite:
    """One place in the model that draws, and the stream that serves it.

    Where each place has a stream of its own, one inside a definition has a stream for each block
    that uses the definition.
    """

    def __init__(self, machine: Machine, which: Reference, site: int, is_shared: bool) -> None:
        self.machine: Final = machine
        self.which: Final = which
        self.site = site
        self.is_per_block = is_shared and machine.random.by_place
        self.is_fixed = machine.random.by_place or (which.is_fixed and which.name is None)
        self.fixed: Stream | None = None
        self.latest: Stream | None = None
        self.latest_key: i64 = 0
        self.streams: dict[int, Stream] = {}

    def get(self, x: Transaction) -> Stream:
        """The stream for this draw. It is looked up again only if it can have changed."""
        if self.fixed is not None:
            return self.fixed
        return self._look_up(x)

    def _look_up(self, x: Transaction) -> Stream:
        """Find the stream by the block at work, or by the number that the operand gives."""
        key = self.machine.at if self.is_per_block else self.which.get(x).number
        stream = self.latest
        if stream is None or key != self.latest_key:
            stream = self.latest = self._stream(key)
            self.latest_key = key
            if self.is_fixed and not self.is_per_block:
                self.fixed = stream
        return stream

    def _stream(self, key: int) -> Stream:
        """The stream for that block or that number, which the source is asked for only once."""
        stream = self.streams.get(key)
        if stream is None:
            self.machine.undo_at_restart(self.forget)
            place = (self.site, key if self.is_per_block else 0)
            stream = self.streams[key] = self.machine.random.stream(key, place)
        return stream

    def read(self, x: Transaction) -> Stream:
        """As `get`, for a draw that may be part of a condition on which a transaction waits."""
        if self.machine.retries.consulted is not None:
            self.machine.consult_anything()
        if self.fixed is not None:
            return self.fixed
        return self._look_up(x)

    def forget(self) -> None:
        """Ask the machine's source for the streams again."""
        self.fixed = self.latest = None
        self.streams.clear()


class Drawn(Value):
    """An expression whose value is drawn from the stream of one place in the model."""

    def __init__(self, site: DrawSite) -> None:
        super().__init__()
        self.site: Final = site


@final
class Thousandths(Drawn):
    """The SNA RN: a whole number from 0 to 999."""

    def number(self, x: Transaction) -> float:
        return float(self.site.read(x).below(1000))


@final
class Fraction(Drawn):
    """A random fraction, from 0 up to 1."""

    def number(self, x: Transaction) -> float:
        return self.site.read(x).uniform()


class Variate(Drawn):
    """A distribution of two parameters. The commonest have classes, which spares their boxing."""

    def __init__(self, site: DrawSite, first: Value, second: Value) -> None:
        super().__init__(site)
        self.first: Final = first
        self.second: Final = second


@final
class Exponential(Variate):
    """An exponential variate whose parameters are computed."""

    def number(self, x: Transaction) -> float:
        return finite(exponential(self.site.read(x), self.first.number(x), self.second.number(x)))


@final
class FixedExponential(Drawn):
    """The commonest draw of all, with constants that were checked when it was linked."""

    def __init__(self, site: DrawSite, locate: float, scale: float) -> None:
        super().__init__(site)
        self.locate = locate
        self.scale = scale

    def number(self, x: Transaction) -> float:
        return self.locate - self.scale * math.log(self.site.read(x).positive())


@final
class ComplementExponential(Variate):
    """GPSS/H's exponential variate, which takes the logarithm of 1 - u."""

    def number(self, x: Transaction) -> float:
        return finite(h_exponential(self.site.read(x), self.first.number(x)))


@final
class Uniform(Variate):
    """A variate that is uniform between two limits."""

    def number(self, x: Transaction) -> float:
        return finite(uniform(self.site.read(x), self.first.number(x), self.second.number(x)))


@final
class Normal(Variate):
    """A normal variate, from its mean and its standard deviation."""

    def number(self, x: Transaction) -> float:
        return finite(normal(self.site.read(x), self.first.number(x), self.second.number(x)))


@final
class AnyVariate(Drawn):
    """A variate of any distribution, drawn by a function of `gpss.randomness`."""

    def __init__(
        self, site: DrawSite, sample: Callable[..., float], parameters: list[Value]
    ) -> None:
        super().__init__(site)
        self.sample = sample
        self.parameters: Final = parameters

    def number(self, x: Transaction) -> float:
        stream = self.site.read(x)
        return finite(self.sample(stream, *[each.number(x) for each in self.parameters]))


@final
class Spread(Variate):
    """`A,B` as GPSS World has it: it always draws, and only a negative result is a fault."""

    def number(self, x: Transaction) -> float:
        mean, spread = self.first.number(x), self.second.number(x)
        return mean - spread + 2.0 * spread * self.site.get(x).uniform()


@final
class CheckedSpread(Variate):
    """`A,B` as GPSS/H has it: B may not exceed A, and a spread of 0 draws nothing."""

    def number(self, x: Transaction) -> float:
        mean, spread = self.first.number(x), self.second.number(x)
        _check_spread(mean, spread)
        return mean if spread == 0.0 else mean - spread + 2.0 * spread * self.site.get(x).uniform()


@final
class WholeSpread(Variate):
    """`A,B` as classic GPSS has it: a whole number, with both ends included."""

    def number(self, x: Transaction) -> float:
        mean, spread = whole(self.first.number(x)), whole(self.second.number(x))
        _check_spread(float(mean), float(spread))
        return float(
            mean if spread == 0 else mean - spread + self.site.get(x).below(2 * spread + 1)
        )


def _check_spread(mean: float, spread: float) -> None:
    if not 0.0 <= spread <= mean:
        raise Fault(
            f"a spread of {shown(spread)} about a mean of {shown(mean)} could give a negative time",
            "operand B is the half-width: for a time from 2 to 8, write 5,3",
            code="bad-draw",
        )
