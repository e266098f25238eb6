"""A sketch whose bins have merged, on values that are evenly spread and so are easy to follow.

tests/experiments/test_sketch.py compares sketches of random values with sorting.
"""

import pytest

import gpss
from gpss.engine.core.sketch import MOST_BINS, Sketch

COUNT = MOST_BINS + 1


def sketch_of(values, weight=1.0):
    sketch = Sketch()
    for value in values:
        sketch.add(float(value), weight)
    return sketch


def test_an_empty_sketch_answers_zero():
    sketch = sketch_of([5], weight=0.0)
    assert (sketch.percentile(50), sketch.within(9), sketch.outline()) == (0, 0, [])


def test_a_limit_that_was_asked_for_counts_later_values_that_equal_it():
    sketch = sketch_of([1])
    for limit in range(12):
        sketch.within(limit)
    for value in (0, 3, 11, 12):
        sketch.add(float(value), 1.0)
    shares = [sketch.within(limit) for limit in (0, 1, 3, 10, 11, 12)]
    assert shares == [0.2, 0.4, 0.6, 0.6, 0.8, 1]


def test_values_of_either_sign_and_any_size_keep_their_order():
    values = [-1e200, -3, -2, -0.75, -1e-200, 0, 1e-200, 0.5, 0.75, 1, 1.5, 2, 1e200]
    assert [each.low for each in sketch_of(reversed(values)).ordered()] == values


def test_answers_are_exact_until_the_bins_are_full():
    sketch = sketch_of(range(1, COUNT))
    assert len(sketch.ordered()) == COUNT - 1


def test_merging_frees_a_quarter_of_the_bins_and_loses_no_value():
    sketch = sketch_of(range(COUNT, 0, -1))
    bins = sketch.ordered()
    assert COUNT / 2 < len(bins) <= COUNT * 3 / 4
    assert all(each.weight == each.high - each.low + 1 for each in bins)
    # Later values fall into the merged bins, from either side.
    sketch.add(8000.5, 1.0)
    sketch.add(7999.5, 1.0)
    assert len(sketch.ordered()) == len(bins)
    sketch.reset()
    sketch.add(7999.0, 1.0)
    sketch.add(8000.0, 1.0)
    assert sketch.percentile(50) == 7999


def test_answers_within_a_merged_bin_are_interpolated():
    sketch = sketch_of(range(1, COUNT + 1), weight=3.0)
    merged = next(each for each in sketch.ordered() if each.low < 8000 <= each.high)
    value = merged.low + (merged.high - merged.low) / 4
    share = (merged.low - 1 + (merged.high - merged.low + 1) / 4) / COUNT
    assert sketch.within(value) == pytest.approx(share, abs=1e-7)
    assert sketch.percentile(100 * share) == pytest.approx(value, abs=1e-3)


def test_an_outline_keeps_the_weight_and_the_mean_and_is_finest_in_the_tails():
    outline = sketch_of(range(1, 2001), weight=2.0).outline()
    points, weights = outline[::2], outline[1::2]
    assert points == sorted(points)
    assert sum(weights) == 4000
    assert sum(map(float.__mul__, points, weights)) == pytest.approx(2000 * 2001)
    # In the middle a point may stand for 0.01 * sqrt(1/4) of the weight, which is 20.
    assert (weights[0], weights[-1]) == (2, 2)
    assert 18 <= max(weights) <= 20
    assert min(weights[len(weights) // 2 - 5 : len(weights) // 2 + 5]) >= 18


def test_queues_and_tables_feed_their_sketches_and_reset_them():
    # The waits are 1 to 4 before the RESET, and 5 to 8 after it.
    model = gpss.parse("""
Stays TABLE M1,0,1,2
      GENERATE 100
      QUEUE Row
      ADVANCE (AC1/100)
      DEPART Row
      TABULATE Stays,(M1@4+1)
      TERMINATE 1
      START 4,NP
      RESET
      START 4,NP
""")
    # The table weighs 5, 6, 7 and 8 by 2, 3, 4 and 1.
    expected = {"Percentile(Row,50)": 6, "Within(Row,5)": 0.25, "Within(Stays,7)": 0.9}
    session = gpss.Session(model)
    session.measure(expected)
    session.run()
    assert {each: session.value(each) for each in expected} == expected


def test_a_limit_that_was_asked_for_stays_exact_inside_a_merged_bin():
    sketch = sketch_of([1])
    sketch.within(7999.25)
    for value in range(2, COUNT + 1):
        sketch.add(float(value), 1.0)
    assert sketch.within(7999.25) == 7999 / COUNT


def test_a_percentile_that_is_asked_for_only_after_the_run_is_refused():
    results = gpss.run(gpss.parse(" GENERATE 1\n QUEUE Line\n DEPART Line\n TERMINATE 1\n START 2"))
    with pytest.raises(gpss.GpssError) as refusal:
        results.value("Percentile(Line,95)")
    assert refusal.value.diagnostics[0].code == "observations-not-kept"
