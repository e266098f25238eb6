"""A simulation that is restarted must do exactly what a new one would do."""

import os
from pathlib import Path

import pytest
from engine.cases import CASES
from engine.generated import generated_model

import gpss
from gpss.engine import Observer, Simulation
from gpss.engine.inspect.capture import capture
from gpss.loading import program_of
from gpss.randomness import PcgSource

SCALE = int(os.environ.get("GPSS_TEST_MODELS", "1"))
MODELS = Path(__file__).parents[2] / "models"


class Witness(Observer):
    """Keeps all that a run says and reports."""

    def __init__(self, program):
        self.heard = []
        self.simulation = Simulation(program, self, source(0), saves_files=False, restarts=True)

    def report(self, chains):
        self.heard.append(capture(self.simulation))

    def output(self, text):
        self.heard.append(text)

    journal = warn = output

    def run(self):
        self.heard = []
        try:
            self.simulation.run()
        except gpss.GpssError as error:
            self.heard.append(str(error))
        return [*self.heard, capture(self.simulation), self.simulation.machine.moves]


def source(replication):
    return PcgSource(1, (0, replication))


def restarts_as_new(program):
    """Compare a first run with the same one after another. False if it cannot be restarted."""
    witness = Witness(program)
    first = witness.run()
    for replication in (1, 0):
        if not witness.simulation.can_restart:
            return False
        witness.simulation.restart(source(replication))
        latest = witness.run()
    assert latest == first, program.source.text
    return True


@pytest.mark.parametrize("dialect", ["world", "h", "classic"])
def test_generated_models(dialect):
    texts = [generated_model(seed, dialect, random_times=True) for seed in range(20 * SCALE)]
    restarted = [restarts_as_new(program_of(gpss.parse(text, dialect=dialect))) for text in texts]
    assert sum(restarted) > len(texts) / 5


def test_the_cases_of_the_whole_language():
    """They have procedures, functions, integration, commands that jump, and runs that fail."""
    restarted = 0
    for case in CASES:
        try:
            program = program_of(gpss.parse(case.model, dialect=case.dialect))
        except gpss.GpssError:
            continue
        is_endless = case.fault is not None and "stood still" in case.fault.words
        restarted += not is_endless and restarts_as_new(program)
    assert restarted > len(CASES) / 2


def test_another_replication_draws_other_numbers():
    witness = Witness(program_of(gpss.load(MODELS / "barber.gps")))
    first = witness.run()
    witness.simulation.restart(source(1))
    assert witness.run() != first


@pytest.mark.parametrize(
    "text",
    [
        'EXPERIMENT Go() DoCommand("Late EQU 1");\nCONDUCT Go()',
        'GENERATE ,,,1\nOPEN "out.txt"\nWRITE "a"\nTERMINATE 1\nSTART 1',
    ],
)
def test_what_cannot_be_undone_is_owned_up_to(text, tmp_path):
    assert not restarts_as_new(program_of(gpss.parse(text, folder=tmp_path)))
