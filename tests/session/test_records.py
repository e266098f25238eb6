"""Records of stays: traced by hand, and against the report's statistics on generated models."""

import csv
import tracemalloc

import pytest
from engine.generated import generated_model

import gpss
from support import cli, run

SHOP = """\
 GENERATE 4
 QUEUE Line
 SEIZE Joe
 DEPART Line
 ADVANCE 5
 RELEASE Joe
 TERMINATE 1
"""


def stays(results, kind):
    kept = (stay for stay in results.records if stay.kind == kind)
    return [(stay.transaction, stay.start, stay.end, stay.units) for stay in kept]


def test_the_file_has_each_stay_with_the_unfinished_ones_last(tmp_path):
    (tmp_path / "shop.gps").write_text(SHOP + " START 1")
    assert cli("run", tmp_path / "shop.gps", "--records", tmp_path / "stays.csv").exit_code == 0
    assert (tmp_path / "stays.csv").read_text().splitlines() == [
        "transaction,kind,name,start,end",
        "1,queue,LINE,4.0,4.0",
        "1,facility,JOE,4.0,9.0",
        "1,model,,4.0,9.0",
        "2,model,,8.0,",
        "2,queue,LINE,8.0,",
        "2,facility,JOE,9.0,",
    ]


@pytest.mark.parametrize("dialect", ["world", "h", "classic"])
@pytest.mark.parametrize("seed", range(8))
def test_records_add_up_to_the_report(dialect, seed):
    results = run(generated_model(seed, dialect, crowd=20, runs=1), dialect, records=True)
    report = results.snapshots[-1]
    period, compared = report.end_time - report.start_time, 0
    for kind, rows in (
        ("queue", report.queues),
        ("storage", report.storages),
        ("user chain", report.user_chains),
        ("facility", report.facilities),
    ):
        for row in rows:
            own = [stay for stay in results.records if (stay.kind, stay.name) == (kind, row.name)]
            area = sum(
                stay.units * ((report.end_time if stay.end is None else stay.end) - stay.start)
                for stay in own
            )
            left = sum(stay.units for stay in own if stay.end is None)
            if kind == "facility":
                assert (area / period, left) == (pytest.approx(row.utilisation), bool(row.owner))
            else:
                assert (area / period, left) == (pytest.approx(row.mean_content), row.content)
                assert sum(stay.units for stay in own) == row.entries
            compared += bool(own)
    assert compared
    in_model = sum(end is None for _, _, end, _ in stays(results, "model"))
    assert in_model == sum(block.current for block in report.blocks)


def test_a_preemption_parts_a_stay():
    text = """\
     GENERATE ,,,1
     SEIZE Lathe
     ADVANCE 10
     RELEASE Lathe
     TERMINATE 1
     GENERATE ,,3,1
     PREEMPT Lathe
     ADVANCE 2
     RETURN Lathe
     TERMINATE
     START 1
    """
    results = run(text, records=True)
    assert stays(results, "facility") == [(1, 0, 3, 1), (2, 3, 5, 1), (1, 5, 12, 1)]


def test_units_may_be_given_back_in_parts_and_by_a_copy():
    text = """\
    Bays STORAGE 5
     GENERATE ,,,1,9
     ENTER Bays
     ADVANCE 99
     TERMINATE
     GENERATE ,,,1
     ENTER Bays,3
     SPLIT 1,Copy
     ADVANCE 2
     LEAVE Bays,1
     TERMINATE
    Copy ADVANCE 7
     LEAVE Bays,2
     TERMINATE 1
     START 1
    """
    results = run(text, records=True)
    assert stays(results, "storage") == [(2, 0, 2, 1), (2, 0, 7, 2), (1, 0, None, 1)]
    assert [end for _, _, end, _ in stays(results, "model")] == [2, 7, None]


def test_a_clear_leaves_stays_unfinished():
    results = run(SHOP + " START 1\n CLEAR\n START 1", records=True)
    assert stays(results, "model") == [(1, 4, 9, 1), (2, 8, None, 1)] * 2


def test_a_failed_run_leaves_the_old_file_and_excel_gets_its_mark(tmp_path):
    model, file = tmp_path / "shop.gps", tmp_path / "stays.csv"
    model.write_text(SHOP.replace("Joe", "Щит") + " START 1", encoding="utf-8")
    cli("run", model, "--records", file)
    before = file.read_bytes()
    assert before.startswith(b"\xef\xbb\xbf")
    assert [*csv.reader(before.decode("utf-8-sig").splitlines())][2][2] == "ЩИТ"
    assert cli("run", model, "--records", file, "-c", "SHOW 1/0").exit_code == 1
    assert (file.read_bytes(), len([*tmp_path.iterdir()])) == (before, 2)
    assert cli("run", model, "--records", model).exit_code == 2


def test_a_listener_takes_the_records_and_the_session_keeps_none():
    model = gpss.parse(SHOP.replace("ADVANCE 5", "ADVANCE 3") + " START 9000")
    session = gpss.Session(model, listener=gpss.Listener())
    session.keep_records()
    session.run(until=100)
    tracemalloc.start()
    session.run(until=4_000)
    grown, _ = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert grown < 30_000  # the 3,000 records would take ten times as much
