"""A queue runs while others wait at a GATE, a TEST and a SEIZE. The size is the number waiting."""

import simpy

from benchmarks.twins.mm1 import serve

SIZE = 10_000


def model(size, dialect="world", customers=None):
    exponential = "(Exponential(1,0,{}))" if dialect == "world" else "RVEXPO(1,{})"
    return f"""
        GENERATE  ,,,{size // 3}
        GATE LS   DOOR
        TERMINATE
        GENERATE  ,,,{size // 3}
        TEST G    X$STOCK,0
        TERMINATE
        GENERATE  ,,,{size - 2 * (size // 3) + 1}
        SEIZE     BRIDGE
        ADVANCE   1000000000
        RELEASE   BRIDGE
        TERMINATE
        GENERATE  {exponential.format(1.0)}
        QUEUE     LINE
        SEIZE     SERVER
        DEPART    LINE
        ADVANCE   {exponential.format(0.8)}
        RELEASE   SERVER
        TERMINATE 1
        START     {customers or 30 * size},NP
    """


def twin(size, seed):
    env = simpy.Environment()
    door, stock, bridge = env.event(), simpy.Container(env), simpy.Resource(env)

    def wait_for(event):
        yield event

    bridge.request()
    for _ in range(size // 3):
        for event in (door, stock.get(1), bridge.request()):
            env.process(wait_for(event))
    return serve(env, 30 * size, 0.8, seed)
