"""Run the main commands of the installed gpss, as a user would, in an empty folder.

It needs nothing but gpss, so it serves for any wheel on any system.
"""

import argparse
import json
import subprocess
import sys
import tempfile
from pathlib import Path

# Arrivals at 10, 20 and 30 each need 15 of the one clerk, so the third leaves at 55.
MODEL = """\
; Очередь к окну
 GENERATE 10
 QUEUE Очередь
 SEIZE Clerk
 DEPART Очередь
 ADVANCE 15
 RELEASE Clerk
 TERMINATE 1
 START 3
"""
TIMES = "\n".join(str(round(1 + (number * 37 % 101) / 7, 2)) for number in range(60))


def gpss(folder: Path, *arguments: str, status: int = 0) -> str:
    """What the command prints on both streams. Any other exit status ends the check."""
    print("gpss", *arguments, flush=True)
    command = [sys.executable, "-P", "-m", "gpss", *arguments]
    done = subprocess.run(command, cwd=folder, input=b"", capture_output=True, timeout=300)
    output, errors = done.stdout.decode("utf-8-sig"), done.stderr.decode()
    if done.returncode != status or "Traceback" in errors:
        sys.exit(f"the exit status is {done.returncode}, not {status}:\n{errors}")
    return errors if status else output


def expect(wanted: str, output: str) -> None:
    if wanted not in " ".join(output.split()):
        sys.exit(f"{wanted!a} is not in the output:\n{output!a}")


def try_a_model_and_an_experiment(folder: Path, jobs: str) -> None:
    (folder / "clerk.gps").write_bytes(MODEL.encode("cp1251"))
    report = gpss(folder, "run", "clerk.gps")
    expect("0.000 55.000", report)
    expect("ОЧЕРЕДЬ", report)
    study = ["experiment", "clerk.gps", "-n", "4", "--jobs", jobs, "--measure", "FC$Clerk"]
    expect("FC$CLERK", gpss(folder, *study).upper())


def try_the_other_commands(folder: Path) -> None:
    gpss(folder, "--help")
    gpss(folder, "examples", "barber")
    gpss(folder, "check", "barber.gps")
    expect("BARBER", gpss(folder, "run", "barber.gps", "--html", "page.html"))
    expect("<svg", (folder / "page.html").read_text("utf-8"))
    expect("reports", " ".join(json.loads(gpss(folder, "run", "clerk.gps", "--format", "json"))))
    expect("ОЧЕРЕДЬ", gpss(folder, "run", "clerk.gps", "--format", "csv"))
    expect("Очередь к окну", gpss(folder, "text", "clerk.gps"))
    gpss(folder, "shell", "barber.gps")
    (folder / "times.txt").write_text(TIMES)
    expect("UNIFORM", gpss(folder, "fit", "times.txt").upper())
    gpss(folder, "random", "period", "--help")
    (folder / "slip.gps").write_text(" GENERAET 10\n")
    expect("slip.gps:1", gpss(folder, "run", "slip.gps", status=1))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--engine", choices=["compiled", "not compiled"], required=True)
    parser.add_argument("--jobs", default="2", help="worker processes for the experiment")
    parser.add_argument("--quick", action="store_true", help="only a model and an experiment")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        expect(f"({options.engine})", gpss(folder, "--version"))
        try_a_model_and_an_experiment(folder, options.jobs)
        if not options.quick:
            try_the_other_commands(folder)
    print("every command worked")


if __name__ == "__main__":
    main()
