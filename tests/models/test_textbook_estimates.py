"""The textbook models whose answers are random, through `gpss experiment`."""

import math
from itertools import product

import numpy as np
import pytest

ERRORS = 3.5  # standard errors; a right answer is further off about 1 time in 500


def near(estimate, expected, doubt=0.0):
    """`doubt` is the standard error of the expected value, if that is not exact."""
    error = math.hypot(estimate["stdev"] / math.sqrt(estimate["n"]), doubt)
    return abs(estimate["mean"] - expected) <= ERRORS * error


def deviates_by(estimate, expected, kurtosis=3.0):
    error = expected * math.sqrt((kurtosis - 1.0) / (4 * estimate["n"]))
    return abs(estimate["stdev"] - expected) <= ERRORS * error


def first(document):
    return document["scenarios"][0]["measures"]


def erlang_b(servers, load):
    terms = [load**k / math.factorial(k) for k in range(servers + 1)]
    return terms[-1] / sum(terms)


def erlang_c(servers, load):
    blocked = erlang_b(servers, load)
    return blocked / (1.0 - load / servers * (1.0 - blocked))


def test_schribers_figures_lie_inside_the_spread_of_classic_runs(study):
    published = {
        "FR$Joe": 860, "FC$Joe": 26, "FT$Joe": 15.884, "QM$Chairs": 1, "QA$Chairs": 0.160,
        "QC$Chairs": 27, "QZ$Chairs": 12, "QT$Chairs": 2.851, "QX$Chairs": 5.133,
    }  # fmt: skip
    found = first(study("barber_schriber", published, "--dialect", "classic", "-n", 200))
    for measure, figure in published.items():
        assert abs(figure - found[measure]["mean"]) <= 2 * found[measure]["stdev"], measure


def test_service_station_with_three_pumps(study):
    found = first(study("service_station", ["QT$Line", "SR$Pumps", "V$Balking"]))
    assert near(found["QT$Line"], 66.8, doubt=0.25)
    assert near(found["SR$Pumps"], 893, doubt=0.5)
    assert near(found["V$Balking"], 0.204, doubt=0.0005)


def test_service_station_with_ample_pumps_sells_to_every_car(study):
    found = first(study("service_station", ["V$Profit"], "--set", "Pumps=20", "-n", 10))
    served = (200_000 - 167.5) / 50  # the last cars are still at the pumps
    assert near(found["V$Profit"], 0.025 * 35 * served - 20 * 20)


# The times are sums of exponentials, whose tails are heavier than the normal's.
@pytest.mark.parametrize(("flags", "deviation"), [((), 0.52), (("--independent",), 2.50)])
def test_two_machines_shortest_first_minus_longest_first(study, flags, deviation):
    document = study("two_machines", ["AC1"], "-n", 600, "--vary", "Longest=1,0", *flags)
    difference = document["differences"][0]["measures"]["AC1"]
    assert near(difference, 0.839)
    assert deviates_by(difference, deviation, kurtosis=7.0)
    assert near(first(document)["AC1"], 5.055)
    assert deviates_by(first(document)["AC1"], 1.60, kurtosis=4.0)
    saved = {} if flags else {"common": pytest.approx(1 - (0.52 / 2.50) ** 2, abs=0.02)}
    assert difference["saved"] == saved


def test_two_machines_in_antithetic_pairs(study):
    end = first(study("two_machines", ["AC1"], "-n", 600, "--antithetic"))["AC1"]
    assert near(end, 5.055)
    assert deviates_by(end, 0.68, kurtosis=4.0)
    assert end["saved"]["antithetic"] == pytest.approx(1 - 2 * (0.68 / 1.60) ** 2, abs=0.07)


def test_two_machines_with_the_total_work_as_a_control(study):
    end = first(study("two_machines", ["AC1"], "-n", 600, "--control", "X$Work=10"))["AC1"]
    assert near(end, 5.055, doubt=0.002)
    assert end["saved"]["control"] > 0.95  # the end is half the work, but for one short job


def test_lost_customers_counted_and_by_conditioning(study):
    found = first(study("lost_customers", ["N$Lost", "V$Expected"], "-n", 200))
    for measure, deviation in (("N$Lost", 8.9), ("V$Expected", 6.6)):
        assert near(found[measure], 33.3)
        assert deviates_by(found[measure], deviation)


@pytest.mark.parametrize(
    "flags",
    [
        ("--warmup", "auto", "--set", "Duration=10000"),
        ("--method", "batches", "--set", "Duration=200000"),
        ("--method", "cycles", "--set", "Duration=200000"),
    ],
    ids=lambda flags: flags[1],
)
def test_post_office(study, flags):
    found = first(study("post_office", ["QA$Line", "SR$Clerks"], *flags))
    assert near(found["QA$Line"], 8 / 9)
    assert near(found["SR$Clerks"], 2000 / 3)


