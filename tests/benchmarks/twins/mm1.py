"""M/M/1 at load 0.9, with QUEUE and DEPART. The size is the number of customers."""

import random

import simpy

from benchmarks.twins.tally import Level

SIZE = 1_000_000


def model(size):
    return f"""
        GENERATE  (Exponential(1,0,1))
        QUEUE     Line
        SEIZE     Server
        DEPART    Line
        ADVANCE   (Exponential(2,0,0.9))
        RELEASE   Server
        TERMINATE 1
        START     {size},NP
    """


def twin(size, seed):
    return serve(simpy.Environment(), size, 0.9, seed)


def serve(env, customers, load, seed):
    draw = random.Random(seed).expovariate
    server, line, busy = simpy.Resource(env), Level(env), Level(env)

    def customer():
        arrival = line.enter()
        with server.request() as turn:
            yield turn
            line.leave(arrival)
            busy.enter()
            yield env.timeout(draw(1 / load))
            busy.leave()

    def source():
        for _ in range(customers):
            yield env.timeout(draw(1.0))
            env.process(customer())

    env.process(source())
    env.run()
    return {"QT$LINE": line.mean_time(), "FR$SERVER": 1000 * busy.mean_content()}
