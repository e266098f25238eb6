"""A benchmark is fair only if the model and its twin are the same system."""

import pytest
from scipy import stats

from benchmarks import long_lines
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


def test_the_queue_agrees_with_cimbas():
    pytest.importorskip("cimba")
    from benchmarks.twins.mm1_in_cimba import mean_lines

    ours = [run(mm1.model(4000), seed=seed).value("QA$LINE") for seed in range(RUNS)]
    theirs = mean_lines(4000.0, RUNS).values.ravel()
    assert stats.ttest_ind(ours, theirs, equal_var=False).pvalue > 0.002


@pytest.mark.parametrize("idiom", long_lines.IDIOMS)
def test_each_long_line_is_served_to_its_end(idiom):
    for dialect in long_lines.IDIOMS[idiom][0]:
        blocks = run(long_lines.model(idiom, 30), dialect).blocks
        assert (
            sum(
                block.entries
                for block in blocks
                if block.operands == "1" and block.verb == "TERMINATE"
            )
            == 30
        )
