"""Prints the tables of docs/performance.md. Run it where gpss is installed, compiled:

    python tests/benchmarks/speed.py [rivals] [scaling] [memory] [commands]

Each figure is a ratio of CPU times (of wall times, for workers) and a median of five turns, in
which the two sides alternate.
"""

import gc
import os
import resource
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
import tracemalloc
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parent.parent))

import gpss
from benchmarks.twins import blocked, hold, job_shop, mixed, mm1
from gpss.engine.core import machine

TURNS = int(os.environ.get("TURNS", "5"))
ROOT = Path(__file__).parent.parent.parent
GPSS = [sys.executable, "-P", "-m", "gpss"]
TIMED_RUN = """
import sys, time
from gpss import parse, run
began = time.process_time()
run(parse(sys.argv[1]))
print(time.process_time() - began)
"""


def seconds(action):
    gc.collect()  # or one side would pay for the other's garbage
    began = time.process_time()
    kept = action()  # so that freeing it is not timed
    return time.process_time() - began, kept


def child_seconds(command, **options):
    def used():
        usage = resource.getrusage(resource.RUSAGE_CHILDREN)
        return usage.ru_utime + usage.ru_stime

    before = used()
    subprocess.run(command, check=True, capture_output=True, **options)
    return used() - before


def wall_seconds(command):
    began = time.perf_counter()
    subprocess.run(command, check=True, capture_output=True)
    return time.perf_counter() - began


def compare(title, above, below, unit="s"):
    turns = [(above(), below()) for _ in range(TURNS)]
    ratio = statistics.median(first / second for first, second in turns)
    first, second = map(statistics.median, zip(*turns, strict=True))
    print(f"| {title} | {first:.3g} {unit} | {second:.3g} {unit} | {ratio:.3g} |", flush=True)


def running(text, dialect="world"):
    """Translation is timed too."""
    return lambda: seconds(lambda: gpss.run(gpss.parse(text, dialect=dialect)))[0]


def per_entry(text, dialect="world"):
    def nanoseconds():
        model = gpss.parse(text, dialect=dialect)
        taken, results = seconds(lambda: gpss.run(model))
        return 1e9 * taken / sum(block.entries for block in results.blocks)

    return nanoseconds


def saved(folder, text):
    path = Path(folder, f"model{len(os.listdir(folder))}.gps")
    path.write_text(text)
    return path


def rivals(folder):
    def rival(case, size=None):
        return lambda: seconds(lambda: case.twin(size or case.SIZE, 1))[0]

    cases = {"M/M/1": mm1, "Job shop": job_shop, "Hold": hold, "Mixed": mixed, "Blocked": blocked}
    for title, case in cases.items():
        compare(f"{title}: SimPy / gpss", rival(case), running(case.model(case.SIZE)))
    compare("Blocked, in H", rival(blocked), running(blocked.model(blocked.SIZE, "h"), "h"))
    for part in ("gpss", "grammar"):
        shutil.copytree(ROOT / part, Path(folder, part), ignore=shutil.ignore_patterns("*.so"))

    def uncompiled():
        command = [sys.executable, "-c", TIMED_RUN, mm1.model(200_000)]
        return float(subprocess.run(command, check=True, capture_output=True, cwd=folder).stdout)

    compare("M/M/1, uncompiled", rival(mm1, 200_000), uncompiled)


def scaling(folder):
    compare(
        "M/M/1: 10,000,000 / 1,000,000 customers", *(running(mm1.model(n)) for n in (10**7, 10**6))
    )
    for few in (100, 1000, 10_000, 100_000):
        holds = max(3_000_000, 100 * few)  # at least ten each, or making them is what is timed
        sizes = (per_entry(hold.model(size, holds // size)) for size in (10 * few, few))
        compare(f"Hold, per entry: {10 * few:,} / {few:,} scheduled", *sizes, unit="ns")
    for dialect in ("world", "h"):
        sizes = (per_entry(blocked.model(size, dialect, 10**6), dialect) for size in (10**5, 10**4))
        compare(f"Blocked ({dialect}), per entry: 100,000 / 10,000 waiting", *sizes, unit="ns")

    def translating(blocks):
        lines = (
            f"L{at} SEIZE F_{at}\n ADVANCE 5,2\n RELEASE F_{at}\n TRANSFER .1,,L{at}\n"
            for at in range(blocks // 4)
        )
        text = f" GENERATE 10\n{''.join(lines)} TERMINATE 1\n START 1\n"
        return lambda: seconds(lambda: gpss.parse(text))[0]

    compare("Translation: 10,000 / 1,000 blocks", translating(10_000), translating(1000))


def memory(folder):
    def peak(text):
        def kilobytes():
            model = gpss.parse(text)
            tracemalloc.start()
            gpss.run(model)
            used = tracemalloc.get_traced_memory()[1]
            tracemalloc.stop()
            return used / 1000

        return kilobytes

    peak(mm1.model(1))()
    sizes = (peak(mm1.model(size)) for size in (10**7, 10**6))
    compare("Peak memory, M/M/1: 10,000,000 / 1,000,000 customers", *sizes, unit="kB")
    live = """
        GENERATE  ,,,{}
        ASSIGN    1,(Uniform(1,0,1))
        ASSIGN    Weight,(Uniform(1,0,1))
        ADVANCE   100,50
        TERMINATE 1
        START     1,NP
    """
    each = (peak(live.format(200_000))() - peak(live.format(100_000))()) / 100
    print(f"| A live transaction with two parameters | {each:.0f} bytes | | |")


def commands(folder):
    barber = ROOT / "models" / "barber.gps"
    one, libraries = [*GPSS, "run", barber], [sys.executable, "-c", "import lark, rich.console"]
    child_seconds(one)  # the first run ever builds the parser's tables
    compare(
        "`gpss run` of the barber / importing Lark and Rich",
        lambda: child_seconds(one),
        lambda: child_seconds(libraries),
    )
    many = [*GPSS, "experiment", barber, "-n", "1000"]
    compare(
        "1,000 replications of the barber / one run",
        lambda: child_seconds(many),
        lambda: child_seconds(one),
    )
    long = [*GPSS, "experiment", saved(folder, mm1.model(10**6)), "-n", "30", "--jobs"]
    compare(
        "A long experiment: one worker / two",
        lambda: wall_seconds([*long, "1"]),
        lambda: wall_seconds([*long, "2"]),
    )
    model = gpss.parse(mm1.model(10**6))
    gpss.experiment(barber, n=2, jobs=1)
    compare(
        "M/M/1: a replication on PCG64 / a run",
        lambda: seconds(lambda: gpss.experiment(model, n=2, jobs=1))[0] / 2,
        running(mm1.model(10**6)),
    )


if __name__ == "__main__":
    if machine.__file__.endswith(".py"):
        sys.exit("This gpss is not compiled. Install it with `pip install .`, with a C compiler.")
    print("| Comparison | First | Second | Ratio |\n|---|--:|--:|--:|")
    for part in sys.argv[1:] or ("rivals", "scaling", "memory", "commands"):
        with tempfile.TemporaryDirectory() as scratch:
            globals()[part](scratch)
