"""Long lines keep their order, though their members find their places by short cuts."""

from bisect import insort
from random import Random

import pytest

import gpss
from gpss.api import program_of
from gpss.engine import Simulation
from gpss.engine.core.chain import Chain
from gpss.randomness import WorldStream
from support import run


@pytest.mark.parametrize("priorities", [1, 3, 100, 10**6])
def test_a_chain_is_ordered_by_priority_and_then_by_arrival(priorities):
    machine = Simulation(program_of(gpss.parse("SHOW 0"))).machine
    chain, random, expected = Chain(), Random(1), []
    for chance_of_adding in [0.9] * 1500 + [0.5] * 1500 + [0.1] * 1500 + [0.8] * 500:
        if random.random() < chance_of_adding:
            x = machine.population.create(machine.end, float(random.randrange(priorities)))
            machine.line_up(chain, x)
            insort(expected, (-x.priority, x.number, x))
        elif expected:
            chain.remove(expected.pop(random.choice([0, random.randrange(len(expected))]))[2])
        if random.random() < 0.02:
            assert chain.members() == [x for _, _, x in expected]


def test_thousands_of_ties_are_each_drawn_from_those_left():
    count = 5000
    results = run(f"""
        Turns   MATRIX     ,{count},1
                GENERATE   ,,,{count}
                ADVANCE    1
        Seen    MSAVEVALUE Turns,N$Seen,1,XN1
                TERMINATE  1
                START      {count},NP
    """)
    left, stream = list(range(1, count + 1)), WorldStream(1)
    order = [left.pop(stream.below(len(left))) for _ in range(count - 1)] + left
    for turn in (1, 2, 2049, 3000, 4999, 5000):
        assert results.value(f"Turns[{turn},1]") == order[turn - 1]


@pytest.mark.parametrize("dialect", ["world", "h"])
def test_a_small_demand_passes_large_ones_that_joined_the_line_before_it(dialect):
    # All 4 units are taken at 0, and one is given back at 10, at 20, at 30 and at 40.
    results = run(
        """
        POOL    STORAGE   4
                GENERATE  ,,,1
                ENTER     POOL,4
        BACK    ADVANCE   10
                LEAVE     POOL
                TEST G    N$BACK,3,BACK
                TERMINATE
                GENERATE  ,,1,1
                ENTER     POOL,3
                SAVEVALUE LARGE,AC1
                TERMINATE 1
                GENERATE  ,,15,1
                ADVANCE   0
                ENTER     POOL,2
                SAVEVALUE SMALL,AC1
                ADVANCE   100
                LEAVE     POOL,2
                TERMINATE
                START     1,NP
        """,
        dialect,
    )
    assert results.savevalues == {"LARGE": 120, "SMALL": 20}
