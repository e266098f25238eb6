"""Prime factors, found with a bounded effort."""

from __future__ import annotations

import math
from collections import Counter

_SMALL_PRIMES = [n for n in range(2, 1000) if all(n % d for d in range(2, math.isqrt(n) + 1))]
_WITNESSES = _SMALL_PRIMES[:30]
_MOST_STEPS = 1_000_000  # finds the factors of any 64-bit number
_STEPS_TO_A_GCD = 64


class TooHardError(Exception):
    """A number whose factors are too large to find."""


def is_prime(number: int) -> bool:
    """The Miller-Rabin test, which these witnesses make exact up to 3E24."""
    if number < 2 or any(number % prime == 0 for prime in _WITNESSES):
        return number in _WITNESSES
    odd, twos = number - 1, 0
    while odd % 2 == 0:
        odd, twos = odd // 2, twos + 1
    return all(
        pow(witness, odd, number) == 1
        or any(pow(witness, odd << twice, number) == number - 1 for twice in range(twos))
        for witness in _WITNESSES
    )


def factors(number: int) -> Counter[int]:
    """Each prime factor with its power."""
    found: Counter[int] = Counter()
    for prime in _SMALL_PRIMES:
        while number % prime == 0:
            found[prime] += 1
            number //= prime
    left = [number] if number > 1 else []
    while left:
        part = left.pop()
        if is_prime(part):
            found[part] += 1
        else:
            divisor = _divisor(part)
            left += [divisor, part // divisor]
    return found


def _divisor(composite: int) -> int:
    """A divisor other than 1 and the number itself, by Pollard's rho method."""
    root = math.isqrt(composite)
    if root * root == composite:
        return root
    shift, batch = 1, _STEPS_TO_A_GCD
    slow = fast = 2
    steps = 0
    while steps < _MOST_STEPS:
        product = 1
        for _ in range(batch):
            slow = (slow * slow + shift) % composite
            fast = ((fast * fast + shift) ** 2 + shift) % composite
            product = product * (slow - fast) % composite
        steps += batch
        divisor = math.gcd(product, composite)
        if divisor == composite:
            # Every factor turned up in one batch, so start afresh and look at each step.
            shift, batch = shift + 1, 1
            slow = fast = 2
        elif divisor > 1:
            return divisor
    raise TooHardError
