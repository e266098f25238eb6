"""The findings after a run. A model is written on one line, with `|` between its statements."""

# The cases are easier to compare with one on each line.
# ruff: noqa: E501

import html
import json

import pytest
from check.test_slips import ALL, text_of

import gpss
from support import cli

SERVICE = "QUEUE LINE|SEIZE DESK|DEPART LINE|ADVANCE {}|RELEASE DESK|TERMINATE"
UNCOUNTED = "ADVANCE 0|SEIZE DESK|ADVANCE {}|RELEASE DESK|TERMINATE"


def day(model, length=1000):
    return f"{model}|GENERATE {length}|TERMINATE 1|START 1"


def findings_of(model, dialect="world", **options):
    return gpss.run(gpss.parse(text_of(model), dialect=dialect), **options).findings


def finding_of(model, dialect="world"):
    (found,) = findings_of(model, dialect)
    return found


def worker(first, second, start):
    """One who takes two things in turn. Each is a pair of blocks: to take, and to give back."""
    return f"GENERATE ,,{start},1|{first[0]}|ADVANCE 3|{second[0]}|ADVANCE 1|{second[1]}|{first[1]}|TERMINATE"


SAW, DRILL = ("SEIZE SAW", "RELEASE SAW"), ("SEIZE DRILL", "RELEASE DRILL")
CRANE = ("ENTER CRANE", "LEAVE CRANE")
DEADLOCK = day(f"{worker(SAW, DRILL, 1)}|{worker(DRILL, SAW, 2)}")


@pytest.mark.parametrize("dialect", ALL)
def test_a_deadlock_is_named_with_who_holds_what(dialect):
    found = finding_of(DEADLOCK, dialect)
    assert found.code == "deadlock"
    assert set(found.notes) == {
        "transaction 1 holds facility SAW, and waits on line 4 for facility DRILL",
        "transaction 2 holds facility DRILL, and waits on line 12 for facility SAW",
        "they have been held since time 2 of 1000",
    }


@pytest.mark.parametrize(
    "model",
    [
        f"CRANE: STORAGE 1|{worker(SAW, CRANE, 1)}|{worker(CRANE, SAW, 2)}",
        f"CRANE: STORAGE 2|{worker(CRANE, CRANE, 1)}|{worker(CRANE, CRANE, 2)}",
        f"{worker(SAW, ('GATE NU DRILL|SEIZE DRILL', DRILL[1]), 1)}|{worker(DRILL, SAW, 2)}",
        # Five philosophers, each with the fork on the left.
        "GENERATE ,,,5|SAVEVALUE 1+,1|ASSIGN 1,X1|ASSIGN 2,(X1@5+1)|SEIZE P1|ADVANCE 1|SEIZE P2"
        "|ADVANCE 1|RELEASE P1|RELEASE P2|TERMINATE",
        # The line behind a deadlock is no overload.
        f"{worker(SAW, DRILL, 1)}|{worker(DRILL, SAW, 2)}|GENERATE 5|SEIZE SAW|ADVANCE 1"
        "|RELEASE SAW|TERMINATE",
    ],
)
@pytest.mark.parametrize("dialect", ["world", "h"])
def test_other_circles(model, dialect):
    assert finding_of(day(model), dialect).code == "deadlock"


@pytest.mark.parametrize(
    "model",
    [
        # The saw's owner waits for a drill that is in use for longer than the run.
        f"GENERATE ,,,1|SEIZE DRILL|ADVANCE 5000|RELEASE DRILL|TERMINATE|{worker(SAW, DRILL, 1)}"
        f"|{worker(SAW, DRILL, 2)}",
        # A foreman will break the circle after the end of the run.
        f"{worker(SAW, DRILL, 1)}|{worker(DRILL, SAW, 2)}|GENERATE 2000|PREEMPT SAW,,AWAY,,RE"
        "|ADVANCE 1|RETURN SAW|AWAY: TERMINATE",
        # The repair is under way.
        f"GENERATE 100|{UNCOUNTED.format(1)}|GENERATE ,,500,1|FUNAVAIL DESK|ADVANCE 900"
        "|FAVAIL DESK|TERMINATE",
        # The stock is full, and is drawn on after the end of the run.
        "BIN: STORAGE 2|GENERATE 200|ENTER BIN|TERMINATE|GENERATE 1500|LEAVE BIN|TERMINATE",
        # The shop shuts just before the end.
        "SHOP: STORAGE 2|GENERATE 10|ENTER SHOP|ADVANCE 5|LEAVE SHOP|TERMINATE|GENERATE ,,960,1"
        "|SUNAVAIL SHOP|TERMINATE",
    ],
)
def test_a_wait_that_can_end_or_is_meant_is_no_jam(model):
    assert {each.code for each in findings_of(day(model))} <= {"nobody-served"}


