"""How often `gpss experiment` finds the best of several near ties, and with how many runs.

    python tests/benchmarks/selection_study.py [--repeats 200]

The full grid is what it would take to give every scenario as many runs as the closest contenders
needed. Repeat r uses seed r. The exit status is 1 if a problem is solved less often than 95% of the
time by more than chance explains.
"""

import argparse
import sys
from statistics import fmean

from scipy.stats import binom

import gpss

# Scenario k costs a normal amount with the deviation 1. The best has the mean 0, two more have 0.3,
# and the rest lie further off. Their numbers are independent, which is the hard case.
SLIPPAGE = """
Choice  EQU       1
Mean    FUNCTION  Choice,L10
1,1.5/2,0.3/3,2/4,0/5,0.8/6,0.3/7,3/8,1/9,2.5/10,1.2
        GENERATE  ,,,1
        SAVEVALUE Cost,(Normal(1,FN$Mean,1))
        TERMINATE 1
        START     1
"""
# A newsvendor pays 1 for each paper and sells it for 2, and demand is uniform from 0 to 100. The
# mean profit, q - q^2/100, is 25 for 50 papers and 24 for 40 or 60, and its deviation is 32.
NEWSVENDOR = """
Papers  EQU       50
        GENERATE  ,,,1
        ASSIGN    Demand,(Uniform(1,0,100))
        SAVEVALUE Profit,(P$Demand-ABS(Papers-P$Demand))
        TERMINATE 1
        START     1
"""
# 2 erlangs are offered. By Erlang's formula, 5 lines lose 3.67% of the calls and 4 lose 9.52%.
EXCHANGE = """
Lines   STORAGE   1
Call    GENERATE  (Exponential(1,0,1))
        ASSIGN    Talk,(Exponential(2,0,2))
        GATE SNF  Lines,Lost
        ENTER     Lines
        ADVANCE   P$Talk
        LEAVE     Lines
        TERMINATE
Lost    TERMINATE
        GENERATE  210
        TERMINATE 1
        START     1
"""
PROBLEMS = {
    "ten normal costs": (
        SLIPPAGE,
        {"vary": {"Choice": "1..10"}, "minimise": "X$Cost", "independent": True},
        {"Choice": 4},
    ),
    "newsvendor": (
        NEWSVENDOR,
        {"vary": {"Papers": "10..90:10"}, "maximise": "X$Profit"},
        {"Papers": 50},
    ),
    "lines for a loss of 4.2%": (
        EXCHANGE,
        {
            "vary": {"Lines": "1..10"},
            "minimise": "Lines",
            "subject_to": "N$Lost/N$Call<=4.2%",
            "warmup": 10,
            "average": "pooled",
        },
        {"Lines": 5},
    ),
}


def attempt(model, options, truth, seed):
    """Whether the true best was named, and was named alone; and the runs of each scenario."""
    goal = options.get("minimise") or options["maximise"]
    found = gpss.experiment(model, measures=[goal], seed=seed, jobs=1, **options)
    is_named = bool(found.best) and found.scenarios[found.best.scenario].set == truth
    sizes = [each.measures[goal].n for each in found.scenarios]
    return is_named, is_named and not found.best.contenders, sum(sizes), max(sizes) * len(sizes)


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--repeats", type=int, default=200)
    repeats = parser.parse_args().repeats
    print(f"{'problem':<28}{'found':>8}{'alone':>8}{'runs':>8}{'full grid':>11}")
    failed = False
    for name, (text, options, truth) in PROBLEMS.items():
        model = gpss.parse(text)
        attempts = [attempt(model, options, truth, seed) for seed in range(1, repeats + 1)]
        found, alone, runs, grid = map(fmean, zip(*attempts, strict=True))
        failed |= binom.cdf(round(found * repeats), repeats, 0.95) < 0.01
        print(f"{name:<28}{found:>8.1%}{alone:>8.1%}{runs:>8,.0f}{grid:>11,.0f}", flush=True)
    return int(failed)


if __name__ == "__main__":
    sys.exit(main())
