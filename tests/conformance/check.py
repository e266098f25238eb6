"""Compare gpss with the reports that GPSS World and GPSS/H printed for published models.

cases.jsonl points at each model and its report by repository, commit and path. They belong to
their authors, so they are read from clones and never copied into this project. Each pair is
given to `gpss compare`. docs/compatibility.md has the figures. This is no part of CI.
"""

import argparse
import os
import subprocess
import sys
import tempfile
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parent.parent))
from conformance.published import UnavailableError, cases, clone, git_folder, lay_out

# -P keeps the current folder off the path, so that the installed gpss is the one that runs.
COMPARE = [sys.executable, "-P", "-m", "gpss", "compare", "model.gps", "report.txt"]


def judge(case, repositories, home):
    """The verdict on one case, and what `gpss compare` said."""
    folder = home / case["id"]
    try:
        lay_out(repositories, case, folder)
    except UnavailableError as error:
        return "unavailable", str(error)
    command = [*COMPARE, "-c", case["command"]] if "command" in case else COMPARE
    done = subprocess.run(
        command, cwd=folder, capture_output=True, encoding="utf-8", errors="replace", check=False
    )
    if done.returncode == 0:
        return "exact", ""
    return ("differ", done.stdout) if done.stdout else ("failed", done.stderr)


def arguments(words):
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("repositories", type=Path, help="a folder of clones, named owner+name")
    parser.add_argument("only", nargs="*", help="ids of cases, or the dialect `world` or `h`")
    parser.add_argument("--clone", action="store_true", help="first clone those that it lacks")
    parser.add_argument("--host", default="https://github.com", help="where to clone from")
    parser.add_argument("--keep", type=Path, help="leave each case's files in this folder")
    return parser.parse_args(words)


def main(words, every_case):
    options = arguments(words)
    chosen = [
        case
        for case in every_case
        if not options.only or case["id"] in options.only or case["dialect"] in options.only
    ]
    for name in sorted({case["repo"] for case in chosen}):
        if options.clone and git_folder(options.repositories, name) is None:
            try:
                clone(options.repositories, name, options.host)
            except UnavailableError as error:
                print(f"cannot clone {name}: {error}", file=sys.stderr)
    tally = Counter()
    with tempfile.TemporaryDirectory() as scratch, ThreadPoolExecutor(os.cpu_count()) as pool:
        home = options.keep or Path(scratch)
        verdicts = pool.map(lambda case: judge(case, options.repositories, home), chosen)
        for case, (verdict, said) in zip(chosen, verdicts, strict=True):
            tally[verdict] += 1
            if verdict != "exact":
                print(f"== {case['id']} ({case['dialect']})\n{said.rstrip()}\n")
    counts = ", ".join(f"{count} {verdict}" for verdict, count in tally.most_common())
    print(f"{len(chosen)} cases: {counts}")
    return 0 if set(tally) == {"exact"} else 1


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:], cases()))