@pytest.mark.parametrize(
    ("model", "code", "words"),
    [
        ("TUGS: STORAGE 3|GENERATE 10|ENTER TUGS,2|ADVANCE 1|LEAVE TUGS|TERMINATE", "never-returned", "2 of its 3 units"),
        ("GENERATE 10|SEIZE DESK|ADVANCE 1|TEST L AC1,100,IDLE|RELEASE DESK|TERMINATE|IDLE: ADVANCE 5|TRANSFER ,IDLE", "never-returned", "cannot release"),
        ("GENERATE 10|QUEUE LINE|ADVANCE 1|TRANSFER .5,,OUT|DEPART LINE|OUT: TERMINATE", "never-returned", "never departed"),
        ("GENERATE 10|SPLIT 1,PAIR|PAIR: SEIZE DESK|ADVANCE 1|GATHER 2|RELEASE DESK|TERMINATE", "never-returned", "since time 10"),
        (f"GENERATE 10|{SERVICE.format(5)}|GENERATE ,,400,1|FUNAVAIL DESK|TERMINATE", "stays-unavailable", "60% of the run"),
        (f"GENERATE 10|{SERVICE.format(5)}|GENERATE ,,400,1|FUNAVAIL DESK|SEIZE DESK|FAVAIL DESK|ADVANCE 1|RELEASE DESK|TERMINATE", "stays-unavailable", "DESK"),
    ],
)  # fmt: skip
@pytest.mark.parametrize("dialect", ["world", "h"])
def test_a_leak_or_a_lost_server_is_no_overload(model, code, words, dialect):
    found = finding_of(day(model), dialect)
    assert (found.code, words in str(found)) == (code, True)
    assert "add capacity" not in str(found)


def test_a_facility_whose_owner_has_left():
    model = "GENERATE 10|SEIZE DESK|ADVANCE 1|TEST L AC1,100,OUT|RELEASE DESK|OUT: TERMINATE"
    assert "at time 100 and left the model" in finding_of(day(model), "h").notes[0]


@pytest.mark.parametrize(
    ("gap", "work", "is_told"), [("2", 3, True), ("RVEXPO(1,3)", 3, True), ("4", 3, False)]
)
def test_gpss_h_holds_arrivals_back_before_a_busy_server(gap, work, is_told):
    model = day(f"GENERATE {gap}|SEIZE DESK|ADVANCE {work}|RELEASE DESK|TERMINATE")
    assert [each.code for each in findings_of(model, "h")] == ["arrivals-held-back"] * is_told


@pytest.mark.parametrize("service", [SERVICE, UNCOUNTED])
@pytest.mark.parametrize("dialect", ALL)
def test_an_overload_is_laid_on_its_server(service, dialect):
    found = finding_of(day(f"GENERATE 2|{service.format(3)}"), dialect)
    assert (found.code, found.span.text) == ("overload", "SEIZE DESK")


@pytest.mark.parametrize("service", [SERVICE, UNCOUNTED])
@pytest.mark.parametrize(
    "rush",
    [
        "GENERATE ,,900,1|SPLIT 150,JOIN1|TERMINATE",
        "GENERATE 0.1,,300,1500|TRANSFER ,JOIN1",  # most of it is still there at the end
        "GENERATE ,,,1|SPLIT 900,JOIN1|TERMINATE",
        "GENERATE 0.5,,900|TRANSFER ,JOIN1",  # it is still going on
    ],
)
def test_a_rush_is_no_overload(service, rush):
    assert findings_of(day(f"GENERATE 4|JOIN1: {service.format(2)}|{rush}")) == ()


@pytest.mark.parametrize(
    "wait",
    [
        "QUEUE STOP1|LINK WAIT,FIFO|BOARD: DEPART STOP1|TERMINATE|GENERATE 250|UNLINK WAIT,BOARD,{}",
        "TEST G X1,0|SAVEVALUE 1-,1|TERMINATE|GENERATE 250|SAVEVALUE 1,{}|ADVANCE 0.5|SAVEVALUE 1,0",
    ],
)
def test_a_bus_that_takes_all_is_no_overload_but_one_that_takes_half_is(wait):
    def codes(seats):
        model = day(f"GENERATE 1|{wait.format(seats)}|TERMINATE", 1990)
        return {each.code for each in findings_of(model)}

    assert (codes(300), codes(125)) == (set(), {"overload"})


LATHE = day(
    f"GENERATE 10|{SERVICE.format(3.8)}|GENERATE ,,,1|UP: ADVANCE 40|FUNAVAIL DESK|ADVANCE 60"
    "|FAVAIL DESK|TRANSFER ,UP",
    10040,
)


