"""The distribution of a stream of observations, kept in bounded memory.

It answers the measures `Percentile` and `Within`. Observations fall into bins by the leading bits
of their binary form. At first so many bits count that each distinct value has its own bin, and
the answers are exact. Whenever the bins grow too many, fewer bits count and neighbours merge.
"""

from __future__ import annotations

import math
from typing import Final, final

from mypy_extensions import i64

MOST_BINS: Final = 8192
_MOST_LIMITS: Final = 8
_OUTLINE_STEP: Final = 0.01
_FRACTION_BITS: Final = 40
_FRACTION_SCALE: Final = 2_199_023_255_552.0  # 2**41, since a mantissa lies from 1/2 to 1
_LOWEST_EXPONENT: Final = -1100
# A wait of 20 that comes out of a subtraction as 20.000000000001 is still within 20.
_MARGIN: Final = 1e-9


@final
class Bin:
    """Neighbouring observations: their total weight, and the least and the greatest of them."""

    def __init__(self, low: float, high: float, weight: float) -> None:
        self.low = low
        self.high = high
        self.weight = weight

    def take(self, low: float, high: float, weight: float) -> None:
        """Add observations that lie from `low` to `high`."""
        if low < self.low:
            self.low = low
        if high > self.high:
            self.high = high
        self.weight += weight


@final
class Tally:
    """The weight of the observations that do not exceed one limit."""

    def __init__(self, limit: float, weight: float) -> None:
        self.limit = limit
        self.weight = weight


def _finest_key(value: float) -> i64:
    """A whole number that rises with the value.

    The margin puts a round number at the top of its bin, so that a round limit splits no bin.
    """
    if value == 0.0:
        return 0
    mantissa, exponent = math.frexp(abs(value - _MARGIN * abs(value)))
    octave: i64 = exponent - _LOWEST_EXPONENT
    fraction: i64 = int((mantissa - 0.5) * _FRACTION_SCALE)
    key: i64 = (octave << _FRACTION_BITS) + fraction
    return key if value > 0.0 else -key


@final
class Sketch:
    """The waits of a queue or the observations of a table, since the statistics were reset."""

    def __init__(self) -> None:
        self.count = 0.0
        self.bins: dict[int, Bin] = {}
        self.dropped_bits: i64 = 0
        self.in_order: list[Bin] = []  # kept until there is a new bin
        # A limit that has been asked for is counted from then on, so that asking again is quick.
        self.tallies: list[Tally] = []

    def add(self, value: float, weight: float) -> None:
        """Count a value as so many observations."""
        if weight <= 0.0:
            return
        self.count += weight
        for tally in self.tallies:
            if value <= tally.limit:
                tally.weight += weight
        key = _finest_key(value) >> self.dropped_bits
        found = self.bins.get(key)
        if found is not None:
            found.take(value, value, weight)
            return
        self.bins[key] = Bin(value, value, weight)
        if len(self.bins) > MOST_BINS:
            self._merge_neighbours()

    def reset(self) -> None:
        """Forget every observation."""
        self.count = 0.0
        self.bins = {}
        self.in_order = []
        self.dropped_bits = 0
        self.tallies = []

    def _merge_neighbours(self) -> None:
        """Drop the fewest bits that leave a quarter of the room free."""
        keys = sorted(self.bins)
        gaps = sorted([keys[at] ^ keys[at + 1] for at in range(len(keys) - 1)], key=abs)
        # Two neighbours merge when every bit in which their keys differ is dropped.
        bits: i64 = abs(gaps[MOST_BINS // 4]).bit_length()
        merged: dict[int, Bin] = {}
        for key in keys:
            each = self.bins[key]
            found = merged.get(key >> bits)
            if found is None:
                merged[key >> bits] = each
            else:
                found.take(each.low, each.high, each.weight)
        self.bins = merged
        self.in_order = []
        self.dropped_bits += bits

    def ordered(self) -> list[Bin]:
        """The bins, from the least values to the greatest."""
        if len(self.in_order) != len(self.bins):
            self.in_order = [self.bins[key] for key in sorted(self.bins)]
        return self.in_order

    def percentile(self, percent: float) -> float:
        """The least value that so many per cent of the observations do not exceed; 0 if none."""
        wanted = self.count * percent / 100.0 * (1.0 - 1e-12)
        for each in self.ordered():
            if wanted <= each.weight:
                return each.low + (each.high - each.low) * wanted / each.weight
            wanted -= each.weight
        return 0.0

    def outline(self) -> list[float]:
        """A few hundred values, each followed by the weight that it stands for.

        The outlines of many runs can be pooled. They are finest in the tails.
        """
        points: list[float] = []
        bins = self.ordered()
        below = weight = total = 0.0
        for at in range(len(bins)):
            each = bins[at]
            middle = (each.low + each.high) / 2.0
            share = below / self.count
            room = _OUTLINE_STEP * self.count * math.sqrt(abs(share * (1.0 - share)))
            if weight > 0.0 and weight + each.weight > room:
                points += [total / weight, weight]
                weight = total = 0.0
            if each.weight > room / 2.0 and weight == 0.0:
                points += [middle, each.weight]
            else:
                weight += each.weight
                total += each.weight * middle
            below += each.weight
        if weight > 0.0:
            points += [total / weight, weight]
        return points

    def within(self, limit: float) -> float:
        """The share of the observations that are at most the limit; 0 if there are none."""
        limit += _MARGIN * abs(limit)
        return self._weight_up_to(limit) / self.count if self.count > 0.0 else 0.0

    def _weight_up_to(self, limit: float) -> float:
        """The weight of the observations up to the limit. A bin that it splits counts in part."""
        for tally in self.tallies:
            if tally.limit == limit:
                return tally.weight
        weight = 0.0
        for each in self.bins.values():
            if each.high <= limit:
                weight += each.weight
            elif each.low <= limit:
                weight += each.weight * (limit - each.low) / (each.high - each.low)
        if len(self.tallies) < _MOST_LIMITS:
            self.tallies.append(Tally(limit, weight))
        return weight
