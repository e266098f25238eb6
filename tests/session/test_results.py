"""`Results` in a notebook's hands: measures, samples, frames, pickles and NumPy's numbers."""

import json
import pickle
import sys

import numpy as np
import pytest

import gpss
from support import run

# Three arrive at 10, 20 and 30. They wait 0, 5 and 10, and leave at 25, 40 and 55.
SHOP = """\
Work     EQU       15
Waits    QTABLE    Line,0,5,4
Grid     MATRIX    ,2,3
         GENERATE  10,,,3
         QUEUE     Line
         SEIZE     Clerk
         DEPART    Line
         ADVANCE   Work
         RELEASE   Clerk
         MSAVEVALUE Grid,2,XN1,M1
         SAVEVALUE Said,"<b>"
Done     TERMINATE 1
         START     3
"""


def test_measures_have_final_values_and_service_levels():
    texts = ["QT$Line", "Within(Line,5)", "Percentile(Waits,100)", "Percentile(Line,100)"]
    results = run(SHOP, measures=texts, every=5)
    assert list(results.measures.values()) == pytest.approx([5, 2 / 3, 10, 10])
    assert results.measures["qt$LINE"] == 5
    # At time 5 nobody has come, and at 25 the second has been served.
    assert (results.samples.rows[0][:2], results.samples.rows[4][:2]) == ((0, 0), (2.5, 1))


def test_a_closing_clear_does_not_wipe_the_measures():
    assert run(SHOP + " CLEAR\n", measures="QT$Line").measures == {"QT$Line": 5}


def test_a_closing_clear_does_not_hide_an_overload():
    text = SHOP.replace("10,,,3", "5").replace("XN1", "1").replace("     3\n", " 100\n CLEAR")
    assert "overload" in [finding.code for finding in run(text).findings]


def test_a_measure_that_cannot_be_read_does_not_cost_the_run():
    results = run(SHOP, measures=["P1", "QT$Line"])
    assert results.measures == {"P1": None, "QT$Line": 5}
    assert [each.severity for each in results.warnings] == ["warning"]


def test_a_measure_of_the_wrong_class_is_doubted():
    assert [each.code for each in run(SHOP, measures="QT$Clerk").warnings] == ["unused-measure"]
    assert run(SHOP, measures="FT$Clerk").warnings == ()


@pytest.mark.parametrize("length", [1, 3_000])
def test_automatic_samples_cover_the_run_evenly(length):
    text = f"GENERATE {length}\nTERMINATE 1\nSTART 1,NP\nCLEAR\nSTART 1"
    samples = run(text, measures="AC1", every="auto").samples
    (step,) = set(np.diff(samples.times))
    assert 256 <= len(samples.times) <= 513
    assert samples.times[0] == 0
    assert length - step < samples.times[-1] <= length
    assert [row[0] for row in samples.rows] == samples.times


def test_names_are_found_in_any_case():
    results = run(SHOP)
    assert results.queues["line"] is results.queues.get("Line") is results.queues["LINE"]
    assert "clerk" in results.facilities
    assert results.queues.get("Clerk") is None
    assert results.matrices["grid"] == [[0, 0, 0], [15, 20, 25]]
    with pytest.raises(KeyError):
        results.queues["lien"]


def test_numpys_numbers_are_taken():
    model = gpss.parse(SHOP, limits=gpss.Limits(steps=np.int64(10_000)))
    results = gpss.run(
        model,
        set={"work": np.float32(5)},
        seed=np.int64(3),
        every=np.int32(10),
        until=np.float32(32),
        time_limit=np.int8(60),
    )
    assert json.loads(results.to_json())["samples"]["times"] == [10, 20, 30]
    assert "--set work=5" in results.to_html()
    session = gpss.Session(model)
    session.stop_at(line=np.int64(6))
    assert session.step(np.int64(9)).moves == 2


def test_frames_are_tidy():
    results = run(SHOP, measures="Q$Line", every=20, records=True)
    assert results.frame("queues").set_index("name").mean_time["LINE"] == 5
    assert results.frame("samples").values.tolist() == [[20, 1], [40, 0]]
    waits = results.frame("records").query("kind == 'queue'")
    assert (waits.end - waits.start).tolist() == [0, 5, 10]
    assert results.frame("frequencies").values.tolist()[1] == ["WAITS", 0, 5, 1]
    assert results.frame("matrices").values.tolist()[-1] == ["GRID", 2, 3, 25]
    everything = results.frame()
    assert everything.value.dtype == float
    assert everything.query("name == 'LINE' and statistic == 'maximum'").value.tolist() == [1]
    with pytest.raises(ValueError, match="records=True"):
        run(SHOP).frame("records")


def test_a_frame_without_pandas_says_what_to_install(monkeypatch):
    monkeypatch.setitem(sys.modules, "pandas", None)
    with pytest.raises(ImportError, match="pip install pandas"):
        run(SHOP).frame()


def test_pickled_results_keep_every_figure():
    model = pickle.loads(pickle.dumps(gpss.parse(SHOP + "; gpss: ignore overload")))
    live = gpss.run(model, measures="QT$Line/60", records=True)
    live.value("2#Work")
    copy = pickle.loads(pickle.dumps(pickle.loads(pickle.dumps(live))))
    assert (copy.report, copy.records, copy.to_json()) == (
        live.report,
        live.records,
        live.to_json(),
    )
    assert "Clerk" in copy.to_html()
    for text in ("qt$line/60", "2#Work", "FR$Clerk", "QX$Line", "TD$Waits", "N$Done", "X$Said"):
        assert copy.value(text) == live.value(text)
    with pytest.raises(ValueError, match="measures"):
        copy.value("Work+1")


def test_a_notebook_shows_tables_and_charts_with_the_models_text_as_text():
    page = run(SHOP)._repr_html_()
    assert "<td>LINE</td>" in page
    assert "<td>&lt;b&gt;</td>" in page
    assert "<img" in page


def test_the_checkers_warnings_are_in_the_summary_and_the_json():
    results = run(SHOP + " SEIZE Unreached\n")
    (first, *_) = json.loads(results.to_json())["warnings"]
    assert first["line"] == 14
    assert "model:14" in results._repr_html_()
