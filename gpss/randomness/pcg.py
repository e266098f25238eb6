"""The substreams of experiments: the numbers of NumPy's `PCG64(SeedSequence(seed, spawn_key=key))`.

They are worked out here because NumPy takes longer to set up a stream than a small model takes to
run. The arithmetic is on words of 32 bits. A product of two words may overflow a compiled integer,
but it wraps, and every result is masked, so that Python's integers give the same bits.
"""

from __future__ import annotations

from typing import Final, final

from mypy_extensions import i64

from gpss.randomness.streams import Stream

_WORD: Final = 0xFFFFFFFF
# The generator's multiplier, from its lowest word to its highest.
_M0: Final = 0x9FCCF645
_M1: Final = 0x4385DF64
_M2: Final = 0x1FC65DA4
_M3: Final = 0x2360ED05
_POOL_SIZE: Final = 4


@final
class Hash:
    """SeedSequence's hash of words, whose multiplier moves on with each word."""

    def __init__(self, multiplier: i64, step: i64) -> None:
        self.multiplier = multiplier
        self.step = step

    def of(self, word: i64) -> i64:
        word ^= self.multiplier
        self.multiplier = self.multiplier * self.step & _WORD
        word = word * self.multiplier & _WORD
        return word ^ word >> 16


@final
class Pool:
    """SeedSequence's four words, into which the seed and then the key are stirred."""

    def __init__(self, seed: int) -> None:
        hashed = Hash(0x43B0D7E5, 0x931E8875)
        self.hash: Final = hashed
        self.a: i64 = hashed.of(seed & _WORD)
        self.b: i64 = hashed.of(seed >> 32 & _WORD)
        self.c: i64 = hashed.of(seed >> 64 & _WORD)
        self.d: i64 = hashed.of(seed >> 96 & _WORD)
        self._stir(self.a, 0)
        self._stir(self.b, 1)
        self._stir(self.c, 2)
        self._stir(self.d, 3)
        if seed >> 128:
            self.absorb(seed >> 128)

    def absorb(self, number: int) -> None:
        """Stir in the words of a number, of which there is at least one."""
        if number < 0:
            raise ValueError("a seed and its key must not be negative")
        while number > _WORD:
            self._stir(number & _WORD, _POOL_SIZE)
            number >>= 32
        self._stir(number, _POOL_SIZE)

    def _stir(self, word: i64, spared: i64) -> None:
        """Mix a word into each word of the pool, but for the one at the index `spared`."""
        if spared != 0:
            self.a = self._mixed(self.a, word)
        if spared != 1:
            self.b = self._mixed(self.b, word)
        if spared != 2:
            self.c = self._mixed(self.c, word)
        if spared != 3:
            self.d = self._mixed(self.d, word)

    def _mixed(self, old: i64, word: i64) -> i64:
        """One word of the pool with the hash of another word mixed in."""
        mixed = (0xCA01F9DD * old - 0x4973F715 * self.hash.of(word)) & _WORD
        return mixed ^ mixed >> 16


@final
class PcgStream(Stream):
    """One substream of PCG64, named by a seed and a key.

    The state `s` and the increment `c` have 128 bits, in four words each, of which 0 is the lowest.
    """

    def __init__(self, seed: int, key: tuple[int, ...] = (), antithetic: bool = False) -> None:
        super().__init__(True)
        self.antithetic = antithetic
        pool = Pool(seed)
        for number in key:
            pool.absorb(number)
        # NumPy draws two numbers from the pool, the high half of each before the low half.
        drawn = Hash(0x8B51F9DD, 0x58F38DED)
        s2, s3, s0, s1 = drawn.of(pool.a), drawn.of(pool.b), drawn.of(pool.c), drawn.of(pool.d)
        c2, c3, c0, c1 = drawn.of(pool.a), drawn.of(pool.b), drawn.of(pool.c), drawn.of(pool.d)
        self.c0: i64 = (c0 << 1 | 1) & _WORD
        self.c1: i64 = (c1 << 1 | c0 >> 31) & _WORD
        self.c2: i64 = (c2 << 1 | c1 >> 31) & _WORD
        self.c3: i64 = (c3 << 1 | c2 >> 31) & _WORD
        s0 += self.c0
        s1 += self.c1 + (s0 >> 32)
        s2 += self.c2 + (s1 >> 32)
        s3 += self.c3 + (s2 >> 32)
        self.s0: i64 = s0 & _WORD
        self.s1: i64 = s1 & _WORD
        self.s2: i64 = s2 & _WORD
        self.s3: i64 = s3 & _WORD
        self.uniform()

    def uniform(self) -> float:
        # The state is multiplied and the increment added, by long multiplication in words.
        s0, s1, s2 = self.s0, self.s1, self.s2
        p0 = s0 * _M0 + self.c0
        p1 = s0 * _M1 + self.c1 + (p0 >> 32 & _WORD)
        p2 = s0 * _M2 + self.c2 + (p1 >> 32 & _WORD)
        q1 = s1 * _M0 + (p1 & _WORD)
        q2 = s1 * _M1 + (p2 & _WORD) + (q1 >> 32 & _WORD)
        r2 = s2 * _M0 + (q2 & _WORD)
        carried = self.c3 + (p2 >> 32) + (q2 >> 32) + (r2 >> 32)
        s3 = self.s3 = (s0 * _M3 + s1 * _M2 + s2 * _M1 + self.s3 * _M0 + carried) & _WORD
        self.s0, self.s1, self.s2 = p0 & _WORD, q1 & _WORD, r2 & _WORD
        # The output is the two halves, added without carries and rotated by the top six bits.
        high, low = s3 ^ self.s1, self.s2 ^ self.s0
        swap = (high ^ low) & -(s3 >> 31)
        high, low, turn = high ^ swap, low ^ swap, s3 >> 26 & 31
        top = ((high >> turn | low << 32 - turn) & _WORD) << 16
        top |= ((low >> turn | high << 32 - turn) & _WORD) >> 16
        # The middle of one of 2**48 cells: never 0 or 1, and 1 - u is exact.
        u = (float(top) + 0.5) / 281_474_976_710_656.0
        return 1.0 - u if self.antithetic else u

    def positive(self) -> float:
        return self.uniform()
