"""Transactions that loop through a random ADVANCE ten times each. The size is their number."""

import random

import simpy

SIZE = 100_000


def model(size, until=10):
    return f"""
        GENERATE  ,,,{size}
Again   ADVANCE   (Exponential(1,0,1))
        TRANSFER  ,Again
        GENERATE  {until}
        TERMINATE 1
        START     1,NP
    """


def twin(size, seed):
    env, draw = simpy.Environment(), random.Random(seed).expovariate
    holds = 0

    def holder():
        nonlocal holds
        while True:
            holds += 1
            yield env.timeout(draw(1.0))

    for _ in range(size):
        env.process(holder())
    env.run(until=10)
    return {"N$AGAIN": holds}
