"""Measures the harm of GPSS World's related streams: `python tests/benchmarks/related_streams.py`.

An M/M/1 queue at a load of 0.8 draws its arrivals from one stream and its services from another.
The two seeds stand in a given ratio. Each figure is the mean wait over many such pairs of seeds,
as a difference in per cent from that with unrelated seeds, with its standard error. It takes about
two minutes on the compiled engine.
"""

import random
import statistics

import gpss

CUSTOMERS_FOR_A_FIGURE = 1_000_000
LENGTHS = (500, 5_000, 50_000)
RATIOS = (
    (1, 1), (1, 2), (2, 1), (1, 3), (3, 1), (1, 4), (4, 1), (1, 5), (2, 3), (3, 2), (1, 6), (1, 7),
    (1, 8), (2, 5), (3, 4), (3, 5), (1, 16), (4, 5), (5, 7), (1, 100),
)  # fmt: skip
DRIFTS = (0.01, 0.03, 0.1, 0.3, 0.999)

# `drift` is the share of the customers who take an extra number from the services' stream.
QUEUE = """
        GENERATE  (Exponential(1,0,1.25))
        QUEUE     Line
        SEIZE     Desk
        DEPART    Line
        ADVANCE   (Exponential(2,0,1))
        RELEASE   Desk
        TEST L    (Uniform(3,0,1)),{drift},Done
        SAVEVALUE Unused,(Uniform(2,0,1))
Done    TERMINATE 1
"""
RUN = """
        RMULT     {0},{1},{2}
        CLEAR
        START     {length},NP
        SHOW      QT$Line
"""


def mean_wait(ratio, length, drift=0.0, effort=1):
    """The mean wait and its standard error. With no ratio, the seeds are unrelated."""
    chosen = random.Random(f"{ratio} {length} {drift}")
    text = QUEUE.format(drift=drift)
    for _ in range(effort * CUSTOMERS_FOR_A_FIGURE // length):
        base, second, third = (chosen.randrange(1, 20_000_000) for _ in range(3))
        seeds = (base * ratio[0], base * ratio[1]) if ratio else (base, second)
        text += RUN.format(*seeds, third, length=length)
    waits = [float(line) for line in gpss.run(gpss.parse(text)).journal]
    return statistics.mean(waits), statistics.stdev(waits) / len(waits) ** 0.5


def print_row(title, fair_waits, ratio, drift=0.0):
    cells = []
    for length, fair in zip(LENGTHS, fair_waits, strict=True):
        mean, error = mean_wait(ratio, length, drift)
        cells.append(f"{100 * (mean / fair - 1):+7.1f} +-{100 * error / fair:4.1f}")
    print(f"{title:<22}", *cells, flush=True)


def main():
    fair_waits = [mean_wait(None, length, effort=5)[0] for length in LENGTHS]
    print(f"{'customers':<22}", *(f"{length:14,}" for length in LENGTHS))
    print(f"{'unrelated: mean wait':<22}", *(f"{wait:14.3f}" for wait in fair_waits))
    for ratio in RATIOS:
        print_row("seeds {}:{}".format(*ratio), fair_waits, ratio)
    for drift in DRIFTS:
        print_row(f"seeds 1:2, drift {drift:.0%}", fair_waits, (1, 2), drift)


if __name__ == "__main__":
    main()
