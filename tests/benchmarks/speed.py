"""Prints the tables of docs/performance.md. Run it where gpss is installed, compiled:

    python tests/benchmarks/speed.py [PART]...

The parts are cimba, simpy, lines, cliffs, scaling, memory and commands. With none, all are run,
which takes about five minutes. `--against PYTHON` instead compares this gpss with the one that is
installed for another interpreter, such as the last release.

Each figure is a ratio of CPU times (of wall times, for workers), and a median of several turns in
which the two sides alternate.
"""

import gc
import importlib.util
import os
import resource
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
import tracemalloc
from functools import partial
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parent.parent))

import gpss
from benchmarks import long_lines
from benchmarks.twins import blocked, hold, job_shop, mixed, mm1
from gpss.engine.core import machine

TURNS = int(os.environ.get("TURNS", "3"))
ROOT = Path(__file__).parent.parent.parent
BARBER = ROOT / "models" / "barber.gps"
GPSS = ["-P", "-m", "gpss"]
TWINS = {"M/M/1": mm1, "Job shop": job_shop, "Hold": hold, "Mixed": mixed, "Blocked": blocked}
# What another interpreter runs to time a model. Both sides of a comparison are warmed up alike.
TIMED = """
import sys, time, gpss
action, text, dialect = sys.argv[1:]
gpss.run(gpss.parse(" GENERATE 1\\n TERMINATE 1\\n START 1", dialect=dialect))
began = time.process_time()
model = gpss.parse(text, dialect=dialect)
if action == "run":
    gpss.run(model)
elif action == "experiment":
    gpss.experiment(model, n=2, jobs=1)
print(time.process_time() - began)
"""


def seconds(action):
    """The CPU time of an action, and its result, which is kept so that freeing it is not timed."""
    gc.collect()  # or one side would pay for the other's garbage
    began = time.process_time()
    kept = action()
    return time.process_time() - began, kept


def timed(action):
    return lambda: seconds(action)[0]


def child_seconds(command):
    def used():
        usage = resource.getrusage(resource.RUSAGE_CHILDREN)
        return usage.ru_utime + usage.ru_stime

    before = used()
    subprocess.run(command, check=True, capture_output=True)
    return used() - before


def wall_seconds(command):
    began = time.perf_counter()
    subprocess.run(command, check=True, capture_output=True)
    return time.perf_counter() - began


def timed_elsewhere(python, action, text, dialect="world", **options):
    """What times a run or an experiment in another process."""
    command = [*python, "-c", TIMED, action, text, dialect]
    return lambda: float(subprocess.run(command, check=True, capture_output=True, **options).stdout)


def compare(title, above, below, unit="s", turns=TURNS):
    """Print a row with the medians of two measurements, and the median of their ratios."""
    pairs = [(above(), below()) for _ in range(turns)]
    ratio = statistics.median(first / second for first, second in pairs)
    first, second = map(statistics.median, zip(*pairs, strict=True))
    print(f"| {title} | {first:.3g} {unit} | {second:.3g} {unit} | {ratio:.3g} |", flush=True)


def running(text, dialect="world"):
    """What times the translation and the run of a model."""
    return timed(lambda: gpss.run(gpss.parse(text, dialect=dialect)))


def per_entry(text, dialect="world"):
    def nanoseconds():
        model = gpss.parse(text, dialect=dialect)
        taken, results = seconds(lambda: gpss.run(model))
        return 1e9 * taken / sum(block.entries for block in results.blocks)

    return nanoseconds


