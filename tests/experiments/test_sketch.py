"""The sketch behind Percentile and Within, against sorting the observations."""

import numpy as np
import pytest

from gpss.engine.core.sketch import MOST_BINS, Sketch


def sketch_of(values):
    sketch = Sketch()
    for value in values:
        sketch.add(float(value), 1.0)
    return sketch


def test_a_few_observations_give_exact_answers():
    sketch = sketch_of([3, -2, 0, 0, 7.5, 1, 20, 4, 5, 6])
    assert [sketch.percentile(p) for p in (0, 10, 11, 30, 50, 90, 91, 100)] == [
        -2, -2, 0, 0, 3, 7.5, 20, 20,
    ]  # fmt: skip
    assert [sketch.within(limit) for limit in (-3, -2, 0, 7.4, 20)] == [0, 0.1, 0.3, 0.8, 1]


def test_weights_count_and_a_reset_forgets():
    sketch = sketch_of([9])
    assert sketch.within(1) == 0
    sketch.add(1.0, 3.0)
    assert (sketch.percentile(75), sketch.percentile(76), sketch.within(1)) == (1, 9, 0.75)
    sketch.reset()
    sketch.add(5.0, 1.0)
    assert (sketch.count, sketch.percentile(50), sketch.within(1)) == (1, 5, 0)


def test_a_rounding_error_does_not_pass_a_limit():
    assert sketch_of([0.1 + 0.2]).within(0.3) == 1


@pytest.mark.parametrize(
    "draw",
    [
        lambda rng, n: rng.exponential(3, n) * (rng.random(n) < 0.7),
        lambda rng, n: rng.pareto(0.8, n),
        lambda rng, n: rng.normal(1e6, 0.05, n),
        lambda rng, n: rng.normal(0, 1, n),
    ],
    ids=["waits", "a heavy tail", "a small spread about a large mean", "both signs"],
)
def test_many_observations_fit_in_bounded_memory(draw):
    values = draw(np.random.default_rng(1), 30_000)
    sketch = sketch_of(values)
    assert len(sketch.bins) <= MOST_BINS
    for percent in (35, 50, 95, 99.9):
        assert np.mean(values <= sketch.percentile(percent)) == pytest.approx(
            percent / 100, abs=3e-4
        )
        assert sketch.within(float(np.percentile(values, percent)) - 1e-9 * values.mean()) == (
            pytest.approx(percent / 100, abs=3e-4)
        )


def test_a_round_limit_stays_exact_after_merging():
    values = [*np.random.default_rng(2).exponential(20, 20_000), *[20] * 5000]
    assert sketch_of(values).within(20) == np.mean(np.array(values) <= 20)


def test_an_outline_is_short_and_keeps_the_tail():
    values = np.random.default_rng(3).exponential(1, 20_000)
    points, weights = np.reshape(sketch_of(values).outline(), (-1, 2)).T
    assert (len(points) < 500, weights.sum()) == (True, 20_000)
    for limit in (0.5, 3, 6):
        assert weights[points > limit].sum() == pytest.approx((values > limit).sum(), rel=0.08)
    assert sketch_of([2, 1, 2]).outline() == [1, 1, 2, 2]
