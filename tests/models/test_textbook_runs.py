"""The textbook models whose answers show in a single run."""

import numpy as np
import pytest
from scipy.integrate import solve_ivp

import gpss
from support import MODELS, cli


def example(name, **options):
    return gpss.run(MODELS / f"{name}.gps", **options)


@pytest.mark.parametrize("dialect", [None, "world", "h", "classic"])
def test_schribers_barber_runs_in_every_dialect(dialect):
    path = MODELS / "barber_schriber.gps"
    result = cli("run", path, *(["--dialect", dialect] if dialect else []))
    assert (result.exit_code, result.stderr) == (0, "")
    assert "JOE" in result.stdout
    results = gpss.run(gpss.load(path, dialect=dialect))
    assert results.clock == 480
    assert 480 // 24 <= results.queues["CHAIRS"].entries <= 480 // 12


def test_tahas_barber_by_replay():
    numbers = MODELS / "barber_by_hand.txt"
    result = cli("run", MODELS / "barber_by_hand.gps", "--replay", numbers)
    assert {"92.816", "0.686", "0.349", "6.471"} <= set(result.stdout.split())


def test_service_station_prints_a_row_every_20000():
    result = cli("run", MODELS / "service_station.gps", "--every", 20000, "--format", "csv")
    rows = [line.split(",") for line in result.stdout.splitlines()]
    times = [float(row[1]) for row in rows if row[2:4] == ["samples", "QT$LINE"]]
    assert times == list(range(20_000, 200_001, 20_000))


@pytest.mark.parametrize("model", ["telephone", "telephone_waiting"])
def test_two_lines_carry_one_call_at_a_time(model):
    results = example(model, set={"Lines": 2})
    assert results.storages["LINKS"].maximum == 1
    assert results.value("N$Busy") == 0 < results.value("N$Done")


def test_every_call_is_completed_busy_blocked_or_under_way():
    results = example("telephone", set={"Links": 6})
    ends = [results.value(end) for end in ("N$Done", "N$Busy", "N$Blocked", "S$Links")]
    assert results.value("N$Dial") == sum(ends)
    assert min(ends[:3]) > 0
    assert results.value("GN$Engaged") == 2 * results.value("S$Links")


def test_car_wash_balances_its_flow():
    results = example("car_wash")
    assert results.value("N$Arrive") == results.value("N$Clean+N$Away+Q$Line+F$Bay")
    assert results.queues["LINE"].maximum == 5


def test_inspection_overload_is_a_warning():
    (warning,) = example("inspection").warnings
    assert "queue WAITING grows without bound" in warning.message
    assert example("inspection", set={"Inspectors": 2}).warnings == ()


def test_inspection_overload_is_plain_on_the_command_line():
    result = cli("run", MODELS / "inspection.gps")
    assert result.exit_code == 0
    assert "queue WAITING grows without bound" in result.stderr


def test_inventory_loses_nothing_if_it_reorders_before_two_days_could_empty_it():
    assert example("inventory", set={"Reorder": 6, "UpTo": 20}).value("X$Lost") == 0
    assert example("inventory", set={"Reorder": 0}).value("X$Lost") > 0


def test_loan():
    results = example("loan")
    assert (results.clock, round(results.savevalues["FINAL"], 2)) == (11, 4.86)


def test_predator_and_prey_follow_scipy():
    def slopes(_time, populations):
        hares, lynxes = populations
        return 0.6 * hares - 0.03 * hares * lynxes, 0.02 * hares * lynxes - 0.8 * lynxes

    exact = solve_ivp(slopes, (0, 30), (30, 5), events=lambda _, y: y[0] - 60, rtol=1e-10, atol=0)
    results = example("predator_prey")
    found = [results.value(name) for name in ("Hares", "Lynxes", "X$Latest")]
    assert found == pytest.approx([*exact.y[:, -1], exact.t_events[0][-1]], rel=1e-4)
    assert results.value("X$Crossings") == len(exact.t_events[0])


def test_recorded_arrivals_follow_a_hand_trace():
    waits = [0, 3, 8, 0, 0, 5, 9, 14, 14, 0, 2, 0]
    results = example("recorded_arrivals")
    line = results.queues["LINE"]
    assert (results.clock, line.entries, line.zero_entries) == (94, len(waits), waits.count(0))
    assert line.mean_time == pytest.approx(np.mean(waits))


def test_tellers_table_agrees_with_erlang_c():
    heading, *rows = example("tellers").output.replace("%", "").splitlines()
    assert heading.split() == ["TELLERS", "BUSY", "MEAN", "WAIT"]
    table = np.array([row.split() for row in rows], dtype=float)
    assert list(table[:, 0]) == [2, 3, 4]
    # Over 20,000 customers the standard errors are about 1% of a load and 7% of a wait.
    assert table[:, 1] == pytest.approx([75, 50, 37.5], rel=0.035)
    assert table[:, 2] == pytest.approx([3.857, 0.474, 0.090], rel=0.25)
