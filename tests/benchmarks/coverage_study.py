"""How often the 95% intervals of `gpss experiment` cover the true wait of an M/M/1 queue.

    python tests/benchmarks/coverage_study.py [--repeats 100] [--jobs N]

At a load of 0.7 and a mean service of 1 the queue forgets its state in about
1 / (1 - sqrt(0.7))**2 = 37 units of time. Each replication or batch lasts over 250 times that, and
the warm-up over 10 times, so observations are nearly unbiased, independent and normal.
Repeat r uses seed r.
"""

import argparse
from statistics import fmean

import gpss

LOAD = 0.7
TRUE_WAIT = LOAD / (1.0 - LOAD)
WARMUP, PERIOD, PERIODS = 500, 10_000, 20
MODEL = f"""
Length  EQU       1
        GENERATE  (Exponential(1,0,1/{LOAD}))
        QUEUE     Line
        SEIZE     Server
        DEPART    Line
        ADVANCE   (Exponential(2,0,1))
        RELEASE   Server
        TERMINATE
        GENERATE  Length
        TERMINATE 1
        START     1
"""
METHODS = {
    "replications": {"n": PERIODS, "warmup": WARMUP, "set": {"Length": WARMUP + PERIOD}},
    "batches": {"n": PERIODS, "warmup": WARMUP, "set": {"Length": WARMUP + PERIODS * PERIOD}},
    "cycles": {"set": {"Length": PERIODS * PERIOD}},
}


def intervals(method, repeats, jobs):
    model = gpss.parse(MODEL)
    for seed in range(1, repeats + 1):
        options = {"method": method, "seed": seed, "jobs": jobs, **METHODS[method]}
        experiment = gpss.experiment(model, measures=["QT$Line"], **options)
        yield experiment.scenarios[0].measures["QT$Line"]


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--repeats", type=int, default=100)
    parser.add_argument("--jobs", type=int)
    arguments = parser.parse_args()
    print(f"M/M/1 at load {LOAD}; the true wait is {TRUE_WAIT:.4f}")
    print(f"{'method':<14}{'covered':>12}{'mean':>9}{'half-width':>12}")
    for method in METHODS:
        found = list(intervals(method, arguments.repeats, arguments.jobs))
        covered = sum(each.low <= TRUE_WAIT <= each.high for each in found)
        mean = fmean(each.mean for each in found)
        half = fmean(each.high - each.mean for each in found)
        print(
            f"{method:<14}{f'{covered} of {len(found)}':>12}{mean:>9.4f}{half:>12.4f}", flush=True
        )


if __name__ == "__main__":
    main()
