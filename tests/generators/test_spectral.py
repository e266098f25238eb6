"""The spectral test, against Table 1 of Knuth's section 3.3.4 and against a search by force."""

import itertools

import pytest

from gpss.generators.kinds import Settings, make_generator
from gpss.generators.spectral import DIMENSIONS, Lattice, widest_planes

RANDU = "-g multiplicative -a 65539 -m 2^31 --seed 1"


@pytest.mark.parametrize(
    ("kind", "multiplier", "modulus", "squares"),
    [
        ("multiplicative", (65539,), (2**31,), [536936458, 118, 116, 116, 116]),
        ("linear", (69069,), (2**32,), [4243209856, 2072544, 52804, 6990, 242]),
        ("linear", (1664525,), (2**32,), [4938916874, 2322494, 63712, 4092, 1038]),
        ("multiplicative", (16807,), (2**31 - 1,), [282475250, 408197, 21682, 4439, 895]),
        ("multiplicative", (48271,), (2**31 - 1,), [1990735345, 1433881, 47418, 4404, 1402]),
        ("combined", (48271, 40692), (2**31 - 1, 2**31 - 249), [3194548, 1611610]),
    ],
)
def test_published_figures(kind, multiplier, modulus, squares):
    increment = (1,) if kind == "linear" else ()
    settings = Settings(multiplier, increment, modulus, seed=(1,) * len(modulus))
    lattice = make_generator(kind, settings).lattice()
    found = [widest_planes(lattice, dimension).nu_squared for dimension in DIMENSIONS]
    assert found[-len(squares) :] == squares


def test_the_merits_of_the_minimal_standard():
    merits = [widest_planes(Lattice(16807, 2**31 - 1), each).merit for each in DIMENSIONS]
    assert merits == pytest.approx([0.41, 0.51, 1.08, 3.22, 1.73], abs=0.006)


def test_every_multiplier_of_a_small_modulus():
    vectors = [s for s in itertools.product(range(-5, 6), repeat=3) if any(s)]
    for a in range(1, 61):
        duals = (s for s in vectors if (s[0] + s[1] * a + s[2] * a * a) % 61 == 0)
        shortest = min(sum(x * x for x in s) for s in duals)
        assert widest_planes(Lattice(a, 61), 3).nu_squared == shortest


def test_randu_fails_plainly(command):
    printed = command(f"random test {RANDU}").stdout
    assert "In 3 dimensions all points lie on 15 planes" in printed
    assert printed.splitlines()[-1].startswith("Overall: the generator fails")


@pytest.mark.parametrize("generator", ["world", "h"])
def test_the_generators_of_models_pass(command, generator):
    assert "Verdict: not rejected" in command(f"random test -g {generator} --test spectral").stdout


@pytest.mark.parametrize("numbers", [".1 .5 .7", "-g pcg64"])
def test_it_needs_a_congruential_generator(command, numbers):
    assert "congruential" in command(f"random test {numbers} --test spectral", 2).stderr
