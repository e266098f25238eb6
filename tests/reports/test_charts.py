"""Charts as records, and the files that they are saved as."""

import math
import pickle
import xml.etree.ElementTree as xml

import pytest

import gpss
from gpss.reports.charts import Chart, Line, save_charts, thinned
from gpss.reports.experiment_charts import difference_charts
from gpss.reports.run_charts import sample_charts, table_charts
from gpss.results import Series


def test_thinning_keeps_the_ends_and_every_peak():
    values = [0.0] * 100_000
    values[12_345], values[77_777] = 9.0, -4.0
    points = list(thinned(range(len(values)), values, 1000))
    assert len(points) <= 1002
    assert {(0, 0.0), (12_345, 9.0), (77_777, -4.0), (99_999, 0.0)} <= set(points)


def test_samples_give_a_line_for_each_run_and_a_gap_for_what_is_no_number():
    rows = [(None, "a"), (1.5, "b"), (2.0, "c"), (3.0, "d")]
    (chart,) = sample_charts(Series(("QT$Line", "X$Name"), [5, 10, 5, 10], rows))
    first, second = chart.layers
    assert (first.label, second.label, list(second.y)) == ("run 1", "run 2", [2, 3])
    assert math.isnan(first.y[0])


def test_a_histogram_has_the_classes_of_its_table():
    # The observations are 1 to 9: up to 2, 4 and 6, and then the overflow.
    model = gpss.parse("T TABLE AC1,2,2,4\n GENERATE 1\n TABULATE T\n TERMINATE 1\n START 9")
    (bars,) = table_charts(gpss.run(model).snapshots[-1])[0].layers
    assert (bars.edges, bars.heights, bars.has_overflow) == ([0, 2, 4, 6, 8], [2, 2, 2, 3], True)


def test_a_saved_chart_has_its_titles_as_plain_text_and_is_the_same_each_time(tmp_path):
    chart = Chart("$x^$ <b>", "Time", "Hares", [Line([0, 1], [3, 4], "wild")], "a caption")
    for name in ("one.svg", "two.svg"):
        pickle.loads(pickle.dumps(chart)).save(tmp_path / name)
    texts = {text.text for text in xml.parse(tmp_path / "one.svg").findall(".//{*}text")}
    assert {"$x^$ <b>", "Time", "Hares", "wild", "a caption"} <= texts
    assert (tmp_path / "one.svg").read_bytes() == (tmp_path / "two.svg").read_bytes()


def test_an_unknown_format_writes_nothing(tmp_path):
    with pytest.raises(gpss.GpssError, match=r"\.png, \.svg or \.pdf"):
        save_charts([], tmp_path / "chart.jpg")
    assert not list(tmp_path.iterdir())


def test_a_value_too_large_for_an_axis_is_a_gap(tmp_path):
    (chart,) = sample_charts(Series(("X1",), [1, 2, 3], [(-1.5e308,), (2.0,), (1.5e308,)]))
    assert [math.isnan(value) for value in chart.layers[0].y] == [True, False, True]
    chart.save(tmp_path / "chart.svg")


def test_a_difference_that_is_off_the_scale_is_named():
    model = gpss.parse("Gap EQU 1\n GENERATE Gap\n TERMINATE 1\n START 1")
    sweep = gpss.experiment(model, measures=["AC1"], vary={"Gap": [1, 2, 3, 4, 999]}, n=2, jobs=1)
    (chart,) = difference_charts(sweep)
    assert [row.mean for row in chart.layers[0].rows] == [1, 2, 3]
    assert "Gap=999" in chart.caption
