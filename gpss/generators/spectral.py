"""The spectral test, which judges a congruential generator by its constants alone.

Runs of t successive numbers, taken as points in t dimensions, all lie on parallel planes. The test
finds the planes that are farthest apart: 1/nu, where nu is the length of the shortest whole vector
s, other than 0, with s1 + s2 a + s3 a^2 + ... = 0 mod m. The figure of merit and the pass mark are
Knuth's (The Art of Computer Programming, section 3.3.4).
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

DIMENSIONS = range(2, 7)
PASS_MARK = 0.1

Vector = tuple[int, ...]


class Lattice(NamedTuple):
    """The multiplier and the modulus that set a generator's planes."""

    multiplier: int
    modulus: int
    remark: str = ""
    """How they follow from the generator's own constants, if they differ."""


class Planes(NamedTuple):
    """The most widely spaced planes that hold all of a generator's points in some dimension."""

    normal: Vector
    modulus: int

    @property
    def dimension(self) -> int:
        return len(self.normal)

    @property
    def nu_squared(self) -> int:
        return _dot(self.normal, self.normal)

    @property
    def spacing(self) -> float:
        return 1 / math.sqrt(self.nu_squared)

    @property
    def number(self) -> int:
        """How many of them cut the unit cube, at most."""
        total = sum(map(abs, self.normal))
        has_both_signs = min(self.normal) < 0 < max(self.normal)
        return total - 1 if has_both_signs else total

    @property
    def merit(self) -> float:
        """The volume of a ball of radius nu, over the modulus."""
        half = self.dimension / 2
        return math.pow(math.pi * self.nu_squared, half) / math.gamma(half + 1) / self.modulus


def widest_planes(lattice: Lattice, dimension: int) -> Planes:
    """The spectral test in one dimension. The arithmetic is exact."""
    a, m = lattice.multiplier, lattice.modulus
    basis = [(m, *[0] * (dimension - 1))]
    for axis in range(1, dimension):
        vector = [0] * dimension
        vector[0], vector[axis] = -pow(a, axis, m), 1
        basis.append(tuple(vector))
    return Planes(_shortest(_reduced(basis)), m)


def _dot(one: Sequence[int], other: Sequence[int]) -> int:
    return sum(x * y for x, y in zip(one, other, strict=True))


def _plus(one: Vector, times: int, other: Vector) -> Vector:
    """The one vector plus a multiple of the other."""
    return tuple(x + times * y for x, y in zip(one, other, strict=True))


def _orthogonalised(basis: Sequence[Vector]) -> tuple[list[list[Fraction]], list[Fraction]]:
    """Gram and Schmidt's process, in exact fractions.

    `shares[i][j]` is the component of vector i along the earlier orthogonal direction j, and
    `squares[i]` is the squared length of what is left of vector i without those components.
    """
    shares: list[list[Fraction]] = []
    squares: list[Fraction] = []
    for i, vector in enumerate(basis):
        row: list[Fraction] = []
        for j in range(i):
            overlap = sum(shares[j][k] * row[k] * squares[k] for k in range(j))
            row.append((_dot(vector, basis[j]) - overlap) / squares[j])
        shares.append(row)
        squares.append(
            Fraction(_dot(vector, vector)) - sum(row[j] ** 2 * squares[j] for j in range(i))
        )
    return shares, squares


def _reduced(basis: list[Vector]) -> list[Vector]:
    """A basis of short vectors for the same lattice, by Lenstra, Lenstra and Lovász's method."""
    at = 1
    while at < len(basis):
        shares, squares = _orthogonalised(basis[: at + 1])
        for earlier in reversed(range(at)):
            times = round(shares[at][earlier])
            basis[at] = _plus(basis[at], -times, basis[earlier])
            for k, share in enumerate([*shares[earlier], Fraction(1)]):
                shares[at][k] -= times * share
        if squares[at] >= (Fraction(3, 4) - shares[at][at - 1] ** 2) * squares[at - 1]:
            at += 1
        else:
            basis[at - 1], basis[at] = basis[at], basis[at - 1]
            at = max(at - 1, 1)
    return basis


def _shortest(basis: Sequence[Vector]) -> Vector:
    """The shortest vector of the lattice, other than 0.

    Every combination that could be shorter than the best so far is tried, last coefficient first.
    """
    shares, squares = _orthogonalised(basis)
    best = min(basis, key=lambda vector: _dot(vector, vector))

    def search(level: int, chosen: dict[int, int], vector: Vector, length: Fraction) -> None:
        """Try each coefficient for one vector of the basis, given those of the later ones."""
        nonlocal best
        if level < 0:
            if any(vector):
                best = vector
            return
        centre = -sum(times * shares[later][level] for later, times in chosen.items())
        reach = math.isqrt(math.ceil(_dot(best, best) / squares[level])) + 1
        for times in range(round(centre) - reach, round(centre) + reach + 1):
            longer = length + (times - centre) ** 2 * squares[level]
            if longer < _dot(best, best):
                search(
                    level - 1, {**chosen, level: times}, _plus(vector, times, basis[level]), longer
                )

    search(len(basis) - 1, {}, (0,) * len(basis), Fraction(0))
    return best
