"""The generators: GPSS World's, GPSS/H's, and a list read from a file."""

from __future__ import annotations

import math
from typing import Final, final

from mypy_extensions import i64

MODULUS: Final = 2_147_483_647
WORLD_MULTIPLIER: Final = 397_204_094
LEHMER_MULTIPLIER: Final = 742_938_285
LEHMER_ORIGIN: Final = 266_301_881
UNIFORMITY_CELLS: Final = 16


class DrawError(Exception):
    """A draw that cannot be made: impossible parameters, or no numbers left."""


@final
class Spare:
    """The second normal variate of a pair, which is kept for the next draw."""

    def __init__(self) -> None:
        self.is_kept = False
        self.variate = 0.0


class Stream:
    """A sequence of uniform random numbers."""

    def __init__(self, inverts: bool) -> None:
        self.inverts = inverts  # one uniform for each variate, so that paired runs stay in step
        self.spare = Spare()

    def uniform(self) -> float:
        """A number from 0 up to 1."""
        raise NotImplementedError

    def positive(self) -> float:
        """A uniform that has a logarithm."""
        u = self.uniform()
        while u == 0.0:
            u = self.uniform()
        return u

    def below(self, bound: i64) -> i64:
        """A whole number from 0 up to the bound, which is left out."""
        return int(self.uniform() * float(bound))

    def chance(self, probability: float) -> bool:
        """True with that probability."""
        return self.uniform() < probability


@final
class WorldStream(Stream):
    """GPSS World's generator, which hands out the three low bytes of each state."""

    def __init__(self, seed: int) -> None:
        super().__init__(False)
        self.state: i64 = seed % MODULUS or 1
        self.seed = self.state
        self.steps: i64 = 0  # how many states it has been through since that seed
        self.unread: i64 = 0
        self.unread_bits: i64 = 0

    def reseed(self, seed: int) -> None:
        self.state = self.seed = seed % MODULUS or 1
        self.steps = 0
        self.unread = 0
        self.unread_bits = 0

    def _bits(self, count: i64) -> i64:
        """The next 8, 16, 24 or 32 bits, least significant first."""
        while self.unread_bits < count:
            self.state = self.state * WORLD_MULTIPLIER % MODULUS
            self.steps += 1
            self.unread |= (self.state & 0xFFFFFF) << self.unread_bits
            self.unread_bits += 24
        bits = self.unread & ((1 << count) - 1)
        self.unread >>= count
        self.unread_bits -= count
        return bits

    def below(self, bound: i64) -> i64:
        width: i64 = 0
        while (bound - 1) >> width:
            width += 1
        while True:
            drawn = self._bits((width + 7) & ~7) & ((1 << width) - 1)
            if drawn < bound:
                return drawn

    def uniform(self) -> float:
        while True:
            # As `_bits(24)`, which always takes exactly one state.
            # The mask changes nothing, but tells the C compiler that the product has no sign.
            state = self.state = (self.state & MODULUS) * WORLD_MULTIPLIER % MODULUS
            self.steps += 1
            bits = self.unread | (state & 0xFFFFFF) << self.unread_bits
            self.unread = bits >> 24
            millionths = bits & 0xFFFFF
            if millionths < 1_000_000:
                return float(millionths) / 1_000_000.0

    def positive(self) -> float:
        u = self.uniform()
        return u if u > 0.0 else self.positive()

    def chance(self, probability: float) -> bool:
        # The margin keeps a product such as 1000 * 0.007 from landing just above its whole number.
        return float(self.below(1000)) < 1000.0 * probability - 1e-9


@final
class LehmerStream(Stream):
    """GPSS/H's generator: one long sequence, which each stream enters at its own position."""

    def __init__(self, position: int) -> None:
        super().__init__(False)
        self.antithetic = False
        self.first_position = 0
        self.state: i64 = 0
        self.cells: list[int] = []  # for the report's test of uniformity
        self.move_to(position)

    def move_to(self, position: int) -> None:
        """A negative position asks for the antithetic numbers, 1 - u."""
        self.antithetic = position < 0
        self.first_position = abs(position)
        self.state = LEHMER_ORIGIN * pow(LEHMER_MULTIPLIER, abs(position), MODULUS) % MODULUS
        self.cells = [0] * UNIFORMITY_CELLS
        self.spare.is_kept = False

    def uniform(self) -> float:
        self.state = self.state * LEHMER_MULTIPLIER % MODULUS
        self.cells[self.state >> 27] += 1
        u = float(self.state) / float(MODULUS)
        return 1.0 - u if self.antithetic else u


@final
class ReplayStream(Stream):
    """Given numbers, in order."""

    def __init__(self, numbers: list[float], origin: str) -> None:
        super().__init__(True)
        self.numbers = numbers
        self.origin = origin
        self.used = 0

    def uniform(self) -> float:
        if self.used == len(self.numbers):
            raise DrawError(f"all {self.used} random numbers of `{self.origin}` have been used")
        self.used += 1
        return min(self.numbers[self.used - 1], math.nextafter(1.0, 0.0))

    def positive(self) -> float:
        u = self.uniform()
        if u == 0.0:
            raise DrawError(f"number {self.used} of `{self.origin}` is 0, which has no logarithm")
        return u
