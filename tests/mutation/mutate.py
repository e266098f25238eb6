"""Plants small faults in the engine, one at a time, and counts how many the tests notice.

    python tests/mutation/mutate.py --seed 1

The tests are run once, to learn which of them reach each fault and how long they take. Then this
process is forked for each fault, and runs those tests until one fails.
docs/testing.md tells how to read the result.
"""

import argparse
import gc
import importlib
import os
import resource
import signal
import sys
import time
import traceback
from collections import Counter, defaultdict
from multiprocessing.sharedctypes import RawValue
from pathlib import Path
from random import Random

import pytest
from _pytest.runner import runtestprotocol
from mutants import LoadedFile, mutants_of

import gpss

ROOT = Path(__file__).resolve().parents[2]
SOURCES = ["gpss/engine/core", "gpss/engine/blocks"]
TESTS = [
    "tests/engine",
    "tests/experiments/test_sketch.py",
    "tests/session",
    "tests/reports/test_h_report.py",
    "tests/reports/test_world_report.py",
]
MOST_MEMORY = 3 << 30

# How the process of one mutant ends, by its exit status, unless a test hangs until SIGPROF.
SURVIVED, KILLED, OUT_OF_TIME, BROKEN = range(4)
VERDICTS = {SURVIVED: "survived", KILLED: "killed", OUT_OF_TIME: "survived its time"}


def _passes(test):
    return not any(report.failed for report in runtestprotocol(test, log=False))


def _remember_parsed_models():
    """Parsing takes most of a test's time and uses none of the engine, so it is done only once."""
    parse, models = gpss.parse, {}

    def remembering(*arguments, **options):
        key = repr((arguments, options))
        if key not in models:
            models[key] = parse(*arguments, **options)
        return models[key]

    gpss.parse = remembering


class MutationRun:
    """A plug-in of pytest, which takes over once the tests have been collected."""

    def __init__(self, mutants, seconds):
        self.mutants = mutants
        self.seconds = seconds
        self.files = {}
        self.costs = {}  # the processor time of each test
        self.reaching = defaultdict(list)  # the tests that reach each mutant, by its number
        self.killers = defaultdict(set)  # the tests that have killed a mutant, by its source file
        self.test_at_work = RawValue("i")  # its index, which a fork leaves for this process
        self.verdicts = Counter()

    def pytest_runtestloop(self, session):
        if session.testsfailed:
            pytest.exit("some tests could not be collected")
        self.files = {path: LoadedFile(path) for path in {each.path for each in self.mutants}}
        self._survey(session.items)
        gc.freeze()  # or the collector would make each fork copy all of the memory
        for number, mutant in enumerate(self.mutants):
            tests = self._in_order(self.reaching[number], self.killers[mutant.path])
            verdict = self._judge(mutant, tests)
            self.verdicts[verdict] += 1
            if verdict == "killed":
                self.killers[mutant.path].add(tests[self.test_at_work.value])
            else:
                place = f"{mutant.path.relative_to(ROOT).as_posix()}:{mutant.line}"
                print(f"{verdict}: {place} {mutant.function}: {mutant.change}", flush=True)
        return True

    def _survey(self, tests):
        """Run each test without a fault, and note the mutants' statements that it reaches."""
        reached = set()
        for path, file in self.files.items():
            own = [(at, each) for at, each in enumerate(self.mutants) if each.path == path]
            file.probe(own, reached.add)
        for test in tests:
            reached.clear()
            start = time.process_time()
            if not _passes(test):
                print(f"not used, since it fails without a fault: {test.nodeid}")
                continue
            self.costs[test] = time.process_time() - start
            for number in reached:
                self.reaching[number].append(test)
        for file in self.files.values():
            file.restore()
        print(f"{len(self.costs)} tests take {sum(self.costs.values()):.0f} s", flush=True)

    def _in_order(self, tests, killers):
        """The killers, and then the quickest. The files take turns, as each finds other faults."""
        spent, turn = Counter(), {}
        for test in sorted(tests, key=self.costs.get):
            spent[test.path] += self.costs[test]
            turn[test] = spent[test.path]
        return sorted(tests, key=lambda test: (test not in killers, turn[test]))

    def _judge(self, mutant, tests):
        if not tests:
            return "not reached"
        child = os.fork()
        if child == 0:
            status = BROKEN
            try:
                status = self._try(mutant, tests)
            except Exception:
                traceback.print_exc()
            finally:
                os._exit(status)
        status = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
        if status not in VERDICTS and status != -signal.SIGPROF:
            pytest.exit(f"{mutant.change} could not be tried in {mutant.function}")
        return VERDICTS.get(status, "hung")

    def _try(self, mutant, tests):
        """Plant the fault in this process, which is a fork, and run the tests."""
        if sys.platform == "linux":
            resource.setrlimit(resource.RLIMIT_DATA, (MOST_MEMORY, MOST_MEMORY))
        self.files[mutant.path].plant(mutant)
        for at, test in enumerate(tests):
            self.test_at_work.value = at
            if time.process_time() > self.seconds:
                return OUT_OF_TIME
            signal.setitimer(signal.ITIMER_PROF, 1.0 + 5.0 * self.costs[test])
            if not _passes(test):
                return KILLED
        return SURVIVED


def _options():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--seed", type=int, default=1, help="chooses the sample")
    parser.add_argument("--count", type=int, default=200, help="the size of the sample")
    parser.add_argument("--seconds", type=float, default=20, help="processor time for one mutant")
    parser.add_argument("--tests", nargs="+", default=TESTS, help="the test files and folders")
    parser.add_argument(
        "--only",
        nargs="+",
        metavar="PLACE",
        help="draw only from these files, lines or functions: scan.py, scan.py:57 or Scan.wake",
    )
    return parser.parse_args()


def _all_mutants():
    """Those of every source file, each of which is imported so that its code can be exchanged."""
    mutants = []
    for path in sorted(path for folder in SOURCES for path in (ROOT / folder).rglob("[!_]*.py")):
        module = importlib.import_module(".".join(path.relative_to(ROOT).with_suffix("").parts))
        if not path.samefile(module.__file__):
            sys.exit(f"{module.__file__} is in use: install this checkout editable and uncompiled")
        mutants += mutants_of(path)
    return mutants


def _places(mutant):
    return {mutant.path.name, f"{mutant.path.name}:{mutant.line}", mutant.function}


def main():
    options = _options()
    mutants = _all_mutants()
    if options.only:
        mutants = [each for each in mutants if not _places(each).isdisjoint(options.only)]
    if not mutants:
        sys.exit("there is nothing to mutate there")
    sample = Random(options.seed).sample(mutants, min(options.count, len(mutants)))
    print(f"{len(sample)} of {len(mutants)} mutants, seed {options.seed}", flush=True)

    os.chdir(ROOT)
    _remember_parsed_models()
    run = MutationRun(sorted(sample, key=lambda each: (each.path, each.line)), options.seconds)
    pytest.main(["-qq", "--tb=no", "-p", "no:cacheprovider", *options.tests], plugins=[run])
    if run.verdicts.total() < len(sample):
        sys.exit("the run did not finish")
    dead = run.verdicts["killed"] + run.verdicts["hung"]
    print(", ".join(f"{count} {verdict}" for verdict, count in run.verdicts.most_common()))
    print(f"{dead} of {len(sample)} died ({dead / len(sample):.1%}), equivalent mutants included")


if __name__ == "__main__":
    main()
