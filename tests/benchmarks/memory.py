"""Checks that memory stays flat in long loops: `python tests/benchmarks/memory.py`.

Each model is run by `gpss run` for some turns, and again for ten times as many. The peak resident
memory of the second run may be at most 1.3 times that of the first. It needs Linux or macOS.
"""

import os
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

MOST_GROWTH = 1.3


class Loop(NamedTuple):
    """A model with `{turns}` in it, and the turns of its shorter run."""

    name: str
    turns: int
    model: str


LOOPS = [
    Loop(
        "CLEAR and START, in GPSS/H",
        1000,
        """
         SIMULATE
         INTEGER    &RUN
         GENERATE   ,,,150
         ADVANCE    60,30
         TERMINATE
         GENERATE   2
         TERMINATE  1
         DO         &RUN=1,{turns}
         CLEAR
         START      1,NP
         ENDDO
         END
""",
    ),
    Loop(
        "CLEAR, RMULT and START, by DoCommand",
        500,
        """
Desks STORAGE 2
      GENERATE ,,,50
      ENTER Desks
      ADVANCE 60,30
      LEAVE Desks
      TERMINATE 1
EXPERIMENT Repeat(Left_) WHILE (Left_>0) DO BEGIN
  DoCommand("CLEAR OFF");
  DoCommand(Catenate("RMULT ",Left_));
  DoCommand("START 1,NP");
  Left_ = Left_-1;
END;
      CONDUCT Repeat({turns})
""",
    ),
    Loop(
        "Definitions and blocks, by DoCommand",
        500,
        """
      GENERATE 1
Gone  TERMINATE 1
EXPERIMENT Repeat(Left_) WHILE (Left_>0) DO BEGIN
  DoCommand(Catenate("Rate VARIABLE N$Gone+",Left_));
  DoCommand("SAVEVALUE Total+,V$Rate");
  Left_ = Left_-1;
END;
      CONDUCT Repeat({turns})
""",
    ),
    Loop(
        "Events under INTEGRATE",
        1000,
        """
Heat  EQU 90
Heat  INTEGRATE ((20-Heat)/50000)
      GENERATE 1
      TERMINATE 1
      START {turns},NP
""",
    ),
]


def peak_megabytes(model, folder):
    """The peak resident memory of a process that runs the model."""
    path = folder / "model.gps"
    path.write_text(model, encoding="utf-8")
    command = [sys.executable, "-P", "-m", "gpss", "run", str(path)]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL) as process:
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise SystemExit(f"this model did not run:\n{model}")
    return usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)


def main():
    print(f"{'Loop':40}{'Turns':>7}{'MB':>7}{'MB at ten times':>17}{'Ratio':>7}")
    ratios = []
    with tempfile.TemporaryDirectory() as folder:
        for loop in LOOPS:
            short, long = (
                peak_megabytes(loop.model.format(turns=turns), Path(folder))
                for turns in (loop.turns, 10 * loop.turns)
            )
            ratios.append(long / short)
            print(f"{loop.name:40}{loop.turns:7}{short:7.1f}{long:17.1f}{ratios[-1]:7.2f}")
    return int(max(ratios) > MOST_GROWTH)


if __name__ == "__main__":
    sys.exit(main())
