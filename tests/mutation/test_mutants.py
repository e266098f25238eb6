"""Mutants are found, planted and taken out again. The mutation run itself is not a test."""

import runpy

from mutation.mutants import LoadedFile, mutants_of

SOURCE = """
class Counter:
    def __init__(self):
        self.count = 0

    def add(self, amount):
        if amount < 3:
            self.count += amount
        return self.count
"""


def _loaded(tmp_path):
    path = tmp_path / "counter.py"
    path.write_text(SOURCE, encoding="utf-8")
    counter = runpy.run_path(str(path))["Counter"]
    return lambda: (counter().add(2), counter().add(3)), LoadedFile(path), list(mutants_of(path))


def test_each_mutant_is_planted_alone(tmp_path):
    outcome, file, mutants = _loaded(tmp_path)
    outcomes = {}
    for mutant in mutants:
        file.plant(mutant)
        outcomes[mutant.change] = outcome()
    assert outcomes == {
        "`0` becomes `1`": (3, 1),
        "`amount < 3` becomes `amount <= 3`": (2, 3),
        "`3` becomes `4`": (2, 3),
        "`self.count += amount` becomes `self.count -= amount`": (-2, 0),
        "`self.count += amount` is left out": (0, 0),
    }
    file.restore()
    assert outcome() == (2, 0)


def test_probes_tell_which_statements_run(tmp_path):
    outcome, file, mutants = _loaded(tmp_path)
    reached = []
    file.probe(enumerate(mutants), lambda number: reached.append(mutants[number].line))
    assert outcome() == (2, 0)
    assert sorted(reached) == [4, 4, 7, 7, 7, 7, 8, 8]
