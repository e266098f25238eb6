"""The generators that models use and those that courses teach, and the options that build each."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from itertools import cycle
from typing import NamedTuple

from gpss.generators.periods import (
    Condition,
    Cycle,
    Period,
    congruential_period,
    is_binary_modulus,
    walk,
)
from gpss.generators.spectral import Lattice
from gpss.randomness import LehmerSource, PcgStream, Stream, WorldSource
from gpss.randomness.streams import LEHMER_MULTIPLIER, MODULUS, WORLD_MULTIPLIER

_MOST_SEEDS = 100
_MOST_PARTS = 8
_MOST_DIGITS = 40
_LARGEST_JOINT_MODULUS = 2**256


class SettingError(ValueError):
    """Constants or parameters that describe no generator or distribution."""


class Settings(NamedTuple):
    """The numbers given for each option of `gpss random`. One that is left out has none."""

    multiplier: tuple[int, ...] = ()
    increment: tuple[int, ...] = ()
    modulus: tuple[int, ...] = ()
    seed: tuple[int, ...] = ()
    stream: tuple[int, ...] = ()
    digits: tuple[int, ...] = ()


class Draw(NamedTuple):
    """A uniform number, and the whole numbers that it was worked out from."""

    u: float
    working: tuple[int | str, ...] = ()


class Generator(ABC):
    """A source of uniform numbers that can show its formula and its working."""

    formula: str
    headings: tuple[str, ...] = ()
    """The names of the parts of a draw's working."""

    @abstractmethod
    def draws(self) -> Iterator[Draw]:
        """Its numbers, without end."""

    @abstractmethod
    def period(self) -> Period:
        """How long it runs before it repeats."""

    def lattice(self) -> Lattice | None:
        """The constants for the spectral test, if that applies."""
        return None

    def early_cycle(self, limit: int) -> Cycle | None:
        """The cycle, if it is certain and cheap to find in about `limit` steps."""
        return None

    def uniforms(self) -> Iterator[float]:
        return (draw.u for draw in self.draws())


class ModelStream(Generator):
    """A stream that the engine itself draws from."""

    def __init__(
        self,
        formula: str,
        stream: Stream,
        period: Callable[[], Period],
        lattice: Lattice | None = None,
    ) -> None:
        self.formula, self.stream = formula, stream
        self.find_period, self.known_lattice = period, lattice

    def lattice(self) -> Lattice | None:
        return self.known_lattice

    def draws(self) -> Iterator[Draw]:
        while True:
            yield Draw(self.stream.uniform())

    def period(self) -> Period:
        return self.find_period()


