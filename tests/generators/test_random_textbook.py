"""Worked examples of a simulation course, through the command line."""

import pytest

CONGRUENTIAL = "-g linear -a 9 -c 5 -m 12 --seed 11"


def numbers(result):
    return [float(line) for line in result.stdout.split()]


def test_congruential_generator(command):
    drawn = command(f"random draw {CONGRUENTIAL} -n 4")
    assert numbers(drawn) == pytest.approx([0.6667, 0.4167, 0.1667, 0.9167], abs=5e-5)
    assert not drawn.stderr
    assert "Period: 4\n" in command(f"random period {CONGRUENTIAL}").stdout


def test_kolmogorov_smirnov_of_uniforms(command):
    printed = command("random test .44 .81 .14 .05 .93 --test ks").stdout
    assert "D+ = 0.2600, D- = 0.2100, D = 0.2600; critical value 0.563" in printed
    assert "Verdict: not rejected at 5%" in printed


def test_kolmogorov_smirnov_of_exponentials(command):
    printed = command("random test 1.2 3.1 5.1 6.7 --against exponential:mean=5 --test ks").stdout
    assert float(printed.split("D = ")[1].split(";")[0]) == pytest.approx(0.262, abs=5e-4)


def test_erlang_by_convolution(command):
    made = command("random variates erlang:stages=3,rate=4 .0589 .6733 .4799")
    assert numbers(made) == pytest.approx([0.990], abs=5e-4)


def test_normal_by_box_muller(command):
    made = command("random variates normal:mean=10,sd=2 .0589 .6733")
    assert numbers(made) == pytest.approx([7.79, 5.78], abs=5e-3)
