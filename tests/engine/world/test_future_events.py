"""The future events chain against a sorted list."""

from bisect import insort
from random import Random

import pytest

import gpss
from gpss.api import program_of
from gpss.engine import Simulation

DELAYS = {
    "exponential": lambda random: random.expovariate(1.0),
    "many ties": lambda random: float(random.randint(1, 5)),
    "all equal": lambda random: 1.0,
    "every scale": lambda random: 10.0 ** random.uniform(-12, 200),
    "near and far": lambda random: random.random() + 1e9 * (random.random() < 0.2),
}


@pytest.mark.parametrize("delay", DELAYS.values(), ids=DELAYS)
def test_events_leave_by_time_and_then_in_the_order_of_scheduling(delay):
    machine = Simulation(program_of(gpss.parse("SHOW 0"))).machine
    future, random, expected = machine.future, Random(1), []
    # The chain grows to thousands, holds, drains and grows again.
    for chance_of_adding in [0.9] * 4000 + [0.5] * 4000 + [0.05] * 4000 + [0.7] * 2000 + [0] * 999:
        if random.random() < chance_of_adding:
            x = machine.population.create(machine.end, 0.0)
            machine.schedule(x, delay(random))
            insort(expected, (x.due, x.number, x))
        elif expected and random.random() < 0.3:
            future.remove(expected.pop(random.randrange(len(expected)))[2])
        elif expected:
            due, _, x = expected.pop(0)
            assert future.first() is x
            assert future.take_until(due) is x
            machine.clock = due
        assert future.size == len(expected)
    assert set(future.members()) == {x for _, _, x in expected}
