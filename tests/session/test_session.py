"""`Session`: moving, stopping and looking. The figures are traced by hand."""

import random

import pytest
from engine.generated import generated_model

import gpss

# Arrivals come at 4, 8, 12... and leave at 13, 22, 31...
SHOP = """\
         GENERATE  4
         QUEUE     LINE
 GRAB    SEIZE     JOE
         DEPART    LINE
         ADVANCE   9
         RELEASE   JOE
         TERMINATE 1
"""
EXPERIMENT = """\
EXPERIMENT Twice() BEGIN
  DoCommand("START 1,NP");
  DoCommand("START 1,NP");
END;
CONDUCT Twice()
"""
every_dialect = pytest.mark.parametrize("dialect", ["world", "h", "classic"])


def shop(commands=" START 3\n", dialect="world", **options):
    return gpss.Session(gpss.parse(SHOP + commands, dialect=dialect), **options)


@every_dialect
@pytest.mark.parametrize("seed", range(3))
def test_no_way_of_pausing_or_looking_changes_the_reports(dialect, seed):
    model = gpss.parse(generated_model(seed, dialect, runs=2, crowd=12), dialect=dialect)
    session, choose = gpss.Session(model), random.Random(seed)
    session.sample(5)
    session.stop_at(block=2)
    session.stop_at(time=30)
    session.stop_at(condition="W3")
    reasons = set()
    while session.status.reason != "finished":
        if choose.random() < 0.7:
            reasons.add(session.step(choose.randint(1, 9)).reason)
        else:
            reasons.add(session.run(until=session.status.clock + choose.random() * 5).reason)
        if choose.random() < 0.05:
            session.chains()
            session.results().to_json()
    assert reasons == {"step", "stop", "until", "finished"}
    paused, whole = session.finish(), gpss.run(model, every=5)
    assert (paused.snapshots, paused.samples) == (whole.snapshots, whole.samples)


@every_dialect
def test_a_step_is_one_block_entry(dialect):
    session = shop(dialect=dialect)
    first = session.step()
    assert (first.reason, first.clock, first.moves, first.count_left) == ("step", 4.0, 1, 3.0)
    assert (first.transaction, first.block, first.next_block) == (1, 1, 2)
    resting = session.step(4)
    assert (resting.clock, resting.block, resting.next_block) == (4.0, 5, 0)
    assert (session.step(2).transaction, session.value("Q$LINE")) == (2, 1.0)


@every_dialect
def test_a_stop_at_a_line_holds_each_transaction_once(dialect):
    session = shop(dialect=dialect)
    stop = session.stop_at(line=6)
    seen = [session.run() for _ in range(4)]
    assert [(status.clock, status.transaction, status.stop) for status in seen[:3]] == [
        (13.0, 1, stop),
        (22.0, 2, stop),
        (31.0, 3, stop),
    ]
    assert seen[3].reason == "finished"


@every_dialect
def test_a_condition_stops_the_run_each_time_that_it_becomes_true(dialect):
    session = shop(dialect=dialect)
    session.stop_at(condition="Q$LINE'GE'2")
    # The line falls to 1 at 13, and never again.
    assert [session.run().clock for _ in range(3)] == [12.0, 16.0, 31.0]


@every_dialect
@pytest.mark.parametrize(("block", "times"), [("GRAB", [4, 12]), ("AWAY", [8, 16])])
def test_a_stop_at_a_block_that_a_transfer_chooses(dialect, block, times):
    text = " GENERATE 4\n TRANSFER BOTH,GRAB,AWAY\nGRAB SEIZE JOE\n ADVANCE 5\n RELEASE JOE\n"
    text += " TERMINATE 1\nAWAY TERMINATE\n START 2"
    session = gpss.Session(gpss.parse(text, dialect=dialect))
    session.stop_at(block=block)
    assert [session.run().clock for _ in range(3)] == [*times, 17]


def test_a_condition_may_read_the_active_transaction():
    session = gpss.Session(gpss.parse(SHOP.replace("QUEUE     LINE", "QUEUE LINE\n ASSIGN 1,AC1")))
    assert session.value("P1") is None
    session.stop_at(condition="P1=12")
    assert (session.run().transaction, session.value("M1")) == (3, 0)


def test_a_sample_with_no_value_does_not_disturb_an_experiment():
    text = SHOP + EXPERIMENT.replace("BEGIN", "BEGIN TEMPORARY MATRIX Own[2]; Own[1] = 7;")
    text = text.replace("END;", "Kept = Own[1]; END;")
    results = gpss.run(gpss.parse(text), every=2, measures=["1/N7"])
    assert (results.samples.rows[0], results.value("Kept")) == ((None,), 7)


@every_dialect
def test_until_comes_after_the_events_of_its_time(dialect):
    session = shop(dialect=dialect)
    assert (session.run(until=8).clock, session.value("QC$LINE")) == (8.0, 2.0)
    assert session.run(until=5).clock == 8.0
    assert session.run(until=10).reason == "until"
    assert session.finish().snapshots[0].facilities[0].utilisation == 0.6


def test_a_run_that_ends_at_the_time_of_until_goes_on_with_its_commands():
    session = shop(" START 1\n SHOW AC1\n CLEAR\n START 2\n")
    assert (session.run(until=13).reason, session.status.count_left) == ("until", 1.0)
    assert session.results().journal == ("13",)


def test_a_time_that_has_passed_stops_only_a_later_run():
    session = shop(" START 2,NP\n CLEAR\n START 1,NP\n")
    session.run(until=10)
    session.stop_at(time=5)
    assert (session.run().clock, session.value("N1")) == (5.0, 1.0)


