"""Warnings that an answer cannot be trusted, and that their advice mends it."""

import math

import pytest
from scipy import stats

from support import MODELS, cli

# With no queue to show it, a level falls from 500 to its mean of 20.
COOLING = """
Seen    TABLE     X$Heat,10,10,5
        INITIAL   X$Heat,500
        GENERATE  1
        SAVEVALUE Heat,(0.9#X$Heat+Uniform(1,0,4))
        TABULATE  Seen
        TERMINATE 1
        START     400
"""
# Jobs take 0.2 or 1, in spells of about 100 jobs.
SPELLS = """
        GENERATE  (Exponential(1,0,2))
        SAVEVALUE Slow,(ABS(X$Slow-(Uniform(2,0,1)<0.01)))
        SEIZE     Server
        ADVANCE   (0.2+0.8#X$Slow)
        RELEASE   Server
        TERMINATE 1
        START     3000
"""


def holds(document, measure, truth):
    found = document["scenarios"][0]["measures"][measure]
    return found["low"] < truth < found["high"]


def test_the_warm_up_is_judged_on_the_measure(model):
    document = model(COOLING).json("--warmup auto --measure TB$Seen -n 10 --confidence 99%")
    assert (document["welch"][0]["measure"], document["warnings"]) == ("TB$Seen", [])
    assert holds(document, "TB$Seen", 20)


@pytest.mark.parametrize("measure", ["--measure TB$Seen", "--measure Percentile(Seen,99)"])
def test_drift_after_a_warm_up_that_is_too_short(model, measure):
    cooling, flags = model(COOLING), f"--warmup 20 -n 10 {measure} --average runs"
    assert cooling.codes(flags) == ["not-settled"]
    advised = cooling.advised(flags)
    # The excess of 480 falls by a tenth in each unit of time, so 10 of it are left at time 37.
    assert (advised["warmup"] > 37, advised["warnings"]) == (True, [])


def test_drift_after_the_models_own_reset(model):
    own = COOLING.replace("START     400", "START {},NP\nRESET\nSTART 300")
    assert model(own.format(20)).codes("-n 10 --measure TB$Seen") == ["not-settled"]
    assert model(own.format(150)).codes("-n 10 --measure TB$Seen") == []


def test_runs_that_are_short_beside_the_queues_memory(queue):
    flags = "--set Gap=1.05 --set Length=400 --warmup 150 --measure QA$Line"
    (found,) = [each for each in queue.json(flags)["diagnostics"] if each["code"] == "not-settled"]
    assert "--method batches" in found["help"]


def test_a_daily_rhythm_is_no_drift(model):
    shifts = model("""
        GENERATE  1,1
        TEST L    (AC1@100),30,Night
        QUEUE     Inside
        ADVANCE   2,1
        DEPART    Inside
Night   TERMINATE
        GENERATE  600
        TERMINATE 1
        START     1
    """)
    assert shifts.codes("--warmup 100 --measure QA$Inside") == []


@pytest.mark.parametrize("method", ["batches", "cycles"])
def test_a_short_run_is_lengthened_until_it_can_be_trusted(queue, method):
    flags = f"--method {method} --set Length=60 --measure QA$Line"
    assert queue.codes(flags) == ["short-run"]
    # So loose a precision is met at once, and only the lack of trust makes the run longer.
    document = queue.json(f"{flags} --precision 500% --confidence 99%")
    assert (document["length"] > 1000, document["warnings"]) == (True, [])
    assert holds(document, "QA$Line", 0.5)


def test_a_long_run_keeps_to_its_budget_and_gives_up_on_an_overload(queue):
    flags = "--method batches --set Length=100 --measure QA$Line --precision 1%"
    document = queue.json(f"{flags} --max-n 4")
    assert document["length"] == pytest.approx(400)
    assert "precision-not-reached" in [each["code"] for each in document["diagnostics"]]
    overloaded = queue.json(f"{flags} --set Service=4")
    assert (overloaded["length"] <= 10_000, overloaded["scenarios"][0]["steady"]) == (True, False)


