"""Which stream serves a draw: the one the model numbers, or one for each place that draws."""

from __future__ import annotations

from typing import Final

from gpss.randomness.pcg import PcgStream
from gpss.randomness.streams import (
    MODULUS,
    DrawError,
    LehmerStream,
    ReplayStream,
    Spare,
    Stream,
    WorldStream,
)

TIES: Final = (0, 0)  # the place that draws the order of simultaneous events
_STREAM_SPACING: Final = 100_000


def _scrambled(seed: int, value: int) -> int:
    """A starting point for a stream. Multiples of one seed would give related sequences."""
    from hashlib import sha256

    digest = sha256(f"{seed} {value}".encode()).digest()
    return int.from_bytes(digest[:8], "little") % (MODULUS - 1) + 1


class RandomSource:
    """All the streams of one simulation."""

    def __init__(self, by_place: bool = False, breaks_ties: bool = True) -> None:
        self.by_place = by_place
        self.breaks_ties = breaks_ties

    def stream(self, number: int, place: tuple[int, ...]) -> Stream:
        """The stream for a draw that names this number, at this place in the model."""
        raise NotImplementedError

    def restart(self, number: int, value: int) -> None:
        """Carry out one operand of RMULT."""

    def restart_omitted(self, number: int, name_number: int) -> None:
        """Carry out an operand that RMULT leaves out, which has used up the number of a name."""


class WorldSource(RandomSource):
    """Stream n starts at n. A seed moves every stream, those set by RMULT too.

    As in GPSS World, all the streams share one spare normal variate, which RMULT does not drop.
    """

    def __init__(self, seed: int | None = None) -> None:
        super().__init__()
        self.seed = seed
        self.streams: dict[int, WorldStream] = {}
        self.spare = Spare()

    def _start(self, value: int) -> int:
        return value if self.seed is None else _scrambled(self.seed, value)

    def stream(self, number: int, place: tuple[int, ...]) -> WorldStream:
        if number not in self.streams:
            self.streams[number] = WorldStream(self._start(number))
            self.streams[number].spare = self.spare
        return self.streams[number]

    def restart(self, number: int, value: int) -> None:
        if value < 1:
            raise DrawError(f"a seed must be positive, and this one is {value}")
        self.stream(number, ()).reseed(self._start(value))

    def restart_omitted(self, number: int, name_number: int) -> None:
        self.restart(number, name_number)


class LehmerSource(RandomSource):
    """Stream n starts at position 100,000 n. A seed shifts all positions alike."""

    def __init__(self, seed: int | None = None) -> None:
        super().__init__()
        self.shift = 0 if seed is None else _scrambled(seed, 0)
        self.streams: dict[int, LehmerStream] = {}

    def stream(self, number: int, place: tuple[int, ...]) -> LehmerStream:
        if number not in self.streams:
            self.streams[number] = LehmerStream(number * _STREAM_SPACING + self.shift)
        return self.streams[number]

    def restart(self, number: int, value: int) -> None:
        if value == 0:
            raise DrawError("a stream cannot be set to position 0")
        self.stream(number, ()).move_to(value + self.shift if value > 0 else value - self.shift)


class PcgSource(RandomSource):
    """A substream for each place that draws. Stream numbers and RMULT have no effect."""

    def __init__(self, seed: int, key: tuple[int, ...] = (), antithetic: bool = False) -> None:
        super().__init__(by_place=True)
        self.seed = seed
        self.key = key
        self.antithetic = antithetic
        self.streams: dict[tuple[int, ...], PcgStream] = {}

    def stream(self, number: int, place: tuple[int, ...]) -> PcgStream:
        stream = self.streams.get(place)
        if stream is None:
            stream = self.streams[place] = PcgStream(self.seed, self.key + place, self.antithetic)
        return stream


class ReplaySource(RandomSource):
    """One list of numbers for every draw. Simultaneous events use none of them."""

    def __init__(self, numbers: list[float], origin: str) -> None:
        super().__init__(breaks_ties=False)
        self.only = ReplayStream(numbers, origin)

    def stream(self, number: int, place: tuple[int, ...]) -> ReplayStream:
        return self.only