def test_a_model_with_no_start_runs_within_a_bound():
    assert shop("").run().moves == 0
    assert gpss.run(gpss.parse(SHOP), until=100).value("N7") == 10.0
    few = gpss.run(gpss.parse("GENERATE 2,,,3\nTERMINATE"), until=100)
    assert (few.reason, few.clock) == ("finished", 6.0)


def test_start_carries_out_only_the_definitions():
    session = shop(" INITIAL X$Stock,5\n START 1\n INITIAL X$Stock,7\n")
    assert (session.start().reason, session.value("X$Stock")) == ("ready", 5.0)
    assert (session.run().reason, session.value("X$Stock")) == ("finished", 7.0)


@every_dialect
def test_a_typed_start_pauses_and_a_typed_stop_holds_the_models_own(dialect):
    session = shop("", dialect)
    session.stop_at(time=15)
    assert session.command("START 2").reason == "stop"
    assert session.run().clock == 22.0
    session = shop(dialect=dialect)
    session.command("STOP 2,6")
    assert (session.run().reason, session.status.clock) == ("stop", 22.0)
    assert (session.run().reason, session.status.clock) == ("finished", 31.0)


def test_a_command_leaves_the_models_own_to_come_and_a_mistyped_one_does_no_harm():
    session = shop()
    assert session.command("START 1").reason == "stop"
    with pytest.raises(gpss.GpssError):
        session.command("SHOW 1/0")
    assert (session.status.reason, len(session.results().snapshots)) == ("stop", 1)
    assert (session.run().reason, session.status.clock) == ("finished", 40.0)


def test_rewinding_at_a_stop_starts_the_models_commands():
    session = shop(" START 1\n")
    session.command("STOP 1,6")
    session.command("START 5")
    session.rewind()
    assert (session.run().reason, session.value("N7")) == ("finished", 1.0)


def test_a_time_limit_does_not_hide_that_a_run_could_never_end():
    model = gpss.parse("GENERATE 1\nTERMINATE\nSTART 1")
    assert gpss.run(model, until=5).clock == 5
    with pytest.raises(gpss.GpssError) as raised:
        gpss.run(model, time_limit=1)
    assert raised.value.diagnostics[0].code == "endless-run"


def test_an_experiment_is_not_paused_where_it_could_not_go_on():
    session = shop(EXPERIMENT)
    session.stop_at(line=3)
    assert (session.step().reason, session.status.clock) == ("finished", 22.0)
    results = gpss.run(gpss.parse(SHOP + EXPERIMENT), until=10)
    assert (results.reason, results.clock) == ("until", 10.0)
    assert [warning.code for warning in results.warnings] == ["experiment-broken-off"]


def test_real_time_bounds_a_run():
    session = shop(" START 1000000000\n")
    assert session.run(seconds=0).reason == "seconds"
    assert not session.snapshot().interrupted
    assert session.run(time_limit=0).reason == "time limit"
    assert "INTERRUPTED" in session.finish().report


def test_an_endless_procedure_is_broken_off():
    text = "PROCEDURE Spin() BEGIN WHILE (1) DO Turns = 1; END;\nSHOW Spin()"
    assert gpss.run(gpss.parse(text), time_limit=0.01).reason == "time limit"


def test_a_listener_hears_and_can_interrupt():
    class Ear(gpss.Listener):
        def moved(self, move):
            heard.append((move.time, move.verb, move.entered))
            if not move.entered:
                session.interrupt()

    heard = []
    session = shop(listener=Ear())
    session.trace(blocks="grab")
    assert session.run().reason == "interrupted"
    assert heard == [(4.0, "SEIZE", True), (8.0, "SEIZE", False)]


def test_chains_and_transactions():
    session = shop()
    session.run(until=12)
    chains = {chain.title: chain for chain in session.chains(most=1)}
    line = chains["Delay chain of facility JOE"]
    assert (line.size, [row.number for row in line.members]) == (2, [2])
    assert chains["Future events chain"].members[0].due == 13.0
    assert session.transaction(1).owns == ("JOE",)
    assert (session.transaction(4).has_arrived, session.transaction(5)) == (False, None)
    assert [row.number for row in session.inside(2).members] == [2, 3]


def test_after_a_fault_the_state_can_be_looked_at():
    session = gpss.Session(gpss.parse("GENERATE 2\nRELEASE Joe\nTERMINATE 1\nSTART 1\nSHOW 1"))
    with pytest.raises(gpss.GpssError):
        session.run()
    assert (session.status.reason, session.snapshot().end_time) == ("failed", 2.0)
    session.run()
    assert session.results().journal == ()


def test_files_can_be_saved_while_the_session_goes_on(tmp_path):
    text = 'GENERATE 2\nOPEN ("out.txt")\nWRITE AC1\nTERMINATE 1\nSTART 1'
    session = gpss.Session(gpss.parse(text, folder=tmp_path))
    session.run()
    assert not (tmp_path / "out.txt").exists()
    session.save_files()
    assert (tmp_path / "out.txt").read_text() == "2\n"
    assert session.command("START 1").clock == 4.0


def test_bad_arguments_are_refused():
    session = shop()
    for wrong in (
        lambda: session.step(0),
        lambda: session.run(until=float("nan")),
        lambda: session.stop_at(line=1, time=2),
        lambda: session.sample(0),
    ):
        with pytest.raises(ValueError, match=r"must|give"):
            wrong()
    with pytest.raises(gpss.GpssError, match="no block on line 8"):
        session.stop_at(line=8)
    with pytest.raises(gpss.GpssError, match="would change the run"):
        session.value("RN1")
    session.finish()
    with pytest.raises(ValueError, match="has ended"):
        session.run()
