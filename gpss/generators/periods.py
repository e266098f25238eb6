"""How long a generator runs before it repeats, and when that is as long as it can be."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Callable
from typing import NamedTuple, TypeVar

from gpss.generators.primes import TooHardError, factors, is_prime

State = TypeVar("State")

LONGEST_WALK = 1_000_000


class Cycle(NamedTuple):
    """The loop that a generator ends up in."""

    length: int
    tail: int = 0
    """The states, the seed among them, that come before the cycle and never return."""


class Condition(NamedTuple):
    """A rule for the longest period, and whether the generator meets it."""

    rule: str
    holds: bool


class Period(NamedTuple):
    """A generator's cycle, against the longest that one of its kind can have."""

    cycle: Cycle | None
    """None if no state recurs within `LONGEST_WALK` steps and no formula serves."""
    longest: int | None = None
    conditions: tuple[Condition, ...] = ()
    remark: str = ""


def walk(step: Callable[[State], State], seed: State, limit: int = LONGEST_WALK) -> Cycle | None:
    """The cycle that the seed leads to, found by stepping, or None if it lies too far.

    This is Brent's method, which keeps two states only. It finds any repeat within `limit` steps.
    """
    marker, runner, length, stride = seed, step(seed), 1, 1
    while marker != runner:
        if length == stride:
            if stride >= limit:
                return None
            marker, length, stride = runner, 0, 2 * stride
        runner = step(runner)
        length += 1
    behind = ahead = seed
    for _ in range(length):
        ahead = step(ahead)
    tail = 0
    while behind != ahead:
        behind, ahead, tail = step(behind), step(ahead), tail + 1
    return Cycle(length, tail)


def is_binary_modulus(m: int) -> bool:
    """Whether m is a power of 2 from 16 up, for which the textbooks have rules of their own."""
    return m >= 16 and m.bit_count() == 1


def congruential_period(a: int, c: int, m: int, seed: int) -> Period:
    """The period of x = (a x + c) mod m, from the factors of m and without running through it."""
    try:
        powers = factors(m)
        # The period divides m times p - 1 for each prime p of m. These are the factors of that.
        multiple = powers.copy()
        for prime in powers:
            multiple += factors(prime - 1)
    except TooHardError:
        return Period(
            walk(lambda x: (a * x + c) % m, seed),
            remark="The modulus m, or m - 1, has prime factors too large to find.",
        )
    cycle = _cycle(a, c, m, seed, multiple)
    if c:
        return Period(cycle, m, _hull_dobell(a, c, m, sorted(powers)))
    longest = _carmichael(powers)
    return Period(cycle, longest, _multiplicative_conditions(a, m, seed, multiple, longest))


def _cycle(a: int, c: int, m: int, seed: int, powers: Counter[int]) -> Cycle:
    """The cycle of x = (a x + c) mod m, given the prime factors of a multiple of its length.

    Each prime is divided out of the multiple for as long as the generator still comes round.
    """

    def after(steps: int, x: int) -> int:
        """The state that comes so many steps after x."""
        if a == 1:
            return (x + steps * c) % m
        # The wider modulus keeps the division by a - 1 exact.
        power = pow(a, steps, m * (a - 1))
        return (power * x + (power - 1) // (a - 1) * c) % m

    # A tail lasts only until a's powers have gathered the primes that it shares with m.
    settled = after(m.bit_length(), seed)
    length = math.prod(prime**power for prime, power in powers.items())
    for prime in powers:
        while length % prime == 0 and after(length // prime, settled) == settled:
            length //= prime
    tail = 0
    while after(length, seed) != seed:
        seed, tail = after(1, seed), tail + 1
    return Cycle(length, tail)


def _carmichael(powers: Counter[int]) -> int:
    """Carmichael's function of the modulus: the longest period without an increment."""
    return math.lcm(
        *(
            2 ** (power - 2) if prime == 2 and power > 2 else prime ** (power - 1) * (prime - 1)
            for prime, power in powers.items()
        )
    )


def _hull_dobell(a: int, c: int, m: int, primes: list[int]) -> tuple[Condition, ...]:
    """The conditions under which a generator with an increment takes every value."""
    listed = ", ".join(map(str, primes))
    return (
        Condition("c and m have no common factor", math.gcd(c, m) == 1),
        Condition(
            f"every prime factor of m ({listed}) divides a - 1",
            all((a - 1) % prime == 0 for prime in primes),
        ),
        Condition("if 4 divides m, it divides a - 1", m % 4 != 0 or (a - 1) % 4 == 0),
    )


def _multiplicative_conditions(
    a: int, m: int, seed: int, powers: Counter[int], longest: int
) -> tuple[Condition, ...]:
    """The conditions for the longest period without an increment."""
    if is_binary_modulus(m):
        return (
            Condition("the seed is odd (m is a power of 2)", seed % 2 == 1),
            Condition("a mod 8 is 3 or 5", a % 8 in (3, 5)),
        )
    primitive = math.gcd(a, m) == 1 and _cycle(a, 0, m, 1, powers).length == longest
    if is_prime(m):
        return (Condition("a is a primitive root of the prime m", primitive),)
    return (
        Condition("the seed and m have no common factor", math.gcd(seed, m) == 1),
        Condition(f"the first power of a that is 1 mod m is a^{longest}", primitive),
    )
