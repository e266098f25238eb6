"""GPSS World's generator, and the methods that its reports confirm, traced from its numbers."""

from math import exp, floor, log, sqrt

import pytest

from gpss.randomness import WorldStream
from support import run

MILLIONTHS = [842366, 777717, 880991, 260493, 463553, 83898, 22383, 948592, 344245, 929906]
U = [each / 1e6 for each in MILLIONTHS]


@pytest.mark.parametrize(
    ("seed", "bound", "expected"),
    [
        (1, 1_000_000, MILLIONTHS),
        (1, 1000, [638, 428, 989, 351, 301]),
        (2, 1_000_000, [636156, 506859, 713406, 520986]),
    ],
)
def test_whole_numbers(seed, bound, expected):
    stream = WorldStream(seed)
    assert [stream.below(bound) for _ in expected] == expected


def _polar():
    a, b = 2 * U[0] - 1, 2 * U[1] - 1
    factor = sqrt(-2 * log(a * a + b * b) / (a * a + b * b))
    return [10 + 2 * a * factor, 10 + 2 * b * factor]


@pytest.mark.parametrize(
    ("call", "expected"),
    [
        ("Uniform(1,0,1)", U),
        ("Exponential(1,2,3)", [2 - 3 * log(u) for u in U]),
        ("Normal(1,10,2)", _polar()),
        # The products first fall below 1/e at the fourth number, and then at the sixth.
        ("Poisson(1,1)", [3, 1]),
        # Cheng's method rejects the first pair (W is -0.66, ln Z is -0.59) and takes the second.
        ("Gamma(1,0,2,5)", [2 * 5 * exp(log(U[2] / (1 - U[2])) / 3)]),
        ("Binomial(1,5,0.5)", [2, 3]),
        ("Geometric(1,0.1)", [floor(log(u) / log(0.9)) for u in U]),
    ],
)
def test_confirmed_method(call, expected):
    results = run("SHOW 0")
    assert [results.value(call) for _ in expected] == pytest.approx(expected)


def test_a_stream_counts_its_steps_since_the_latest_seed():
    stream = WorldStream(5)
    stream.uniform()
    stream.reseed(7)
    for _ in range(100):
        stream.uniform()
        stream.below(1000)
    assert stream.state == 7 * pow(397_204_094, stream.steps, 2**31 - 1) % (2**31 - 1)
