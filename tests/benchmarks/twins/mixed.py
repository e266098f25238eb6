"""Preemption, SPLIT and ASSEMBLE, a user chain and a PLUS procedure. The size is orders.

An order's two halves are cut, on a saw that repairs interrupt, and painted, for which they wait on
a user chain. A procedure gives the time that packing takes.
"""

import random

import simpy

from benchmarks.twins.tally import Level, Table

SIZE = 100_000


def model(size):
    return f"""
Flow    TABLE     M1,2,2,20
PROCEDURE Packing(Weight) BEGIN
    TEMPORARY Minutes;
    Minutes = 0.2 + Weight / 20;
    IF (Weight > 8) THEN Minutes = Minutes # 1.5;
    RETURN Minutes;
END;
        GENERATE  (Exponential(1,0,1))
        ASSIGN    Mass,(Uniform(2,1,10))
        SPLIT     1,Paint
        QUEUE     Cutting
        SEIZE     Saw
        DEPART    Cutting
        ADVANCE   (Exponential(3,0,0.6))
        RELEASE   Saw
        TRANSFER  ,Unite
Paint   LINK      Drying,FIFO,Booth
Booth   SEIZE     Painter
        ADVANCE   (Exponential(4,0,0.7))
        RELEASE   Painter
        UNLINK    Drying,Booth,1
Unite   ASSEMBLE  2
        ADVANCE   (Packing(P$Mass))
        TABULATE  Flow
        TERMINATE 1

        GENERATE  ,,,1,1
Works   ADVANCE   (Exponential(5,0,5))
        PREEMPT   Saw,PR
        ADVANCE   (Exponential(5,0,0.5))
        RETURN    Saw
        TRANSFER  ,Works
        START     {size},NP
    """


def packing(weight):
    minutes = 0.2 + weight / 20
    return minutes * 1.5 if weight > 8 else minutes


def twin(size, seed):
    env, chance = simpy.Environment(), random.Random(seed)
    saw, painter = simpy.PreemptiveResource(env), simpy.Resource(env)
    cutting, sawing, drying, painting = (Level(env) for _ in range(4))
    flow, finished = Table(2, 2, 20), env.event()

    def cut():
        joined, left, rank = cutting.enter(), chance.expovariate(1 / 0.6), 2
        while left:
            with saw.request(priority=rank, preempt=False) as turn:
                try:
                    began = env.now
                    yield turn
                    if rank == 2:
                        cutting.leave(joined)
                    began = sawing.enter()
                    yield env.timeout(left)
                    left = 0
                except simpy.Interrupt:
                    left, rank = left - (env.now - began), 1  # and it goes first afterwards
                sawing.leave()

    def paint():
        drying.enter()
        with painter.request() as turn:
            yield turn
            drying.leave()
            painting.enter()
            yield env.timeout(chance.expovariate(1 / 0.7))
            painting.leave()

    def order():
        arrival, mass = env.now, chance.uniform(1, 10)
        yield env.process(cut()) & env.process(paint())
        yield env.timeout(packing(mass))
        flow.add(env.now - arrival)
        if flow.count == size:
            finished.succeed()

    def source():
        while True:
            yield env.timeout(chance.expovariate(1.0))
            env.process(order())

    def repairs():
        while True:
            yield env.timeout(chance.expovariate(1 / 5))
            with saw.request(priority=0) as turn:
                yield turn
                sawing.enter()
                yield env.timeout(chance.expovariate(1 / 0.5))
                sawing.leave()

    env.process(source())
    env.process(repairs())
    env.run(until=finished)
    return {
        "TB$FLOW": flow.mean(),
        "QT$CUTTING": cutting.mean_time(),
        "FR$SAW": 1000 * sawing.mean_content(),
        "CA$DRYING": drying.mean_content(),
    }
