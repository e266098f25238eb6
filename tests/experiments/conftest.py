import json
import shlex
from textwrap import dedent

import pytest

from support import cli

SINGLE_SERVER = """
    Gap     EQU       2
    Service EQU       1
    Length  EQU       1000
    Desks   STORAGE   1
    Arrive  GENERATE  (Exponential(1,0,Gap))
            QUEUE     Line
            ENTER     Desks
            DEPART    Line
            ADVANCE   (Exponential(1,0,Service))
            LEAVE     Desks
            TERMINATE
            GENERATE  Length
            TERMINATE 1
            START     1
"""
ONE_DRAW = """
    Shift   EQU       0
    Scale   EQU       1
            GENERATE  1
            SAVEVALUE U,(Uniform(1,0,1))
            SAVEVALUE Y,(Shift+Scale#X$U)
            TERMINATE 1
            START     1
"""


class ModelFile:
    """A model on disk, and `gpss experiment` on it. Flags are given as one string."""

    def __init__(self, path, text):
        self.path, self.text = path, dedent(text)
        path.write_text(self.text)

    def run(self, flags=""):
        jobs = [] if "--jobs" in flags else ["--jobs", 1]
        return cli("experiment", self.path, *flags.split(), *jobs)

    def json(self, flags="", status=0):
        result = self.run(f"{flags} --format json")
        assert result.exit_code == status, result.stderr
        return json.loads(result.stdout)

    def estimate(self, measure, flags=""):
        return self.json(f"--measure {measure} {flags}")["scenarios"][0]["measures"][measure]

    def codes(self, flags=""):
        """Those of the warnings."""
        return [each["code"] for each in self.json(flags)["diagnostics"]]

    def advised(self, flags=""):
        """The JSON of the command that the first warning says to run."""
        advice = self.json(flags)["diagnostics"][0]["help"]
        result = cli(
            *shlex.split(advice[advice.index("gpss experiment") :])[1:], "--format", "json"
        )
        assert result.exit_code == 0, result.stderr
        return json.loads(result.stdout)

    def savevalues(self, replication, flags=""):
        """Those of each run that `--only` makes."""
        reports = self.json(f"--only {replication} {flags}")["reports"]
        return [{row["name"]: row["value"] for row in each["savevalues"]} for each in reports]


@pytest.fixture
def model(tmp_path):
    return lambda text: ModelFile(tmp_path / f"model{len([*tmp_path.iterdir()])}.gps", text)


@pytest.fixture
def queue(model):
    """M/M/1 at a load of 1/2: the mean wait is 1, and the mean line 1/2."""
    return model(SINGLE_SERVER)


@pytest.fixture
def draw(model):
    """X$U is uniform from 0 to 1, and X$Y is Shift + Scale X$U."""
    return model(ONE_DRAW)