def long_model(blocks):
    """The text of a model of about so many blocks, for timing translation."""
    steps = (
        f"AT{at} SEIZE DESK{at}\n ADVANCE 5,2\n RELEASE DESK{at}\n TRANSFER .1,,AT{at}\n"
        for at in range(blocks // 4)
    )
    return f" GENERATE 10\n{''.join(steps)} TERMINATE 1\n START 1\n"


def cimba(folder):
    if importlib.util.find_spec("cimba") is None:
        print("| cimba is not installed: `pip install '.[benchmark]'` | | | |")
        return
    from benchmarks.twins.mm1_in_cimba import mean_lines

    def replicated(customers, count):
        model = gpss.parse(mm1.model(customers))
        return timed(lambda: gpss.experiment(model, measures=["QA$Line"], n=count, jobs=1))

    mean_lines(10.0, 2)  # cimba compiles its model, and gpss imports SciPy: neither is timed
    replicated(10, 2)()
    long, short = timed(lambda: mean_lines(1e6, 1)), timed(lambda: mean_lines(26.0, 10_000))
    turns = 3 * TURNS
    compare("A million customers: gpss / cimba", running(mm1.model(10**6)), long, turns=turns)
    compare("10,000 replications of 26: gpss / cimba", replicated(26, 10_000), short, turns=turns)


def simpy(folder):
    def twin(case, size):
        return timed(lambda: case.twin(size, 1))

    for title, case in TWINS.items():
        size = case.SIZE // 4 if case in (mm1, hold) else case.SIZE
        compare(f"{title}: SimPy / gpss", twin(case, size), running(case.model(size)))
    for part in ("gpss", "grammar"):
        shutil.copytree(ROOT / part, Path(folder, part), ignore=shutil.ignore_patterns("*.so"))
    uncompiled = timed_elsewhere([sys.executable], "run", mm1.model(50_000), cwd=folder)
    compare("M/M/1: SimPy / gpss uncompiled", twin(mm1, 50_000), uncompiled)


def lines(folder):
    def waiting(idiom, size, dialect):
        model = gpss.parse(long_lines.model(idiom, size), dialect=dialect)
        return timed(lambda: gpss.run(model))

    for idiom, (dialects, _) in long_lines.IDIOMS.items():
        for dialect in dialects:
            sizes = (waiting(idiom, size, dialect) for size in (30_000, 3000))
            compare(f"{idiom} ({dialect}): 30,000 / 3,000 waiting", *sizes)


def cliffs(folder):
    model = gpss.parse(mm1.model(300_000))

    def traced():
        session = gpss.Session(model)
        session.trace(transactions=[7])
        session.run()

    def drawing(mean):
        return running(f"GENERATE 1\nASSIGN 1,(Poisson(1,{mean}))\nTERMINATE 1\nSTART 50000,NP")

    compare("A trace of one transaction / no trace", timed(traced), timed(lambda: gpss.run(model)))
    compare("POISSON: a mean of 701 / of 700", drawing(701), drawing(700))


def scaling(folder):
    sizes = (running(mm1.model(size)) for size in (10**7, 10**6))
    compare("M/M/1: 10,000,000 / 1,000,000 customers", *sizes)
    for few in (100, 1000, 10_000):
        sizes = (per_entry(hold.model(size, 10**6 // size)) for size in (10 * few, few))
        compare(f"Hold, per entry: {10 * few:,} / {few:,} scheduled", *sizes, unit="ns")
    for dialect in ("world", "h"):
        sizes = (per_entry(blocked.model(size, dialect, 10**6), dialect) for size in (10**5, 10**4))
        compare(f"Blocked ({dialect}), per entry: 100,000 / 10,000 waiting", *sizes, unit="ns")

    def translating(blocks):
        text = long_model(blocks)
        return timed(lambda: gpss.parse(text))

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
    compare("Peak memory, M/M/1: 10,000,000 / 1,000,000 customers", *sizes, unit="kB", turns=1)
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
    one = [sys.executable, *GPSS, "run", BARBER]
    libraries = [sys.executable, "-c", "import lark, rich.console"]
    child_seconds(one)  # the first run ever builds the parser's tables
    compare(
        "`gpss run` of the barber / importing Lark and Rich",
        lambda: child_seconds(one),
        lambda: child_seconds(libraries),
    )
    many = [sys.executable, *GPSS, "experiment", BARBER, "-n", "1000"]
    compare(
        "1,000 replications of the barber / one run",
        lambda: child_seconds(many),
        lambda: child_seconds(one),
    )
    path = Path(folder, "long.gps")
    path.write_text(mm1.model(10**6))
    long = [sys.executable, *GPSS, "experiment", path, "-n", "20", "--jobs"]
    compare(
        "A long experiment: one worker / two",
        lambda: wall_seconds([*long, "1"]),
        lambda: wall_seconds([*long, "2"]),
    )


def against(other):
    """The twins, replications, translation and start-up, here and in another install."""
    pythons = [sys.executable, "-P"], [other, "-P", "-E"]  # it must not inherit our PYTHONPATH
    for title, case in TWINS.items():
        compare(title, *(timed_elsewhere(each, "run", case.model(case.SIZE)) for each in pythons))
    in_h = blocked.model(blocked.SIZE, "h")
    compare("Blocked, in H", *(timed_elsewhere(each, "run", in_h, "h") for each in pythons))
    long = mm1.model(2 * 10**6)
    compare("Two replications", *(timed_elsewhere(each, "experiment", long) for each in pythons))
    for dialect in ("world", "h"):
        sides = (timed_elsewhere(each, "parse", long_model(4000), dialect) for each in pythons)
        compare(f"Translation ({dialect})", *sides)

    def commands_of(*arguments):
        return (partial(child_seconds, [*python, *GPSS, *arguments]) for python in pythons)

    compare("1,000 replications", *commands_of("experiment", BARBER, "-n", "1000"))
    compare("Start-up", *commands_of("run", BARBER), turns=5 * TURNS)


PARTS = {part.__name__: part for part in (cimba, simpy, lines, cliffs, scaling, memory, commands)}

if __name__ == "__main__":
    if machine.__file__.endswith(".py"):
        sys.exit("This gpss is not compiled. Install it with `pip install .`, with a C compiler.")
    gpss.run(gpss.parse(mm1.model(1)))  # so that no figure pays for imports
    print("| Comparison | First | Second | Ratio |\n|---|--:|--:|--:|")
    if sys.argv[1:2] == ["--against"]:
        against(sys.argv[2])
    else:
        for name in sys.argv[1:] or PARTS:
            with tempfile.TemporaryDirectory() as scratch:
                PARTS[name](scratch)
