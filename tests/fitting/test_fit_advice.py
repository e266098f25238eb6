"""The choice of a family, the warnings about the data, and the model of arrivals by hour."""

import pickle
from datetime import datetime, timedelta
from functools import partial

import numpy as np
import pytest

import gpss
from gpss.api_fit import fit as fit_of
from gpss.datafiles.moments import DAY, HOUR
from gpss.fitting.ranking import Candidate, best, with_test
from gpss.fitting.rates import hourly_rates
from gpss.fitting.strays import stray_warnings
from gpss.fitting.times import Times

RATES = {8: 10, 9: 60, 10: 20}


def random(seed=1):
    return np.random.default_rng(seed)


def strays(values):
    times = Times(list(values))
    return [each.code for each in stray_warnings(times, lambda at: None, False, False)]


def arrivals(rates, days, seed=1):
    """The seconds of Poisson arrivals at so many in each hour of the day."""
    draw = random(seed)
    return sorted(
        day * DAY + hour * HOUR + int(second)
        for day in days
        for hour, rate in rates.items()
        for second in draw.uniform(0, HOUR, draw.poisson(rate))
    )


@pytest.fixture(autouse=True)
def _few_resamples(monkeypatch):
    """Rough p-values serve here, and are ten times quicker."""
    monkeypatch.setattr("gpss.fitting.ranking.with_test", partial(with_test, resamples=99))


@pytest.fixture(scope="module")
def rush():
    return [datetime(2024, 3, 4) + timedelta(seconds=each) for each in arrivals(RATES, range(4))]


def test_a_fixed_least_time_gets_a_shifted_family():
    fitted = fit_of(10 + random().exponential(2, 150))
    assert fitted.family == "shifted-exponential"
    assert fitted.parameters == pytest.approx({"shift": 10, "mean": 2}, abs=0.35)


@pytest.mark.parametrize(
    ("aics", "size", "chosen"),
    [
        ({"uniform": 90, "gamma": 100}, 30, "gamma"),
        ({"triangular": 90, "gamma": 100}, 300, "triangular"),
        ({"uniform": 90}, 30, "uniform"),
        ({"shifted-gamma": 98, "gamma": 100}, 30, "gamma"),
        ({"shifted-gamma": 90, "gamma": 100}, 30, "shifted-gamma"),
    ],
)
def test_bounds_need_evidence(aics, size, chosen):
    candidates = [Candidate(family, {}, aic, 0.1, 0.5) for family, aic in aics.items()]
    assert best(candidates, size).family == chosen


def test_the_report_says_why_a_bounded_family_is_passed_over():
    fitted = fit_of(random(3).uniform(2, 9, 20))
    assert "The uniform ranks higher, but 20 observations cannot show" in fitted.report
    assert fitted.family not in ("uniform", "triangular")


@pytest.mark.parametrize(
    ("heading", "options", "kinds"),
    [
        ("x", {}, {"poisson", "gamma"}),
        ("items", {}, {"poisson"}),
        ("minutes per call", {}, {"gamma"}),
        ("calls per hour", {}, {"poisson"}),
        ("minutes", {"counts": True}, {"poisson"}),
        ("items", {"counts": False}, {"gamma"}),
    ],
)
def test_whole_numbers_may_be_counts(heading, options, kinds):
    fitted = fit_of({heading: random().poisson(3, 40)}, **options)
    assert {each.family for each in fitted.candidates} & {"poisson", "gamma"} == kinds


def test_counts_must_be_whole(fit):
    assert "must be whole" in fit([1.5, 2, 3, 7, 4], "--counts", status=1).stderr


@pytest.mark.parametrize(
    ("others", "added", "expected"),
    [
        (random().normal(6, 1, 50), [999], ["fit-outlier"]),
        (random().normal(6, 1, 50), [999] * 4, ["fit-outlier"]),
        (random().normal(6, 1, 50), [0.06], ["fit-outlier"]),
        (random().exponential(5, 200), [9999], ["fit-outlier"]),
        (random().lognormal(1.5, 0.4, 150), [0], ["fit-zeros"]),
        (random().lognormal(1.5, 0.4, 150), [0, 0, 999], ["fit-outlier", "fit-zeros"]),
        (random().exponential(5, 100), [0] * 40, ["fit-zeros"]),
    ],
)
def test_strays_are_found(others, added, expected):
    assert strays([*others.round(2), *added]) == expected


