"""Three kinds of job, each on its own route through four groups of machines. The size is jobs."""

import random

import simpy

from benchmarks.twins.tally import Level, Table

SIZE = 100_000
CAPACITIES = (3, 2, 4, 3)
ROUTES = {1: (1, 2, 3), 2: (4, 1, 3, 2), 3: (3, 4)}
MEANS = {1: (2.5, 2.0, 3.0), 2: (2.0, 3.0, 2.5, 1.5), 3: (4.0, 3.5)}


def model(size):
    return f"""
Lathes  EQU       1
Drills  EQU       2
Mills   EQU       3
Saws    EQU       4
Lathes  STORAGE   3
Drills  STORAGE   2
Mills   STORAGE   4
Saws    STORAGE   3
Flow    TABLE     M1,5,5,20
Kind    FUNCTION  RN1,D3
0.3,1/0.8,2/1,3
First   FUNCTION  P$Job,L3
1,1/2,4/3,8
Steps   FUNCTION  P$Job,L3
1,3/2,4/3,2
Route   FUNCTION  P$Stage,L9
1,1/2,2/3,3/4,4/5,1/6,3/7,2/8,3/9,4
Mean    FUNCTION  P$Stage,L9
1,2.5/2,2/3,3/4,2/5,3/6,2.5/7,1.5/8,4/9,3.5
        GENERATE  (Exponential(1,0,1))
        ASSIGN    Job,FN$Kind
        PRIORITY  P$Job
        ASSIGN    Stage,FN$First
        ASSIGN    ToDo,FN$Steps
Next    ASSIGN    Group,FN$Route
        QUEUE     *Group
        ENTER     *Group
        DEPART    *Group
        ADVANCE   (Exponential(2,0,FN$Mean))
        LEAVE     *Group
        ASSIGN    Stage+,1
        LOOP      ToDo,Next
        TABULATE  Flow
        TERMINATE 1
        START     {size},NP
    """


def twin(size, seed):
    env, chance = simpy.Environment(), random.Random(seed)
    groups = [(simpy.PriorityResource(env, count), Level(env), Level(env)) for count in CAPACITIES]
    flow = Table(5, 5, 20)

    def job(kind):
        arrival = env.now
        for group, mean in zip(ROUTES[kind], MEANS[kind], strict=True):
            machines, line, busy = groups[group - 1]
            joined = line.enter()
            with machines.request(priority=-kind) as turn:
                yield turn
                line.leave(joined)
                busy.enter()
                yield env.timeout(chance.expovariate(1 / mean))
                busy.leave()
        flow.add(env.now - arrival)

    def source():
        for _ in range(size):
            yield env.timeout(chance.expovariate(1.0))
            u = chance.random()
            env.process(job(1 if u < 0.3 else 2 if u < 0.8 else 3))

    env.process(source())
    env.run()
    return {
        "TB$FLOW": flow.mean(),
        "QT1": groups[0][1].mean_time(),
        "SA3": groups[2][2].mean_content(),
    }
