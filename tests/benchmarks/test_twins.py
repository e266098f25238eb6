"""A benchmark is fair only if the model and its twin are the same system."""

import pytest
from scipy import stats

from benchmarks.twins import blocked, hold, job_shop, mixed, mm1
from support import run

RUNS = 8


@pytest.mark.parametrize(
    ("case", "size", "dialect"),
    [
        (mm1, 4000, "world"),
        (job_shop, 2000, "world"),
        (hold, 500, "world"),
        (blocked, 100, "world"),
        (blocked, 100, "h"),
        (mixed, 2000, "world"),
    ],
)
def test_a_model_and_its_twin_agree_within_sampling_error(case, size, dialect):
    text = case.model(size) if dialect == "world" else case.model(size, dialect)
    ours = [run(text, dialect, seed=seed) for seed in range(RUNS)]
    theirs = [case.twin(size, seed) for seed in range(RUNS)]
    for measure in theirs[0]:
        samples = [each.value(measure) for each in ours], [each[measure] for each in theirs]
        assert stats.ttest_ind(*samples, equal_var=False).pvalue > 0.002, measure
