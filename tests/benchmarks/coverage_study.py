"""How often the 95% intervals of `gpss experiment` hold an answer that is known exactly.

    python tests/benchmarks/coverage_study.py [--repeats 200] [--only CASE]... [MORE.toml]...

The cases are in coverage_cases.toml, and in any further files that are named. Each has a `model`,
or is `like` an earlier case and uses its model; a `measure`; its `truth`; the `options` of
`gpss.experiment`; and a `need`:

    cover          at least 90% of the intervals hold the truth, and at most 15% of studies warn
    cover or warn  at most 10% of the studies both miss the truth and give no warning
    nothing        no method can promise anything, and the case shows how bad it is

Repeat r uses seed r. The exit status is 1 if a case does not meet its need.
"""

import argparse
import sys
import time
import tomllib
from collections import Counter
from pathlib import Path
from typing import NamedTuple

import gpss

OWN_CASES = Path(__file__).with_name("coverage_cases.toml")


class Score(NamedTuple):
    """Shares of the repeats, and how often each code of warning came."""

    covered: float
    warned: float
    misled: float
    codes: Counter

    def meets(self, need):
        return {
            "cover": self.covered >= 0.9 and self.warned <= 0.15,
            "cover or warn": self.misled <= 0.1,
            "nothing": True,
        }[need]


def read_cases(path):
    cases = tomllib.loads(path.read_text("utf-8"))
    for case in cases.values():
        if "like" in case:
            case["model"] = cases[case["like"]]["model"]
    return cases


def score(case, seeds):
    model = gpss.parse(case["model"])
    covered = warned = misled = 0
    codes = Counter()
    for seed in seeds:
        experiment = gpss.experiment(
            model, measures=[case["measure"]], seed=seed, jobs=1, **case["options"]
        )
        estimate = experiment.scenarios[0].measures[case["measure"]]
        holds = estimate.low <= case["truth"] <= estimate.high
        covered += holds
        warned += bool(experiment.warnings)
        misled += not holds and not experiment.warnings
        codes.update({each.code for each in experiment.warnings})
    return Score(covered / len(seeds), warned / len(seeds), misled / len(seeds), codes)


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("more", nargs="*", type=Path, help="further files of cases")
    parser.add_argument("--repeats", type=int, default=200)
    parser.add_argument("--first-seed", type=int, default=1)
    parser.add_argument("--only", action="append", metavar="CASE")
    arguments = parser.parse_args()
    seeds = range(arguments.first_seed, arguments.first_seed + arguments.repeats)
    cases = [
        (name, case)
        for path in (OWN_CASES, *arguments.more)
        for name, case in read_cases(path).items()
        if not arguments.only or name in arguments.only
    ]
    if not cases:
        parser.error("no case has that name")
    print(f"{'case':<26}{'need':<15}{'covered':>8}{'warned':>8}{'misled':>8}{'CPU s':>7}")
    failed = 0
    for name, case in cases:
        began = time.process_time()
        found = score(case, seeds)
        is_met = found.meets(case["need"])
        failed += not is_met
        shares = f"{found.covered:>8.1%}{found.warned:>8.1%}{found.misled:>8.1%}"
        codes = ", ".join(f"{code} {count}" for code, count in found.codes.most_common())
        print(
            f"{name:<26}{case['need']:<15}{shares}{time.process_time() - began:>7.1f}"
            f"  {'ok  ' if is_met else 'FAIL'}  {codes}".rstrip(),
            flush=True,
        )
    print(f"{len(cases) - failed} of {len(cases)} cases meet their need, in {len(seeds)} repeats")
    return bool(failed)


if __name__ == "__main__":
    sys.exit(main())
