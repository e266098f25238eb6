import numpy as np
import pytest

from gpss.generators.checks import Outcome, Sample
from gpss.generators.laws import STANDARD_UNIFORM
from gpss.generators.random_reports import overall_text


def test_chi_square_by_hand(command):
    # Counts of 6 and 2 where 4 are expected: 4/4 + 4/4.
    printed = command("random test .1 .2 .3 .4 .15 .25 .5 .9 --test chi-square --classes 2").stdout
    assert "chi-square = 2.0000, degrees of freedom 1; critical value 3.8415" in printed
    assert "rough guide" in printed


def test_runs_by_hand(command):
    up_and_down, above_and_below = command(
        "random test .1 .2 .7 .6 .3 .9 --test runs"
    ).stdout.split("Runs above")
    # 3 runs: (3 - 11/3) / sqrt(67/90)
    assert "++--+\n" in up_and_down
    assert "z = -0.7727" in up_and_down
    # 4 runs, as expected of 3 numbers on each side
    assert "--++-+\n" in above_and_below
    assert "z = 0.0000" in above_and_below


def test_autocorrelation_by_hand(command):
    # (.2 * .5 + .5 * .4) / 2 - .25 = -.1, and its deviation is sqrt(20) / 24.
    line = "random test .9 .2 .9 .5 .9 .4 --test autocorrelation --start 2 --lag 2"
    assert "z = -0.5367" in command(line).stdout


def test_each_test_rejects_sound_numbers_at_its_level():
    samples = np.random.default_rng(1).random((300, 200))
    rejections = np.zeros(7)
    for numbers in samples:
        sample = Sample(numbers, STANDARD_UNIFORM, 0.2)
        outcomes = (
            sample.kolmogorov_smirnov(),
            sample.chi_square(None),
            sample.runs_up_and_down(),
            sample.runs_above_and_below(),
            sample.autocorrelation(1, 1),
            sample.serial(2, None),
            sample.serial(3, None),
        )
        rejections += [outcome.p_value < 0.2 for outcome in outcomes]
    assert rejections / 300 == pytest.approx([0.2] * 7, abs=3.5 * (0.2 * 0.8 / 300) ** 0.5)


def test_a_counter_is_uniform_but_not_independent(command):
    printed = command("random test -g linear -a 1 -c 1 -m 1000 --seed 0").stdout
    verdicts = [line.split()[1] for line in printed.splitlines() if "Verdict" in line]
    assert verdicts == ["not", "not", *["rejected"] * 5, "rejected,"]


def test_the_overall_verdict_counts_the_rejections(command):
    printed = command("random test " + " ".join(str(i / 200) for i in range(200))).stdout
    assert "rejected by 5 of the 7 tests at 5%, which is more than chance explains" in printed


def test_the_serial_test_by_hand(command):
    # The pairs fall 3, 0, 1 and 0 in the four cells, where 1 is expected: 4 + 1 + 0 + 1.
    printed = command("random test .1 .2 .3 .4 .2 .1 .7 .3 --test serial --cells 2").stdout
    assert "chi-square = 6.0000, degrees of freedom 3; critical value 7.8147" in printed


def test_randu_passes_in_pairs_and_fails_in_triples(command):
    randu = "-g multiplicative -a 65539 -m 2^31 --seed 1"
    pairs, triples, _ = command(f"random test {randu} -n 30000 --test serial").stdout.split("\n\n")[
        1:
    ]
    assert "Verdict: not rejected" in pairs
    assert "p < 0.0001" in triples


@pytest.mark.parametrize(
    ("p_value", "verdict"), [(0.06, "none of the 2"), (0.03, "narrowly"), (0.02, "than chance")]
)
def test_the_overall_verdict_shares_out_the_level(p_value, verdict):
    outcomes = [Outcome("", "", "", "", 0.0, p) for p in (p_value, 0.5)]
    assert verdict in overall_text(outcomes, 0.05)


def test_negative_numbers_are_not_options(command):
    printed = command("random test -1 0 -.5 --against uniform:min=-2,max=2 --test ks").stdout
    assert "D+ = 0.5000, D- = 0.2500" in printed


def test_drawn_numbers_read_back_from_a_file(command, tmp_path):
    (tmp_path / "u.txt").write_text(command("random draw -g h -n 50").stdout)
    from_file, drawn = (
        command(f"random test {each}").stdout for each in ("--file u.txt", "-g h -n 50")
    )
    assert from_file.partition("Overall")[0] == drawn.partition("Spectral")[0]


def test_numbers_outside_the_distribution(command):
    assert "2 of the 3 numbers cannot come from" in command("random test .5 3 7").stderr


def test_too_few_numbers_are_a_fault_only_if_the_test_is_asked_for(command):
    assert "Not run: chi-square needs 10" in command("random test .1 .7 .4").stdout
    assert "chi-square needs 10" in command("random test .1 .7 --test chi-square", 1).stderr


@pytest.mark.parametrize(
    ("options", "status", "cause"),
    [
        (".1 .2x", 1, "`.2x` is not a number"),
        (".1 .2 -n 3", 1, "3 numbers are asked for, and 2 are given"),
        ("--file absent.txt", 1, "cannot read `absent.txt`"),
        ("numbers.txt", 2, "use --file numbers.txt"),
        (".1 -g h", 2, "from one place"),
        (".1 --alpha 5", 2, "write 5% as 0.05"),
        ("1 2 --against poisson:mean=2", 2, "continuous"),
        ("--against exponential:mean=2", 2, "a generator is uniform"),
    ],
)
def test_refusals(command, options, status, cause):
    assert cause in command(f"random test {options}", status).stderr