@pytest.mark.parametrize("decimals", [0, 2])
def test_sound_samples_have_no_strays(decimals):
    draw = random(2)
    laws = (
        lambda size: draw.exponential(5, size),
        lambda size: draw.lognormal(2, 1.2, size),
        lambda size: draw.gamma(0.6, 10, size),
        lambda size: draw.uniform(0, 20, size),
    )
    samples = [law(size).round(decimals) for law in laws for size in (12, 40, 300) * 3]
    assert not any(map(strays, samples))


def test_an_outlier_is_pointed_at_and_its_advice_works(fit):
    times = [*random().normal(6, 1, 20).round(2), 999, 6.5]
    warned = fit(times).stderr
    assert "data.csv:21:1" in warned
    assert "`--below 900`" in warned
    mended = fit(times, "--below 900")
    assert "Observations: 21 (1 more" in mended.stdout
    assert "outlier" not in mended.stderr


def test_the_rate_of_each_hour_is_estimated_without_the_weekends():
    rates = hourly_rates(arrivals(RATES, [day for day in range(56) if day % 7 < 5]))
    assert rates.edges == (8 * HOUR, 9 * HOUR, 10 * HOUR, 11 * HOUR)
    assert rates.per_hour == pytest.approx(list(RATES.values()), rel=0.12)
    assert rates.vary


def test_opening_hours_may_run_past_midnight():
    rates = hourly_rates(arrivals({22: 20, 23: 20, 24: 80}, range(30)))
    assert rates.per_hour == pytest.approx([20, 20, 80], rel=0.12)


@pytest.mark.parametrize("group", [1, 4])
@pytest.mark.parametrize(("hours", "days"), [(range(8, 17), 1), (range(24), 3)])
def test_a_constant_rate_is_seldom_doubted_even_in_groups(hours, days, group):
    logs = (arrivals(dict.fromkeys(hours, 8), range(days), seed) * group for seed in range(100))
    assert sum(hourly_rates(log).vary for log in logs) <= 4


@pytest.mark.parametrize("dialect", ["world", "h", "classic"])
def test_the_model_by_hour_runs_and_has_the_observed_rates(rush, dialect):
    fitted = fit_of(rush, dialect=dialect)
    assert "fit-varying-rate" in [each.code for each in fitted.warnings]
    assert fitted.report.endswith(fitted.by_hour)
    hour = 3600 if dialect == "classic" else 60
    counted = fitted.by_hour.replace(" CAME  TERMINATE", " CAME  TABULATE   WHEN\n       TERMINATE")
    counted = counted.replace(" SHARE ", f" WHEN  TABLE      AC1,{hour},{hour},4\n SHARE ")
    model = gpss.parse(counted, dialect=dialect)
    assert not model.warnings
    days = [gpss.run(model, seed=seed).tables["WHEN"].frequencies[:3] for seed in range(30)]
    observed = np.array([sum(each.hour == hour for each in rush) / 4 for hour in RATES])
    assert np.all(np.abs(np.mean(days, axis=0) - observed) < 4 * np.sqrt(observed / 30))


def test_by_hour_prints_only_a_model(fit, command, tmp_path, rush):
    (tmp_path / "day.gps").write_text(fit(rush, "--by-hour").stdout)
    assert not command("run day.gps").stderr
    assert "time of day" in fit([1, 5, 9, 12, 20, 22], "--by-hour", status=1).stderr


def test_a_fit_pickles_gives_a_frame_and_shows_itself(rush):
    fitted = pickle.loads(pickle.dumps(fit_of({"<b>at</b>": rush})))
    frame = fitted.frame().set_index("family")
    gaps = np.array(fitted.observations)
    assert frame.loc["exponential", "mean"] == pytest.approx(gaps.mean(), rel=1e-4)
    assert frame["chosen"].sum() == (fitted.family != "empirical")
    page = fitted._repr_html_()
    assert "<table>" in page
    assert 'alt="Histogram; Q-Q plot; Arrivals by hour"' in page
    assert "<b>" not in page


def test_the_histogram_and_the_curve_hold_every_observation():
    histogram, quantiles = fit_of(random().normal(50, 5, 200), family="normal").charts
    bars, curve = histogram.layers
    assert sum(bars.heights) == 200
    width = bars.edges[1] - bars.edges[0]
    assert np.trapezoid(curve.y, curve.x) / width == pytest.approx(200, rel=0.02)
    dots = quantiles.layers[0]
    assert np.median(np.abs(np.subtract(dots.x, dots.y))) < 0.5


@pytest.mark.parametrize(("name", "start"), [("a.png", b"\x89PNG"), ("a.PDF", b"%PDF")])
def test_plot(fit, tmp_path, name, start):
    fit([1, 4, 2, 9, 4.5], f"--plot {name}")
    assert (tmp_path / name).read_bytes().startswith(start)