LINKS_ONLY = ("--set", "Lines=1000000", "--warmup", 2000)


def test_telephone_blocks_as_erlang_b(study):
    found = first(study("telephone", ["N$Blocked/N$Dial"], *LINKS_ONLY))
    assert near(found["N$Blocked/N$Dial"], erlang_b(10, 8.0))


def test_telephone_waits_as_erlang_c(study):
    found = first(study("telephone_waiting", ["V$Delayed", "QT$ForLink"], *LINKS_ONLY))
    assert near(found["V$Delayed"], erlang_c(10, 8.0))
    assert near(found["QT$ForLink"], erlang_c(10, 8.0) * 120 / (10 - 8))


def test_car_wash_is_busy_for_as_long_as_its_cars_need(study):
    balance = "FR$Bay/1000-12.5#(N$Arrive-N$Away)/C1"
    found = first(study("car_wash", [balance], "--warmup", 960, "--set", "Day=9600"))
    assert near(found[balance], 0.0)


def test_inspection_is_overloaded_with_one_inspector(study):
    measures = ["N$Verdict/N$Passed", "Q$Waiting", "SA$Inspectors"]
    document = study("inspection", measures, "--vary", "Inspectors=1,2", "--warmup", 480)
    one, two = document["scenarios"]
    assert (one["steady"], two["steady"]) == (False, True)
    assert near(one["measures"]["N$Verdict/N$Passed"], 1.25)
    assert near(one["measures"]["Q$Waiting"], 4800 * (1 / 12 - 0.8 / 12.5), doubt=1.0)
    assert near(two["measures"]["SA$Inspectors"], 1.25 * 12.5 / 12)


def test_inventory_demand_over_a_lead_time(study):
    assert near(first(study("inventory", ["TB$LeadDemand"]))["TB$LeadDemand"], 1.35)


RUSH_LOAD, USUAL_LOAD = 4 / 20, 5 / 10
RESIDUAL_WORK = RUSH_LOAD * 4 + USUAL_LOAD * 5
USUAL_WAIT = RESIDUAL_WORK / (1 - RUSH_LOAD) / (1 - RUSH_LOAD - USUAL_LOAD)


@pytest.mark.parametrize(
    ("model", "rush", "regular"),
    [
        ("job_shop", 4 + RESIDUAL_WORK / (1 - RUSH_LOAD), 5 + USUAL_WAIT),
        ("job_shop_preemptive", 4 / (1 - RUSH_LOAD), 5 / (1 - RUSH_LOAD) + USUAL_WAIT),
    ],
)
def test_job_shop_follows_cobham(study, model, rush, regular):
    found = first(study(model, ["QT$Rush", "QT$Regular"], "--set", "Duration=25000"))
    assert near(found["QT$Rush"], rush)
    assert near(found["QT$Regular"], regular)


def test_queue_disciplines_share_a_mean_and_differ_in_spread(study):
    square = "TD$Waits^2+TB$Waits^2"
    flags = ("--vary", "Rule=1,2,3,4", "--set", "Duration=30000")
    document = study("queue_disciplines", ["TB$Waits", square], *flags)
    fifo, lifo, by_lot, by_length = (each["measures"] for each in document["scenarios"])
    load, slack = 0.7, 1 / 7 - 1 / 10
    for found, spreading in ((fifo, 1), (lifo, 1 - load), (by_lot, 1 - load / 2)):
        assert near(found["TB$Waits"], load / slack)
        assert near(found[square], 2 * load / slack**2 / spreading)
    assert document["differences"][1]["measures"][square]["low"] > 0.0

    short_share, short_load = 1 - 1 / math.e, load * (1 - 2 / math.e)
    short_wait = load * 7 / (1 - short_load)
    assert near(by_length["TB$Waits"], short_wait * (short_share + (1 - short_share) / (1 - load)))


@pytest.mark.parametrize(
    ("model", "measure", "answer"),
    [
        ("circle", "V$Area", 25 * math.pi),
        ("integral", "TB$Heights", 1 / 3),
        ("buffon", "V$Crossing", 1 / math.pi),
    ],
)
def test_monte_carlo(study, model, measure, answer):
    assert near(first(study(model, [measure]))[measure], answer)


def test_flea_hops_as_its_linear_system_says(study):
    places = {place: at for at, place in enumerate(product(range(-9, 10), repeat=2))}
    system = np.eye(len(places))
    for (x, y), at in places.items():
        for neighbour in {(x + 1, y), (x - 1, y), (x, y + 1), (x, y - 1)} & places.keys():
            system[at, places[neighbour]] -= 0.25
    hops = np.linalg.solve(system, np.ones(len(places)))[places[0, 0]]
    assert round(hops, 1) == 117.6  # as the model's comment has it
    assert near(first(study("flea", ["AC1"], "-n", 500))["AC1"], hops)
