import itertools
import math

import numpy as np
import pytest

from gpss.generators.periods import congruential_period, walk
from gpss.generators.primes import factors


def drawn(command, options):
    return [float(line) for line in command(f"random draw {options}").stdout.split()]


@pytest.mark.parametrize(
    ("options", "modulus", "states"),
    [
        ("-g multiplicative -a 13 -m 2^6 --seed 1", 64, [13, 41, 21, 17]),
        ("-g additive -m 100 --seed 57,34,89,92,16", 100, [73, 7, 96, 88, 4]),
        ("-g mid-square --seed 7182", 10_000, [5811, 7677, 9363]),
        ("-g mid-square --seed 78 --digits 4", 10_000, [60, 36, 12, 1, 0]),
        # 3, 2, 6, 4 less 2, 4, 3, 1, modulo 6
        ("-g combined -a 3,2 -m 7,5 --seed 1,1", 7, [1, 4, 3, 3]),
        # 3 less 3 is 0, which stands for 6
        ("-g combined -a 3,3 -m 7,5 --seed 1,1", 7, [6]),
    ],
)
def test_teaching_generators_as_traced_by_hand(command, options, modulus, states):
    assert drawn(command, f"{options} -n {len(states)}") == [x / modulus for x in states]


def test_park_and_millers_check_value(command):
    last = drawn(command, "-g multiplicative -a 16807 -m 2^31-1 --seed 1 -n 10000")[-1]
    assert last == 1043618065 / (2**31 - 1)


def test_the_streams_of_models(command):
    m = 2**31 - 1
    assert drawn(command, "--stream 2 -n 1") == [2 * 397204094 % 2**20 / 10**6]
    assert drawn(command, "-g h -n 1") == [266301881 * pow(742938285, 100_001, m) % m / m]
    pcg64 = drawn(command, "-g pcg64 --seed 7 -n 3")
    assert pcg64 == pytest.approx(np.random.default_rng(7).random(3), abs=2**-48)


def test_working_and_the_warning_of_repeats(command):
    result = command("random draw -g linear -a 9 -c 5 -m 12 --seed 11 -n 5 --working")
    assert result.stdout.splitlines()[-1].split() == ["5", "8", "0.6667"]
    assert "repeat, with period 4" in result.stderr


def cycle_by_listing(a, c, m, x):
    seen = {}
    while x not in seen:
        seen[x] = len(seen)
        x = (a * x + c) % m
    return len(seen) - seen[x], seen[x]


@pytest.mark.parametrize("m", [2, 8, 12, 13, 16, 18, 27, 32])
def test_every_small_generator_against_a_listing(m):
    for a, c, seed in itertools.product(range(1, m), range(min(m, 4)), range(1, m)):
        expected = cycle_by_listing(a, c, m, seed)
        period = congruential_period(a, c, m, seed)
        assert period.cycle == expected
        assert walk(lambda x, a=a, c=c: (a * x + c) % m, seed) == expected
        if all(condition.holds for condition in period.conditions):
            assert expected == (period.longest, 0)
        elif c:
            assert expected[0] < m


@pytest.mark.parametrize(
    ("options", "period"),
    [
        ("-g world", 2**31 - 2),
        ("-g h", 2**31 - 2),
        ("-g pcg64", 2**128),
        ("-g multiplicative -a 65539 -m 2^31 --seed 1", 2**29),
        ("-g linear -a 6364136223846793005 -c 1 -m 2^64 --seed 0", 2**64),
        (
            "-g combined -a 40014,40692 -m 2147483563,2147483399 --seed 1,1",
            2147483562 * 2147483398 // 2,
        ),
        ("-g additive -m 10 --seed 0,1", 60),  # the last digits of the Fibonacci numbers
        ("-g mid-square --seed 6100", 4),  # 2100, 4100, 8100, 6100
    ],
)
def test_known_periods(command, options, period):
    assert f"Period: {period}\n" in command(f"random period {options}").stdout


def test_the_condition_that_fails_is_named(command):
    printed = command("random period -g linear -a 9 -c 5 -m 12 --seed 11").stdout
    assert "Longest possible: 12 (not reached)" in printed
    assert [line for line in printed.splitlines() if line.startswith("no ")] == [
        "no   every prime factor of m (2, 3) divides a - 1"
    ]


@pytest.mark.parametrize("primes", [(641, 6700417), (1009, 1009, 1013), (274177, 67280421310721)])
def test_factors(primes):
    assert sorted(factors(math.prod(primes)).elements()) == list(primes)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("-a 9", "it goes with --generator linear"),
        ("-g linear -a 9 -m 12", "needs --seed, --increment"),
        ("-g linear -a 12 -c 1 -m 12 --seed 1", "the multiplier must be from 1 to 11"),
        ("-g multiplicative -a 3 -m 7 --seed 0", "gives only zeros"),
        ("-g multiplicative -a 3 -m 9^999 --seed 1", "not a whole number from 0 to 2^256"),
        ("--seed -1", "`-1` is not a whole number"),
        ("--seed 1,2", "give one number for --seed"),
        ("--stream 0", "the stream must be from 1"),
        ("-g combined -a 3,2 -m 7 --seed 1,1", "for each of 2 to 8 parts"),
        ("-g mid-square --seed 123 --digits 3", "must be even"),
    ],
)
def test_constants_that_make_no_generator(command, options, cause):
    assert cause in command(f"random draw {options}", status=2).stderr