def test_a_bottleneck_is_judged_by_its_use_while_available():
    """It is up for 40 of each 100, and has work for 38."""
    page = gpss.run(gpss.parse(text_of(LATHE))).to_html()
    assert "Bottleneck: facility DESK" in page
    assert "busy 94." in page
    assert "to spare" not in page


def test_the_terminal_the_page_and_the_api_say_the_same(tmp_path):
    path, page = tmp_path / "model.gps", tmp_path / "page.html"
    path.write_text(text_of(DEADLOCK))
    (found,) = gpss.run(gpss.load(path)).findings
    result = cli("run", path, "--html", page, "--format", "json")
    for text in (result.stderr, html.unescape(page.read_text("utf-8"))):
        assert all(part in text for part in (found.message, *found.notes, found.help))
    assert "Bottleneck" not in page.read_text("utf-8")
    assert [each["code"] for each in json.loads(result.stdout)["warnings"]] == ["deadlock"]


def test_a_run_that_a_clear_has_ended_is_diagnosed_too():
    shop = "DESKS: STORAGE 1|GENERATE 2|ENTER DESKS|ADVANCE 3|LEAVE DESKS|TERMINATE"
    found = finding_of(f"{day(shop)}|DESKS: STORAGE 2|CLEAR|START 1")
    assert (found.code, found.notes[-1]) == ("overload", "this was found at report 1")


def test_a_line_that_a_later_run_works_off_is_forgotten():
    assert findings_of(day(f"GENERATE 2,,,500|{SERVICE.format(3)}") + "|START 1") == ()


@pytest.mark.parametrize(
    ("model", "code", "marked"),
    [
        (day(f"GENERATE 18,6|{SERVICE.format(16)}", 8), "nobody-served", "GENERATE 8"),
        (day(f"GENERATE 18,6,,1|{SERVICE.format(16)}"), "nobody-served", "1"),
        (day("GENERATE 18,6|QUEUE LINE|SEIZE DESK|DEPART LINE|RELEASE DESK|TERMINATE"), "times-nothing", "SEIZE DESK"),
        (day(f"GENERATE 4,1|TEST L Q$LINE,2,LOST|{SERVICE.format(9)}|LOST: TERMINATE 1"), "ends-early", "TERMINATE 1"),
        (day("STAY: TABLE M1,0,5,10|GENERATE 10|ADVANCE 1|TEST G M1,5,OUT|TABULATE STAY|OUT: TERMINATE"), "empty-table", "STAY"),
    ],
)  # fmt: skip
@pytest.mark.parametrize("dialect", ALL)
def test_a_run_that_shows_nothing(model, code, marked, dialect):
    found = finding_of(model, dialect)
    assert (found.code, found.span.text) == (code, marked)


@pytest.mark.parametrize("classes", ["0,1,5", "500,100,10", "0,1000,10", "125,5,10"])
@pytest.mark.parametrize("dialect", ALL)
def test_the_classes_that_are_advised_spread_the_data(classes, dialect):
    model = day("GENERATE 5|ADVANCE 90,50|TABULATE STAY|TERMINATE")
    found = finding_of(f"STAY: TABLE M1,{classes}|{model}", dialect)
    assert found.code == "table-classes"
    mended = found.help.split("`")[1].replace("STAY", "STAY:")
    results = gpss.run(gpss.parse(text_of(f"{mended}|{model}"), dialect=dialect))
    counts = results.tables["STAY"].frequencies
    assert (counts[0], counts[-1], results.findings) == (0, 0, ())
    assert sum(map(bool, counts)) >= 8


def queue(arrivals=1, services=2, before="", extra="ADVANCE 0"):
    return "|".join(filter(None, [
        before, f"GENERATE (Exponential({arrivals},0,2))|SEIZE DESK",
        f"ADVANCE (Exponential({services},0,1))|RELEASE DESK", extra, "TERMINATE 1|START 600",
    ]))  # fmt: skip


@pytest.mark.parametrize(
    ("model", "is_told"),
    [
        (queue(), True),
        (queue(4, 6), True),
        (queue(before="RMULT 111,333"), True),
        (queue(before="RMULT 77,77"), True),
        (queue(1, 1), False),
        (queue(1, 100), False),
        (queue(before="RMULT 40503,918277"), False),
        (queue(extra="SAVEVALUE 1,(Uniform(2,0,1))"), False),  # stream 2 runs twice as fast
        (queue().replace("START 600", "START 10"), False),
    ],
)
def test_related_streams_are_told_of_when_they_are_in_step(model, is_told):
    assert [each.code for each in findings_of(model)] == ["related-streams"] * is_told


def test_a_seed_or_another_generator_unrelates_the_streams():
    assert findings_of(queue(), seed=1) == ()
    in_h = queue().replace("(Exponential(", "RVEXPO(").replace(",0,", ",").replace("))", ")")
    assert findings_of(in_h, "h") == ()