class Congruential(Generator):
    """The linear generator x = (a x + c) mod m. With c = 0 it is the multiplicative one."""

    headings = ("x",)

    def __init__(self, a: int, c: int, m: int, seed: int) -> None:
        _require(m >= 2, "the modulus must be 2 or more")
        _require(1 <= a < m, f"the multiplier must be from 1 to {m - 1}, below the modulus")
        _require(c < m, f"the increment must be below the modulus, {m}")
        _require(seed < m, f"the seed must be below the modulus, {m}")
        _require(c > 0 or seed > 0, "without an increment, a seed of 0 gives only zeros")
        self.a, self.c, self.m, self.seed = a, c, m, seed
        recurrence = f"({a} x + {c}) mod {m}" if c else f"{a} x mod {m}"
        self.formula = f"x = {recurrence} from x = {seed}; u = x / {m}"

    def step(self, x: int) -> int:
        return (self.a * x + self.c) % self.m

    def draws(self) -> Iterator[Draw]:
        x = self.seed
        while True:
            x = self.step(x)
            yield Draw(x / self.m, (x,))

    def period(self) -> Period:
        return congruential_period(self.a, self.c, self.m, self.seed)

    def lattice(self) -> Lattice:
        if not self.c and is_binary_modulus(self.m):
            remark = "Without an increment only a quarter of the values occur, so m/4 stands for m."
            return Lattice(self.a, self.m // 4, remark)
        return Lattice(self.a, self.m)

    def early_cycle(self, limit: int) -> Cycle | None:
        return walk(self.step, self.seed, limit)


class Additive(Generator):
    """Each number is the sum of the last and an earlier one, mod m."""

    headings = ("x",)

    def __init__(self, m: int, seeds: tuple[int, ...]) -> None:
        _require(2 <= len(seeds) <= _MOST_SEEDS, f"give 2 to {_MOST_SEEDS} seeds: --seed 57,34,89")
        _require(max(seeds) < m, f"each seed must be below the modulus, {m}")
        _require(any(seeds), "seeds that are all 0 give only zeros")
        self.m, self.seeds = m, seeds
        self.formula = f"x(i) = (x(i-1) + x(i-{len(seeds)})) mod {m}; u = x / {m}"

    def step(self, last: tuple[int, ...]) -> tuple[int, ...]:
        return (*last[1:], (last[-1] + last[0]) % self.m)

    def draws(self) -> Iterator[Draw]:
        last = self.seeds
        while True:
            last = self.step(last)
            yield Draw(last[-1] / self.m, last[-1:])

    def period(self) -> Period:
        return Period(walk(self.step, self.seeds))

    def early_cycle(self, limit: int) -> Cycle | None:
        return walk(self.step, self.seeds, limit)


class Combined(Generator):
    """L'Ecuyer's combination of multiplicative generators."""

    def __init__(self, parts: list[Congruential]) -> None:
        self.parts, self.m = parts, parts[0].m
        names = [f"x{number}" for number in range(1, len(parts) + 1)]
        self.headings = (*names, "x")
        signed = zip(cycle("-+"), names[1:], strict=False)
        total = names[0] + "".join(f" {sign} {name}" for sign, name in signed)
        lines = [
            f"{name} = {part.a} {name} mod {part.m} from {name} = {part.seed}"
            for name, part in zip(names, parts, strict=True)
        ]
        lines.append(f"x = ({total}) mod {self.m - 1}, with {self.m - 1} for 0; u = x / {self.m}")
        self.formula = "\n".join(lines)

    def step(self, states: tuple[int, ...]) -> tuple[int, ...]:
        return tuple(part.step(x) for part, x in zip(self.parts, states, strict=True))

    def draws(self) -> Iterator[Draw]:
        states = tuple(part.seed for part in self.parts)
        while True:
            states = self.step(states)
            alternating_sum = sum(states[::2]) - sum(states[1::2])
            x = alternating_sum % (self.m - 1) or self.m - 1
            yield Draw(x / self.m, (*states, x))

    def lattice(self) -> Lattice | None:
        """The constants of the single generator that the parts amount to.

        Its modulus is the product of theirs, and its multiplier follows from the Chinese remainder
        theorem. That needs moduli without a common factor.
        """
        moduli = [part.m for part in self.parts]
        m = math.prod(moduli)
        if math.lcm(*moduli) != m or m > _LARGEST_JOINT_MODULUS:
            return None
        a = sum(part.a * (m // part.m) * pow(m // part.m, -1, part.m) for part in self.parts) % m
        return Lattice(a, m, f"The parts together act very nearly as x = {a} x mod {m}.")

    def period(self) -> Period:
        """The least common multiple of the parts' periods, with the conditions of every part."""
        periods: list[Period] = []
        for part in self.parts:
            periods.append(part.period())
            if periods[-1].cycle is None:
                return periods[-1]
        cycles = [period.cycle for period in periods if period.cycle]
        longest = [period.longest for period in periods if period.longest]
        conditions = [
            Condition(f"{name}: {condition.rule}", condition.holds)
            for name, period in zip(self.headings, periods, strict=False)
            for condition in period.conditions
        ]
        length = math.lcm(*(each.length for each in cycles))
        return Period(
            Cycle(length, tail=max(each.tail for each in cycles)),
            longest=math.lcm(*longest) if len(longest) == len(periods) else None,
            conditions=tuple(conditions),
            remark="The period is the least common multiple of the parts' periods.",
        )

    def early_cycle(self, limit: int) -> Cycle | None:
        return walk(self.step, tuple(part.seed for part in self.parts), limit)


class MidSquare(Generator):
    """Von Neumann's method: each number is the middle digits of the square of the last."""

    headings = ("square", "x")

    def __init__(self, seed: int, digits: int) -> None:
        _require(
            digits % 2 == 0 and 2 <= digits <= _MOST_DIGITS,
            f"the number of digits must be even, from 2 to {_MOST_DIGITS}",
        )
        _require(seed < 10**digits, f"the seed has more than {digits} digits")
        self.seed, self.digits = seed, digits
        self.m: int = 10**digits
        self.dropped: int = 10 ** (digits // 2)
        self.formula = (
            f"x = the middle {digits} of the {2 * digits} digits of x^2, from x = {seed}; "
            f"u = x / {self.m}"
        )

    def step(self, x: int) -> int:
        return x * x // self.dropped % self.m

    def draws(self) -> Iterator[Draw]:
        x = self.seed
        while True:
            square, x = x * x, self.step(x)
            yield Draw(x / self.m, (f"{square:0{2 * self.digits}}", f"{x:0{self.digits}}"))

    def period(self) -> Period:
        return Period(walk(self.step, self.seed))

    def early_cycle(self, limit: int) -> Cycle | None:
        return walk(self.step, self.seed, limit)


def _require(condition: bool, rule: str) -> None:
    if not condition:
        raise SettingError(rule)


def _stream_number(settings: Settings) -> int:
    """The n of the RNn that is asked for."""
    number = settings.stream[0] if settings.stream else 1
    _require(1 <= number < MODULUS, f"the stream must be from 1 to {MODULUS - 1}")
    return number


def _world(settings: Settings) -> Generator:
    """A stream of GPSS World, as a model would draw from it."""
    stream = WorldSource(*settings.seed).stream(_stream_number(settings), ())
    start = stream.state
    return ModelStream(
        f"GPSS World: x = {WORLD_MULTIPLIER} x mod {MODULUS} from x = {start}; "
        "u = (x mod 2^20) / 10^6 if that is below 1",
        stream,
        lambda: congruential_period(WORLD_MULTIPLIER, 0, MODULUS, start)._replace(
            remark="The period counts values of x, of which about 95% give a number."
        ),
        Lattice(WORLD_MULTIPLIER, MODULUS, "This tests x, of whose values about 5% are skipped."),
    )


def _h(settings: Settings) -> Generator:
    """A stream of GPSS/H, as a model would draw from it."""
    stream = LehmerSource(*settings.seed).stream(_stream_number(settings), ())
    start = stream.state
    return ModelStream(
        f"GPSS/H: x = {LEHMER_MULTIPLIER} x mod {MODULUS} from x = {start}; u = x / {MODULUS}",
        stream,
        lambda: congruential_period(LEHMER_MULTIPLIER, 0, MODULUS, start),
        Lattice(LEHMER_MULTIPLIER, MODULUS),
    )


def _pcg64(settings: Settings) -> Generator:
    seed = settings.seed[0] if settings.seed else 1
    return ModelStream(
        f"PCG64 with seed {seed}",
        PcgStream(seed),
        lambda: Period(
            Cycle(2**128), 2**128, remark="Its state is a linear generator of full period."
        ),
    )


def _linear(settings: Settings) -> Generator:
    increment = settings.increment[0] if settings.increment else 0
    return Congruential(settings.multiplier[0], increment, settings.modulus[0], settings.seed[0])


def _additive(settings: Settings) -> Generator:
    return Additive(settings.modulus[0], settings.seed)


def _combined(settings: Settings) -> Generator:
    lists = settings.multiplier, settings.modulus, settings.seed
    _require(
        len(set(map(len, lists))) == 1 and 2 <= len(settings.seed) <= _MOST_PARTS,
        f"give a multiplier, a modulus and a seed for each of 2 to {_MOST_PARTS} parts: "
        "-a 157,146 -m 32363,31727 --seed 100,300",
    )
    return Combined([Congruential(a, 0, m, seed) for a, m, seed in zip(*lists, strict=True)])


def _mid_square(settings: Settings) -> Generator:
    """Unless the digits are given, they are those of the seed, made up to an even number."""
    written = len(str(settings.seed[0]))
    digits = settings.digits[0] if settings.digits else written + written % 2
    return MidSquare(settings.seed[0], digits)


class _Kind(NamedTuple):
    """How to build a generator, and the options that it needs, may have, and takes as lists."""

    build: Callable[[Settings], Generator]
    needs: tuple[str, ...] = ()
    may_have: tuple[str, ...] = ()
    lists: tuple[str, ...] = ()


_CONSTANTS = ("multiplier", "modulus", "seed")
KINDS = {
    "world": _Kind(_world, may_have=("seed", "stream")),
    "h": _Kind(_h, may_have=("seed", "stream")),
    "pcg64": _Kind(_pcg64, may_have=("seed",)),
    "linear": _Kind(_linear, needs=(*_CONSTANTS, "increment")),
    "multiplicative": _Kind(_linear, needs=_CONSTANTS),
    "additive": _Kind(_additive, needs=("modulus", "seed"), lists=("seed",)),
    "combined": _Kind(_combined, needs=_CONSTANTS, lists=_CONSTANTS),
    "mid-square": _Kind(_mid_square, needs=("seed",), may_have=("digits",)),
}


def make_generator(name: str, settings: Settings) -> Generator:
    """The generator of that kind. Options that do not suit it are a SettingError."""
    kind = KINDS[name]
    for option, values in settings._asdict().items():
        if values and option not in kind.needs + kind.may_have:
            takers = [key for key, each in KINDS.items() if option in each.needs + each.may_have]
            raise SettingError(
                f"the {name} generator has no --{option}; "
                f"it goes with --generator {', '.join(takers)}"
            )
        _require(len(values) < 2 or option in kind.lists, f"give one number for --{option}")
    missing = [f"--{option}" for option in kind.needs if not getattr(settings, option)]
    _require(not missing, f"the {name} generator needs {', '.join(missing)}")
    return kind.build(settings)
