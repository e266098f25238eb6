"""Independent replications: intervals, precision, `--only`, and the random numbers."""

import math

import pytest
from scipy import stats

PUBLISHED = (61.654, 76.382, 66.428, 69.013, 66.098)
DRAWS = {
    "world": "RMULT 7\n GENERATE 10,5\n TERMINATE 1\n START 1",
    "h": " SIMULATE\n RMULT 7\n GENERATE 10,5\n TERMINATE 1\n START 1\n END",
    "classic": " SIMULATE\n RMULT 7\n GENERATE 10,5\n TERMINATE 1\n START 1\n END",
}


def test_the_textbook_t_interval(model):
    text = """
        Result  FUNCTION  X$U,D5
        {}
                GENERATE  1
                SAVEVALUE U,(Uniform(1,0,1))
                TERMINATE 1
                START     1
    """
    # A function that turns the first five replications' draws into the textbook's observations.
    scout = model(text.format("1,0/2,0/3,0/4,0/5,0"))
    draws = sorted(scout.savevalues(number)[0]["U"] for number in range(1, 6))
    points = "/".join(f"{u + 1e-9:.12f},{y}" for u, y in zip(draws, PUBLISHED, strict=True))
    report = model(text.format(points)).run("-n 5 --measure FN$Result").stdout
    _, mean, _, n, low, high = report.splitlines()[-1].split()
    assert (mean, n, low, high) == ("67.915", "5", "61.182", "74.648")


@pytest.mark.parametrize("level", ["90%", "0.9", "90"])
def test_the_interval_is_students_on_the_runs_that_only_repeats(draw, level):
    values = [draw.savevalues(number)[0]["U"] for number in range(1, 7)]
    found = draw.estimate("X$U", f"-n 6 --confidence {level}")
    interval = stats.ttest_1samp(values, 0.0).confidence_interval(0.9)
    assert (found["low"], found["high"]) == pytest.approx(tuple(interval))
    assert found["stdev"] == pytest.approx(stats.tstd(values))


def test_only_prints_a_standard_report_for_each_scenario(queue):
    result = queue.run("--only 3 --vary Desks=1,2 --warmup 100")
    assert result.stderr.splitlines() == ["Replication 3, Desks=1", "Replication 3, Desks=2"]
    assert result.stdout.count("Simulation Report") == result.stdout.count(" 100.000 ") == 2


def test_only_repeats_both_runs_of_a_pair(draw):
    plain, mirrored = draw.savevalues(4, "--antithetic")
    assert plain["U"] + mirrored["U"] == 1.0


def test_the_default_measures_cover_every_kind_of_entity(model):
    shop = model("""
        Room    STORAGE   2
        Stays   TABLE     M1,1,1,5
                GENERATE  10
                QUEUE     Line
                ENTER     Room
                SEIZE     Clerk
                DEPART    Line
                ADVANCE   4
                RELEASE   Clerk
                LEAVE     Room
                TABULATE  Stays
                SAVEVALUE Served+,1
                TERMINATE 1
                START     2
    """)
    found = shop.json("-n 2")["scenarios"][0]["measures"]
    assert {text: each["mean"] for text, each in found.items()} == pytest.approx({
        "FR$CLERK": 8000 / 24, "FT$CLERK": 4, "SR$ROOM": 4000 / 24, "SA$ROOM": 8 / 24,
        "QA$LINE": 0, "QT$LINE": 0, "QM$LINE": 1, "TB$STAYS": 4, "TD$STAYS": 0, "X$SERVED": 2,
    })  # fmt: skip


def test_a_main_statistic_that_is_also_named_is_listed_once(queue):
    found = queue.json("-n 2 --vary Desks=1,2 --minimise QT$Line")["scenarios"][0]["measures"]
    assert [text for text in found if text.startswith("QT")] == ["QT$Line"]


@pytest.mark.parametrize("dialect", DRAWS)
def test_rmult_does_not_make_replications_alike(model, dialect):
    found = model(DRAWS[dialect]).estimate("AC1", f"-n 200 --dialect {dialect}")
    deviation = math.sqrt((11**2 - 1) / 12 if dialect == "classic" else 10**2 / 12)
    assert found["stdev"] == pytest.approx(deviation, rel=0.11)  # 3.5 standard errors
    assert found["mean"] == pytest.approx(10, abs=3.5 * deviation / math.sqrt(200))


@pytest.mark.parametrize("dialect", ["h", "classic"])
def test_a_measure_is_not_truncated(model, dialect):
    third = model(" GENERATE 3\n SEIZE 1\n ADVANCE 1\n RELEASE 1\n TERMINATE 1\n START 2")
    assert third.estimate("N5/AC1", f"-n 2 --dialect {dialect}")["mean"] == pytest.approx(2 / 7)
    assert third.estimate("FR1", f"-n 2 --dialect {dialect}")["mean"] == pytest.approx(2000 / 7)


def test_a_closing_clear_leaves_the_run_before_it_to_measure(model):
    cleared = model("GENERATE 5\nTERMINATE 1\nSTART 2\nCLEAR")
    assert cleared.estimate("AC1", "-n 2")["mean"] == 10


def test_the_seed_decides_the_numbers(draw):
    assert draw.json() == draw.json("--seed 1")
    assert draw.estimate("X$U") != draw.estimate("X$U", "--seed 2")


@pytest.mark.parametrize("precision", ["5%", "0.025"])
def test_precision_adds_about_the_replications_that_theory_needs(draw, precision):
    found = draw.estimate("X$U", f"--precision {precision}")
    allowed = 0.05 * found["mean"] if "%" in precision else 0.025
    assert found["high"] - found["mean"] <= allowed
    assert found["n"] == pytest.approx(1.96**2 / 12 / 0.025**2, rel=0.3)
    assert found == draw.estimate("X$U", f"-n {found['n']}")


def test_precision_holds_in_every_scenario(draw):
    document = draw.json("--measure X$Y --vary Scale=1,4 --precision 0.1")
    found = [each["measures"]["X$Y"] for each in document["scenarios"]]
    assert all(each["high"] - each["mean"] <= 0.1 for each in found)


@pytest.mark.parametrize("budget", [5, 50])
def test_precision_keeps_to_its_budget_and_says_so(draw, budget):
    document = draw.json(f"--measure X$U --precision 1% --max-n {budget}")
    assert document["scenarios"][0]["measures"]["X$U"]["n"] == budget
    assert document["warnings"] == [
        f"{budget} replications do not give the precision asked for `X$U`"
    ]


def test_a_constant_measure_is_precise_at_once(draw):
    assert draw.estimate("AC1", "--precision 1%")["n"] == 20


def test_a_measure_of_the_wrong_class_draws_a_warning(queue):
    result = queue.run("--measure FR$Line -n 2")
    assert "`FR$Line` is 0 in every observation" in result.stderr
