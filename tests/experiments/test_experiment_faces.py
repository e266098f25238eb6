"""An experiment in Python and in a notebook, its charts, and the command that repeats it."""

import json
import pickle
import shlex

import numpy as np
import pytest

import gpss
from gpss.reports.charts import Line, Mark
from support import cli


@pytest.fixture
def sweep(queue):
    """One desk is overloaded, and two are the fewest that meet the limit."""
    return gpss.experiment(
        queue.path,
        measures=["QT$Line"],
        vary={"Desks": np.arange(1, 6)},
        set={"service": np.float32(3), "LENGTH": np.int64(400)},
        n=np.int64(6),
        seed=np.uint8(3),
        minimise="desks",
        subject_to="qt$line<=30",
        every=np.float64(200),
        jobs=1,
    )


def test_numpys_numbers_and_any_letter_case(sweep):
    best = sweep.scenarios[sweep.best.scenario]
    assert (best.set["DESKS"], type(best.set["desks"])) == (2, int)
    assert best.measures["qt$LINE"] is best.measures["QT$Line"]
    assert json.loads(sweep.to_json())["seed"] == 3


def test_it_pickles(sweep):
    copy = pickle.loads(pickle.dumps(sweep))
    assert (copy.to_json(), copy.report) == (sweep.to_json(), sweep.report)
    assert isinstance(copy, gpss.Experiment)


def test_its_command_gives_the_same_results(sweep):
    assert "Desks=1..5" in sweep.command
    result = cli(*shlex.split(sweep.command)[1:])
    assert result.stdout == sweep.report


def test_tidy_frames(sweep):
    pytest.importorskip("pandas")
    estimates, values = sweep.frame().set_index(["measure", "Desks"]), sweep.frame("values")
    assert list(values.columns) == ["Desks", "measure", "replication", "value"]
    means = values.groupby(["measure", "Desks"])["value"].mean()
    assert means["QT$Line"].tolist() == pytest.approx(estimates["mean"]["QT$Line"].tolist())
    assert len(sweep.frame("differences")) == 4 * 2
    assert sweep.frame("series")["time"].tolist() == [200, 400] * 5
    with pytest.raises(ValueError, match="one of"):
        sweep.frame("all")


def test_the_curve_marks_the_best_and_keeps_an_overload_off_its_scale(sweep):
    curve, series = sweep.charts()
    (line,) = [layer for layer in curve.layers if isinstance(layer, Line)]
    marks = [(layer.x, layer.y) for layer in curve.layers if isinstance(layer, Mark)]
    assert (curve.x_title, line.x, marks) == ("Desks", [2, 3, 4, 5], [(2, None), (None, 30)])
    assert line.y == [each.measures["QT$Line"].mean for each in sweep.scenarios[1:]]
    assert "Desks=1" in curve.caption
    assert (series.x_title, len(series.layers)) == ("time", 4)


def test_a_second_varied_name_gets_a_line_for_each_value(draw):
    vary = {"Scale": [0, 1], "Shift": "1..3"}
    (chart,) = gpss.experiment(draw.path, measures="X$Y", vary=vary, n=2, jobs=1).charts()
    assert [(line.label, line.x) for line in chart.layers] == [
        ("Scale=0", [1, 2, 3]),
        ("Scale=1", [1, 2, 3]),
    ]


def test_a_notebook_shows_warnings_tables_and_a_picture_with_text_kept_as_text(model):
    text = model('Note EQU "a"\nGENERATE 5,2\nTERMINATE 1\nSTART 1')
    found = gpss.experiment(text.path, measures="AC1", vary={"Note": ["<b>", "c"]}, n=2, jobs=1)
    shown = found._repr_html_()
    assert all(part in shown for part in ("<table>", "<img", "changed nothing", "&lt;b&gt;"))
    assert "<b>" not in shown


def test_plot_writes_a_picture_and_refuses_an_unknown_kind_before_running(queue, tmp_path):
    flags = "-n 2 --measure QT$Line --vary Desks=1..3"
    assert queue.run(f"{flags} --set Length=50 --plot {tmp_path}/a.svg").exit_code == 0
    assert ">Desks<" in (tmp_path / "a.svg").read_text("utf-8")
    result = queue.run(f"{flags} --set Length=1e12 --plot {tmp_path}/a.gif")
    assert (result.exit_code, "picture-format" in result.stderr) == (1, True)
