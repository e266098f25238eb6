import math

import pytest
from scipy import stats


def variates(command, options):
    return [float(line) for line in command(f"random variates {options}").stdout.split()]


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ("uniform:min=2,max=6 .25", [3]),
        ("exponential:mean=5 0 .75", [0, 5 * math.log(4)]),
        ("exponential:rate=4 .5", [math.log(2) / 4]),
        ("weibull:shape=2,scale=3 .75", [3 * math.sqrt(math.log(4))]),
        ("triangular:min=0,mode=1,max=2 .125 .875", [0.5, 1.5]),
        ("lognormal:mu=1,sigma=2 .5", [math.e]),
        ("normal:mean=10,sd=2 .975 --method inversion", [10 + 2 * 1.959964]),
        ("normal:mean=10,sd=2 --method convolution" + " .625" * 12, [13]),
        ("discrete:5=.2,7=.7,9=.1 .2 .21 .9 .91", [5, 7, 7, 9]),
        ("discrete:1’000=1 .5", [1000]),
        # F is .135, .406, .677
        ("poisson:mean=2 0 .14 .5", [0, 1, 2]),
        # .5, .25 and .125, which is below exp(-2); then .1 at once
        ("poisson:mean=2 --method convolution .5 .5 .5 .1", [2, 0]),
        # f(y) / M is 4 y (1 - y): .36 at .1 and .75 at .25
        ("beta:shape1=2,shape2=2 --method rejection .1 .4 .25 .7", [0.25]),
    ],
)
def test_by_hand(command, options, expected):
    assert variates(command, options) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("options", "law"),
    [
        ("erlang:stages=3,rate=4", stats.gamma(3, scale=0.25)),
        ("erlang:stages=3,rate=4 --method inversion", stats.gamma(3, scale=0.25)),
        ("gamma:shape=0.5,scale=3", stats.gamma(0.5, scale=3)),
        ("normal:mean=-1,sd=2", stats.norm(-1, 2)),
        ("beta:shape1=4,shape2=3 --method rejection", stats.beta(4, 3)),
        ("triangular:min=1,mode=2,max=5 --method rejection", stats.triang(0.25, 1, 4)),
    ],
)
def test_many_variates_follow_their_distribution(command, options, law):
    made = variates(command, f"{options} -g pcg64 -n 3001")
    assert len(made) == 3001
    assert stats.kstest(made, law.cdf).pvalue > 0.001


def test_the_working_shows_rejected_candidates(command):
    line = "random variates beta:shape1=2,shape2=2 --method rejection .1 .4 .25 .7 --working"
    assert [row.split()[2:] for row in command(line).stdout.splitlines()[-2:]] == [
        ["0.1000", "0.3600", "rejected"],
        ["0.2500", "0.7500", "0.2500"],
    ]


@pytest.mark.parametrize(
    ("options", "status", "cause"),
    [
        ("exponential:mean=1 .5 -n 2", 1, "ran out after 1 of the 2"),
        ("erlang:stages=3,rate=1 .5 .5", 1, "ran out before the first variate"),
        ("exponential:mean=1 1", 1, "variate 1 is infinite"),
        ("exponential:mean=1 -.5", 1, "`-.5` is not from 0 to 1"),
        (
            "beta:shape1=9,shape2=9 --method rejection -g multiplicative -a 1 -m 10 --seed 9",
            1,
            "tries in a row gave no variate",
        ),
        ("exponential:5", 2, "write it as exponential:mean=N"),
        ("exponential:mean=0", 2, "`mean` must be positive"),
        ("cauchy", 2, "`cauchy` is not one of"),
        ("triangular:min=0,mode=3,max=2", 2, "`mode` must lie between"),
        ("discrete:1=.5,2=.4", 2, "must add up to 1"),
        ("weibull:shape=1,scale=1 --method box-muller", 2, "for weibull are: inversion"),
    ],
)
def test_refusals(command, options, status, cause):
    assert cause in command(f"random variates {options}", status).stderr