@pytest.mark.parametrize(
    ("spells", "codes"), [("33311111333311111333", ["short-run"]), ("33311133311133331111", [])]
)
def test_the_correlation_of_batches_is_tested_at_half_a_percent(model, spells, codes):
    # With 4 and 5 changes of level the autocorrelation is 0.55 and 0.45. For 20 batches the limit
    # is 2.576 / sqrt(20) - 1 / 20, which is 0.526.
    points = "/".join(f"{at},{level}" for at, level in enumerate(spells, 1))
    levels = model(f"""
Level   FUNCTION  N$Come,L20
{points}
Come    GENERATE  10,,1
        QUEUE     Line
        ADVANCE   FN$Level
        DEPART    Line
        TERMINATE
        GENERATE  200
        TERMINATE 1
        START     1
    """)
    assert levels.codes("--method batches --measure QA$Line") == codes


@pytest.mark.parametrize(("measure", "is_told"), [("1/X$U^8", True), ("1/X$U^2", False)])
def test_a_run_that_outweighs_the_others(draw, measure, is_told):
    found = draw.estimate(measure)
    skew_of_mean = stats.skew(found["values"], bias=False) / math.sqrt(20)
    assert (found["interval"], bool(skew_of_mean > 0.75)) == ("skewed", is_told)
    assert ("heavy-tail" in draw.codes(f"--measure {measure}")) == is_told


def test_cycles_that_a_savevalue_links(model):
    document = model(SPELLS).json("--method cycles --measure FR$Server --confidence 99%")
    assert [each["code"] for each in document["diagnostics"]] == ["false-cycles"]
    assert document["scenarios"][0]["measures"]["FR$Server"]["n"] == 20
    assert holds(document, "FR$Server", 300)


def test_cycles_during_which_a_transaction_is_always_under_way(queue, model):
    lurking = model(queue.text.replace("START", "GENERATE ,,,1\nADVANCE 1E9\nTERMINATE\nSTART"))
    assert lurking.codes("--method cycles --measure QT$Line") == ["false-cycles"]


def test_a_cycle_waits_for_those_who_are_on_their_way_out(model):
    # Customers come at 4, 8 and so on. Every third takes 5 to leave, and is there for the next.
    leaving = model("""
Come    GENERATE  4
        SEIZE     Clerk
        ADVANCE   1
        RELEASE   Clerk
        ADVANCE   (5#(N$Come@3=0))
        TERMINATE 1
        START     89
    """)
    assert leaving.estimate("FR$Clerk", "--method cycles")["n"] == 89 - 29 - 1


@pytest.mark.parametrize(
    ("commands", "is_told"),
    [
        ("START 5\nCLEAR\nSTART 5", True),
        ("START 5,NP\nCLEAR\nSTART 5", True),
        ("START 5\nRESET\nSTART 5\nCLEAR", True),
        ("START 5,NP\nRESET\nSTART 5", False),
        ("START 5\nSTART 5", False),
        ("START 5\nCLEAR", False),
    ],
)
def test_earlier_starts_that_are_not_measured(model, commands, is_told):
    found = model(f"GENERATE 10,5\nTERMINATE 1\n{commands}").codes("-n 3 --measure C1")
    assert found == ["only-last-start"] * is_told


def test_only_the_name_that_changes_nothing_is_named(draw):
    (found,) = draw.json("--measure X$Y --vary Scale=0 --vary Shift=1,2")["diagnostics"]
    assert found["code"] == "identical-replications"
    found = draw.json("--measure X$U+Shift --vary Scale=1,2 --vary Shift=1,2")["warnings"]
    assert [message.split()[:2] for message in found] == [["varying", "Scale"]]


def test_a_name_that_makes_every_run_fail_has_changed_something(queue):
    document = queue.json("-n 2 --set Length=50 --vary Service=1,-1", status=1)
    assert "vary-without-effect" not in [each["code"] for each in document["diagnostics"]]


def test_a_warning_that_many_scenarios_share_is_given_once(queue):
    (found,) = queue.json("-n 3 --set Length=300 --vary Service=1,4,5,6")["diagnostics"]
    assert found["notes"] == ["with Service=4", "likewise with Service=5; Service=6"]


@pytest.mark.parametrize(
    "command",
    [
        "barber.gps",
        "two_machines.gps --vary Longest=1,0 --minimise AC1",
        "lost_customers.gps --measure N$Lost --measure V$Expected -n 10",
        "post_office.gps --warmup auto",
        "post_office.gps --method cycles --set Duration=40000",
    ],
)
def test_a_sound_study_gets_no_warning(command):
    name, *flags = command.split()
    result = cli("experiment", MODELS / name, *flags, "--jobs", 1)
    assert (result.exit_code, result.stderr) == (0, "")
